import pickle
import warnings

import pytest

from shabdseema import InventionWarning, Segmenter, Token, Utterance
from shabdseema.cleanup.inventions import inventions

GONE, COMING, RAIN = "वह अपने घर चला गया", "मैं कल सुबह आऊँगा", "आज बहुत बारिश हुई"


def segment(text, start, end, speaker=None, **figures):
    token = Token(0, len(text), start_time=start, end_time=end, speaker=speaker)
    return Utterance(text, tokens=(token,), **figures)


def recording(texts, seconds=2.0, pause=0.0, speakers=(None,)):
    step = seconds + pause
    return [
        segment(text, n * step, n * step + seconds, speakers[n % len(speakers)])
        for n, text in enumerate(texts)
    ]


def timed_words(*words, estimated=False):
    """Each is a word and its duration."""
    tokens, start, time = [], 0, 0.0
    for word, seconds in words:
        times = {"start_time": time, "end_time": time + seconds, "times_estimated": estimated}
        tokens.append(Token(start, start + len(word), **times))
        start, time = start + len(word) + 1, time + seconds
    return Utterance(" ".join(word for word, _ in words), tokens=tuple(tokens))


def kept(utterances):
    texts = [utterance.text for utterance in utterances]
    for notice in inventions(utterances):
        for index, start in notice.removed:
            texts[index] = texts[index][:start]
    return list(filter(None, texts))


@pytest.mark.parametrize(
    "cycle", [[GONE], [GONE, COMING], [GONE, GONE, COMING], ["Thank you."], ["बी जे पी"]]
)
@pytest.mark.parametrize("make", [recording, lambda texts: list(map(Utterance, texts))])
def test_the_first_copy_of_a_cycle_stays(cycle, make):
    utterances = make([RAIN, *cycle * 5, RAIN])
    assert kept(utterances) == [RAIN, *cycle, RAIN]
    assert [notice.index for notice in inventions(utterances)] == [1 + len(cycle)]


def test_copies_may_differ_in_marks_and_inner_repeats():
    assert kept(recording(["कर दो", "कर दो।", "", "कर दो, कर दो", " कर दो"])) == ["कर दो"]


def test_three_copies_are_a_loop_if_they_cannot_fill_their_time():
    utterances = recording([GONE] * 3, seconds=30)
    assert kept(utterances) == [GONE]
    assert len(inventions(utterances)) == 1


@pytest.mark.parametrize(
    "utterances",
    [
        recording(["भारत माता की जय"] * 3),
        recording([GONE, COMING, GONE, RAIN, GONE, "फिर सुबह हुई", GONE]),
        recording([GONE] * 8, speakers="AB"),
        recording(["हैलो"] * 6, seconds=0.6, pause=2),
        recording(["शून्य"] * 8, seconds=0.5),
        recording(["five five", "X"] * 5, seconds=0.5),
    ],
    ids=["slogan", "refrain", "echo", "calling", "digits", "code"],
)
def test_real_repeats_stay(utterances):
    assert inventions(utterances) == []


SAID = [(word, 0.3) for word in GONE.split()]
RUSHED = [(word, 0.002) for word in f"{COMING} {RAIN}".split()]


def test_a_tail_in_no_time_goes():
    [notice] = inventions([timed_words(*SAID, *RUSHED)])
    assert (notice.start_time, notice.end_time) == pytest.approx((1.5, 1.516))
    assert kept([timed_words(*SAID, *RUSHED)]) == [GONE]
    assert kept([segment(GONE, 0, 2), segment(f"{COMING} {RAIN}", 2, 2.08)]) == [GONE]


@pytest.mark.parametrize(
    "utterances",
    [
        [timed_words(*SAID, *RUSHED[:3])],
        [timed_words(*RUSHED, *SAID)],
        [timed_words(*SAID), timed_words(*RUSHED, estimated=True)],
        recording([f"{GONE} {RAIN}", f"{COMING} {RAIN}"], seconds=0),
        [timed_words(*[(word, 0.12) for word, _ in RUSHED])],
    ],
    ids=["few", "no tail", "estimated", "all times wrong", "a fast speaker"],
)
def test_other_short_times_remove_nothing(utterances):
    assert inventions(utterances) == []


@pytest.mark.parametrize(
    ("text", "seconds", "no_speech", "log_probability", "stays"),
    [
        ("देखने के लिए धन्यवाद!", 2, 0.9, -1.3, False),
        ("Thanks for watching", 30, 0.9, -0.4, False),
        ("कर दो", 30, 0.9, -1.3, False),
        ("चैनल को सब्सक्राइब करें", 2, 0.01, -1.3, True),
        ("धन्यवाद", 1, 0.7, -0.2, True),
        ("धन्यवाद", 30, None, None, True),
        (COMING, 2, 0.9, -1.3, True),
    ],
)
def test_silence(text, seconds, no_speech, log_probability, stays):
    figures = {"no_speech": no_speech, "log_probability": log_probability}
    assert kept([segment(text, 0, seconds, **figures)]) == [text] * stays


def test_a_word_that_lasts_too_long_is_reported_and_kept():
    [notice] = inventions([timed_words(*SAID, ("फिर", 9), ("वह", 8), *SAID)], remove=False)
    assert (notice.start_time, notice.end_time, notice.removed) == (1.5, 18.5, ())
    assert "'फिर वह'" in notice.message


def test_emptied_lines_keep_their_places_and_the_warning_has_the_time():
    with pytest.warns(InventionWarning, match="00:00:04.000 to 00:00:12.000: removed 4") as caught:
        results = list(Segmenter().correct_recording(recording([RAIN, *[GONE] * 5, COMING])))
    assert [result.text for result in results] == [RAIN, GONE, "", "", "", "", COMING]
    assert (results[2].source, results[2].words) == (GONE, ())
    [warning] = [pickle.loads(pickle.dumps(each.message)) for each in caught]
    assert (warning.index, warning.start_time, warning.end_time) == (2, 4, 12)


def test_nothing_goes_from_separate_lines_or_with_keep_loops():
    with warnings.catch_warnings(action="error"):
        assert Segmenter().correct_lines([GONE] * 6) == [GONE] * 6
        results = Segmenter(keep_loops=True).correct_recording([GONE] * 6)
        assert [result.text for result in results] == [GONE] * 6
