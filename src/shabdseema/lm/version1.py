"""Bring the parts `language` and `*-words` from format version 1 to the current one."""

import numpy as np

from shabdseema.arrays import Codes, Ints
from shabdseema.lm.ngrams import Ngrams, link, vocabulary_size
from shabdseema.lm.packing import DAMAGED, ngrams_to_arrays
from shabdseema.lm.word_model import Language, WordModel, WordVectors
from shabdseema.models.store import Part, require

_REPLACED = {"child_counts", "token_steps", "costs", "backoffs", "unigrams", "spellings"}


def upgraded(part: Part) -> Part:
    """A later part is returned as it is. Raises ValueError or KeyError if the part is damaged."""
    if part.version > 1:
        return part
    ngrams = _ngrams(part)
    kept = {name: array for name, array in part.arrays.items() if name not in _REPLACED}
    if "spellings" not in part.arrays:
        return Part(part.settings, kept | ngrams_to_arrays(ngrams))
    language = _language(part, ngrams).to_part()
    return Part(language.settings, {**kept, **language.arrays})


def _language(part: Part, ngrams: Ngrams) -> Language:
    """That format has no word vectors, and its spellings are lines of UTF-8."""
    tokens = vocabulary_size(ngrams)
    unigrams = part.array("unigrams", np.float32, tokens)
    require(((unigrams >= 0) & (unigrams < 80)).all(), "a unigram's cost is out of range")
    spellings = part.array("spellings", np.uint8, None).tobytes().decode().split("\n")
    return Language.of(WordModel(ngrams, WordVectors.zeros(tokens)), unigrams, spellings)


def _ngrams(part: Part) -> Ngrams:
    """That format has each node's child count and token difference, as three planes of bytes."""
    costs = part.array("costs", np.uint8, None)
    backoffs = part.array("backoffs", np.uint8, len(costs))
    child_counts, steps = (
        _from_planes(part.array(name, np.uint8, 3, len(costs)))
        for name in ("child_counts", "token_steps")
    )
    last_children = np.cumsum(child_counts, dtype=np.int64)
    size = int(child_counts[0]) if len(costs) else 0
    tokens = (np.cumsum(steps, dtype=np.int64) % (size + 1)).astype(np.int32)
    require(
        size
        and last_children[-1] == len(costs) - 1
        and (last_children[:-1] > np.arange(len(costs) - 1)).all()
        and np.array_equal(tokens[1 : size + 1], np.arange(size))
        and tokens.max() < size,
        DAMAGED,
    )
    ngrams = link(child_counts, tokens, costs, backoffs.clip(max=127).astype(np.int8))
    require(ngrams.suffixes[size + 1 :].all(), DAMAGED)
    return ngrams


def _from_planes(planes: Codes) -> Ints:
    low, middle, high = planes.astype(np.int32)
    return np.asarray(low | middle << 8 | high << 16)
