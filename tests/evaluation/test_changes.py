from hypothesis import given
from hypothesis import strategies as st

from shabdseema.evaluation import compare, evaluate, html_report
from shabdseema.evaluation.changes import Versions, mended_and_broken

LINES = st.text("ab  ", max_size=20)


@given(LINES, LINES, LINES)
def test_the_changes_account_for_the_word_errors(reference, original, output):
    changes = compare(reference, original, output)
    assert changes.original_errors == evaluate(reference, original).word_errors
    errors = changes.original_errors - changes.mended + changes.broken
    assert errors == evaluate(reference, output).word_errors


def test_a_wrong_word_that_stays_wrong_is_neither_mended_nor_broken():
    line = Versions("वह घर से कल ही आया", "वहघर से कला ही आया", "वह घर से काल ही आए")
    assert mended_and_broken([line]) == ({("वहघर", "वह घर"): 1}, {("आया", "आए"): 1})
    changes = compare(*line)
    assert (changes.mended, changes.broken, changes.better_lines, changes.harm) == (2, 1, 1, 0)


def test_markup_in_the_original_stays_text():
    page = html_report(["a <b> c"], ["d <b> e"], originals=["a <b> <img>"])
    assert "<img>" not in page
    assert "&lt;img&gt;" in page
