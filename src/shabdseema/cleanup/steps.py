"""The steps that clean a recogniser's text before it is decoded, in their order.

The steps that few lines need are imported on first use, which keeps start-up short.
"""

from collections.abc import Sequence
from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from shabdseema.cleanup import loops, signs
from shabdseema.cleanup.edits import Edit, EditedLine
from shabdseema.cleanup.word_costs import WordCosts
from shabdseema.hindi.languages import other_languages
from shabdseema.text.characters import code_points
from shabdseema.text.rewriting import ANY, CueFinder
from shabdseema.utterance import Token, Utterance, certain_word_starts

if TYPE_CHECKING:
    from shabdseema.cleanup.inventions import Notice

_MARKS = "<[|⁇\ufffd"
"""Every blank token, byte token, word bar and lost letter has one of these."""


class Cleaner:
    """Without `repairs`, ill-formed signs and lost letters stay."""

    def __init__(self, costs: WordCosts, *, keep_loops: bool = False, repairs: bool = True) -> None:
        self._costs = costs
        self._keep_loops = keep_loops
        self._repairs = repairs

    def other_languages(self, lines: Sequence[str], recording: bool = False) -> dict[int, str]:
        """The language of each line that is Marathi or Nepali, by the line's index."""
        return other_languages(lines, self._costs.is_common, recording=recording)

    def notices(self, recording: Sequence[Utterance]) -> list["Notice"]:
        """One for each stretch that was never said, or in which speech seems to be skipped."""
        from shabdseema.cleanup.inventions import inventions

        return inventions(recording, remove=not self._keep_loops)

    def edited_lines(
        self,
        lines: Sequence[str],
        utterances: Sequence[Utterance] = (),
        notices: Sequence["Notice"] = (),
    ) -> dict[int, EditedLine]:
        """The lines that may need cleaning, after it, by their index. Some may now be empty.

        There is an utterance for each line, or none at all. What the `notices` name is removed.
        """
        edited = {index: EditedLine.of(lines[index]) for index in self._suspects(lines)}
        for notice in notices:
            for index, start in notice.removed:
                edited[index] = EditedLine.of(lines[index]).edited([Edit(start, len(lines[index]))])
        return {
            index: self._cleaned(line, utterances[index].tokens if utterances else ())
            for index, line in edited.items()
        }

    def _suspects(self, lines: Sequence[str]) -> set[int]:
        """Each search runs once over all the lines."""
        text = "".join([line.replace("\n", " ") + "\n" for line in lines])
        points = code_points(text)
        found: set[int] = set(_cue_finder().find(points).nonzero()[0].tolist())
        if not self._keep_loops and len(starts := loops.repetitions(text)[:, 0]):
            found.update(np.flatnonzero(points == ord("\n")).searchsorted(starts).tolist())
        return found

    def _cleaned(self, line: EditedLine, tokens: Sequence[Token]) -> EditedLine:
        from shabdseema.cleanup import blanks
        from shabdseema.cleanup.lost_letters import lost_letters

        line = line.edited(blanks.byte_tokens(line.text))
        line = line.edited(blanks.repeated_frames(line.text))
        line = line.edited(blanks.blank_tokens(line.text))
        line = line.edited(blanks.word_bars(line.text))
        breaks = list(certain_word_starts(tokens))
        while not self._keep_loops and (
            edits := list(loops.loops(line.text, line.offsets(breaks)))
        ):
            line = line.edited(edits)  # The copy that is left may hold a loop of its own.
        if not self._repairs:
            return line
        line = line.edited(signs.stray_nuktas(line.text))
        line = line.edited(signs.ill_formed_signs(line.text, self._costs))
        line = line.edited(lost_letters(line.text, self._costs))
        return line.edited(signs.early_i_signs(line.text, self._costs))


@cache
def _cue_finder() -> CueFinder:
    return CueFinder([(ANY, _MARKS), *signs.CUES])
