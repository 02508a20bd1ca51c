import re
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from shabdseema.errors import InputError
from shabdseema.formats.subtitles import markup
from shabdseema.formats.subtitles.markup import MarkedText
from shabdseema.formats.writers import WRITERS
from shabdseema.segmentation import Segmentation, Word

TIMES = "00:00:01,000 --> 00:00:02,500"
VTT = """WEBVTT - a title
Kind: captions

STYLE
::cue { color: red }

NOTE घरमें

first
00:01.000 --> 00:02.500 align:start line:0
<v Asha><i.loud>घरमें</i> &amp; रामने

NOTE
रामने

01:00:02.500 --> 01:00:04.000
\x20
सर<01:00:03.000><c> कार</c><01:00:03.500><c> ने</c>
"""


@pytest.fixture
def convert(records, segment):
    def convert(content, output_format, line_length=None, segment=segment):
        writer = WRITERS[output_format](line_length)
        for record in records(content):
            for entry in record.entries:
                writer.convert(entry, segment(entry.utterance.text))
        return writer.finish()

    return convert


def as_spaced(text):
    words = (Word(word[0], *word.span(), 1, True) for word in re.finditer(r"\S+", text))
    return Segmentation(text, text, tuple(words), ())


def ctm(text, seconds=0.2):
    """A / stands for a pause."""
    rows, time = [], 0
    for word in text.split():
        if word != "/":
            rows.append(f"u 1 {time:.2f} {seconds} {word}\n")
        time += 0.6 if word == "/" else seconds
    return "".join(rows)


def cue_texts(srt):
    return [cue.split("\n", 2)[2] for cue in srt.split("\n\n")[:-1]]


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("<i>घरमें</i>", "<i>घर में</i>"),
        ("<b>घर</b>में", "<b>घर</b> में"),
        ("घर<u>में</u>", "घर <u>में</u>"),
        ("<u>सर</u> कार ने", "<u>सर</u>कार ने"),
        ('{\\an8}<font color="#f00">रामने</font>।', '{\\an8}<font color="#f00">राम ने</font>।'),
        ("- रामने\n- <i>घरमें</i>", "- राम ने\n- <i>घर में</i>"),
        ("<i>रामने\n\nघरमें</i>", "<i>राम ने\n\nघर में</i>"),
        ("रामने\\Nघर 3 < 4 <unk>", "राम ने\\Nघर 3 < 4 <unk>"),
        ("घर  में ", "घर  में "),
        ("2024", "2024"),
    ],
)
def test_only_the_words_of_a_cue_change(rewrite, before, after):
    srt = f"7\n{TIMES} X1:5\n{{}}\n\n\n8\n{TIMES}\n\n9\n{TIMES}\n{{}}\n"
    assert rewrite(srt.format(before, before)) == srt.format(after, after)


def test_a_tag_stays_with_a_word_that_is_replaced():
    text = MarkedText.parse("<i>दो\nसौ</i> <b>रो</b>ती")
    words = (Word("200", 0, 5, 1, True), Word("रोटी", 6, 10, 1, True))
    assert text.around(Segmentation("200 रोटी", text.bare, words, ())) == "<i>200\n</i> <b>रो</b>टी"


def test_a_line_that_loses_its_words_goes():
    text = MarkedText.parse("घर\nघर\nहै")
    words = (Word("घर", 0, 2, 1, True), Word("है", 6, 8, 1, True))
    assert text.around(Segmentation("घर है", text.bare, words, ())) == "घर\nहै"


@given(st.lists(st.sampled_from(["घर", "में", "सर", "कार", " ", "\n", "<i>", "</i>", "।", "&lt;"])))
def test_no_tag_or_letter_is_lost_or_moved(segment, parts):
    text = MarkedText.parse("".join(parts))
    assert "".join(text.around(segment(text.bare)).split()) == "".join(text.written.split())


def test_webvtt(rewrite, read):
    assert rewrite(VTT) == VTT.replace("घरमें</i> &amp; रामने", "घर में</i> &amp; राम ने").replace(
        "<c> कार", "<c>कार"
    )
    first, second = read(VTT)
    assert (first.id, first.text, first.tokens[0].speaker) == ("first", "घरमें & रामने", "Asha")
    assert [(t.start_time, t.end_time, t.times_estimated) for t in second.tokens] == [
        (3602.5, 3603, False),
        (3603, 3603.5, False),
        (3603.5, 3604, False),
    ]


def test_a_second_line_begins_a_word_at_an_estimated_time(read):
    (utterance,) = read(f"1\n{TIMES}\nसर\nकार\n")
    assert utterance.text == "सर कार"
    second = utterance.tokens[1]
    assert (second.start_time, second.starts_word, second.times_estimated) == (1.6, True, True)


@pytest.mark.parametrize(
    "srt",
    [
        f"1\n{TIMES}\nघर\n2\n{TIMES}\nने\n",
        f"{TIMES}\nघर\n\n{TIMES}\nने",
        f"1\n\n{TIMES}\n\nघर\n\n\n\n2\n\n{TIMES}\n\nने\n",
        f"A film\n\n 1 \n0:0:1.5-->0:0:2\nघर\n \n2\n{TIMES}\nने\n",
    ],
)
def test_srt_as_people_type_it(texts, rewrite, srt):
    assert texts(srt) == ["घर", "ने"]
    assert rewrite(srt).rstrip() == srt.rstrip()


