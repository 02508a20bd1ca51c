"""The trained figures of the detectors, and all four run together."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from shabdseema.models.network import Network
from shabdseema.models.store import Part
from shabdseema.prosody.accents import scored_joins
from shabdseema.prosody.combination import Hypotheses
from shabdseema.prosody.morae.boundaries import MoraModel, mora_boundaries
from shabdseema.prosody.morae.units import phone_morae, syllable_morae
from shabdseema.prosody.parts import speech_part
from shabdseema.prosody.phones import Phone
from shabdseema.prosody.pitch_energy.candidates import refined_candidates
from shabdseema.prosody.signal.contours import FRAME_RATE, Frames
from shabdseema.prosody.syllables.segmentation import SegmentedSpeech
from shabdseema.utterance import Boundary

DETECTORS_PART = "prosody-detectors"
MORA_KINDS = ("phones-paper", "phones-refined", "syllables-paper", "syllables-refined")
_NETWORKS = {"landmarks": (246, 4), "accent": (19, 1), "combination": (10, 1)}
"""The number of inputs and outputs of each."""

MoraModels = Mapping[str, MoraModel]


@dataclass(frozen=True, eq=False)
class Detectors:
    landmarks: Network
    accent: Network
    combination: Network
    morae: MoraModels

    @classmethod
    def load(cls, model: Path) -> "Detectors":
        return speech_part(model, DETECTORS_PART, cls.from_part)

    @classmethod
    def from_part(cls, part: Part) -> "Detectors":
        networks = {name: Network.from_part(part, name, *size) for name, size in _NETWORKS.items()}
        morae = {
            kind: MoraModel.from_part(part, kind, refined=kind.endswith("refined"))
            for kind in MORA_KINDS
        }
        return cls(**networks, morae=morae)

    def to_part(self) -> Part:
        members = {name: getattr(self, name) for name in _NETWORKS} | dict(self.morae)
        return Part({}, {k: v for name, it in members.items() for k, v in it.arrays(name).items()})


def run_mora(
    speech: SegmentedSpeech,
    models: MoraModels,
    phones: Sequence[Phone] = (),
    *,
    refined: bool = True,
) -> list[Boundary]:
    morae = phone_morae(phones) if phones else syllable_morae(speech.syllables)
    kind = f"{'phones' if phones else 'syllables'}-{'refined' if refined else 'paper'}"
    return mora_boundaries(speech.features, morae, models[kind], refined=refined)


def syllable_boundaries(syllables: Frames) -> list[Boundary]:
    """Where one syllable meets the next."""
    joins = syllables[1:, 0][syllables[1:, 0] == syllables[:-1, 2]]
    return [Boundary(frame / FRAME_RATE, "syllable") for frame in joins.tolist()]


def all_hypotheses(
    speech: SegmentedSpeech, accent: Network, morae: MoraModels, phones: Sequence[Phone] = ()
) -> Hypotheses:
    return {
        "accent": scored_joins(speech, accent),
        "pitch-energy": refined_candidates(speech.features, speech.phrases),
        "mora": run_mora(speech, morae, phones),
        "syllables": syllable_boundaries(speech.syllables),
    }
