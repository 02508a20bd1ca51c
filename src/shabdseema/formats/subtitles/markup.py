"""Take the tags and line breaks out of a cue's text, and put them back into the result."""

import html
import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher

from shabdseema.formats.written_words import WrittenWord, written_words
from shabdseema.segmentation import Segmentation

_ENTITY = r"&(?:[A-Za-z][A-Za-z0-9]{1,31}|\#[0-9]{1,7}|\#[xX][0-9a-fA-F]{1,6});"
# Only a voice, a language or a font is followed by Hindi. Elsewhere that is a text between < and >.
_TAG = r"""<rt\b[^<>\n]*> (?:(?!</?(?:rt|ruby)\b).)* (?:</rt>)?
    | <(?:v|lang|(?i:font))[\s.][^<>\n]*>
    | <(?!unk>)/?[A-Za-z][^<>\s]*(?:\s[^<>\n\u0900-\u097f]*)?> | <[0-9][0-9:.,]+>"""
# [SPEAKER_00]:, [Speaker 1], (speaker 0), SPEAKER_00:, Asha Rao:, and >> for any new speaker.
_SPEAKER = r"(?:(?i:speaker|spk)|वक्ता)[ _-]?\w{1,3}"
_LABEL = rf"""(?: \[[^][\n<>]{{1,40}}\]: | [\[(]{_SPEAKER}[])]:? | {_SPEAKER}:
    | [A-Z][A-Za-z.]+(?:[ ][A-Z][A-Za-z.]*){{0,2}}:(?=[ ]) | >> | &gt;&gt; )[ ]*"""
_VOICE = re.compile(r"<v(?:\.\S+)?\s+([^>]+)>")
_PLAIN = re.compile(r"[^\s<>{&\\\[(:]+(?: [^\s<>{&\\\[(:]+)*")
_PART = re.compile(
    rf"""(?P<tag> {_TAG} | \{{(?:\\|[A-Za-z]:)[^{{}}\n]*\}} | &(?:lrm|rlm); )
      | (?P<label> (?:^|(?<=\n)|(?<=^<[ibu]>)|(?<=^-[ ])|(?<=\n-[ ])) {_LABEL} )
      | (?P<space> (?:\s|\\[Nnh]|&nbsp;)+ )
      | (?P<entity> {_ENTITY} )
      | [^\s<{{&\\]+ | .""",
    re.VERBOSE,
)
_BREAK = re.compile(r"\n|\\[Nn]")
_SRT_TAG = re.compile(r"</?(?:[ibus]|font)\b[^<>]*>", re.IGNORECASE)
_SHARED_TAG = re.compile(r"<(/?[ibu])\b[^<>]*>", re.IGNORECASE)
_TAG_NAME = re.compile(r"/?[A-Za-z\d]")
_WORD_JOINER = "\u2060"


@dataclass(frozen=True, slots=True)
class Mark:
    """A tag, a speaker's label or a space that is more than a plain one, at its offset in `bare`.

    The `speaker` of a voice tag or a label is empty if it has no name.
    """

    at: int
    text: str
    is_space: bool
    speaker: str | None = None

    @property
    def breaks_line(self) -> bool:
        return self.is_space and bool(_BREAK.search(self.text))


