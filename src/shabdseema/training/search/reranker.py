"""Train the reranker on the candidates that the decoder proposes for lines whose truth is known."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from rapidfuzz.distance import Levenshtein

from shabdseema.arrays import Bools, Floats, Ints
from shabdseema.evaluation import normalise
from shabdseema.hindi.alphabets import FIRST_NATIVE
from shabdseema.pipeline.featurising import featurise
from shabdseema.pipeline.resources import Resources
from shabdseema.pipeline.task import Task
from shabdseema.rescoring.confusions import ConfusionCounts
from shabdseema.rescoring.reranker import Featurised, Reranker, adjustment_terms, network_inputs
from shabdseema.training.batches import ScoredBatch, scored_batches
from shabdseema.training.engines.pairs import Recogniser, hindi_words, spelling_key
from shabdseema.training.logistic import fit_logistic
from shabdseema.training.network import NetworkConfig, fit_network

_NETWORK = NetworkConfig(hidden=(128, 48), epochs=36, input_dropout=0, dropout=0.1, batch=512)
_ROUGH_EPOCHS = 6
_WHOLE_LINES, _FRAGMENTS, _MISSPACED_LINES = 2000, 1200, 600
_LONGEST_FRAGMENT = 9
_SHORT_LINES, _LONGEST_SHORT_LINE = 1500, 4
_JOINED_LINES = 1200
_DANDA_SHARE = 0.3
_RARE_RANK = 30_000
_FEWEST_TO_ADJUST = 1000  # candidates


@dataclass(frozen=True, slots=True)
class Labelled:
    featurised: Featurised
    truth: Bools
    is_futile: Bools

    @property
    def is_native(self) -> Bools:
        words = self.featurised.candidates.edges["word"]
        return np.asarray((words < 0) | (words >= FIRST_NATIVE))


def label(recogniser: Recogniser, resources: Resources) -> Iterator[Labelled]:
    """The candidates of the recogniser's lines, a block at a time, and which are right."""
    task = Task(resources, repair=True, detailed=False)
    return label_batches(scored_batches(recogniser.plain(), task))


def label_batches(batches: Iterable[ScoredBatch]) -> Iterator[Labelled]:
    for scored in batches:
        if "spaced" in scored.batch.profile.traits:
            graph = scored.search().graph
            featurised = featurise(graph, scored.batch, scored.gaps, scored.task.resources)
            truth, nearer = _truth(featurised, scored), _letters_nearer(featurised, scored)
            is_wrong_change = ~truth & ~featurised.candidates.as_given
            yield Labelled(featurised, truth, (nearer < 0) | (nearer == 0) & is_wrong_change)


def count_confusions(blocks: Sequence[Labelled]) -> ConfusionCounts:
    return ConfusionCounts.count(
        np.concatenate([block.featurised.keys for block in blocks]),
        np.concatenate([block.featurised.candidates.posteriors for block in blocks]),
        np.concatenate([block.truth for block in blocks]),
    )


def train_reranker(
    folds: Sequence[Sequence[Labelled]], made_up: Sequence[Sequence[Labelled]], *, rough: bool
) -> Reranker:
    """Each fold is judged with the confusions of the others, as a new line will be.

    `folds` are of real recognisers. `made_up` adds lines to each, which teach no confusions.
    """
    counts = list(map(count_confusions, folds))
    inputs, truth, names = [], [], []
    for number, (real, others) in enumerate(zip(folds, made_up, strict=True)):
        unseen = ConfusionCounts.sum(counts[:number] + counts[number + 1 :]).pruned()
        for block in (*real, *others):
            features = block.featurised.with_confusions(unseen)
            names, is_native = list(features), block.is_native
            inputs.append(network_inputs(features, names)[is_native])
            truth.append(np.c_[block.truth, block.is_futile][is_native].astype(np.float32))
    config = replace(_NETWORK, epochs=_ROUGH_EPOCHS) if rough else _NETWORK
    network = fit_network(np.concatenate(inputs), np.concatenate(truth), config)
    return Reranker(network, names, ConfusionCounts.sum(counts).pruned())


def adapt_reranker(base: Reranker, folds: Sequence[Sequence[Labelled]]) -> list[Reranker]:
    """For each fold a reranker that has not seen it, and last one that has seen them all.

    The base's network stays, since it has learned from right text what to leave alone. The pairs
    add their confusions, and say how far the lattice is to be trusted beside the network.
    """
    counts = [[count_confusions(blocks)] if blocks else [] for blocks in folds]
    rerankers = []
    for left_out in range(len(folds) + 1):
        seen = [each for fold, own in enumerate(counts) if fold != left_out for each in own]
        confusions = ConfusionCounts.sum([base.confusions, *seen]).pruned()
        rerankers.append(replace(base, confusions=confusions))
    examples = [
        (fold, _terms(rerankers[fold], block.featurised)[block.is_native], block)
        for fold, blocks in enumerate(folds)
        for block in blocks
    ]
    for left_out, reranker in enumerate(rerankers):
        others = [(terms, block) for fold, terms, block in examples if fold != left_out]
        if sum(len(terms) for terms, _ in others) >= _FEWEST_TO_ADJUST:
            weights = fit_logistic(
                np.concatenate([terms for terms, _ in others], dtype=np.float64),
                np.concatenate([block.truth[block.is_native] for _, block in others]),
            )
            rerankers[left_out] = replace(reranker, adjustment=np.array(weights, np.float32))
    return rerankers


def _terms(reranker: Reranker, featurised: Featurised) -> Floats:
    return adjustment_terms(reranker.log_odds(featurised)[:, 0], featurised)


