"""Tell a file's encoding from its first bytes."""

import codecs
import re
from contextlib import suppress

from shabdseema.errors import InputError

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


def describe_binary(head: bytes) -> str | None:
    """What a file that is no text is, with the remedy."""
    return next((kind for magic, kind in _NOT_TEXT.items() if head.startswith(magic)), None)


def choose_encoding(head: bytes, requested: str | None) -> str:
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
