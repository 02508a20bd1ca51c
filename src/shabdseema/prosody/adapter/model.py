"""The trained figures of the acoustic adapter."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from shabdseema.models.network import Network
from shabdseema.models.store import Part, require
from shabdseema.prosody.adapter.edit_odds import EditNetworks
from shabdseema.prosody.adapter.gap_inputs import HYPOTHESIS_INPUTS, SIGNAL_INPUTS, TIME_INPUTS
from shabdseema.prosody.parts import speech_part

ADAPTER_PART = "prosody-adapter"
DEFAULT_WEIGHTS = {
    "times": 1.5,
    "audio": 1.2,
    "untimed": 1.5,
    "letters": 0.5,
    "edit-times": 1.0,
    "edit-audio": 1.0,
}
"""For a part of format version 1, and one trained with no engine output to fit its own on."""
_BOUNDARY_INPUTS = {
    "times": TIME_INPUTS,
    "audio": TIME_INPUTS + SIGNAL_INPUTS,
    "untimed": TIME_INPUTS + SIGNAL_INPUTS,
    "hypotheses": HYPOTHESIS_INPUTS,
}
_GREATEST_WEIGHT = 100


@dataclass(frozen=True, eq=False)
class Adapter:
    """`boundaries` has a network for each kind of input. `edits` needs real errors to learn from.

    `weights` scale each kind of evidence against the decoder's path scores.
    """

    boundaries: Mapping[str, Network]
    edits: EditNetworks | None
    weights: Mapping[str, float]

    @classmethod
    def load(cls, model: Path) -> "Adapter":
        return speech_part(model, ADAPTER_PART, cls.from_part)

    @classmethod
    def from_part(cls, part: Part) -> "Adapter":
        weights = DEFAULT_WEIGHTS | {name: part.number(name) for name in part.settings}
        require(all(0 <= it <= _GREATEST_WEIGHT for it in weights.values()), "a weight is wrong")
        has_edits = any(key.partition(".")[0] not in _BOUNDARY_INPUTS for key in part.arrays)
        return cls(
            {name: Network.from_part(part, name, n, 1) for name, n in _BOUNDARY_INPUTS.items()},
            EditNetworks.from_part(part) if has_edits else None,
            weights,
        )

    def to_part(self) -> Part:
        arrays = self.edits.arrays() if self.edits else {}
        for name, network in self.boundaries.items():
            arrays |= network.arrays(name)
        return Part(dict(self.weights), arrays)
