"""Train the punctuation model on text whose marks are taken away."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from shabdseema.arrays import Floats, Ints, totals
from shabdseema.errors import InputError, optional_library
from shabdseema.lm.neural import cpu_has_bfloat16
from shabdseema.models.store import Part
from shabdseema.training.punctuation.text import (
    MarkedText,
    Vocabulary,
    draw,
    read_marked,
    read_openers,
)
from shabdseema.writing.punctuation_model import (
    COMMA,
    DANDA,
    FEATURES,
    MARKS,
    QUESTION,
    PunctuationModel,
    choose_marks,
    feature_rows,
    hashed_features,
)

_MOST_FEATURES, _LEAST_COUNT = 36_000, 5
_WIDTH, _STATE, _LAYERS = 96, 128, 2
_PASSES, _FEWEST_STEPS = 7.0, 60
_WINDOWS, _WINDOW = 64, 56  # of a step
_STEPS_FOR_EACH_DRAW = 200
_LEARNING_RATE, _VECTORS_RATE = 0.003, 0.01
_DROPOUT, _WORD_DROPOUT = 0.15, 0.12
"""A recogniser misspells, so the model must do with a word's endings and neighbours too."""
_HELD_OUT_SHARE, _HELD_OUT_WORDS = 0.015, 150_000
_BIASES = (0, 0.25, 0.5, 0.75, 1, 1.25, 1.5)
_FEWEST_LINES = 20


class Source(NamedTuple):
    path: Path
    weight: float = 1.0
    is_spoken: bool = False


@dataclass(frozen=True, slots=True)
class _Mixture:
    texts: Sequence[tuple[MarkedText, float, MarkedText | None]]  # with its weight and its openers

    @property
    def size(self) -> float:
        return sum(weight * len(text.words) for text, weight, _ in self.texts)

    def windows(self, count: int, rng: np.random.Generator) -> tuple[Ints, NDArray[np.uint8]]:
        """[window, place] of words and of labels, each text's share at random."""
        shares = [weight * len(text.words) / self.size for text, weight, _ in self.texts]
        drawn = [
            draw(text, own * _WINDOW, openers, rng)
            for (text, _, openers), own in zip(
                self.texts, rng.multinomial(count, shares), strict=True
            )
            if own
        ]
        words, labels = (np.concatenate(it).reshape(count, -1) for it in zip(*drawn, strict=True))
        order = rng.permutation(count)
        return words[order], labels[order]


def train_punctuation(sources: Sequence[Source], encoding: str | None = None) -> Part:
    vocabulary, rng = Vocabulary(), np.random.default_rng(0)
    openers, training, held_out = read_openers(vocabulary), [], []
    for path, weight, is_spoken in sources:
        text = read_marked(path, vocabulary, encoding, is_spoken=is_spoken)
        if weight and len(text) >= _FEWEST_LINES:
            first = len(text) - int(_HELD_OUT_SHARE * len(text)) - 1
            seen, unseen = map(text.select, np.split(np.arange(len(text)), [first]))
            training.append((seen, weight, openers if is_spoken else None))
            held_out.append((unseen, weight, None))
    if not training:
        problem = "there is too little Hindi here; give --punctuation sentences with their marks"
        raise InputError(problem, sources[0].path if sources else None)
    counts = sum(
        totals(text.words, np.ones(len(text.words)), len(vocabulary)) for text, *_ in training
    )
    keys = _commonest_features(list(vocabulary), np.asarray(counts))
    model = _fit(_Mixture(training), keys, feature_rows(list(vocabulary), keys), rng)
    return _with_best_biases(model, _Mixture(held_out), list(vocabulary), rng).to_part()


def _commonest_features(words: Sequence[str], counts: Floats) -> NDArray[np.uint32]:
    counts[: len(MARKS)] = np.inf
    keys, which = np.unique(np.array(list(map(hashed_features, words))), return_inverse=True)
    sums = totals(which.ravel(), counts.repeat(FEATURES))
    kept = np.argsort(-sums, kind="stable")[:_MOST_FEATURES]
    return np.union1d([0], keys[kept[sums[kept] >= _LEAST_COUNT]]).astype(np.uint32)


def _batches(
    mixture: _Mixture, steps: int, rng: np.random.Generator
) -> Iterator[tuple[Ints, NDArray[np.uint8]]]:
    for first in range(0, steps, _STEPS_FOR_EACH_DRAW):
        count = min(_STEPS_FOR_EACH_DRAW, steps - first)
        drawn = mixture.windows(count * _WINDOWS, rng)
        yield from zip(*(np.split(each, count) for each in drawn), strict=True)


