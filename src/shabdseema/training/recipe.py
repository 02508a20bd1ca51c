"""Train a whole model: what is given is learned, and the rest is taken from a base model."""

import shutil
import tempfile
import tomllib
from collections.abc import Generator, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np

from shabdseema.errors import InputError, MissingExtraError
from shabdseema.files.lines import read_lines
from shabdseema.formats.records import ReadOptions
from shabdseema.hindi.alphabets import FIRST_NATIVE, LETTERS, PHONEMES
from shabdseema.models.store import PART_SUFFIX, Part, model_folder, write_part
from shabdseema.pipeline.options import Options
from shabdseema.pipeline.profiles import PROFILES_PART
from shabdseema.pipeline.resources import Resources
from shabdseema.simulation import Profile, learn_profile
from shabdseema.text.notations import Notation
from shabdseema.training.engines.adaptation import adapt_to_pairs, adapt_to_unlabelled
from shabdseema.training.engines.comparison import Say
from shabdseema.training.engines.pairs import (
    Recogniser,
    read_pairs,
    read_references,
    read_unlabelled,
)
from shabdseema.training.language.adaptation import (
    ADAPTATION_STEPS,
    adapt,
    adapt_to_arpa,
    import_arpa,
    is_worth_adapting,
)
from shabdseema.training.language.corpus import Corpus, read_corpus
from shabdseema.training.language.smoothing import read_smoothing
from shabdseema.training.language.word_lists import WordLists, read_lists
from shabdseema.training.language.words import WORD_STEPS, train_words
from shabdseema.training.punctuation.recipe import Source, train_punctuation
from shabdseema.training.scorers.recipe import SCORER_STEPS, train_scorers
from shabdseema.training.search.recipe import (
    DECODER_STEPS,
    FEWEST_PAIRS,
    train_decoder,
    untrained_profiles,
)
from shabdseema.writing.punctuation_model import PART as PUNCTUATION_PART

CREDITS = "CREDITS.md"
_REPLACED_BY_PROFILES = ("search", "confidence")
_FEWEST_HELD_OUT = 200
"""With fewer lines to fit on, the base model's weights are the better ones."""
_ENGINE_STEPS, _SPEECH_STEPS = 4, 3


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
    pairs: Sequence[Path] = ()
    references: Path | None = None
    unlabelled: Sequence[Path] = ()
    reading: ReadOptions = field(default_factory=ReadOptions)  # for a recogniser's output
    speech: Sequence[Path] = ()
    roman: Sequence[Path] = ()
    punctuation: Sequence[Path] = ()
    base: Path | None = None
    no_base: bool = False
    notation: Notation = "auto"
    encoding: str | None = None

    @property
    def steps(self) -> int:
        """About how many steps `train` reports."""
        of_text = ADAPTATION_STEPS if self.adapt else 2 * WORD_STEPS + SCORER_STEPS + DECODER_STEPS
        of_words = of_text * bool(self.texts) + ADAPTATION_STEPS * bool(self.arpa)
        of_engine = _ENGINE_STEPS * bool(self.pairs or self.unlabelled)
        of_writing = bool(self.roman) + bool(self.punctuation)
        return of_words + of_engine + _SPEECH_STEPS * bool(self.speech) + of_writing


def train(recipe: Recipe, output: Path, report: Say, warn: Say) -> None:
    """Write the model folder `output`, which is touched only once all has been trained."""
    if not recipe.steps:
        raise InputError(
            "there is nothing to train on; give text, --arpa, --pairs, --unlabelled, --speech, "
            "--roman or --punctuation"
        )
    if recipe.lists and not recipe.texts:
        raise InputError("--lists adds words to a text; give text files too, or use --words")
    if recipe.share and not recipe.adapt:
        raise InputError("--share is your language model's part of a mixture; give --adapt too")
    check_output(output)
    output.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=f".{output.name}-", dir=output.parent) as folder:
        draft = Path(folder).resolve()
        _start_from_base(recipe, draft)
        for name, part in _parts(recipe, draft, report, warn):
            write_part(draft, name, part)
            report(f"Trained {name}")
        if recipe.speech:
            from shabdseema.training.speech import train_speech

            train_speech(recipe.speech, draft, report=report)
        output.mkdir(exist_ok=True)
        for path in draft.iterdir():
            path.replace(output / path.name)


