"""`shabdseema compile`

Numba compiles a kernel for the types that it is first called with. So this command runs a tiny job
of each kind, and throws its output away.
"""

import io
import json
import tempfile
from contextlib import chdir, redirect_stderr, suppress
from itertools import product
from pathlib import Path

import click
import numpy as np

from shabdseema.cli import main
from shabdseema.errors import MissingExtraError, ShabdseemaError
from shabdseema.files.precomputed import FAILURES
from shabdseema.hindi.alphabets import LETTERS, PHONEMES
from shabdseema.hindi.numbers import number_words
from shabdseema.pipeline.options import Options
from shabdseema.pipeline.resources import Resources
from shabdseema.roman.search import word_nodes
from shabdseema.training.roman.recipe import train_roman

_SENTENCES = ("घर में पानी है", "राम ने रोटी खाई", "वह कल बाज़ार गया", "मुझे यह किताब चाहिए")
_HEARD = ("घर मे पानि है", "रामने रोटी खाइ", "वह कल बा⁇ार गया", "मुझे यह" + " किताब" * 9)
_PHONES = ("ɡʱərmẽːpaːniːɦɛː", "raːmneːloːʈiːkʰaːiː", "ʋəɦkəlbaːzaːɡəjaː", "m ʊ ɟ eː k ɪ t aː b")
_TYPED = (("का", "ka"), ("मी", "mi"), ("नु", "nu"), ("रे", "re"), ("लो", "lo"))
_FILES = {
    "said.txt": _SENTENCES,
    "heard.txt": (*_HEARD, *_PHONES, "घरमेंपानीहै"),
    "letters.tsv": ["reference\thypothesis", *map("{}\t{}".format, _SENTENCES, _HEARD)],
    "phones.tsv": ["reference\thypothesis", *map("{}\t{}".format, _SENTENCES, _PHONES)],
    # Some kernels run only when there are many distinct words.
    "many.txt": [*number_words()][:1500],
    "roman.txt": ["ghar mein paani hai", "zorbtik"],
    "roman.tsv": [f"{a}{b}{c}\t{x}{y}{z}" for (a, x), (b, y), (c, z) in product(_TYPED, repeat=3)],
    "vocab.json": [json.dumps(["<pad>", *_SENTENCES[1]])],
    "pieces.json": [json.dumps(["<pad>", "▁राम", "▁ने", "▁रो", "टी", "▁खा", "ई"])],
}
_JOBS = {
    "segment": [
        "segment heard.txt --method fast",
        "segment heard.txt --method clues",
        "segment heard.txt --method fast --output-format jsonl",
        "segment heard.txt --output-format jsonl --n-best 2",
    ],
    "correct": [
        "correct heard.txt --digits",
        "correct heard.txt --output-format jsonl --n-best 2",
        "correct roman.txt --notation roman --to roman --n-best 2",
        "correct frames.npy --vocab vocab.json",
        "correct pieces.npy --vocab pieces.json",
    ],
    "simulate": [
        f"simulate many.txt --profile {profile} {options}"
        for profile in ("phonetic", "ctc", "phones")
        for options in ("", "--to ipa", "--output-format jsonl")
    ],
    "train": [
        "train said.txt many.txt",
        "train said.txt --adapt --pairs letters.tsv --base train",
        "train --pairs phones.tsv --base train",
    ],
}


@click.command()
def compile() -> None:
    """Compile all the inner loops and unpack the model now, so that no later run waits.

    Run it when you build a container image. The compiled code is for this kind of processor; to
    run the image on others, set NUMBA_CPU_NAME=generic both then and now.
    """
    click.echo("This takes about a minute.", err=True)
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        for name, lines in _FILES.items():
            Path(name).write_text("\n".join(lines) + "\n", "utf-8")
        np.save("frames.npy", 9 * np.eye(len(_SENTENCES[1]) + 1, dtype=np.float32)[1:])
        np.save("pieces.npy", 5 * np.eye(7, dtype=np.float32)[1:])
        for name, jobs in _JOBS.items():
            click.echo(f"Compiling for {name}", err=True)
            for job in jobs:
                _run_quietly([*job.split(), "-o", name])
                _check_kept()
        with suppress(MissingExtraError):
            train_roman([Path("roman.tsv")])
    with suppress(MissingExtraError), redirect_stderr(io.StringIO()):
        _recognise()
    _unpack_model()
    _check_kept()


def _check_kept() -> None:
    if FAILURES:
        raise ShabdseemaError(FAILURES[0])


def _unpack_model() -> None:
    """The parts that the tiny jobs did not need."""
    resources = Resources(Options())
    resources.check()
    for alphabet in (LETTERS, PHONEMES):
        resources.lexicon(alphabet)
        resources.usual_forms(alphabet)
        resources.spotter(alphabet)
    resources.punctuation()
    word_nodes(resources.lexicon(LETTERS))  # Even if its result is cached, other models need it.


def _run_quietly(arguments: list[str]) -> None:
    with redirect_stderr(io.StringIO()) as said:
        status = main(arguments, standalone_mode=False)
    if status:
        raise ShabdseemaError(f"`{' '.join(arguments)}` failed: {said.getvalue().strip()}")


def _recognise() -> None:
    """A recogniser needs recordings to train on, so its kernels get a model of one state."""
    from shabdseema.recognition.cepstra import Normaliser
    from shabdseema.recognition.connected_words import match_entries
    from shabdseema.recognition.hmms import Hmms, Mixtures
    from shabdseema.recognition.viterbi import SearchGraph

    one, half = np.array([[1], [0.5]], np.float32)
    matrix = np.ones((1, 1), np.float32)
    mixtures = Mixtures(np.ones(1, np.int32), one, matrix, matrix)
    SearchGraph(Hmms((), (), mixtures, half, Normaliser(one, one)), [], matrix).best_path(matrix)
    match_entries(np.ones((1, 1)), np.zeros(1, np.int32), np.arange(2, dtype=np.int32))
