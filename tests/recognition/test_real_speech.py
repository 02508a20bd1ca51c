import json

import pytest

from shabdseema.evaluation import evaluate
from shabdseema.files.tables import read_rows
from shabdseema.training.speech.corpus import read_corpus

DIGITS = """ZERO Z IH R OW\nOH OW\nONE W AH N\nTWO T UW\nTHREE TH R IY\nFOUR F AO R\nFIVE F AY V
SIX S IH K S\nSEVEN S EH V AH N\nEIGHT EY T\nNINE N AY N"""


@pytest.fixture
def recognised(run, tmp_path):
    """The text of each recording, from the model that the test trained."""

    def recognise(*arguments):
        options = ("--model", tmp_path / "model", "--output-format", "jsonl")
        lines = run("recognise", *arguments, *options).stdout.splitlines()
        return {record["id"]: record["text"] for record in map(json.loads, lines)}

    return recognise


@pytest.fixture
def train_without(run, tmp_path):
    """Trains on part of a folder, and gives the transcripts of the recordings held out."""

    def train(source, is_held_out, dictionary=None):
        folder, held_out, kept = tmp_path / "train", {}, ["stem\ttext"]
        folder.mkdir()
        for row in read_rows(source / "transcripts.tsv", ("stem", "speaker", "text")):
            stem, speaker, text = row.cells
            if is_held_out(stem, speaker):
                held_out[source / f"{stem}.flac"] = text.replace(" sil ", " ")
            else:
                (folder / f"{stem}.flac").symlink_to(source.resolve() / f"{stem}.flac")
                kept.append(f"{stem}\t{text}")
        (folder / "transcripts.tsv").write_text("\n".join(kept))
        if dictionary:
            (folder / "dictionary.txt").write_text(dictionary)
        assert run("train", "--recogniser", folder, "-o", tmp_path / "model").exit_code == 0
        return held_out

    return train


def test_hindi_sentences_by_new_speakers(data, run, recognised, tmp_path):
    speech = data / "speech"
    run("train", "--recogniser", speech / "hindi-train", "-o", tmp_path / "model")
    found, clips = recognised(speech / "hindi-dev"), read_corpus(speech / "hindi-dev")
    references = [" ".join(word.label for word in clip.words) for clip in clips]
    assert evaluate(references, [found[clip.audio.stem] for clip in clips]).wer <= 3.5


def test_english_digits_by_women_after_training_on_men(data, train_without, recognised):
    said = train_without(data / "speech/english-digits", lambda _, name: name[0] == "f", DIGITS)
    for method in ("syllables", "connected-words"):
        assert evaluate(said.values(), recognised(*said, "--method", method).values()).wer <= 10


def test_japanese_strings_by_the_papers_word_sequences(data, train_without, recognised):
    said = train_without(data / "speech/japanese", lambda stem, _: stem.endswith("2"))
    found = recognised(
        *said, "--method", "connected-words", "--boundaries", "hard", "--max-words", 3
    )
    right = [found[audio.stem] == text for audio, text in said.items()]
    assert sum(right) >= 0.75 * len(right)
