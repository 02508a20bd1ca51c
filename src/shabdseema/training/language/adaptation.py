"""Bring the user's words and language model into a trained model, without its training text."""

import shutil
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np

from shabdseema.arrays import Bools, Ints, totals
from shabdseema.decoder.lexicon import Entries, WordForms
from shabdseema.hindi.alphabets import FIRST_NATIVE, FOREIGN, LETTERS, PHONEMES
from shabdseema.hindi.variants import variant_key
from shabdseema.lm.word_model import (
    NO_CLASSES,
    UNKNOWN_TOKEN,
    ClassBigrams,
    Language,
    WordModel,
    WordVectors,
)
from shabdseema.models.store import Part, write_part
from shabdseema.pipeline.resources import Resources
from shabdseema.simulation import Simulator
from shabdseema.training.engines.comparison import Comparison, Say
from shabdseema.training.engines.pairs import Recogniser
from shabdseema.training.language.arpa_conversion import convert_arpa
from shabdseema.training.language.corpus import Corpus
from shabdseema.training.language.mixing import Component, mix
from shabdseema.training.language.ngrams import estimate, sample_sentences
from shabdseema.training.language.vocabulary import Vocabulary, build_vocabulary
from shabdseema.training.language.word_lists import WordLists
from shabdseema.training.language.word_model import sentence_tokens
from shabdseema.training.scorers.examples import Transcriber, boundary_examples
from shabdseema.training.scorers.scorer import fine_tuned

ADAPTATION_STEPS = 5
_TEXT_SHARE, _ARPA_SHARE = 0.25, 0.5
"""The user's part of the mixed language model, unless they say otherwise."""
_LEAST_MASS = 0.01
_MOST_SAMPLED_SENTENCES = 20_000
_HELD_OUT_SHARE = 0.1
_FEWEST_TRIAL_LINES, _DRAWN_TRIAL_LINES, _MOST_TRIAL_LINES = 20, 200, 500

Parts = Iterator[tuple[str, Part]]


def adapt(base: Resources, corpus: Corpus, lists: WordLists, share: float | None) -> Parts:
    """Mix a text into the base's language model and lexicons, and tune its scorers on it."""
    vocabulary = build_vocabulary(corpus, lists.words)
    own = _language_of(corpus, lists, vocabulary)
    yield from _mixed(base, own, vocabulary, share or _TEXT_SHARE)
    yield from _tuned_scorers(base, corpus)


def is_worth_adapting(
    base: Resources,
    corpus: Corpus,
    lists: WordLists,
    share: float | None,
    recognisers: Sequence[Recogniser],
    report: Say,
) -> bool:
    """Adapt without some lines, and try the result on them. Only a clear loss says no.

    They are the user's pairs if there are enough, or else the text's last lines, misheard.
    """
    tried, what = _if_enough(each.fold(0) for each in recognisers), "pairs"
    if not tried:
        tried, what = _misheard(_last_lines(corpus), base), "text with simulated errors"
    if tried:
        seen = corpus.without(line for each in tried for line in each.references)
        if (seen.tokens >= FIRST_NATIVE).any():
            with _with_parts(base, adapt(base, seen, lists, share)) as adapted:
                return _holds_up(base, adapted, tried, f"{what}, as the text is mixed in", report)
    report("This is too little text to hold any out, so its gain and harm are not measured")
    return True


def import_arpa(base: Resources, path: Path, encoding: str | None) -> Parts:
    """Take the language model and its words from an ARPA file."""
    own, vocabulary = convert_arpa(path, encoding=encoding)
    yield from _alone(base, own, vocabulary)
    yield from _tuned_scorers(base, _tuning_text(own))


