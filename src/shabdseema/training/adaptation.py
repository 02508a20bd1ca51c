"""Mix the user's text into a trained model, without the text that it was trained on."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from shabdseema.arrays import Bools, Ints
from shabdseema.decoder.lexicon import RARE, Entries, WordForms
from shabdseema.hindi.alphabets import FIRST_NATIVE, LETTERS, PHONEMES
from shabdseema.hindi.variants import variant_key
from shabdseema.lm.word_model import Language, spelling_lines
from shabdseema.models.store import Part
from shabdseema.pipeline.resources import Resources
from shabdseema.training.corpus import Corpus
from shabdseema.training.examples import Transcriber, boundary_examples
from shabdseema.training.language import sentence_tokens
from shabdseema.training.mixing import mix
from shabdseema.training.ngrams import estimate
from shabdseema.training.scorer import fine_tuned
from shabdseema.training.vocabulary import Vocabulary, build_vocabulary

ADAPTATION_STEPS = 5
_OWN_SHARE = 0.25


def adapt(base: Resources, corpus: Corpus) -> Iterator[tuple[str, Part]]:
    """Every word of `corpus` gets a token, numbered between the base's and its rare words."""
    own, language = build_vocabulary(corpus, {}), base.language()
    base_tokens = len(language.unigrams)
    own_numbers, base_numbers, spellings = _renumbered(language, own)
    tokens = max(base_tokens, int(own_numbers.max()) + 1)

    text, weights = sentence_tokens(own_numbers[own.word_of_form[corpus.tokens]], corpus)
    uniform = np.full(tokens, 1 / tokens)
    own_ngrams = estimate(text, weights, uniform, prior_share=0.01, least_counts=(1, 1))
    unigrams = _OWN_SHARE * np.bincount(text, weights, tokens) / weights.sum()
    unigrams[:base_tokens] += (1 - _OWN_SHARE) * np.exp(-language.unigrams)
    adapted = Language(
        mix(language.ngrams, own_ngrams, _OWN_SHARE, stand_in=RARE),
        -np.log(unigrams).astype(np.float32),
        np.pad(language.classes, (0, tokens - base_tokens), constant_values=language.classes[RARE]),
        language.transition_costs,
        spelling_lines(spellings),
    )
    yield "language", adapted.to_part()

    rng = np.random.default_rng(0)
    for alphabet in (LETTERS, PHONEMES):
        known = base.word_forms(alphabet)
        entries = replace(base.entries(alphabet), words=base_numbers[known.entries.words])
        is_promoted = (entries.words >= base_tokens) & (entries.words < tokens)
        forms = ((codes, own_numbers[word], cost) for codes, word, cost in own.forms(alphabet))
        added = Entries.of([form for form in forms if form[1] >= base_tokens])
        word_forms = WordForms(
            _without(entries, is_promoted) + added, known.spelling, adapted.checksum
        )
        yield f"{alphabet.name}-words", word_forms.to_part()

        said = Transcriber.of(corpus.forms, alphabet).transcribe(corpus, rng)
        name = f"{alphabet.name}-scorer"
        yield name, fine_tuned(base.scorer(name), boundary_examples(said)).to_part()


def _renumbered(language: Language, own: Vocabulary) -> tuple[Ints, Ints, list[str]]:
    """The new number of each of the user's words and each of the base's, and all the spellings."""
    base_tokens = len(language.unigrams)
    spellings = language.spellings[:base_tokens]
    number_of = {variant_key(spelling): number for number, spelling in enumerate(spellings)}

    def numbers(words: list[str]) -> list[int]:
        for word in words:
            if number_of.setdefault(variant_key(word), len(spellings)) == len(spellings):
                spellings.append(word)
        return [number_of[variant_key(word)] for word in words]

    own_numbers = numbers([next(iter(shares)) for shares in own.spellings[FIRST_NATIVE:]])
    base_numbers = numbers(language.spellings[base_tokens:])
    return (
        np.array([*range(FIRST_NATIVE), *own_numbers], np.int32),
        np.array([*range(base_tokens), *base_numbers], np.int32),
        spellings,
    )


def _without(entries: Entries, dropped: Bools) -> Entries:
    kept = ~dropped
    codes = entries.codes[kept.repeat(entries.lengths)]
    return Entries(codes, entries.lengths[kept], entries.words[kept], entries.costs[kept])
