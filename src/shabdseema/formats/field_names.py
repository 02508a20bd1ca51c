"""Which field, column or tier holds the text."""

import re
from collections.abc import Iterable, Mapping
from functools import lru_cache

from shabdseema.errors import InputError
from shabdseema.text.detection import detect_notation

_TEXT_NAMES = frozenset(
    {"text", "transcript", "transcription", "sentence", "पाठ", "वाक्य"}
    | {"hypothesis", "hyp", "prediction", "pred"}
)
_AUDIO_NAMES = ("audio_filepath", "audio", "path", "file", "filename", "file_name", "wav")
_ID_NAMES = ("id", "utt_id", "utterance_id", "uttid", "utt", "key", *_AUDIO_NAMES)
_RECORDING_NAMES = ("recording", "recording_id", *_AUDIO_NAMES)
PREDICTION = "pred_text"
_SAMPLE_LENGTH = 2000
_NAMES_SHOWN = 12


class ChoiceError(InputError):
    """The format, or the text's place, is in doubt. After a semicolon, it advises an option."""

    def with_remedy(self, remedy: str) -> InputError:
        """For a command that has no such option."""
        return InputError(f"{self.problem.partition('; ')[0]}; {remedy}", self.path, self.line)


@lru_cache(maxsize=256)
def plain_name(name: str) -> str:
    """A name without the differences that retyping it makes."""
    return re.sub(r"[\s_-]+", "_", name.strip().casefold())


@lru_cache(maxsize=256)
def is_prediction(name: str) -> bool:
    return plain_name(name).startswith(PREDICTION)


def is_text_name(name: str) -> bool:
    return plain_name(name) in _TEXT_NAMES or is_prediction(name)


def is_known_name(name: str) -> bool:
    return is_text_name(name) or plain_name(name) in _ID_NAMES


def holds_hindi(text: str) -> bool:
    return detect_notation(text[:_SAMPLE_LENGTH]) is not None


def choose_text(samples: Mapping[str, str], what: str) -> str:
    """The name that holds the text, given some of what each holds. `what` is the option's name.

    A NeMo prediction comes before its reference; then a usual name; then the only Hindi.
    """
    names = {name: plain_name(name) for name in samples}
    candidates = (
        [name for name, plain in names.items() if plain == PREDICTION]
        or [name for name, plain in names.items() if plain.startswith(PREDICTION)]
        or [name for name, plain in names.items() if plain in _TEXT_NAMES]
        or [name for name, sample in samples.items() if holds_hindi(sample)]
    )
    if len(candidates) == 1:
        return candidates[0]
    raise ChoiceError(
        f"cannot tell which {what} holds the text; "
        f"choose with --{what} among {listed(candidates or samples)}"
    )


def choose_id(names: Iterable[str]) -> str | None:
    return _first_of(_ID_NAMES, tuple(names))


def choose_recording(names: Iterable[str]) -> str | None:
    return _first_of(_RECORDING_NAMES, tuple(names))


@lru_cache(maxsize=64)
def _first_of(wanted: tuple[str, ...], names: tuple[str, ...]) -> str | None:
    by_plain_name = {plain_name(name): name for name in names}
    return next((by_plain_name[name] for name in wanted if name in by_plain_name), None)


def listed(names: Iterable[str]) -> str:
    shown = [repr(name[:40]) for name in names]
    return ", ".join(shown[:_NAMES_SHOWN]) + (", ..." if shown[_NAMES_SHOWN:] else "") or "nothing"
