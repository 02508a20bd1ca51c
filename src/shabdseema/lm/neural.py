"""Score other readings of a span by a Hugging Face language model, or by the user's function."""

import re
import threading
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial
from itertools import groupby, islice
from math import isfinite
from os import PathLike, fspath
from typing import Any, NamedTuple

from shabdseema.errors import InputError, ModelError, optional_library

ScoreTexts = Callable[[list[str]], Sequence[float]]
"""Gives the natural logarithm of each text's probability."""
Rescorer = str | PathLike[str] | ScoreTexts

_DEVANAGARI = re.compile("[\u0900-\u097f]")
_BATCH = 32
_TEST = """
    बच्चे स्कूल|जा,खा|रहे हैं।   मुझे एक गिलास|पानी,नानी|चाहिए।   लड़की घर|जाती,जाते|है।
    आज बहुत तेज़|बारिश,वारिस|हुई।   उसने मुझ|से,ने|पूछा।   भारत की|राजधानी,रातरानी|दिल्ली है।
    हम कल|आएंगे,आऊंगा|।   पुलिस ने चोर को|पकड़,कपड़ा|लिया।   यह किताब बहुत|अच्छी,अच्छे|है।
    सरकार ने नई|योजना,भोजन|शुरू की।
"""
"""Model-written. A model that knows Hindi prefers the first reading of each."""
_LEAST_PASSED = 0.9


class Choice(NamedTuple):
    left: str
    readings: tuple[str, ...]
    right: str

    def texts(self) -> list[str]:
        right = " " * self.right[:1].isalnum() + self.right
        return [f"{self.left} {reading}{right}".strip() for reading in self.readings]


ScoreChoices = Callable[[Sequence[Choice]], list[list[float]]]
_Question = tuple[tuple[int, ...], int, int]
"""Some pieces, the place whose output is read, and the piece that is expected there."""


def choice_scorer(rescorer: Rescorer | None) -> ScoreChoices:
    if callable(rescorer):
        return partial(_by_function, rescorer)
    if not isinstance(rescorer, str | PathLike):
        raise InputError("rescore is a model's name, its folder, or a function that scores texts")
    return _pretrained(fspath(rescorer))


def _by_function(score: ScoreTexts, choices: Sequence[Choice]) -> list[list[float]]:
    texts = [text for choice in choices for text in choice.texts()]
    scores = list(map(float, score(texts)))
    if len(scores) != len(texts) or not all(map(isfinite, scores)):
        raise InputError(
            "the rescoring function must give one finite log-probability for each text"
        )
    remaining = iter(scores)
    return [list(islice(remaining, len(choice.readings))) for choice in choices]


@lru_cache(maxsize=2)
def _pretrained(name: str) -> ScoreChoices:
    model = _Pretrained(name)
    rows = (row.split("|") for row in re.split(r"\s{3,}", _TEST.strip()))
    test = [Choice(left, tuple(readings.split(",")), right) for left, readings, right in rows]
    if sum(right > wrong for right, wrong in model(test)) < _LEAST_PASSED * len(test):
        raise ModelError("this model knows too little Hindi; try FacebookAI/xlm-roberta-base", name)
    return model


