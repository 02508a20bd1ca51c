"""Clean lines in, a recogniser's lines out."""

import re
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import chain, islice
from os import PathLike
from typing import NamedTuple, TypeVar

from shabdseema.errors import InputError, NotationWarning
from shabdseema.simulation import PROFILES
from shabdseema.simulation.engine import Engine
from shabdseema.simulation.imitation import Imitation
from shabdseema.simulation.phonetic import PhoneticEngine
from shabdseema.simulation.profile import Profile
from shabdseema.simulation.randomness import RandomStreams
from shabdseema.simulation.rendering import Renderer, Spacing, Style
from shabdseema.simulation.results import Simulation
from shabdseema.simulation.said import SaidLines, line_notations, notation_groups
from shabdseema.text.notations import WRITTEN_NOTATIONS, Notation, check_notation, choose_notation
from shabdseema.text.reading import check_readable
from shabdseema.threads import batches, threaded_map

USUAL_LEVEL = 0.25

_BATCH_CHARACTERS = 60_000
_Result = TypeVar("_Result")


class _Batch(NamedTuple):
    lines: list[str]
    notations: list[Notation | None]
    first: int  # the number of the first line


class Simulator:
    """Makes a recogniser's errors. Threads may share it.

    `profile` is "phonetic", the paper's engine; "ctc" or "phones", a real character or phone
    recogniser as `model` or the shipped model learned it; or a `Profile`. The paper's engine
    replaces the share `level` of the phonemes (0.25 unless given) and writes no spaces; `rates`
    sets its other rules' rates by name, and `matrix` is a similarity file. A learned profile makes
    `level` times the errors of its recogniser (1 unless given), and writes the spaces that it
    would. With `keep_spaces`, each writes the true spaces. The output is in the notation `to`, or
    else in IPA for "phones" and in the input's notation for the others.

    A line's errors depend on the line, its number and `seed`, and on nothing else.
    """

    def __init__(
        self,
        *,
        level: float | None = None,
        seed: int = 0,
        profile: str | Profile | None = None,
        model: str | PathLike[str] | None = None,
        rates: Mapping[str, float] | None = None,
        matrix: str | PathLike[str] | None = None,
        notation: Notation = "auto",
        phone_table: str | PathLike[str] | Mapping[str, str] | None = None,
        to: str | None = None,
        keep_spaces: bool = False,
        jobs: int = 1,
    ) -> None:
        notation = choose_notation(notation, phone_table)
        check_readable(notation)
        check_notation(to or "auto", ("auto", *WRITTEN_NOTATIONS))
        if jobs < 1:
            raise InputError(f"jobs is {jobs}; give 1 or more")
        self._engine = _engine(profile, model, level, rates, matrix)
        self._style = Style(to or ("ipa" if profile == "phones" else "auto"), "none")
        if isinstance(self._engine, Imitation):
            learned = self._engine.profile
            spacing: Spacing = "engine" if learned.writes_spaces else "none"
            self._style = replace(self._style, spacing=spacing, spellings=learned.spellings)
        if keep_spaces:
            self._style = replace(self._style, spacing="true")
        self._seed = seed
        self._notation = notation
        self._jobs = jobs

    def simulate(self, line: str, *, number: int = 0) -> Simulation:
        """The errors that `line` gets as line `number` of a text, counting from 0."""
        return next(self.simulate_many([line], first=number))

    def simulate_many(self, lines: Iterable[str], *, first: int = 0) -> Iterator[Simulation]:
        """Simulate lazily. `first` is the number of the first line, for a text done in parts."""
        return chain.from_iterable(self._results(lines, first, Renderer.simulations, _untouched))

    def simulate_lines(self, lines: Iterable[str], *, first: int = 0) -> list[str]:
        """The text alone, which is faster."""
        return list(chain.from_iterable(self._results(lines, first, Renderer.texts, str)))

    def _results(
        self,
        lines: Iterable[str],
        first: int,
        render: Callable[[Renderer], list[_Result]],
        leave: Callable[[str], _Result],
    ) -> Iterator[list[_Result]]:
        """The results of each batch. `leave` makes the one for a line that has no Hindi."""
        if isinstance(lines, str):
            raise InputError("give a list of lines, or pass one line to `simulate`")

        def simulate_batch(batch: _Batch) -> list[_Result]:
            results: dict[int, _Result] = {}
            for numbers, renderer in self._renderers(batch):
                results.update(zip(numbers, render(renderer), strict=True))
            numbered = enumerate(batch.lines)
            return [results[at] if at in results else leave(line) for at, line in numbered]

        waiting = self._numbered_batches(lines, first)
        with threaded_map(self._jobs) as map_:
            while turn := list(islice(waiting, self._jobs)):
                yield from map_(simulate_batch, turn)

    def _numbered_batches(self, lines: Iterable[str], first: int) -> Iterator[_Batch]:
        for batch in batches(lines, _checked_size, _BATCH_CHARACTERS):
            notations = line_notations(batch, self._notation)
            _warn_of_unknown(batch, notations)
            yield _Batch(batch, notations, first)
            first += len(batch)

    def _renderers(self, batch: _Batch) -> Iterator[tuple[list[int], Renderer]]:
        """For each notation in the batch, the numbers of its lines and their renderer."""
        keys = RandomStreams.of_lines(self._seed, batch.first, len(batch.lines)).keys
        for notation, numbers in notation_groups(batch.notations).items():
            said = SaidLines([batch.lines[at] for at in numbers], notation, self._engine.alphabet)
            streams = RandomStreams(keys[numbers])
            output = self._engine.recognise(said.codes, said.lines, streams)
            style = self._style
            if style.notation == "auto":
                own = str(notation) if notation in WRITTEN_NOTATIONS else "ipa"
                style = replace(style, notation=own)
            yield numbers, Renderer(said, output, style, streams)


def _engine(
    profile: str | Profile | None,
    model: str | PathLike[str] | None,
    level: float | None,
    rates: Mapping[str, float] | None,
    matrix: str | PathLike[str] | None,
) -> Engine:
    if isinstance(profile, str) and profile not in PROFILES:
        raise InputError(f"unknown profile '{profile}'; choose from {', '.join(PROFILES)}")
    if model is not None and (profile == "phonetic" or isinstance(profile, Profile)):
        raise InputError("a model is used only for its learned profile; leave out one of the two")
    if profile == "phonetic" or (profile is None and model is None):
        return PhoneticEngine(USUAL_LEVEL if level is None else level, rates=rates, matrix=matrix)
    if rates or matrix:
        raise InputError("rule rates and a matrix are for the phonetic profile; leave them out")
    learned = profile if isinstance(profile, Profile) else Profile.load(model, profile)
    return Imitation(learned, 1.0 if level is None else level)


def _checked_size(line: str) -> int:
    if not isinstance(line, str):
        raise InputError(f"{line!r} is not text; drop missing values, or fill them with ''")
    return len(line) + 1


def _warn_of_unknown(lines: list[str], notations: list[Notation | None]) -> None:
    for line, notation in zip(lines, notations, strict=True):
        if notation is None and any(map(str.isalpha, line)):
            problem = f"left {line[:40]!r} as it is; if it is Hindi, name its notation"
            warnings.warn(problem, NotationWarning, stacklevel=5)


def _untouched(line: str) -> Simulation:
    starts = [word.start() for word in re.finditer(r"\S+", line)]
    return Simulation(line, line, tuple(starts[1:]), (), 0)
