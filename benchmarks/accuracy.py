"""The tables on unspaced text, clean and with simulated errors."""

from math import inf

from pages import markdown, unspaced
from sets import dev, wer_after

from shabdseema import Segmenter
from shabdseema.evaluation import evaluate
from shabdseema.pipeline.acoustics import Acoustics
from shabdseema.pipeline.batching import texts_of
from shabdseema.pipeline.blocks import Block
from shabdseema.pipeline.options import Options
from shabdseema.pipeline.resources import Resources
from shabdseema.pipeline.stages import decode
from shabdseema.pipeline.task import Task


def boundaries(lines, **options):
    return evaluate(lines, Segmenter(**options).segment_lines(unspaced(lines)))


def clean(data):
    rows = []
    for method in ("fast", "lexical"):
        scores = (boundaries(dev(data, field), method=method) for field in ("reference", "ipa00"))
        cells = (f"{it.located:.2f}, {it.correct:.2f}, **{it.f1:.2f}**" for it in scores)
        rows.append([f"`{method}`", *cells])
    return markdown(["recall, precision, **F1**", "Devanagari", "IPA"], rows)


def noisy(data):
    levels = (0, 10, 25, 40, 50)
    heard = [dev(data, f"ipa{level:02}") for level in levels]
    rows = [
        ["F1 of `segment`", *(f"{boundaries(lines).f1:.1f}" for lines in heard)],
        ["WER of `correct`", *(f"{wer_after(dev(data), unspaced(it)):.1f}" for it in heard)],
    ]
    return markdown(["phone errors", *(f"{level}%" for level in levels)], rows)


def search_steps(lines, notation, **options):
    symbols = Block.read(unspaced(lines), notation).symbols
    task = Task(Resources(Options(**options)), repair=False, detailed=False)
    return decode(symbols, Acoustics.none(symbols), task).expansions


def uncut(lines):
    task = Task(Resources(Options(config=(("sure_odds", inf),))), repair=False, detailed=False)
    return texts_of(unspaced(lines), task)


def shortcuts(data):
    rows = []
    for name, field in {"Devanagari": "reference", "IPA, 25% errors": "ipa25"}.items():
        lines, notation = dev(data, field), "devanagari" if field == "reference" else "ipa"
        results = list(Segmenter().segment_many(unspaced(lines)))
        length = sum(len(r.words) for r in results) / sum(len(r.subsentences) for r in results)
        f1 = evaluate(lines, [result.text for result in results]).f1
        by_cutting = f1 - evaluate(lines, uncut(lines)).f1
        by_syllables = boundaries(lines, syllable_edges=True).f1 - f1
        steps = search_steps(lines, notation, syllable_edges=True) / search_steps(lines, notation)
        rows.append(
            [
                name,
                f"{length:.1f}",
                f"{by_cutting:+z.2f}",
                f"{1 - steps:z.0%}",
                f"{by_syllables:+z.2f}",
            ]
        )
    header = ["input", "words in a subsentence", "F1 against no cuts"]
    return markdown([*header, "search saved by `--syllable-edges`", "its F1"], rows)
