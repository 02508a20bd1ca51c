import warnings
from dataclasses import replace
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from shabdseema import Segmenter, Token, Utterance, correct, segment
from shabdseema.cleanup.loops import loops, repetitions
from shabdseema.hindi.letters import TYPED_IN_PARTS
from shabdseema.hindi.numbers import number_words
from shabdseema.pipeline.cleaning import clean
from shabdseema.pipeline.options import Options
from shabdseema.pipeline.resources import Resources
from shabdseema.pipeline.stages import transcribe
from shabdseema.pipeline.task import Task

TASK = Task(Resources(Options()), repair=True, detailed=True)


def cleaned_texts(lines):
    """As if the search changed nothing."""
    cleaned = clean(lines, (), TASK, False)
    return cleaned.restored_texts(list(cleaned.texts))


def cleaned(line):
    edited = TASK.resources.cleaner().edited_lines(["घर चलो", line, ""])
    assert set(edited) <= {1}
    return edited[1].text if edited else line


def timed(text):
    """Each word lasts half a second."""
    tokens, start = [], 0
    for number, word in enumerate(text.split(" ")):
        end = start + len(word)
        tokens.append(Token(start, end, start_time=number / 2, end_time=(number + 1) / 2))
        start = end + 1
    return Utterance(text, tokens=tuple(tokens))


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("<s>दू<s>ध<s> <s>ला<s>ओ<s>", "दूध लाओ"),
        ("<s> बस आ गई </s><pad><pad>", "बस आ गई"),
        ("<|hi|><|0.00|> ममता आई<|1.20|>", "ममता आई"),
        ("द ू <blk> ध | ल ा [PAD] ओ |", "दूध लाओ"),
        ("दूध|लाओ|", "दूध लाओ"),
        ("<pad>मम<pad>म<pad><pad>तताा||आआई", "ममता आई"),
        ("k ə <pad> l  aː <pad>", "k ə l  aː"),
        ("बड़़ी बाात", "बड़ी बात"),
        ("हैंं", "हैं"),
        ("अाज अाैरत अाॅफिस गर्इ", "आज औरत ऑफिस गई"),
        ("उसकाे मंे बडा़", "उसको में बड़ा"),
        ("भ्ाारत", "भारत"),
        ("वह िदन अिधक", "वह दिन अधिक"),
        ("अच्छी िस्थति", "अच्छी स्थिति"),
    ],
)
def test_blanks_bars_and_signs(line, expected):
    assert cleaned(line) == expected


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("वे चले गए" + " चले गए" * 9, "वे चले गए"),
        ("धन्यवाद " * 7 + "आप सबका", "धन्यवाद आप सबका"),
        ("हाँ, " * 8 + "हाँ।", "हाँ।"),
        ("हाँ, " * 4 + "हाँ।", "हाँ।"),
        ("अब आप घर जाइए। " * 2 + "अब आप घर जाइए।", "अब आप घर जाइए।"),
        ("उसने कहा कि" + " मैं नहीं आऊँगा" * 6 + " मैं नह�", "उसने कहा कि मैं नहीं आऊँगा"),
        ("उसने कहा कि" + " मैं नहीं आऊँगा" * 6 + " मैं नहीं आ", "उसने कहा कि मैं नहीं आऊँगा"),
        ("मैं नहीं आऊँगा " * 6 + "मैं", "मैं नहीं आऊँगा"),
        ("मैं आ रहा हूँ" + " और ला रहा हूँ" * 6, "मैं आ रहा हूँ और ला रहा हूँ"),
        ("मैं आ रहा हूँ" + " और ला रहा हूँ" * 6 + " ", "मैं आ रहा हूँ और ला रहा हूँ "),
        ("आप" + "के" * 30 + " लिए", "आपके लिए"),
        ("घ" + "र" * 50, "घर"),
        ("फिर " + "एक " * 60 + "दिन", "फिर एक दिन"),
        ("हा " * 9 + "और " + "वाह " * 9 + "जी", "हा और वाह जी"),
        ("चलो " + ("जा " * 6 + "रे ") * 5 + "अब", "चलो जा रे अब"),
    ],
)
def test_loops_collapse(line, expected):
    assert cleaned(line) == expected


