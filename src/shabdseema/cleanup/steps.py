"""The steps that clean a recogniser's text before it is decoded, in their order.

The steps that few lines need are imported on first use, which keeps start-up short.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import accumulate, groupby

import numpy as np

from shabdseema.cleanup import loops, signs
from shabdseema.cleanup.edits import Edit, EditedLine
from shabdseema.cleanup.inventions import Notice, inventions
from shabdseema.cleanup.word_costs import WordCosts
from shabdseema.files.lines import MAX_LINE_LENGTH
from shabdseema.hindi.languages import other_languages
from shabdseema.text.characters import code_points
from shabdseema.text.rewriting import ANY, CueFinder
from shabdseema.utterance import Token, Utterance, certain_word_starts

_MARKS = "<[|⁇\ufffd"
"""Every blank token, byte token, word bar and lost letter has one of these."""
_BLOCK_CHARACTERS = 16_384


class Cleaner:
    """Its methods take lines, with an utterance for each of them or none at all.

    With `recording`, the lines are one recording, in order. Without `repairs`, ill-formed signs
    and lost letters stay.
    """

    def __init__(self, costs: WordCosts, *, keep_loops: bool = False, repairs: bool = True) -> None:
        self._costs = costs
        self._keep_loops = keep_loops
        self._repairs = repairs

    def other_languages(self, lines: Sequence[str], recording: bool = False) -> dict[int, str]:
        """The language of each line that is Marathi or Nepali, by the line's index."""
        return other_languages(lines, self._costs.is_common, recording=recording)

    def edited_lines(
        self, lines: Sequence[str], utterances: Sequence[Utterance] = (), recording: bool = False
    ) -> dict[int, EditedLine]:
        """The lines that may need cleaning, after it, by their index. Some may now be empty."""
        edited = {index: EditedLine.of(lines[index]) for index in self._suspects(lines)}
        for notice in self.notices(lines, utterances) if recording else ():
            for index, start in notice.removed:
                line = lines[index]
                edited[index] = EditedLine.of(line).edited([Edit(start, len(line))])
        return {
            index: self._cleaned(line, utterances[index].tokens if utterances else ())
            for index, line in edited.items()
        }

    def notices(self, lines: Sequence[str], utterances: Sequence[Utterance] = ()) -> list[Notice]:
        """One for each stretch of a recording that `edited_lines` removes, or that is in doubt."""
        segments = list(utterances or map(Utterance, lines))
        for index in self.other_languages(lines, recording=True):
            segments[index] = Utterance("")
        return inventions(segments, remove=not self._keep_loops)

    def _suspects(self, lines: Sequence[str]) -> Iterator[int]:
        """Each search runs once over a whole block of lines."""
        ends = list(accumulate(len(line) + 1 for line in lines))
        # The decoder refuses a longer line.
        usable = (index for index, line in enumerate(lines) if len(line) <= MAX_LINE_LENGTH)
        for _, members in groupby(usable, lambda index: ends[index] // _BLOCK_CHARACTERS):
            block = list(members)
            text = "".join([lines[index].replace("\n", " ") + "\n" for index in block])
            points = code_points(text)
            found: set[int] = set(_cue_finder().find(points).nonzero()[0].tolist())
            if not self._keep_loops and len(starts := loops.repetitions(text)[:, 0]):
                found.update(np.flatnonzero(points == ord("\n")).searchsorted(starts).tolist())
            yield from (block[place] for place in found)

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
        line = line.edited(signs.ill_formed_signs(line.text, self._costs))
        line = line.edited(lost_letters(line.text, self._costs))
        return line.edited(signs.early_i_signs(line.text, self._costs))


@cache
def _cue_finder() -> CueFinder:
    return CueFinder([(ANY, _MARKS), *signs.CUES])