def right_text(unseen: Sequence[str], resources: Resources) -> Recogniser:
    """Lines to leave alone, rich in words that the lexicon lacks; and some with wrong spaces."""
    rng = np.random.default_rng(0)
    common = set(map(spelling_key, resources.spellings()[:_RARE_RANK]))
    fragments = []
    for words in map(str.split, unseen):
        rare = [at for at, word in enumerate(words) if spelling_key(word) not in common]
        length = rng.integers(1, _LONGEST_FRAGMENT + 1)
        first = max(
            (rng.choice(rare) if rare else rng.integers(len(words))) - rng.integers(length), 0
        )
        if rare or rng.random() < 0.3:
            fragments.append(" ".join(words[first : first + length]))
    right = [*unseen[:_WHOLE_LINES], *fragments[:_FRAGMENTS]]
    said = unseen[-_MISSPACED_LINES:]
    # Without these, every short line would be right, and the network would learn to keep them all.
    short = [_few_words(line, rng) for line in unseen[-_SHORT_LINES:]]
    joined = [line for line in unseen[_WHOLE_LINES:][:_JOINED_LINES] if " " in line]
    heard = [
        *right,
        *(misspaced(line, 0.4, rng) for line in said),
        *(misspaced(line, 1.5, rng) for line in short),
        *(_one_space_lost(line, rng) for line in joined),
    ]
    return Recogniser.of_texts("right text", [*right, *said, *short, *joined], heard, "devanagari")


def _one_space_lost(line: str, rng: np.random.Generator) -> str:
    """References have words run together too, from which the network would learn to keep them."""
    words = line.split()
    at = rng.integers(1, len(words))
    return " ".join(words[:at]) + " ".join(words[at:])


def _few_words(line: str, rng: np.random.Generator) -> str:
    words = line.split()
    return " ".join(words[rng.integers(len(words)) :][: rng.integers(2, _LONGEST_SHORT_LINE + 1)])


def with_some_dandas(recogniser: Recogniser) -> Recogniser:
    """A final danda says nothing of a line's errors, so the network must not learn that it does."""
    draws = np.random.default_rng(0).random(len(recogniser)).tolist()
    bare = (text.rstrip("।. ") for text in recogniser.texts)
    texts = [text + "।" * (draw < _DANDA_SHARE) for text, draw in zip(bare, draws, strict=True)]
    return Recogniser.of_texts(recogniser.name, recogniser.references, texts, recogniser.notation)


def misspaced(line: str, most_lost: float, rng: np.random.Generator) -> str:
    """The line with some of its spaces lost, and some stray ones."""
    lost, stray = rng.uniform(0, most_lost), rng.uniform(0, 0.04)
    return "".join(
        character * (draw > lost) if character == " " else " " * (draw < stray) + character
        for character, draw in zip(line, rng.random(len(line)).tolist(), strict=True)
    )


def _truth(featurised: Featurised, scored: ScoredBatch) -> Bools:
    """A candidate is right if it is the word that was said at its middle."""
    text, symbols = "\n".join(scored.block.lines), scored.block.symbols
    pairs = zip(scored.recogniser.references, scored.block.lines, strict=True)
    said_at = [word for pair in pairs for word in _word_at_each_character(*pair)]
    edges, spellings = featurised.candidates.edges, scored.task.resources.spellings()
    starts, ends = edges["start"], edges["end"]
    columns = (
        edges["word"],
        symbols.starts[starts],
        symbols.ends[ends - 1],
        symbols.starts[(starts + ends - 1) // 2],
        symbols.starts[np.minimum((starts + ends) // 2, ends - 1)],
    )
    return np.array(
        [
            spelling_key(spellings[word] if word >= 0 else text[start:end].replace(" ", ""))
            in (said_at[middle], said_at[other_middle])
            for word, start, end, middle, other_middle in zip(
                *(each.tolist() for each in columns), strict=True
            )
        ]
    )


def _letters_nearer(featurised: Featurised, scored: ScoredBatch) -> Ints:
    """How much nearer to what was said each candidate takes its line, if it is put in alone."""
    candidates, symbols = featurised.candidates, scored.block.symbols
    changes = np.flatnonzero(~candidates.as_given)
    edges, lines = candidates.edges[changes], scored.block.lines
    starts, ends = symbols.starts[edges["start"]], symbols.ends[edges["end"] - 1]
    line_of = scored.block.edges.searchsorted(starts, "right") - 1
    origins, spellings = scored.block.edges[line_of], scored.task.resources.spellings()
    said = list(map(normalise, scored.recogniser.references))
    distances = list(map(Levenshtein.distance, said, map(normalise, lines)))
    comparable = lru_cache(None)(normalise)
    nearer = np.zeros(len(candidates.edges), np.int32)
    columns = changes, line_of, starts - origins, ends - origins, edges["word"], edges["edit_cost"]
    for at, line, start, end, word, edit_cost in zip(*(it.tolist() for it in columns), strict=True):
        heard = lines[line]
        text = spellings[word] if edit_cost else heard[start:end].replace(" ", "")
        changed = " ".join(filter(None, map(comparable, (heard[:start], text, heard[end:]))))
        nearer[at] = distances[line] - Levenshtein.distance(said[line], changed)
    return nearer


def _word_at_each_character(reference: str, heard: str) -> list[str]:
    """For each character of `heard` and its newline, the key of the word that it aligns with."""
    said = hindi_words(reference)
    owners = [spelling_key(word) for word in said for _ in range(len(word) + 1)] or [""]
    keys = [""] * (len(heard) + 1)
    for step in Levenshtein.opcodes(" ".join(said), heard):
        for offset in range(step.dest_end - step.dest_start):
            keys[step.dest_start + offset] = owners[
                step.src_start + offset * (step.tag != "insert")
            ]
    return keys
