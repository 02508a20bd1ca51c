"""What eSpeak NG writes, and so phonemizer and the engines that were trained on either."""

import re

from shabdseema.text.ipa.marks import (
    DENTAL,
    INNER_DOT,
    LETTER,
    PAUSE,
    TIES,
    VOWELS,
    are_single_phones,
    has_spaced_phones,
    padded,
)
from shabdseema.text.rewriting import ANY, FILLER, Rewrite

_SEPARATORS = "_-|/;,+#·"
_ANY_SEPARATOR = f"[\\s{re.escape(_SEPARATORS)}]+"
_WORD_SEPARATOR = r"(?<!\S)(?P<foreign>[!-~]*[A-Z0-9@/][!-~]*)(?!\S)|;eword|[_#]"
_MOST_PHONES_IN_A_WORD = 8  # on average

_INSIDE_FLAG = f"[a-z0-9{TIES}{FILLER}-]"
_FLAG = rf"\([{TIES}]?[a-z][{TIES}]?[a-z]{_INSIDE_FLAG}{{0,16}}\)"
_ENGLISH = rf"(\([{TIES}]?e[{TIES}]?n{_INSIDE_FLAG}*\))([^(]*)"
_HINDI_FLAG = rf"\([{TIES}]?h[{TIES}]?i\)"
# Hindi borrows English t and d as retroflexes, and says the r that British English drops.
_AS_BORROWED = (
    (f"t(?![{TIES}]?ʃ)", "ʈ"),
    (f"d(?![{TIES}]?ʒ)", "ɖ"),
    ("əʊ", "oː"),
    (f"ə(?={FILLER}?(?:  | ?$| ?[|])|(?<=\\Sə){FILLER}? )", "ɚ"),
)
# The ASCII names that eSpeak NG prints for phones that its IPA tables lack.
_ESPEAK_NAMES = {
    "S": "ʃ", "Z": "ʒ", "N": "ŋ", "X": "x", "tS": "tʃ", "dZ": "dʒ", "t.": "ʈ", "d.": "ɖ", "n.": "ɳ",
    "s.": "ʂ", "z.": "ʐ", "ts.": "tʃ", "ts.h": "tʃʰ", "tsh": "tʃʰ", "tɕh": "tʃʰ", "kh": "kʰ",
    "ph": "pʰ", "th": "tʰ", "t[": "t", "d[": "d", "t^": "c", "d^": "ɟ", "n^": "ɲ", "a.": "a",
    "i.": "ɨ", "u.": "u", 'u"': "ʉ", "??": "", "əʊ": "oː",
}  # fmt: skip
_TOKEN = rf"[^\s{FILLER}]+"
_ESPEAK_SIGN = f"[ʌɟc]|[ˈˌ][{VOWELS}]"
_NOT_ESPEAK_SIGN = f"[ɦʱ{DENTAL}]|r(?!\\.)|ər"
_SEPARATE_FLAP = rf"(?:^|[ {FILLER}])r\.[ {FILLER}]"
# r.h is ढ़, but before ɛ it is far more often ड़ and then है.
# eSpeak NG takes it for two consonants, so it keeps the silent schwa of पढ़ना and बढ़कर.
_ASPIRATED_FLAP = r"r\.{gap}h(?!{gap}[ˈˌ]?ɛ)(?:{gap}ˌ?ə(?={gap}[tnkʋ]{gap}[ˈˌ]?[{vowels}]))?"
_JOINED_ASPIRATED_FLAP = _ASPIRATED_FLAP.format(gap=f"{FILLER}?", vowels=VOWELS)
_SPACED_ASPIRATED_FLAP = _ASPIRATED_FLAP.format(gap=" ", vowels=VOWELS)
_DOUBLED_ASPIRATE = r"([cʈɖ])ʰ(?=\1ʰ)"


