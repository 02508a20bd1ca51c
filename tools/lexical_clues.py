"""Count the lexical clues' permitted sets, and each pattern clue's correctness, on spaced text.

python tools/lexical_clues.py TEXT... -o lexicons
"""

import argparse
import math
import re
import textwrap
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np

from shabdseema.arrays import Bools, Codes, Doubles
from shabdseema.clues import LEXICAL_CLUES, ClueSpotter, Verifier
from shabdseema.clues.edges import WordEdge, edges_of
from shabdseema.clues.patterns import encode_each
from shabdseema.clues.verification import key_of
from shabdseema.errors import InputError, ShabdseemaError
from shabdseema.files.lines import FilePath, read_lines
from shabdseema.files.output import open_output
from shabdseema.hindi.alphabets import FIRST_NATIVE, LETTERS, LINE_END, PHONEMES, Alphabet
from shabdseema.hindi.pronunciation import pronounce
from shabdseema.text.writing import write

LEAST_SHARE = 1e-4
"""A sequence is permitted if at least this share of running words have it."""

# Long files are thinned, so that no one kind of text decides the sets.
_MOST_LINES_OF_A_FILE = 10_000
_WORD = re.compile("[\u0904-\u0939\u0958-\u0961][\u0901-\u0963\u200c\u200d]*")

_SETS_HEADING = """\
# The lexical clues' permitted sets, counted on the training text by
# tools/lexical_clues.py, commonest first. Add or remove sequences freely.
#
# A boundary fails if the sequence beside it is not listed. LC1 lists its exceptions: the words that
# may end in a short vowel. Letters do not show a dropped schwa, so among them a sequence that
# reaches a bare consonant takes in the next character too.
alphabet\tclue\tplace\tsequences"""
_CORRECTNESS_HEADING = """\
# The share of each pattern clue's verified boundaries that are true, counted on the training text
# by tools/lexical_clues.py. It sets the weight of the clue's evidence.
form\tletters\tphonemes"""


def write_clue_tables(texts: Iterable[FilePath], folder: Path) -> None:
    """Write `lexical-clues.tsv` and `clue-correctness.tsv` from Devanagari text files."""
    sentences = [words for path in texts for words in _sentences(path)]
    if not sentences:
        raise InputError("no Devanagari words to count; give spaced Hindi text, a sentence a line")
    counts = Counter(word for words in sentences for word in words)
    sets, columns = [_SETS_HEADING], []
    for alphabet in (LETTERS, PHONEMES):
        codes_of = _encode(list(counts), alphabet)
        permitted = count_permitted([(codes_of[word], n) for word, n in counts.items()], alphabet)
        sets += [row for edge, sequences in permitted.items() for row in _rows(edge, sequences)]
        spotter = ClueSpotter(alphabet, verify=False)
        spotter.verifier = Verifier(alphabet, permitted)
        columns.append(measure_correctness(spotter, *_unspaced(sentences, codes_of)))
    shares = [
        f"{clue.form}\t{letters:.2f}\t{phonemes:.2f}"
        for clue, letters, phonemes in zip(spotter.clues, *columns, strict=True)
    ]
    tables = {"lexical-clues.tsv": sets, "clue-correctness.tsv": [_CORRECTNESS_HEADING, *shares]}
    for name, lines in tables.items():
        with open_output(folder / name) as stream:
            stream.write("\n".join(lines) + "\n")


def count_permitted(
    words: Sequence[tuple[bytes, int]], alphabet: Alphabet
) -> dict[WordEdge, list[bytes]]:
    """Each edge's common sequences, commonest first, from words and their counts."""
    least = LEAST_SHARE * sum(count for _, count in words)
    permitted = {}
    for edge in edges_of(alphabet):
        seen: Counter[bytes] = Counter()
        for word, count in words:
            if sequence := edge.sequence_of(word):
                seen[sequence] += count
        permitted[edge] = [sequence for sequence, count in seen.most_common() if count >= least]
    return permitted


def measure_correctness(spotter: ClueSpotter, codes: Codes, is_edge: Bools) -> Doubles:
    """For each clue, the smoothed share of its boundaries inside a line that are word edges."""
    gaps, clue = spotter.hypotheses(spotter.hits(codes))
    inside = np.minimum(codes[gaps - 1], codes[gaps]) >= FIRST_NATIVE
    made = np.bincount(clue[inside], minlength=len(spotter.clues))
    right = np.bincount(clue[inside & is_edge[gaps]], minlength=len(spotter.clues))
    return np.clip((right + 1) / (made + 2), 0.01, 0.99)


def _sentences(path: FilePath) -> list[list[str]]:
    sentences = [words for line in read_lines(path) if (words := _WORD.findall(line))]
    return sentences[:: max(math.ceil(len(sentences) / _MOST_LINES_OF_A_FILE), 1)]


def _encode(words: Sequence[str], alphabet: Alphabet) -> dict[str, bytes]:
    """Each word's folded codes, less any sign that the alphabet lacks."""
    encoded = encode_each(words, "devanagari") if alphabet is LETTERS else map(pronounce, words)
    passed_through = bytes(range(FIRST_NATIVE))
    return {
        word: alphabet.folded(codes).translate(None, passed_through)
        for word, codes in zip(words, encoded, strict=True)
    }


def _unspaced(sentences: list[list[str]], codes_of: Mapping[str, bytes]) -> tuple[Codes, Bools]:
    line_end = bytes([LINE_END])
    pieces = [
        piece for words in sentences for piece in (*map(codes_of.__getitem__, words), line_end)
    ]
    codes = np.frombuffer(b"".join(pieces), np.uint8).copy()
    is_edge = np.zeros(len(codes) + 1, np.bool_)
    is_edge[np.cumsum([len(piece) for piece in pieces])] = True
    return codes, is_edge


def _rows(edge: WordEdge, sequences: Sequence[bytes]) -> Iterator[str]:
    yield f"\n# {' '.join(key_of(edge))}: {LEXICAL_CLUES[edge.lexical_clue]}"
    written = (
        "".join(LETTERS.decode(codes)) if edge.alphabet is LETTERS else write(codes, "ipa")
        for codes in sequences
    )
    for cell in textwrap.wrap(" ".join(written), width=80):
        yield "\t".join([*key_of(edge), cell])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Count the tables that verify and weigh clues.")
    parser.add_argument("texts", nargs="+", type=Path, help="spaced Devanagari, plain or gzip")
    parser.add_argument("-o", "--output", required=True, type=Path, help="the folder to write in")
    arguments = parser.parse_args()
    try:
        write_clue_tables(arguments.texts, arguments.output)
    except ShabdseemaError as error:
        parser.error(str(error))
