"""Fit the weight of each source of text, and the smoothing, and write them into the sources' file.

python tools/source_weights.py TEXT... --lists LIST... --transcripts FILE... --sources FILE

The fit starts from weights of one and discounts of a half, and minimises the perplexity of the
unpruned model on held-out text. Each file of transcripts counts alike, and so does each kind of
text that a source's `held_out` names. An n-gram's mass is linear in the weights, so the text is
counted once, source by source. Word vectors are then trained, and the smoothing is fitted again
with them, since a better back-off deserves more of the counts.
"""

import argparse
import re
import tomllib
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import torch
from torch import Tensor

from shabdseema.arrays import Doubles, Floats, Ints, totals
from shabdseema.errors import ShabdseemaError
from shabdseema.formats.reading import read_sentences
from shabdseema.hindi.alphabets import FIRST_NATIVE, LETTERS
from shabdseema.lm.word_model import SENTENCE_BOUNDARY, UNKNOWN_TOKEN
from shabdseema.training.language.corpus import Corpus, last_lines, read_files
from shabdseema.training.language.ngrams import count_ngrams, find_ngrams
from shabdseema.training.language.smoothing import DEFAULT_SMOOTHING, Smoothing
from shabdseema.training.language.spelling_model import spelling_probabilities, train_spelling
from shabdseema.training.language.vocabulary import Vocabulary, build_vocabulary
from shabdseema.training.language.word_lists import WordLists, read_lists
from shabdseema.training.language.word_model import (
    LEAST_MASS,
    SPELT_SHARE,
    listed_pairs,
    sentence_tokens,
    unknown_share,
    word_vectors,
)
from shabdseema.training.language.word_vectors import affinities, normalisers
from shabdseema.training.recipe import Recipe, read_word_lists, text_files

_MOST_TRANSCRIPT_LINES, _MOST_SOURCE_LINES = 2000, 250
_PENALTY = 2e-4
"""L2 penalty on the log weights, in nats a word. It keeps a source that is no help above zero."""
_ITERATIONS = 100
_SMOOTHING_HEADING = "# The smoothing, from the unigrams up.\n"


@dataclass(frozen=True, slots=True)
class Texts:
    """The sources are the texts and then the lists. One more, of weight 1, is the other words."""

    vocabulary: Vocabulary
    tokens: Ints
    weights: Floats
    sources: Ints  # of each token
    listed: Doubles  # [token, source]
    spelt: Doubles
    held_out: dict[str, Ints]


class Evidence(NamedTuple):
    """What one order knows of each held-out word. The last axis of a mass is the source."""

    counts: Tensor  # of the n-gram that ends in the word
    masses: Tensor  # of that n-gram
    context_masses: Tensor
    discountable: Tensor  # [word, count, source]: the mean masses of the context's n-grams, summed


def read_texts(
    texts: list[Path], lists: list[Path], transcripts: list[Path], kinds: dict[str, str], seed: int
) -> Texts:
    """`kinds` names the kind of text that a file's last lines are held out as."""
    # Transcripts go first, or those that a text repeats would be dropped as duplicates.
    everything, file_of = read_files([*transcripts, *texts])
    is_last, rng = last_lines(file_of), np.random.default_rng(seed)
    said = (line for path in transcripts for line in read_sentences(path))
    is_counted = (file_of >= len(transcripts)) & ~is_last & ~everything.quotes(said)
    corpus, source_of = everything.where(is_counted), file_of[is_counted] - len(transcripts)

    other_words = read_word_lists(Recipe(use_wordfreq=True)).with_numbers(corpus.counts().sum())
    word_lists = [*(read_lists([(path, 1.0)]) for path in lists), other_words]
    vocabulary = build_vocabulary(corpus, sum((each.words for each in word_lists), Counter()))
    entries = vocabulary.entries(LETTERS)

    held_out: dict[str, Ints] = {}
    for file, path in enumerate([*transcripts, *texts]):
        if file < len(transcripts):
            kind, lines = str(path), everything.where(file_of == file)
            lines = lines.sample(_MOST_TRANSCRIPT_LINES, rng)
        elif path.name in kinds:
            kind, lines = kinds[path.name], everything.where((file_of == file) & is_last)
            lines = lines.sample(_MOST_SOURCE_LINES, rng)
        else:
            continue
        tokens = sentence_tokens(vocabulary.tokens(lines), lines)[0]
        held_out[kind] = np.r_[held_out.get(kind, tokens[:0]), tokens]

    listed = np.zeros((len(vocabulary), len(texts) + len(word_lists)))
    listed[:, len(texts) :] = np.transpose([vocabulary.by_token(each.words) for each in word_lists])
    return Texts(
        vocabulary,
        *_with_sources(corpus, source_of, dict(enumerate(word_lists, len(texts))), vocabulary),
        listed,
        spelling_probabilities(entries, train_spelling(entries, LETTERS), len(vocabulary)),
        held_out,
    )


