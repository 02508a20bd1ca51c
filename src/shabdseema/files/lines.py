"""The one place where users' files become lines of text, whatever their encoding."""

import codecs
import io
import itertools
import os
import re
import select
import sys
import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, nullcontext, suppress
from pathlib import Path
from typing import NoReturn, cast

from shabdseema.errors import InputError

FilePath = str | os.PathLike[str]
OnError = Callable[[InputError], None]
"""Told of each bad record. If it returns, reading goes on."""

STANDARD_INPUT = "-"
MATRIX_SUFFIXES = (".npy", ".npz")
AUDIO_SUFFIXES = (
    *(".wav", ".flac", ".ogg", ".oga", ".opus", ".mp3", ".aiff", ".aif"),
    *(".m4a", ".mp4", ".mov", ".webm", ".mkv", ".mka", ".aac"),
)
MAX_LINE_LENGTH = 10_000_000
BLOCK_BYTES = 1 << 20
RAW_BYTE = re.compile("[\udc80-\udcff]")
"""How Python holds a byte that is no part of a character, so that it can be written back."""

_SNIFF_BYTES = 16
_PATIENCE_SECONDS = 0.25
_GZIP_MAGIC = b"\x1f\x8b"
_GZIP_WINDOW = zlib.MAX_WBITS | 16
_BYTE_ORDER_MARK = "\ufeff"
_REPLACEMENT = "\N{REPLACEMENT CHARACTER}"


# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_NOT_TEXT = {
    b"PK\x03\x04": "a spreadsheet or other zip file; save it as CSV or plain text, in UTF-8",
    b"\xd0\xcf\x11\xe0": "an Office document; save it as CSV or plain text, in UTF-8",
    b"\x93NUMPY": "a NumPy array; name it as a file that ends in .npy, and give --vocab",
    b"%PDF-": "a PDF; save its text in UTF-8",
    b"ooBinaryFile": "a binary Praat file; in Praat, choose 'Save as text file'",
    **dict.fromkeys(
        (b"RIFF", b"fLaC", b"OggS\0", b"ID3\x03", b"ID3\x04"),
        "a recording; give the recogniser's text here, and the recording with --audio",
    ),
    **dict.fromkeys(
        (b"BZh9", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd"), "compressed, and not with gzip; unpack it"
    ),
}
# Latin, IPA, Urdu, Devanagari, joiners and punctuation: what our users' files are made of.
_EXPECTED = re.compile(r"[\t\n\r -\u036f\u0600-\u06ff\u0900-\u097f\u1e00-\u1eff\u200b-\u201f]")
_SAMPLE_BYTES = 4096
# Python counts these as text encodings, but no file is saved in them.
_ESCAPING_CODECS = {"idna", "punycode", "unicode-escape", "raw-unicode-escape", "utf-7"}


def stop(error: InputError) -> NoReturn:
    """The usual answer to a bad record."""
    raise error


def display_name(path: FilePath) -> str:
    return "standard input" if path == STANDARD_INPUT else os.fspath(path)


def is_stored(path: FilePath) -> bool:
    """Unlike a pipe, such a file has a size, and reading it never waits for a writer."""
    return path != STANDARD_INPUT and Path(path).is_file()


def is_arriving(path: FilePath) -> bool:
    """Whether more of the input, or its end, is at hand. A live pipe keeps its reader waiting."""
    if path != STANDARD_INPUT:
        return is_stored(path)
    try:
        return bool(select.select([sys.stdin], [], [], _PATIENCE_SECONDS)[0])
    except (OSError, ValueError):  # It is held in memory, or the system cannot tell.
        return sys.stdin.seekable()


def bad_bytes(encoding: str) -> str:
    return (
        f"the bytes are not valid {encoding.upper()}; "
        "save the file as UTF-8, or name its encoding with --encoding"
    )


def read_lines(path: FilePath, *, encoding: str | None = None) -> Iterator[str]:
    """The lines of a file, or of standard input for "-", without their line ends."""
    return itertools.chain.from_iterable(read_blocks(path, encoding=encoding))


