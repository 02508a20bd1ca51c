"""Clean lines in, a recogniser's lines out."""

import re
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from os import PathLike
from typing import TypeVar

from shabdseema.errors import InputError, NotationWarning
from shabdseema.simulation.dice import Dice
from shabdseema.simulation.hearing import Engine
from shabdseema.simulation.imitation import Imitation
from shabdseema.simulation.phonetic import PhoneticEngine
from shabdseema.simulation.profile import Profile
from shabdseema.simulation.rendering import Renderer, Spacing
from shabdseema.simulation.results import Simulation
from shabdseema.simulation.transcript import Transcript, line_notations, notation_groups
from shabdseema.text.notations import NOTATIONS, WRITTEN_NOTATIONS, check_notation

PROFILES = ("phonetic", "ctc")
USUAL_LEVEL = 0.25

_BATCH_CHARACTERS = 100_000
_Result = TypeVar("_Result")


class Simulator:
    """Makes a recogniser's errors. Threads may share it.

    `profile` is "phonetic", the paper's engine; "ctc", the learned profile of `model` or of the
    shipped model; or a `Profile`. The phonetic engine replaces the share `level` of the phonemes
    (0.25 unless given) and writes no spaces; `rates` sets its other rules' rates by name, and
    `matrix` is a similarity file. A learned profile makes `level` times the errors of its
    recogniser (1 unless given), and writes the spaces that it would. With `keep_spaces`, either
    writes the true spaces. The output is in the notation `to`, or else in the input's.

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
        notation: str = "auto",
        to: str | None = None,
        keep_spaces: bool = False,
        jobs: int = 1,
    ) -> None:
        check_notation(notation, ("auto", *NOTATIONS))
        check_notation(to or "auto", ("auto", *WRITTEN_NOTATIONS))
        if jobs < 1:
            raise InputError(f"jobs is {jobs}; give 1 or more")
        self._engine = _engine(profile, model, level, rates, matrix)
        usual: Spacing = "none" if isinstance(self._engine, PhoneticEngine) else "heard"
        self._spacing: Spacing = "true" if keep_spaces else usual
        self._seed = seed
        self._notation = notation
        self._to = None if to == "auto" else to
        self._jobs = jobs

    def simulate(self, line: str, *, number: int = 0) -> Simulation:
        """The errors that `line` gets as line `number` of a text, counting from 0."""
        return next(self.simulate_many([line], first=number))

    def simulate_many(self, lines: Iterable[str], *, first: int = 0) -> Iterator[Simulation]:
        """Simulate lazily. `first` is the number of the first line, for a text done in parts."""
        return self._results(lines, first, Renderer.simulation, _untouched)

    def simulate_lines(self, lines: Iterable[str], *, first: int = 0) -> list[str]:
        """The text alone, which is faster."""
        return list(self._results(lines, first, Renderer.text, str))

    def _results(
        self,
        lines: Iterable[str],
        first: int,
        render: Callable[[Renderer, int], _Result],
        leave: Callable[[str], _Result],
    ) -> Iterator[_Result]:
        if isinstance(lines, str):
            raise InputError("give a list of lines, or pass one line to `simulate`")
        with ThreadPoolExecutor(self._jobs) as pool:
            pending: deque[Future[list[_Result]]] = deque()
            for batch in _batches(lines):
                notations = line_notations(batch, self._notation)
                _warn_of_unknown(batch, notations)
                pending.append(pool.submit(self._batch, batch, notations, first, render, leave))
                first += len(batch)
                if len(pending) == self._jobs:
                    yield from pending.popleft().result()
            for future in pending:
                yield from future.result()

    def _batch(
        self,
        lines: list[str],
        notations: list[str | None],
        first: int,
        render: Callable[[Renderer, int], _Result],
        leave: Callable[[str], _Result],
    ) -> list[_Result]:
        dice = Dice.numbered(self._seed, first, len(lines))
        results: dict[int, _Result] = {}
        for notation, numbers in notation_groups(notations).items():
            said = Transcript([lines[at] for at in numbers], notation, self._engine.alphabet)
            hearing = self._engine.hear(said.codes, said.lines, Dice(dice.keys[numbers]))
            to = self._to or (notation if notation in WRITTEN_NOTATIONS else "ipa")
            renderer = Renderer(said, hearing, to, self._spacing)
            results.update((at, render(renderer, line)) for line, at in enumerate(numbers))
        return [results[at] if at in results else leave(line) for at, line in enumerate(lines)]


def _engine(
    profile: str | Profile | None,
    model: str | PathLike[str] | None,
    level: float | None,
    rates: Mapping[str, float] | None,
    matrix: str | PathLike[str] | None,
) -> Engine:
    if profile is None:
        profile = "phonetic" if model is None else "ctc"
    if isinstance(profile, str) and profile not in PROFILES:
        raise InputError(f"unknown profile '{profile}'; choose from {', '.join(PROFILES)}")
    if model is not None and profile != "ctc":
        raise InputError("a model is used only for its learned profile; leave out one of the two")
    if profile == "phonetic":
        return PhoneticEngine(USUAL_LEVEL if level is None else level, rates=rates, matrix=matrix)
    if rates or matrix:
        raise InputError("rule rates and a matrix are for the phonetic profile; leave them out")
    learned = profile if isinstance(profile, Profile) else Profile.load(model)
    return Imitation(learned, 1.0 if level is None else level)


def _batches(lines: Iterable[str]) -> Iterator[list[str]]:
    batch: list[str] = []
    size = 0
    for line in lines:
        if not isinstance(line, str):
            raise InputError(f"{line!r} is not text; drop missing values, or fill them with ''")
        batch.append(line)
        size += len(line) + 1
        if size >= _BATCH_CHARACTERS:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def _warn_of_unknown(lines: list[str], notations: list[str | None]) -> None:
    for line, notation in zip(lines, notations, strict=True):
        if notation is None and any(map(str.isalpha, line)):
            problem = f"left {line[:40]!r} as it is; if it is Hindi, name its notation"
            warnings.warn(problem, NotationWarning, stacklevel=4)


def _untouched(line: str) -> Simulation:
    starts = [word.start() for word in re.finditer(r"\S+", line)]
    return Simulation(line, line, tuple(starts[1:]), (), 0)
