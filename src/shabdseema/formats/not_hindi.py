"""Say what a text is when it is in none of our notations."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from shabdseema.formats.units import spoken_text
from shabdseema.text.characters import code_points
from shabdseema.text.detection import UNRECOGNISED, detect_notations
from shabdseema.text.notations import NOTATIONS

_TAG = re.compile(r"<\w+>|\[\w+\]")
_MOJIBAKE = re.compile("à[¤¥]|‡[§•]")
_ENGLISH = re.compile(
    r"\b(?:the|and|of|is|are|was|this|that|with|you|for|have|not|it|my|hello)\b", re.IGNORECASE
)
# How Kruti Dev and DevLys spell है, में, और, ों, ो, ै, ्र and a leading ि.
_KRUTI_DEV = re.compile(
    r"gS|esa|vkS|ksa|[a-z]kS|\bds\b|\bdks\b|\bf[dfghjkmnptuvx]|[a-z];k|[a-z]k[a-z]k"
)
_ROMANISED = (
    "if it is romanised Hindi, name it with --notation itrans, wx, iso, ascii, ipa or roman"
)
_SAMPLE_LENGTH = 2000


def find_non_hindi(texts: Sequence[str]) -> tuple[int, Iterator[int]]:
    """The index of the first text in Hindi (or their number), and those of the foreign ones.

    A foreign text has letters, beyond an engine's tokens, and no detectable Hindi.
    """
    edges = np.cumsum([0, *map(len, texts)], dtype=np.int32)
    found = detect_notations(code_points("".join(texts)), edges)
    hindi = np.flatnonzero(found < len(NOTATIONS))
    unrecognised = np.flatnonzero(found == UNRECOGNISED).tolist()
    foreign = (index for index in unrecognised if _has_letters(texts[index]))
    return int(hindi[0]) if len(hindi) else len(texts), foreign


def _has_letters(text: str) -> bool:
    spoken = _TAG.sub("", " ".join(map(spoken_text, text[:_SAMPLE_LENGTH].split())))
    return any(map(str.isalpha, spoken))


def diagnose(texts: Sequence[str], is_roman_hindi: Callable[[str], bool] = lambda _: False) -> str:
    """The likely cause, and the remedy."""
    sample = " ".join(text[:_SAMPLE_LENGTH] for text in texts)
    if _MOJIBAKE.search(sample):
        return (
            "this looks like UTF-8 that was read in a Western code page; "
            "use the original file, without --encoding"
        )
    scripts = Counter(unicodedata.name(c, "?").split()[0] for c in sample if c.isalpha())
    script = scripts.most_common(1)[0][0]
    if script == "ARABIC":
        return "this looks like Urdu (Arabic script); transliterate it into Devanagari first"
    if script != "LATIN":
        return f"this is in the {script.title()} script; give Hindi, in Devanagari or in phones"
    english, legacy = len(_ENGLISH.findall(sample)), len(_KRUTI_DEV.findall(sample))
    if legacy > english and 20 * legacy >= len(sample.split()):
        return (
            "this looks like Kruti Dev or another legacy font encoding; "
            f"convert it to Unicode first, or, {_ROMANISED}"
        )
    if is_roman_hindi(sample):
        return (
            "this looks like Roman Hindi; read it with --notation roman "
            "(or itrans or wx, if it follows one of those schemes)"
        )
    if 10 * english >= len(sample.split()):
        return f"this looks like English, not Hindi; {_ROMANISED}"
    return (
        "these Latin letters could be romanised Hindi, English or a legacy font such as "
        f"Kruti Dev (which must be converted to Unicode); {_ROMANISED}"
    )
