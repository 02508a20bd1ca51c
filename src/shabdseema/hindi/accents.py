"""The ways that speakers and engines turn the same letters into sounds.

An accent is a chain of rules over the working form of `sounds`.
"""

from shabdseema.hindi.schwa import delete_schwas, delete_schwas_by_part
from shabdseema.hindi.sounds import CONSONANT as C
from shabdseema.hindi.sounds import FA, GHHA, KHHA, QA, ZA, Rule, chain, only_with, rule
from shabdseema.hindi.sounds import VOWEL as V

_VOICED_STOP = "[गघजझडढदधबभ]"

_assimilate = chain(
    rule(f"ं(?=[कखगघ{QA}{KHHA}{GHHA}])", "ङ"),
    rule("ं(?=[टठडढ])", "ण"),
    rule(f"ं(?=[पफबभमव{FA}])", "म"),
    rule(f"ं(?=[चछजझतथदधनयरलशषस{ZA}])", "न"),
    rule("ं", "ँ"),
)

# Writers use the two nasal signs for one another, so the sounds around them decide. A long vowel
# is nasal before a voiceless sound, except where Sanskrit and English loans abound: शांत, बैंक.
_nasals_by_context = only_with(
    "[ंँ]",
    rule("(?<=[आईऊएऐओऔ])ं(?=[खचछठथ])|(?<=[ईऊएओऔ])ं(?=[कटपस])|(?<=आ)ं(?=[टपव])", "ँ"),
    rule("(?<=[एऐओ])ं(?=[नम])", "ँ"),
    rule(f"ँ(?={_VOICED_STOP})", "ं"),
    _assimilate,
)
_nasals_as_written = only_with("ं", rule("ं(?=[पफबभमव])", "म"), rule(f"ं(?={C})", "न"), _assimilate)
_nasals_as_vowels = only_with(
    "[ंँ]",
    rule(f"(?<=^{V})ँ(?={C})|(?<=[aअ])ं(?=व|$)", "न"),
    rule(f"ँ(?={C})", "ँन"),
    rule("(?<![aअ])ं", "ँ"),
    rule("इ(?=ँ)", "ई"),
    rule("उ(?=ँ)", "ऊ"),
    _assimilate,
)

_single_r = rule("शररइ", "शरइ")  # श्रृ is a common spelling of शृ.
_visarga = only_with("ः", rule(f"ः(?={C})", ""), rule("ः", "ह"))
_visarga_as_h = rule("ः", "ह")
_long_final_vowel = only_with(f"^{C}*{V}.*[इउ]$", rule("इ$", "ई"), rule("उ$", "ऊ"))
_unreleased_affricate = chain(rule("च(?=[चछ])", "त"), rule("ज(?=[जझ])", "द"))
_schwa_after_final_cluster = rule(f"(?<={C}[यरलवनम])(?<!(?:र.|यय|लल|नन|मम))a$", "अ")
_schwa_before_plural = rule(f"a(?={C}[एओ]ं$)", "अ")
_fronted_schwa = only_with("aह", rule("aहa(?=.)(?![ंँ])", "ऐहa"), rule("(?<!^[यव])aहa$", "ऐहa"))
_echo_of_fronted_schwa = rule("(?<=ऐह)a", "ऐ")

standard = chain(_single_r, _visarga, delete_schwas_by_part, _nasals_by_context)
"""Careful speech. It gives the main pronunciation."""

literal = chain(rule("ऑ", "आ"), _visarga_as_h, _nasals_as_written, delete_schwas)
"""Simple phonemisers: every anusvara before a consonant is a consonant, and words have no parts."""

dictionary = chain(
    _schwa_after_final_cluster,
    _schwa_before_plural,
    standard,
    _long_final_vowel,
    _unreleased_affricate,
)
"""Narrow transcription, as in Wiktionary."""

synthesiser = chain(
    rule(f"(?<={C}[यरलवनणम])a$|(?<=.ह)a(?=.)", "अ"),
    _visarga_as_h,
    delete_schwas,
    _nasals_as_vowels,
    only_with("य", rule("(?<=..)aय$", "ऐय"), rule("कय", "ककय"), rule("तय", "ततय")),
)
"""Engines whose lexicon came from eSpeak NG: more schwas, more nasal vowels, and kkjaː for क्या."""

colloquial = chain(_fronted_schwa, standard, _echo_of_fronted_schwa, rule("ष", "श"))
"""Everyday speech: कहना is kɛːɦnaː, and ष is श."""

ACCENTS: dict[str, tuple[Rule, float]] = {
    "standard": (standard, 1.0),
    "literal": (literal, 0.9),
    "dictionary": (dictionary, 0.4),
    "colloquial": (colloquial, 0.3),
    "synthesiser": (synthesiser, 0.2),
}
"""Each accent, and its likelihood beside the standard one's."""
