"""Which field, column or tier holds the text."""

import re
from collections.abc import Iterable, Mapping

from shabdseema.errors import InputError
from shabdseema.text.detection import detect_notation

_TEXT_NAMES = frozenset(
    {"text", "transcript", "transcription", "sentence", "पाठ", "वाक्य"}
    | {"hypothesis", "hyp", "prediction", "pred"}
)
_ID_NAMES = (
    *("id", "utt_id", "utterance_id", "uttid", "utt", "key"),
    *("audio_filepath", "audio", "path", "file", "filename", "file_name", "wav"),
)
_PREDICTION = "pred_text"
_SAMPLE_LENGTH = 2000
_NAMES_SHOWN = 12


def plain_name(name: str) -> str:
    """A name without the differences that retyping it makes."""
    return re.sub(r"[\s_-]+", "_", name.strip().casefold())


def is_known_name(name: str) -> bool:
    plain = plain_name(name)
    return plain in _TEXT_NAMES or plain in _ID_NAMES or plain.startswith(_PREDICTION)


def holds_hindi(text: str) -> bool:
    return detect_notation(text[:_SAMPLE_LENGTH]) is not None


def choose_text(samples: Mapping[str, str], what: str) -> str:
    """The name that holds the text, given some of what each holds. `what` is the option's name.

    A NeMo prediction comes before its reference; then a usual name; then the only Hindi.
    """
    names = {name: plain_name(name) for name in samples}
    candidates = (
        [name for name, plain in names.items() if plain == _PREDICTION]
        or [name for name, plain in names.items() if plain.startswith(_PREDICTION)]
        or [name for name, plain in names.items() if plain in _TEXT_NAMES]
        or [name for name, sample in samples.items() if holds_hindi(sample)]
    )
    if len(candidates) == 1:
        return candidates[0]
    raise InputError(
        f"cannot tell which {what} holds the text; "
        f"choose with --{what} among {listed(candidates or samples)}"
    )


def choose_id(names: Iterable[str]) -> str | None:
    by_plain_name = {plain_name(name): name for name in names}
    return next((by_plain_name[name] for name in _ID_NAMES if name in by_plain_name), None)


def listed(names: Iterable[str]) -> str:
    shown = [repr(name[:40]) for name in names]
    return ", ".join(shown[:_NAMES_SHOWN]) + (", ..." if shown[_NAMES_SHOWN:] else "") or "nothing"
