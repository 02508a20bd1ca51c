"""How each kind of line is searched. Costs are in nats.

The beams trade speed for accuracy, and are set here. The weights belong to the model.
"""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from math import exp, inf, isfinite

from shabdseema.models.store import Part, require

REAL_ENGINE = ("never", "detect", "always")
"""When a line of phones is taken for a real engine's."""
CLEAN_LEVELS = {"letters": 0.12, "phonemes": 0.03}
"""Below this estimate, `segment` looks for no errors, which is several times faster."""
GARBLED_LEVEL = 0.15
"""A character recogniser with more errors than this makes other kinds of them too."""


@dataclass(frozen=True, slots=True)
class DecoderConfig:
    # Weights of the evidence for a gap.
    space_odds: float = 8.0
    join_odds: float = 7.0
    clue_weight: float = 0.05
    scorer_weight: float = 0.5  # below 1, since the language model knows much of the same
    engine_space_weight: float = 0.5  # of the odds that CTC posteriors give a word space

    # Weights of repairs and unknown words.
    edit_weight: float = 1.0
    level_weight: float = 1.0
    repair_cost: float = 0.0  # for each word that has any edit
    word_cost: float = 0.0
    unknown_cost: float = 0.0
    unknown_join_cost: float = 4.0
    spelling_weight: float = 1.0

    # Limits.
    highest_level: float = 0.6  # edits get no cheaper above it
    most_discount: float = 2.0  # nor cheaper than their listed costs by more than this
    lost_double: float = inf  # Allosaurus never gives a phone twice running, at any error level

    # Beams.
    sure_odds: float = 7.0  # above it a gap is cut
    hopeless_odds: float = -6.0  # below it no word may start
    beam: float = 10.0
    beam_per_error: float = 0.0  # times the line's error rate
    unknown_widening: float = 0.0  # inside a word of the input that the lexicon lacks
    max_active: float = 300.0
    node_beam: float = 3.0
    next_edit_cost: float = 3.5
    next_symbol_cost: float = 2.0
    word_beam: float = 7.0
    lattice_beam: float = 8.0
    rescoring_beam: float = 8.0
    least_posterior: float = 1e-3  # the reranker is not asked about a word that is less likely
    most_hypotheses: int = 4096

    def widened(self, nats: float) -> "DecoderConfig":
        return replace(
            self,
            sure_odds=self.sure_odds + nats,
            hopeless_odds=self.hopeless_odds - nats,
            beam=self.beam + nats,
            word_beam=self.word_beam + nats,
            lattice_beam=self.lattice_beam + nats,
            rescoring_beam=self.rescoring_beam + nats,
            least_posterior=self.least_posterior * exp(-nats),
        )


WEIGHTS = DecoderConfig.__slots__[: DecoderConfig.__slots__.index("highest_level")]
_LARGEST_WEIGHT = 100


@dataclass(frozen=True, slots=True)
class Condition:
    """A kind of line, with the parts of the model that suit it."""

    name: str
    scorer: str
    errors: str
    config: DecoderConfig
    reranker: str | None = None


