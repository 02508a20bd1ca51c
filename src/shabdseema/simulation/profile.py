"""What has been learned about a real recogniser's errors, and how it is stored."""

from dataclasses import asdict, dataclass, fields, replace
from os import PathLike
from pathlib import Path

import numpy as np

from shabdseema.errors import InputError
from shabdseema.hindi.alphabets import LETTERS, PHONEMES, Alphabet
from shabdseema.models.store import (
    PART_SUFFIX,
    SHIPPED_MODEL,
    Part,
    load_part,
    model_folder,
    read_part,
    require,
    write_part,
)
from shabdseema.simulation.contexts import CONTEXTS, LONGEST_RUN, Counts
from shabdseema.simulation.phone_spellings import PhoneSpellings

_PARTS = {"ctc": "imitation", "phones": "phones-imitation"}
_ALPHABETS = {alphabet.name: alphabet for alphabet in (LETTERS, PHONEMES)}


@dataclass(frozen=True, slots=True)
class Clustering:
    """How strongly errors cluster: the shares of variance that a line and a word account for.

    `gain` scales every rate, to make up for errors that overlap or were never seen.
    """

    line: float = 0.0
    word: float = 0.0
    gain: float = 1.0


@dataclass(frozen=True, slots=True, repr=False, eq=False)
class Profile:
    """What `learn_profile` found out about a recogniser. Only `save` and `load` are public.

    `counts` has a table for each run length and context, whose outcomes index `outcomes`.
    """

    alphabet_name: str
    counts: tuple[tuple[Counts, ...], ...]
    outcomes: tuple[bytes, ...]
    clustering: Clustering
    writes_spaces: bool = True
    spellings: PhoneSpellings | None = None

    @property
    def alphabet(self) -> Alphabet:
        # Alphabets are compared by identity, which a pickled one would lose.
        return _ALPHABETS[self.alphabet_name]

    def save(self, folder: str | PathLike[str], *, default: bool = True) -> None:
        """Add the profile to a model, in place of its `ctc` or its `phones` profile.

        With `default`, it becomes the one that the model gives when no profile is named.
        """
        folder, part = Path(folder), self._to_part()
        if self.alphabet is PHONEMES:
            write_part(folder, _PARTS["phones"], _marked(part, default))
            return
        write_part(folder, _PARTS["ctc"], part)
        if default and _default_name(folder) == "phones":
            phones = read_part(folder, _PARTS["phones"])
            write_part(folder, _PARTS["phones"], _marked(phones, False))

    @classmethod
    def load(cls, folder: str | PathLike[str] | None = None, name: str | None = None) -> "Profile":
        """The `ctc` or `phones` profile of a model, or of the shipped one.

        With no `name`, it is the model's default. A model that has no `phones` profile uses the
        shipped one.
        """
        model = model_folder(folder)
        name = name or _default_name(model)
        if name not in _PARTS:
            raise InputError(f"a model has no profile '{name}'; choose from {', '.join(_PARTS)}")
        if name == "phones" and not _has_phones(model):
            model = SHIPPED_MODEL
        return load_part(model, _PARTS[name], cls._from_part)

    def _to_part(self) -> Part:
        arrays = {
            f"{field.name}-{run}-{context}": getattr(counts, field.name)
            for run, tables in enumerate(self.counts)
            for context, counts in enumerate(tables)
            for field in fields(Counts)
        }
        arrays["heard"] = np.frombuffer(b"\0".join(self.outcomes), np.uint8)
        settings = {
            "alphabet": self.alphabet_name,
            "clustering": asdict(self.clustering),
            "writes_spaces": self.writes_spaces,
            "spellings": self.spellings and self.spellings.rows,
        }
        return Part(settings, arrays)

    @classmethod
    def _from_part(cls, part: Part) -> "Profile":
        alphabet = _ALPHABETS[part.settings["alphabet"]]
        codes = part.array("heard", np.uint8, None)
        require((codes < len(alphabet)).all(), "an outcome is not in the alphabet")
        outcomes = tuple(codes.tobytes().split(b"\0"))
        counts = tuple(
            tuple(_counts(part, f"{run}-{at}", len(outcomes)) for at in range(len(CONTEXTS)))
            for run in range(LONGEST_RUN)
        )
        clustering = Clustering(**part.settings["clustering"])
        line, word = clustering.line, clustering.word
        require(min(line, word, 1 - line - word, clustering.gain) >= 0, "a share is out of range")
        spellings = part.settings.get("spellings")
        return cls(
            alphabet.name,
            counts,
            outcomes,
            clustering,
            bool(part.settings.get("writes_spaces", True)),
            PhoneSpellings(spellings) if spellings else None,
        )


def _counts(part: Part, table: str, outcome_count: int) -> Counts:
    keys = part.array(f"keys-{table}", np.uint64, None)
    seen = part.array(f"seen-{table}", np.int32, len(keys))
    firsts = part.array(f"firsts-{table}", np.int32, len(keys) + 1)
    outcomes = part.array(f"outcomes-{table}", np.int32, int(firsts[-1]))
    require(firsts[0] == 0 and (np.diff(firsts) >= 0).all(), "the errors are out of order")
    require((seen[:-1] > 0).all(), "a context was never seen")
    require(((outcomes >= 0) & (outcomes < outcome_count)).all(), "an outcome is out of range")
    return Counts(keys, seen, firsts, outcomes)


def _has_phones(model: Path) -> bool:
    return (model / (_PARTS["phones"] + PART_SUFFIX)).is_file()


def _default_name(model: Path) -> str:
    is_phones = _has_phones(model) and read_part(model, _PARTS["phones"]).settings.get("default")
    return "phones" if is_phones else "ctc"


def _marked(part: Part, default: bool) -> Part:
    return replace(part, settings={**part.settings, "default": default})
