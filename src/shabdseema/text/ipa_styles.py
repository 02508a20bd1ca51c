"""The styles in which engines and phonemisers write IPA. Each line's style is judged on its own."""

import re
from functools import cache

import numpy as np

from shabdseema.arrays import CodePoints, Codes
from shabdseema.hindi.alphabets import LINE_END, NASALISED, PHONEMES
from shabdseema.text.characters import characters_between
from shabdseema.text.notations import BARE_A
from shabdseema.text.rewriting import ANY, FILLER, Cue, CueFinder, Rewrite, Rewriter

PAUSE = "|"
"""What silences, word separators and language flags are rewritten as."""

_VOWELS = "aeiouyæøœɐɑɒɔəɘɚɛɜɝɞɤɨɪɯɵʉʊʌʏãẽĩõũ"
_TIES = "\u035c\u0361\N{ZERO WIDTH JOINER}"
_DENTAL, _BREATHY, _VOICELESS, _SYLLABIC = "\u032a\u0324\u0325\u0329"
_DIGITS = "0123456789"

_LETTER = re.compile(f"(?<![{_TIES}])[^\\W\\d_ʰ-˿]")
_MOST_LETTERS_IN_A_PHONE = 1.5  # on average; tʃ and aɪ have two

_SEPARATORS = "_-|/;,+#·"
_ANY_SEPARATOR = re.compile(f"[\\s{re.escape(_SEPARATORS)}]+")
_WORD_SEPARATOR = re.compile(r"(?<!\S)(?P<foreign>[!-~]*[A-Z0-9@/][!-~]*)(?!\S)|;eword|[_#]")
_MOST_PHONES_IN_A_WORD = 8  # on average

_INSIDE_FLAG = f"[a-z0-9{_TIES}{FILLER}-]"
_FLAG = re.compile(rf"\([{_TIES}]?[a-z][{_TIES}]?[a-z]{_INSIDE_FLAG}{{0,16}}\)")
_ENGLISH = re.compile(rf"(\([{_TIES}]?e[{_TIES}]?n{_INSIDE_FLAG}*\))([^(]*)")
_HINDI_FLAG = re.compile(rf"\([{_TIES}]?h[{_TIES}]?i\)")
# Hindi borrows English t and d as retroflexes, and says the r that British English drops.
_AS_BORROWED = (
    (re.compile(f"t(?![{_TIES}]?ʃ)"), "ʈ"),
    (re.compile(f"d(?![{_TIES}]?ʒ)"), "ɖ"),
    (re.compile("əʊ"), "oː"),
    (re.compile(f"ə(?={FILLER}?(?:  |$)|(?<=\\Sə){FILLER}? )"), "ɚ"),
)

_TONE = re.compile(rf"([{_VOWELS}][ː.{_DENTAL}{NASALISED}nŋmɡr]{{0,2}})([0-6]{{1,3}})(?![\d.,]?\d)")
_VOWEL_RUN = re.compile(f"[{_VOWELS}]+")
# The ASCII names that eSpeak NG prints for phones that its IPA tables lack.
_ESPEAK_NAMES = {
    "S": "ʃ", "Z": "ʒ", "N": "ŋ", "X": "x", "tS": "tʃ", "dZ": "dʒ", "t.": "ʈ", "d.": "ɖ", "n.": "ɳ",
    "s.": "ʂ", "z.": "ʐ", "ts.": "tʃ", "ts.h": "tʃʰ", "tsh": "tʃʰ", "tɕh": "tʃʰ", "kh": "kʰ",
    "ph": "pʰ", "th": "tʰ", "t[": "t", "d[": "d", "t^": "c", "d^": "ɟ", "n^": "ɲ", "a.": "a",
    "i.": "ɨ", "u.": "u", 'u"': "ʉ", "??": "", "əʊ": "oː",
}  # fmt: skip
_TOKEN = re.compile(rf"[^\s{FILLER}]+")

_SILENCE = re.compile(r"(?<!\S)(?:sil|spn?|SIL|SPN?)(?!\S)|‖")
_NO_PHONE = re.compile(r"[A-Z0-9@]|://|www\.")
_ASCII_WORD = re.compile(r"(?<!\S)[!-~]{2,}+(?![^\s।])")
_LENGTH_COLON = re.compile("[aeiou]:(?!//|$)")