_CLEAN_LETTERS = DecoderConfig(highest_level=0.15, sure_odds=5.0, hopeless_odds=-5.0)
_SIMULATED = DecoderConfig(
    sure_odds=5.0,
    hopeless_odds=-5.0,
    beam=9.1,
    max_active=120.0,
    next_symbol_cost=3.0,
    node_beam=1.0,
    word_beam=6.5,
    lattice_beam=7.0,
    rescoring_beam=6.5,
)
_ENGINE = replace(
    _SIMULATED,
    most_discount=0.7,
    sure_odds=7.0,
    beam=8.8,
    beam_per_error=3.0,
    next_symbol_cost=1.5,
    max_active=200.0,
)
_SCORED = DecoderConfig(
    most_discount=0.7,
    sure_odds=10.0,
    hopeless_odds=-8.0,
    beam=12.0,
    max_active=500.0,
    word_beam=8.0,
)
_SPACED = DecoderConfig(
    most_discount=0.7,
    sure_odds=10.0,
    hopeless_odds=-7.0,
    beam=4.8,
    max_active=150.0,
    beam_per_error=17.0,
    unknown_widening=3.5,
    node_beam=1.0,
    word_beam=7.5,
    lattice_beam=7.0,
    rescoring_beam=9.0,
    least_posterior=4e-3,
)
_GARBLED = replace(
    _SPACED,
    sure_odds=20.0,
    hopeless_odds=-12.0,
    beam=9.0,
    beam_per_error=3.0,
    unknown_widening=1.5,
    max_active=250.0,
    word_beam=6.5,
    rescoring_beam=7.0,
)
GARBLED_ERRORS = "letters-garbled-errors"
ENGINE_ERRORS = "phonemes-engine-errors"
STAND_INS = {GARBLED_ERRORS: "letters-errors", ENGINE_ERRORS: "phonemes-errors"}
RERANKER = "letters-reviser"  # parts keep the file names of format version 1
ENGINE_DETECTOR = "phonemes-engine-detector"
CONDITIONS = (
    Condition("letters-clean", "letters-scorer", "letters-errors", _CLEAN_LETTERS),
    # One misheard phoneme often changes several letters, so their error rate overstates the level.
    Condition(
        "letters-noisy",
        "letters-noisy-scorer",
        "letters-phonetic-errors",
        replace(_SIMULATED, highest_level=0.22),
    ),
    Condition("letters-spaced", "letters-scorer", "letters-errors", _SPACED, RERANKER),
    Condition("letters-garbled", "letters-scorer", GARBLED_ERRORS, _GARBLED, RERANKER),
    Condition("letters-scored", "letters-noisy-scorer", GARBLED_ERRORS, _SCORED),
    Condition(
        "phonemes-clean", "phonemes-scorer", "phonemes-errors", DecoderConfig(lost_double=2.0)
    ),
    Condition(
        "phonemes-noisy",
        "phonemes-noisy-scorer",
        "phonemes-errors",
        replace(_SIMULATED, lost_double=3.0),
    ),
    Condition("phonemes-engine", "phonemes-noisy-scorer", ENGINE_ERRORS, _ENGINE),
    Condition("phonemes-scored", "phonemes-noisy-scorer", ENGINE_ERRORS, _SCORED),
)
"""`noisy` lines have the simulator's errors, and `scored` ones the engine's alternatives."""


@dataclass(frozen=True, slots=True)
class SearchSettings:
    """A model's weights for each condition, where they differ from those of DecoderConfig.

    `stand_ins` names the error model to use in place of each one that the model does without.
    """

    real_engine: str
    stand_ins: Mapping[str, str]
    weights: Mapping[str, Mapping[str, float]]

    @classmethod
    def from_part(cls, part: Part) -> "SearchSettings":
        real_engine = part.settings["real_engine"]
        require(real_engine in REAL_ENGINE, f"real_engine is not one of {REAL_ENGINE}")
        weights = {
            condition.name: {
                name: float(value)
                for name, value in part.settings["weights"][condition.name].items()
            }
            for condition in CONDITIONS
        }
        for name, value in (item for own in weights.values() for item in own.items()):
            require(name in WEIGHTS, f"{name!r} is no weight of the search")
            least = 1e-3 if name in ("edit_weight", "level_weight") else -_LARGEST_WEIGHT
            require(isfinite(value) and least <= value <= _LARGEST_WEIGHT, f"{name} is {value}")
        stand_ins = dict(part.settings["stand_ins"].items())
        require(stand_ins.items() <= STAND_INS.items(), "an error model has a wrong stand-in")
        return cls(real_engine, stand_ins, weights)

    def to_part(self) -> Part:
        return Part(asdict(self), {})

    def conditions(self, changes: Mapping[str, float]) -> dict[str, Condition]:
        """The conditions with these weights, and then the `changes`, by name."""
        conditions = {}
        for condition in CONDITIONS:
            config = replace(condition.config, **{**self.weights[condition.name], **changes})  # type: ignore[arg-type]
            errors = self.stand_ins.get(condition.errors, condition.errors)
            conditions[condition.name] = replace(condition, config=config, errors=errors)
        return conditions