def _read_separators(line: str) -> str:
    """eSpeak NG and phonemizer put a character of the user's choice between phones or words."""
    bare = re.sub(_FLAG, "", line).replace(";eword", " ")
    pieces = [piece for piece in re.split(_ANY_SEPARATOR, bare) if re.search(LETTER, piece)]
    if are_single_phones(pieces):
        between_phones = max(f"{_SEPARATORS} ", key=bare.count)
        for separator in filter(bare.__contains__, _SEPARATORS):
            if separator == between_phones:
                line = re.sub(rf"(?<=[^\d\s]){re.escape(separator)}(?!eword)", FILLER, line)
            elif bare.count(separator) >= max(2, len(pieces) / _MOST_PHONES_IN_A_WORD):
                line = re.sub(rf"(?<!\d){re.escape(separator)}(?!eword|\d)", PAUSE, line)
    return re.sub(_WORD_SEPARATOR, lambda found: found["foreign"] or padded(PAUSE, found), line)


def _read_language_flags(line: str) -> str:
    """eSpeak NG writes a word in Latin letters as (en)fˈəʊn(hi)."""
    if not re.search(_HINDI_FLAG, line) and not re.search(_ENGLISH, line):
        return line
    line = re.sub(_ENGLISH, lambda found: found[1] + _as_borrowed(found[2]), line)
    return re.sub(_FLAG, lambda flag: padded(PAUSE, flag), line)


def _as_borrowed(english: str) -> str:
    for pattern, replacement in _AS_BORROWED:
        english = re.sub(pattern, replacement, english)
    return english


def _read_espeak_names(line: str) -> str:
    """Multilingual engines that were trained on eSpeak NG's output use these as labels."""
    if not has_spaced_phones(line):
        return line
    end = len(line.rstrip())

    def in_ipa(token: re.Match[str]) -> str:
        ends_sentence = token.end() == end and token[0].endswith(".")
        return token[0] if ends_sentence else padded(_ESPEAK_NAMES.get(token[0], token[0]), token)

    return re.sub(_TOKEN, in_ipa, line)


def _read_flaps(line: str) -> str:
    """eSpeak NG spells ɽ as `r.`."""
    if not _has_espeak_flaps(line):
        return line
    if "r. h" in line and has_spaced_phones(line):
        line = re.sub(_SPACED_ASPIRATED_FLAP, lambda found: padded("ɽʱ", found), line)
    line = re.sub(_JOINED_ASPIRATED_FLAP, lambda found: padded("ɽʱ", found), line)
    return line.replace("r.", f"ɽ{FILLER}")


def _has_espeak_flaps(line: str) -> bool:
    """Whether `r.` is a flap, and not an r that ends a syllable or a sentence."""
    if "ɽ" in line:
        return False
    if "ɾ" in line or re.search(_SEPARATE_FLAP, line):
        return True
    if re.search(INNER_DOT, line.replace("r.", "r")):
        return False
    return bool(re.search(_ESPEAK_SIGN, line)) or not re.search(_NOT_ESPEAK_SIGN, line)


def _read_doubled_aspirates(line: str) -> str:
    """eSpeak NG writes च्छ as cʰcʰ, though only the second stop is aspirated."""
    return re.sub(_DOUBLED_ASPIRATE, rf"\1{FILLER}", line)


SEPARATORS = Rewrite(_read_separators, ((ANY, _SEPARATORS.replace(",", "")), (",", f"{VOWELS}ˈ")))
LANGUAGE_FLAGS = Rewrite(_read_language_flags, ((ANY, "("),))
ASCII_NAMES = Rewrite(_read_espeak_names, ((ANY, 'SZNX[^"?'), ("tdnszaiu", "."), ("kptsɕə", "hʊ")))
FLAPS = Rewrite(_read_flaps, (("r", "."),))
DOUBLED_ASPIRATES = Rewrite(_read_doubled_aspirates, (("ʰ", "cʈɖ"),), ((ANY, f"ɦʱ{DENTAL}"),))