_INNER_DOT = re.compile(r"(?<=[^\s\d.X])\.(?=[^\W\dX]|[ˈˌ])")
_MOST_CHARACTERS_IN_A_SYLLABLE = 15  # on average; dots that are further apart end sentences
_ESPEAK_SIGN = re.compile(f"[ʌɟc]|[ˈˌ][{_VOWELS}]")
_NOT_ESPEAK_SIGN = re.compile(f"[ɦʱ{_DENTAL}]|r(?!\\.)|ər")
_SEPARATE_FLAP = re.compile(rf"(?:^|[ {FILLER}])r\.[ {FILLER}]")
# r.h is ढ़, but before ɛ it is far more often ड़ and then है.
# eSpeak NG takes it for two consonants, so it keeps the silent schwa of पढ़ना and बढ़कर.
_ASPIRATED_FLAP = r"r\.{gap}h(?!{gap}[ˈˌ]?ɛ)(?:{gap}ˌ?ə(?={gap}[tnkʋ]{gap}[ˈˌ]?[{vowels}]))?"
_JOINED_ASPIRATED_FLAP = re.compile(_ASPIRATED_FLAP.format(gap=f"{FILLER}?", vowels=_VOWELS))
_SPACED_ASPIRATED_FLAP = re.compile(_ASPIRATED_FLAP.format(gap=" ", vowels=_VOWELS))
_DOUBLED_ASPIRATE = re.compile(r"([cʈɖ])ʰ(?=\1ʰ)")

_SPLIT_MARK = re.compile(f" [{_TIES}] ?|[{_TIES}] | (?=[ʰʱː{NASALISED}{_DENTAL}])")
_SPLIT_AFFRICATE = re.compile("(?<=t) (?=ʃ)|(?<=d) (?=ʒ)")
_WHOLE_AFFRICATE = re.compile(f"[cɟʧʤʌ]|[td][{_TIES}]?[ʃʒ]")

_DIPHTHONG = re.compile(f"eɪ|oʊ|e[{_TIES}]ɪ|[oə][{_TIES}]ʊ")
_PLAIN_E_OR_O = re.compile(f"e(?![ɪː:{_TIES}])|o(?![ʊː:{_TIES}])")
_ENGLISH_SIGN = re.compile("[ɹɚɝðθ]")

_EPITRAN_SIGN = re.compile(f"[{_BREATHY}{_VOICELESS}{_SYLLABIC}]|æː")
_PLAIN_SPELLING = re.compile(f"[eioutdv](?![ː{NASALISED}{_TIES}])")
_CONSONANT = f"[bdfjklmnpqrstvxzŋɖɡɣɦɲɳɽʂʃʈʒ](?:\u0361[ʃʒ])?+[ʰ{_BREATHY}{_VOICELESS}]?+"
_CLOSES_A_WORD = re.compile(
    rf"(\S+) \1[ʰ{_BREATHY}]?|[ŋɲɳ] \S+|n [tdsʃʈɖ]\S*|m [pb]\S*|r [^ɳɦl]\S*|[sʂkp] [tʈk]ʰ?|k [sʂ]"
    rf"|[tdʈ] [rv]|[tl] m|l [pɖʈ]|b d\S*|ʃ [nv]|\S+ j"
)
_WORD_END = r"(?=[^\w\u0300-\u036f]|$)"
_SPACED_WORD_END = r"(?=  | ?[^\w\s\u0300-\u036f]| ?$)"


@cache
def ipa_rewriter() -> Rewriter:
    capitals = characters_between("A", "Z")
    return Rewriter(
        Rewrite(_read_separators, ((ANY, _SEPARATORS.replace(",", "")), (",", f"{_VOWELS}ˈ"))),
        Rewrite(_read_language_flags, ((ANY, "("),)),
        Rewrite(_ignore_tone_digits, ((f"{_VOWELS}ː.{_DENTAL}{NASALISED}nŋmɡr", _DIGITS),)),
        Rewrite(_read_espeak_names, ((ANY, 'SZNX[^"?'), ("tdnszaiu", "."), ("kptsɕə", "hʊ"))),
        Rewrite(_read_silences, (("iI", "lL"), ("sS", "pP"), (ANY, "‖"))),
        Rewrite(_keep_foreign_words, ((ANY, f"{capitals}{_DIGITS}@"), (":w", "/w"))),
        Rewrite(_read_dots, ((ANY, "."),)),
        Rewrite(_read_doubled_aspirates, (("ʰ", "cʈɖ"),), ((ANY, f"ɦʱ{_DENTAL}"),)),
        Rewrite(_join_split_phones, ((" ", f"ʰʱː{NASALISED}{_DENTAL}{_TIES}ʃʒ"), (_TIES, " "))),
        Rewrite(_read_diphthongs, ((f"eo{_TIES}", "ɪʊ"),)),
        Rewrite(_read_epitran, ((ANY, "ən"),), ((ANY, f"ɪʊʌɛɑɾɹʋʱ{_DENTAL}"), ("eo", "ː:"))),
    )


def _are_single_phones(pieces: list[str]) -> bool:
    letters = len(_LETTER.findall(" ".join(pieces)))
    return len(pieces) > 1 and letters < _MOST_LETTERS_IN_A_PHONE * len(pieces)


