import json

import pytest

from shabdseema.errors import InputError
from shabdseema.formats.praat.textgrid import Interval, parse_textgrid
from shabdseema.formats.writers import WRITERS

VOSK = {"text": "घरमें", "result": [{"word": "घरमें", "start": 1, "end": 1.5}]}


@pytest.fixture
def convert(records, segment):
    def convert(content, output_format):
        writer = WRITERS[output_format]()
        entries = [entry for record in records(content) for entry in record.entries]
        written = [writer.convert(entry, segment(entry.utterance.text)) for entry in entries]
        return "".join(written) + writer.finish()

    return convert


def test_text_is_one_bare_line_for_each_utterance(convert):
    assert convert([{"id": 1, "text": "घर\nमें"}, {"text": ""}], "text") == "घर में\n\n"


def test_json_lines_keep_the_other_fields(convert):
    record = json.loads(convert({"id": 7, "text": "राम", "pred_text": "घरमें", "n": [1]}, "jsonl"))
    assert [(word["start"], word["end"]) for word in record.pop("words")] == [(0, 2), (2, 5)]
    assert record == {
        "id": 7,
        "text": "घर में",
        "subsentences": [[0, 5]],
        "notation": "devanagari",
        "error_level": 0,
        "input_text": "राम",
        "pred_text": "घर में",
        "n": [1],
    }


def test_csv_cells_are_text_and_numbers_stay_numbers(convert):
    record = {"id": "=1+1", "text": "@घर, ने", "gain": -3, "level": "-0.5"}
    assert convert(record, "csv") == "id,text,gain,level\n'=1+1,\"'@घर, ने\",-3,-0.5\n"
    assert convert(VOSK, "csv") == "id,text,start_time,end_time\n1,घर में,1.0,1.5\n"


def test_ctm(convert):
    assert convert(VOSK | {"id": "a b"}, "ctm") == (
        "a_b 1 1.000 0.200 घर 0.50\na_b 1 1.200 0.300 में 0.50\n"
    )


def test_utterances_share_a_tier_unless_they_overlap(convert):
    def tiers(start):
        rows = f"u 1 0.0 1.0 घर\nv 1 {start} 1.0 ने\n"
        return parse_textgrid(convert(rows, "textgrid"), "grid").tiers

    assert [tier.intervals for tier in tiers(1.0)] == [(Interval(0, 1, "घर"), Interval(1, 2, "ने"))]
    assert [tier.name for tier in tiers(0.5)] == ["u - words", "v - words"]


@pytest.mark.parametrize("output_format", ["ctm", "textgrid"])
def test_times_are_never_invented(convert, output_format):
    with pytest.raises(InputError, match="needs times"):
        convert("घरमें\n", output_format)
