"""Tell a file's format from its name and its first lines, or ask."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path, PurePath

from shabdseema.files.lines import MATRIX_SUFFIXES
from shabdseema.formats.field_names import ChoiceError, holds_hindi
from shabdseema.formats.plain import allosaurus, ctm
from shabdseema.formats.plain.lines import FILE_NAME, has_word_bars, looks_like_id
from shabdseema.formats.praat.mfa import find_mfa_header
from shabdseema.formats.records import ReadOptions
from shabdseema.formats.subtitles import cues
from shabdseema.formats.tabular.cells import cell_values
from shabdseema.formats.tabular.spreadsheet import find_header
from shabdseema.formats.units import are_words, is_special_label

MATRIX_EXTENSIONS = MATRIX_SUFFIXES

_EXTENSIONS = {
    ".csv": "csv",
    ".tsv": "tsv",
    ".ctm": "ctm",
    ".json": "json",
    ".jsonl": "jsonl",
    ".ndjson": "jsonl",
    ".textgrid": "textgrid",
    ".srt": "srt",
    ".vtt": "vtt",
}
_JSON_START = re.compile(r"""\s*(?:\[\s*)*(?:\{\s*(?:["'}]|$)|\[\s*(?:"|$)|\[{3})""")
_NAME = re.compile(r"[A-Za-z_][\w .\-]{0,40}", re.ASCII)
# G20, COVID-19, 5G and mp3 begin sentences, and are no ids.
_ACRONYM = re.compile(r"[A-Z]+-?[1-9][A-Z\d]*|[1-9]\d*[A-Za-z]{1,4}|mp[34]")
_TIMES_WITHOUT_CHANNEL = re.compile(r"\s*[!-~]+\s+\d+\.\d+\s+\d+\.\d+\s+\S")
_SPACED_CHARACTERS = re.compile(r"\s*(?:(?:[|\u0900-\u097f]\u093c?|<unk>)(?:\s+|$))+")
_SAMPLE_LENGTH = 5000
_LINES_BEFORE_A_CUE = 5


def detect_format(name: str, head: Sequence[str], options: ReadOptions) -> str:
    """`head` is the first lines that are not blank."""
    head = [line.strip()[:_SAMPLE_LENGTH] if line[_SAMPLE_LENGTH:] else line for line in head]
    extension = _format_of_extension(name)
    if not head:
        return "text"
    if head[0].lstrip().startswith(cues.VTT_SIGNATURE):
        return "vtt"
    if extension is None and any(map(cues.TIMING.match, head[:_LINES_BEFORE_A_CUE])):
        return "srt"
    if head[0].lstrip().startswith("File type"):
        return "textgrid"
    if options.column is None and find_mfa_header(head):
        return "mfa-csv"
    if extension:
        return extension
    if options.field is not None or _JSON_START.match(head[0]):
        return "json"
    if options.column is not None:
        return "csv"
    return _detect_lines(name, head)


def names_posteriors(name: str) -> bool:
    return name.lower().endswith(MATRIX_EXTENSIONS) or Path(name).is_dir()


def opens_like_json(name: str, first_line: str) -> bool:
    extension = _format_of_extension(name)
    return extension in ("json", "jsonl") if extension else bool(_JSON_START.match(first_line))


def _format_of_extension(name: str) -> str | None:
    return _EXTENSIONS.get(PurePath(name.removesuffix(".gz")).suffix.lower())


def _detect_lines(name: str, head: Sequence[str]) -> str:
    if _is_ctm(head):
        return "ctm"
    if _most(head, _is_allosaurus) or _has_allosaurus_names(head):
        return "allosaurus"
    if _is_table(head):
        return "csv"
    if _most(head, _TIMES_WITHOUT_CHANNEL.match):
        raise _ask(name, "a CTM without its channel column", "add the column, or choose kaldi")
    if _has_ids(head):
        return "kaldi"
    if _most(head, _has_special_labels):
        return "tokens"
    if len(head) > 1 and len({line.count("\t") for line in head}) == 1 and _most(head, _has_tab):
        raise _ask(name, "a table with no header, or text with tabs", "choose tsv, kaldi or text")
    return "text"


def _ask(name: str, guess: str, remedy: str) -> ChoiceError:
    return ChoiceError(
        f"cannot tell the format: this may be {guess}; {remedy} with --input-format", name
    )


def _most(lines: Sequence[str], test: Callable[[str], object]) -> bool:
    return 2 * sum(bool(test(line)) for line in lines) >= len(lines)


def _has_tab(line: str) -> bool:
    return "\t" in line.strip()


def _is_allosaurus(line: str) -> bool:
    if allosaurus.TIMED_ROW.match(line) or allosaurus.FILE_HEADING.match(line):
        return True
    return 3 * len(allosaurus.CANDIDATE.findall(line)) >= len(line.split()) - 1 > 0


def _has_allosaurus_names(head: Sequence[str]) -> bool:
    """A file's name stands before its phones. Unlike a Kaldi id, it may hold spaces or Hindi."""
    named = [found for line in head if (found := FILE_NAME.match(line))]
    phones = [label for found in named for label in found.string[found.end() :].split()]
    if 2 * len(named) <= len(head) or all(f[1].isascii() and looks_like_id(f[1]) for f in named):
        return False
    return (
        bool(phones) and not are_words(phones) and not re.search("[\u0900-\u097f]", "".join(phones))
    )


def _has_special_labels(line: str) -> bool:
    """Phones or characters with silences, blanks, positions or bars among them."""
    labels = line.split()
    if any(map(is_special_label, labels)):
        return not are_words(labels)
    # A character recogniser's bars. The segmenter itself knows those among phones.
    return has_word_bars(labels) and bool(_SPACED_CHARACTERS.fullmatch(line))


def _is_ctm(head: Sequence[str]) -> bool:
    rows = [line for line in head if not line.lstrip().startswith(ctm.COMMENT)]
    if len(rows) < 2 and holds_hindi(rows[0].split()[0] if rows else head[0]):
        return False
    return _most(rows, ctm.ROW.match)


def _is_table(head: Sequence[str]) -> bool:
    return _has_named_columns(head) or any(_is_grid(head, delimiter) for delimiter in "\t;,")


def _has_named_columns(head: Sequence[str]) -> bool:
    header = find_header(head)
    if header is None:
        return False
    rows = header.rows_in(head)
    # A sentence, too, may have the word "text" between commas.
    if any(holds_hindi(name) and (" " in name or not rows) for name in header.names):
        return False
    full = sum(len(row) >= len(header.names) for row in rows)
    return 2 * full >= len(rows) if rows else header.index == 0


def _is_grid(head: Sequence[str], delimiter: str) -> bool:
    """Rows of one width, under a row of names or with an id each."""
    first, *others = (cell_values(line, delimiter) for line in head)
    if len(first) < 2 or not others or any(len(row) != len(first) for row in others):
        return False
    if all(map(_NAME.fullmatch, first)) and holds_hindi(head[1]):
        return True
    is_kaldi = delimiter == "\t" and len(first) == 2
    return not is_kaldi and all(looks_like_id(row[0]) for row in (first, *others))


def _has_ids(head: Sequence[str]) -> bool:
    firsts = [line.split(maxsplit=1)[0] for line in head]
    ids = [first for first in firsts if looks_like_id(first) and not is_special_label(first)]
    if 2 * len(ids) <= len(head) or not any(len(line.split(maxsplit=1)) > 1 for line in head):
        return False
    # Ids such as A1 and A2 differ only in their numbers.
    numbered = len(set(ids)) > 1 and len({re.sub(r"\d+", "", first) for first in ids}) == 1
    return numbered or not all(map(_ACRONYM.fullmatch, ids))
