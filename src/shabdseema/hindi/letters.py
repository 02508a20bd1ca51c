"""Facts about the Devanagari script that several parts need."""

from shabdseema.files.lexicons import lexicon_rows

NUKTA = "\N{DEVANAGARI SIGN NUKTA}"
VIRAMA = "\N{DEVANAGARI SIGN VIRAMA}"
CHANDRABINDU = "\N{DEVANAGARI SIGN CANDRABINDU}"
VOWEL_SIGNS = dict(zip("आइईउऊऋएऐओऔऍऑ", "ािीुूृेैोौॅॉ", strict=True))
"""The sign that writes each vowel after a consonant."""

WITH_NUKTA = "कखगजझडढफ"
"""The consonants that Hindi writes a nukta under."""
PRECOMPOSED = dict(
    zip(map(chr, range(0x958, 0x960)), ("क", "ख", "ग", "ज", "ड़", "ढ़", "फ", "य"), strict=True)
)
"""The letter that each of Unicode's letters with a built-in nukta is matched as."""

# These go inside a regular expression's brackets.
ANY_LETTER = "\u0900-\u0963"
ANY_CONSONANT = "\u0915-\u0939\u0958-\u095f"
ANY_VOWEL_SIGN = "\u093e-\u094c"

LOST_LETTER = r"\ufffd|⁇|(?i:<unk>|\[unk\])"
"""A pattern for what recognisers write in place of a letter that they cannot write."""


def _variants(wanted: str) -> dict[str, str]:
    return {
        written.removeprefix("\N{DOTTED CIRCLE}"): letter.removeprefix("\N{DOTTED CIRCLE}")
        for kind, letter, listed in lexicon_rows("letters.tsv", columns=3)
        if kind == wanted
        for written in listed.split()
    }


RARE_LETTERS = _variants("rare")
"""The Hindi letter that each rare one is read as."""
TYPED_IN_PARTS = dict(sorted(_variants("parts").items(), key=lambda item: -len(item[0])))
"""The letter that each row of keys looks like, with the longest rows first."""

# `correct` mends all of those before it reads a line. Reading and pronunciation know only the
# commonest, and must stay as they are: the simulator's errors for a seed depend on them.
_COMMONEST_PARTS = ("अा", "अो", "अौ", "अॉ", "ाॅ")
READ_AS_ONE = {keys: TYPED_IN_PARTS[keys] for keys in (*_COMMONEST_PARTS, "ाे", "ाै")}
PRONOUNCED_AS_ONE = {keys: TYPED_IN_PARTS[keys] for keys in (*_COMMONEST_PARTS, "आॅ", "ॅं")}
