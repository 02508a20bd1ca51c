"""List what a result changed in its source, as a table or as a page for a proofreader."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from html import escape

from shabdseema.formats.records import clock_time, one_line
from shabdseema.formats.tabular.cells import write_cell
from shabdseema.formats.written_words import are_timed, place_words
from shabdseema.hindi.fillers import is_filler
from shabdseema.hindi.letters import ANY_LETTER
from shabdseema.segmentation import Segmentation, Word
from shabdseema.utterance import Utterance, time_at

DOUBTFUL_BELOW = 0.8

_MOST_RUN_TOGETHER = 5
"""More words than this with no space between them are unspaced input, and no slip."""
_CONTEXT_WORDS = 5
_LETTER = rf"[\w{ANY_LETTER}\ufffd]"
_SPOKEN = re.compile(rf"[<\[]?[|/]?{_LETTER}(?:.*{_LETTER})?(?:\|?>|\])?", re.DOTALL)
_CONTROL_TOKENS = re.compile(r"(?:\s*(?:<[^<>]*>|\[[^\[\]]*\]))+")
_WORD = re.compile(f"{_LETTER}+")


@dataclass(frozen=True, slots=True)
class Change:
    """A row of the table. `before` and `after` are the words around it in the result."""

    file: str
    id: str | None
    start_time: float | None
    end_time: float | None
    heard: str
    written: str
    reason: str
    confidence: float | None
    before: str
    after: str


def find_changes(result: Segmentation, utterance: Utterance, file: str) -> Iterator[Change]:
    """The words that were changed and the stretches that were removed, in order. Marks are not."""
    source, text = result.source, result.text
    tokens = utterance.tokens if are_timed(utterance.tokens) else ()

    def context(at: int, end: int) -> tuple[str, str]:
        reach = 20 * _CONTEXT_WORDS
        before, after = text[max(at - reach, 0) : at].split(" "), text[end : end + reach].split(" ")
        return " ".join(before[-_CONTEXT_WORDS - 1 :]), " ".join(after[: _CONTEXT_WORDS + 1])

    def removed(start: int, end: int, kept: str, at: int) -> Iterator[Change]:
        # Posteriors may be read as other letters than their greedy string has.
        stretch = None if utterance.posteriors else _SPOKEN.search(source, start, end)
        if stretch and _WORD.findall(stretch[0]) != _WORD.findall(kept):
            own = [t for t in tokens if t.end > stretch.start() and t.start < stretch.end()]
            began = time_at(own[0], stretch.start()) if own else None
            ended = time_at(own[-1], stretch.end()) if own else None
            reason = _why_removed(stretch)
            yield Change(
                file, utterance.id, began, ended, stretch[0], "", reason, None, *context(at, at)
            )

    reached = written_to = 0
    for group in _groups(result):
        (at, first), (last_at, last) = group[0], group[-1]
        yield from removed(reached, first.start, text[written_to:at], at)
        reached, written_to = last.end, last_at + len(last.text)
        heard, written = source[first.start : last.end], text[at:written_to]
        words = [word for _, word in group]
        if reason := _why_changed(words, heard, written, result.notation):
            times, confidence = (first.start_time, last.end_time), min(w.confidence for w in words)
            around = context(at, written_to)
            yield Change(file, utterance.id, *times, heard, written, reason, confidence, *around)
    yield from removed(reached, len(source), text[written_to:], len(text))


def _groups(result: Segmentation) -> Iterator[Sequence[tuple[int, Word]]]:
    """The placed words. Those that were cut from one word of the source stay together."""
    groups: list[list[tuple[int, Word]]] = []
    for at, word in place_words(result):
        if groups and groups[-1][-1][1].end == word.start and result.notation == "devanagari":
            groups[-1].append((at, word))
        else:
            groups.append([(at, word)])
    for group in groups:
        yield from [group] if len(group) <= _MOST_RUN_TOGETHER else ([each] for each in group)


def _why_changed(words: Sequence[Word], heard: str, written: str, notation: str) -> str:
    """Empty if nothing changed but the script."""
    heard, written = (unicodedata.normalize("NFC", each) for each in (heard, written))
    if heard == written:
        return ""
    reasons = ["repair"] if any(word.repaired for word in words) else []
    if len(words) > 1:
        reasons.append("split")
    reasons += (word.reason for word in words if word.reason not in (None, "roman"))
    if not reasons and notation == "devanagari" and heard.count(" ") > written.count(" "):
        reasons.append("join")
    return ", ".join(dict.fromkeys(reasons))


def _why_removed(stretch: re.Match[str]) -> str:
    if _CONTROL_TOKENS.fullmatch(stretch[0]):
        return "removed: control token"
    words = [word for word in _WORD.findall(stretch[0]) if not is_filler(word)]
    if not words:
        return "removed: filler"
    reach = max(len(stretch[0]), 20)
    before = _WORD.findall(stretch.string, max(stretch.start() - reach, 0), stretch.start())
    after = _WORD.findall(stretch.string, stretch.end(), stretch.end() + reach)
    if words[0] in before + after:
        return "removed: repetition"
    return "removed: false start" if after and after[0].startswith(words[0]) else "removed"


class ChangeTable:
    """Gives the text that opens the file, that of each change, and the text that ends the file."""

    def __init__(self, delimiter: str = ",") -> None:
        self._delimiter = delimiter

    def begin(self) -> str:
        return self._delimiter.join(column.name for column in fields(Change)) + "\n"

    def row(self, change: Change) -> str:
        values = (getattr(change, column.name) for column in fields(Change))
        cells = (round(v, 3) if isinstance(v, float) else "" if v is None else v for v in values)
        delimiter = self._delimiter
        return delimiter.join(write_cell(one_line(str(cell)), delimiter) for cell in cells) + "\n"

    def finish(self) -> str:
        return ""


_PAGE = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>Changes</title>
<style>
:root { color-scheme: light dark }
body { font: 17px/1.6 system-ui, "Noto Sans Devanagari", "Nirmala UI", sans-serif; margin: 2rem }
table { border-collapse: collapse; margin-bottom: 1rem }
th, td { text-align: left; padding: .2rem .7rem; border-bottom: 1px solid #8884 }
thead { position: sticky; top: 0; background: Canvas }
td[lang] { max-width: 36rem; overflow-wrap: anywhere }
del, ins { text-decoration: none; padding: 0 .15rem }
del { background: #e0403030 }
ins { background: #2080e038 }
.doubtful td:last-child { background: #f0b00050; font-weight: bold }
</style>
<h1>Changes</h1>
<table>
<thead><tr><th>Time or id<th>Heard<th>Written<th>Reason<th>Confidence</thead>
"""


