"""Figures 5 to 7 of the paper, and two of our own."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import pandas as pd

from shabdseema.errors import optional_library

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Okabe and Ito's palette, which colour-blind readers can tell apart.
_ORANGE, _SKY, _GREEN, _BLUE, _RED, _GREY = (
    "#e69f00", "#56b4e9", "#009e73", "#0072b2", "#d55e00", "#666666",
)  # fmt: skip
_METHODS = {"clues": (_RED, "o"), "fast": (_GREEN, "s"), "lexical": (_BLUE, "^")}
_SOURCES = {"clues": _RED, "scorer": _GREEN, "lexicon": _ORANGE, "lexicon + scorer": _BLUE}
_ERROR_TICKS = (0, 1, 2, 5, 10, 20, 50, 100)
_HYPOTHESES = {
    "true_intact": ("true, pattern as said", _BLUE),
    "true_new": ("true, pattern made by errors", _SKY),
    "false_intact": ("false, pattern as said", _ORANGE),
    "false_new": ("false, pattern made by errors", _RED),
}
_PANEL_INCHES = (4.2, 3.3)
_LENGTH_BIN = 5
_PANELS_IN_A_ROW = 3


def error_level_figure(error_levels: pd.DataFrame, clue_errors: pd.DataFrame) -> Figure:
    figure, (located, correct) = _panels(2)
    _by_method(located, error_levels, "located", "boundaries located (%)")
    _by_method(correct, error_levels, "correct", "hypotheses correct (%)")
    predicted = clue_errors["level"], clue_errors["predicted"]
    located.plot(*predicted, "--", color=_GREY, label="clues, predicted: Σf(1−p)$^L$")
    for axes in (located, correct):
        axes.set_ylim(0, 103)
        axes.legend(loc="lower left", frameon=False)
    return figure


def length_figure(lengths: pd.DataFrame) -> Figure:
    """`lengths` has the whole sentences as the method "none"."""
    cut = lengths[lengths["method"] != "none"]
    whole = lengths[lengths["method"] == "none"]
    panels = {"whole sentences": whole[whole["level"] == whole["level"].min()]}
    panels |= {f"{level:.0%} errors": cut[cut["level"] == level] for level in cut["level"].unique()}
    figure, grid = _panels(len(panels), shared=True)
    for axes, (title, rows) in zip(grid, panels.items(), strict=True):
        for method in rows["method"].unique():
            own = rows[rows["method"] == method]
            edges = range(0, own["phonemes"].max() + _LENGTH_BIN + 1, _LENGTH_BIN)
            colour = _METHODS[method][0] if method in _METHODS else _GREY
            axes.hist(
                own["phonemes"], edges, weights=own["count"], histtype="step", log=True,
                color=colour, label=method, linewidth=1.4,
            )  # fmt: skip
        axes.set(title=title, xlabel="length in phonemes", ylabel="count")
        axes.label_outer()
    grid[-1].legend(frameon=False)
    return figure


def mean_length_figure(error_levels: pd.DataFrame) -> Figure:
    figure, (words, phonemes) = _panels(2)
    _by_method(words, error_levels, "mean_words", "words in a subsentence")
    _by_method(phonemes, error_levels, "mean_phonemes", "phonemes in a subsentence")
    for axes in (words, phonemes):
        axes.set_ylim(bottom=0)
    words.legend(frameon=False)
    return figure


def clue_error_figure(clue_errors: pd.DataFrame) -> Figure:
    figure, (axes,) = _panels(1)
    labels, colours = zip(*_HYPOTHESES.values(), strict=True)
    counts = clue_errors[list(_HYPOTHESES)].to_numpy().T
    axes.stackplot(clue_errors["level"], counts, labels=labels, colors=colours)
    _level_axis(axes, "hypotheses for 100 true boundaries")
    axes.margins(x=0)
    _legend_beside(figure, reverse=True)
    return figure


def evidence_figure(evidence: pd.DataFrame) -> Figure:
    figure, (axes,) = _panels(1)
    for sources in evidence["sources"].unique():
        rows = evidence[evidence["sources"] == sources]
        # A set of sources with the clues added is drawn over the same set without them.
        colour = _SOURCES[sources.removesuffix(" + clues")]
        style = "x:" if sources.endswith(" + clues") else "o-"
        axes.plot(rows["level"], 100 - rows["f1"], style, color=colour, label=sources, mfc="none")
    _level_axis(axes, "boundary errors (100 − F1)")
    # Linear near zero, where a small corpus may have no errors at all.
    axes.set_yscale("symlog", linthresh=1, linscale=0.4)
    axes.set_yticks(_ERROR_TICKS, map(str, _ERROR_TICKS))
    _legend_beside(figure)
    return figure


def _panels(count: int, *, shared: bool = False) -> tuple[Figure, list[Axes]]:
    columns = min(count, _PANELS_IN_A_ROW)
    rows = math.ceil(count / columns)
    scale = 0.75 if shared else 1
    size = (scale * columns * _PANEL_INCHES[0], scale * rows * _PANEL_INCHES[1])
    figures = optional_library("matplotlib.figure", "plot")
    figure = figures.Figure(size, layout="constrained")
    panels: list[Axes] = []
    for place in range(1, count + 1):
        like = panels[0] if shared and panels else None
        panels.append(figure.add_subplot(rows, columns, place, sharex=like, sharey=like))
        panels[-1].spines[["top", "right"]].set_visible(False)
    return figure, panels


def _by_method(axes: Axes, table: pd.DataFrame, column: str, label: str) -> None:
    for method, (colour, marker) in _METHODS.items():
        rows = table[table["method"] == method]
        if len(rows):
            axes.plot(rows["level"], rows[column], color=colour, marker=marker, label=method)
    _level_axis(axes, label)


def _level_axis(axes: Axes, label: str) -> None:
    axes.set(xlabel="phonemes replaced", ylabel=label)
    axes.xaxis.set_major_formatter("{x:.0%}")
    axes.grid(axis="y", alpha=0.25)


def _legend_beside(figure: Figure, *, reverse: bool = False) -> None:
    figure.set_figwidth(1.7 * _PANEL_INCHES[0])
    figure.legend(loc="outside right center", frameon=False, reverse=reverse)