@dataclass(frozen=True, slots=True)
class MarkedText:
    """`bare` is what was said, on one line. `entities` tells how it escaped & and the like."""

    written: str
    bare: str
    marks: tuple[Mark, ...]
    entities: dict[int, str]

    @classmethod
    def parse(cls, written: str) -> "MarkedText":
        if _PLAIN.fullmatch(written):
            return cls(written, written, (), {})
        bare, marks, entities = "", [], {}
        for part in _PART.finditer(written):
            if part["tag"]:
                voice = _VOICE.fullmatch(part[0])
                name = html.unescape(voice[1]).strip() if voice else None
                marks.append(Mark(len(bare), part[0], is_space=False, speaker=name))
            elif part["label"]:
                name = html.unescape(part[0]).strip("[]():> ")
                marks.append(Mark(len(bare), part[0], is_space=False, speaker=name))
            elif part["space"]:
                if part[0] != " ":
                    marks.append(Mark(len(bare), part[0], is_space=True))
                bare += " " if bare[-1:].strip() else ""
            else:
                text = html.unescape(part[0]) if part["entity"] else part[0]
                if len(text) == 1 and text != part[0]:
                    entities[ord(text)] = part[0]
                bare += text
        return cls(written, bare.rstrip(), tuple(marks), entities)

    @property
    def shown_length(self) -> int:
        """A speaker's label takes room on the screen, and a voice tag takes none."""
        labels = (mark.text for mark in self.marks if mark.speaker is not None)
        return len(self.bare) + sum(len(label) for label in labels if not label.startswith("<"))

    def around(self, result: Segmentation) -> str:
        """The result with these tags and line breaks, each beside the letters that it stood by."""
        if result.text == self.bare:
            return self.written
        pieces: list[str] = []
        words, offsets = list(written_words(result)), [mark.at for mark in self.marks]
        done = reached = 0
        for index, word in enumerate(words):
            first, after = (
                bisect_left(offsets, word.start + 1, done),
                bisect_left(offsets, word.end, done),
            )
            after = max(first, after)
            pieces.append(_between(self.marks[done:first], reached, word.start, index > 0))
            pieces += self._inside(word, self.marks[first:after])
            done, reached = after, word.end
        pieces += [mark.text for mark in self.marks[done:]]
        text = "".join(pieces)
        # A line whose words were all removed would end the cue.
        return text if "\n\n" in self.written else "\n".join(filter(None, text.split("\n")))

    def _inside(self, word: WrittenWord, marks: Sequence[Mark]) -> Iterator[str]:
        """A tag whose letters were replaced, or a line break, moves to the end of the word."""
        same = SequenceMatcher(
            a=self.bare[word.start : word.end], b=word.text
        ).get_matching_blocks()
        done = 0
        for tag in (mark for mark in marks if not mark.is_space):
            at = tag.at - word.start
            places = (b.b + at - b.a for b in same if b.size and b.a <= at <= b.a + b.size)
            cut = max(next(places, len(word.text)), done)
            yield word.text[done:cut].translate(self.entities) + tag.text
            done = cut
        yield word.text[done:].translate(self.entities)
        yield from (mark.text for mark in marks if mark.breaks_line)


def _between(marks: Sequence[Mark], left: int, right: int, needs_space: bool) -> str:
    """What parts two words. A new space goes after closing tags, and before opening ones."""
    texts = [mark.text for mark in marks]
    if needs_space and not any(mark.is_space for mark in marks):
        stay = (m.at <= left and (left < right or m.text.startswith(("</", "<rt"))) for m in marks)
        texts.insert(next((at for at, stays in enumerate(stay) if not stays), len(marks)), " ")
    return "".join(texts)


def escape(text: str, subtitle_format: str) -> str:
    """Keeps a text from being read as tags or times. SRT has no escapes, so a joiner does it."""
    text = text.replace("{\\", f"{{{_WORD_JOINER}\\")
    if subtitle_format == "vtt":
        return html.escape(text, quote=False)
    text = _SRT_TAG.sub(lambda tag: f"<{_WORD_JOINER}{tag[0][1:]}", text)
    return _without_arrows(text)


def convert(written: str, subtitle_format: str) -> str:
    """A cue's text for the other format. Only italics, bold and underlining are common to both."""
    pieces = []
    for part in _PART.finditer(written):
        if part["tag"]:
            shared = _SHARED_TAG.fullmatch(part[0])
            pieces.append(f"<{shared[1].lower()}>" if shared else "")
        elif part["space"]:
            pieces.append("\n" if _BREAK.search(part[0]) else " ")
        elif subtitle_format == "vtt":
            pieces.append(escape(html.unescape(part[0]), "vtt"))
        else:
            text = html.unescape(part[0])
            opens_tag = text == "<" and _TAG_NAME.match(written, part.end())
            pieces.append(text + _WORD_JOINER * bool(opens_tag))
    lines = _without_arrows("".join(pieces)).split("\n")
    return "\n".join(filter(None, map(str.strip, lines)))


def _without_arrows(text: str) -> str:
    return text.replace("-->", f"--{_WORD_JOINER}>")
