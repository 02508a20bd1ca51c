"""Give each utterance its recording, and the boundaries that the user's detector found in it."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path, PureWindowsPath

from shabdseema.errors import InputError
from shabdseema.utterance import Boundary, Utterance


class Recordings:
    """`audio` is one recording for all utterances, or a folder of `<id>.<extension>`."""

    def __init__(self, audio: Path | None, boundaries: Path | None) -> None:
        self._audio = audio
        self._clips = _find_clips(audio) if audio and audio.is_dir() else None
        self._boundaries_path = boundaries
        self._boundaries: Mapping[str, tuple[Boundary, ...]] = {}
        if boundaries:
            from shabdseema.prosody import read_boundaries

            self._boundaries = read_boundaries(boundaries)

    def __bool__(self) -> bool:
        return bool(self._audio or self._boundaries_path)

    def attach(self, utterance: Utterance, stem: str) -> Utterance:
        """`stem` is the input's name, which serves for the segments of one recording."""
        if not (self and utterance.text.strip()):
            return utterance
        identifier = utterance.id or stem
        # An id may be a path, from any system.
        path = PureWindowsPath(identifier)
        names = (identifier, path.name, path.stem, stem)
        audio = self._audio
        if self._clips is not None:
            audio = next((self._clips[name] for name in names if name in self._clips), None)
            if audio is None:
                raise InputError(
                    f"{self._audio} has no recording of {identifier!r}; "
                    "name the recording after the id, as in <id>.wav or <id>.opus"
                )
        return replace(utterance, audio=audio, boundaries=self._boundaries_of(names))

    def _boundaries_of(self, names: tuple[str, ...]) -> tuple[Boundary, ...]:
        if self._boundaries_path is None:
            return ()
        for name in names:
            if name in self._boundaries:
                return self._boundaries[name]
        raise InputError(
            f"{self._boundaries_path} has nothing under the id {names[0]!r}; "
            "add it, with an empty list if there are no boundaries"
        )


def _find_clips(folder: Path) -> dict[str, Path]:
    from shabdseema.prosody.signal.audio import recordings_in

    return {name: clip for clip in recordings_in(folder) for name in (clip.stem, clip.name)}
