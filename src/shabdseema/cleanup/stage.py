"""Clean lines up before they are decoded.

The steps that few lines need are imported on first use, which keeps start-up short.
"""

from collections.abc import Sequence
from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from shabdseema.cleanup import loops, signs
from shabdseema.cleanup.edits import EditedLine
from shabdseema.cleanup.word_costs import WordCosts
from shabdseema.hindi.languages import other_languages
from shabdseema.text.characters import code_points
from shabdseema.text.rewriting import ANY, CueFinder
from shabdseema.utterance import Token, Utterance, certain_word_starts

if TYPE_CHECKING:
    from shabdseema.pipeline.resources import Resources

_MARKS = "<[|⁇\ufffd"
"""Every blank token, word bar and lost letter has one of these."""


class Cleanup:
    """The steps of `correct` that come before the decoder."""

    def __init__(self, resources: "Resources") -> None:
        self._options = resources.options
        self._costs = WordCosts(resources)
        self._repairs = self._options.caution < 1

    def other_languages(self, lines: Sequence[str], recording: bool = False) -> dict[int, str]:
        return other_languages(lines, self._costs.is_common)

    def edited_lines(
        self, lines: Sequence[str], utterances: Sequence[Utterance] = (), recording: bool = False
    ) -> dict[int, EditedLine]:
        """The lines that may need cleaning, after it, by their index."""
        suspects = self._suspects(lines)
        return {
            index: self._cleaned(lines[index], utterances[index].tokens if utterances else ())
            for index in suspects
        }

    def _suspects(self, lines: Sequence[str]) -> set[int]:
        """Each search runs once over the whole block."""
        text = "\n".join([*lines, ""])
        if text.count("\n") > len(lines):
            text = "".join(line.replace("\n", " ") + "\n" for line in lines)
        points = code_points(text)
        found: set[int] = set(_cue_finder().find(points).nonzero()[0].tolist())
        if not self._options.keep_loops and len(starts := loops.repetitions(text)[:, 0]):
            found.update(np.flatnonzero(points == ord("\n")).searchsorted(starts).tolist())
        return found

    def _cleaned(self, source: str, tokens: Sequence[Token]) -> EditedLine:
        from shabdseema.cleanup import blanks
        from shabdseema.cleanup.lost_letters import lost_letters

        line = EditedLine.of(source)
        line = line.edited(blanks.repeated_frames(line.text))
        line = line.edited(blanks.blank_tokens(line.text))
        line = line.edited(blanks.word_bars(line.text))
        breaks = list(certain_word_starts(tokens))
        while not self._options.keep_loops and (
            edits := list(loops.loops(line.text, line.offsets(breaks)))
        ):
            line = line.edited(edits)  # The copy that is left may hold a loop of its own.
        if not self._repairs:
            return line
        line = line.edited(signs.ill_formed_signs(line.text, self._costs))
        line = line.edited(lost_letters(line.text, self._costs))
        return line.edited(signs.early_i_signs(line.text, self._costs))


@cache
def _cue_finder() -> CueFinder:
    return CueFinder([(ANY, _MARKS), *signs.CUES])
