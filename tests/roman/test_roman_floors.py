import gzip

import pytest

from shabdseema import Segmenter, formats
from shabdseema.evaluation import evaluate
from shabdseema.pipeline.options import Options
from shabdseema.pipeline.resources import Resources
from shabdseema.roman.detection import is_roman_hindi
from shabdseema.training.roman.pairs import is_held_out

READER, WRITER = Segmenter(notation="roman"), Segmenter(to="roman", caution=1)
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def column(path, name):
    return [each.text for each in formats.read(path, column=name)]


def test_both_directions_and_spaces(data):
    typed, written = (column(data / "written/roman-dev.tsv", it) for it in ("roman", "devanagari"))
    assert evaluate(written, READER.correct_lines(typed)).wer <= 9.5
    assert (
        evaluate(map(str.lower, typed), map(str.lower, WRITER.correct_lines(written))).wer <= 23.6
    )
    unspaced = [line.replace(" ", "") for line in typed[:200]]
    assert evaluate(typed[:200], READER.segment_lines(unspaced)).f1 >= 96.0


def test_to_roman_and_back(data):
    lines = [line for path in sorted(data.glob("dev/*.tsv")) for line in column(path, "reference")]
    assert evaluate(lines, READER.correct_lines(WRITER.correct_lines(lines))).wer <= 4


def test_requests_are_recognised(data):
    text = gzip.decompress((data / "written/hinglish-requests.txt.gz").read_bytes()).decode()
    lines = [line for index, line in enumerate(text.splitlines()) if is_held_out(index)]
    model = Resources(Options()).roman()
    assert sum(is_roman_hindi(line, model) for line in lines) >= 0.985 * len(lines)
