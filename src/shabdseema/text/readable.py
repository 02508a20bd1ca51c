"""Rewrite what only its context explains, so that the scanner takes it rightly.

The rewritten text has the same length, so its offsets hold for the caller's own.
"""

import re
from collections.abc import Callable

_FILLER = "\N{COMBINING GRAPHEME JOINER}"
"""A mark with no sound, which the scanner gives to the symbol before it."""

_LETTER = "\u0900-\u0963"
_ORDINAL = re.compile(f"([0-9०-९])(व[ाीे][ँं]|(?:वी|[लरथठ][ाीे])(?![{_LETTER}]))")
# Inside a word, a visarga follows a few Sanskrit stems, and only before these consonants.
_TYPED_VISARGA = re.compile("(नि|दु|प्रात|अंत|अन्त|मन|अध):(?=[कखपफशषस])")
_APOSTROPHE = re.compile(f"(?<![{_LETTER}])([अ-ह][ा-ौ]?)['’](?=[अ-ह])")

_PAUSE = re.compile(r"\||(?<![^ \n])(?:sil|spn?|SIL|SPN?)(?![^ \n])")
_SIGNS_OF_A_PAUSE = ("|", "sil", "sp ", " sp", "S")
_SPLIT_PHONE = re.compile(
    " [\u035c\u0361] ?|[\u035c\u0361] | (?=[ʰʱː\u0303\u032a])|(?<=t) (?=ʃ)|(?<=d) (?=ʒ)"
)
_SIGNS_OF_A_SPLIT = (
    *(f" {mark}" for mark in "ʰʱː\u0303\u032a\u035c\u0361"),
    "\u0361 ",
    "t ʃ",
    "d ʒ",
)
_NO_PHONE = re.compile(r"[A-Z0-9@]|://|www\.")
_ASCII_WORD = re.compile(r"(?<!\S)[!-~]{2,}+(?![^\s।])")
_LENGTH_COLON = re.compile("[aeiou]:(?!//|$)")
_LINE = re.compile(".+")
_INNER_DOT = re.compile(r"(?<=[^\s\d.X])\.(?=[^\W\dX]|[ˈˌ])")
_LONGEST_SYLLABLE = 15
"""In characters, on average. Dots that are further apart end sentences."""

_CAPITALISED = re.compile(r"(?<!\S)[^\W\da-z_][^\sA-Z]*+")


def readable(text: str, notation: str) -> tuple[str, list[int]]:
    """The text to scan, and where a phonetic engine's pauses start in it."""
    if notation == "devanagari":
        return _plain_devanagari(text), []
    if notation == "iso":
        return _CAPITALISED.sub(_in_lower_case, text), []
    if notation != "ipa":
        return text, []
    has_pauses = any(sign in text for sign in _SIGNS_OF_A_PAUSE)
    pauses = [pause.start() for pause in _PAUSE.finditer(text)] if has_pauses else []
    # In capitals, a pause is read as one foreign word and not as phones.
    return _plain_ipa(_PAUSE.sub(lambda pause: pause[0].upper(), text) if pauses else text), pauses


def _plain_devanagari(text: str) -> str:
    """10वीं, नि:शुल्क and डी’सूज़ा are each one word."""
    text = _ORDINAL.sub(lambda found: found[1] + _FILLER * len(found[2]), text)
    if ":" in text:
        text = _TYPED_VISARGA.sub(r"\1ः", text)
    if "'" in text or "’" in text:
        text = _APOSTROPHE.sub(rf"\1{_FILLER}", text)
    return text


def _plain_ipa(text: str) -> str:
    steps: tuple[tuple[object, re.Pattern[str], Callable[[re.Match[str]], str]], ...] = (
        (_NO_PHONE.search(text), _ASCII_WORD, _as_foreign),
        ("." in text, _LINE, _without_dots),
        (any(sign in text for sign in _SIGNS_OF_A_SPLIT), _LINE, _with_phones_joined),
    )
    for is_needed, pattern, rewrite in steps:
        text = pattern.sub(rewrite, text) if is_needed else text
    return text


def _as_foreign(word: re.Match[str]) -> str:
    """iPhone, 5kg and an address have letters that are phones too."""
    is_foreign = _NO_PHONE.search(word[0]) and not _LENGTH_COLON.search(word[0])
    return re.sub("[a-z]", "X", word[0]) if is_foreign else word[0]


def _without_dots(found: re.Match[str]) -> str:
    """eSpeak NG, which marks stress, spells ɽ as `r.`. Dictionaries put dots between syllables."""
    line = found[0]
    dots = _INNER_DOT.findall(line)
    if "ˈ" in line and line.count("r.") >= len(dots):
        return line.replace("r.h", f"ɽʱ{_FILLER}").replace("r.", f"ɽ{_FILLER}")
    return _INNER_DOT.sub(_FILLER, line) if len(dots) * _LONGEST_SYLLABLE >= len(line) else line


def _with_phones_joined(found: re.Match[str]) -> str:
    """Some engines put a space after every code point."""
    line = found[0]
    if 3 * line.count(" ") < len(line) - 1:
        return line
    return _SPLIT_PHONE.sub(lambda split: _FILLER * len(split[0]), line)


def _in_lower_case(word: re.Match[str]) -> str:
    """A capitalised word with no diacritic is more likely English, unless it opens the line."""
    opens_line = word.string[word.start() - 1] == "\n" or word.start() == 0
    is_hindi = len(word[0]) > 1 and (opens_line or not word[0].isascii())
    return word[0][0].lower()[0] + word[0][1:] if is_hindi else word[0]
