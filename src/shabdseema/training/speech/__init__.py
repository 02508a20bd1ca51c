"""Train the speech parts of a model."""

from shabdseema.training.speech.stages import train_speech

__all__ = ["train_speech"]
