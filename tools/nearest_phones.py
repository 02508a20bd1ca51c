"""Write lexicons/nearest-phones.tsv, with PanPhon installed:

python tools/nearest_phones.py > lexicons/nearest-phones.tsv
"""

from shabdseema.hindi.alphabets import PHONEMES
from shabdseema.text.characters import STRESS, characters_between, ipa_character_kinds
from shabdseema.text.notations import readings

_HEADER = """\
# For each IPA letter that notations.tsv does not list, the listed letter that it is read as.
# That is Hindi's nearest sound by the weighted articulatory features of PanPhon (Mortensen et al.,
# 2016; MIT licence).
# tools/nearest_phones.py writes this file."""

_LETTERS = characters_between("a", "z") + characters_between("ɐ", "ʯ") + "æçðøħœǀǁǂǃβθχⱱ"
# Retired and regional letters, which PanPhon lacks, with the letters that replace them.
_REPLACED = {
    "ɼ": "r", "ʆ": "ɕ", "ʇ": "ǀ", "ʓ": "ʑ", "ʖ": "ǁ", "ʗ": "ǃ", "ʚ": "ɞ", "ʞ": "k", "ʠ": "q",
    "ʩ": "ŋ", "ʪ": "ɬ", "ʫ": "ɮ", "ʬ": "p", "ʭ": "t", "ʮ": "ʉ", "ʯ": "ʉ", "ƥ": "p", "ƭ": "t",
    "ƈ": "c", "ƙ": "k", "ȶ": "c", "ȡ": "ɟ", "ȴ": "ʎ", "ᴀ": "ä", "ᴇ": "e", "ᶑ": "ɖ", "γ": "ɣ",
    "φ": "ɸ", "ł": "ɫ", "ƛ": "ɬ", "đ": "ð", "ʜ": "ħ", "ʢ": "ʕ", "ʡ": "q", "ⱱ": "ʋ", "ɺ": "ɽ",
}  # fmt: skip
# Hindi's own sounds. Of two that are equally near, the earlier wins.
_HINDI = "əaeoɛɔɪiʊukɡtdpbcɟʈɖnmŋɲɳjlrɽʋsʃʂhzfxɣq"


def nearest_phones() -> dict[str, str]:
    from panphon.distance import Distance

    distance = Distance()
    spellings = readings("ipa", PHONEMES)

    def nearest(letter: str) -> str:
        if letter in spellings:
            return letter
        return min(_HINDI, key=lambda other: distance.weighted_feature_edit_distance(letter, other))

    return {
        letter: nearest(_REPLACED.get(letter, letter))
        for letter in sorted({*_LETTERS, *_REPLACED} - spellings.keys())
        if ipa_character_kinds()[ord(letter)] != STRESS
    }


if __name__ == "__main__":
    print(_HEADER, *map("\t".join, nearest_phones().items()), sep="\n")
