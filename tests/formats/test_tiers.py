import io
import json

import pytest

from shabdseema.errors import InputError
from shabdseema.formats.praat.textgrid import (
    Interval,
    IntervalTier,
    Point,
    PointTier,
    TextGrid,
    parse_textgrid,
    write_textgrid,
)

PHONES = ["sil", "r", "aː", "m", "n", "eː"]


def tier(name, labels):
    return IntervalTier(name, tuple(Interval(at, at + 1, text) for at, text in enumerate(labels)))


def grid(*tiers, short=False):
    stream = io.StringIO()
    write_textgrid(TextGrid(0, 0, tiers, short), stream)
    return stream.getvalue()


def labelled(text):
    return {
        tier.name: [(each.start, each.end, each.text) for each in tier.intervals if each.text]
        for tier in parse_textgrid(text, "grid").tiers
    }


@pytest.mark.parametrize("short", [False, True])
def test_words_are_mended_in_place_and_other_tiers_kept(rewrite, short):
    others = (tier("phones", PHONES), PointTier("tones", (Point(1.5, "H"),)))
    words = tier("words", ["", "सर", "कार", "<eps>", "घरमें", "<unk>"])
    mended = parse_textgrid(rewrite(grid(words, *others, short=short)), "grid")
    assert (mended.tiers[1:], mended.short) == (others, short)
    assert mended.tiers[0].intervals == (
        Interval(0, 1, ""),
        Interval(1, 3, "सरकार"),
        Interval(3, 4, ""),
        Interval(4, 4.4, "घर"),
        Interval(4.4, 5, "में"),
        Interval(5, 6, "<unk>"),
    )


@pytest.mark.parametrize(
    ("others", "name"),
    [([], "words"), ([tier("words", [""])], "words"), ([tier("words", ["rama"])], "shabdseema")],
)
def test_phones_gain_a_tier_of_words(rewrite, others, name):
    before = grid(*others, tier("phones", PHONES))
    assert labelled(rewrite(before)) == labelled(before) | {name: [(1, 4, "raːm"), (4, 6, "neː")]}


def test_each_speaker_is_an_utterance(read):
    speakers = grid(tier("A - words", ["घर"]), tier("A - phones", PHONES), tier("B - words", ["ने"]))
    assert [(u.id, u.text) for u in read(speakers)] == [("clip-A", "घर"), ("clip-B", "ने")]
    assert [u.text for u in read(speakers, tier="phones")] == ["raːmneː"]


def test_sentences_keep_their_intervals(rewrite):
    mended = labelled(rewrite(grid(tier("utterances", ["रामने", "", "घरमें"]))))
    assert mended == {"utterances": [(0, 1, "राम ने"), (2, 3, "घर में")]}


@pytest.mark.parametrize("wanted", [None, "Meera"])
def test_doubt_lists_the_tiers(read, wanted):
    with pytest.raises(InputError, match="--tier among 'Asha', 'Ravi'"):
        read(grid(tier("Asha", ["घर"]), tier("Ravi", ["ने"])), tier=wanted)


def test_mfa_json(rewrite):
    def alignment(*entries):
        return {
            "start": 0,
            "end": 2,
            "tiers": {"words": {"type": "interval", "entries": [*entries]}},
        }

    mended = json.loads(rewrite(alignment([1, 1.5, "घरमें"])))
    assert mended == alignment([1, 1.2, "घर"], [1.2, 1.5, "में"])


def test_mfa_csv(rewrite):
    header, phone = "Begin,End,Label,Type,Speaker\n", "1.0,1.1,ɡʱ,phones,s1\n"
    assert rewrite(f"{header}1.0,1.5,घरमें,words,s1\n{phone}", "a.csv") == (
        f"{header}1.0,1.2,घर,words,s1\n1.2,1.5,में,words,s1\n{phone}"
    )


def test_mfa_csv_after_a_spreadsheet(rewrite):
    header = "Note;Type;Label;Speaker;Begin;End\n"
    assert rewrite(f"{header}ok;Words;घरमें;s1;1;1,5\n", "a.csv") == (
        f"{header}ok;words;घर;s1;1.0;1.2\nok;words;में;s1;1.2;1.5\n"
    )


@pytest.mark.parametrize(
    "labels", [["घरमें", "", "रामने"], ["है", "रामनेरोटीखाई", "सर कार"]], ids=["apart", "long"]
)
def test_unspaced_sentences_keep_their_intervals(rewrite, segment, labels):
    mended = labelled(rewrite(grid(tier("Asha", labels))))["Asha"]
    assert mended == [(at, at + 1, segment(text).text) for at, text in enumerate(labels) if text]
