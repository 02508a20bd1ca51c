from pathlib import Path

import pandas as pd
import pytest

from shabdseema import Segmenter
from shabdseema.errors import InputError
from shabdseema.evaluation import evaluate, experiment
from shabdseema.simulation import Simulator

CORPUS = Path(__file__).parents[2] / "corpora/sentences.txt"


@pytest.fixture(scope="module")
def results():
    return experiment(CORPUS.read_text("utf-8").splitlines()[::4], levels=[0, 0.25])


def test_a_corpus_small_enough_to_count_by_eye(tmp_path):
    (tmp_path / "clues").write_text("को\tcase\tboth\n", "utf-8")
    # Three true boundaries. को gives both its own, and two false ones in अकोला.
    corpus = ["राम को देखो। अकोला, 5 चलो"]
    found = experiment(corpus, levels=[0], methods=["clues"], clues=tmp_path / "clues")
    clue = found.pattern_clues.iloc[0]
    assert (clue["hypotheses"], clue["frequency"], clue["correctness"]) == (4, 2 / 3, 0.5)
    unverified = found.classes.query("not verified")
    assert list(unverified["class"]) == ["case", "all"]
    assert list(unverified["located"]) == pytest.approx([200 / 3] * 2)
    assert list(found.lengths.query("method == 'none'")["phonemes"]) == [9]


@pytest.mark.parametrize("method", ["clues", "fast", "lexical"])
def test_agrees_with_simulate_segment_and_evaluate(method):
    lines = [line[:-1] for line in CORPUS.read_text("utf-8").splitlines()]
    lines = [line for line in lines if all(c == " " or "ँ" <= c <= "्" for c in line)][:40]
    spaced = Simulator(level=0.25, seed=3, to="ipa", keep_spaces=True).simulate_lines(lines)
    segmenter = Segmenter(method=method, notation="ipa", error_level=0.25)
    expected = evaluate(spaced, segmenter.segment_lines([s.replace(" ", "") for s in spaced]))
    row = experiment(lines, levels=[0.25], methods=[method], seed=3).error_levels.iloc[0]
    assert (row["located"], row["correct"]) == pytest.approx((expected.located, expected.correct))


def test_the_kinds_of_hypothesis_add_up_to_the_scores(results):
    kinds, clues = results.clue_errors, results.error_levels.query("method == 'clues'")
    true = kinds["true_intact"] + kinds["true_new"]
    false = kinds["false_intact"] + kinds["false_new"]
    assert list(true) == pytest.approx(list(clues["located"]))
    assert list(100 * true / (true + false)) == pytest.approx(list(clues["correct"]))
    assert kinds["true_new"][0] == kinds["false_new"][0] == 0


def test_the_prediction_starts_at_located_and_follows_the_intact_patterns(results):
    kinds = results.clue_errors
    assert kinds["predicted"][0] == pytest.approx(kinds["true_intact"][0])
    assert kinds["predicted"][1] == pytest.approx(kinds["true_intact"][1], abs=6)


def test_subsentences_tile_the_corpus(results):
    lengths = results.lengths.assign(total=lambda rows: rows["phonemes"] * rows["count"])
    totals = lengths.groupby(["level", "method"])["total"].sum()
    assert list(totals.groupby("level").nunique()) == [1, 1]


def test_more_evidence_helps_and_cuts_save_search(results):
    f1 = results.evidence.query("level == 0.25").set_index("sources")["f1"]
    assert f1["clues"] < f1["scorer"] < f1["lexicon + scorer + clues"]
    search = results.search.query("level == 0").set_index("cut_at")
    assert search["saved"]["nowhere"] == 0 < search["saved"]["sure gaps"]
    assert search["f1"]["clues"] < search["f1"]["sure gaps"]


def test_saves_tables_and_plots(results, tmp_path):
    results.save(tmp_path / "new")
    assert len(list(tmp_path.glob("new/*.png"))) == 5
    saved = pd.read_csv(tmp_path / "new/error-levels.csv")
    pd.testing.assert_frame_equal(saved, results.error_levels, rtol=1e-5, check_dtype=False)


def test_figure_5_draws_the_table(results):
    located = results.figures()["figure-5"].axes[0]
    drawn = {line.get_label(): list(line.get_ydata()) for line in located.lines}
    assert drawn["fast"] == list(results.error_levels.query("method == 'fast'")["located"])


@pytest.mark.parametrize(
    ("corpus", "options", "message"),
    [
        ([], {}, "no spaces"),
        (["रामनेरोटीखाई", "only English here"], {}, "no spaces"),
        (["घर चलो"], {"levels": [25]}, "from 0 to 0.5"),
        (["घर चलो"], {"methods": ["best"]}, "choose from"),
    ],
)
def test_bad_input_is_refused(corpus, options, message):
    with pytest.raises(InputError, match=message):
        experiment(corpus, **options)


def test_floors_on_real_text(data):
    rows = (data / "dev/news.tsv").read_text("utf-8").splitlines()[1:]
    corpus = [row.split("\t")[0] for row in rows]
    found = experiment(corpus, levels=[0, 0.5], methods=["clues"])
    assert found.lexical_clues["correctness"].min() > 0.98
    clean, noisy = found.error_levels.itertuples()
    assert clean.located > 64
    assert clean.correct > 87
    assert 55 < noisy.correct < 75
    assert noisy.located > found.clue_errors["predicted"][1]
