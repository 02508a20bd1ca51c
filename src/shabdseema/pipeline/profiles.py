"""Engine profiles: for each kind of line, the parts, weights and beams that suit it.

A model holds its profiles as data. Training starts from the defaults here. Costs are in nats.
"""

from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, field, fields, replace
from math import exp, inf, isfinite
from typing import Any

from shabdseema.decoder.lattice import Weights
from shabdseema.hindi.alphabets import LETTERS, PHONEMES, Alphabet
from shabdseema.models.store import Part, require
from shabdseema.pipeline.scores import DEFAULT_WEIGHTS
from shabdseema.rescoring.reranker import DEFAULT_RISKS

PROFILES_PART = "profiles"
ENGINE_DETECTOR = "phonemes-engine-detector"
RERANKER = "letters-reranker"
FLUENT = "letters-fluent"
TRAITS = ("scored", "subwords", "fluent", "spaced", "engine", "clean")
"""What `detection.py` can tell of a line."""
TASKS = ("fast", "lexical", "correct")
CERTAIN = 100.0
"""In log-odds. With this prior for or against a real engine, the detector is not asked."""
GARBLED_RATE = 0.15
"""A character recogniser with more errors than this makes other kinds of them too."""
_ALPHABETS = {alphabet.name: alphabet for alphabet in (LETTERS, PHONEMES)}
_LARGEST_SETTING = 1000
_IN_A_RECORDING = {"futile": 5.0, "invented": 5.0, "split": 0.2, "compound": 0.0}
"""There the reranker knows that the recogniser errs, and is bolder by itself."""
_AMONG_REAL_WORDS = dict.fromkeys(("futile", "doubt", "invented", "far", "split", "compound"), 0.0)
"""A fluent recogniser's errors are not visible to begin with."""


@dataclass(frozen=True, slots=True)
class SearchLimits:
    """The bounds on evidence and on edits, and the beams, which trade speed for accuracy."""

    most_space_odds: float = 8.0
    most_no_space_odds: float = 7.0
    highest_error_rate: float = 0.6  # edits get no cheaper above it
    most_discount: float = 2.0  # nor cheaper than their listed costs by more than this
    lost_double: float = inf  # Allosaurus never gives a phone twice running, at any error rate

    sure_odds: float = 7.0  # above it a gap is cut
    hopeless_odds: float = -6.0  # below it no word may start
    beam: float = 10.0
    beam_per_error: float = 0.0  # times the line's error rate
    beam_per_doubt: float = 0.0  # times the error rate that is expected of the next few symbols
    unknown_widening: float = 0.0  # inside a word of the input that the lexicon lacks
    max_active: float = 300.0
    node_beam: float = 3.0
    next_edit_cost: float = 3.5
    next_symbol_cost: float = 2.0
    word_beam: float = 7.0
    lattice_beam: float = 8.0
    rescoring_beam: float = 8.0
    least_posterior: float = 1e-3  # the reranker is not asked about a word that is less likely

    def widened(self, nats: float) -> "SearchLimits":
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
class EngineProfile:
    """It takes the lines that have all its `traits`, and an error rate of at most `most_errors`.

    Its name begins with its alphabet's. `scorer`, `errors` and `reranker` name parts of the model.
    """

    name: str
    traits: tuple[str, ...]
    scorer: str
    errors: str
    limits: SearchLimits
    is_real: bool = False  # the errors are a real recogniser's, and its model calibrates their rate
    most_errors: float = 1.0
    reranker: str | None = None
    weights: Weights = field(default_factory=lambda: DEFAULT_WEIGHTS)
    confidence: Mapping[str, Weights] = field(default_factory=dict)  # by task and feature
    risks: Weights = field(default_factory=lambda: DEFAULT_RISKS)  # for the reranker's choice
    recording_risks: Weights = field(
        default_factory=lambda: _IN_A_RECORDING
    )  # those that differ in a recording

    @property
    def alphabet(self) -> Alphabet:
        return _ALPHABETS[self.name.partition("-")[0]]

    def risk_weights(self, *, is_judged: bool) -> dict[str, float]:
        return {**self.risks, **(self.recording_risks if is_judged else {})}

    def with_settings(self, settings: Mapping[str, float]) -> "EngineProfile":
        """With other weights and limits, by their names."""
        weights = {name: value for name, value in settings.items() if name in DEFAULT_WEIGHTS}
        limits = {name: value for name, value in settings.items() if name not in weights}
        return replace(
            self, weights={**self.weights, **weights}, limits=replace(self.limits, **limits)
        )

    @classmethod
    def from_settings(cls, settings: Mapping[str, Any]) -> "EngineProfile":
        """A score that the model has no weight for has its default."""
        risks = _AMONG_REAL_WORDS if "fluent" in settings["traits"] else _IN_A_RECORDING
        profile = cls(
            **{
                **settings,
                "traits": tuple(settings["traits"]),
                "limits": SearchLimits(**_numbers(settings["limits"])),
                "most_errors": float(settings["most_errors"]),
                "weights": DEFAULT_WEIGHTS | _numbers(settings["weights"]),
                "risks": DEFAULT_RISKS | _numbers(settings.get("risks", {})),
                "recording_risks": _numbers(settings.get("recording_risks", risks)),
                "confidence": {task: _numbers(it) for task, it in settings["confidence"].items()},
            }
        )
        unknown = {*profile.risks, *profile.recording_risks} - DEFAULT_RISKS.keys()
        for name in sorted(unknown | profile.weights.keys() - DEFAULT_WEIGHTS.keys()):
            raise ValueError(f"{name!r} is no score of this release")
        parts = (profile.scorer, profile.errors, profile.reranker or profile.name)
        require(all(part.startswith(f"{profile.alphabet.name}-") for part in parts), "a wrong part")
        require(set(profile.traits) <= set(TRAITS), "a profile has an unknown trait")
        require(profile.weights["edits"] > 0, "the weight of edits is not positive")
        limits = profile.limits
        beams = (limits.beam, limits.word_beam, limits.lattice_beam, limits.rescoring_beam)
        require(min(*beams, limits.max_active) >= 1, "a beam is too narrow")
        widenings = limits.beam_per_error, limits.beam_per_doubt, limits.unknown_widening
        require(min(widenings) >= 0, "a beam is negative")
        return profile

    def to_settings(self) -> dict[str, Any]:
        limits = {
            each.name: value
            for each in fields(SearchLimits)
            if (value := getattr(self.limits, each.name)) != each.default
        }
        return asdict(self) | {"limits": limits}


