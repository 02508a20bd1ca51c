"""Small-vocabulary speech recognisers that users train themselves."""

from shabdseema.recognition.recogniser import SpeechRecogniser

__all__ = ["SpeechRecogniser"]
