"""Hypothesis strategies for property tests of Hindi text tools. They need the `testing` extra.

Making a strategy loads the model, so that no example has to, and none misses its deadline.
"""

from functools import cache, lru_cache
from itertools import product

from shabdseema.clues import CLASSES, Clue, read_clues, spot
from shabdseema.clues.patterns import SIDES
from shabdseema.errors import MissingExtraError
from shabdseema.hindi.pronunciation import pronounce
from shabdseema.pipeline.options import Options
from shabdseema.pipeline.resources import Resources
from shabdseema.segmenter import correct, segment
from shabdseema.simulation import Simulation, Simulator

try:
    from hypothesis import strategies as st
except ImportError:
    raise MissingExtraError.named("testing") from None

__all__ = ["clue_sets", "noisy_lines", "phone_strings", "sentences", "warm_up", "words"]

_COMMON_WORDS = 3000
_ONSETS = (*"कखगघचछजझटठडढतथदधनपफबभमयरलवशसह", "ज़", "फ़", "प्र", "त्र", "क्ष", "स्व", "ज्ञ", "द्ध")
_RHYMES = ("", *"ािीुूेैोौृ", "ं", "ाँ", "ें", "ों")
_OPENING_VOWELS = ("", *"अआइईउऊएऐओऔ")
_LINE_NUMBERS = 2**32
_PAPER_LEVELS = (0.1, 0.25, 0.5)
_WARM_UP_LINE = "राम ने शाम को अपने घर में रोटी खाई"


def words(*, known: bool | None = None) -> st.SearchStrategy[str]:
    """Devanagari words. `known` chooses common words, made-up ones (False), or both (None).

    A made-up word is a few well-formed syllables, and may happen to be a real word.
    """
    warm_up()
    common = st.sampled_from(_common_words())
    syllable = st.sampled_from(list(map("".join, product(_ONSETS, _RHYMES))))
    made_up = st.builds(
        lambda vowel, syllables: vowel + "".join(syllables),
        st.sampled_from(_OPENING_VOWELS),
        st.lists(syllable, min_size=1, max_size=4),
    )
    return common | made_up if known is None else common if known else made_up


def sentences(
    *, min_words: int = 1, max_words: int = 10, known: bool | None = None
) -> st.SearchStrategy[str]:
    """Devanagari words with a space between each two, and no grammar. Many are clue words."""
    word = words(known=known)
    if known is not False:
        word |= st.sampled_from([clue.form for clue in read_clues() if clue.sides == "both"])
    return st.lists(word, min_size=min_words, max_size=max_words).map(" ".join)


def phone_strings(
    lines: st.SearchStrategy[str] | None = None, *, notation: str = "ipa", spaced: bool = False
) -> st.SearchStrategy[str]:
    """The phones of `lines`, or of `sentences()`, with no errors. `spaced` keeps word spaces."""
    simulator = _simulator("phonetic", 0, notation, spaced)
    return (sentences() if lines is None else lines).map(lambda line: simulator.simulate(line).text)


def clue_sets(*, min_size: int = 1, max_size: int = 8) -> st.SearchStrategy[tuple[Clue, ...]]:
    """Sets for `spot(clues=...)`: shipped clues, and words with any class and sides."""
    own = st.builds(Clue, words(), st.sampled_from(CLASSES), st.sampled_from(SIDES))
    clue = st.sampled_from(read_clues()) | own
    return st.lists(clue, min_size=min_size, max_size=max_size, unique_by=lambda c: c.form).map(
        tuple
    )


def noisy_lines(
    lines: st.SearchStrategy[str] | None = None,
    *,
    profile: str = "phonetic",
    level: float | None = None,
    notation: str | None = None,
) -> st.SearchStrategy[Simulation]:
    """`lines`, or `sentences()`, with a recogniser's errors.

    Each result has the noisy `text`, its true `boundaries`, the clean `source` and the `edits`.
    `profile` and `level` are those of `Simulator`, and `notation` is its `to`. By default, the
    paper's engine has a level of 0.1, 0.25 or 0.5.
    """
    levels = _PAPER_LEVELS if level is None and profile == "phonetic" else (level,)
    return st.builds(
        lambda simulator, line, number: simulator.simulate(line, number=number),
        st.sampled_from([_simulator(profile, each, notation, False) for each in levels]),
        sentences() if lines is None else lines,
        st.integers(0, _LINE_NUMBERS),
    )


@cache
def warm_up() -> None:
    """Load all that `spot`, `segment` and `correct` use. The strategies here call it for you."""
    lines = [_WARM_UP_LINE]
    for profile, level, notation in (
        *product(["phonetic"], (0, 0.5), ("devanagari", "ipa")),
        *product(("ctc", "phones"), (1, 3), [None]),
    ):
        lines += _simulator(profile, level, notation, False).simulate_lines([_WARM_UP_LINE] * 2)
    for line, run in product(lines, (spot, segment, correct)):
        run(line)


@cache
def _common_words() -> list[str]:
    """Commonest first, so that Hypothesis shrinks towards them."""
    spellings = Resources(Options()).language().spellings[:_COMMON_WORDS]
    return [word for word in spellings if _is_plain_word(word)]


def _is_plain_word(word: str) -> bool:
    return all("\u0901" <= letter <= "\u094d" for letter in word) and bool(pronounce(word))


@lru_cache(maxsize=32)
def _simulator(profile: str, level: float | None, notation: str | None, spaced: bool) -> Simulator:
    simulator = Simulator(profile=profile, level=level, to=notation, keep_spaces=spaced)
    simulator.simulate(_WARM_UP_LINE)
    return simulator
