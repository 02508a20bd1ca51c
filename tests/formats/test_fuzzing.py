"""Whatever a file holds, a reader gives sound utterances or an InputError that names the file."""

import itertools
import json
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from shabdseema.errors import InputError
from shabdseema.formats import INPUT_FORMATS
from shabdseema.formats.wordlist import read_words
from shabdseema.formats.writers import WRITERS
from tests.formats.services import SERVICES, timed
from tests.formats.shapes import SHAPES

SAID = timed(["सर कार घरमें।", "रामने खाई।", "है।"])
SAMPLES = [
    "1\n00:00:01,000 --> 00:00:02,000\n<i>घरमें</i>\n{\\an8}सर कार\n\n2\n0:2,0 --> 0:3\nने\n",
    "WEBVTT\n\nNOTE a\n\na\n00:01.000 --> 00:02.000\n<v A>सर<00:01.500> कार &amp;\n<v B>ने\n",
    "r A 1.0 0.3 (%घर)\nr A * * <ALT_BEGIN>\nr A 1.3 0.3 ने\nr A * * <ALT>\nr A * * <ALT_END>\n",
    "start\tend\ttext\n0\t2500\tसर कार\n",
    '{"transcription": [{"offsets": {"from": 0, "to": 9}, "text": " सर"}, {"text": "कार"}]}',
    '{"segments": [{"start": 0, "text": " ने सर", "words": '
    '[{"word": "ने"}, {"word": "सर", "end": 1}]},'
    ' {"text": "कार"}], "word_confidence": [1, 0.5], "audio_filepath": "a", "offset": 1}',
    "utt1 SIL r_B aː_I m_E\nutt2 घरमें\n",
    ";; c\nu 1 0.1 0.2 सर 0.9 lex NA\nu 1 0.3 0.2 कार, NA lex NA\nv A 0.0 0.1 n\n",
    "#a.wav\n0.2 0.045 n (0.8) m (0.1)\n0.3 0.045 eː (0.6) <blk> (0.2)\n",
    "a.wav n (0.8) m (0.1) | eː (0.6) <blk> (0.2)\n",
    'Title\nid,text,n\n1,"घर\nमें ""ने""",2\n2,रामने,3\n',
    "Begin,End,Label,Type,Speaker\n0.1,0.5,घरमें,words,s\n",
    '{\n "text": "घरमें",\n "result": [{"word": "घरमें", "start": 0.1, "end": 0.5}]\n}'
    '{"partial": "घर"}',
    'File type = "ooTextFile"\nObject class = "TextGrid"\n0 2 <exists> 2\n'
    '"IntervalTier" "words" 0 2 2\n0 1 "घरमें" 1 2 "ने"\n"TextTier" "t" 0 2 1 0.5 "H"\n',
]
FRAGMENTS = [
    *'\n\t ",;|#()[]{}-.01\\\0\u0085\u00a0\ufeff्²१',
    *["", "1e999", "nan", "null", "sil", "<unk>", "<space>", "_B", "▁", "घर", "9" * 30],
]
KEYS = """text pred_text partial id word char words chunks result char_offsets segments segment
    alternatives start end start_offset end_offset timestamp conf tiers type entries subsentences
    start_time transcription offsets tokens word_segments word_confidence offset audio_filepath
    speaker""".split()  # noqa: SIM905

scalars = st.sampled_from(
    [None, True, 0, 1, 2.5, -1, 1e308, math.nan, "", " ", "|", "घर", "interval"]
)
items = st.fixed_dictionaries(
    {"word": st.sampled_from(["घर", "में", " ", "|", "<unk>"]), "start": st.integers(0, 3)},
    optional={key: st.integers(0, 3) | scalars for key in ("end", "end_offset", "conf")},
)
values = st.recursive(
    scalars | st.lists(items, max_size=3),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(KEYS), inner, max_size=4)
    ),
    max_leaves=8,
)


@st.composite
def damaged(draw, samples=SAMPLES):
    text = draw(st.sampled_from(samples))
    for _ in range(draw(st.integers(1, 4))):
        start = draw(st.integers(0, len(text)))
        text = (
            text[:start]
            + draw(st.sampled_from(FRAGMENTS))
            + text[start + draw(st.integers(0, 6)) :]
        )
    return text


@pytest.fixture(scope="session")
def check(records, segment):
    def check(content, **options):
        try:
            read = records(content, **options)
        except InputError as error:
            path = error.path
        else:
            for record in read:
                check_record(record, [segment(each.text) for each in record.utterances])
            return
        assert str(path).endswith("clip")

    return check


def check_record(record, results):
    for entry, result in zip(record.entries, results, strict=False):
        tokens = entry.utterance.tokens
        assert all(0 <= token.start < token.end <= len(entry.utterance.text) for token in tokens)
        assert all(before.end <= after.start for before, after in itertools.pairwise(tokens))
        timed = [token for token in tokens if token.start_time is not None]
        assert all(token.start_time <= token.end_time < math.inf for token in timed)
        for name in WRITERS if timed else ["text", "jsonl", "csv"]:
            writer = WRITERS[name]()
            (writer.convert(entry, result) + writer.finish()).encode()
    record.rewrite(results).encode()


@given(damaged(), st.sampled_from(["auto"] * 20 + [*INPUT_FORMATS]), st.booleans())
def test_damaged_files(check, content, input_format, keep_going):
    check(content, format=input_format, **{"on_error": lambda _: None} if keep_going else {})


@pytest.mark.parametrize("shape", SHAPES)
@settings(max_examples=20)
@given(data=st.data())
def test_every_reader_on_its_own_damaged_file(check, shape, data):
    input_format, build = SHAPES[shape]
    check(data.draw(damaged([build(SAID)])), format=input_format)


def places_in(value):
    keys = range(len(value)) if isinstance(value, list) else value
    for key in keys if isinstance(value, list | dict) else ():
        yield value, key
        yield from places_in(value[key])


@pytest.mark.parametrize("service", SERVICES)
@settings(max_examples=30)
@given(data=st.data())
def test_a_services_json_with_a_part_lost_or_changed(check, service, data):
    value = service(SAID)
    places = list(places_in(value))
    holder, key = places[data.draw(st.integers(0, len(places) - 1))]
    if data.draw(st.booleans()):
        del holder[key]
    else:
        holder[key] = data.draw(scalars | values)
    check(json.dumps(value))


@given(values, st.sampled_from([None, 1]))
def test_json_of_any_shape(check, value, indent):
    check(json.dumps(value, indent=indent), format="json")


@given(st.binary(max_size=60), st.sampled_from([b"", b"\xff\xfe", b"\x1f\x8b"]))
def test_any_bytes(check, content, mark):
    check(mark + content)


@given(st.lists(st.sampled_from([*FRAGMENTS, "word", "count"]), max_size=12).map("".join))
def test_word_lists(save, content):
    try:
        words = read_words(save(content)).words
    except InputError as error:
        line = error.line
    else:
        assert all(word and (count is None or count > 0) for word, count in words.items())
        return
    assert line >= 1
