"""The tables on the clean-up that `correct` does before decoding."""

import gzip
import random
import re
from collections import Counter
from operator import eq

from pages import DOCS, column, markdown

from shabdseema import Segmenter, formats
from shabdseema.evaluation import normalise
from shabdseema.hindi.letters import ANY_LETTER, LOST_LETTER
from shabdseema.pipeline.options import Options
from shabdseema.pipeline.resources import Resources

DAMAGE = {
    "U+FFFD for any letter": (f"[{ANY_LETTER}]", "\ufffd"),
    "`<unk>` for any letter": (f"[{ANY_LETTER}]", "<unk>"),
    "⁇ for a rare letter (ँ ः ॉ ऑ ऋ ञ)": ("[ँःॉऑऋञ]", " ⁇ "),
    "⁇ for a whole word, where it should stay": (r"\S+", "⁇"),
}
TRAINING_STEP = 5


def lost_letters(data):
    cleaner, generator = Resources(Options()).cleaner(), random.Random(0)
    references = column([data / "asr/whisper-dev.tsv"], "reference")
    rows = []
    for name, (pattern, mark) in DAMAGE.items():
        outcomes, whole, without = Counter(), [], []
        for line in references:
            if places := list(re.finditer(pattern, line)):
                start, end = generator.choice(places).span()
                text = cleaner.edited_lines([line[:start] + mark + line[end:]])[0].text
                is_right = normalise(text) == normalise(line)
                outcomes["left" if re.search(LOST_LETTER, text) else is_right] += 1
                whole.append(line)
                without.append(line[:start] + line[end:])
        # The search alone is right if it gives what it gives for the undamaged line.
        found, wanted = (map(normalise, Segmenter().correct_lines(it)) for it in (without, whole))
        searched = 100 * sum(map(eq, found, wanted)) / len(whole)
        shares = [f"{100 * outcomes[key] / outcomes.total():.1f}" for key in (True, "left", False)]
        rows.append([name, outcomes.total(), *shares, f"{searched:.1f}"])
    return markdown(["damage", "lines", "restored", "mark left", "wrong", "by the search"], rows)


def languages(data):
    training = [
        line
        for path in sorted(data.glob("train*/*.txt.gz"))
        for line in gzip.decompress(path.read_bytes()).decode().splitlines()[::TRAINING_STEP]
    ]
    letters = formats.read(data / "engines/dev/hindi-letters.txt")
    sets = {
        "Marathi and Nepali": column([DOCS.parent / "corpora/marathi-nepali.tsv"], "text"),
        "Hindi training text, every fifth line": training,
        "Vakyansh's output": column([data / "asr/dev.tsv"], "hypothesis"),
        "Whisper's output": column([data / "asr/whisper-dev.tsv"], "hypothesis"),
        "the output of `hindi-letters`": [utterance.text for utterance in letters],
    }
    counts = {name: len(Segmenter().other_languages(lines)) for name, lines in sets.items()}
    return markdown(
        ["text", "lines", "taken for Marathi or Nepali", "per cent"],
        (
            [name, f"{len(lines):,}", counts[name], f"{100 * counts[name] / len(lines):.2f}"]
            for name, lines in sets.items()
        ),
    )