@pytest.mark.parametrize("times", ["00:00:03 -> 00:00:04", "00:00:05,0 --> 00:00:04,0", "3 --> b"])
def test_a_bad_cue_stops_or_passes_through(rewrite, times):
    srt = f"1\n{TIMES}\nघरमें\n\n2\n{times}\nरामने\n\n3\n{TIMES}\nघरमें\n"
    with pytest.raises(InputError, match="line 6: the cue"):
        rewrite(srt)
    assert rewrite(srt, on_error=lambda _: None) == srt.replace("घरमें", "घर में")


def test_a_file_with_no_cue(texts):
    assert texts("WEBVTT\n") == texts("", "empty.srt") == []
    with pytest.raises(InputError, match="there is no cue"):
        texts("घरमें\n", "plain.srt")


def test_cues_survive_a_change_of_format(convert):
    assert convert(f"5\n{TIMES}\n{{\\an8}}<i>घरमें</i> &\nरामने\n", "vtt") == (
        "WEBVTT\n\n5\n00:00:01.000 --> 00:00:02.500\n<i>घर में</i> &amp;\nराम ने\n\n"
    )
    assert convert(VTT, "srt") == (
        f"1\n{TIMES}\n<i>घर में</i> & राम ने\n\n2\n01:00:02,500 --> 01:00:04,000\nसरकार ने\n\n"
    )


@pytest.mark.parametrize(
    ("escaped", "plain"),
    [("3 &lt; 5 &gt; 4", "3 < 5 > 4"), ("&lt;b&gt; --&gt;", "<\u2060b> --\u2060>")],
)
def test_escaped_signs_become_plain_text_in_srt(escaped, plain):
    assert markup.convert(escaped, "srt") == plain


def test_only_a_cue_that_is_too_long_is_cut_again(convert):
    srt = f"1\n{TIMES}\n<i>घरमें</i>\n\n2\n{TIMES}\nरामने रोटी खाई\n"
    assert cue_texts(convert(srt, "srt", 8)) == ["<i>घर में</i>", "राम ने\nरोटी खाई"]


@pytest.mark.parametrize(
    ("spoken", "length", "cues"),
    [
        ("घर में / / पानी है। / तुम आओ", 42, ["घर में", "पानी है।", "तुम आओ"]),
        (
            "सरकार ने नई योजना बनाई है लेकिन गाँव के लोगों को उसकी खबर नहीं मिली",
            22,
            ["सरकार ने\nनई योजना बनाई है", "लेकिन गाँव के लोगों को\nउसकी खबर नहीं मिली"],
        ),
        ("अंतरराष्ट्रीय मेला", 5, ["अंतरराष्ट्रीय\nमेला"]),
    ],
)
def test_cues_are_cut_at_pauses_and_the_ends_of_phrases(convert, spoken, length, cues):
    assert cue_texts(convert(ctm(spoken), "srt", length, as_spaced)) == cues


@given(
    st.lists(st.sampled_from(["घर", "में", "सरकार", "है।", "और", "/"]), min_size=1, max_size=40),
    st.integers(5, 50),
)
def test_new_cues_keep_the_words_and_the_limits(records, read, words, length):
    (entry,) = records(ctm(" ".join(["सरकार", *words]), 0.9), format="ctm")[0].entries
    writer = WRITERS["srt"](length)
    writer.convert(entry, as_spaced(entry.utterance.text))
    cues = read(writer.finish())
    assert " ".join(cue.text for cue in cues) == entry.utterance.text
    assert all(len(cue.tokens) <= 2 for cue in cues)
    assert all(token.end - token.start <= length for cue in cues for token in cue.tokens)
    times = [(cue.tokens[0].start_time, cue.tokens[-1].end_time) for cue in cues]
    assert all(0 < end - start <= 7 for start, end in times)
    assert all(before[1] <= after[0] for before, after in pairwise(times))


def test_speakers_and_channels_get_cues_of_their_own_in_order(convert):
    rows = "u A 0.0 1 घर NA lex a\nu A 1.0 1 में NA lex b\nu B 0.5 1 राम NA lex c\n"
    assert cue_texts(convert(rows, "srt")) == ["घर", "राम", "में"]


def test_two_recordings_are_not_mixed(convert):
    with pytest.raises(InputError, match="times of 'v' start again; give -o a folder"):
        convert("u 1 0.0 1.0 घर\nv 1 0.0 1.0 ने\n", "srt")


@pytest.mark.parametrize("output_format", ["srt", "vtt"])
def test_a_text_does_not_become_markup(convert, texts, output_format):
    text = "<i>घर --> {\\an8} & ने"
    written = convert({"text": text, "start": 0, "end": 1}, output_format, segment=as_spaced)
    assert texts(written)[0].replace("\u2060", "") == text
