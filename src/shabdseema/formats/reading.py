"""Open a file of any format as records, or as utterances."""

import itertools
import pkgutil
from collections.abc import Callable, Iterator
from dataclasses import replace

from shabdseema.errors import InputError
from shabdseema.files.lines import (
    STANDARD_INPUT,
    FilePath,
    OnError,
    display_name,
    read_blocks,
    read_lines,
    stop,
)
from shabdseema.formats.detection import detect_format, names_posteriors, opens_like_json
from shabdseema.formats.field_names import ChoiceError, plain_name
from shabdseema.formats.plain.allosaurus import read_allosaurus
from shabdseema.formats.plain.ctm import read_ctm
from shabdseema.formats.plain.lines import read_kaldi, read_text, read_tokens
from shabdseema.formats.praat.mfa import read_mfa_csv
from shabdseema.formats.records import WAV2VEC2_FRAME_SECONDS, ReadOptions, Record, Source, one_line
from shabdseema.formats.subtitles.reader import read_subtitles
from shabdseema.formats.tabular.spreadsheet import find_header, read_spreadsheet
from shabdseema.formats.units import read_symbol_table
from shabdseema.formats.written_words import are_timed
from shabdseema.posteriors.vocabulary import Vocabulary
from shabdseema.utterance import Utterance


def _on_demand(name: str) -> Callable[[Source], Iterator[Record]]:
    """A reader that is imported when it is first used, so that plain text starts sooner."""
    return lambda source: pkgutil.resolve_name(f"{__package__}.{name}")(source)


_READERS: dict[str, Callable[[Source], Iterator[Record]]] = {
    "text": read_text,
    "tokens": read_tokens,
    "kaldi": read_kaldi,
    "csv": read_spreadsheet,
    "tsv": read_spreadsheet,
    "jsonl": _on_demand("json.reader:read_json"),
    "json": _on_demand("json.reader:read_json"),
    "ctm": read_ctm,
    "textgrid": _on_demand("praat.tiers:read_tiers"),
    "allosaurus": read_allosaurus,
    "mfa-csv": read_mfa_csv,
    "srt": read_subtitles,
    "vtt": read_subtitles,
    "posteriors": _on_demand("matrices:read_matrices"),
}
# The JSON reader tells these engines apart by their keys.
_ALIASES = {"nemo": "jsonl", "huggingface": "json", "vosk": "json", "whisper": "json"}
INPUT_FORMATS = ("auto", *_READERS, *_ALIASES)

_HEAD_LINES = 50
_MOST_BLANK_BLOCKS = 1000


def read(
    path: FilePath,
    *,
    format: str = "auto",
    field: str | None = None,
    column: str | int | None = None,
    tier: str | None = None,
    encoding: str | None = None,
    symbols: FilePath | None = None,
    vocab: Vocabulary | None = None,
    blank: int | str | None = None,
    frame_seconds: float = WAV2VEC2_FRAME_SECONDS,
    on_error: OnError = stop,
) -> Iterator[Utterance]:
    """The utterances of a file, or of standard input for "-", read as they are needed.

    `format` is one of `INPUT_FORMATS`. `field`, `column` (a name, or a number from 1) and `tier`
    say where the text is in JSON, a table or a TextGrid. `symbols` is a Kaldi table for integer
    tokens. `vocab` and `blank` are those of `Posteriors`, for `.npy` and `.npz` files and folders
    of them. `frame_seconds` is the length of their frames, and of those that offsets count.

    A bad record raises `InputError`. Given `on_error`, it is passed to that and skipped.
    """
    options = ReadOptions(
        format=format,
        field=field,
        column=column,
        tier=tier,
        encoding=encoding,
        symbols=None if symbols is None else read_symbol_table(symbols),
        vocab=vocab,
        blank=blank,
        frame_seconds=frame_seconds,
        on_error=on_error,
    )
    for record in read_records(open_source(path, options)):
        yield from (entry.utterance for entry in record.entries)


def read_sentences(path: FilePath, *, encoding: str | None = None) -> Iterator[str]:
    """The text of a file in any format, to learn language from. A reference beats a hypothesis.

    A file whose format is in doubt is prose, and so is a table with no header.
    """
    try:
        source = open_source(path, ReadOptions(encoding=encoding))
    except ChoiceError:
        return read_lines(path, encoding=encoding)
    if source.format == "text" or (
        source.format in ("csv", "tsv") and not find_header(source.head)
    ):
        return itertools.chain.from_iterable(source.blocks)
    return _sentences(source)


def _sentences(source: Source) -> Iterator[str]:
    try:
        for record in read_records(source):
            for entry in record.entries:
                others = {plain_name(k): held for k, held in entry.fields.items() if k != entry.key}
                reference = others.get("reference", others.get("text"))
                yield one_line(reference if isinstance(reference, str) else entry.utterance.text)
    except ChoiceError as error:
        raise error.with_remedy("call the one to learn from 'text'") from None


def open_source(
    path: FilePath, options: ReadOptions, on_bytes: Callable[[int], None] | None = None
) -> Source:
    """Reads no further than the first lines to arrive. `on_bytes` runs before each later wait."""
    if options.format not in INPUT_FORMATS:
        raise InputError(f"unknown format {options.format!r}; use {', '.join(INPUT_FORMATS)}")
    if not 0 < options.frame_seconds <= 1:
        raise InputError("the length of a frame is in seconds, above 0 and at most 1")
    name = display_name(path)
    if _holds_posteriors(path, options):
        return Source(name, "posteriors", (), iter(()), options)

    def is_json(first_line: str) -> bool:
        """Its reader judges bad bytes itself, since whisper.cpp cuts characters in its tokens."""
        if options.format == "auto":
            return opens_like_json(name, first_line)
        return _ALIASES.get(options.format, options.format) in ("json", "jsonl")

    blocks = read_blocks(
        path,
        encoding=options.encoding,
        on_error=options.on_error,
        on_bytes=on_bytes,
        block_bytes=options.block_bytes,
        keeps_raw_bytes=is_json,
    )
    first: list[list[str]] = []
    head: list[str] = []
    for block in itertools.islice(blocks, _MOST_BLANK_BLOCKS):
        first.append(block)
        head = list(itertools.islice(filter(str.strip, block), _HEAD_LINES))
        if head:
            break
    chosen = detect_format(name, head, options) if options.format == "auto" else options.format
    rest = itertools.chain(first, blocks)
    source = Source(name, _ALIASES.get(chosen, chosen), head, rest, options)
    return _look_for_times(source) if options.looks_for_times else source


def _look_for_times(source: Source) -> Source:
    """The first utterance that has text decides. Bad records are left to the real reading."""
    ahead, blocks = itertools.tee(source.blocks)
    quiet = replace(source.options, on_error=lambda _error: None)
    records = read_records(replace(source, blocks=ahead, options=quiet))
    entries = (entry for record in records for entry in record.entries)
    first = next((entry for entry in entries if entry.utterance.text.strip()), None)
    untimed = bool(first and not (first.time_problem or are_timed(first.utterance.tokens)))
    return replace(source, blocks=blocks, untimed=untimed)


def _holds_posteriors(path: FilePath, options: ReadOptions) -> bool:
    if options.format != "auto":
        return options.format == "posteriors"
    is_piped = path == STANDARD_INPUT and options.vocab is not None
    return is_piped or names_posteriors(display_name(path))


def read_records(source: Source) -> Iterator[Record]:
    return _READERS[source.format](source)
