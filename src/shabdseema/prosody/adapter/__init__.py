"""The acoustic adapter: evidence for the decoder from an utterance's times and recording."""

from shabdseema.prosody.adapter.evidence import acoustic_evidence

__all__ = ["acoustic_evidence"]
