"""One self-contained HTML page of scores, confusions and aligned differences."""

import unicodedata
from collections import Counter
from collections.abc import Iterable
from html import escape

from shabdseema.evaluation.changes import (
    CHANGE_MEASURES,
    Changes,
    Versions,
    comparable_versions,
    line_changes,
    mended_and_broken,
)
from shabdseema.evaluation.differences import (
    Pair,
    aligned_words,
    character_confusions,
    word_confusions,
)
from shabdseema.evaluation.scores import MEASURES, Scores, comparable_lines, score_line

_MOST_CONFUSIONS = 15
_MOST_LINES = 500
_MOST_PAIRS_IN_A_LINE = 1000

_LENIENT = " Spelling variants, Latin case, and digits against number words are forgiven."

_STYLE = """
:root { color-scheme: light dark; --rule: #8884; --lost: #e0403030; --added: #2080e038 }
body { font: 16px/1.5 system-ui, "Noto Sans", "Noto Sans Devanagari", "Nirmala UI", sans-serif;
  max-width: 62rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere }
h1 { margin-bottom: 0 }
h2 { margin: 2rem 0 .5rem; font-size: 1.2rem }
small, i { opacity: .7 }
dl, .columns { display: flex; flex-wrap: wrap; gap: .75rem }
dl div { flex: 1 1 9rem; border: 1px solid var(--rule); border-radius: .5rem; padding: .6rem .8rem }
dd { margin: 0 }
dd b { display: block; font-size: 1.8rem }
.columns { column-gap: 3rem }
.columns section { flex: 1 1 18rem }
table { border-collapse: collapse; width: 100% }
th, td { text-align: left; padding: .15rem .5rem; border-bottom: 1px solid var(--rule) }
th:last-child, td:last-child { text-align: right }
summary { margin: 1rem 0; cursor: pointer }
article { border-top: 1px solid var(--rule); padding: .5rem 0 }
article p { display: flex; flex-wrap: wrap; gap: .4rem .15rem; margin: 0 }
article p > span { display: flex; flex-direction: column }
article p > span > * { padding: 0 .2rem; min-height: 1.5em }
del, ins { text-decoration: none }
del { background: var(--lost) }
ins { background: var(--added) }
"""


def html_report(
    references: Iterable[str],
    outputs: Iterable[str],
    *,
    title: str = "Output against reference",
    originals: Iterable[str] | None = None,
    lenient: bool = False,
) -> str:
    """The page for the same lines as `evaluate` takes. It has no scripts and loads nothing.

    Given the `originals` that `compare` takes, it also shows what was mended and what was broken.
    """
    if originals is None:
        lines, changes = list(comparable_lines(references, outputs, lenient)), ""
    else:
        versions = list(comparable_versions(references, originals, outputs, lenient))
        lines, changes = [(each.reference, each.output) for each in versions], _changes(versions)
    scores = [score_line(*line) for line in lines]
    total = sum(scores, Scores())
    return f"""<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{escape(title)}</title>
<style>{_STYLE}</style>
</head>
<body>
<h1>{escape(title)}</h1>
<p>{total.lines:,} lines and {total.words:,} reference words. Text is shown as it is scored:
without punctuation, joiners or nukta, and with anusvara for chandrabindu.{_LENIENT * lenient}</p>
<dl>{"".join(_measure(total, name) for name in MEASURES)}</dl>
{changes}
<div class="columns">
{_confusions("Commonest word confusions", word_confusions(lines))}
{_confusions("Commonest character confusions", character_confusions(lines))}
</div>
<h2>Differences</h2>
{_differences(lines, scores)}
</body>
</html>
"""


def _measure(scores: Scores, name: str) -> str:
    label, meaning = MEASURES[name]
    return _tile(label, f"{getattr(scores, name):.2f}%", meaning.format(scores))


def _tile(label: str, value: str, detail: str) -> str:
    return f"<div><dt>{label}</dt><dd><b>{value}</b><small>{escape(detail)}</small></dd></div>"


def _changes(lines: list[Versions]) -> str:
    changes = list(map(line_changes, lines))
    total, (mended, broken) = sum(changes, Changes()), mended_and_broken(lines)
    tiles = "".join(
        _tile(label, style.format(getattr(total, name)), meaning.format(total))
        for name, (label, style, meaning) in CHANGE_MEASURES.items()
    )
    harmed = [index for index, each in enumerate(changes) if each.broken]
    harmed.sort(key=lambda index: changes[index].mended - changes[index].broken)
    articles = "\n".join(
        f"<article><small>Line {index + 1:,} · mended: {changes[index].mended:,} · "
        f"broken: {changes[index].broken:,} · reference: "
        f'<span lang="hi">{escape(lines[index].reference)}</span></small>'
        f"{_aligned((lines[index].original, lines[index].output))}</article>"
        for index in harmed[:_MOST_LINES]
    )
    return f"""<h2>What the correction changed</h2>
<dl>{tiles}</dl>
<div class="columns">
{_confusions("Mended most often", mended, "Original")}
{_confusions("Broken most often", broken, "Original")}
</div>
<details><summary>Lines with a broken word, worst first: {len(harmed):,}.
The <del>original</del> is above the <ins>output</ins>.</summary>
{articles}
</details>"""


def _confusions(heading: str, counts: Counter[Pair], first_column: str = "Reference") -> str:
    rows = "\n".join(
        f"<tr><td>{_shown(said)}</td><td>{_shown(heard)}</td><td>{count:,}</td></tr>"
        for (said, heard), count in counts.most_common(_MOST_CONFUSIONS)
    )
    header = f"<tr><th>{first_column}</th><th>Output</th><th>Times</th></tr>"
    body = f"<table>{header}\n{rows}</table>" if counts else "<p>None.</p>"
    return f"<section><h2>{heading}</h2>{body}</section>"


def _shown(text: str) -> str:
    if not text.strip():
        return "<i>space</i>" if text else "<i>nothing</i>"
    carrier = "\N{DOTTED CIRCLE}" if unicodedata.category(text[0]).startswith("M") else ""
    return f'<span lang="hi">{carrier}{escape(text)}</span>'


def _differences(lines: list[Pair], scores: list[Scores]) -> str:
    wrong = [number for number, score in enumerate(scores) if score.word_errors]
    if not wrong:
        return "<p>Every line matches its reference.</p>"
    wrong.sort(key=lambda number: -scores[number].word_errors)
    shown = f", of which the first {_MOST_LINES} are here" if len(wrong) > _MOST_LINES else ""
    return (
        f"<p>Lines that differ, worst first: {len(wrong):,}{shown}. "
        "The <del>reference</del> is above the <ins>output</ins>.</p>\n"
    ) + "\n".join(
        _line(number + 1, lines[number], scores[number]) for number in wrong[:_MOST_LINES]
    )


def _line(number: int, line: Pair, scores: Scores) -> str:
    caption = f"Line {number:,} · words: {scores.words:,} · word edits: {scores.word_errors:,}"
    return f"<article><small>{caption}</small>{_aligned(line)}</article>"


def _aligned(line: Pair) -> str:
    pairs = aligned_words(*line)
    columns = "".join(
        f"<span><span>{escape(said)}</span><span>{escape(heard)}</span></span>"
        if said == heard
        else f"<span><del>{escape(said)}</del><ins>{escape(heard)}</ins></span>"
        for said, heard in pairs[:_MOST_PAIRS_IN_A_LINE]
    )
    more = "<i>and more</i>" if len(pairs) > _MOST_PAIRS_IN_A_LINE else ""
    return f'<p lang="hi">{columns}{more}</p>'