def _numbers(listed: Mapping[str, Any]) -> dict[str, float]:
    numbers = {name: float(value) for name, value in listed.items()}
    for name, value in numbers.items():
        require(isfinite(value) and abs(value) <= _LARGEST_SETTING, f"{name} is {value}")
    return numbers


@dataclass(frozen=True, slots=True)
class EngineProfiles:
    """A line gets the first that takes it. `engine_prior` is the log-odds of a real engine.

    `probe` weighs the features by which a recording's error rate is judged.
    """

    listed: tuple[EngineProfile, ...]
    engine_prior: float = 0.0
    probe: Weights = field(default_factory=dict)

    def __iter__(self) -> Iterator[EngineProfile]:
        return iter(self.listed)

    def __getitem__(self, name: str) -> EngineProfile:
        return {profile.name: profile for profile in self.listed}[name]

    def with_profiles(self, *changed: EngineProfile) -> "EngineProfiles":
        """With these in place of those of their names, in the order of the defaults."""
        by_name = {profile.name: profile for profile in (*self.listed, *changed)}
        order = dict.fromkeys(profile.name for profile in (*DEFAULT_PROFILES, *self.listed))
        return replace(self, listed=tuple(by_name[name] for name in order if name in by_name))

    @classmethod
    def from_part(cls, part: Part) -> "EngineProfiles":
        listed = tuple(map(EngineProfile.from_settings, part.settings["profiles"]))
        takes_all = {it.alphabet for it in listed if not it.traits and it.most_errors >= 1}
        require(len(takes_all) == len(_ALPHABETS), "some lines have no profile")
        probe = _numbers(part.settings.get("probe", {}))
        require(not probe or any(it.name == FLUENT for it in listed), "the probe has no profile")
        return cls(listed, part.number("engine_prior"), probe)

    def to_part(self) -> Part:
        listed = [profile.to_settings() for profile in self.listed]
        settings = {"engine_prior": self.engine_prior, "probe": self.probe, "profiles": listed}
        return Part(settings, {})


