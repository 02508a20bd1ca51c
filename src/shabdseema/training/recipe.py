"""Train a whole model: what is given is learned, and the rest is taken from a base model."""

import shutil
import tempfile
import tomllib
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from shabdseema.errors import InputError, MissingExtraError
from shabdseema.files.lines import read_lines
from shabdseema.hindi.alphabets import FIRST_NATIVE
from shabdseema.models.store import PART_SUFFIX, Part, check_parts, model_folder, write_part
from shabdseema.pipeline.config import TEXT_PARTS
from shabdseema.pipeline.options import Options
from shabdseema.pipeline.resources import Resources
from shabdseema.simulation import Profile, learn_profile
from shabdseema.training.adaptation import ADAPTATION_STEPS, adapt, import_arpa
from shabdseema.training.confidence import train_confidence
from shabdseema.training.corpus import Corpus, read_corpus
from shabdseema.training.pairs import Recogniser
from shabdseema.training.reranker import FEWEST_PAIRS, train_reranker
from shabdseema.training.text import SCORER_STEPS, train_scorers
from shabdseema.training.word_lists import WordLists, read_lists
from shabdseema.training.words import WORD_STEPS, train_words

CREDITS = "CREDITS.md"
_FEWEST_HELD_OUT = 200
"""With fewer lines to fit on, the base model's weights for confidence are the better ones."""
_SPEECH_STEPS = 3


@dataclass(frozen=True, slots=True, kw_only=True)
class Recipe:
    """What to learn from. `texts` are files or folders, and `sources` gives their weights."""

    texts: Sequence[Path] = ()
    sources: Path | None = None
    lists: Sequence[Path] = ()
    use_wordfreq: bool = False
    arpa: Path | None = None
    adapt: bool = False
    share: float | None = None
    pairs: Path | None = None
    speech: Path | None = None
    base: Path | None = None
    notation: str = "auto"
    encoding: str | None = None

    @property
    def steps(self) -> int:
        """About how many steps `train` reports."""
        of_text = ADAPTATION_STEPS if self.adapt else 2 * WORD_STEPS + SCORER_STEPS + 1
        of_words = of_text * bool(self.texts) + ADAPTATION_STEPS * bool(self.arpa)
        return of_words + 3 * bool(self.pairs) + _SPEECH_STEPS * bool(self.speech)


def train(
    recipe: Recipe, output: Path, report: Callable[[str], None], warn: Callable[[str], None]
) -> None:
    """Write the model folder `output`, which is touched only once all has been trained."""
    if not (recipe.texts or recipe.arpa or recipe.pairs or recipe.speech):
        raise InputError("there is nothing to train on; give text, --arpa, --pairs or --speech")
    if recipe.lists and not recipe.texts:
        raise InputError("--lists adds words to a text; give text files too, or use --words")
    if recipe.share and not recipe.adapt:
        raise InputError("--share is your language model's part of a mixture; give --adapt too")
    if output.exists() and not _is_model_or_empty(output):
        raise InputError("this is not a model's folder; name a new folder with -o", output)
    base = model_folder(recipe.base)
    check_parts(base, TEXT_PARTS)
    output.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=f".{output.name}-", dir=output.parent) as folder:
        draft = Path(folder).resolve()
        for path in [*base.glob("*" + PART_SUFFIX), *base.glob(CREDITS)]:
            shutil.copyfile(path, draft / path.name)
        for name, part in _parts(recipe, draft, warn):
            write_part(draft, name, part)
            report(f"Trained {name}")
        if recipe.speech:
            from shabdseema.training.speech import train_speech

            train_speech(recipe.speech, draft, report=report)
        output.mkdir(exist_ok=True)
        for path in draft.iterdir():
            path.replace(output / path.name)


def _is_model_or_empty(folder: Path) -> bool:
    return folder.is_dir() and (any(folder.glob("*" + PART_SUFFIX)) or not any(folder.iterdir()))