def _fit(
    mixture: _Mixture, keys: NDArray[np.uint32], rows: NDArray[np.intp], rng: np.random.Generator
) -> PunctuationModel:
    torch = optional_library("torch", "neural")
    torch.manual_seed(0)
    vectors = torch.nn.EmbeddingBag(len(keys), _WIDTH, mode="sum")
    torch.nn.init.normal_(vectors.weight, std=0.05)
    lstm = torch.nn.LSTM(_WIDTH, _STATE, _LAYERS, bidirectional=True)
    output = torch.nn.Linear(2 * _STATE, len(MARKS))
    groups = [
        {"params": [*lstm.parameters(), *output.parameters()], "lr": _LEARNING_RATE},
        {"params": [vectors.weight], "lr": _VECTORS_RATE, "eps": 1e-6},
    ]
    optimiser = torch.optim.AdamW(groups, weight_decay=0.03, fused=True)
    steps = max(int(_PASSES * mixture.size / (_WINDOWS * _WINDOW)), _FEWEST_STEPS)
    schedule = torch.optim.lr_scheduler.LambdaLR(
        optimiser, lambda step: min(50 * (step + 1) / steps, 1 - step / steps)
    )
    is_native = cpu_has_bfloat16(torch)
    for words, labels in _batches(mixture, steps, rng):
        features = rows[words.T.ravel()]
        features[rng.random(len(features)) < _WORD_DROPOUT, 0] = 0
        kept = (rng.random((_WINDOWS, _WIDTH)) > _DROPOUT) / np.float32(1 - _DROPOUT)
        inputs = vectors(torch.tensor(features)).view(_WINDOW, _WINDOWS, -1) * torch.tensor(kept)
        with torch.autocast("cpu", torch.bfloat16, enabled=is_native):
            odds = output(lstm(inputs.float())[0])
        is_right = torch.tensor(labels.T[..., None] >> np.arange(len(MARKS)) & 1 > 0)
        shares = odds.float().log_softmax(-1).masked_fill(~is_right, -1e4)
        optimiser.zero_grad()
        (-shares.logsumexp(-1).mean()).backward()
        torch.nn.utils.clip_grad_norm_(lstm.parameters(), 0.5)
        optimiser.step()
        schedule.step()
    return _exported(keys, vectors, lstm, output)


def _exported(keys: NDArray[np.uint32], vectors: Any, lstm: Any, output: Any) -> PunctuationModel:
    weights = {name: values.numpy() for name, values in lstm.state_dict().items()}

    def direction(name: str) -> Floats:
        bias = weights[f"bias_ih_{name}"] + weights[f"bias_hh_{name}"]
        return np.vstack([weights[f"weight_ih_{name}"].T, weights[f"weight_hh_{name}"].T, bias])

    layers = [np.stack([direction(f"l{it}"), direction(f"l{it}_reverse")]) for it in range(_LAYERS)]
    table = vectors.weight.detach().numpy()
    scales = (np.abs(table).max(axis=1) / 127 + 1e-9).astype(np.float32)
    last = np.vstack([output.weight.detach().numpy().T, output.bias.detach().numpy()])
    return PunctuationModel(
        keys, np.rint(table / scales[:, None]).astype(np.int8), scales, layers, last
    )


def _with_best_biases(
    model: PunctuationModel, held_out: _Mixture, words: Sequence[str], rng: np.random.Generator
) -> PunctuationModel:
    """The likeliest mark is too often none. These biases give the best mean F1 on held-out text."""
    count = int(min(_HELD_OUT_WORDS, held_out.size)) // _WINDOW + 1
    numbers, labels = (each.ravel() for each in held_out.windows(count, rng))
    odds = model.log_odds(
        [words[it] for it in numbers.tolist()], range(_WINDOW, len(numbers) + 1, _WINDOW)
    )
    is_plain = labels & (labels - 1) == 0
    odds, truth = odds[is_plain], np.log2(labels[is_plain]).astype(int)

    def mean_f1(biases: Sequence[float]) -> float:
        marks = choose_marks(odds + np.array(biases, np.float32))
        kinds = ([COMMA], [DANDA, QUESTION], [QUESTION])
        pairs = ((np.isin(marks, kind), np.isin(truth, kind)) for kind in kinds)
        return sum(2 * (a & b).sum() / (a.sum() + b.sum() + 1) for a, b in pairs) / len(kinds)

    output = model.output.copy()
    output[-1] += max(product([0], _BIASES, _BIASES, _BIASES), key=mean_f1)
    return replace(model, output=output)
