"""Read a recogniser's training folder: recordings, their words, and each word's syllables."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import regex

from shabdseema.errors import InputError
from shabdseema.files.lines import read_lines
from shabdseema.files.tables import read_rows
from shabdseema.hindi.alphabets import NASALISED, PHONEMES
from shabdseema.hindi.pronunciation import pronounce
from shabdseema.prosody.phones import PAUSE_LABELS, vowel_morae
from shabdseema.prosody.signal.audio import recordings_below
from shabdseema.recognition.hmms import Syllable
from shabdseema.training.speech.corpus import read_clip

TRANSCRIPTS = "transcripts.tsv"
_DICTIONARY_NAME = re.compile(r"(dictionary|lexicon)(\.txt|\.tsv)?|.*\.dict?", re.IGNORECASE)
_LAYOUT = (
    f"put a TextGrid with the tiers 'words' and 'phones' beside each recording, or add a "
    f"{TRANSCRIPTS} with the columns 'stem' and 'text'"
)
_WORD = regex.compile(r"[\p{L}\p{M}\p{N}]+(?:['’\p{Format}][\p{L}\p{M}\p{N}]+)*")
_DEVANAGARI = regex.compile(r"[\p{Devanagari}\p{Format}--\p{N}]+", regex.VERSION1)
_LETTER = regex.compile(r"\p{L}\p{M}*")
_VARIANT_NUMBER = re.compile(r"\(\d+\)$")
_STRESS_DIGIT = re.compile(r"(?<=^[A-Z]{2})[012]$")
_PROBABILITY = re.compile(r"[\d.]+")

Spoken = tuple[Syllable, ...]
Sentence = tuple[tuple[str, tuple[Spoken, ...]], ...]
"""Each word, with the ways in which it may have been said."""


@dataclass(frozen=True, slots=True)
class Transcribed:
    audio: Path
    sentence: Sentence


def syllabify(phones: Sequence[str]) -> Spoken:
    """One syllable for each vowel. Of the consonants between two, the last opens the second."""
    vowels = [index for index, phone in enumerate(phones) if vowel_morae(phone)]
    cuts = [max(before + 1, vowel - 1) for before, vowel in pairwise(vowels)]
    return tuple(tuple(phones[start:end]) for start, end in pairwise([0, *cuts, len(phones)]))


class Dictionary:
    """Pronunciations from a file, by rule for Devanagari, or with no file, from the spelling."""

    def __init__(self, path: Path | None = None, encoding: str | None = None) -> None:
        self._path = path
        self._entries: defaultdict[str, list[list[str]]] = defaultdict(list)
        self.spelt_words: set[str] = set()
        for number, line in enumerate(read_lines(path, encoding=encoding) if path else (), 1):
            fields = unicodedata.normalize("NFC", line).partition("#")[0].split()
            if not fields or fields[0].startswith(";;;"):
                continue
            phones = [
                _STRESS_DIGIT.sub("", it) for it in fields[1:] if not _PROBABILITY.fullmatch(it)
            ]
            if not phones:
                raise InputError("write a word and then its phones, between spaces", path, number)
            self._entries[_VARIANT_NUMBER.sub("", fields[0]).casefold()].append(phones)

    def add(self, sentences: Iterable[Sentence]) -> None:
        """Take in the pronunciations that TextGrids gave."""
        for word, ways in dict.fromkeys(entry for sentence in sentences for entry in sentence):
            self._entries[word.casefold()] += [[p for it in way for p in it] for way in ways]

    def sentence(self, text: str, path: str | Path, line: int) -> Sentence:
        """The words of a line, without its punctuation and its marks for pauses."""
        found = _WORD.findall(unicodedata.normalize("NFC", text))
        words = [word for word in found if word.casefold() not in PAUSE_LABELS]
        try:
            return tuple((word, self._ways(word)) for word in words)
        except InputError as error:
            raise InputError(error.problem, path, line) from None

    def _ways(self, word: str) -> tuple[Spoken, ...]:
        if listed := self._entries.get(word.casefold()):
            return tuple(dict.fromkeys(map(syllabify, listed)))
        if _DEVANAGARI.fullmatch(word) and (phonemes := pronounce(word)):
            spaced = " ".join(PHONEMES.decode(phonemes))
            return (syllabify(spaced.replace(f" {NASALISED}", NASALISED).split()),)
        if self._path:
            raise InputError(f"{word[:40]!r} is not in {self._path}; add it with its phones")
        if any(map(str.isnumeric, word)) or not (letters := _LETTER.findall(word.casefold())):
            raise InputError(f"cannot pronounce {word[:40]!r}; spell it out, or give --dictionary")
        self.spelt_words.add(word)
        return (syllabify(letters),)


def find_dictionary(folder: Path) -> Path | None:
    found = sorted(path for path in folder.iterdir() if _DICTIONARY_NAME.fullmatch(path.name))
    if len(found) > 1:
        raise InputError("there are several dictionaries here; name one with --dictionary", folder)
    return found[0] if found else None


def read_transcribed(
    folder: Path, dictionary: Dictionary, warn: Callable[[str], None], encoding: str | None = None
) -> list[Transcribed]:
    """The recordings in or below `folder` that have a TextGrid or a row of the transcripts."""
    recordings = recordings_below(folder)
    sentences = {
        audio: _aligned_sentence(audio)
        for audio in recordings
        if audio.with_suffix(".TextGrid").is_file()
    }
    dictionary.add(sentences.values())
    if (folder / TRANSCRIPTS).is_file():
        for audio, text, line in _transcripts(folder / TRANSCRIPTS, recordings, encoding):
            if audio not in sentences:
                sentences[audio] = dictionary.sentence(text, folder / TRANSCRIPTS, line)
    corpus = [Transcribed(audio, sentences[audio]) for audio in recordings if sentences.get(audio)]
    if not corpus:
        raise InputError(f"no transcribed speech here; {_LAYOUT}", folder)
    if left_out := [audio for audio in recordings if not sentences.get(audio)]:
        warn(f"recordings with no words are left out: {left_out[0]} and {len(left_out) - 1} more")
    return corpus


def _aligned_sentence(audio: Path) -> Sentence:
    clip = read_clip(audio)
    sentence = []
    for word in clip.words:
        phones = [
            it.label for it in clip.phones if word.start <= (it.start + it.end) / 2 < word.end
        ]
        if not phones:
            raise InputError(
                f"{word.label[:40]!r} at {word.start:.2f} s has no phones; add them, or remove it",
                audio.with_suffix(".TextGrid"),
            )
        sentence.append(("_".join(word.label.split()), (syllabify(phones),)))
    return tuple(sentence)


def _transcripts(
    path: Path, recordings: Sequence[Path], encoding: str | None
) -> Iterator[tuple[Path, str, int]]:
    """Each row's recording, text and line. A recording goes by its stem, its name or its path."""
    named = defaultdict(set)
    for audio in recordings:
        below = audio.relative_to(path.parent)
        for name in (audio.stem, audio.name, below.as_posix(), below.with_suffix("").as_posix()):
            named[unicodedata.normalize("NFC", name)].add(audio)
    rows: Counter[Path] = Counter()
    for row in read_rows(path, ("stem", "text"), encoding=encoding):
        stem, text = row.cells
        if len(named[stem]) != 1:
            count = "several recordings are" if named[stem] else "no recording is"
            raise row.error(f"{count} called {stem[:80]!r}; give its path inside {path.parent}")
        (audio,) = named[stem]
        rows[audio] += 1
        if rows[audio] > 1:
            raise row.error(f"{stem[:80]!r} has a transcript already; keep one of the two")
        yield audio, text, row.line
