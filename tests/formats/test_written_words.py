from shabdseema.formats.written_words import mark_unknown, timed_words, written_words
from shabdseema.segmentation import Segmentation, Word
from shabdseema.utterance import Token


def test_punctuation_goes_with_the_word_that_it_touches(segment):
    result = segment("“रामने” - घर-घर।")
    spans = [result.source[piece.start : piece.end] for piece in written_words(result)]
    assert spans == ["“राम", "ने”", "-", "घर-घर।"]


def test_a_cut_inside_a_token_takes_the_segmenters_time():
    words = (
        Word("राम", 0, 4, 0.9, True, start_time=1, end_time=1.7),
        Word("ने", 4, 7, 0.8, True, start_time=1.7, end_time=1.9),
    )
    result = Segmentation("राम ने।", "raːmneː।", words, ((0, 8),))
    pieces = timed_words(result, [Token(0, 8, start_time=1, end_time=2)])
    assert [(p.text, p.start_time, p.end_time) for p in pieces] == [("राम", 1, 1.7), ("ने।", 1.7, 2)]


def test_marks(segment):
    marked = mark_unknown(segment("खाईराम, (खाई)"))
    assert marked.text == "*खाई राम, (*खाई)"
    assert [piece.text for piece in written_words(marked)] == marked.text.split()
