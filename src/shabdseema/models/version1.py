"""What a model of format version 1 left to the code that read it."""

from collections.abc import Mapping
from typing import Any

RERANKER_FEATURES = """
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

_NOISY = {"scorer_weight": 0.25, "edit_weight": 0.95, "level_weight": 1.1, "spelling_weight": 0.92}
_LETTERS = {"scorer_weight": 0.7, "edit_weight": 0.8, "level_weight": 0.8, "repair_cost": 2.5}
_SPACED = {"space_odds": 2.0, "join_odds": 5.0, "scorer_weight": 0.1, "level_weight": 0.5}

SEARCH: dict[str, Any] = {
    "real_engine": "never",
    "stand_ins": {
        "letters-garbled-errors": "letters-errors",
        "phonemes-engine-errors": "phonemes-errors",
    },
    "weights": {
        "letters-clean": _LETTERS,
        "letters-noisy": _NOISY | {"edit_weight": 1.1, "repair_cost": -0.7},
        "letters-spaced": _LETTERS | _SPACED | {"repair_cost": 1.5, "unknown_cost": 1.5},
        "letters-garbled": _LETTERS | _SPACED | {"repair_cost": 1.5, "unknown_cost": 1.5},
        "letters-scored": _SPACED,
        "phonemes-clean": {"scorer_weight": 0.7, "repair_cost": 1.0},
        "phonemes-noisy": _NOISY,
        "phonemes-engine": _NOISY,
        "phonemes-scored": _NOISY,
    },
}
"""The settings of the part `search`."""


def confidence(settings: Mapping[str, Any], condition: str) -> dict[str, Any]:
    """A condition's weights. Version 1 lists those for clean lines, and then those for the rest."""
    alphabet, kind = condition.split("-")
    count = len(_CONFIDENCE_FEATURES)
    own = slice(count) if kind == "clean" else slice(count, None)
    tasks = {
        task: dict(zip(_CONFIDENCE_FEATURES, settings[f"{alphabet}-{task}"][own], strict=True))
        for task in ("fast", "lexical", "correct")
    }
    return {condition: tasks}
