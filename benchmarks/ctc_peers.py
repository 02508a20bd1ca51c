"""Decode CTC posteriors with pyctcdecode or flashlight, in their own environment. See ctc.py.

python benchmarks/ctc_peers.py pyctcdecode|flashlight LM LEXICON VOCABULARY

Each line of input is JSON with `archive`, `ids` and `weights`, and each line of output has `texts`
and `seconds`.
"""

import json
import sys
import time
from pathlib import Path

import numpy as np

BLANK, SPACE = "<pad>", "|"
BEAM = 100


def pyctcdecode(language_model, lexicon, columns):
    from pyctcdecode import build_ctcdecoder

    labels = [
        {BLANK: "", SPACE: " "}.get(token, token) for token in sorted(columns, key=columns.get)
    ]
    decoder = build_ctcdecoder(labels, language_model, unigrams=list(lexicon))

    def with_weights(lm_weight, word_score):
        decoder.reset_params(alpha=lm_weight, beta=word_score)
        return lambda matrix: decoder.decode(matrix, beam_width=BEAM)

    return with_weights


def flashlight(language_model, lexicon, columns):
    from flashlight.lib.text import decoder as library
    from flashlight.lib.text.decoder.kenlm import KenLM
    from flashlight.lib.text.dictionary import Dictionary

    words = Dictionary([*lexicon, "<unk>"])
    model = KenLM(language_model, words)
    blank, silence = columns[BLANK], columns.get(SPACE, columns[BLANK])
    word_end = [silence] if SPACE in columns else []
    trie, start = library.Trie(len(columns), silence), model.start(False)
    for number, tokens in enumerate(lexicon.values()):
        spelling = [columns[token] for token in tokens] + word_end
        trie.insert(spelling, number, model.score(start, number)[1])
    trie.smear(library.SmearingMode.MAX)
    # The last word needs its space too.
    last_frame = np.where(np.arange(len(columns)) == silence, 0, -30).astype(np.float32)

    def with_weights(lm_weight, word_score):
        options = library.LexiconDecoderOptions(
            beam_size=BEAM,
            beam_size_token=15,
            beam_threshold=25,
            lm_weight=lm_weight,
            word_score=word_score,
            unk_score=-np.inf,
            sil_score=0,
            log_add=False,
            criterion_type=library.CriterionType.CTC,
        )
        unknown = len(lexicon)
        decoder = library.LexiconDecoder(options, trie, model, silence, blank, unknown, [], False)

        def decode(matrix):
            frames = np.vstack([matrix, last_frame])
            best = decoder.decode(frames.ctypes.data, *frames.shape)[0]
            return " ".join(words.get_entry(word) for word in best.words if word >= 0)

        return decode

    return with_weights


def main(name, language_model, lexicon, vocabulary):
    lexicon, columns = (json.loads(Path(path).read_bytes()) for path in (lexicon, vocabulary))
    columns = {BLANK if token == "<blank>" else token: at for token, at in columns.items()}
    with_weights = {"pyctcdecode": pyctcdecode, "flashlight": flashlight}[name](
        language_model, lexicon, columns
    )
    for request in map(json.loads, sys.stdin):
        with np.load(request["archive"]) as archive:
            matrices = [archive[key].astype(np.float32) for key in request["ids"]]
        decode, began = with_weights(*request["weights"]), time.process_time()
        texts = [decode(matrix) for matrix in matrices]
        print(json.dumps({"texts": texts, "seconds": time.process_time() - began}), flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
