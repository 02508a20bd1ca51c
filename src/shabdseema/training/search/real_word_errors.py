"""Make recordings whose errors are real words, as a recogniser with its own language model writes.

Imitated errors are decoded with few words and no context. Each recording then takes its own share
of the mistakes that this makes, so that the recordings run from perfect to very poor.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import accumulate, pairwise

import numpy as np
from rapidfuzz.distance import Levenshtein

from shabdseema.decoder.first_pass import SearchModels
from shabdseema.decoder.lexicon import Entries, build_lexicon
from shabdseema.decoder.second_pass import best_path, rescore
from shabdseema.hindi.alphabets import LETTERS, PHONEMES, PUNCTUATION, Alphabet
from shabdseema.pipeline.resources import Resources
from shabdseema.pipeline.search import WordPath, allowed_edits, first_pass, subsentence_cuts
from shabdseema.pipeline.task import Task
from shabdseema.simulation import Simulator
from shabdseema.training.batches import scored_batches
from shabdseema.training.engines.pairs import Recogniser
from shabdseema.training.language.corpus import Corpus

_WORDS = (80, 800)  # in a recording
_MOST_RECORDINGS = 450
_LIGHTEST_SHARE = 0.3
_SEGMENT_WORDS = (5, 70)
_VOCABULARIES = (1_500, 3_000, 6_000, 20_000)
_IMITATIONS = {
    LETTERS: ("ctc", "devanagari", "letters-noisy", (0.1, 2.0)),
    PHONEMES: ("phones", "ipa", "phonemes-engine", (0.05, 0.9)),
}
"""The simulator's profile and notation, the decoder's profile, and the range of levels."""
_SHARES = (0.0, 0.04, 0.1, 0.2, 0.4, 0.7, 1.0, 1.0, 1.0)
_MOST_NON_WORD_SHARE = 0.1
_SETTINGS = {"unknown": 12.0, "word": -2.0, "scorer": 0.15, "sure_odds": 12.0}


def recordings_with_real_word_errors(unseen: Corpus, resources: Resources) -> Iterator[Recogniser]:
    """Each is made of consecutive sentences, from the sources that weigh most."""
    is_usual = unseen.line_weights >= np.quantile(unseen.line_weights, _LIGHTEST_SHARE)
    sentences = list(filter(None, unseen.select(np.flatnonzero(is_usual).astype(np.int32)).texts()))
    rng = np.random.default_rng(0)
    task = Task(resources.with_options(error_level=0.25), repair=True, detailed=False)

    @cache
    def models(alphabet: Alphabet, size: int) -> SearchModels:
        every = resources.entries(alphabet)
        kept = every.words < size
        codes = every.codes[kept.repeat(every.lengths)]
        entries = Entries(codes, every.lengths[kept], every.words[kept], every.costs[kept])
        lexicon = build_lexicon(entries, resources.language().unigrams)
        return SearchModels(lexicon, resources.word_forms(alphabet).spelling)

    def imitated(said: list[str], alphabet: Alphabet, **options: bool) -> Recogniser:
        profile, notation, _, levels = _IMITATIONS[alphabet]
        simulator = Simulator(
            profile=profile,
            level=rng.uniform(*levels),
            seed=int(rng.integers(2**31)),
            model=resources.folder,
            notation="devanagari",
            to=notation,
            keep_spaces=True,
        )
        heard = simulator.simulate_lines(said)
        heard = heard if options.get("spaced") else [line.replace(" ", "") for line in heard]
        return Recogniser.of_texts("imitated", said, heard, notation)

    for number, said in enumerate(_documents(sentences, rng)):
        alphabet = (LETTERS, PHONEMES)[rng.integers(2)]
        weak = models(alphabet, int(rng.choice(_VOCABULARIES)))
        wrong = _decoded(imitated(said, alphabet), weak, task)
        misspelt = imitated(said, LETTERS, spaced=True).texts
        shares = _SHARES[number % len(_SHARES)], _MOST_NON_WORD_SHARE * rng.random() ** 2
        heard = [_mixed(*lines, shares, rng) for lines in zip(said, wrong, misspelt, strict=True)]
        yield Recogniser.of_texts("real-word errors", said, heard, "devanagari")


def _documents(sentences: Sequence[str], rng: np.random.Generator) -> Iterator[list[str]]:
    """Every second one is cut into segments with no regard to its sentences."""
    ends = np.cumsum([line.count(" ") + 1 for line in sentences])
    count = min(_MOST_RECORDINGS, 2 * ends[-1] // sum(_WORDS))
    starts = np.linspace(0, ends[-1], count, endpoint=False)
    for number, start in enumerate(starts):
        first, after = ends.searchsorted([start, start + rng.integers(*_WORDS)], "right")
        lines = list(sentences[first : after + 1])
        if number % 2:
            words = " ".join(lines).split()
            cuts = accumulate(rng.integers(*_SEGMENT_WORDS, len(words)).tolist(), initial=0)
            lines = [" ".join(words[a:b]) for a, b in pairwise(cuts) if a < len(words)]
        yield lines


def _decoded(imitation: Recogniser, models: SearchModels, task: Task) -> list[str]:
    """By unigrams alone."""
    language, lines = task.resources.language(), []
    for scored in scored_batches(imitation, task, _IMITATIONS[imitation.alphabet][2]):
        batch, gaps = scored.batch.with_settings(**_SETTINGS), scored.gaps
        cuts = subsentence_cuts(batch, gaps)
        edges, _ = first_pass(batch, gaps, cuts, allowed_edits(batch, task), models)
        edges["cost"] += language.unigrams[edges["token"]]
        edges["token"] = PUNCTUATION
        best = edges[best_path(rescore(edges, language.word_model, np.inf))]
        path = WordPath.of_edges(best, slice(0, len(cuts)))
        lines += scored.texts(path)
    return lines


def _mixed(
    said: str, wrong: str, misspelt: str, shares: tuple[float, float], rng: np.random.Generator
) -> str:
    """`said`, with a share of the stretches in which `wrong` differs, and of the misspelt words."""
    words, others, non_words = said.split(), wrong.split(), misspelt.split()
    if len(non_words) == len(words):
        draws = rng.random(len(words)) < shares[1]
        kept = [
            non_word if drawn else word
            for word, non_word, drawn in zip(words, non_words, draws, strict=True)
        ]
    else:
        kept = words
    heard, done, other_done = [], 0, 0
    for same in Levenshtein.opcodes(words, others).as_matching_blocks():
        heard += others[other_done : same.b] if rng.random() < shares[0] else kept[done : same.a]
        done, other_done = same.a + same.size, same.b + same.size
        heard += kept[same.a : done]
    return " ".join(heard) or said
