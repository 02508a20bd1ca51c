"""Undo the quirks of Epitran's Hindi, which show at the ends of words."""

import re

from shabdseema.hindi.alphabets import NASALISED
from shabdseema.text.ipa.marks import (
    BREATHY,
    DENTAL,
    SYLLABIC,
    TIES,
    VOICELESS,
    VOWELS,
    has_spaced_phones,
)
from shabdseema.text.rewriting import ANY, FILLER, Rewrite

_EPITRAN_SIGN = f"[{BREATHY}{VOICELESS}{SYLLABIC}]|æː"
_PLAIN_SPELLING = f"[eioutdv](?![ː{NASALISED}{TIES}])"
_CONSONANT = f"[bdfjklmnpqrstvxzŋɖɡɣɦɲɳɽʂʃʈʒ](?:\u0361[ʃʒ])?+[ʰ{BREATHY}{VOICELESS}]?+"
_CLOSES_A_WORD = (
    rf"(\S+) \1[ʰ{BREATHY}]?|[ŋɲɳ] \S+|n [tdsʃʈɖ]\S*|m [pb]\S*|r [^ɳɦl]\S*|[sʂkp] [tʈk]ʰ?|k [sʂ]"
    rf"|[tdʈ] [rv]|[tl] m|l [pɖʈ]|b d\S*|ʃ [nv]|\S+ j"
)
_WORD_END = r"(?=[^\w\u0300-\u036f]|$)"
_SPACED_WORD_END = r"(?=  | ?[^\w\s\u0300-\u036f]| ?$)"


def _read_epitran(line: str) -> str:
    """Epitran keeps a word's silent last schwa, and writes a last anusvara as n."""
    if not has_spaced_phones(line):
        gap, end = "", _WORD_END
    elif "  " in line:
        gap, end = " ", _SPACED_WORD_END
    else:
        return line
    schwa = rf"([{VOWELS}][ː{NASALISED}]*+{gap})((?:{_CONSONANT}{gap})+)ə{end}"
    typical = re.findall(f"{schwa}|[eo]{gap}n{end}", line)
    untypical = re.findall(f"[bdfjklmprstvzɖɡɽʃʈʒʰ]{end}", line)
    is_likely = len(typical) > len(untypical) and re.search(_PLAIN_SPELLING, line)
    if not is_likely and not re.search(_EPITRAN_SIGN, line):
        return line
    # A line's last word does lose its schwa, so there ən and aːn are more often a true n.
    line = re.sub(f"(?![əa]ː?{gap}n$)([{VOWELS}]ː?{gap})n{end}", rf"\1{NASALISED}", line)
    return re.sub(schwa, lambda found: found[1] + _epitran_ending(found[2], gap), line)


def _epitran_ending(cluster: str, gap: str) -> str:
    """Having kept the last schwa, Epitran drops the one before it: अगर is aɡrə."""
    *earlier, last = re.findall(_CONSONANT, cluster)
    if not earlier or re.fullmatch(_CLOSES_A_WORD, f"{earlier[-1]} {last}"):
        return cluster + FILLER
    return gap.join([*earlier, "ə", last]).ljust(len(cluster) + 1, FILLER)


WORD_ENDS = Rewrite(_read_epitran, ((ANY, "ən"),), ((ANY, f"ɪʊʌɛɑɾɹʋʱ{DENTAL}"), ("eo", "ː:")))
