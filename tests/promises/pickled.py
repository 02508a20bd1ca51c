"""What a user might have pickled. Each release wrote its `release-N.pickle` by running this."""

import pickle
import sys

from shabdseema import Boundary, Segmenter, Token, Utterance

OPTIONS = {"words": ["झुंपलखोर"], "n_best": 2, "explain": True, "caution": 0.4}
TOKENS = (Token(0, 2, start_time=0.0, end_time=0.4), Token(2, 13, start_time=0.4, end_time=2.0))
UTTERANCE = Utterance("वहझुंपलखोरगया", id="a", tokens=TOKENS, boundaries=(Boundary(0.4),))

if __name__ == "__main__":
    segmenter = Segmenter(**OPTIONS)
    pickle.dump((segmenter, UTTERANCE, segmenter.segment(UTTERANCE)), sys.stdout.buffer)