def _with_sources(
    corpus: Corpus, source_of: Ints, lists: dict[int, WordLists], vocabulary: Vocabulary
) -> tuple[Ints, Floats, Ints]:
    """The tokens of the corpus and of the listed pairs, with each one's weight and source."""
    stretches = {}
    for source in np.unique(source_of):
        lines = corpus.where(source_of == source)
        stretches[source] = sentence_tokens(vocabulary.tokens(lines), lines)
    stretches |= {source: listed_pairs(each, vocabulary) for source, each in lists.items()}
    tokens, weights = zip(*stretches.values(), strict=True)
    sources = np.repeat(np.array([*stretches], np.int32), [*map(len, tokens)])
    return np.concatenate(tokens), np.concatenate(weights), sources


class _Counted(NamedTuple):
    """An order's n-grams, and the contributions that add up to their masses."""

    parents: Ints
    suffixes: Ints
    counts: Ints
    held_out: Ints  # the n-gram that ends at each held-out word, or -1
    ngrams: Ints
    weights: Floats
    sources: Ints


class Perplexity:
    """The model that `train_language` builds, unpruned, as a function of what is fitted."""

    def __init__(self, texts: Texts, order: int) -> None:
        self.texts, self.words = texts, np.concatenate([*texts.held_out.values()])
        counted = list(self._count(order))
        self._unknown = unknown_share(counted[0].counts, int(np.count_nonzero(counted[1].counts)))
        unigrams, *longer = [*(_continuations(*pair) for pair in pairwise(counted)), counted[-1]]
        self._unigram_counts = torch.tensor(unigrams.counts).long()
        self._unigram_masses = self._by_source(
            np.arange(len(texts.vocabulary), dtype=np.int32),
            unigrams.ngrams,
            unigrams.weights,
            unigrams.sources,
        )
        self._listed, self._spelt = (torch.tensor(a).float() for a in (texts.listed, texts.spelt))
        self._evidence = [self._evidence_of(each) for each in longer]

    def _count(self, longest: int) -> Iterator[_Counted]:
        """The held-out words go first, so that their n-grams are numbered, but are not counted."""
        texts, first = self.texts, len(self.words) + 1
        tokens = np.r_[self.words, texts.tokens]
        for order, places, ending in find_ngrams(tokens, len(texts.vocabulary), longest):
            split = np.searchsorted(places, first)
            held_out = np.full(first, -1, np.int32)
            held_out[places[:split]] = ending[:split]
            ngrams, at = ending[split:], places[split:] - first
            counts = np.bincount(ngrams, minlength=len(order.tokens)).astype(np.int32)
            contributions = ngrams, texts.weights[at], texts.sources[at]
            yield _Counted(order.parents, order.suffixes, counts, held_out[1:], *contributions)

    def _evidence_of(self, order: _Counted) -> Evidence:
        has_ngram = order.held_out >= 0
        contexts = np.where(has_ngram, order.parents[order.held_out], -1)
        parents, counts = order.parents[order.ngrams], order.counts[order.ngrams]
        means = (np.float32(order.weights / counts) * (counts.clip(max=3) == n) for n in (1, 2, 3))
        return Evidence(
            torch.tensor(order.counts[order.held_out] * has_ngram).long(),
            self._by_source(order.held_out, order.ngrams, order.weights, order.sources),
            self._by_source(contexts, parents, order.weights, order.sources),
            torch.stack([self._by_source(contexts, parents, m, order.sources) for m in means], 1),
        )

    def _by_source(self, wanted: Ints, groups: Ints, weights: Floats, sources: Ints) -> Tensor:
        """For each wanted group, the sum of its weights from each source."""
        distinct, rows = np.unique(wanted, return_inverse=True)
        width, is_wanted = self.texts.listed.shape[1], np.isin(groups, distinct)
        cells = np.searchsorted(distinct, groups[is_wanted]) * width + sources[is_wanted]
        sums = totals(cells, weights[is_wanted], len(distinct) * width)
        return torch.tensor(sums.reshape(-1, width)[rows]).float()

    def unigrams(self, weights: Tensor, smoothing: Tensor) -> Tensor:
        discounts, _, _ = _bounded(smoothing[0])
        masses = _discounted(self._unigram_masses @ weights, self._unigram_counts, discounts)
        masses = masses + self._listed @ weights + LEAST_MASS
        known = (1 - self._unknown) * masses / masses.sum()
        unigrams = known + self._unknown * SPELT_SHARE * self._spelt
        return unigrams / (unigrams.sum() + self._unknown)

    def costs(self, weights: Tensor, smoothing: Tensor, backed_off: Tensor) -> Tensor:
        """The mean cost of a Hindi word in each kind of held-out text."""
        probabilities = backed_off
        for order, unbounded in zip(self._evidence, smoothing[1:], strict=True):
            discounts, share, strength = _bounded(unbounded)
            total = order.context_masses @ weights
            scale = (1 - share) / (total + strength)
            spent = scale * (total - order.discountable @ weights @ discounts)
            own = scale * _discounted(order.masses @ weights, order.counts, discounts)
            probabilities = own + (1 - spent) * probabilities
        lengths = [*map(len, self.texts.held_out.values())]
        costs = torch.split(-probabilities.log(), lengths)
        are_hindi = torch.split(torch.tensor(self.words >= FIRST_NATIVE), lengths)
        return torch.stack([c[hindi].mean() for c, hindi in zip(costs, are_hindi, strict=True)])

    def by_vectors(self, weights: Tensor, unigrams: Tensor) -> Tensor:
        """Each held-out word's probability after the word before it, by new word vectors."""
        texts, base = self.texts, unigrams.double().numpy()
        base[UNKNOWN_TOKEN] += 1 - base.sum()
        weighted = texts.weights * weights.numpy()[texts.sources]
        words, pairs = count_ngrams(texts.tokens, weighted, len(texts.vocabulary), 2)
        vectors = word_vectors(texts.vocabulary.usual_spellings, words.counts, pairs)
        previous = np.r_[np.int32(SENTENCE_BOUNDARY), self.words[:-1]]
        odds = affinities(vectors, previous, self.words) / normalisers(vectors, base)[previous]
        return torch.tensor(base[self.words] * odds).float()


