"""The acoustic adapter: evidence for the decoder from an utterance's times and recording."""

from pathlib import Path

from shabdseema.prosody.adapter.evidence import acoustic_evidence, all_acoustic_evidence
from shabdseema.prosody.adapter.model import Adapter
from shabdseema.prosody.detectors import Detectors

__all__ = ["acoustic_evidence", "all_acoustic_evidence", "check_speech_parts"]


def check_speech_parts(model: Path) -> None:
    """Raise a ModelError if a speech part of the model is unsound. This needs no extra."""
    Detectors.load(model)
    Adapter.load(model)
