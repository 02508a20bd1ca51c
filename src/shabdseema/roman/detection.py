"""Tell Roman Hindi from English, and from other languages in Latin letters.

Each word has the log-odds that it is Roman Hindi. An English noun counts for little, since Hindi
borrows it freely, and "the" or "you" for much.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

from shabdseema.roman.model import ODDS_STEP, RomanModel
from shabdseema.roman.pieces import PIECE, Piece, plain_letters

_LEAST_ODDS = 2.0
_LEAST_ODDS_A_WORD = 0.5
_ENGLISH_COST = 3.0
"""For each stretch of English."""
_SWITCH_COSTS = {"stop": 0.0, "mark": 1.5, "bracket": -_ENGLISH_COST / 2}
"""English in brackets costs nothing: it is usually a gloss."""
_SWITCH_IN_CLAUSE = 6.0
_DEVANAGARI_ODDS = 100.0
_FEWEST_ENGLISH_WORDS, _HINDI_WORD_ODDS = 3, 3.0


def is_roman_hindi(text: str, model: RomanModel) -> bool:
    typed = [plain_letters(piece[0]) for piece in PIECE.finditer(text) if piece["typed"]]
    odds = ODDS_STEP * float(model.hindi_odds.get(typed, 0).sum())
    return odds >= max(_LEAST_ODDS, _LEAST_ODDS_A_WORD * len(typed))


def hindi_odds(letters: Mapping[str, bytes], model: RomanModel) -> dict[str, float]:
    """For typed words, given their plain letters. Names and initials say less of their sentence."""
    odds = (ODDS_STEP * model.hindi_odds.get(letters.values(), 0)).tolist()
    return {
        word: own if own > 0 or word.islower() or word == "I" else own / 2 * (len(word) > 1)
        for word, own in zip(letters, odds, strict=True)
    }


def english_pieces(pieces: Sequence[Piece], odds: dict[str, float]) -> set[int]:
    """Which of a line's pieces are words of English sentences or clauses, given each word's odds.

    This is the best path through two states. To switch is cheap at a mark, and free at a stop.
    """
    hindi, english, switch = 0.0, float("inf"), 0.0
    steps = []  # each word's index, and whether the best way to each state switches before it
    for index, piece in enumerate(pieces):
        kind = piece.lastgroup or ""
        if kind not in ("typed", "devanagari"):
            switch = min(switch, _SWITCH_COSTS.get(kind, switch))
            continue
        to_hindi, to_english = english + switch, hindi + switch + _ENGLISH_COST
        steps.append((index, to_hindi < hindi, to_english < english))
        hindi = min(hindi, to_hindi)
        english = min(english, to_english) + odds.get(piece[0], _DEVANAGARI_ODDS)
        switch = _SWITCH_IN_CLAUSE
    found, is_english = set(_sentences_without_hindi(pieces, odds)), english < hindi
    for index, *switches in reversed(steps):
        if is_english:
            found.add(index)
        is_english ^= switches[is_english]
    return found


def _sentences_without_hindi(pieces: Sequence[Piece], odds: dict[str, float]) -> Iterator[int]:
    """Hindi may borrow every word of "Please call me later", but it would add one of its own."""
    for _, sentence in groupby(range(len(pieces)), lambda at: pieces[at].lastgroup == "stop"):
        words = [at for at in sentence if pieces[at].lastgroup in ("typed", "devanagari")]
        own = (odds.get(pieces[at][0], _DEVANAGARI_ODDS) for at in words)
        if len(words) >= _FEWEST_ENGLISH_WORDS and all(0 != it < _HINDI_WORD_ODDS for it in own):
            yield from words
