"""The weights and beams of the search, for each kind of line. Costs are in nats."""

from dataclasses import dataclass, replace
from math import exp, inf


@dataclass(frozen=True, slots=True)
class DecoderConfig:
    # The evidence for a gap.
    space_odds: float = 8.0
    join_odds: float = 7.0
    clue_weight: float = 0.05
    scorer_weight: float = 0.5  # below 1, since the language model knows much of the same
    sure_odds: float = 7.0  # above it a gap is cut
    hopeless_odds: float = -6.0  # below it no word may start

    # Repairs and unknown words.
    edit_weight: float = 1.0
    edit_cost: float = 0.0
    level_weight: float = 1.0
    highest_level: float = 0.6  # edits get no cheaper above it
    most_discount: float = 2.0  # nor cheaper than their listed costs by more than this
    repair_cost: float = 0.0
    lost_double: float = inf  # Allosaurus never gives a phone twice running, at any error level
    word_cost: float = 0.0
    unknown_cost: float = 0.0
    unknown_join_cost: float = 4.0
    spelling_weight: float = 1.0

    # The search.
    beam: float = 10.0
    max_active: float = 300.0
    node_beam: float = 3.0
    next_edit_cost: float = 3.0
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


@dataclass(frozen=True, slots=True)
class Condition:
    """How a kind of line is matched: the parts of the model that suit it, and its weights."""

    scorer: str
    errors: str
    config: DecoderConfig
    reranker: str | None = None


CLEAN_LEVELS = {"letters": 0.12, "phonemes": 0.04}
"""Below this estimate, `segment` looks for no errors, which is several times faster."""

_CLEAN_PHONEMES = DecoderConfig(scorer_weight=0.7, repair_cost=1.0, lost_double=2.0)
_NOISY = DecoderConfig(
    scorer_weight=0.25,
    sure_odds=5.0,
    edit_weight=0.95,
    level_weight=1.1,
    spelling_weight=0.92,
    lost_double=3.0,
    beam=10.5,
    max_active=140.0,
    word_beam=6.5,
    lattice_beam=7.0,
    rescoring_beam=6.0,
)
# One misheard phoneme often changes several letters, so their error rate overstates the level.
_NOISY_LETTERS = replace(
    _NOISY, lost_double=inf, highest_level=0.22, edit_weight=1.1, repair_cost=-0.7
)
# Real errors come in bursts, so a word's first edit costs more and its others less.
_CLEAN_LETTERS = DecoderConfig(
    scorer_weight=0.7,
    edit_weight=0.8,
    level_weight=0.8,
    highest_level=0.15,
    repair_cost=2.5,
)
# The reranker has the last word, so this search is bold.
_SPACED = replace(
    _CLEAN_LETTERS,
    space_odds=2.0,
    join_odds=5.0,
    scorer_weight=0.1,
    sure_odds=10.0,
    hopeless_odds=-7.0,
    level_weight=0.5,
    repair_cost=1.5,
    unknown_cost=1.5,
    beam=11.5,
    max_active=600.0,
    word_beam=8.5,
    lattice_beam=9.0,
)

CONDITIONS = {
    "letters-clean": Condition("letters-scorer", "letters-errors", _CLEAN_LETTERS),
    "letters-spaced": Condition("letters-scorer", "letters-errors", _SPACED, "letters-reviser"),
    "letters-noisy": Condition("letters-noisy-scorer", "letters-phonetic-errors", _NOISY_LETTERS),
    "phonemes-clean": Condition("phonemes-scorer", "phonemes-errors", _CLEAN_PHONEMES),
    "phonemes-noisy": Condition("phonemes-noisy-scorer", "phonemes-errors", _NOISY),
}

TEXT_PARTS = frozenset(
    {"language", "confidence", "letters-reviser"}
    | {f"{alphabet}-{part}" for alphabet in ("letters", "phonemes") for part in ("words", "gauge")}
    | {part for condition in CONDITIONS.values() for part in (condition.scorer, condition.errors)}
)
"""The parts that a model must have for `segment` and `correct`."""