class _Pretrained:
    """A masked model fills a span from left to right. A causal one reads on to the end."""

    def __init__(self, name: str) -> None:
        self._torch, library = (optional_library(it, "neural") for it in ("torch", "transformers"))
        verbosity = library.logging.get_verbosity()
        try:
            library.logging.set_verbosity_error()  # It reports the weights that go unused.
            self._tokeniser = library.AutoTokenizer.from_pretrained(name)
            config = library.AutoConfig.from_pretrained(name)
            self._is_masked = self._tokeniser.mask_token_id is not None and (
                type(config) in library.MODEL_FOR_MASKED_LM_MAPPING
            )
            kind = library.AutoModelForMaskedLM if self._is_masked else library.AutoModelForCausalLM
            device, dtype = _placement(self._torch)
            self._model = kind.from_pretrained(name, dtype=dtype).to(device).eval()
        except (OSError, ValueError) as error:
            reason = str(error).strip().partition("\n")[0][:200]
            raise ModelError(
                f"cannot be loaded as a masked or causal language model ({reason}); check its "
                "name and your connection, or give the folder of a model that you have saved",
                name,
            ) from None
        finally:
            library.logging.set_verbosity(verbosity)
        self._lock = threading.Lock()
        self._places: Any = None
        self._columns = self._narrow_output()

    def __call__(self, choices: Sequence[Choice]) -> list[list[float]]:
        bar = optional_library("tqdm", "neural").tqdm
        with self._lock, self._torch.inference_mode():
            shown = bar(choices, "Rescoring", leave=False, disable=None, delay=1, unit=" spans")
            return list(map(self._scores, shown))

    def _narrow_output(self) -> dict[int, int] | None:
        """The output layer is most of the work, so it gets only the places and pieces in question.

        Returns the column of each piece that is left, if any was cut.
        """
        layer, torch = self._model.get_output_embeddings(), self._torch
        layer.register_forward_pre_hook(lambda _, given: (given[0][self._places][:, None],))
        vocabulary = self._tokeniser.get_vocab()
        kept = sorted(number for piece, number in vocabulary.items() if _DEVANAGARI.search(piece))
        if not (self._is_masked and kept):
            return None
        # The last column also stands for any piece that was cut.
        kept += [vocabulary.get(piece, self._tokeniser.mask_token_id) for piece in ("▁", "।")]
        for name, values in list(layer.named_parameters()):
            setattr(layer, name, torch.nn.Parameter(values[kept], requires_grad=False))
        return {number: column for column, number in enumerate(kept)}

    def _scores(self, choice: Choice) -> list[float]:
        """One choice at a time, and without padding, so that no score depends on another."""
        pieces = self._tokeniser(choice.texts(), add_special_tokens=self._is_masked)["input_ids"]
        asked = [list(self._questions(own, pieces)) for own in pieces]
        answers: dict[_Question, float] = {}
        distinct = sorted({it for own in asked for it in own}, key=lambda it: (len(it[0]), it))
        for _, group in groupby(distinct, lambda question: len(question[0])):
            questions = list(group)
            answers |= zip(questions, self._log_probabilities(questions), strict=True)
        return [sum(answers[question] for question in own) for own in asked]

    def _questions(self, own: list[int], every: list[list[int]]) -> Iterator[_Question]:
        shortest = min(map(len, every))
        first = _shared_length(every, shortest - 1)
        if not self._is_masked:
            opening = self._tokeniser.bos_token_id or self._tokeniser.eos_token_id or 0
            yield from (((opening, *own), at, own[at]) for at in range(first, len(own)))
            return
        end = len(own) - _shared_length([each[::-1] for each in every], shortest - 1 - first)
        for at in range(first, end):
            yield (
                (*own[:at], *[self._tokeniser.mask_token_id] * (end - at), *own[end:]),
                at,
                own[at],
            )

    def _log_probabilities(self, questions: Sequence[_Question]) -> Iterator[float]:
        rows = {pieces: None for pieces, _, _ in questions}
        for start in range(0, len(rows), _BATCH):
            some = {it: at for at, it in enumerate(islice(rows, start, start + _BATCH))}
            own = [question for question in questions if question[0] in some]
            self._places = [some[pieces] for pieces, _, _ in own], [at for _, at, _ in own]
            logits = self._model(self._torch.tensor(list(some), device=self._model.device)).logits
            columns = [self._columns.get(it, -1) if self._columns else it for _, _, it in own]
            yield from logits[:, 0].float().log_softmax(-1)[range(len(own)), columns].tolist()


def _shared_length(sequences: Sequence[Sequence[int]], most: int) -> int:
    differing = (at for at, it in enumerate(zip(*sequences, strict=False)) if len(set(it)) > 1)
    return min(next(differing, most), most)


def _placement(torch: Any) -> tuple[str, Any]:
    """The user's GPU if there is one, and 16 bits where the hardware computes in them."""
    if torch.cuda.is_available():
        return "cuda", torch.bfloat16 if torch.cuda.is_bf16_supported() else torch.float32
    if torch.backends.mps.is_available():
        return "mps", torch.float32
    return "cpu", torch.bfloat16 if cpu_has_bfloat16(torch) else torch.float32


def cpu_has_bfloat16(torch: Any) -> bool:
    """PyTorch has no public test for it."""
    return bool(getattr(torch.cpu, "_is_avx512_bf16_supported", bool)())