def _continuations(order: _Counted, above: _Counted) -> _Counted:
    """As `count_continuations` does, with each source's contributions kept apart."""
    contexts = np.bincount(above.suffixes[above.counts > 0], minlength=len(order.counts))
    opens = contexts[order.ngrams] == 0
    return order._replace(
        counts=np.where(contexts > 0, contexts, order.counts),
        ngrams=np.r_[above.suffixes[above.ngrams], order.ngrams[opens]],
        weights=np.r_[np.float32(above.weights / above.counts[above.ngrams]), order.weights[opens]],
        sources=np.r_[above.sources, order.sources[opens]],
    )


def _bounded(unbounded: Tensor) -> tuple[Tensor, Tensor, Tensor]:
    """An order's discounts, share and strength, from five numbers that may take any value."""
    discounts = torch.arange(1, 4) * unbounded[:3].sigmoid()
    return discounts, unbounded[3].sigmoid(), unbounded[4].exp()


def _discounted(masses: Tensor, counts: Tensor, discounts: Tensor) -> Tensor:
    return masses * (1 - discounts[counts.clamp(1, 3) - 1] / counts.clamp(min=1))


def fit(perplexity: Perplexity, order: int) -> tuple[list[float], list[Smoothing]]:
    """The weight of each source, and the smoothing. Prints the perplexities as it goes."""
    log_weights = torch.zeros(perplexity.texts.listed.shape[1] - 1, requires_grad=True)
    smoothing = torch.zeros((order, 5), requires_grad=True)

    def weights() -> Tensor:
        return torch.cat([log_weights.exp(), torch.ones(1)])

    def report(stage: str, costs: Tensor) -> None:
        print(f"{stage:<14}", *(f"{each:8.1f}" for each in costs.exp().tolist()), sep="")

    def plain_costs() -> Tensor:
        unigrams = perplexity.unigrams(weights(), smoothing)
        return perplexity.costs(weights(), smoothing, unigrams[torch.tensor(perplexity.words)])

    print("Perplexity of", ", ".join(perplexity.texts.held_out))
    _minimise(lambda: plain_costs().mean(), [smoothing])
    report("equal weights", plain_costs())
    _minimise(
        lambda: plain_costs().mean() + _PENALTY * log_weights.square().sum(),
        [log_weights, smoothing],
    )
    report("fitted", plain_costs())

    fitted = weights().detach()
    backed_off = perplexity.by_vectors(fitted, perplexity.unigrams(fitted, smoothing).detach())
    _minimise(lambda: perplexity.costs(fitted, smoothing, backed_off).mean(), [smoothing])
    report("with vectors", perplexity.costs(fitted, smoothing, backed_off))
    orders = [
        Smoothing(tuple(discounts.tolist()), share.item(), strength.item())
        for discounts, share, strength in map(_bounded, smoothing.detach())
    ]
    return fitted[:-1].tolist(), [Smoothing(orders[0].discounts), *orders[1:]]


