"""New cues, paragraphs and speakers, through `formats.write`. The sentences are model-written."""

import re
import warnings
from dataclasses import replace
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from shabdseema.errors import InputError
from shabdseema.formats import write
from shabdseema.segmentation import Segmentation, Word


def said(text, start=0.0, seconds=0.4, speaker=None, estimated=False):
    """A word lasts `seconds`, unless it has its own after a colon. A / is a second of silence."""
    words, source = [], ""
    for item in text.split():
        spelling, _, own = item.replace("_", " ").partition(":")
        end = round(start + (1 if item == "/" else float(own or seconds)), 3)
        if item != "/":
            span = len(source), len(source) + len(spelling)
            word = Word(spelling, *span, 1, True, False, start, end, None, estimated)
            words.append(replace(word, speaker=speaker))
            source += f"{spelling} "
        start = end
    return Segmentation(source.strip(), source.strip(), tuple(words), ())


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    folder = tmp_path_factory.mktemp("written")

    def written(name, *results, **options):
        write(folder / name, results, **options)
        return (folder / name).read_text(encoding="utf-8")

    return written


@pytest.fixture(scope="module")
def cues(written):
    def seconds(time):
        return round(60 * int(time[3:5]) + float(time[6:].replace(",", ".")), 3)

    def cues(*results, **options):
        found = re.findall(r"(?s)(\S+) --> (\S+)\n(.*?)\n\n", written("a.srt", *results, **options))
        return [(seconds(start), seconds(end), text) for start, end, text in found]

    return cues


def test_cues_follow_sentences_across_segments(cues):
    assert cues(said("बारिश थम गई है। गाँव की"), said("सड़क अब खुली है।", 2.4)) == [
        (0, 1.6, "बारिश थम गई है।"),
        (1.6, 4, "गाँव की सड़क अब खुली है।"),
    ]


def test_segments_without_marks_are_taken_for_sentences(cues):
    assert cues(said("आज धूप निकली"), said("हम खेत चलें", 1.2)) == [
        (0, 1.2, "आज धूप निकली"),
        (1.2, 2.4, "हम खेत चलें"),
    ]


@pytest.mark.parametrize("mark", ["", "*"])
@pytest.mark.parametrize(
    "phrase",
    ["डॉ. / वर्मा", "एम. के. राव", "गाँव / में", "जा / रहा है", "12 / हज़ार रुपये", "रु. 240", "नई_दिल्ली"],
)
def test_some_words_are_never_parted(cues, phrase, mark):
    phrase = re.sub(r"(?<!\S)(?=[^\s/])", mark, phrase)
    for filler in range(6):
        found = cues(said(f"{'सुबह ' * filler} {phrase} {'शाम ' * 6}"), line_length=20)
        assert any(phrase.replace("/ ", "").replace("_", " ") in text for *_, text in found)


def test_roman_words_are_parted_as_the_hindi_ones_are(cues):
    hindi = said("सुबह सुबह गाँव / में मेला लगा")
    roman = ["subah", "subah", "gaon", "mein", "mela", "laga"]
    words = tuple(replace(word, text=text) for word, text in zip(hindi.words, roman, strict=True))
    found = cues(replace(hindi, text=" ".join(roman), words=words))
    assert any("gaon mein" in text for *_, text in found)


def test_a_brief_sentence_stays_on_or_joins_its_neighbour(cues):
    assert cues(said("अच्छा।:0.1 / / चलो अब चलें।"))[0] == (0, 1, "अच्छा।")
    assert cues(said("अच्छा।:0 चलो अब चलें।")) == [(0, 1.2, "अच्छा। चलो अब चलें।")]


def test_silence_inside_a_word_or_a_segment_is_not_shown(cues):
    assert cues(said("सुनो:25 मेरी बात")) == [(23, 25.8, "सुनो मेरी बात")]
    assert cues(said("मेरी बात सुनो।:25")) == [(0, 2.8, "मेरी बात सुनो।")]
    assert cues(said("मेरी बात सुनो", seconds=9, estimated=True)) == [(0, 7, "मेरी बात सुनो")]