class ChangePage(ChangeTable):
    """One HTML page, which has no scripts and loads nothing."""

    _file: str | None = None
    _count = _doubtful = 0

    def begin(self) -> str:
        return _PAGE

    def row(self, change: Change) -> str:
        heading = f'<tr><th colspan="5">{escape(change.file)}\n' * (change.file != self._file)
        is_doubtful = change.confidence is not None and change.confidence < DOUBTFUL_BELOW
        self._file = change.file
        self._count += 1
        self._doubtful += is_doubtful
        place = change.id if change.start_time is None else clock_time(change.start_time, ".")[:-2]
        return (
            heading
            + ('<tr class="doubtful">' if is_doubtful else "<tr>")
            + f'<td title="{escape(change.id or "")}">{escape(place or "")}'
            + f'<td lang="hi"><del>{escape(change.heard)}</del><td lang="hi">'
            + f"{escape(change.before)}<ins>{escape(change.written)}</ins>{escape(change.after)}"
            + f"<td>{escape(change.reason)}"
            + ("<td>\n" if change.confidence is None else f"<td>{change.confidence:.0%}\n")
        )

    def finish(self) -> str:
        return (
            f"</table>\n<p>Changes: {self._count:,}. "
            f"Less than {DOUBTFUL_BELOW:.0%} sure, and highlighted: {self._doubtful:,}.\n</html>\n"
        )
