"""Find the inputs of `shabdseema prosody`, and name its outputs."""

import os
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

from shabdseema import formats
from shabdseema.errors import InputError
from shabdseema.formats.praat.textgrid import read_textgrid
from shabdseema.prosody.export import TIERS
from shabdseema.prosody.phones import Phone, spoken_phones
from shabdseema.prosody.signal.audio import FORMAT_NAMES, recordings_in

_PHONE_SUFFIXES = (".textgrid", ".ctm")


def find_recordings(paths: Iterable[Path]) -> list[Path]:
    recordings = []
    for path in paths:
        found = recordings_in(path) if path.is_dir() else [path]
        if not found:
            raise InputError(f"this folder has no {FORMAT_NAMES} file", path)
        recordings += found
    return recordings


def clip_paths(
    target: str | None, recordings: Sequence[Path], extensions: Sequence[str]
) -> dict[Path, Path]:
    """The file that each recording's output goes to: `target` itself, or one in that folder."""
    if target is None:
        return {}
    path = Path(target)
    names_a_file = path.suffix[1:].lower() in map(str.lower, extensions) and not path.is_dir()
    if names_a_file and len(recordings) == 1:
        return {recordings[0]: path}
    if names_a_file or path.is_file():
        raise InputError("name a folder here, which will get a file for each recording", path)
    if len(recordings) == 1 and path.suffix and not (path.is_dir() or target.endswith(os.sep)):
        raise InputError(f"end the name in .{' or .'.join(extensions)}, or name a folder", path)
    stem, count = Counter(recording.stem for recording in set(recordings)).most_common(1)[0]
    if count > 1:
        raise InputError(f"two recordings are called {stem!r}; rename one, or run them apart", path)
    path.mkdir(parents=True, exist_ok=True)
    return {recording: path / f"{recording.stem}.{extensions[0]}" for recording in recordings}


def protect_textgrid(path: Path) -> None:
    """A TextGrid named after a recording is often someone's own annotation of it."""
    if path.is_file() and path.stat().st_size:
        names = [tier.name for tier in read_textgrid(path).tiers]
        if names[:1] != [TIERS[0]] or not set(names) <= set(TIERS):
            raise InputError(
                "this TextGrid has tiers that would be lost; write elsewhere, "
                "with --add-to if the copy should keep them",
                path,
            )


def find_annotations(path: Path | None, recordings: Sequence[Path]) -> dict[Path, Path]:
    """The user's TextGrid for each recording: `path` itself, or its namesake in that folder."""
    if path is None:
        return {}
    if not path.is_dir():
        if len(recordings) > 1:
            raise InputError("a TextGrid annotates one recording; give a folder of them", path)
        return {recordings[0]: path}
    grids = {file.stem: file for file in _files_in(path, (".textgrid",))}
    for recording in recordings:
        if recording.stem not in grids:
            raise InputError(f"there is no {recording.stem}.TextGrid here; add it", path)
    return {recording: grids[recording.stem] for recording in recordings}


class PhoneSource:
    """The timed phones of each recording, by its name."""

    def __init__(self, path: Path | None, recordings: Sequence[Path]) -> None:
        self._path = path
        self.files = _files_in(path, _PHONE_SUFFIXES) if path else []
        stems = {recording.stem for recording in recordings}
        self._phones: dict[str, list[Phone]] = {}
        for file in self.files:
            if file == path or file.stem in stems or file.suffix.lower() == ".ctm":
                self._read(file)
        if path and path.is_file() and len(stems) == len(self._phones) == 1:
            self._phones = dict(zip(stems, self._phones.values(), strict=True))

    def of(self, recording: Path) -> tuple[Phone, ...]:
        if self._path is None:
            return ()
        if not self._phones.get(recording.stem):
            raise InputError(
                f"there are no timed phones for {recording.stem!r}; give them that id", self._path
            )
        return spoken_phones(self._phones[recording.stem])

    def _read(self, file: Path) -> None:
        tier = "phones" if file.suffix.lower() == ".textgrid" else None
        for utterance in formats.read(file, tier=tier):
            self._phones.setdefault(utterance.id or file.stem, []).extend(
                Phone(utterance.text[token.start : token.end], token.start_time, token.end_time)
                for token in utterance.tokens
                if token.start_time is not None and token.end_time is not None
            )


def _files_in(path: Path, suffixes: Sequence[str]) -> list[Path]:
    if not path.is_dir():
        return [path]
    visible = (file for file in path.iterdir() if not file.name.startswith("."))
    return sorted(file for file in visible if file.suffix.lower() in suffixes)
