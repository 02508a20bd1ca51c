from shabdseema.formats.written_words import mark_words, timed_words, written_words
from shabdseema.utterance import Token, Utterance


def test_punctuation_goes_with_the_word_that_it_touches(segment):
    result = segment("“रामने” - घर-घर।")
    spans = [result.source[word.start : word.end] for word in written_words(result)]
    assert spans == ["“राम", "ने”", "-", "घर-घर।"]


def test_words_share_a_tokens_time_with_no_gap_and_are_marked_as_estimates(segment):
    tokens = (Token(0, 10, start_time=1, end_time=2), Token(11, 14, start_time=3, end_time=4))
    utterance = Utterance("राम, घरमें है।", tokens=tokens)
    words = timed_words(segment(utterance.text), utterance)
    assert [(w.text, w.start_time, w.end_time, w.estimated) for w in words] == [
        ("राम,", 1, 1.5, True),
        ("घर", 1.5, 1.7, True),
        ("में", 1.7, 2, True),
        ("है।", 3, 4, False),
    ]


def test_marks(segment):
    marked = mark_words(segment("खाईराम, (खाई)"), lambda word: not word.known)
    assert marked.text == "*खाई राम, (*खाई)"
    assert [word.text for word in written_words(marked)] == marked.text.split()
