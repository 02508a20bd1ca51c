"""Learn a recogniser's errors from what it wrote for known sentences."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np
from rapidfuzz.distance import Levenshtein

from shabdseema.arrays import Doubles
from shabdseema.errors import InputError
from shabdseema.hindi.alphabets import Alphabet
from shabdseema.simulation.contexts import CONTEXTS, LONGEST_RUN, Counts, Neighbourhoods
from shabdseema.simulation.dice import Dice
from shabdseema.simulation.hearing import EDGE, GAP
from shabdseema.simulation.imitation import Imitation
from shabdseema.simulation.profile import Clustering, Profile
from shabdseema.simulation.transcript import flattened, line_notations, rows_of
from shabdseema.text.notations import alphabet_of, check_notation

_Pair = tuple[bytes, bytes]
_GAP, _EDGE = bytes([GAP]), bytes([EDGE])

# A context that was seen only once would store a piece of the text, and teach little.
_LEAST_SEEN = 2
# So would a long insertion, which is speech that the reference lacks and no habit.
_LONGEST_OUTCOME = 6
_FEWEST_LINES_TO_FIT = 50
_MOST_LINES_TO_FIT = 5000
_FITTING_ROUNDS = 40
_FULL_STEPS = 5
_MOST_SHARED_LUCK = 0.9
_GAINS = (0.5, 2.5)


def learn_profile(pairs: Iterable[tuple[str, str]], *, notation: str = "auto") -> Profile:
    """Learn from (reference, hypothesis) pairs. `notation` is that of the hypotheses.

    The profile is of letters if they are in Devanagari, and otherwise of phonemes.
    """
    if notation != "auto":
        check_notation(notation)
    listed = list(pairs)
    references, hypotheses = [pair[0] for pair in listed], [pair[1] for pair in listed]
    found = Counter(filter(None, line_notations(hypotheses, notation)))
    if not found:
        raise InputError("no hypothesis is Hindi in a notation that can be told; name the notation")
    notation = found.most_common(1)[0][0]
    alphabet = alphabet_of(notation)
    notations = [its or notation for its in line_notations(references, "auto")]
    said = rows_of(references, notations, alphabet)
    heard = rows_of(hypotheses, [notation] * len(hypotheses), alphabet)
    rows = [pair for pair in zip(said, heard, strict=True) if pair[0]]
    if not rows:
        raise InputError("no reference has any Hindi in it; give (reference, hypothesis) pairs")

    profile = _counted(rows, alphabet)
    if len(rows) < 2 * _FEWEST_LINES_TO_FIT:
        return profile
    # Counts explain their own text's errors too well, so the clustering is fitted on other text.
    held_out = [row for row, _ in rows[1::2][:_MOST_LINES_TO_FIT]]
    others = rows[::2] + rows[1::2][_MOST_LINES_TO_FIT:]
    real = _damage([row for row, _ in rows], [row for _, row in rows], alphabet)
    return replace(profile, clustering=_fitted(_counted(others, alphabet), held_out, real))


def _counted(pairs: Sequence[_Pair], alphabet: Alphabet) -> Profile:
    codes, _ = flattened([said for said, _ in pairs])
    outcomes = np.full((LONGEST_RUN, len(codes)), -1, np.int32)
    numbers: dict[bytes, int] = {b"": 0}
    line_start = 0
    for said, heard in pairs:
        for start, end, run in _misheard_runs(said, heard):
            outcomes[end - start - 1, line_start + start] = numbers.setdefault(run, len(numbers))
        line_start += len(said) + 1

    around = Neighbourhoods(codes, alphabet)
    everywhere = np.arange(len(codes))
    tables = []
    for length, its_outcomes in enumerate(outcomes, 1):
        starts = everywhere[around.editable(everywhere, length)]
        narrowest, *wider = (around.keys(starts, length, context) for context in CONTEXTS)
        # A run that was never misheard needs no rows.
        fallible = np.isin(narrowest, narrowest[its_outcomes[starts] >= 0])
        observed = its_outcomes[starts[fallible]]
        counts = [Counts.of(keys[fallible], observed, _LEAST_SEEN) for keys in wider]
        tables.append((Counts.of(narrowest[fallible], observed, 1), *counts))
    return Profile(alphabet.name, tuple(tables), tuple(numbers), Clustering())


def _misheard_runs(said: bytes, heard: bytes) -> Iterator[tuple[int, int, bytes]]:
    """Each run `said[start:end]` that was misheard, with what was heard for it."""
    spans: list[tuple[int, int, int, int]] = []
    for block in Levenshtein.opcodes(said, heard):
        if block.tag == "equal":
            continue
        start, end, first, after = block.src_start, block.src_end, block.dest_start, block.dest_end
        if start == end:  # An insertion goes with a neighbour in its word.
            back = start > 0 and (said[start - 1] != GAP or start == len(said))
            start, first = start - back, first - back
            end, after = end + (not back), after + (not back)
        if spans and start <= spans[-1][1]:
            start, _, first, _ = spans.pop()
        spans.append((start, end, first, after))

    for start, end, first, after in spans:
        for piece in range(start, end, LONGEST_RUN):
            stop = min(piece + LONGEST_RUN, end)
            run = heard[first:after][piece - start : None if stop == end else stop - start]
            yield piece, stop, run[:_LONGEST_OUTCOME]


def _fitted(profile: Profile, said: Sequence[bytes], real: Doubles) -> Clustering:
    """The clustering under which as many symbols, words and lines go wrong as really did."""
    imitation = Imitation(profile)
    codes, lines = flattened(said)
    rates = imitation.rates(codes)

    fit = Clustering()
    for turn in range(_FITTING_ROUNDS):
        dice = Dice.numbered(turn, 0, len(said))
        heard = imitation.hear_at(rates, fit, codes, lines, dice).codes.tobytes().split(_EDGE)
        excess = np.log(_damage(said, heard[:-1], profile.alphabet) / real)
        # The steps shrink, so that the luck of one turn averages out.
        symbols, words, wrong_lines = excess * _FULL_STEPS / max(turn, _FULL_STEPS)
        # Shared luck packs the same errors into fewer words, and those words into fewer lines.
        line = float(np.clip(fit.line + wrong_lines - words, 0, _MOST_SHARED_LUCK))
        shared = float(np.clip(fit.line + fit.word + words - symbols, line, _MOST_SHARED_LUCK))
        fit = Clustering(line, shared - line, float(np.clip(fit.gain / np.exp(symbols), *_GAINS)))
    return fit


def _damage(said: Sequence[bytes], heard: Sequence[bytes], alphabet: Alphabet) -> Doubles:
    """The error rates of symbols, words and lines, with one error added so that none is zero."""
    damage = [1, 1, 1]
    for reference, hypothesis in zip(said, heard, strict=True):
        reference, hypothesis = alphabet.folded(reference), alphabet.folded(hypothesis)
        damage[0] += Levenshtein.distance(reference, hypothesis)
        damage[1] += Levenshtein.distance(reference.split(_GAP), hypothesis.split(_GAP))
        damage[2] += reference != hypothesis
    sizes = [sum(map(len, said)), sum(row.count(GAP) + 1 for row in said), len(said)]
    return np.asarray(np.divide(damage, sizes))
