import pytest

from shabdseema.errors import InputError
from shabdseema.formats.praat.textgrid import (
    Interval,
    IntervalTier,
    Point,
    PointTier,
    TextGrid,
    write_textgrid,
)
from shabdseema.prosody import read_boundaries, with_boundaries
from shabdseema.utterance import Boundary, Utterance


def grid_file(path, *tiers):
    with path.open("w", encoding="utf-16") as stream:
        write_textgrid(TextGrid(0, 3, tiers), stream)
    return path


def test_json_lines(tmp_path):
    path = tmp_path / "found.jsonl"
    path.write_text(
        '{"id": "a", "boundaries": [{"time": 2, "kind": "phrase", "score": 0.5}, 1.5]}\n\n'
        '{"id": 7, "boundaries": []}\n'
    )
    assert read_boundaries(path) == {"a": (Boundary(1.5), Boundary(2, "phrase", 0.5)), "7": ()}


@pytest.mark.parametrize(
    ("line", "problem"),
    [
        ("0.5 0.9", "no list of boundaries"),
        ('{"id": "a"}', "no list of boundaries"),
        ('{"id": "a", "boundaries": "12"}', "no list of boundaries"),
        ('{"id": "a", "boundaries": [NaN]}', "time is nan"),
        ('{"id": "a", "boundaries": [{"time": 1, "score": 80}]}', "from 0 to 1"),
        ('{"id": "a", "boundaries": [{"time": 1, "kind": "foot"}]}', "phrase, word, syllable"),
    ],
)
def test_a_bad_record_is_named_by_its_line(tmp_path, line, problem):
    path = tmp_path / "found.jsonl"
    path.write_text('{"id": "z", "boundaries": []}\n' + line)
    with pytest.raises(InputError, match=f"found.jsonl, line 2: .*{problem}"):
        read_boundaries(path)


def test_a_folder_of_textgrids_with_points_or_words(tmp_path):
    phones = IntervalTier("phones", (Interval(0, 0.2, "k"), Interval(0.2, 3, "a")))
    words = IntervalTier(
        "words", (Interval(0.5, 1, "a"), Interval(1, 2, "b"), Interval(2.5, 3, "c"))
    )
    marks = PointTier("marks", (Point(1, "#"), Point(2, "phrase 0,8")))
    grid_file(tmp_path / "a.TextGrid", phones, words)
    grid_file(tmp_path / "b.TextGrid", words, marks)
    assert read_boundaries(tmp_path) == {
        "a": (Boundary(1), Boundary(2.25)),
        "b": (Boundary(1), Boundary(2, "phrase", 0.8)),
    }


def test_any_callable_is_a_detector():
    def detector(audio):
        return [Boundary(len(audio))]

    assert with_boundaries(Utterance("घर", audio="a.wav"), detector).boundaries == (Boundary(5),)
    with pytest.raises(InputError, match="needs a recording"):
        with_boundaries(Utterance("घर"), detector)
