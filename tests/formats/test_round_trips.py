"""What is written reads back the same: a file in its own shape, and a conversion."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from shabdseema.formats import INPUT_FORMATS
from shabdseema.formats.writers import WRITERS
from tests.formats.services import flat, timed
from tests.formats.shapes import SHAPES

SPACED = {"सर कार": "सरकार", "घरमें": "घर में", "रामने": "राम ने", "रोटी खाई": "रोटी खाई"}
turns = st.lists(
    st.lists(st.sampled_from(list(SPACED)), min_size=1, max_size=3), min_size=1, max_size=3
)


def words_of(texts):
    return " ".join(texts).split()


def test_every_reader_of_words_has_a_shape():
    aliases = {"auto", "nemo", "huggingface", "vosk", "whisper"}
    come_back_as_lines = {"allosaurus", "posteriors"}
    covered = {input_format for input_format, _ in SHAPES.values()}
    assert covered == set(INPUT_FORMATS) - aliases - come_back_as_lines


@pytest.mark.parametrize("shape", SHAPES)
@settings(max_examples=8)
@given(turns)
def test_a_file_in_its_own_shape(texts, rewrite, shape, said):
    input_format, build = SHAPES[shape]
    content = build(timed(" ".join(turn) + "।" for turn in said))
    written = rewrite(content, format=input_format)
    spaced = (" ".join(map(SPACED.get, turn)) + "।" for turn in said)
    assert words_of(texts(written, format=input_format)) == words_of(spaced)
    assert rewrite(written, format=input_format) == written


@pytest.mark.parametrize("output_format", WRITERS)
@settings(max_examples=25)
@given(turns, st.sampled_from(["ctm", "textgrid", "whisper", "aws", "azure_batch", "elevenlabs"]))
def test_a_conversion(read, records, segment, output_format, said, shape):
    input_format, build = SHAPES[shape]
    source = records(build(timed(" ".join(turn) + "।" for turn in said)), format=input_format)
    writer = WRITERS[output_format]()
    entries = [entry for record in source for entry in record.entries]
    written = "".join(writer.convert(entry, segment(entry.utterance.text)) for entry in entries)
    again = read(written + writer.finish(), f"clip{writer.extension}")

    expected = flat(timed(" ".join(map(SPACED.get, turn)) + "।" for turn in said))
    assert sorted(words_of(each.text for each in again)) == sorted(each.text for each in expected)
    if output_format in ("ctm", "textgrid"):
        times = ((t.start_time, t.end_time) for each in again for t in each.tokens)
        assert sorted(times) == [(word.start, word.end) for word in expected]
