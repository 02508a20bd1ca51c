import csv
import re
from dataclasses import replace

import pytest
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st

from shabdseema import Segmenter, Word
from shabdseema.cli import main
from shabdseema.utterance import Utterance
from shabdseema.writing.lines import Line
from shabdseema.writing.one_spelling import listed_spellings, standard_spellings, write_one_spelling
from shabdseema.writing.readable import drop_disfluencies, words_to_hold

WORD = re.compile(r"([\w\u0900-\u0963']+)([^\w\u0900-\u0963']*)")
STANDARD = standard_spellings(
    ["हिन्दी", "गई", "जरूर", "हज़ार", "सेवाएं", "यहाँ", "सजा", "गर्म", "गरम", "स्थायी", "पड़ा", "पेड़"]
)


def line_of(text):
    found = list(WORD.finditer(text))
    words = (Word(it[1], *it.span(1), 1.0, it[1] != "सरका", after=it[2]) for it in found)
    return Line(Utterance(text), tuple(words), text[: found[0].start()] if found else text)


def fluent(text):
    return drop_disfluencies([line_of(text)])[0].text


def spelt(*texts, listed=()):
    lines = write_one_spelling(list(map(line_of, texts)), STANDARD, listed_spellings((*listed,)))
    return " / ".join(line.text for line in lines)


@pytest.mark.parametrize(
    ("said", "written"),
    [
        ("उम मुझे अह दवा चाहिए", "मुझे दवा चाहिए"),
        ("उम्म... ठीक है, हम्म।", "ठीक है।"),
        ("ठीक है। हम्म। चलो", "ठीक है। चलो"),
        ("आओगे उम? हाँ", "आओगे? हाँ"),
        ("हाँ, उम, ठीक है उम", "हाँ, ठीक है"),
        ('कहा, "उम, ठीक है उम।" फिर', 'कहा, "ठीक है।" फिर'),
        ('उम, "ठीक है"', '"ठीक है"'),
        ("ठीक उम\nहै", "ठीक\nहै"),
        ("हम्म।", ""),
        ("मैं मैं मैं कल आऊँगा", "मैं कल आऊँगा"),
        ("तो मैं, उम, मैं घर से से आया", "तो मैं घर से आया"),
        ("हम लोग हम लोग वहाँ गए", "हम लोग वहाँ गए"),
        ("स स सरकार ने म-म-मुझे बुलाया", "सरकार ने मुझे बुलाया"),
        ("सरका सरकार ने योज- योजना बनाई", "सरकार ने योजना बनाई"),
        ("so I I think, um, the the plan works", "so I think, the plan works"),
    ],
)
def test_fillers_and_stammers_go(said, written):
    assert fluent(said) == written


@pytest.mark.parametrize(
    "said",
    [
        "धीरे धीरे सब अपने अपने घर गए",
        "जो जो आया उसने क्या क्या कहा",
        "नहीं नहीं, बहुत बहुत धन्यवाद",
        "नौ नौ आठ आठ दो दो पर फ़ोन करो",
        "और एक और एक और एक जोड़ो",
        "कोड A A B है",
        "दोनों में तू तू मैं मैं हो गई",
        "मैं मैं हूँ",
        "दादा के दादा के दादा",
        "के के शर्मा आए",
        "किसने कहा? मैंने। मैंने कहा",
        "न नदी व वन",
        "भाग क का उत्तर खंड अ में है",
        "अ आ इ ई",
        "वह बिजली बिजलीघर से आई",
        'उसने "हम्म" कहा',
        "ऊँ नमः शिवाय",
        "uh-oh",
    ],
)
def test_what_is_meant_stays(said):
    assert fluent(said) == said


def test_a_false_start_goes_though_it_was_repaired():
    line = line_of("योज योजना बनी")
    line = line.with_words([replace(line.words[0], text="खोज", repaired=True), *line.words[1:]])
    assert drop_disfluencies([line])[0].text == "योजना बनी"


def test_another_speaker_is_no_stammer():
    line = line_of("आप आप बताइए")
    line = line.with_words(replace(w, speaker=s) for w, s in zip(line.words, "abb", strict=True))
    assert drop_disfluencies([line]) == [line]


SPEECH = st.lists(st.sampled_from(["मैं", "हम", "लोग", "उम", "अ", "म", "से", "हूँ", "दो"]), max_size=9)


@given(SPEECH, SPEECH)
def test_later_words_change_only_those_held(words, later):
    now, then = line_of(" ".join(words)), line_of(" ".join(words + later))
    settled = {word.start for word in now.words[: len(words) - words_to_hold(now.words)]}
    kept = [{word.start for word in it.words} & settled for it in drop_disfluencies([now, then])]
    assert kept[0] == kept[1]


def test_a_word_gets_its_standard_spelling():
    assert spelt("हिन्दी गयी यहां सेवाएं", "हिंदी गरम पडा") == "हिंदी गई यहाँ सेवाएँ / हिंदी गर्म पड़ा"
    assert spelt("स्थायी") == "स्थायी"


def test_the_recording_decides_a_nukta_and_a_rare_word():
    assert spelt("ज़रूर हजार") == "ज़रूर हजार"
    assert spelt("ज़रूर जरूर", "ज़रूर") == "ज़रूर ज़रूर / ज़रूर"
    assert spelt("ज़रूर जरूर हजार हज़ार") == "जरूर जरूर हज़ार हज़ार"
    assert spelt("कुन्दन कुंदन कुन्दन") == "कुन्दन कुन्दन कुन्दन"


def test_the_users_spelling_comes_first():
    assert spelt("हिंदी गई", listed=["हिन्दी दिवस", "गयी"]) == "हिन्दी गयी"


def test_lookalikes_stay_apart():
    said = "सज़ा सजा सजा पेड पेड़ भरती भर्ती भर्ती"
    assert spelt(said, listed=["सज़ा"]) == said


SAID = "उम मैं मैं कल हिन्दी में पाँच सौ रुपये दूँगा हम्म और हम लोग हम लोग घर से से चले गये"
WRITTEN = "मैं कल हिंदी में 500 रुपये दूँगा और हम लोग घर से चले गए"


def unmarked(text):
    return re.sub("[,।?]", "", text).strip()


def test_the_changes_list_every_edit(tmp_path):
    arguments = ["correct", "--readable", "--changes", str(tmp_path / "changes.csv")]
    assert unmarked(CliRunner().invoke(main, arguments, input=SAID).stdout) == WRITTEN
    rows = csv.DictReader((tmp_path / "changes.csv").read_text("utf-8-sig").splitlines())
    assert [(row["heard"], row["reason"]) for row in rows] == [
        ("उम मैं", "removed: repetition"),
        ("हिन्दी", "spelling"),
        ("पाँच सौ", "number"),
        ("हम्म", "removed: filler"),
        ("हम लोग", "removed: repetition"),
        ("से", "removed: repetition"),
        ("गये", "spelling"),
    ]


def test_a_stream_is_as_readable():
    stream = Segmenter(readable=True).stream()
    words = [word for piece in SAID.split() for word in stream.feed(piece + " ")]
    assert " ".join(word.text for word in [*words, *stream.finish()]) == WRITTEN


def test_a_listed_word_sets_the_spelling():
    result = Segmenter(readable=True, words=["हिन्दी"]).correct("मुझे हिंदी आती है")
    assert unmarked(result.text) == "मुझे हिन्दी आती है"


def test_punctuation_alone_changes_no_word():
    assert unmarked(Segmenter(punctuate=True, caution=1).correct(SAID).text) == SAID