def adapt_to_arpa(
    base: Resources,
    path: Path,
    encoding: str | None,
    share: float | None,
    recognisers: Sequence[Recogniser],
    report: Say,
    warn: Say,
) -> Parts:
    """Mix an ARPA model into the base's, unless that clearly loses.

    It has no text to hold out, so without pairs it is tried on new lines that are drawn from it.
    They flatter it, so lines drawn from the base show what other Hindi loses.
    """
    own, vocabulary = convert_arpa(path, encoding=encoding)
    parts = [*_mixed(base, own, vocabulary, share or _ARPA_SHARE)]
    parts += _tuned_scorers(base, _tuning_text(own))
    with _with_parts(base, parts) as mixed:
        tried, what = _if_enough(recognisers), "pairs, as the ARPA model is mixed in"
        if not tried:
            if general := _misheard(_drawn(base.language(), _DRAWN_TRIAL_LINES, seed=1), base):
                _holds_up(base, mixed, general, "lines like the base's, misheard", report)
            tried = _misheard(_drawn(own, _DRAWN_TRIAL_LINES, seed=1), base)
            what = "lines like your ARPA model's, misheard"
        if not tried:
            report("This ARPA model gives too few lines, so its gain is not measured")
        elif not _holds_up(base, mixed, tried, what, report):
            warn("this ARPA model does more harm than good, so it is left out; try a lower --share")
            return
    yield from parts


@contextmanager
def _with_parts(base: Resources, parts: Iterable[tuple[str, Part]]) -> Iterator[Resources]:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        folder = Path(shutil.copytree(base.folder, Path(name, "model")))
        for part in parts:
            write_part(folder, *part)
        yield base.with_options(model=folder)


def _holds_up(
    base: Resources, new: Resources, tried: Sequence[Recogniser], what: str, report: Say
) -> bool:
    comparison = Comparison.of(base, ((each, new) for each in tried))
    comparison.report(what, report)
    return sum(comparison.gains) >= -comparison.chance


def _if_enough(recognisers: Iterable[Recogniser]) -> list[Recogniser]:
    tried = [each.first(_MOST_TRIAL_LINES) for each in recognisers]
    return tried if sum(map(len, tried)) >= _FEWEST_TRIAL_LINES else []


def _last_lines(corpus: Corpus) -> Corpus:
    lines = len(corpus.line_weights)
    count = min(int(_HELD_OUT_SHARE * lines), _MOST_TRIAL_LINES)
    return corpus.where(np.arange(lines) >= lines - count)


def _misheard(corpus: Corpus, base: Resources) -> list[Recogniser]:
    said = list(filter(None, dict.fromkeys(corpus.texts())))
    heard = Simulator(profile="ctc", model=base.folder, notation="devanagari").simulate_lines(said)
    return _if_enough([Recogniser.of_texts("simulated", said, heard, "devanagari")])


