"""What a user might have pickled. Each release wrote its `release-N-records.txt` by running this.

The file has each record's class and the state that pickle stores for it, as a Python literal.
"""

import io
import pickle
import pkgutil
from pprint import pprint

from shabdseema import Boundary, Segmenter, Token, Utterance

OPTIONS = {"words": ["झुंपलखोर"], "n_best": 2, "explain": True, "caution": 0.4}
TOKENS = (Token(0, 2, start_time=0.0, end_time=0.4), Token(2, 13, start_time=0.4, end_time=2.0))
UTTERANCE = Utterance("वहझुंपलखोरगया", id="a", tokens=TOKENS, boundaries=(Boundary(0.4),))


class _Describer(pickle.Unpickler):
    def find_class(self, module, name):
        class Described(dict):
            def __setstate__(self, state):
                self.update({"class": f"{module}:{name}", "state": state})

        return Described


def restored(value):
    """Make each record as unpickling does: find its class by name, and give it its state."""
    if isinstance(value, dict):
        kind = pkgutil.resolve_name(value["class"])
        record = kind.__new__(kind)
        record.__setstate__(restored(value["state"]))
        return record
    return type(value)(map(restored, value)) if isinstance(value, list | tuple) else value


if __name__ == "__main__":
    segmenter = Segmenter(**OPTIONS)
    pickled = pickle.dumps((segmenter, UTTERANCE, segmenter.segment(UTTERANCE)))
    pprint(_Describer(io.BytesIO(pickled)).load(), width=100, compact=True)
