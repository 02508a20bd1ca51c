"""Draw a recording's waveform, F0 and energy, with the accents and boundaries found in it."""

from typing import Any, BinaryIO

import numpy as np

from shabdseema.arrays import Floats
from shabdseema.errors import optional_library
from shabdseema.prosody.analysis import Prosody
from shabdseema.prosody.export import accent_mark
from shabdseema.prosody.signal.audio import SAMPLE_RATE
from shabdseema.prosody.signal.contours import FRAME_RATE, Frames, to_frames
from shabdseema.prosody.signal.features import Features

PICTURE_FORMATS = ("png", "svg", "pdf")
LONGEST_SECONDS = 30.0
"""Beyond this, single syllables could not be told apart, so the picture ends here."""
_INCHES_PER_SECOND, _NARROWEST_INCHES = 1.8, 9.0
_MARGIN_SECONDS = 0.3
_WAVEFORM_STEP = 32
_LOWEST_DB = -50
_INK, _PITCH, _ENERGY = "#444444", "#0072b2", "#007a5a"
ACCENT_KEY = (
    "L: no higher than the syllable before      H: higher      "
    "h: like L, but rising into another L      $: taken for a function word"
)
_SYLLABLE_STYLE = {"facecolor": "#dddddd", "edgecolor": "white", "linewidth": 2.5}
_BOUNDARY_STYLES = {
    "phrase": {"color": "#000000", "linewidth": 2.0},
    "word": {"color": "#d55e00", "linewidth": 1.3},
    "syllable": {"color": "#d55e00", "linewidth": 0.8, "linestyle": "--"},
}


def draw(
    samples: Floats,
    features: Features,
    prosody: Prosody,
    stream: BinaryIO,
    *,
    name: str,
    method: str,
    kind: str,
) -> None:
    start, end = _shown(prosody)
    figure = optional_library("matplotlib.figure", "plot").Figure(
        figsize=(max(_INCHES_PER_SECOND * (end - start), _NARROWEST_INCHES), 6),
        layout="constrained",
    )
    panels = wave, pitch, energy = figure.subplots(3, sharex=True, height_ratios=(2, 3, 2))
    frames = np.arange(*np.minimum(to_frames([start, end]) + np.array([0, 1]), len(features)))
    _draw_waveform(wave, samples, start, end)
    _draw_pitch(pitch, features, prosody, frames)
    energy.plot(frames / FRAME_RATE, features.energy[frames], color=_ENERGY)
    energy.set(ylabel="energy (dB)", xlabel="time (s)", ylim=(_LOWEST_DB, 6), xlim=(start, end))
    for syllable in (it for it in prosody.syllables if it.start < end):
        energy.axvspan(syllable.start, syllable.end, label="syllable", **_SYLLABLE_STYLE)
    for boundary in (it for it in prosody.boundaries if it.time < end):
        for panel in panels:
            style = _BOUNDARY_STYLES[boundary.kind]
            panel.axvline(boundary.time, label=f"{boundary.kind} boundary", **style)
    handles, labels = energy.get_legend_handles_labels()
    if legend := dict(zip(labels, handles, strict=True)):
        figure.legend(legend.values(), legend, loc="outside lower right", ncols=3, frameon=False)
    cut_short = bool(prosody.phrases) and prosody.phrases[-1].end > end
    note = f" (the first {LONGEST_SECONDS:.0f} s of speech)" if cut_short else ""
    title = f"{name}: {method}" if _can_write(name) else method
    wave.set_title(title + note, loc="left", parse_math=False)
    figure.align_ylabels()
    figure.savefig(stream, format=kind, dpi=100)


def _can_write(text: str) -> bool:
    """Matplotlib's own font has no Devanagari, and would draw boxes."""
    fonts = optional_library("matplotlib.font_manager", "plot")
    font = fonts.get_font(fonts.findfont(fonts.FontProperties()))
    return all(font.get_char_index(ord(character)) for character in text)


def _shown(prosody: Prosody) -> tuple[float, float]:
    start, end = 0.0, max(prosody.duration, 1 / FRAME_RATE)
    if prosody.phrases:
        start = max(prosody.phrases[0].start - _MARGIN_SECONDS, start)
        end = min(prosody.phrases[-1].end + _MARGIN_SECONDS, end)
    return start, min(end, start + LONGEST_SECONDS)


def _draw_waveform(panel: Any, samples: Floats, start: float, end: float) -> None:
    shown = samples[round(start * SAMPLE_RATE) : round(end * SAMPLE_RATE)]
    pieces = shown[: len(shown) // _WAVEFORM_STEP * _WAVEFORM_STEP].reshape(-1, _WAVEFORM_STEP)
    times = start + np.arange(len(pieces)) * _WAVEFORM_STEP / SAMPLE_RATE
    panel.fill_between(times, pieces.min(axis=1), pieces.max(axis=1), color=_INK, linewidth=0.3)
    panel.set_ylabel("amplitude")


def _draw_pitch(panel: Any, features: Features, prosody: Prosody, frames: Frames) -> None:
    f0 = np.where(features.voiced, features.f0, np.nan)
    panel.plot(frames / FRAME_RATE, f0[frames], color=_PITCH, linewidth=2)
    panel.set_ylabel("F0 (Hz)")
    panel.margins(y=0.18)
    if prosody.accents:
        panel.set_title(ACCENT_KEY, loc="left", fontsize="small", color=_INK, parse_math=False)
    voiced = np.flatnonzero(features.voiced)
    for accent in (it for it in prosody.accents if it.time * FRAME_RATE < frames[-1]):
        height = np.interp(accent.time * FRAME_RATE, voiced, f0[voiced])
        panel.plot(accent.time, height, "o", color=_PITCH, markersize=5)
        mark = accent_mark(accent.label, accent.function_word)
        place = {"xytext": (0, 8), "textcoords": "offset points", "ha": "center"}
        panel.annotate(mark, (accent.time, height), parse_math=False, **place)