def _has_spaced_phones(line: str) -> bool:
    return _are_single_phones(line.split())


def _padded(text: str, found: re.Match[str]) -> str:
    return text.ljust(len(found[0]), FILLER)


def _read_separators(line: str) -> str:
    """eSpeak NG and phonemizer put a character of the user's choice between phones or words."""
    bare = _FLAG.sub("", line).replace(";eword", " ")
    pieces = [piece for piece in _ANY_SEPARATOR.split(bare) if _LETTER.search(piece)]
    if _are_single_phones(pieces):
        between_phones = max(f"{_SEPARATORS} ", key=bare.count)
        for separator in filter(bare.__contains__, _SEPARATORS):
            if separator == between_phones:
                line = re.sub(rf"(?<=[^\d\s]){re.escape(separator)}(?!eword)", FILLER, line)
            elif bare.count(separator) >= max(2, len(pieces) / _MOST_PHONES_IN_A_WORD):
                line = re.sub(rf"(?<!\d){re.escape(separator)}(?!eword|\d)", PAUSE, line)
    return _WORD_SEPARATOR.sub(lambda found: found["foreign"] or _padded(PAUSE, found), line)


def _read_language_flags(line: str) -> str:
    """eSpeak NG writes a word in Latin letters as (en)fˈəʊn(hi)."""
    if not _HINDI_FLAG.search(line) and not _ENGLISH.search(line):
        return line
    line = _ENGLISH.sub(lambda found: found[1] + _as_borrowed(found[2]), line)
    return _FLAG.sub(lambda flag: _padded(PAUSE, flag), line)


def _as_borrowed(english: str) -> str:
    for pattern, replacement in _AS_BORROWED:
        english = pattern.sub(replacement, english)
    return english


def _ignore_tone_digits(line: str) -> str:
    """Among joined phones a digit may be a number, so it is a tone only if most vowels have one."""
    tones = len(_TONE.findall(line))
    if _has_spaced_phones(line) or 2 * tones > max(len(_VOWEL_RUN.findall(line)), 2):
        return _TONE.sub(lambda found: _padded(found[1], found), line)
    return line


def _read_espeak_names(line: str) -> str:
    """Multilingual engines that were trained on eSpeak NG's output use these as labels."""
    if not _has_spaced_phones(line):
        return line
    end = len(line.rstrip())

    def in_ipa(token: re.Match[str]) -> str:
        ends_sentence = token.end() == end and token[0].endswith(".")
        return token[0] if ends_sentence else _padded(_ESPEAK_NAMES.get(token[0], token[0]), token)

    return _TOKEN.sub(in_ipa, line)


def _read_silences(line: str) -> str:
    if line in ("sp", "spn"):  # On its own, it may be the start of a word.
        return line
    return _SILENCE.sub(lambda found: _padded(PAUSE, found), line)


def _keep_foreign_words(line: str) -> str:
    """The lower-case letters of iPhone, 5kg or an address are not phones."""

    def in_capitals(word: re.Match[str]) -> str:
        is_foreign = _NO_PHONE.search(word[0]) and not _LENGTH_COLON.search(word[0])
        return re.sub("[a-z]", "X", word[0]) if is_foreign else word[0]

    return _ASCII_WORD.sub(in_capitals, line)


def _read_dots(line: str) -> str:
    """eSpeak NG spells ɽ as `r.`, and dictionaries put dots between syllables."""
    if "r." in line and _has_espeak_flaps(line):
        if "r. h" in line and _has_spaced_phones(line):
            line = _SPACED_ASPIRATED_FLAP.sub(lambda found: _padded("ɽʱ", found), line)
        line = _JOINED_ASPIRATED_FLAP.sub(lambda found: _padded("ɽʱ", found), line)
        return line.replace("r.", f"ɽ{FILLER}")
    has_syllables = len(_INNER_DOT.findall(line)) * _MOST_CHARACTERS_IN_A_SYLLABLE >= len(line)
    return _INNER_DOT.sub(FILLER, line) if has_syllables else line


def _has_espeak_flaps(line: str) -> bool:
    """Whether `r.` is a flap, and not an r that ends a syllable or a sentence."""
    if "ɽ" in line:
        return False
    if "ɾ" in line or _SEPARATE_FLAP.search(line):
        return True
    if _INNER_DOT.search(line.replace("r.", "r")):
        return False
    return bool(_ESPEAK_SIGN.search(line)) or not _NOT_ESPEAK_SIGN.search(line)


def _read_doubled_aspirates(line: str) -> str:
    """eSpeak NG writes च्छ as cʰcʰ, though only the second stop is aspirated."""
    return _DOUBLED_ASPIRATE.sub(rf"\1{FILLER}", line)


