from html.parser import HTMLParser

from hypothesis import given
from hypothesis import strategies as st

from shabdseema.evaluation import html_report
from shabdseema.evaluation.differences import aligned_words, character_confusions, word_confusions


def tags(page):
    found = set()
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, _attributes: found.add(tag)
    parser.feed(page)
    return found


def test_a_merge_is_one_confusion():
    lines = [("वह रस प्रधान है", "वह रसप्रधान है"), ("वे हैं", "वे है")]
    assert word_confusions(lines) == {("रस प्रधान", "रसप्रधान"): 1, ("हैं", "है"): 1}
    assert character_confusions(lines) == {(" ", ""): 1, ("ं", ""): 1}


@given(st.text("ab "), st.text("ab "))
def test_aligned_words_rejoin_to_both_lines(reference, output):
    pairs = aligned_words(reference, output)
    for side, line in enumerate((reference, output)):
        assert " ".join(pair[side] for pair in pairs).split() == line.split()


def test_shows_scores_and_differences():
    page = html_report(["वे घर में हैं", "ठीक"], ["वे घर में है", "ठीक"])
    assert "<b>20.00%</b>" in page
    assert "<del>हैं</del><ins>है</ins>" in page
    assert "Line 2" not in page


def test_text_stays_text():
    page = html_report(["<script> <u> एक <s>"], ["<img> <u> एक"], title="</title><iframe>")
    assert tags(page) == tags(html_report(["a u एक s"], ["b u एक"]))
    assert "&lt;script&gt;" in page


def test_a_long_list_is_cut_and_says_so():
    page = html_report(["a"] * 600, ["b"] * 600)
    assert page.count("<article>") == 500
    assert "600, of which the first 500" in page


def test_no_lines():
    assert "Every line matches" in html_report([], [])