def _tuning_text(own: Language) -> Corpus:
    count = min(len(own.word_model.ngrams.tokens) // 4, _MOST_SAMPLED_SENTENCES)
    return _drawn(own, count, seed=0)


def _drawn(language: Language, count: int, *, seed: int) -> Corpus:
    tokens = sample_sentences(language.word_model.ngrams, count, np.random.default_rng(seed))
    tokens[tokens == UNKNOWN_TOKEN] = FOREIGN
    return Corpus([*language.spellings], tokens, np.ones(count, np.float32))


def _tuned_scorers(base: Resources, corpus: Corpus) -> Parts:
    """An untuned scorer may be sure of a boundary inside one of the user's words."""
    rng = np.random.default_rng(0)
    for alphabet in (LETTERS, PHONEMES):
        said = Transcriber.of(corpus.forms, alphabet).transcribe(corpus, rng)
        name = f"{alphabet.name}-scorer"
        yield name, fine_tuned(base.scorer(name), boundary_examples(said)).to_part()


def _language_of(corpus: Corpus, lists: WordLists, vocabulary: Vocabulary) -> Language:
    """Plain trigrams, since the mixture backs off to the base's word vectors."""
    text, weights = sentence_tokens(vocabulary.tokens(corpus), corpus)
    listed = vocabulary.by_token(lists.words) + _LEAST_MASS
    masses = totals(text, weights, len(vocabulary)) + listed
    prior, prior_share = listed / listed.sum(), listed.sum() / masses.sum()
    ngrams = estimate(text, weights, prior, prior_share=prior_share, least_counts=(1, 1))
    return Language.of(
        WordModel(ngrams, WordVectors.zeros(len(vocabulary))),
        np.log(masses.sum() / masses).astype(np.float32),
        vocabulary.usual_spellings,
    )


def _alone(base: Resources, own: Language, vocabulary: Vocabulary) -> Parts:
    """The user's language model and words alone, with the base's spelling models."""
    yield "language", own.to_part()
    for alphabet in (LETTERS, PHONEMES):
        spelling = base.word_forms(alphabet).spelling
        word_forms = WordForms(vocabulary.entries(alphabet), spelling, own.checksum)
        yield f"{alphabet.name}-words", word_forms.to_part()


def _mixed(base: Resources, own: Language, vocabulary: Vocabulary, share: float) -> Parts:
    """The user's new words are numbered after the base's tokens, and before its other words."""
    language = base.language()
    base_tokens = len(language.unigrams)
    own_numbers, base_numbers, spellings = _renumbered(language, own)
    tokens = max(base_tokens, int(own_numbers.max()) + 1)
    unigrams = share * totals(own_numbers, np.exp(-own.unigrams), tokens)
    unigrams[:base_tokens] += (1 - share) * np.exp(-language.unigrams)

    ngrams, vectors, class_bigrams, _ = language.word_model
    components = [
        Component(WordModel(ngrams, vectors), base_numbers[:base_tokens], 1 - share),
        Component(own.word_model, own_numbers, share),
    ]
    model = mix(components, vectors._replace(rows=_padded(vectors.rows, tokens)))
    mixed = Language.of(
        model._replace(class_bigrams=_with_more_tokens(class_bigrams, tokens)),
        -np.log(unigrams).astype(np.float32),
        spellings,
    )
    yield "language", mixed.to_part()

    for alphabet in (LETTERS, PHONEMES):
        known, added = base.entries(alphabet), vocabulary.entries(alphabet)
        known = replace(known, words=base_numbers[known.words])
        added = replace(added, words=own_numbers[added.words])
        entries = _where(known, (known.words < base_tokens) | (known.words >= tokens))
        entries += _where(added, added.words >= base_tokens)
        word_forms = WordForms(entries, base.word_forms(alphabet).spelling, mixed.checksum)
        yield f"{alphabet.name}-words", word_forms.to_part()


def _renumbered(base: Language, own: Language) -> tuple[Ints, Ints, list[str]]:
    """The new number of each of the user's words and each of the base's, and all the spellings."""
    base_tokens = len(base.unigrams)
    spellings = base.spellings[:base_tokens]
    number_of = {variant_key(spelling): number for number, spelling in enumerate(spellings)}

    def number(word: str) -> int:
        found = number_of.setdefault(variant_key(word), len(spellings))
        if found == len(spellings):
            spellings.append(word)
        return found

    own_numbers = [*range(FIRST_NATIVE), *map(number, own.spellings[FIRST_NATIVE:])]
    base_numbers = [*range(base_tokens), *map(number, base.spellings[base_tokens:])]
    return np.array(own_numbers, np.int32), np.array(base_numbers, np.int32), spellings


def _padded(of_token: Ints, tokens: int) -> Ints:
    """New tokens take what the unknown token has."""
    return np.pad(of_token, (0, tokens - len(of_token)), constant_values=of_token[UNKNOWN_TOKEN])


def _with_more_tokens(bigrams: ClassBigrams, tokens: int) -> ClassBigrams:
    """The emissions are not stored, and follow from the unigrams when the part is loaded."""
    if bigrams is NO_CLASSES:
        return bigrams
    return bigrams._replace(classes=_padded(bigrams.classes, tokens))


def _where(entries: Entries, kept: Bools) -> Entries:
    codes = entries.codes[kept.repeat(entries.lengths)]
    return Entries(codes, entries.lengths[kept], entries.words[kept], entries.costs[kept])
