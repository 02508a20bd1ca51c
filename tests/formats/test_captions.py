"""Captions as YouTube, WhisperX and people write them."""

import re
from functools import partial

import pytest

from shabdseema.formats.records import clock_time
from shabdseema.formats.subtitles.markup import convert
from shabdseema.formats.writers import WRITERS
from shabdseema.segmentation import Segmentation
from tests.formats.shapes import captions


def youtube(*lines, scrolling=0.01, tag="<c>", blank=" "):
    cues, last = [], blank
    for at, line in enumerate(lines):
        timed = line.replace(" ", f"<{clock_time(at + 0.5, '.')}>{tag} ", 1) + "</c>"
        end = at + 1 - scrolling
        cues += [(at, end, f"{last}\n{timed}"), (end, at + 1, f"{line}\n{blank}")]
        last = line
    return captions(*cues, mark=".")


def rolled(*lines):
    return captions(
        *((at, at + 1, "\n".join(lines[max(at - 1, 0) : at + 1])) for at in range(len(lines)))
    )


def slow_with_no_tags(*lines):
    return re.sub("<[^>]*>", "", youtube(*lines, scrolling=0.2))


VARIANTS = [{"scrolling": 0.1}, {"tag": "<c.colorE5E5E5>"}, {"blank": "&nbsp;"}]


@pytest.mark.parametrize(
    "shape", [youtube, rolled, slow_with_no_tags, *(partial(youtube, **it) for it in VARIANTS)]
)
def test_rolling_lines_are_read_and_corrected_once(texts, rewrite, shape):
    before = ["है रामने", "है घरमें", "खाई रोटी", "है सर कार"]
    assert texts(shape(*before)) == before
    assert rewrite(shape(*before)) == shape("है राम ने", "है घर में", "खाई रोटी", "है सरकार")


def test_a_rolling_line_may_be_said_twice(texts):
    assert texts(youtube("घर में", "घर में", "है ने")) == ["घर में", "घर में", "है ने"]


def test_an_emptied_rolling_line_ends_no_cue(records):
    content = youtube("घर में", "है ने")
    emptied = "".join(
        record.rewrite([Segmentation("", each.text, (), ()) for each in record.utterances])
        for record in records(content)
    )
    assert "घर" not in emptied
    assert emptied.count("\n\n") == content.count("\n\n")


@pytest.mark.parametrize(
    "said",
    [["घर में"] * 3, ["<b>घर में</b>"] * 2, ["राम ने\nघर में", "घर में\nरोटी खाई", "है"], ["घर\nमें"] * 4],
)
def test_what_is_only_repeated_is_read_again(texts, said):
    assert len(texts(captions(*((at, at + 1, text) for at, text in enumerate(said))))) == len(said)


def test_a_moving_highlight_gives_each_word_its_times(read, rewrite):
    shown = ["<u>घरमें</u> 5 है", "घरमें 5 है", "घरमें 5<u> है</u>", "<u>घरमें</u> 5 है", "घरमें 5 <u>है</u>"]
    content = captions(*((at, at + 1, f"[SPEAKER_00]: {text}") for at, text in enumerate(shown)))
    first, second = read(content)
    assert first.text == second.text == "घरमें 5 है"
    tokens = [(t.start_time, t.end_time, t.speaker) for t in first.tokens]
    assert tokens == [(at, at + 1, "SPEAKER_00") for at in range(3)]
    assert rewrite(content) == content.replace("घरमें", "घर में")


@pytest.mark.parametrize(
    ("label", "speaker"),
    [
        ("[SPEAKER_00]: ", "SPEAKER_00"),
        ("[Asha Rao]: ", "Asha Rao"),
        ("[आशा]: ", "आशा"),
        ("Speaker 1: ", "Speaker 1"),
        ("(speaker 0) ", "speaker 0"),
        ("Asha Rao: ", "Asha Rao"),
        ("&gt;&gt; ", None),
    ],
)
def test_a_speakers_label_is_not_speech(read, rewrite, label, speaker):
    content = captions((0, 1, f"{label}घरमें\n{label}रामने"))
    (utterance,) = read(content)
    assert (utterance.text, [token.speaker for token in utterance.tokens]) == (
        "घरमें रामने",
        [speaker] * 2,
    )
    assert rewrite(content) == captions((0, 1, f"{label}घर में\n{label}राम ने"))
    assert convert(f"{label}घर", "vtt") == f"{label}घर"


@pytest.mark.parametrize(
    ("written", "said"),
    [
        ("घर में <5 लोग और >3", "घर में <5 लोग और >3"),
        ("&Eacute;cole &amp; &frac12; &#X918;", "École & ½ घ"),
        ("<ruby>घर<rt>मकान</rt></ruby> <ruby>में<rt>अंदर</ruby> है", "घर में है"),
        ("राम ने कहा: घर\n[संगीत] है", "राम ने कहा: घर [संगीत] है"),
        ("घर\n5:30 -> 6 बजे", "घर 5:30 -> 6 बजे"),
    ],
)
def test_what_is_speech(texts, written, said):
    assert texts(captions((0, 1, written), mark=".")) == [said]


def test_a_note_may_have_an_arrow(rewrite):
    content = "WEBVTT\n\nNOTE\n00:01 -> 00:03\n\n00:01.000 --> 00:03.000\nघरमें &Eacute; &amp;\n"
    assert rewrite(content) == content.replace("घरमें", "घर में")


def test_an_emptied_cue_shows_a_label_only_if_the_speaker_is_new(records):
    content = captions((0, 1, "[Asha]: उम"), (1, 2, "[Asha]: उम"), (2, 3, "[Ravi]: उम"))
    emptied = "".join(
        record.rewrite([Segmentation("", each.text, (), ()) for each in record.utterances])
        for record in records(content)
    )
    assert (emptied.count("[Asha]"), emptied.count("[Ravi]"), emptied.count("-->")) == (1, 1, 3)


def converted(records, segment, texts, line_length=None):
    writer = WRITERS["srt"](line_length)
    for record in records(captions(*((9 * at, 9 * at + 9, it) for at, it in enumerate(texts)))):
        for entry in record.entries:
            writer.convert(entry, segment(entry.utterance.text))
    return writer.finish(), writer.warnings


def test_highlighted_cues_convert_to_one_with_their_label(records, segment):
    texts = ["[Asha]: <u>घरमें</u> है", "[Asha]: घरमें <u>है</u>"]
    written = converted(records, segment, texts)[0]
    assert written.strip() == "1\n00:00:00,000 --> 00:00:18,000\n[Asha]: घर में है"


def test_a_new_space_leaves_a_ruby_text_with_its_word(rewrite):
    content = captions((0, 1, "<ruby>घर<rt>ghar</rt>में<rt>mein</rt></ruby>"), mark=".")
    assert rewrite(content) == content.replace("</rt>में", "</rt> में")


def test_a_label_counts_towards_the_line_length(records, segment):
    texts = ["[Asha Rao]: राम ने रोटी खाई है", "[Asha Rao]: सरकार घर में है"]
    lines = converted(records, segment, texts, 20)[0].splitlines()
    assert max(len(line) for line in lines if "-->" not in line) <= 20
    assert "सरकार घर में है" in lines


def test_cues_too_long_for_a_screen_get_one_warning(records, segment):
    texts = ["राम ने रोटी खाई है " * 5, "घर में सरकार है " * 6]
    assert ["--line-length" in each for each in converted(records, segment, texts)[1]] == [True]
    assert not converted(records, segment, texts, 42)[1]