@pytest.mark.parametrize(
    "line",
    [
        "जल्दी जल्दी आओ",
        "नहीं नहीं नहीं",
        "हा हा हा हा",
        "ठीक है ठीक है ठीक है",
        "नंबर " + "नौ " * 10 + "है",
        "कोड " + "पाँच छह " * 5 + "है",
        "कुल 1" + "0" * 30 + " रुपये",
        "रुको........ ----------",
        "a a a a a a a a",
        "वह आया| फिर गया|",
        "क िताब",
        "संबंित बात",
        "वह <unk> गया",
        "वह ⁇ गया",
        "हम घर ⁇ जा रहे हैं",
        "वह � गया",
        "झ्लों�ख्ट आया",
    ],
)
def test_real_speech_stays(line):
    assert cleaned(line) == line


def test_signs_that_the_decoder_leaves_are_mended_after_it():
    line = "वह मंंजुलीकाे है"
    cleaned = clean([line], [Utterance(line)], TASK, False)
    found = transcribe(cleaned.utterances, replace(TASK, repair=False))
    result = cleaned.restored(found)[0].result()
    assert cleaned_texts([line]) == ["वह मंजुलीको है"]
    assert result.text.replace(" ", "") == "".join(w.text for w in result.words) == "वहमंजुलीकोहै"
    assert result.words[1].repaired


def test_the_greatest_caution_repairs_nothing():
    assert Segmenter(caution=1).correct("<s>अाप बाज़�र").text == "अाप बाज़�र"


def test_loops_can_be_kept():
    line = "चलो " * 9 + "अब"
    assert Segmenter(keep_loops=True).correct(line).text == line
    assert segment(line).text == line


@given(st.text("ab\n", max_size=40))
def test_repetitions_are_those_of_a_naive_search(text):
    expected = set()
    for period in range(1, (len(text) + 2) // 3 + 1):
        same = [a == b != "\n" for a, b in zip(text, text[period:], strict=False)] + [False]
        start = 0
        for at, is_same in enumerate(same):
            if not is_same:
                if at - start >= max(2 * period - 2, 4):
                    expected.add((start, at + period, period))
                start = at + 1
    assert set(map(tuple, repetitions(text).tolist())) == expected


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("वह अस्पत�ल में है", "वह अस्पताल में है"),
        ("यह ���िताब मेरी है", "यह किताब मेरी है"),
        ("वह ल�़का आया", "वह लड़का आया"),
        ("वह लड<unk>का आया", "वह लड़का आया"),
        ("मेरे पा ⁇ व में दर्द है", "मेरे पाँव में दर्द है"),
        ("तुम कहा ⁇  जा रहे हो", "तुम कहाँ  जा रहे हो"),
        ("वह ड ⁇ क्टर है", "वह डॉक्टर है"),
        ("वह  ⁇ स्ट्रेलिया गया", "वह  ऑस्ट्रेलिया गया"),
        ("वह घर में<unk> था", "वह घर में था"),
        ("उसने गाना �ाया", "उसने गाना गाया"),
        ("उसने खाना �ाया", "उसने खाना खाया"),
    ],
)
def test_lost_letters_are_restored(line, expected):
    assert cleaned(line) == expected


def test_a_number_is_not_guessed():
    assert cleaned("कुल �ीस रुपये") == "कुल �ीस रुपये"


def test_a_lost_letter_may_be_in_the_users_word():
    assert Segmenter(words=["झ्लोंटाख"]).correct("झ्लों�ाख आया").text == "झ्लोंटाख आया"


def test_a_word_that_nothing_fits_is_kept_whole_and_unknown():
    word = correct("वह झ्लों�ख्ट है").words[1]
    assert (word.text, word.known) == ("झ्लों�ख्ट", False)


@pytest.mark.parametrize("line", ["भार�� में ��ोग", "उसकी आ<unk>खें", "वह <unk> अाप है"])
def test_segment_leaves_marks_where_they_are(line):
    assert segment(line).text == line