def test_a_quick_cue_takes_the_time_that_is_free_or_warns(cues):
    quick = said("अंतरराष्ट्रीय प्रतियोगिता स्थगित।")
    assert cues(quick)[0][1] == pytest.approx(len(quick.text) / 17, abs=0.001)
    with pytest.warns(UserWarning, match="read 1 of 2 cues .* at 00:00:00,000$"):
        cues(quick, said("सच में?", 1.2, speaker="B"))


def test_cues_can_be_kept(cues):
    results = said("हाँ। बस", seconds=0.1), said("में बैठो", 0.2, seconds=5)
    assert cues(*results, keep_cues=True) == [(0, 0.2, "हाँ। बस"), (0.2, 10.2, "में बैठो")]


WORDS = st.sampled_from(["घर", "में", "है।", "डॉ.", "12", "/", "हाँ।:0", "सुनो:20", "।"])
TURNS = st.tuples(st.lists(WORDS, max_size=15), st.floats(0, 3), st.sampled_from("AB"))


@given(st.lists(TURNS, max_size=4))
def test_cues_keep_every_word_and_never_overlap(cues, turns):
    results, start = [], 0
    for words, delay, speaker in turns:
        start = round(start + delay, 2)
        results.append(said(" ".join(["आज", *words]), start, speaker=speaker))
    with warnings.catch_warnings(action="ignore"):
        found = cues(*results)
    shown = " ".join(text for *_, text in found).split()
    assert sorted(shown) == sorted(word.text for result in results for word in result.words)
    assert all(0.249 < end - start < 7.001 for start, end, _ in found)
    assert all(one[1] <= other[0] for one, other in pairwise(found))


TALK = (
    said("तुम कब आओगे? / जल्दी बताओ।", speaker="आशा"),
    said("कल आऊँगा। / / अब सो", 4, speaker="<रवि>"),
    said("जाओ।", 7.6, speaker="<रवि>"),
)


def test_speakers_in_subtitles(cues, written):
    assert [text for *_, text in cues(*TALK, speakers=True)] == [
        "[आशा]: तुम कब आओगे?",
        "जल्दी बताओ।",
        "[<रवि>]: कल आऊँगा।",
        "अब सो जाओ।",
    ]
    assert "\n<v &lt;रवि&gt;>अब सो जाओ।\n" in written("a.vtt", *TALK, speakers=True)
    assert "आशा" not in written("a.vtt", *TALK) + written("a.srt", *TALK)


def test_text_in_lines_or_paragraphs(written):
    assert written("a.txt", *TALK[1:]) == "कल आऊँगा। अब सो\nजाओ।\n"
    assert written("a.txt", *TALK[1:], speakers=True) == "<रवि>: कल आऊँगा। अब सो\n<रवि>: जाओ।\n"
    assert written("a.txt", *TALK, paragraphs=True) == (
        "तुम कब आओगे? जल्दी बताओ।\n\nकल आऊँगा।\n\nअब सो जाओ।\n"
    )


def test_a_long_paragraph_ends_with_a_sentence(written):
    paragraphs = written("a.txt", said("आज धूप है। " * 100), paragraphs=True).split("\n\n")
    assert [paragraph.strip()[-1] for paragraph in paragraphs] == ["।", "।"]


def test_a_word_with_spaces_has_a_row_for_each_part(written):
    phrase = Word("New York", 0, 8, 1, True, start_time=1, end_time=2)
    rows = written("a.ctm", Segmentation("New York।", "न्यूयॉर्क", (phrase,), (), "u")).splitlines()
    assert [row.split()[2:5] for row in rows] == [
        ["1.000", "0.375", "New"],
        ["1.375", "0.625", "York।"],
    ]


@pytest.mark.parametrize(
    ("name", "results", "problem"),
    [
        ("a.doc", [], "tells no format"),
        ("a.txt", ["घर"], "is no result"),
        ("a.srt", [Segmentation("घर", "घर", (Word("घर", 0, 2, 1, True),), ())], "need times"),
        ("a.srt", [said("घर", 5), said("घर")], "one recording"),
    ],
)
def test_what_cannot_be_written_leaves_no_file(tmp_path, name, results, problem):
    with pytest.raises(InputError, match=problem):
        write(tmp_path / name, results)
    assert not list(tmp_path.iterdir())
