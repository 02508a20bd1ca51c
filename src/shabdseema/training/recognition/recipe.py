"""From a folder of transcribed recordings to a stored recogniser."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import cycle, pairwise
from pathlib import Path
from typing import ClassVar

import numpy as np

from shabdseema.arrays import Floats
from shabdseema.errors import InputError
from shabdseema.files.lines import read_lines
from shabdseema.lm.ngrams import BOUNDARY
from shabdseema.models.store import write_part
from shabdseema.prosody.analysis import Variant
from shabdseema.prosody.signal.audio import SAMPLE_RATE, read_audio
from shabdseema.prosody.signal.features import extract_features
from shabdseema.recognition.hmms import Hmms
from shabdseema.recognition.model import PART, RecogniserModel
from shabdseema.recognition.segments import Boundaries, alignment_costs, segment_starts
from shabdseema.recognition.viterbi import Pronunciation
from shabdseema.training.language.ngrams import costs_of, estimate
from shabdseema.training.recipe import check_output, text_files
from shabdseema.training.recognition.corpus import (
    Dictionary,
    Sentence,
    Transcribed,
    find_dictionary,
    read_transcribed,
)
from shabdseema.training.recognition.hmms import (
    Example,
    phone_similarities,
    train_phones,
    train_syllables,
)
from shabdseema.training.speech.conditions import add_noise, telephone_band

MOST_WORDS = 3000
"""The search holds a cost for every pair of words."""
LONGEST_SECONDS = 60
_UNIFORM_SHARE = 0.1
_DISCOUNTS = (0.05, 0.95)
_SNR_DB = (8, 22)


@dataclass(frozen=True, slots=True, kw_only=True)
class RecogniserRecipe:
    """`texts` hold sentences that the recogniser should know, though nobody recorded them."""

    recogniser: Path
    texts: Sequence[Path] = ()
    dictionary: Path | None = None
    segments: Variant = "refined"
    boundaries: Boundaries = "soft"
    encoding: str | None = None
    steps: ClassVar[int] = 3


def train_recogniser(
    recipe: RecogniserRecipe,
    output: Path,
    report: Callable[[str], None],
    warn: Callable[[str], None],
) -> None:
    """Write the recogniser into the model folder `output`, and leave its other parts alone."""
    check_output(output)
    corpus, unrecorded = _read(recipe, warn)
    examples = analyse_recordings(((it, read_audio(it.audio)) for it in corpus), warn)
    if not examples:
        raise InputError("no recording has speech that fits its words", recipe.recogniser)
    recorded = [example.sentence for example in examples[::2]]
    report(f"Analysed {len(recorded)} recordings")
    sentences = recorded + unrecorded
    if unheard := sorted(set(phones_of(sentences)) - set(phones_of(recorded))):
        warn(f"no recording has the phones {' '.join(unheard)}, so their words may be missed")
    phone_hmms, examples = train_phones(examples, phones_of(sentences))
    report(f"Trained {len(phone_hmms.phones)} phones")
    model = build_model(phone_hmms, examples, sentences, recipe.segments, recipe.boundaries)
    write_part(output, PART, model.to_part())
    report(f"Trained {len(model.hmms.syllables)} syllables, for {len(model.words) - 1} words")


def phones_of(sentences: Iterable[Sentence]) -> list[str]:
    ways = {way for sentence in sentences for _, ways in sentence for way in ways}
    return sorted({phone for way in ways for syllable in way for phone in syllable})


def build_model(
    phone_hmms: Hmms,
    examples: Sequence[Example],
    sentences: Sequence[Sentence],
    segments: Variant = "refined",
    boundaries: Boundaries = "soft",
) -> RecogniserModel:
    """Train all that follows the phones' HMMs. `sentences` give the words and their bigrams."""
    costs = [
        alignment_costs(segment_starts(it.features, segments), len(it.features), boundaries)
        for it in examples
    ]
    words = ("", *sorted({word for sentence in sentences for word, _ in sentence}))
    numbers = {word: number for number, word in enumerate(words)}
    entries = {(word, way) for sentence in sentences for word, ways in sentence for way in ways}
    word_strings = [[word for word, _ in sentence] for sentence in sentences]
    phone_strings = [
        [phone for _, ways in sentence for syllable in ways[0] for phone in syllable]
        for sentence in sentences
    ]
    return RecogniserModel(
        train_syllables(phone_hmms, examples, costs),
        words,
        tuple(Pronunciation(numbers[word], way) for word, way in sorted(entries)),
        bigram_costs(word_strings, words[1:]),
        bigram_costs(phone_strings, phone_hmms.phones),
        phone_similarities(phone_hmms, examples),
        segments,
        boundaries,
    )


