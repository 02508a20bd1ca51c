"""The table on reading, writing and recognising Roman Hindi."""

import gzip
import re

from pages import DOCS, column, markdown, unspaced
from speed import timed

from shabdseema import Segmenter
from shabdseema.evaluation import evaluate
from shabdseema.pipeline.options import Options
from shabdseema.pipeline.resources import Resources
from shabdseema.roman.detection import is_roman_hindi
from shabdseema.training.roman.pairs import is_held_out
from shabdseema.writing.roman import roman_texts


def table(data):
    typed, written = (
        column([data / "written/roman-dev.tsv"], it) for it in ("roman", "devanagari")
    )
    dev = column(sorted(data.glob("dev/*.tsv")), "reference")
    reader, writer = Segmenter(notation="roman"), Segmenter(to="roman", caution=1)
    read, reading_seconds = timed(reader.correct_lines, typed)
    heard = column([data / "asr/dev.tsv"], "hypothesis")
    mended, correcting_seconds = timed(Segmenter().correct_lines, heard)
    model = Resources(Options()).roman()
    added = timed(lambda lines: roman_texts(lines, model), mended)[1] / correcting_seconds
    spelt = evaluate(map(str.lower, typed), map(str.lower, writer.correct_lines(written)))
    back = evaluate(dev, reader.correct_lines(writer.correct_lines(dev)))
    spaced = evaluate(typed, reader.segment_lines(unspaced(typed)))
    rows = [
        ["Roman to Devanagari, WER", evaluate(written, read).wer],
        ["the same, scored leniently", evaluate(written, read, lenient=True).wer],
        ["Devanagari to Roman, WER against one typist, in lower case", spelt.wer],
        ["to Roman and back on `dev`, WER", back.wer],
        ["`segment` on unspaced Roman, F1", spaced.f1],
        ["Hinglish requests that are recognised, per cent", recognised(requests(data))],
        ["English sentences of this manual taken for Hindi, per cent", recognised(english())],
        ["thousands of words read in a second", thousands(read) / reading_seconds],
        ["time that `--to roman` adds to correcting Vakyansh's output, per cent", 100 * added],
    ]
    return markdown(["measure", "result"], ([name, f"{value:.1f}"] for name, value in rows))


def thousands(lines):
    return sum(len(line.split()) for line in lines) / 1000


def recognised(lines):
    model = Resources(Options()).roman()
    return 100 * sum(is_roman_hindi(line, model) for line in lines) / len(lines)


def requests(data):
    text = gzip.decompress((data / "written/hinglish-requests.txt.gz").read_bytes()).decode()
    return [line for index, line in enumerate(text.splitlines()) if is_held_out(index)]


def english():
    text = " ".join(word for page in DOCS.glob("*.md") for word in page.read_text("utf-8").split())
    return re.findall(r"(?<=\. )[A-Z][A-Za-z ,'-]{15,}\.", text)
