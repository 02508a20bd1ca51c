"""Train the three parts that know words: the language model and each alphabet's lexicon."""

from collections.abc import Iterator, Sequence

from shabdseema.decoder.lexicon import WordForms
from shabdseema.hindi.alphabets import LETTERS, PHONEMES
from shabdseema.models.store import Part
from shabdseema.training.language.corpus import Corpus
from shabdseema.training.language.smoothing import DEFAULT_SMOOTHING, Smoothing
from shabdseema.training.language.spelling_model import spelling_probabilities, train_spelling
from shabdseema.training.language.vocabulary import build_vocabulary
from shabdseema.training.language.word_lists import WordLists
from shabdseema.training.language.word_model import train_language

WORD_STEPS = 3


def train_words(
    corpus: Corpus, lists: WordLists, smoothing: Sequence[Smoothing] = DEFAULT_SMOOTHING
) -> Iterator[tuple[str, Part]]:
    """To keep sentences out of the model, give `corpus.without(sentences)`."""
    lists = lists.with_numbers(corpus.counts().sum())
    vocabulary = build_vocabulary(corpus, lists.words)
    entries = vocabulary.entries(LETTERS)
    spelling = train_spelling(entries, LETTERS)
    spelt = spelling_probabilities(entries, spelling, len(vocabulary))
    language = train_language(corpus, lists, vocabulary, spelt, smoothing)
    yield "language", language.to_part()
    yield "letters-words", WordForms(entries, spelling, language.checksum).to_part()
    entries = vocabulary.entries(PHONEMES)
    spelling = train_spelling(entries, PHONEMES)
    yield "phonemes-words", WordForms(entries, spelling, language.checksum).to_part()
