"""A trained recogniser, and the model part that stores it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from shabdseema.arrays import Floats
from shabdseema.models.store import Part, require
from shabdseema.prosody.analysis import VARIANTS, Variant
from shabdseema.recognition.cepstra import DIMENSIONS, Normaliser
from shabdseema.recognition.hmms import Hmms, Mixtures, Syllable, state_count
from shabdseema.recognition.segments import BOUNDARIES, Boundaries
from shabdseema.recognition.viterbi import Pronunciation

PART = "recogniser"
# Within these bounds every cost in the search is finite.
_MEANS, _VARIANCES, _COSTS = (-1e6, 1e6), (1e-6, 1e12), (0.0, 100.0)
_PROBABILITIES, _SELF_LOOPS = (1e-20, 1.0), (0.001, 0.999)


@dataclass(frozen=True, eq=False)
class RecogniserModel:
    """`words[0]` is empty, and stands for a sentence's edge. So does 0 in the phones' bigrams.

    A bigram's cost is its negative log-probability. `similarities[a, b]` is how like phone `b`
    a stretch of phone `a` sounds, from 0 to 100. `segments` and `boundaries` are those of training.
    """

    hmms: Hmms
    words: tuple[str, ...]
    pronunciations: tuple[Pronunciation, ...]
    word_bigram_costs: Floats
    phone_bigram_costs: Floats
    similarities: Floats
    segments: Variant
    boundaries: Boundaries

    def to_part(self) -> Part:
        settings = {
            "segments": self.segments,
            "boundaries": self.boundaries,
            "phones": self.hmms.phones,
            "syllables": [_written([syllable]) for syllable in self.hmms.syllables],
            "words": self.words,
            "pronunciations": [_written(it.syllables) for it in self.pronunciations],
        }
        arrays = {
            "sizes": self.hmms.mixtures.sizes,
            "weights": self.hmms.mixtures.weights,
            "means": self.hmms.mixtures.means,
            "variances": self.hmms.mixtures.variances,
            "self_loops": self.hmms.self_loops,
            "cepstral_mean": self.hmms.normaliser.mean,
            "cepstral_variance": self.hmms.normaliser.variance,
            "pronounced_words": np.array([it.word for it in self.pronunciations], np.int32),
            "word_bigram_costs": self.word_bigram_costs,
            "phone_bigram_costs": self.phone_bigram_costs,
            "similarities": self.similarities,
        }
        return Part(settings, arrays)

    @classmethod
    def from_part(cls, part: Part) -> "RecogniserModel":
        hmms, settings = _hmms(part), part.settings
        words, phone_count = tuple(settings["words"]), len(hmms.phones)
        require(all(word.split() == [word] for word in words[1:]), "a word is empty or spaced")
        require(settings["segments"] in VARIANTS, "its kind of segments is unknown")
        require(settings["boundaries"] in BOUNDARIES, "its kind of boundaries is unknown")
        ways = [_syllables(written, hmms.phones) for written in settings["pronunciations"]]
        pronounced = part.array("pronounced_words", np.int32, len(ways)).tolist()
        require(ways, "it has no words")
        require(set(pronounced) == set(range(1, len(words))), "words and pronunciations differ")
        return cls(
            hmms,
            words,
            tuple(map(Pronunciation, pronounced, ways)),
            _within(_COSTS, part, "word_bigram_costs", len(words), len(words)),
            _within(_COSTS, part, "phone_bigram_costs", phone_count + 1, phone_count + 1),
            _within((0, 100), part, "similarities", phone_count, phone_count),
            settings["segments"],
            settings["boundaries"],
        )


def _hmms(part: Part) -> Hmms:
    phones = tuple(part.settings["phones"])
    syllables = tuple(_syllables(written, phones)[0] for written in part.settings["syllables"])
    sizes = part.array("sizes", np.int32, state_count(len(phones), len(syllables)))
    require(sizes.min() > 0, "a state has no Gaussian")
    gaussians = int(sizes.sum())
    mixtures = Mixtures(
        sizes,
        _within(_PROBABILITIES, part, "weights", gaussians),
        _within(_MEANS, part, "means", gaussians, DIMENSIONS),
        _within(_VARIANCES, part, "variances", gaussians, DIMENSIONS),
    )
    normaliser = Normaliser(
        _within(_MEANS, part, "cepstral_mean", DIMENSIONS),
        _within(_VARIANCES, part, "cepstral_variance", DIMENSIONS),
    )
    self_loops = _within(_SELF_LOOPS, part, "self_loops", len(sizes))
    return Hmms(phones, syllables, mixtures, self_loops, normaliser)


def _within(bounds: tuple[float, float], part: Part, name: str, *shape: int) -> Floats:
    array = part.array(name, np.float32, *shape)
    require(bounds[0] <= array.min() <= array.max() <= bounds[1], f"'{name}' is out of range")
    return array


def _written(syllables: Sequence[Syllable]) -> str:
    """Spaces part the phones, and tabs the syllables."""
    return "\t".join(map(" ".join, syllables))


def _syllables(written: str, phones: tuple[str, ...]) -> tuple[Syllable, ...]:
    syllables = tuple(tuple(syllable.split(" ")) for syllable in written.split("\t"))
    require(all(it in phones for syllable in syllables for it in syllable), "a phone has no HMM")
    return syllables
