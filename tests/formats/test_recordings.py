"""What the readers tell of a recording, beyond its text."""

import json

import pytest

from shabdseema.formats.reading import open_source, read_records
from shabdseema.formats.records import ReadOptions
from shabdseema.segmentation import Segmentation

SEGMENTS = [
    {"start": 0, "end": 1, "text": " घर", "speaker": "A", "no_speech_prob": 0.9, "avg_logprob": -1},
    {"start": 1, "end": 2, "text": ""},
    {"start": 2, "end": 3, "text": " ने", "words": [{"word": " ने", "start": 2, "end": 3}]},
]
TABLE = "start,end,Speaker,text,no_speech_prob,avg_logprob\n0,1,A,घर,0.9,-1\n1,2,,,,\n2.5,3,,ने,,\n"
CUES = "1\n00:00:01,000 --> 00:00:02,000\nघर\n\n2\n00:00:02,000 --> 00:00:03,000\nने\n"


def json_lines(*values):
    return "".join(json.dumps(value) + "\n" for value in values)


@pytest.fixture
def entries(records):
    return lambda content: [entry for record in records(content) for entry in record.entries]


@pytest.mark.parametrize(
    ("content", "parts"),
    [
        ({"segments": SEGMENTS}, ["clip"] * 3),
        (json_lines(*SEGMENTS, SEGMENTS[0]), ["clip", "clip", "clip", "clip-2"]),
        (TABLE, ["clip"] * 3),
        (CUES, ["clip"] * 2),
        ("u A 0.0 0.5 घर\nu B 0.0 0.5 ने\n", ["u A", "u B"]),
        ("घर\nने\n", [None] * 2),
        ("u1 घर\nu2 ने\n", [None] * 2),
        ("id,text\n1,घर\n2,ने\n", [None] * 2),
        ({"audio_filepath": "a.wav", "offset": 1, "duration": 1, "text": "घर"}, [None]),
    ],
)
def test_which_entries_are_one_recording(entries, content, parts):
    assert [entry.part_of for entry in entries(content)] == parts


@pytest.mark.parametrize("content", [{"segments": SEGMENTS}, json_lines(*SEGMENTS), TABLE])
def test_a_segments_scores_and_speaker(read, content):
    first, _, last = read(content)
    assert (first.no_speech, first.log_probability, first.tokens[0].speaker) == (0.9, -1, "A")
    assert (last.no_speech, last.log_probability, last.tokens[0].speaker) == (None, None, None)


def test_a_speaker_needs_no_times(read):
    assert read({"text": "घर", "speaker": 0})[0].tokens[0].speaker == "0"


@pytest.mark.parametrize("content", [{"segments": SEGMENTS}, json_lines(*SEGMENTS), TABLE, CUES])
def test_an_emptied_segment_keeps_its_place(records, texts, content):
    emptied = "".join(
        record.rewrite([Segmentation("", each.text, (), ()) for each in record.utterances])
        for record in records(content)
    )
    assert texts(emptied) == [""] * len(texts(content))


def test_the_engines_n_best(entries):
    (entry,) = entries({"alternatives": [{"text": "घर", "confidence": 210.5}, {"text": "कर"}]})
    n_best = [(each.utterance.text, each.confidence) for each in entry.n_best]
    assert n_best == [("घर", 210.5), ("कर", None)]


@pytest.mark.parametrize("partial", [{"partial": "घर"}, {"text": "घर", "is_final": False}])
def test_partial_results_are_marked(records, partial):
    read = records(json_lines(partial, {"text": "घर में"}))
    assert [(each.is_partial, len(each.entries)) for each in read] == [(True, 0), (False, 1)]


@pytest.mark.parametrize(
    ("content", "untimed"),
    [
        ("घर\n", True),
        ("id,text\n1,घर\n", True),
        ({"text": "घर"}, True),
        (CUES, False),
        (TABLE, False),
    ],
)
def test_looking_for_times_uses_up_nothing(save, texts, content, untimed):
    source = open_source(save(content), ReadOptions(looks_for_times=True))
    read = [entry.utterance.text for record in read_records(source) for entry in record.entries]
    assert (source.untimed, read) == (untimed, texts(content))