def _minimise(loss: Callable[[], Tensor], parameters: list[Tensor]) -> None:
    optimiser: Any = torch.optim.LBFGS(
        parameters, max_iter=_ITERATIONS, tolerance_change=1e-6, line_search_fn="strong_wolfe"
    )

    def step() -> Tensor:
        optimiser.zero_grad()
        value = loss()
        torch.autograd.backward(value)
        return value

    optimiser.step(step)


def rewritten(sources: str, weights: dict[str, float], smoothing: Sequence[Smoothing]) -> str:
    """The text of a file of sources with the fitted figures, and with its comments kept."""
    for name, weight in weights.items():
        before = rf'(?<=file = "{re.escape(name)}"\nweight = )'
        sources, found = re.subn(before + r"\S+", str(float(f"{weight:.2g}")), sources)
        if not found:
            sources = f'[[source]]\nfile = "{name}"\nweight = {weight:.2g}\n\n{sources}'
    tables = [
        f"[[smoothing]]\ndiscounts = {[_floored(discount) for discount in discounts]}\n"
        + (f"share = {_floored(share)}\nstrength = {strength:.2f}\n" if place else "")
        for place, (discounts, share, strength) in enumerate(smoothing)
    ]
    kept = sources.partition(_SMOOTHING_HEADING)[0].rstrip()
    return "\n".join([f"{kept}\n", _SMOOTHING_HEADING, *tables])


def _floored(value: float) -> float:
    """Rounding up could reach a limit that the value must stay below."""
    return int(value * 99.999) / 100


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description="Fit the source weights and the smoothing.")
    parser.add_argument("texts", nargs="+", type=Path, help="files or folders of training text")
    parser.add_argument("--lists", nargs="*", default=[], type=Path, help="word lists")
    parser.add_argument("--transcripts", nargs="+", required=True, type=Path, help="what was said")
    parser.add_argument("--sources", required=True, type=Path, help="the file to rewrite")
    parser.add_argument("--order", type=int, choices=range(2, 7), default=len(DEFAULT_SMOOTHING))
    parser.add_argument("--seed", type=int, default=0, help="for drawing the held-out lines")
    given = parser.parse_args(arguments)
    texts, lists = [*text_files(given.texts)], [*text_files(given.lists)]
    try:
        sources = given.sources.read_text("utf-8")
        tables = tomllib.loads(sources).get("source", [])
        kinds = {table["file"]: table["held_out"] for table in tables if "held_out" in table}
        read = read_texts(texts, lists, given.transcripts, kinds, given.seed)
    except (OSError, ShabdseemaError, tomllib.TOMLDecodeError) as error:
        parser.error(str(error))
    weights, smoothing = fit(Perplexity(read, given.order), given.order)
    named = {path.name: weight for path, weight in zip(texts + lists, weights, strict=True)}
    given.sources.write_text(rewritten(sources, named, smoothing), "utf-8")


if __name__ == "__main__":
    main()
