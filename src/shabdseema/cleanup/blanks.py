"""Remove a decoder's blank and control tokens, and read its byte tokens and word bars."""

import re
from collections.abc import Iterator

from shabdseema.cleanup.edits import Edit
from shabdseema.hindi.letters import ANY_LETTER, NUKTA

_BLANK = (
    r"(?i:<(?:pad|blank|blk|ctc_blank|eps|/?s|[bes]os|sos/eos)>|\[(?:pad|blank)\])"
    r"|<\|[\w.]{1,24}\|>"  # Whisper's, such as <|hi|> and <|0.00|>
)
_BLANKS = re.compile(f"(?<! ) *+(?:(?:{_BLANK}) *+)+")
_BLANK_FRAMES = re.compile(rf"[{ANY_LETTER}] ?(?:(?:{_BLANK}) ?){{2,}}+\|? ?[{ANY_LETTER}]")
_REPEATED_FRAME = re.compile(rf"([{ANY_LETTER}|])(?: ?\1)+")
_BYTES = re.compile("<0x[0-9A-F]{2}>(?: ?<0x[89AB][0-9A-F]>){0,3}", re.IGNORECASE)
_LETTER = re.compile(f"[{ANY_LETTER}]")
_ONE_TOKEN = re.compile(rf".{NUKTA}?|<\w+>|\[\w+\]")
_SEPARATOR = re.compile("[ |]+")
_LEAST_SHARE_OF_LETTERS = 0.75
_LONGEST_WORD = 9
"""In characters, on average. Bars that are further apart stand for the danda."""


def byte_tokens(text: str) -> Iterator[Edit]:
    """SentencePiece spells a character that it lacks in UTF-8. A broken one is a lost letter."""
    for tokens in _BYTES.finditer(text):
        character = bytes.fromhex(re.sub("<0[xX]|>", "", tokens[0])).decode(errors="replace")
        is_space = character.isspace() or character < " "  # A line must stay one line.
        yield Edit(*tokens.span(), " " if is_space else character)


def repeated_frames(text: str) -> Iterator[Edit]:
    """Blanks side by side show a label for each frame, where a repeated letter is one letter."""
    if _BLANK_FRAMES.search(text):
        yield from (Edit(*run.span(), run[1]) for run in _REPEATED_FRAME.finditer(text))


def blank_tokens(text: str) -> Iterator[Edit]:
    """Spaces around blanks do not add up, since among spaced phones two spaces end a word."""
    for blanks in _BLANKS.finditer(text):
        spaces = max(re.findall(" *", blanks[0]))
        is_inner = blanks.start() > 0 and blanks.end() < len(text)
        yield Edit(*blanks.span(), spaces if is_inner else "")


def word_bars(text: str) -> Iterator[Edit]:
    """Where bars part the words of a Devanagari line, they become its only spaces."""
    if "|" not in text or not _LETTER.search(text) or not _are_bars_spaces(text):
        return
    for gap in _SEPARATOR.finditer(text):
        is_inner = gap.start() > 0 and gap.end() < len(text)
        yield Edit(*gap.span(), " " if "|" in gap[0] and is_inner else "")


def _are_bars_spaces(text: str) -> bool:
    tokens = text.split()
    if len(tokens) == 1:
        words = [word for word in text.split("|") if word]
        return len(words) > 1 and sum(map(len, words)) <= _LONGEST_WORD * len(words)
    tokens = text.replace("|", " ").split()
    letters = sum(bool(_ONE_TOKEN.fullmatch(token)) for token in tokens)
    return letters > 1 and letters >= _LEAST_SHARE_OF_LETTERS * len(tokens)