def _start_from_base(recipe: Recipe, draft: Path) -> None:
    if recipe.no_base:
        if recipe.base or recipe.adapt or not (recipe.texts and recipe.pairs):
            raise InputError(
                "--no-base needs text and --pairs, and takes neither --base nor --adapt"
            )
        write_part(draft, PROFILES_PART, untrained_profiles().to_part())
        return
    base = _resources(model_folder(recipe.base))
    base.check()
    for path in [*base.folder.glob("*" + PART_SUFFIX), *base.folder.glob(CREDITS)]:
        if path.stem not in _REPLACED_BY_PROFILES:
            shutil.copyfile(path, draft / path.name)
    write_part(draft, PROFILES_PART, base.profiles().to_part())


def check_output(output: Path) -> None:
    if output.exists() and not _is_model_or_empty(output):
        raise InputError("this is not a model's folder; name a new folder with -o", output)


def _is_model_or_empty(folder: Path) -> bool:
    return folder.is_dir() and (any(folder.glob("*" + PART_SUFFIX)) or not any(folder.iterdir()))


def _parts(recipe: Recipe, draft: Path, report: Say, warn: Say) -> Iterator[tuple[str, Part]]:
    """Each part is written to `draft` before the next is trained, which may decode with it."""
    if recipe.roman:
        from shabdseema.training.roman.recipe import train_roman

        yield "roman", train_roman(recipe.roman)
    if recipe.punctuation:
        yield PUNCTUATION_PART, train_punctuation(_punctuated(recipe), recipe.encoding)
    recognisers = pairs = _recognisers(recipe)
    _save_imitations(recognisers, draft)
    if recipe.texts and recipe.adapt:
        yield from _adapted_model(recipe, recognisers, draft, report, warn)
        recognisers = []
    elif recipe.texts:
        recognisers = yield from _whole_model(recipe, recognisers, draft, warn)
    if recipe.arpa and recipe.adapt:
        arpa = recipe.arpa, recipe.encoding, recipe.share
        yield from adapt_to_arpa(_resources(draft), *arpa, pairs, report, warn)
    elif recipe.arpa:
        yield from import_arpa(_resources(draft), recipe.arpa, recipe.encoding)
    if recognisers:
        yield from adapt_to_pairs(recognisers, _resources(draft), report, warn)
    if recipe.unlabelled:
        recogniser = read_unlabelled(recipe.unlabelled, recipe.notation, recipe.reading)
        yield from adapt_to_unlabelled(recogniser, _resources(draft), report)


def _adapted_model(
    recipe: Recipe, recognisers: list[Recogniser], draft: Path, report: Say, warn: Say
) -> Iterator[tuple[str, Part]]:
    """The text often holds the pairs' references, so the pairs are learned before it is in."""
    corpus, held_out = read_texts(recipe)
    text = corpus + held_out, read_word_lists(recipe), recipe.share
    is_worth_it = is_worth_adapting(_resources(draft), *text, recognisers, report)
    yield from adapt_to_pairs(recognisers, _resources(draft), report, warn)
    if is_worth_it:
        yield from adapt(_resources(draft), *text)
    else:
        warn("this text does more harm than good, so it is left out; try a smaller --share")