def _join_split_phones(line: str) -> str:
    """Some engines put a space after every letter, or after every code point."""
    if not _has_spaced_phones(line):
        return line
    if ("t ʃ" in line or "d ʒ" in line) and not _WHOLE_AFFRICATE.search(line):
        line = _SPLIT_AFFRICATE.sub(FILLER, line)
    return _SPLIT_MARK.sub(lambda found: _padded("", found), line)


def _read_diphthongs(line: str) -> str:
    """English eɪ and oʊ are Hindi eː and oː. With plain e and o about, they may be two words."""
    if (
        len(_PLAIN_E_OR_O.findall(line)) < len(_DIPHTHONG.findall(line))
        or _ENGLISH_SIGN.search(line)
        or _has_spaced_phones(line)
    ):
        return _DIPHTHONG.sub(lambda found: _padded("eː" if "e" in found[0] else "oː", found), line)
    return line


def _read_epitran(line: str) -> str:
    """Epitran keeps a word's silent last schwa, and writes a last anusvara as n."""
    if not _has_spaced_phones(line):
        gap, end = "", _WORD_END
    elif "  " in line:
        gap, end = " ", _SPACED_WORD_END
    else:
        return line
    schwa = rf"([{_VOWELS}][ː{NASALISED}]*+{gap})((?:{_CONSONANT}{gap})+)ə{end}"
    typical = re.findall(f"{schwa}|[eo]{gap}n{end}", line)
    untypical = re.findall(f"[bdfjklmprstvzɖɡɽʃʈʒʰ]{end}", line)
    is_likely = len(typical) > len(untypical) and _PLAIN_SPELLING.search(line)
    if not is_likely and not _EPITRAN_SIGN.search(line):
        return line
    # A line's last word does lose its schwa, so there ən and aːn are more often a true n.
    line = re.sub(f"(?![əa]ː?{gap}n$)([{_VOWELS}]ː?{gap})n{end}", rf"\1{NASALISED}", line)
    return re.sub(schwa, lambda found: found[1] + _epitran_ending(found[2], gap), line)


def _epitran_ending(cluster: str, gap: str) -> str:
    """Having kept the last schwa, Epitran drops the one before it: अगर is aɡrə."""
    *earlier, last = re.findall(_CONSONANT, cluster)
    if not earlier or _CLOSES_A_WORD.fullmatch(f"{earlier[-1]} {last}"):
        return cluster + FILLER
    return gap.join([*earlier, "ə", last]).ljust(len(cluster) + 1, FILLER)


# Some styles write ई and इ as i and ɪ (eSpeak NG), and others as iː and i (Epitran). Each cue that
# a line has is a vote for the first kind or against it. A short line may have no ɪ to go by.
_VOTES_FOR_LONG: dict[Cue, float] = {
    (ANY, "ɪʊ"): 10,
    (ANY, "ʌ"): 3,
    (ANY, "cɟ"): 2,
    ("r", "."): 2,
    (ANY, "ɾ"): 1.5,
    (ANY, "h"): 1.5,
    (ANY, "ˈˌ"): 1,
    ("bdɡɖ", "ʰ"): 1,
    ("eoẽõɛ", "ː"): 0.5,
    (ANY, "ʋ"): 0.5,
    ("iu", "\n"): 1,
    ("iu", "ː:"): -2,
    (ANY, f"ɦʱ{_BREATHY}"): -1,
    ("aɑæ", "ː:"): -1,
    (ANY, "əʌɐɜ"): 0,
}
_HAS_LONG_A, _HAS_SCHWA = -2, -1  # the last two cues
_SHORT_AND_LONG = np.array([list(PHONEMES.encode(v.split())) for v in ("ə ɪ ʊ", "aː iː uː")])


def settle_bare_vowels(codes: Codes, points: CodePoints) -> None:
    """Read each a, i and u that has no length mark as short or long, by the style of its line."""
    bare = np.flatnonzero(codes >= BARE_A)
    if not len(bare):
        return
    found = _style_finder().find(points)
    long_i_u = found @ np.array(list(_VOTES_FOR_LONG.values())) >= 0
    long_a = ~found[:, _HAS_LONG_A] | (found[:, _HAS_SCHWA] & long_i_u)
    lines = np.flatnonzero(codes == LINE_END).searchsorted(bare)
    is_long = np.where(codes[bare] == BARE_A, long_a[lines], long_i_u[lines])
    # Short nasal vowels are rare in Hindi, and most styles leave the length mark off long ones.
    is_long |= codes[bare + 1] == PHONEMES.code[NASALISED]
    codes[bare] = _SHORT_AND_LONG[is_long.astype(np.intp), codes[bare] - BARE_A]


@cache
def _style_finder() -> CueFinder:
    return CueFinder(list(_VOTES_FOR_LONG))
