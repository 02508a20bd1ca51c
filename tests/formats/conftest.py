"""The samples in these tests are model-written."""

import json
import re

import pytest

from shabdseema import formats
from shabdseema.formats.reading import open_source, read_records
from shabdseema.formats.records import ReadOptions
from shabdseema.segmentation import Segmentation, Word

VOCABULARY = ["सरकार", "राम", "रोटी", "खाई", "घर", "में", "ने", "है", "raːm", "neː"]
WORD = re.compile("|".join(" ?".join(word) for word in VOCABULARY) + r"|<unk>|[A-Za-z\d]+")


def segment_by_vocabulary(text):
    """Stands in for the model, so that the formats are tested on results known in advance."""
    words, written, reached = [], "", 0
    for match in WORD.finditer(text):
        word = Word(match[0].replace(" ", ""), *match.span(), 0.5, match[0] != "खाई")
        between = text[reached : match.start()]
        written += (between or " " if words else between) + word.text
        words.append(word)
        reached = match.end()
    return Segmentation((written + text[reached:]).strip(), text, tuple(words), ((0, len(text)),))


@pytest.fixture(scope="session")
def segment():
    return segment_by_vocabulary


@pytest.fixture(scope="session")
def save(tmp_path_factory):
    folder = tmp_path_factory.mktemp("samples")

    def save(content, name="clip"):
        if not isinstance(content, str | bytes):
            content = json.dumps(content)
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return folder / name

    return save


@pytest.fixture(scope="session")
def read(save):
    return lambda content, name="clip", **options: list(
        formats.read(save(content, name), **options)
    )


@pytest.fixture(scope="session")
def texts(read):
    return lambda *arguments, **options: [each.text for each in read(*arguments, **options)]


@pytest.fixture(scope="session")
def records(save):
    return lambda content, name="clip", **options: list(
        read_records(open_source(save(content, name), ReadOptions(**options)))
    )


@pytest.fixture(scope="session")
def rewrite(records):
    """A file segmented, in the shape it came in."""
    return lambda *arguments, **options: "".join(
        record.rewrite([segment_by_vocabulary(each.text) for each in record.utterances])
        for record in records(*arguments, **options)
    )
