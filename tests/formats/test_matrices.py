import json

import numpy as np
import pytest
from click.testing import CliRunner

from shabdseema import InputError, formats
from shabdseema.cli import main
from shabdseema.formats import matrices

TOKENS = ["<pad>", "|", "घ", "र", "म", "े", "ं"]
HOME = np.log(np.eye(7)[[0, 2, 3, 0, 1, 4, 5, 6, 0]] + 1e-4).astype(np.float16)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "vocab.json").write_text(json.dumps({t: at for at, t in enumerate(TOKENS)}))
    np.savez_compressed("all.npz", u2=HOME, u1=HOME[:4], silent=HOME[:0])
    return tmp_path


def segment(*arguments):
    return CliRunner().invoke(main, ["segment", *arguments, "--vocab", "vocab.json"])


def test_an_archive_gives_a_kaldi_line_for_each_key(folder):
    assert segment("all.npz").stdout == "u2 घर में\nu1 घर\nsilent\n"
    (folder / "out").mkdir()
    segment("all.npz", "-o", "out")
    assert (folder / "out/all.txt").read_text("utf-8").startswith("u2 घर में\n")


def test_words_have_the_times_of_their_frames(folder):
    rows = segment("all.npz", "--output-format", "ctm", "--frame-seconds", "0.04").stdout
    assert [row.split()[:5] for row in rows.splitlines()[:2]] == [
        ["u2", "1", "0.040", "0.080", "घर"],
        ["u2", "1", "0.200", "0.120", "में"],
    ]


@pytest.mark.parametrize("mapped_from", [0, 1 << 24])
def test_a_folder_is_read_in_order_of_names(folder, monkeypatch, mapped_from):
    monkeypatch.setattr(matrices, "_LEAST_MAPPED_BYTES", mapped_from)
    np.save("b.npy", HOME[None])
    np.savez("c.npz", HOME)
    read = list(formats.read(folder, vocab=TOKENS))
    assert [each.id for each in read] == ["u2", "u1", "silent", "b", "c"]
    assert (read[3].text, len(read[3].posteriors)) == ("घर में", 9)


def test_a_bad_matrix_is_named_after_those_before_it_are_answered(folder):
    np.savez("bad.npz", a=HOME, b=HOME.T, c=np.array([HOME, None], object), d=HOME)
    stopped = segment("bad.npz")
    assert (stopped.exit_code, stopped.stdout) == (2, "a घर में\n")
    assert "bad.npz: b: the matrix of shape (7, 9) looks transposed" in stopped.stderr
    kept = segment("bad.npz", "--keep-going")
    assert kept.stdout == "a घर में\nb\nc\nd घर में\n"
    assert "c: this is an object array, which is never unpickled" in kept.stderr


@pytest.mark.parametrize("name", ["cut.npz", "cut.npy"])
def test_a_damaged_file(folder, name):
    np.save("cut.npy", HOME)
    whole = (folder / name.replace("cut.npz", "all.npz")).read_bytes()
    for length in (0, 20, len(whole) - 30):
        (folder / name).write_bytes(whole[:length])
        with pytest.raises(InputError, match="no NumPy array, or is damaged"):
            list(formats.read(name, vocab=TOKENS))


def test_the_vocabulary_is_asked_for(folder):
    with pytest.raises(InputError, match="--vocab"):
        list(formats.read("all.npz"))


@pytest.mark.parametrize("command", ["segment", "correct", "simulate"])
def test_the_vocabulary_is_found_beside_the_matrices(folder, command):
    (folder / "vocab.json").rename("all.vocab.json")
    result = CliRunner().invoke(main, [command, "all.npz"])
    assert (result.exit_code, result.stdout[:3]) == (0, "u2 ")
    result = CliRunner().invoke(main, [command, "all.npz", "-o", "all.vocab.json"])
    assert "also an input" in result.stderr


def test_each_file_of_a_folder_may_have_its_own_vocabulary(folder):
    (folder / "vocab.json").rename("all.vocab.json")
    np.save("b.npy", np.eye(2))
    (folder / "b.vocab.json").write_text('["▁पानी"]', "utf-8")
    assert [each.text for each in formats.read(folder)] == ["घर में", "घर", "", "पानी"]


def test_times_of_subwords_in_frames_of_an_assumed_length_draw_one_warning(folder):
    assert "assume" not in segment("all.npz", "--output-format", "ctm").stderr
    (folder / "vocab.json").write_text('["▁घर"]', "utf-8")
    np.savez("all.npz", a=np.eye(2), b=np.eye(2))
    timed = ["all.npz", "--output-format", "ctm"]
    assert segment(*timed).stderr.count("assume frames of 0.02 s") == 1
    assert segment(*timed, "--frame-seconds", "0.02").stderr == ""
    assert segment("all.npz", "--output-format", "text").stderr == ""


@pytest.mark.parametrize("engine", ["hindi-letters", "hindi-phones"])
def test_real_posteriors_give_their_engines_greedy_text(data, engine):
    stem = data / "engines/dev" / engine
    greedy = {each.id: each.text.replace(" ", "") for each in formats.read(f"{stem}.txt")}
    read = formats.read(f"{stem}.npz", vocab=f"{stem}.vocab.json")
    # The stored scores are rounded, which ties the best two tokens in some frames.
    untied = [each for each in read if np.diff(np.sort(each.posteriors.matrix)[:, -2:]).all()]
    assert len(untied) > 100
    assert [each.text.replace(" ", "") for each in untied] == [greedy[each.id] for each in untied]