def read_blocks(
    path: FilePath,
    *,
    encoding: str | None = None,
    on_error: OnError = stop,
    on_bytes: Callable[[int], None] | None = None,
    block_bytes: int = BLOCK_BYTES,
    keeps_raw_bytes: Callable[[str], bool] = lambda _first_line: False,
) -> Iterator[list[str]]:
    """The same lines, as many at a time as have arrived, up to about `block_bytes`.

    The file may be gzipped, in UTF-8, UTF-16 or UTF-32, and end its lines in any way.
    `on_bytes` is told how far each block advanced through the file. Bytes that are not UTF-8 are
    an error, unless `keeps_raw_bytes` says otherwise when it is shown the file's first line.
    """
    name = display_name(path)
    with _open(path) as stream:
        head, chunks = _peek(_chunks(stream, block_bytes, on_bytes))
        if head.startswith(_GZIP_MAGIC):
            head, chunks = _peek(_gunzip(chunks, name))
        if kind := _describe_binary(head):
            raise InputError(f"this is not text but {kind}", name)
        decoder = _LineSplitter(_choose_encoding(head, encoding), name, on_error, keeps_raw_bytes)
        for chunk in chunks:
            yield from decoder.feed(chunk)
        yield from decoder.feed(b"", final=True)


def _open(path: FilePath) -> AbstractContextManager[io.BufferedIOBase]:
    if path == STANDARD_INPUT:
        if sys.stdin is None:
            raise InputError("it is closed; name a file to read", display_name(path))
        return nullcontext(cast("io.BufferedIOBase", sys.stdin.buffer))
    try:
        return Path(path).open("rb")
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}; check the path", path) from None


def _chunks(
    stream: io.BufferedIOBase, size: int, on_bytes: Callable[[int], None] | None
) -> Iterator[bytes]:
    _widen_pipe(stream, size)
    while chunk := stream.read1(size):
        yield chunk
        if on_bytes:
            on_bytes(len(chunk))


def _widen_pipe(stream: io.BufferedIOBase, size: int) -> None:
    """A pipe holds 64 KB unless asked for more, which is too little to share among threads."""
    if sys.platform == "linux":
        import fcntl

        with suppress(OSError):  # It is no pipe, or may not grow.
            fcntl.fcntl(stream.fileno(), fcntl.F_SETPIPE_SZ, size)


def _peek(chunks: Iterator[bytes]) -> tuple[bytes, Iterator[bytes]]:
    """Enough bytes to tell the encoding, without waiting beyond a first line; then all bytes."""
    head = b""
    for chunk in chunks:
        head += chunk
        if len(head) >= _SNIFF_BYTES or b"\n" in head:
            break
    return head, itertools.chain([head], chunks)


def _gunzip(chunks: Iterator[bytes], name: str) -> Iterator[bytes]:
    member = zlib.decompressobj(_GZIP_WINDOW)
    try:
        for chunk in chunks:
            while chunk:
                if member.eof:
                    member = zlib.decompressobj(_GZIP_WINDOW)
                yield member.decompress(chunk, BLOCK_BYTES)
                chunk = member.unused_data if member.eof else member.unconsumed_tail
        yield member.flush()
    except zlib.error:
        raise InputError("the gzip data is damaged; copy or compress it again", name) from None
    if not member.eof:
        raise InputError("the gzip data is cut short; copy or compress it again", name)


