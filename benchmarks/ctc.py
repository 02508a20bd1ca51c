"""Decode CTC posteriors beside pyctcdecode and flashlight, and rewrite docs/measurements.md.

The peers get a KenLM 4-gram of our training text, and weights tuned on training clips. They need
an environment of their own, since pyctcdecode holds NumPy below 2:

    python -m venv build/peers
    build/peers/bin/pip install 'numpy<2' kenlm pyctcdecode flashlight-text
    python benchmarks/ctc.py DATA --peers build/peers/bin/python --lmplz kenlm/build/bin/lmplz

`lmplz` builds from KenLM's source with CMake and Boost. `espeak-ng` must be on the path, to spell
the lexicon in the phone engine's phones. The 4-gram, the lexicons, the weights and the peers'
results are kept in `--cache`, and only what it lacks is measured. Our own rows always are.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
import tomllib
import unicodedata
from functools import cache
from itertools import pairwise
from pathlib import Path

import numpy as np
import speed
from pages import DOCS, column, fill, markdown
from sets import FRAME_SECONDS

import shabdseema
from shabdseema.evaluation import evaluate, normalise
from shabdseema.training.language.corpus import read_corpus

ROOT = Path(__file__).parents[1]
TUNING_CLIPS = 60
LEAST_WEIGHT = 0.1
"""The peers cannot weigh their sources, and do better without those that we weigh below this."""
# For each peer, its first language-model weight and word score, and its steps in each.
PEERS = {"flashlight": ((1.6, 0.0), (0.3, 1.0)), "pyctcdecode": ((0.6, 1.0), (0.15, 1.0))}
ENGINES = {"hindi-letters": [*PEERS], "hindi-subwords": [*PEERS], "hindi-phones": ["flashlight"]}


def references(folder, clips=None):
    table = [folder / "text.tsv"]
    return dict(zip(column(table, "id")[:clips], column(table, "reference")[:clips], strict=True))


def cached(path, make):
    if not path.exists():
        path.write_text(json.dumps(make(), ensure_ascii=False), "utf-8")
    return json.loads(path.read_bytes())


class Peers:
    def __init__(self, data, folder, python, lmplz):
        self.data, self.folder, self.python = data, folder, python
        self.train, self.dev = data / "engines/train", data / "engines/dev"
        self.text, self.arpa = folder / "text.txt", folder / "4-gram.arpa"
        self.tuning_ids = cached(folder / "tuning-clips.json", self.write_text)
        if not self.arpa.exists():
            command = [lmplz, "-o", "4", "-S", "1G", "-T", folder, "--text", self.text]
            subprocess.run([*command, "--arpa", self.arpa], check=True, stderr=subprocess.DEVNULL)

    def write_text(self):
        """Returns the clips to tune on, whose sentences the text must not hold."""
        sources = tomllib.loads((ROOT / "corpora/sources.toml").read_text("utf-8"))["source"]
        names = {source["file"] for source in sources if source["weight"] >= LEAST_WEIGHT}
        files = [(path, 1.0) for path in sorted(self.data.glob("train*/*")) if path.name in names]
        corpus, held_out = read_corpus(files)
        text = unicodedata.normalize("NFD", "\n".join(filter(None, (corpus + held_out).texts())))
        self.text.write_text(text + "\n", "utf-8")
        said, seen = references(self.train), normalise(text)
        with np.load(self.train / "hindi-subwords.npz") as archive:  # It has the fewest clips.
            shuffled = np.random.default_rng(0).permutation(sorted(archive)).tolist()
        unseen = (key for key in shuffled if normalise(said[key]) not in seen)
        return [next(unseen) for _ in range(TUNING_CLIPS)]

    def lexicon(self, engine):
        """Each word of the text, in the engine's tokens."""
        words = sorted(set(self.text.read_text("utf-8").split()))
        ids = json.loads((self.dev / f"{engine}.vocab.json").read_bytes())
        if engine == "hindi-phones":
            spelt = espeak_phones(words)
        else:
            spelt = [pieces(word, ids) if engine == "hindi-subwords" else [*word] for word in words]
        return {word: s for word, s in zip(words, spelt, strict=True) if s and {*s} <= ids.keys()}

    def measure(self, peer, engine, clips):
        lexicon = self.folder / f"{engine}.lexicon.json"
        cached(lexicon, lambda: self.lexicon(engine))
        files = [self.arpa, lexicon, self.dev / f"{engine}.vocab.json"]
        command = [self.python, Path(__file__).with_name("ctc_peers.py"), peer, *files]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
        with subprocess.Popen(command, text=True, **pipes) as process:

            def decode(folder, ids, weights):
                request = {"archive": str(folder / f"{engine}.npz"), "ids": ids, "weights": weights}
                print(json.dumps(request), file=process.stdin, flush=True)
                answer, said = json.loads(process.stdout.readline()), references(folder)
                wer = evaluate([said[key] for key in ids], answer["texts"]).wer
                return {"wer": wer, "seconds": answer["seconds"], "weights": weights}

            weights = cached(
                self.folder / f"{peer}-{engine}.weights.json",
                lambda: tune(lambda w: decode(self.train, self.tuning_ids, w)["wer"], *PEERS[peer]),
            )
            return decode(self.dev, [*references(self.dev, clips)], weights)