def _whole_model(
    recipe: Recipe, recognisers: list[Recogniser], draft: Path, warn: Say
) -> Generator[tuple[str, Part], None, list[Recogniser]]:
    """Returns the recognisers that had too few pairs to be learned from nothing."""
    lists, (corpus, held_out) = read_word_lists(recipe), read_texts(recipe)
    smoothing = read_smoothing(recipe.sources)
    imitations = {LETTERS: Profile.load(draft, "ctc"), PHONEMES: Profile.load(draft, "phones")}
    if len(held_out.line_weights) < _FEWEST_HELD_OUT:
        if recipe.no_base:
            raise InputError("this is too little text for --no-base; give more, or use --adapt")
        warn("this is little text for a model of its own; --adapt would do better")
        yield from train_scorers(corpus, None, imitations)
    else:
        # The decoder is fitted on lines that the model has not seen. They join it afterwards.
        alphabets = {each.alphabet for each in recognisers if len(each) >= FEWEST_PAIRS}
        plenty = [each for each in recognisers if each.alphabet in alphabets]
        recognisers = [each for each in recognisers if each.alphabet not in alphabets]
        seen = corpus.without(line for each in plenty for line in each.references)
        yield from train_words(seen, lists, smoothing)
        yield from train_scorers(seen, held_out, imitations)
        yield from train_decoder(plenty, held_out, _resources(draft))
    yield from train_words(corpus + held_out, lists, smoothing)
    return recognisers


def _resources(model: Path) -> Resources:
    return Resources(Options(model=model))


def _recognisers(recipe: Recipe) -> list[Recogniser]:
    references = read_references(recipe.references, recipe.encoding) if recipe.references else None
    return [
        recogniser
        for path in recipe.pairs
        for recogniser in read_pairs(path, references, recipe.notation, recipe.reading)
    ]


def _save_imitations(recognisers: Sequence[Recogniser], draft: Path) -> None:
    """`simulate` imitates the first recogniser of each alphabet, and by default the very first."""
    firsts = {each.alphabet: each for each in reversed(recognisers)}
    for each in firsts.values():
        profile = learn_profile(
            zip(each.references, each.texts, strict=True), notation=each.notation
        )
        profile.save(draft, default=each is recognisers[0])


def read_texts(recipe: Recipe) -> tuple[Corpus, Corpus]:
    corpus, held_out = read_corpus(_weighted(recipe.texts, recipe), encoding=recipe.encoding)
    if not (corpus.tokens >= FIRST_NATIVE).any():
        raise InputError("there is no Devanagari here; give spaced Hindi text", recipe.texts[0])
    return corpus, held_out


def read_word_lists(recipe: Recipe) -> WordLists:
    lists = read_lists(_weighted(recipe.lists, recipe), encoding=recipe.encoding)
    if recipe.use_wordfreq:
        lists.add_frequencies(_word_frequencies())
    return lists


def _weighted(paths: Iterable[Path], recipe: Recipe) -> list[tuple[Path, float]]:
    listed = _listed_sources(recipe.sources)
    return [(path, listed.get(path.name, _Listed()).weight) for path in text_files(paths)]


def _punctuated(recipe: Recipe) -> list[Source]:
    listed = _listed_sources(recipe.sources)
    own = ((path, listed.get(path.name, _Listed())) for path in text_files(recipe.punctuation))
    return [Source(path, its.for_punctuation, its.is_spoken) for path, its in own]


def text_files(paths: Iterable[Path]) -> Iterator[Path]:
    for path in paths:
        yield from sorted([*path.glob("*.txt"), *path.glob("*.gz")]) if path.is_dir() else [path]


class _Listed(NamedTuple):
    weight: float = 1.0
    for_punctuation: float = 1.0
    is_spoken: bool = False


def _listed_sources(path: Path | None) -> dict[str, _Listed]:
    remedy = "give each [[source]] a `file` and a positive `weight`"
    try:
        listed = {
            it["file"]: _Listed(
                float(it["weight"]), float(it.get("for_punctuation", 1)), bool(it.get("is_spoken"))
            )
            for it in (tomllib.loads("\n".join(read_lines(path)))["source"] if path else ())
        }
    except (KeyError, TypeError, ValueError) as error:
        raise InputError(f"cannot be read ({error}); {remedy}", path) from None
    if not all(
        0 < it.weight < np.inf and 0 <= it.for_punctuation < np.inf for it in listed.values()
    ):
        raise InputError(f"a weight is not positive; {remedy}", path)
    return listed


def _word_frequencies() -> dict[str, float]:
    try:
        import wordfreq
    except ImportError:
        raise MissingExtraError.named("train") from None
    return wordfreq.get_frequency_dict("hi")