def _parts(recipe: Recipe, draft: Path, warn: Callable[[str], None]) -> Iterator[tuple[str, Part]]:
    """Each part is written to `draft` before the next is trained, which may decode with it."""
    lists = _word_lists(recipe)
    corpora = _corpora(recipe) if recipe.texts else None
    recogniser = recipe.pairs and Recogniser.read(recipe.pairs, recipe.notation, recipe.encoding)
    if recogniser:
        learn_profile(recogniser.pairs, notation=recogniser.notation).save(draft)

    unseen: list[str] = []
    if corpora and recipe.adapt:
        yield from adapt(
            Resources(Options(model=draft)), corpora[0] + corpora[1], lists, recipe.share
        )
    elif corpora:
        corpus, held_out = corpora
        # Calibration needs lines that the model has not seen. They join it afterwards.
        yield from train_words(corpus, lists)
        trials = held_out if len(held_out.line_weights) >= _FEWEST_HELD_OUT else None
        if not trials:
            warn("this is little text for a model of its own; --adapt would do better")
        yield from train_scorers(corpus, trials, Profile.load(draft, "ctc"))
        if trials:
            unseen = list(filter(None, trials.sample(10_000, np.random.default_rng(0)).texts()))
    if recipe.arpa:
        yield from import_arpa(
            Resources(Options(model=draft)),
            recipe.arpa,
            mixes=recipe.adapt,
            share=recipe.share,
            encoding=recipe.encoding,
        )
    if recogniser:
        yield from _of_recogniser(recogniser, unseen, draft)
    if unseen:
        yield "confidence", train_confidence(unseen, draft)
    if corpora and not (recipe.adapt or recipe.arpa):
        yield from train_words(corpora[0] + corpora[1], lists)


def _of_recogniser(
    recogniser: Recogniser, unseen: list[str], draft: Path
) -> Iterator[tuple[str, Part]]:
    yield recogniser.errors_part, recogniser.channel().to_part()
    if recogniser.writes_words and len(recogniser.pairs) >= FEWEST_PAIRS:
        clean_lines = unseen or [said for said, _ in recogniser.pairs[::2]]
        yield "letters-reviser", train_reranker(recogniser, clean_lines, draft).to_part()


def _corpora(recipe: Recipe) -> tuple[Corpus, Corpus]:
    corpus, held_out = read_corpus(_weighted(recipe.texts, recipe), encoding=recipe.encoding)
    if not (corpus.tokens >= FIRST_NATIVE).any():
        raise InputError("there is no Devanagari here; give spaced Hindi text", recipe.texts[0])
    return corpus, held_out


def _word_lists(recipe: Recipe) -> WordLists:
    lists = read_lists(_weighted(recipe.lists, recipe), encoding=recipe.encoding)
    if recipe.use_wordfreq:
        lists.add_frequencies(_word_frequencies())
    return lists


def _weighted(paths: Iterable[Path], recipe: Recipe) -> list[tuple[Path, float]]:
    weights = _source_weights(recipe.sources) if recipe.sources else {}
    return [(path, weights.get(path.name, 1.0)) for path in _files(paths)]


def _files(paths: Iterable[Path]) -> Iterator[Path]:
    for path in paths:
        yield from sorted([*path.glob("*.txt"), *path.glob("*.gz")]) if path.is_dir() else [path]


def _source_weights(path: Path) -> dict[str, float]:
    remedy = "give each [[source]] a `file` and a positive `weight`"
    try:
        sources = tomllib.loads("\n".join(read_lines(path)))["source"]
        weights = {source["file"]: float(source["weight"]) for source in sources}
    except (KeyError, TypeError, ValueError) as error:
        raise InputError(f"cannot be read ({error}); {remedy}", path) from None
    if not all(0 < weight < np.inf for weight in weights.values()):
        raise InputError(f"a weight is not positive; {remedy}", path)
    return weights


def _word_frequencies() -> dict[str, float]:
    try:
        import wordfreq
    except ImportError:
        raise MissingExtraError.named("train") from None
    return wordfreq.get_frequency_dict("hi")
