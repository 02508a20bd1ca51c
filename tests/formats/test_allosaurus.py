import pytest

from shabdseema.errors import InputError


def test_candidates(read):
    (utterance,) = read("n (0.812) m (0.101) | eː (0.640) <blk> (0.200)\n")
    assert utterance.text == "neː"
    assert [token.candidates for token in utterance.tokens] == [
        (("n", 0.812), ("m", 0.101)),
        (("eː", 0.64), ("", 0.2)),
    ]


@pytest.mark.parametrize("hypotheses", ["", " (0.812) m (0.101)"])
def test_the_second_time_is_a_duration(read, hypotheses):
    (utterance,) = read(f"0.210 0.045 n{hypotheses}\n0.240 0.045 eː{hypotheses}\n")
    assert (utterance.id, utterance.text) == ("clip", "neː")
    assert [(t.start_time, t.end_time) for t in utterance.tokens] == [(0.21, 0.255), (0.24, 0.285)]


def test_a_folders_results_keep_their_names(rewrite):
    timed = "#a b.wav\n0.2 0.045 n\n0.3 0.045 eː\n#silent.wav\n\n#c.wav\n0.1 0.045 n\n"
    assert rewrite(timed) == "a b.wav neː\nsilent.wav\nc.wav n\n"
    assert rewrite("a.wav n (0.8) m (0.1) | eː (0.6) ɛː (0.3)\nb.wav \n") == "a.wav neː\nb.wav\n"


def test_time_starting_again_starts_an_utterance(texts):
    assert texts("0.2 0.045 n\n0.3 0.045 eː\n0.1 0.045 k\n") == ["neː", "k"]


def test_a_bad_row(texts):
    with pytest.raises(InputError, match="line 2: write each candidate"):
        texts("0.2 0.045 n (0.8) m (0.1)\n0.3 0.045 eː (0.6) ɛː\n")


@pytest.mark.parametrize("name", ["पहला.wav", "meeting one.wav", "मेरी बात 2.WAV"])
def test_a_files_name_is_not_read_as_phones(read, name):
    utterances = read(f"{name} r aː m\nb.wav n eː\n")
    assert [(each.id, each.text) for each in utterances] == [(name, "r aː m"), ("b.wav", "n eː")]


def test_a_hindi_name_before_hindi_words(rewrite, texts):
    assert rewrite("रामने.wav घरमें\n") == "रामने.wav घर में\n"
    assert texts("राम ने a.mp3 सुना\n") == ["राम ने a.mp3 सुना"]