class _LineSplitter:
    """Turns chunks of bytes, cut anywhere, into blocks of whole lines."""

    def __init__(
        self, encoding: str, name: str, on_error: OnError, keeps_raw_bytes: Callable[[str], bool]
    ) -> None:
        self._encoding = encoding
        self._name = name
        self._on_error = on_error
        self._keeps_raw_bytes = keeps_raw_bytes
        self._opening = ""
        self._decoder = codecs.getincrementaldecoder(encoding)()
        self._lines_done = 0
        self._unfinished: list[str] = []
        self._unfinished_length = 0
        self._unfinished_is_damaged = False
        self._after_return = False

    def feed(self, chunk: bytes, *, final: bool = False) -> Iterator[list[str]]:
        text, damaged = self._decode(chunk, final)
        *lines, rest = self._unify_line_ends(text).split("\n")
        self._extend(lines[0] if lines else rest)
        damaged_lines = damaged or self._unfinished_is_damaged
        if final and not lines and self._unfinished_length:
            lines, rest = [""], ""
        if lines:
            lines[0] = "".join(self._unfinished).lstrip(_BYTE_ORDER_MARK)
            if _BYTE_ORDER_MARK in text:  # Files joined with `cat` have one each.
                lines = [line.lstrip(_BYTE_ORDER_MARK) for line in lines]
            self._unfinished, self._unfinished_length = [rest], len(rest)
            self._unfinished_is_damaged = False
            yield from self._report_damage(lines) if damaged_lines else [lines]
            self._lines_done += len(lines)
        self._unfinished_is_damaged |= damaged

    def _decode(self, chunk: bytes, final: bool) -> tuple[str, bool]:
        """The text, and whether it has bytes to report."""
        state = self._decoder.getstate()
        try:
            return self._noted(self._decoder.decode(chunk, final)), False
        except UnicodeError:
            text = self._noted(self._decode_again(state, chunk, final, "replace"))
        if self._encoding == "utf-8" and self._keeps_raw_bytes(self._opening.partition("\n")[0]):
            return self._decode_again(state, chunk, final, "surrogateescape"), False
        return text, True

    def _decode_again(
        self, state: tuple[bytes, int], chunk: bytes, final: bool, errors: str
    ) -> str:
        self._decoder.setstate(state)
        self._decoder.errors = errors
        try:
            return self._decoder.decode(chunk, final)
        finally:
            self._decoder.errors = "strict"

    def _noted(self, text: str) -> str:
        self._opening = self._opening or text[:_SAMPLE_BYTES].lstrip(_BYTE_ORDER_MARK).strip()
        return text

    def _unify_line_ends(self, text: str) -> str:
        if not text:
            return text
        if self._after_return:
            text = text.removeprefix("\n")
        self._after_return = text.endswith("\r")
        return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text

    def _extend(self, piece: str) -> None:
        if not self._unfinished_length:
            piece = piece.lstrip(_BYTE_ORDER_MARK)
        self._unfinished.append(piece)
        self._unfinished_length += len(piece)
        if self._unfinished_length > MAX_LINE_LENGTH:
            raise InputError(
                f"the line is longer than the limit of {MAX_LINE_LENGTH:,} characters; split it",
                self._name,
                self._lines_done + 1,
            )

    def _report_damage(self, lines: list[str]) -> Iterator[list[str]]:
        """Hands over the good lines before each bad one, so that stopping there loses none."""
        start = 0
        for index, line in enumerate(lines):
            if _REPLACEMENT in line:
                if index > start:
                    yield lines[start:index]
                start = index
                problem = bad_bytes(self._encoding)
                self._on_error(InputError(problem, self._name, self._lines_done + index + 1))
        yield lines[start:]


def _describe_binary(head: bytes) -> str | None:
    """What a file that is no text is, with the remedy."""
    return next((kind for magic, kind in _NOT_TEXT.items() if head.startswith(magic)), None)


def _choose_encoding(head: bytes, requested: str | None) -> str:
    marked = next((encoding for mark, encoding in _MARKS if head.startswith(mark)), None)
    found = marked or _unmarked_encoding(head)
    name = found if requested is None else _codec_name(requested)
    if name not in {"utf-16", "utf-32"}:
        return name
    # Python's own codecs of these names refuse a stream that has no byte-order mark.
    return found if found.startswith(name) else f"{name}-le"


def _codec_name(requested: str) -> str:
    with suppress(LookupError, ValueError):
        "".encode(requested)  # Unlike a look-up, this also refuses codecs such as base64.
        if (name := codecs.lookup(requested).name) not in _ESCAPING_CODECS:
            return name
    raise InputError(f"unknown encoding {requested!r}; try utf-8, utf-16-le, utf-16-be or cp1252")


def _unmarked_encoding(head: bytes) -> str:
    """UTF-16 or UTF-32 if the bytes read as plausible text that way, or else UTF-8.

    Trying UTF-8 first would not do. Unspaced Devanagari in UTF-16 has no zero bytes, and is
    valid UTF-8 made of tabs and ASCII.
    """
    sample = head[:_SAMPLE_BYTES]
    if len(sample) < 2 or sample.isspace():
        return "utf-8"
    shares = {
        encoding: _expected_share(sample.decode(encoding, "replace"))
        for encoding in ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")
    }
    # A zero byte is rare in UTF-8 text, so less further evidence is needed.
    needed = 0.6 if 0 in sample else 0.95
    best = max(shares, key=shares.__getitem__)
    return best if shares[best] >= needed else "utf-8"


def _expected_share(text: str) -> float:
    # Characters whose low byte is zero are how ASCII looks in the wrong byte order.
    return sum(ord(found) % 256 > 0 for found in _EXPECTED.findall(text)) / len(text)
