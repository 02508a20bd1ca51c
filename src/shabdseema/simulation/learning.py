"""Learn a recogniser's errors from what it wrote for known sentences."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
from rapidfuzz.distance import Levenshtein

from shabdseema.arrays import Bools, Codes, Doubles
from shabdseema.compiled import kernel
from shabdseema.errors import InputError
from shabdseema.hindi.alphabets import FIRST_NATIVE, LETTERS, NASALISED, PHONEMES, Alphabet
from shabdseema.simulation.contexts import LONGEST_RUN, Counts, Neighbourhoods
from shabdseema.simulation.engine import EDGE, GAP
from shabdseema.simulation.imitation import Imitation
from shabdseema.simulation.phone_spellings import PhoneSpellings
from shabdseema.simulation.profile import Clustering, Profile
from shabdseema.simulation.randomness import Indices, RandomStreams
from shabdseema.simulation.said import flattened, line_notations, rows_of
from shabdseema.text.notations import Notation, alphabet_of
from shabdseema.text.reading import check_readable, read

_Pair = tuple[bytes, bytes]
_GAP, _EDGE, _TILDE = bytes([GAP]), bytes([EDGE]), PHONEMES.encode(NASALISED)

# A context that was seen only once would store a piece of the text, and teach little.
_LEAST_SEEN = 2
# So would a long insertion, which is speech that the reference lacks and no error.
_LONGEST_OUTCOME = 6
_FEWEST_LINES_TO_FIT = 50
_MOST_LINES_TO_FIT = 5000
_FITTING_ROUNDS = 40
_FULL_STEPS = 5
_MOST_SHARED_VARIANCE = 0.9
_SHARE_OF_BEST_LINES = 0.2
_GAINS = (0.5, 2.5)

# Plain edit distance has too many ties, and would as soon turn a vowel into a consonant.
_DELETION = _INSERTION = 10
_DOUBLING, _LIKE_SUBSTITUTION, _UNLIKE_SUBSTITUTION = 5, 12, 19


def learn_profile(pairs: Iterable[tuple[str, str]], *, notation: Notation = "auto") -> Profile:
    """Learn from (reference, hypothesis) pairs. `notation` is that of the hypotheses.

    The profile is of letters if they are in Devanagari, and otherwise of phonemes.
    """
    listed = list(pairs)
    references, hypotheses = [pair[0] for pair in listed], [pair[1] for pair in listed]
    notation = _notation_of(hypotheses, notation)
    alphabet = alphabet_of(notation)
    notations = [its or notation for its in line_notations(references, "auto")]
    said = rows_of(references, notations, alphabet)
    heard = rows_of(hypotheses, [notation] * len(hypotheses), alphabet)
    if not any(said):
        raise InputError("no reference has any Hindi in it; give (reference, hypothesis) pairs")

    said_gaps, heard_gaps = (b"".join(side).count(GAP) for side in (said, heard))
    writes_spaces = alphabet is LETTERS or 2 * heard_gaps >= said_gaps
    if not writes_spaces:
        heard = list(map(_with_true_gaps, said, heard))
    rows = [pair for pair in zip(said, heard, strict=True) if pair[0]]
    profile = replace(
        _counted(rows, alphabet, writes_spaces),
        spellings=_spellings(hypotheses, heard) if notation == "ipa" else None,
    )
    if len(rows) < 2 * _FEWEST_LINES_TO_FIT:
        return profile
    # Counts explain their own text's errors too well, so the clustering is fitted on other text.
    held_out = [row for row, _ in rows[1::2][:_MOST_LINES_TO_FIT]]
    others = _counted(rows[::2] + rows[1::2][_MOST_LINES_TO_FIT:], alphabet, writes_spaces)
    return replace(profile, clustering=_fitted(others, held_out, _errors(rows, alphabet)))


def _notation_of(hypotheses: Sequence[str], notation: Notation) -> Notation:
    check_readable(notation)
    found = Counter(filter(None, line_notations(hypotheses, notation)))
    if not found:
        raise InputError("no hypothesis is Hindi in a notation that can be told; name the notation")
    return found.most_common(1)[0][0]


def _spellings(hypotheses: Sequence[str], rows: Sequence[bytes]) -> PhoneSpellings:
    """How the engine wrote each symbol of `rows`, which are the hypotheses cut into words."""
    text = "\n".join(hypotheses)
    symbols = read(text, "ipa")
    symbols = symbols[symbols.codes >= FIRST_NATIVE]
    spans = zip(symbols.starts.tolist(), symbols.ends.tolist(), strict=True)
    pieces = (text[start:end] for start, end in spans)
    codes, _ = flattened(rows)
    return PhoneSpellings.learn(codes, [next(pieces) if c >= FIRST_NATIVE else None for c in codes])


def _counted(pairs: Sequence[_Pair], alphabet: Alphabet, writes_spaces: bool) -> Profile:
    codes, _ = flattened([said for said, _ in pairs])
    outcomes = np.full((LONGEST_RUN, len(codes)), -1, np.int32)
    numbers: dict[bytes, int] = {b"": 0}
    if not writes_spaces:  # The gaps are the reference's own, so each word is aligned alone.
        sides = (_GAP.join(side).split(_GAP) for side in zip(*pairs, strict=True))
        pairs = list(zip(*sides, strict=True))
    offset = 0
    for said, heard in pairs:
        for start, end, run in _error_runs(said, heard):
            outcomes[end - start - 1, offset + start] = numbers.setdefault(run, len(numbers))
        offset += len(said) + 1

    around = Neighbourhoods.of(codes, alphabet)
    everywhere = np.arange(len(codes))
    tables = []
    for length, its_outcomes in enumerate(outcomes, 1):
        starts = everywhere[around.editable(everywhere, length)]
        narrowest, *wider = around.keys(starts, length)
        # A run that was never wrong needs no rows.
        fallible = np.isin(narrowest, narrowest[its_outcomes[starts] >= 0])
        observed = its_outcomes[starts[fallible]]
        counts = [Counts.of(keys[fallible], observed, _LEAST_SEEN) for keys in wider]
        tables.append((Counts.of(narrowest[fallible], observed, 1), *counts))
    return Profile(alphabet.name, tuple(tables), tuple(numbers), Clustering(), writes_spaces)


def _error_runs(said: bytes, heard: bytes) -> Iterator[tuple[int, int, bytes]]:
    """Each run `said[start:end]` that came out wrong, with what came out for it."""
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
    # A weak engine gets hardly a line right, so "wrong" means worse than its best lines.
    tolerance = float(np.quantile(real[:, 0] / real[:, 2], _SHARE_OF_BEST_LINES))

    fit = Clustering()
    for turn in range(_FITTING_ROUNDS):
        streams = RandomStreams.of_lines(turn, 0, len(said))
        heard = imitation.recognise(codes, lines, streams, fit).codes.tobytes().split(_EDGE)
        made = _errors(list(zip(said, heard, strict=False)), profile.alphabet)
        excess = np.log(_error_rates(made, tolerance) / _error_rates(real, tolerance))
        # The steps shrink, so that the randomness of one turn averages out.
        symbols, words, wrong_lines = excess * _FULL_STEPS / max(turn, _FULL_STEPS)
        # Correlation packs the same errors into fewer words, and those words into fewer lines.
        line = float(np.clip(fit.line + wrong_lines - words, 0, _MOST_SHARED_VARIANCE))
        shared = float(np.clip(fit.line + fit.word + words - symbols, line, _MOST_SHARED_VARIANCE))
        fit = Clustering(line, shared - line, float(np.clip(fit.gain / np.exp(symbols), *_GAINS)))
    return fit


def _errors(pairs: Sequence[_Pair], alphabet: Alphabet) -> Doubles:
    """For each line: its symbol errors, its word errors, its symbols and its words."""
    counts = []
    for pair in pairs:
        said, heard = (list(filter(None, alphabet.folded(row).split(_GAP))) for row in pair)
        symbols = Levenshtein.distance(_GAP.join(said), _GAP.join(heard))
        counts.append((symbols, Levenshtein.distance(said, heard), len(pair[0]), len(said)))
    return np.array(counts, np.float64)


def _error_rates(errors: Doubles, tolerance: float) -> Doubles:
    """Those of symbols, words and lines, with one error added so that none is zero."""
    symbol_errors, word_errors, symbols, words = errors.sum(axis=0)
    wrong_lines = np.sum(errors[:, 0] > tolerance * errors[:, 2])
    wrong = np.array([symbol_errors, word_errors, wrong_lines]) + 1
    return np.asarray(wrong / [symbols, words, len(errors)])


def _with_true_gaps(said: bytes, output: bytes) -> bytes:
    """The output with a GAP wherever the reference has one. A lost word leaves two together."""
    phones, words = output.replace(_GAP, b""), said.split(_GAP)
    meant, written = (PHONEMES.fold[list(side)] for side in (b"".join(words), phones))
    places = _output_starts(meant, written, PHONEMES.is_vowel)
    cuts = places[np.cumsum(list(map(len, words[:-1])), dtype=np.intp)].tolist()
    cuts = [cut + phones.startswith(_TILDE, cut) for cut in cuts]  # It stays with its vowel.
    return _GAP.join(phones[start:end] for start, end in pairwise([0, *cuts, len(phones)]))


@kernel
def _output_starts(said: Codes, output: Codes, is_vowel: Bools) -> Indices:
    """For each phoneme that was said, where its output starts in the cheapest alignment."""
    costs = np.zeros((len(said) + 1, len(output) + 1), np.int32)
    moves = np.zeros(costs.shape, np.uint8)  # bit 0: a phoneme was said; bit 1: one came out
    for row in range(len(said) + 1):
        for column in range(int(row == 0), len(output) + 1):
            best, move = 2**30, 0
            if row and column:
                meant, written = said[row - 1], output[column - 1]
                is_like = is_vowel[meant] == is_vowel[written]
                step = (meant != written) * (
                    _LIKE_SUBSTITUTION if is_like else _UNLIKE_SUBSTITUTION
                )
                best, move = costs[row - 1, column - 1] + step, 3
            if row and costs[row - 1, column] + _DELETION < best:
                best, move = costs[row - 1, column] + _DELETION, 1
            if column:
                is_double = column > 1 and output[column - 1] == output[column - 2]
                step = _DOUBLING if is_double else _INSERTION
                if costs[row, column - 1] + step < best:
                    best, move = costs[row, column - 1] + step, 2
            costs[row, column], moves[row, column] = best, move

    starts = np.zeros(len(said), np.intp)
    row, column = len(said), len(output)
    while row:
        move = moves[row, column]
        row, column = row - (move & 1), column - (move >> 1)
        if move & 1:
            starts[row] = column
    return starts