def bigram_costs(strings: Iterable[Sequence[str]], vocabulary: Sequence[str]) -> Floats:
    """The cost of each entry after each other. They count from 1, and 0 is a string's edge."""
    numbers = {entry: number for number, entry in enumerate(vocabulary, 1)}
    tokens = [token for it in strings for token in (*(numbers[entry] for entry in it), BOUNDARY)]
    # Prompts are read two or three times each, and the usual discounts would take nearly all of
    # such a count. Ney's single discount is as small as new bigrams are rare.
    counts = Counter(Counter(pairwise([BOUNDARY, *tokens])).values())
    discount = float(np.clip((counts[1] + 1) / (counts[1] + 2 * counts[2] + 3), *_DISCOUNTS))
    size = len(vocabulary) + 1
    ngrams = estimate(
        np.array(tokens, np.int32),
        np.ones(len(tokens), np.float32),
        np.full(size, 1 / size),
        prior_share=_UNIFORM_SHARE,
        least_counts=[1],
        discount=discount,
    )
    pairs = np.indices((size, size), np.int32).transpose(1, 2, 0).ravel()
    return costs_of(ngrams, pairs)[1::2].reshape(size, size).astype(np.float32)


def _read(
    recipe: RecogniserRecipe, warn: Callable[[str], None]
) -> tuple[list[Transcribed], list[Sentence]]:
    """The transcribed recordings, and the sentences of the texts."""
    folder, encoding = recipe.recogniser, recipe.encoding
    dictionary = Dictionary(recipe.dictionary or find_dictionary(folder), encoding)
    corpus = read_transcribed(folder, dictionary, warn, encoding)
    unrecorded = [
        sentence
        for path in text_files(recipe.texts)
        for number, line in enumerate(read_lines(path, encoding=encoding), 1)
        if (sentence := dictionary.sentence(line, path, number))
    ]
    sentences = [*(it.sentence for it in corpus), *unrecorded]
    if (size := len({word for it in sentences for word, _ in it})) > MOST_WORDS:
        raise InputError(
            f"there are {size:,} different words, and this recogniser is for {MOST_WORDS:,} at "
            "most; give fewer sentences",
            folder,
        )
    if spelt := sorted(dictionary.spelt_words):
        warn(
            f"there is no dictionary, so letters stand for phones, as in {spelt[0]!r}; "
            "give --dictionary if the spelling is not phonetic"
        )
    return corpus, unrecorded


def analyse_recordings(
    recordings: Iterable[tuple[Transcribed, Floats]], warn: Callable[[str], None]
) -> list[Example]:
    """Two examples of each recording: its samples as they are, and a degraded copy.

    The copies have, in turn, white noise, pink noise, or a telephone's band. Without them, a little
    noise multiplies the errors.
    """
    examples, rng = [], np.random.default_rng(0)
    for (item, samples), noise_tilt in zip(recordings, cycle((0, 1, None))):
        if len(samples) > LONGEST_SECONDS * SAMPLE_RATE:
            raise InputError(
                f"a training recording may last {LONGEST_SECONDS} s; cut it into sentences",
                item.audio,
            )
        example = Example(item.sentence, extract_features(samples))
        if len(example.features) < example.fewest_frames or not example.features.voiced.any():
            warn(f"{item.audio} is left out, since it has too little speech for its words")
            continue
        if noise_tilt is None:
            degraded = telephone_band(samples)
        else:
            degraded = add_noise(samples, rng.uniform(*_SNR_DB), rng, noise_tilt)
        examples += [example, Example(item.sentence, extract_features(degraded))]
    return examples