def test_words_point_into_the_callers_text_and_keep_their_times():
    source = "<s> अाज मेरा गा ⁇ व" + " दूर है" * 6 + " ना"
    result = correct(timed(source))
    assert (result.source, result.text) == (source, "आज मेरा गाँव दूर है ना")
    assert [(source[w.start : w.end], w.start_time, w.end_time) for w in result.words] == [
        ("अाज", 0.5, 1.0),
        ("मेरा", 1.0, 1.5),
        ("गा ⁇ व", 1.5, 3.0),
        ("दूर", 3.0, 3.5),
        ("है", 3.5, 4.0),
        ("ना", 9.0, 9.5),
    ]
    assert [word.text for word in result.words if word.repaired] == ["आज", "गाँव"]


PIECES = [*"कािें़्अ|⁇�।1  \n", "घर", "दो", "सौ", "<pad>", "<unk>", "जा " * 6]


@settings(max_examples=150, deadline=None)
@given(st.lists(st.sampled_from(PIECES), max_size=14).map("".join))
def test_any_line_gives_a_consistent_result(line):
    segmenter = Segmenter(digits=True)
    with warnings.catch_warnings(action="ignore"):
        result, text = segmenter.correct(line), segmenter.correct_lines([line])[0]
    assert (result.source, result.text) == (line, text)
    edges = [0, *(edge for word in result.words for edge in (word.start, word.end)), len(line)]
    assert edges == sorted(edges)
    assert all(word.text in result.text for word in result.words)
    assert "".join(line[start:end] for start, end in result.subsentences) == line
    assert all(one[1] == other[0] for one, other in pairwise(result.subsentences))


@pytest.mark.parametrize(("parts", "letter"), TYPED_IN_PARTS.items())
def test_every_listed_typing_slip_is_noticed(parts, letter):
    carrier = "क" * (not letter.isalpha())
    assert cleaned_texts(["दो\nपंक्तियाँ", carrier + parts])[1] == carrier + letter


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("वह ड<0xE0><0xA5><0x89>क्टर है<0xE0><0xA5><0xA4>", "वह डॉक्टर है।"),
        ("<0xe0> <0xa4> <0x91>टो <0xE2><0x82><0xB9>50 में", "ऑटो ₹50 में"),
        ("घर<0x0A>चलो", "घर चलो"),
        ("वह अस्पत<0xE0><0xA4>ल में है", "वह अस्पताल में है"),
    ],
)
def test_byte_tokens_are_joined(line, expected):
    assert cleaned(line) == expected


DIGITS = [*sorted(number_words())[::25], "शून्य", "सात", "zero", "Five", "paanch", "7", "७", "००"]
LETTERS = ["X", "b", "A1", "एक्स", "बी", "ओ", "जी", "oh", "क"]


@settings(max_examples=300, deadline=None)
@given(
    st.sampled_from(["कोड", "बात सात", "मेरा पिन है nine"]),
    st.lists(st.sampled_from(DIGITS + LETTERS), min_size=1, max_size=4),
    st.integers(3, 20),
    st.sampled_from([" ", ", ", "-"]),
    st.sampled_from(["", " है", "।", " चार सात"]),
)
def test_a_dictated_code_is_no_loop(opening, unit, copies, gap, ending):
    line = f"{opening} {gap.join((unit * copies)[:18])}{ending}"
    assert list(loops(line)) == []


@given(st.sampled_from(sorted(number_words())), st.integers(5, 20))
def test_nor_is_one_without_spaces(digit, copies):
    assert list(loops(f"नंबर {digit * copies} है")) == []


@given(st.lists(st.sampled_from(DIGITS), min_size=1, max_size=6), st.integers(5, 9))
def test_numbers_beside_a_loop_stay(digits, copies):
    number = " ".join(digits)
    assert cleaned(f"{number} {'सुनो भाई ' * copies}{number}") == f"{number} सुनो भाई {number}"


@pytest.mark.parametrize("word", ["के", "जी", "ओ", "न", "thank you"])
def test_a_word_that_sounds_like_a_letter_still_loops(word):
    assert cleaned(f"उसने कहा {f'{word} ' * 7}चलो") == f"उसने कहा {word} चलो"
