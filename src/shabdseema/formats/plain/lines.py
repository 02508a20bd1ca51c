"""An utterance a line: as text, as tokens, or after its id as in Kaldi's `text`."""

import re
from collections.abc import Iterator, Sequence

from shabdseema.errors import InputError
from shabdseema.formats.records import Entry, Record, Source
from shabdseema.formats.units import (
    BAR,
    Unit,
    are_words,
    is_special_label,
    join_units,
    look_up,
    refuse_integer_ids,
)
from shabdseema.utterance import Utterance

FILE_NAME = re.compile(r"\s*+(.*?\.(?:wav|flac|ogg|mp3))(?:\s+|$)", re.IGNORECASE)
_ID_AND_TEXT = re.compile(r"\s*(\S+)(\s*)(.*)")
_ID_CHARACTERS = re.compile(r"\w[\w.\-/#@+]*", re.ASCII)
_ID_SIGN = re.compile(r"_|[A-Za-z][-.]?\d|\d[-.]?[A-Za-z]|^0\d{2}|\d{3}-\d+-\d{3}")


def looks_like_id(field: str) -> bool:
    """True of utt1, spk_a, 0042, 103-1240-0000 and a.wav; false of words, numbers and dates."""
    is_file = FILE_NAME.fullmatch(field) and len(field.split()) == 1
    return bool(is_file or (_ID_CHARACTERS.fullmatch(field) and _ID_SIGN.search(field)))


def line_record(line: int | None, utterance: Utterance, prefix: str = "") -> Record:
    """A record that is written as one line, after `prefix`."""
    return Record(
        line,
        lambda results: (
            f"{prefix}{results[0].text}\n" if results[0].text else f"{prefix.strip()}\n"
        ),
        (Entry(utterance),),
    )


def read_text(source: Source) -> Iterator[Record]:
    for number, line in source.lines():
        yield line_record(number, Utterance(line, id=str(number)))


def read_tokens(source: Source) -> Iterator[Record]:
    for number, line in source.lines():
        yield line_record(number, Utterance(without_special_labels(line), id=str(number)))


def read_kaldi(source: Source) -> Iterator[Record]:
    symbols = source.options.symbols
    if symbols is None:
        labels = [label for line in source.head for label in line.split()[1:]]
        refuse_integer_ids(labels, source.name)
    for number, line in source.lines():
        match = _ID_AND_TEXT.match(line)
        if not match:
            yield Record.verbatim(number, line)
        elif source.options.format == "auto" and not (
            match[1].isascii() or looks_like_id(match[1])
        ):
            # The format was a guess, and Hindi is not to be taken for an id.
            yield line_record(number, Utterance(line, id=str(number)))
        else:
            identifier, separator, text = match.groups()
            try:
                if symbols is not None:
                    text = " ".join(look_up(label, symbols) for label in text.split())
            except InputError as error:
                yield source.reject(number, line, error)
                continue
            utterance = Utterance(without_special_labels(text), id=identifier)
            yield line_record(number, utterance, identifier + ("\t" if "\t" in separator else " "))


def without_special_labels(text: str) -> str:
    """A line of tokens as plain text. One that needs no interpreting stays as it is."""
    labels = text.split()
    if any(map(is_special_label, labels)):
        return join_units([Unit(label) for label in labels]).text
    # Among spaced letters a wider space parts words, and this way the offsets stay true.
    return text.replace(BAR, " ") if has_word_bars(labels) else text


def has_word_bars(labels: Sequence[str]) -> bool:
    """Whether bars part words among phones or characters. A last one alone may be a danda."""
    return BAR in labels[:-1] and not are_words(labels)
