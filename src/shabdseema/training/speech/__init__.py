"""Train the parts of a model that listen."""

from shabdseema.training.speech.stages import train_speech

__all__ = ["train_speech"]
