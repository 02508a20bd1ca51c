from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from shabdseema import InputError, Posteriors, Segmenter, Token, Utterance

SAID = "सरकार ने दुर्घटना की जांच कराई और पुलिस ने चोर को पकड़ लिया फिर सब लोग अपने घर चले गए"
HEARD = SAID.replace("सरकार", "सर कार").replace("दुर्घटना", "दूर्घटना")


def streamed(stream, pieces):
    early = [word for piece in pieces for word in stream.feed(piece)]
    return early, early + stream.finish()


def text_of(words):
    return "".join(word.text + word.after for word in words)


def in_pieces(whole, size):
    return [whole[at : at + size] for at in range(0, len(whole), size)]


@settings(max_examples=15)
@given(st.sets(st.integers(1, len(HEARD) - 1), min_size=6))
def test_text_gives_the_same_words_however_it_is_cut(segmenter, cuts):
    pieces = [HEARD[start:end] for start, end in pairwise([0, *sorted(cuts), len(HEARD)])]
    early, words = streamed(segmenter.stream(), pieces)
    assert text_of(words) == SAID
    assert len(early) >= len(words) // 2
    assert [HEARD[word.start : word.end] for word in words[3:]] == SAID.split()[3:]


def test_phones(segmenter):
    heard = "mʊd͡ʒʱeːkəld̪ɪlliːd͡ʒaːnaːɦɛːɔːɾʋəɦɡʱəɾd͡ʒaːeːɡaː"
    _, words = streamed(segmenter.stream(), in_pieces(heard, 7))
    assert text_of(words) == segmenter.correct(heard).text


def test_posteriors_have_times_from_the_start_of_the_stream(segmenter, posteriors_of):
    whole = posteriors_of(f"{SAID} \t{SAID} {SAID}")
    early, words = streamed(segmenter.stream(), in_pieces(whole, 25))
    assert len(early) >= len(words) - 5
    times = [(word.text, word.start_time, word.end_time) for word in words]
    assert times == [(it.text, it.start_time, it.end_time) for it in segmenter.correct(whole).words]
    assert all(word.end <= following.start for word, following in pairwise(words))


def test_pending_is_the_text_after_the_final_words(segmenter):
    stream = segmenter.stream()
    final = stream.feed(SAID)
    assert final
    assert text_of(final) + stream.pending == SAID
    assert text_of(final + stream.feed("\n")) == SAID + "\n"
    assert stream.pending == ""


def test_what_is_kept_does_not_grow(segmenter, posteriors_of):
    stream = segmenter.stream()
    for piece in in_pieces(posteriors_of(f"{SAID} " * 5 + "\t" * 20), 50):
        stream.feed(piece)
        assert len(stream._input.heard.posteriors) < 400


def test_a_number_or_a_listed_phrase_is_not_final_until_it_has_ended():
    heard = "मुझे कल दो लाख पचास हज़ार तीन सौ बीस रुपये रिया सेन को भेजने हैं आज ही भेज दीजिए"
    stream = Segmenter(digits=True).stream(words=["रिया सेन => Ria Sen"])
    _, words = streamed(stream, in_pieces(heard, 3))
    assert text_of(words) == "मुझे कल 250320 रुपये Ria Sen को भेजने हैं आज ही भेज दीजिए"


def test_punctuation():
    segmenter = Segmenter(punctuate=True)
    heard = "आप कहाँ जा रहे हैं मैं अपने घर जा रहा हूँ मुझे बहुत देर हो गई है"
    _, words = streamed(segmenter.stream(), in_pieces(heard, 5))
    assert text_of(words) == segmenter.correct(heard).text
    assert "?" in text_of(words)


def test_timed_results_keep_their_times(segmenter):
    def result(number, word):
        return Utterance(
            word, tokens=(Token(0, len(word), start_time=number, end_time=number + 1),)
        )

    _, words = streamed(segmenter.stream(), map(result, range(99), SAID.split()))
    assert [(it.text, it.start_time) for it in words] == list(
        zip(SAID.split(), range(99), strict=False)
    )


def test_a_bad_piece_leaves_the_stream_usable(segmenter, posteriors_of):
    stream, pieces = segmenter.stream(), in_pieces(posteriors_of(SAID), 100)
    words = stream.feed(pieces[0])
    for bad in (None, "text", Posteriors(np.eye(3), ["<pad>", "क", "म"])):
        with pytest.raises(InputError):
            stream.feed(bad)
    assert text_of(words + streamed(stream, pieces[1:])[1]) == SAID
    assert text_of(streamed(stream, ["नमस्ते"])[1]) == "नमस्ते"