def pieces(word, ids):
    """SentencePiece's byte-pair encoding, whose pieces are numbered in the order of merging."""
    parts = ["\N{LOWER ONE EIGHTH BLOCK}", *word]
    while merges := [(ids[a + b], at) for at, (a, b) in enumerate(pairwise(parts)) if a + b in ids]:
        at = min(merges)[1]
        parts[at : at + 2] = [parts[at] + parts[at + 1]]
    return parts


def espeak_phones(words):
    command = ["espeak-ng", "-q", "-v", "hi", "--ipa", "--sep=_"]
    text = unicodedata.normalize("NFC", "\n".join(words) + "\n")
    said = subprocess.run(command, input=text, text=True, capture_output=True, check=True).stdout
    said = unicodedata.normalize("NFD", said.translate(str.maketrans("_", " ", "ˈˌ")))
    return [line.split() for line in said.splitlines()]


def tune(error_rate, weights, steps):
    """Step in one weight at a time, for as long as the error rate falls."""
    error_rate, moves, best = cache(error_rate), np.diag(steps), None
    while weights != best:
        best = weights
        around = map(tuple, (best + np.r_[moves, -moves]).round(2).tolist())
        weights = min([best, *around], key=error_rate)
    return best


def ours(dev, engine, matrices, model):
    segmenter = shabdseema.Segmenter(model=model)
    vocabulary = json.loads((dev / f"{engine}.vocab.json").read_bytes())

    def decode(some):
        frames = (
            shabdseema.Posteriors(it, vocabulary, frame_seconds=FRAME_SECONDS[engine])
            for it in some
        )
        return [result.text for result in segmenter.correct_many(frames)]

    decode(matrices[:3])
    began = time.process_time()
    texts = decode(matrices)
    seconds = time.process_time() - began
    return {"wer": evaluate([*references(dev, len(texts)).values()], texts).wer, "seconds": seconds}


def beside_peers(dev, matrices, of_peers, model):
    rows = []
    for engine in ENGINES:
        duration = sum(map(len, matrices[engine])) * FRAME_SECONDS[engine]
        results = of_peers[engine] | {"shabdseema": ours(dev, engine, matrices[engine], model)}
        for name, result in results.items():
            pace = duration / result["seconds"]
            rows.append([f"`{engine}`", name, f"{result['wer']:.1f}", f"{pace:,.0f}"])
    return markdown(["engine", "decoder", "WER", "times real time"], rows)


def one_matrix(dev, matrices, model):
    frames, rows = np.concatenate(matrices), []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "speech.npy"
        command = [*speed.OURS, "correct", path, "--vocab", dev / "hindi-letters.vocab.json"]
        command += ["--model", model] if model else []

        def run(minutes):
            length = int(minutes * 60 / FRAME_SECONDS["hindi-letters"])
            np.save(path, frames[np.arange(length) % len(frames)])
            return speed.run_once(command)

        start_up = min(run(0.05) for _ in range(2))
        for minutes in (15, 60):
            whole = run(minutes)
            seconds = whole.cpu_seconds - start_up.cpu_seconds
            rows.append([f"{minutes} minutes", f"{seconds:.1f}", f"{whole.megabytes:.0f}"])
    return markdown(["as one matrix", "CPU seconds, less start-up", "peak MB"], rows)


def main(data, folder, python, lmplz, model, clips):
    folder.mkdir(parents=True, exist_ok=True)

    def result(peer, engine):
        def measure():
            if not python:
                sys.exit(f"the cache holds no result of {peer} on {engine}; give --peers")
            return Peers(data, folder, python, lmplz).measure(peer, engine, clips)

        return cached(folder / f"{peer}-{engine}.result-{clips or 'all'}.json", measure)

    dev = data / "engines/dev"
    of_peers = {engine: {it: result(it, engine) for it in own} for engine, own in ENGINES.items()}
    matrices = {}
    for engine in ENGINES:
        with np.load(dev / f"{engine}.npz") as archive:
            matrices[engine] = [archive[key].astype(np.float32) for key in references(dev, clips)]
    tables = {"posteriors": beside_peers(dev, matrices, of_peers, model)}
    if not clips:
        tables["one-matrix"] = one_matrix(dev, matrices["hindi-letters"], model)
    print(*tables.values(), sep="\n\n")
    if not (model or clips):
        fill(DOCS / "measurements.md", tables)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("data", type=Path, help="the folder that holds train and engines")
    parser.add_argument("--cache", type=Path, default=ROOT / "build/ctc-peers")
    parser.add_argument("--peers", help="the Python of the peers' environment")
    parser.add_argument("--lmplz", default="lmplz")
    parser.add_argument("--model", help="measure this model, and leave the docs as they are")
    parser.add_argument("--clips", type=int, help="try on so many, and leave the docs as they are")
    given = parser.parse_args()
    main(given.data, given.cache, given.peers, given.lmplz, given.model, given.clips)
