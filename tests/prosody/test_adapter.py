import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
import soundfile
from hypothesis import given
from hypothesis import strategies as st

from shabdseema.errors import InputError, ModelError
from shabdseema.hindi.alphabets import PHONEMES
from shabdseema.models.store import SHIPPED_MODEL, Part, read_part, write_part
from shabdseema.prosody.adapter import acoustic_evidence, all_acoustic_evidence, check_speech_parts
from shabdseema.prosody.adapter.model import Adapter
from shabdseema.prosody.adapter.timed_sounds import NOWHERE, spoken_sounds
from shabdseema.prosody.detectors import Detectors
from shabdseema.text.reading import read
from shabdseema.utterance import Boundary, Token, Utterance

PHONES = ["k", "aː"] * 7
TRUE_GAPS, FALSE_GAPS = [4, 10], [2, 6, 8, 12]


def timed(labels, spans, **fields):
    ends = np.cumsum([len(label) for label in labels]).tolist()
    tokens = (
        Token(end - len(label), end, start_time=first, end_time=last)
        for label, end, (first, last) in zip(labels, ends, spans, strict=True)
    )
    return Utterance("".join(labels), tokens=tuple(tokens), **fields)


def evidence(utterance, notation="ipa"):
    return acoustic_evidence(read(utterance.text, notation), utterance, SHIPPED_MODEL)


@pytest.fixture
def spans():
    """The times of PHONES in the synthetic recording."""
    edges = 0.34 + np.cumsum([0, *[0.06, 0.16] * 7])
    return np.column_stack([edges[:-1], edges[1:]])


def test_a_pause_speaks_for_a_boundary(spans):
    plain = evidence(timed(PHONES, spans))
    spans[6:] += 0.4
    paused = evidence(timed(PHONES, spans))
    assert paused.argmax() == 6
    assert paused[6] > plain[6] + 2


@pytest.mark.parametrize("times", ["exact", "constant", "overlapping", "jittered", "none"])
def test_falls_in_f0_mark_the_words_whatever_the_times(spans, recording, times):
    if times == "constant":
        spans[:, 1] = spans[:, 0] + 0.045
    elif times == "overlapping":
        spans[:, 1] += 0.04
    elif times == "jittered":
        spans += np.random.default_rng(0).uniform(-0.03, 0.03, spans.shape)
    utterance = timed(PHONES, spans, audio=recording)
    odds = evidence(replace(utterance, tokens=()) if times == "none" else utterance)
    assert odds[TRUE_GAPS].mean() > odds[FALSE_GAPS].mean() + 1


def test_a_hypothesis_goes_to_the_nearest_gap_by_its_score(spans):
    boundaries = (Boundary(spans[4, 0] + 0.01, score=0.9), Boundary(spans[10, 0], score=0.4))
    added = evidence(timed(PHONES, spans, boundaries=boundaries)) - evidence(timed(PHONES, spans))
    assert added[4] > added[10] > added[8]
    assert added[4] > 1 > 0 > added[8]


def test_syllable_and_phrase_hypotheses_say_nothing_against_other_gaps(spans):
    boundaries = (Boundary(spans[4, 0], "syllable"), Boundary(spans[10, 0], "phrase"))
    added = evidence(timed(PHONES, spans, boundaries=boundaries)) - evidence(timed(PHONES, spans))
    assert added.argmax() == 10
    assert not added[:9].any()


def test_whole_words_get_evidence_only_from_pauses_between_them(recording):
    words = timed(["रामने", "रोटी", "खाई"], [(0.3, 0.8), (0.8, 1.2), (1.6, 1.9)], audio=recording)
    assert np.flatnonzero(evidence(words, "devanagari")).tolist() == [9]


def test_untimed_devanagari_is_aligned_with_its_unwritten_vowels():
    places, phonemes = spoken_sounds(read("कमलरामनेसत्य", "devanagari"))
    assert "".join(np.where(PHONEMES.is_vowel[phonemes], "V", "C")) == "CVCVCCVCCVCVCCV"
    assert np.flatnonzero(places == NOWHERE).tolist() == [1, 3, 11, 14]


def test_a_silent_recording_leaves_the_times_to_speak(spans, tmp_path):
    soundfile.write(tmp_path / "silence.wav", np.zeros(48_000), 16_000)
    with_audio = evidence(timed(PHONES, spans, audio=tmp_path / "silence.wav"))
    np.testing.assert_array_equal(with_audio, evidence(timed(PHONES, spans)))


def test_text_that_cannot_be_the_recording_s_gets_no_evidence(recording):
    assert not evidence(Utterance("kaː" * 30, audio=recording)).any()


def test_times_beyond_the_recording_are_an_error(spans, recording):
    with pytest.raises(InputError, match=r"clip\.wav: the times run to"):
        evidence(timed(PHONES, spans + 60, audio=recording))


