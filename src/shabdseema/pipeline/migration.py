"""Read the parts of a model of an earlier format as current ones. No other code knows of them."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from shabdseema.decoder.error_model import UNCALIBRATED, USUAL_MIXTURE
from shabdseema.lm.version1 import upgraded
from shabdseema.models.store import PART_SUFFIX, Part, load_part, read_part, require
from shabdseema.pipeline.profiles import (
    CERTAIN,
    DEFAULT_PROFILES,
    TASKS,
    EngineProfile,
    EngineProfiles,
)

_RERANKER = "letters-reviser"
_ENGINE_PRIORS = {"never": -CERTAIN, "detect": 0.0, "always": CERTAIN}
_SETTINGS = {
    "scorer_weight": "scorer",
    "clue_weight": "clues",
    "space_odds": "most_space_odds",
    "join_odds": "most_no_space_odds",
    "engine_space_weight": "engine_space",
    "edit_weight": "edits",
    "repair_cost": "repair",
    "word_cost": "word",
    "unknown_cost": "unknown",
    "unknown_join_cost": "unknown_join",
    "spelling_weight": "spelling",
}
"""What format 2 calls each weight and limit. Its `level_weight` gained nothing, and is dropped."""

# What format 1 left to the code that read it.
_RERANKER_FEATURES = """
    on_best_path posterior posterior_odds span_odds is_unknown is_edited edit_cost
    edit_cost_a_symbol word_cost word_cost_a_symbol log_length
    as_given starts_as_given ends_as_given joins start_odds end_odds expected_errors
    likeliest_error log_error_rate opens_sentence closes_sentence
    first_stands_odds last_stands_odds first_is_known last_is_known first_cost last_cost
    first_log_length last_log_length
    others_in_doubt known_others_in_doubt others_hopeless others_unknown others_expected_errors
    log_words pair_surprise pair_log_count difference_surprise difference_log_count
""".split()  # noqa: SIM905

_CONFIDENCE_FEATURES = """
    lattice_odds scorer_odds level level_by_lattice_odds level_by_scorer_odds
    log_rank is_unknown level_if_unknown is_repaired bias
""".split()  # noqa: SIM905

# The cost of a repair stands in for the `level_weight` of 1.1 that noisy lines had.
_NOISY = {"repair_cost": 0.15, "scorer_weight": 0.25, "edit_weight": 0.95, "spelling_weight": 0.92}
_LETTERS = {"scorer_weight": 0.7, "edit_weight": 0.8, "repair_cost": 2.5}
_SPACED = {"space_odds": 2.0, "join_odds": 5.0, "scorer_weight": 0.1}
_SPACED_LETTERS = _LETTERS | _SPACED | {"repair_cost": 1.5, "unknown_cost": 1.5}

_SEARCH: dict[str, Any] = {
    "real_engine": "never",
    "stand_ins": {
        "letters-garbled-errors": "letters-errors",
        "phonemes-engine-errors": "phonemes-errors",
    },
    "weights": {
        "letters-clean": _LETTERS,
        "letters-noisy": _NOISY | {"edit_weight": 1.1, "repair_cost": -0.55},
        "letters-spaced": _SPACED_LETTERS,
        "letters-garbled": _SPACED_LETTERS,
        "letters-scored": _SPACED,
        "phonemes-clean": {"scorer_weight": 0.7, "repair_cost": 1.0},
        "phonemes-noisy": _NOISY,
        "phonemes-engine": _NOISY,
        "phonemes-scored": _NOISY,
    },
}


def earlier_profiles(folder: Path) -> EngineProfiles:
    """Formats 1 and 2 have a fixed list of profiles, whose weights are in two parts."""
    search = _SEARCH
    if (folder / f"search{PART_SUFFIX}").exists() or read_part(folder, "confidence").version > 1:
        search = load_part(folder, "search", lambda part: _checked(part.settings))
    return load_part(folder, "confidence", lambda part: _profiles(search, part))


def _checked(search: Mapping[str, Any]) -> dict[str, Any]:
    _profiles(search, None)
    return dict(search)


def _profiles(search: Mapping[str, Any], confidence: Part | None) -> EngineProfiles:
    def profile(default: EngineProfile) -> EngineProfile:
        weights = search["weights"][default.name].items()
        own = {_SETTINGS[name]: value for name, value in weights if name != "level_weight"}
        return replace(
            default.with_settings(own),
            errors=search["stand_ins"].get(default.errors, default.errors),
            reranker=default.reranker and _RERANKER,
            confidence=_confidence(confidence, default) if confidence else {},
        )

    listed = (profile(each) for each in DEFAULT_PROFILES if each.name in _SEARCH["weights"])
    profiles = EngineProfiles(tuple(listed), _ENGINE_PRIORS[search["real_engine"]])
    return EngineProfiles.from_part(profiles.to_part())


def _confidence(part: Part, profile: EngineProfile) -> dict[str, Any]:
    """A reranker's probabilities were taken as they are."""
    if part.version > 1:
        tasks = {task: part.settings[profile.name][task] for task in TASKS}
    else:
        # Format 1 lists the weights for clean lines, and then those for the rest.
        count = len(_CONFIDENCE_FEATURES)
        own = slice(count) if "clean" in profile.traits else slice(count, None)
        listed = {task: part.settings[f"{profile.alphabet.name}-{task}"][own] for task in TASKS}
        tasks = {task: dict(zip(_CONFIDENCE_FEATURES, listed[task], strict=True)) for task in TASKS}
    return {} if profile.reranker else tasks


def current(name: str, part: Part) -> Part:
    """Formats 2 and 3 differ only in their profiles."""
    upgrade = _FROM_FORMAT_1.get(name.rpartition("-")[2]) if part.version == 1 else None
    return upgrade(part) if upgrade else part


def _error_model(part: Part) -> Part:
    weights = {
        "mixture": np.array(USUAL_MIXTURE, np.float32),
        "calibration": np.array(UNCALIBRATED),
    }
    return Part(part.settings, {**part.arrays, **weights})


def _reranker(part: Part) -> Part:
    """Format 1 holds the features of each confusion. These counts give the same ones."""
    keys = part.array("habit_keys", np.uint32, None)
    surprise, log_right = part.array("habit_figures", np.float32, len(keys), 2).T
    require((log_right < 30).all(), "a count is too large")
    right = np.expm1(log_right.clip(0))
    counts = np.c_[right, right - surprise * (right / 4 + 1), right / 4]
    # Its network saw weighted costs, and now sees them bare.
    layer = part.array("network.0", np.float32, len(_RERANKER_FEATURES) + 1, None).copy()
    row, weights = dict(zip(_RERANKER_FEATURES, layer, strict=False)), _SPACED_LETTERS
    row["edit_cost"] *= weights["edit_weight"]
    row["edit_cost_a_symbol"] *= weights["edit_weight"]
    row["is_unknown"] += weights["unknown_cost"] * row["word_cost"]
    arrays = {"keys": keys, "counts": counts, "network.0": layer}
    return Part({"features": _RERANKER_FEATURES}, {**part.arrays, **arrays})


_FROM_FORMAT_1: dict[str, Callable[[Part], Part]] = {
    "errors": _error_model,
    "reviser": _reranker,
    "language": upgraded,
    "words": upgraded,
}