_SIMULATED = SearchLimits(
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
_ENGINE = SearchLimits(
    most_discount=0.0,
    beam=8.3,
    beam_per_doubt=6.0,
    max_active=270.0,
    node_beam=2.4,
    next_edit_cost=5.0,
    word_beam=9.1,
    lattice_beam=7.4,
    rescoring_beam=7.0,
)
_SCORED = SearchLimits(
    most_space_odds=2.0,
    most_no_space_odds=5.0,
    most_discount=0.0,
    sure_odds=13.0,
    hopeless_odds=-8.0,
    beam=12.0,
    max_active=500.0,
    word_beam=9.5,
    lattice_beam=10.0,
    rescoring_beam=10.0,
)
_SPACED = SearchLimits(
    most_space_odds=2.5,
    most_no_space_odds=6.0,
    most_discount=0.7,
    sure_odds=10.0,
    hopeless_odds=-7.0,
    beam=4.8,
    max_active=150.0,
    beam_per_error=17.0,
    unknown_widening=3.5,
    node_beam=1.0,
    next_edit_cost=5.0,
    word_beam=8.5,
    lattice_beam=7.0,
    rescoring_beam=7.0,
    least_posterior=4e-3,
)
_GARBLED = replace(
    _SPACED,
    most_space_odds=2.0,
    most_no_space_odds=2.0,
    sure_odds=20.0,
    hopeless_odds=-12.0,
    beam=9.0,
    beam_per_error=3.0,
    unknown_widening=1.5,
    max_active=250.0,
    next_edit_cost=3.5,
    word_beam=7.5,
    lattice_beam=8.5,
    rescoring_beam=8.5,
)
_FLUENT = replace(
    _GARBLED,
    beam=8.5,
    beam_per_error=15.0,
    unknown_widening=2.0,
    max_active=400.0,
    word_beam=8.5,
    lattice_beam=10.0,
    rescoring_beam=10.0,
)

DEFAULT_PROFILES = EngineProfiles(
    (
        EngineProfile(
            "letters-subwords",
            ("scored", "subwords"),
            "letters-noisy-scorer",
            "letters-subword-errors",
            replace(_SCORED, sure_odds=14.0, hopeless_odds=-11.0),
            is_real=True,
        ),
        EngineProfile(
            "letters-scored",
            ("scored",),
            "letters-noisy-scorer",
            "letters-garbled-errors",
            _SCORED,
            is_real=True,
        ),
        EngineProfile(
            FLUENT,
            ("spaced", "fluent"),
            "letters-noisy-scorer",
            "letters-garbled-errors",
            _FLUENT,
            is_real=True,
            reranker=RERANKER,
            recording_risks=_AMONG_REAL_WORDS,
        ),
        EngineProfile(
            "letters-spaced",
            ("spaced",),
            "letters-scorer",
            "letters-errors",
            _SPACED,
            is_real=True,
            most_errors=GARBLED_RATE,
            reranker=RERANKER,
        ),
        EngineProfile(
            "letters-garbled",
            ("spaced",),
            "letters-scorer",
            "letters-garbled-errors",
            _GARBLED,
            is_real=True,
            reranker=RERANKER,
        ),
        EngineProfile(
            "letters-clean",
            ("clean",),
            "letters-scorer",
            "letters-errors",
            SearchLimits(highest_error_rate=0.15, sure_odds=5.0, hopeless_odds=-5.0),
        ),
        EngineProfile(
            "letters-noisy",
            (),
            "letters-noisy-scorer",
            "letters-phonetic-errors",
            # One misheard phoneme often changes several letters, which overstates their rate.
            replace(_SIMULATED, highest_error_rate=0.22),
        ),
        EngineProfile(
            "phonemes-scored",
            ("scored",),
            "phonemes-noisy-scorer",
            "phonemes-engine-errors",
            _SCORED,
            is_real=True,
        ),
        EngineProfile(
            "phonemes-engine",
            ("engine",),
            "phonemes-noisy-scorer",
            "phonemes-engine-errors",
            _ENGINE,
            is_real=True,
        ),
        EngineProfile(
            "phonemes-clean",
            ("clean",),
            "phonemes-scorer",
            "phonemes-errors",
            SearchLimits(lost_double=2.0),
        ),
        EngineProfile(
            "phonemes-noisy",
            (),
            "phonemes-noisy-scorer",
            "phonemes-errors",
            replace(_SIMULATED, lost_double=3.0),
        ),
    )
)
