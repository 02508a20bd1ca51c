"""A recogniser's habits, and how they are stored."""

from dataclasses import asdict, dataclass, fields
from os import PathLike
from pathlib import Path

import numpy as np

from shabdseema.errors import ModelError
from shabdseema.hindi.alphabets import LETTERS, PHONEMES, Alphabet
from shabdseema.models.store import Part, model_folder, read_part, write_part
from shabdseema.simulation.contexts import CONTEXTS, LONGEST_RUN, Counts

_PART = "imitation"
_ALPHABETS = {alphabet.name: alphabet for alphabet in (LETTERS, PHONEMES)}
_ARRAYS = [field.name for field in fields(Counts)]


@dataclass(frozen=True, slots=True)
class Clustering:
    """The shares of a symbol's luck that come from its line and from its word.

    `gain` scales every rate, to make up for errors that overlap or were never seen.
    """

    line: float = 0.0
    word: float = 0.0
    gain: float = 1.0


@dataclass(frozen=True, slots=True, repr=False, eq=False)
class Profile:
    """What `learn_profile` found out about a recogniser. Only `save` and `load` are public.

    `counts` has a table for each length of run and each context, whose outcomes index `heard`.
    """

    alphabet_name: str
    counts: tuple[tuple[Counts, ...], ...]
    heard: tuple[bytes, ...]
    clustering: Clustering

    @property
    def alphabet(self) -> Alphabet:
        # Alphabets are compared by identity, which a pickled one would lose.
        return _ALPHABETS[self.alphabet_name]

    def save(self, folder: str | PathLike[str]) -> None:
        """Add the profile to a model's folder, in place of any that is there."""
        arrays = {
            f"{name}-{run}-{context}": getattr(counts, name)
            for run, tables in enumerate(self.counts)
            for context, counts in enumerate(tables)
            for name in _ARRAYS
        }
        arrays["heard"] = np.frombuffer(b"\0".join(self.heard), np.uint8)
        settings = {"alphabet": self.alphabet_name, "clustering": asdict(self.clustering)}
        write_part(Path(folder), _PART, Part(settings, arrays))

    @classmethod
    def load(cls, folder: str | PathLike[str] | None = None) -> "Profile":
        """The profile in a model's folder, or the shipped one."""
        part = read_part(model_folder(folder), _PART)
        try:
            counts = tuple(
                tuple(
                    Counts(*(part.arrays[f"{name}-{run}-{context}"] for name in _ARRAYS))
                    for context in range(len(CONTEXTS))
                )
                for run in range(LONGEST_RUN)
            )
            return cls(
                _ALPHABETS[part.settings["alphabet"]].name,
                counts,
                tuple(part.arrays["heard"].tobytes().split(b"\0")),
                Clustering(**part.settings["clustering"]),
            )
        except (KeyError, TypeError) as error:
            problem = f"the profile is incomplete ({error}); learn it again"
            raise ModelError(problem, folder) from None
