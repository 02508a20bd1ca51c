"""The tools that a user might pick instead, as filters from unspaced lines to spaced ones.

python benchmarks/peers.py sentencepiece-lines|sentencepiece-batches|symspellpy COUNTS FILE
"""

import gc
import math
import sys
from pathlib import Path

LONGEST_WORD = 15
"""symspellpy's time grows with it. Below this its accuracy starts to fall."""


def sentencepiece(counts):
    from sentencepiece import SentencePieceProcessor
    from sentencepiece.sentencepiece_model_pb2 import ModelProto

    model, total = ModelProto(), sum(counts.values())
    model.normalizer_spec.name, model.normalizer_spec.add_dummy_prefix = "identity", False
    model.pieces.add(piece="<unk>", type=ModelProto.SentencePiece.UNKNOWN)
    letters = dict.fromkeys(sorted(set("".join(counts))), 0.01)
    for word, count in (letters | counts).items():
        model.pieces.add(piece=word, score=math.log(count / total))
    return SentencePieceProcessor(model_proto=model.SerializeToString())


def sentencepiece_lines(counts):
    encode = sentencepiece(counts).encode_as_pieces
    return lambda lines: map(" ".join, map(encode, lines))


def sentencepiece_batches(counts):
    processor = sentencepiece(counts)
    return lambda lines: map(" ".join, processor.encode(lines, out_type=str, num_threads=1))


def symspellpy(counts):
    from symspellpy import SymSpell

    speller = SymSpell(max_dictionary_edit_distance=0)
    for word, count in counts.items():
        speller.create_dictionary_entry(word, count)
    return lambda lines: (
        speller.word_segmentation(line, 0, LONGEST_WORD).segmented_string for line in lines
    )


PEERS = {
    "sentencepiece-lines": sentencepiece_lines,
    "sentencepiece-batches": sentencepiece_batches,
    "symspellpy": symspellpy,
}

if __name__ == "__main__":
    name, counts_file, text_file = sys.argv[1:]
    rows = map(str.split, Path(counts_file).read_text("utf-8").splitlines())
    segment = PEERS[name]({word: int(count) for word, count in rows})
    gc.disable()
    with Path(text_file).open(encoding="utf-8") as file:
        while block := file.readlines(1 << 18):
            print("\n".join(segment([line.rstrip("\n") for line in block])))
