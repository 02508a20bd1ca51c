import pytest
from hypothesis import given
from hypothesis import strategies as st

import shabdseema
from shabdseema.text.characters import code_points, text_of
from shabdseema.text.ipa.styles import ipa_rewriter
from shabdseema.text.orthography import devanagari_rewriter, iso_rewriter
from shabdseema.text.rewriting import ANY, Rewrite, Rewriter

PIECES = [
    *"  \n.:'|_-1AİĀātdʃʒʰˈr͡eəɪʊn", "sil", "r.h", "r. h", "cʰ", "(en)", "(hi)", ";eword",
    "tS", "??", "नि", "क", "वीं", "://",
]  # fmt: skip


@pytest.mark.parametrize("rewriter", [devanagari_rewriter, iso_rewriter, ipa_rewriter])
@given(text=st.text() | st.lists(st.sampled_from(PIECES), min_size=8).map("".join))
def test_offsets_and_lines_are_kept(text, rewriter):
    rewritten = text_of(rewriter().rewrite(code_points(text + "\n")))
    assert list(map(len, rewritten.split("\n")[:-1])) == list(map(len, text.split("\n")))


def test_a_rewrite_is_tried_only_on_lines_with_its_cue():
    rewriter = Rewriter(Rewrite(str.upper, (("a", "b"),), unless=((ANY, "z"),)))
    assert text_of(rewriter.rewrite(code_points("ab\nba\nb\nabz\n"))) == "AB\nba\nb\nabz\n"


@pytest.mark.parametrize("verb", ["segment", "correct"])
@pytest.mark.parametrize(
    "line",
    [
        "यह सेवा नि:शुल्क है",
        "मुझे दु:ख है",
        "कल डी’सूज़ा आए",
        "10वीं कक्षा में 2रा स्थान",
        "doctorों ने कहा",
        "5जी फोन और 3डी फिल्म",
        "धारा 21ए लागू है",
    ],
)
def test_words_with_signs_inside_stay_whole(line, verb):
    assert getattr(shabdseema, verb)(line).text == line


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("raːm.neː.roː.ʈiː.kʰaː.iː", "राम ने रोटी खाई"),
        ("ləɽ.kaː ɡʱər ɡə.jaː.", "लड़का घर गया."),
        ("ʋəɦɡʱərɡəjaː.mɛ̃ːbʱiːɡəjaː", "वह घर गया. मैं भी गया"),
        ("bˈʌr.eː lˈoːɡ pˈʌr.htˌeː hɛ̃", "बड़े लोग पढ़ते हैं"),
        ("ɡ ʱ ə r d ʒ a ː o ː", "घर जाओ"),
        ("t ͡ ʃ aː j ɡ ə r m ɦ ɛː", "चाय गर्म है"),
        ("ʔaːp‿kɛːseː ɦɛ̃ː", "आप कैसे हैं"),
        ("meːraː iPhone kʰoː ɡəjaː", "मेरा iPhone खो गया"),
        ("mʊd͡ʒʱeː 5kg aːʈaː d̪oː", "मुझे 5kg आटा दो"),
        ("jəɦ https://example.com/a pər ɦɛː", "यह https://example.com/a पर है"),
        ("Bhārat ek deś hai", "भारत एक देश है"),
    ],
)
def test_correct_reads_by_context(line, expected):
    assert shabdseema.correct(line).text == expected