def test_hypotheses_that_cannot_be_placed_are_an_error():
    with pytest.raises(InputError, match="timed tokens or the audio"):
        evidence(Utterance("raːmneː", boundaries=(Boundary(0.3),)))


TIMES = st.none() | st.floats(-1, 1e6) | st.sampled_from([0.0, float("nan"), float("inf")])
LABELS = st.sampled_from(["k", "tː", "ẽː", "ə", "̃", "7", "<unk>", "raːm", " ", ","])


@given(st.lists(st.tuples(LABELS, st.tuples(TIMES, TIMES)), min_size=1, max_size=12))
def test_any_times_give_bounded_evidence_and_none_inside_a_token(tokens):
    utterance = timed(*zip(*tokens, strict=True))
    symbols = read(utterance.text, "ipa")
    odds = evidence(utterance)
    assert (np.abs(odds) < 20).all()
    sounding = np.searchsorted([token.end for token in utterance.tokens], symbols.ends[odds != 0])
    assert len(set(sounding)) == len(sounding)


def test_times_alone_load_no_audio_library():
    program = """
import sys
from shabdseema import segment
from shabdseema.utterance import Token, Utterance
tokens = tuple(Token(at, at + 1, start_time=at / 10, end_time=at / 10 + 0.1) for at in range(5))
segment(Utterance("घरमें", tokens=tokens))
assert "shabdseema.prosody.adapter.evidence" in sys.modules
print(*{"soundfile", "swift_f0", "hmmlearn", "matplotlib"} & set(sys.modules))
"""
    assert not subprocess.check_output([sys.executable, "-c", program]).strip()


def edit_odds(utterance):
    return all_acoustic_evidence(read(utterance.text, "ipa"), utterance, SHIPPED_MODEL).edits


def test_a_long_gap_between_spikes_speaks_for_a_lost_phone(spans):
    spans[:, 1] = spans[:, 0] + 0.02
    kept = [*range(6), *range(8, 14)]
    lost = edit_odds(timed([PHONES[at] for at in kept], spans[kept])).delete
    assert lost[:, PHONEMES.code["aː"]].argmax() == 6


def test_the_recording_speaks_against_a_wrong_phone(spans, recording):
    wrong = [*PHONES[:5], "iː", *PHONES[6:]]
    with_audio = edit_odds(timed(wrong, spans, audio=recording)).substitute
    added = with_audio - edit_odds(timed(wrong, spans)).substitute
    assert added[5, PHONEMES.code["aː"]] > 0 > added[7, PHONEMES.code["iː"]]


def test_whole_words_and_letters_get_no_odds_for_edits(spans):
    assert edit_odds(timed(["raːm", "neː", "roːʈiː"], spans[:3])) is None
    letters = timed(list("कमल"), spans[:3])
    assert not all_acoustic_evidence(read("कमल", "devanagari"), letters, SHIPPED_MODEL).edits


def test_a_part_of_format_version_1_gives_boundaries_alone(tmp_path, spans):
    part = read_part(SHIPPED_MODEL, "prosody-adapter")
    of_version_1 = ("times", "audio", "untimed", "hypotheses")
    arrays = {key: it for key, it in part.arrays.items() if key.split(".")[0] in of_version_1}
    write_part(tmp_path, "prosody-adapter", Part({}, arrays, version=1))
    utterance = timed(PHONES, spans)
    old = all_acoustic_evidence(read(utterance.text, "ipa"), utterance, tmp_path)
    assert old.edits is None
    expected = 1.5 / part.settings["times"] * evidence(utterance)
    np.testing.assert_allclose(old.boundaries, expected, atol=1e-5)


SPOILT = {
    "missing": lambda array: None,
    "cut": lambda array: array[:-1],
    "narrowed": lambda array: array[..., :-1],
    "flattened": lambda array: array.reshape(1, 1, 1, -1),
    "not finite": lambda array: array * np.nan,
    "huge": lambda array: array * np.float32(1e30),
    "text": lambda array: array.astype("S1"),
}


@pytest.mark.parametrize("name", ["prosody-adapter", "prosody-detectors"])
@pytest.mark.parametrize("how", SPOILT)
def test_any_spoilt_array_is_refused_when_the_part_loads(name, how):
    part = read_part(SHIPPED_MODEL, name)
    from_part = Adapter.from_part if name == "prosody-adapter" else Detectors.from_part
    for key, array in part.arrays.items():
        arrays = {**part.arrays, key: SPOILT[how](array)}
        with pytest.raises((ValueError, KeyError)):
            from_part(Part(part.settings, {k: it for k, it in arrays.items() if it is not None}))


def test_a_spoilt_part_is_named(tmp_path):
    part = read_part(SHIPPED_MODEL, "prosody-adapter")
    write_part(tmp_path, "prosody-adapter", replace(part, settings={"times": "much"}))
    with pytest.raises(ModelError, match=r"prosody-adapter\.part: the model is damaged"):
        check_speech_parts(tmp_path)
