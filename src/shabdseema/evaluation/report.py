"""One self-contained HTML page of scores, confusions and aligned differences."""

import unicodedata
from collections import Counter
from collections.abc import Iterable
from html import escape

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
article { border-top: 1px solid var(--rule); padding: .5rem 0 }
article p { display: flex; flex-wrap: wrap; gap: .4rem .15rem; margin: 0 }
article p > span { display: flex; flex-direction: column }
article p > span > * { padding: 0 .2rem; min-height: 1.5em }
del, ins { text-decoration: none }
del { background: var(--lost) }
ins { background: var(--added) }
"""


def html_report(
    references: Iterable[str], outputs: Iterable[str], *, title: str = "Output against reference"
) -> str:
    """The page for the same lines as `evaluate` takes. It has no scripts and loads nothing."""
    lines = list(comparable_lines(references, outputs))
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
without punctuation, joiners or nukta, and with anusvara for chandrabindu.</p>
<dl>{"".join(_measure(total, name) for name in MEASURES)}</dl>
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
    detail = escape(meaning.format(scores))
    value = getattr(scores, name)
    return f"<div><dt>{label}</dt><dd><b>{value:.2f}%</b><small>{detail}</small></dd></div>"


def _confusions(heading: str, counts: Counter[Pair]) -> str:
    rows = "\n".join(
        f"<tr><td>{_shown(said)}</td><td>{_shown(heard)}</td><td>{count:,}</td></tr>"
        for (said, heard), count in counts.most_common(_MOST_CONFUSIONS)
    )
    header = "<tr><th>Reference</th><th>Output</th><th>Times</th></tr>"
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
    pairs = aligned_words(*line)
    columns = "".join(
        f"<span><span>{escape(said)}</span><span>{escape(heard)}</span></span>"
        if said == heard
        else f"<span><del>{escape(said)}</del><ins>{escape(heard)}</ins></span>"
        for said, heard in pairs[:_MOST_PAIRS_IN_A_LINE]
    )
    more = "<i>and more</i>" if len(pairs) > _MOST_PAIRS_IN_A_LINE else ""
    caption = f"Line {number:,} · words: {scores.words:,} · word edits: {scores.word_errors:,}"
    return f'<article><small>{caption}</small><p lang="hi">{columns}{more}</p></article>'
