from pathlib import Path

import pytest
from click.testing import CliRunner

from shabdseema import ModelError, Segmenter
from shabdseema.cli import main
from shabdseema.evaluation import evaluate
from shabdseema.models.store import SHIPPED_MODEL
from shabdseema.simulation import Simulator

SENTENCES = Path(__file__).parents[2] / "corpora" / "sentences.txt"
LINES = SENTENCES.read_text("utf-8").splitlines()


def train(*arguments):
    return CliRunner().invoke(main, ["train", *map(str, arguments)])


def trained(folder, *arguments):
    result = train(*arguments, "-o", folder)
    assert result.exit_code == 0, result.output
    return folder


@pytest.fixture(scope="module")
def small_model(tmp_path_factory):
    return trained(tmp_path_factory.mktemp("small"), SENTENCES)


def test_a_model_knows_its_own_text_and_no_other(small_model):
    segmenter = Segmenter(model=small_model)
    found = segmenter.segment_lines(line.replace(" ", "") for line in LINES)
    assert evaluate(LINES, found).f1 > 98
    assert not segmenter.segment("यह जलडमरूमध्य है").words[1].known
    assert Segmenter().segment("यह जलडमरूमध्य है").words[1].known


def test_little_text_earns_a_warning(tmp_path):
    assert "--adapt would do better" in train(SENTENCES, "-o", tmp_path).stderr


def test_parts_of_two_models_are_refused(small_model, tmp_path):
    for part in [*SHIPPED_MODEL.glob("*.part"), small_model / "language.part"]:
        (tmp_path / part.name).write_bytes(part.read_bytes())
    with pytest.raises(ModelError, match="different models"):
        Segmenter(model=tmp_path).segment("घरमें")


def test_training_is_repeatable(small_model, tmp_path):
    again = trained(tmp_path / "again", SENTENCES)
    for part in small_model.iterdir():
        assert (again / part.name).read_bytes() == part.read_bytes(), part.name


def test_adapting_adds_words_and_keeps_the_rest(tmp_path):
    text = tmp_path / "own.txt"
    text.write_text("हमने मेरागाँवपुर में काम किया\nमेरागाँवपुर एक गाँव है\n", "utf-8")
    adapted = Segmenter(model=trained(tmp_path / "model", text, "--adapt"))
    assert "मेरागाँवपुर" not in Segmenter().segment("वहमेरागाँवपुरगया").text.split()
    assert adapted.segment("वहमेरागाँवपुरगया").text == "वह मेरागाँवपुर गया"
    assert adapted.correct("ʋəɦmeːraːɡãːʋpʊrɡəjaː").text == "वह मेरागाँवपुर गया"
    found = adapted.segment_lines(line.replace(" ", "") for line in LINES)
    assert evaluate(LINES, found).f1 > 98.5


def test_many_pairs_adapt_the_reranker(tmp_path):
    said = [" ".join(line.split()[:5]) for line in LINES] * 4
    heard = Simulator(profile="ctc").simulate_lines(said)
    pairs = tmp_path / "pairs.tsv"
    rows = map("\t".join, [("reference", "hypothesis"), *zip(said, heard, strict=True)])
    pairs.write_text("\n".join(rows).replace('"', ""), "utf-8")
    result = train("--pairs", pairs, "-o", tmp_path / "model")
    assert "Trained letters-re" in result.stderr
    unseen = Simulator(profile="ctc", seed=1).simulate_lines(LINES)
    repaired = Segmenter(model=tmp_path / "model").correct_lines(unseen)
    assert evaluate(LINES, repaired).wer < 0.9 * evaluate(LINES, unseen).wer


@pytest.mark.parametrize(
    ("content", "option", "message"),
    [
        ("only English\n", [], "no Devanagari"),
        ("", [], "no Devanagari"),
        ("said\theard\nघर\tघर\n", ["--pairs"], "reference"),
        ("[[source]]\nfile = 'a'\n", [SENTENCES, "--sources"], "weight"),
    ],
)
def test_bad_input_leaves_nothing_behind(tmp_path, content, option, message):
    given = tmp_path / "given.tsv"
    given.write_text(content, "utf-8")
    result = train(*option, given, "-o", tmp_path / "model")
    assert result.exit_code == 2
    assert "given.tsv" in result.stderr
    assert message in result.stderr
    assert list(tmp_path.iterdir()) == [given]


def test_a_folder_of_other_things_is_not_written_to(tmp_path):
    (tmp_path / "notes.txt").touch()
    assert "not a model's folder" in train(SENTENCES, "-o", tmp_path).stderr


def test_a_model_with_a_damaged_part_is_refused_at_once(small_model, tmp_path):
    for part in small_model.iterdir():
        (tmp_path / part.name).write_bytes(part.read_bytes())
    (tmp_path / "phonemes-gauge.part").write_bytes(b"PK")
    with pytest.raises(ModelError, match=r"phonemes-gauge\.part: the model is damaged"):
        Segmenter(model=tmp_path)
