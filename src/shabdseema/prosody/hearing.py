"""What every detector starts from: a recording's contours, phrases and syllables."""

from dataclasses import dataclass

from shabdseema.models.network import Network
from shabdseema.prosody.contours import Frames
from shabdseema.prosody.features import Features
from shabdseema.prosody.landmarks import Landmarks, find_landmarks
from shabdseema.prosody.phrases import find_phrases
from shabdseema.prosody.syllables import with_landmarks


@dataclass(frozen=True, eq=False)
class Hearing:
    """`phrases` has rows of (start, end) frames, and `syllables` rows of (start, nucleus, end)."""

    features: Features
    landmarks: Landmarks
    phrases: Frames
    syllables: Frames


def hear(features: Features, network: Network) -> Hearing:
    landmarks, phrases = find_landmarks(features, network), find_phrases(features)
    return Hearing(features, landmarks, phrases, with_landmarks(features, phrases, landmarks))
