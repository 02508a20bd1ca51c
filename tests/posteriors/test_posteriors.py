import json
import pickle

import numpy as np
import pytest

from shabdseema import InputError, Posteriors
from shabdseema.posteriors.spikes import utterance_of

LETTERS = ["|", "घ", "र", "म", "े", "ं"]
VOCABULARY = ["<pad>", *LETTERS]
SPOKEN = [None, None, "घ", "घ", None, "र", "|", None, "म", "े", "ं", None, None]


def probabilities(columns, spoken=SPOKEN):
    """None stands for the blank, in `columns` too."""
    matrix = np.full((len(spoken), len(columns)), 0.1 / (len(columns) - 1))
    matrix[np.arange(len(spoken)), [columns.index(token) for token in spoken]] = 0.9
    return matrix


PLAIN = probabilities([None, *LETTERS])


class Tensor:
    """Behaves as a PyTorch tensor that needs a gradient."""

    dtype = "torch.float32"

    def __init__(self, values, detached=False):
        self.values, self.detached = values, detached

    def detach(self):
        return Tensor(self.values, detached=True)

    def cpu(self):
        return self

    def __array__(self, dtype=None, copy=None):
        assert self.detached
        return self.values


@pytest.mark.parametrize(
    "matrix",
    [
        PLAIN,
        PLAIN.tolist(),
        np.log(PLAIN),
        np.log(PLAIN).astype(np.float16),
        np.log(PLAIN) + 5 + np.arange(len(PLAIN))[:, None],
        Tensor(np.log(PLAIN)[None]),
        np.r_[PLAIN, np.zeros((3, 7))],
        np.r_[PLAIN, np.full((3, 7), -1)],
        np.r_[np.log(PLAIN), np.full((3, 7), -100)],
        np.r_[np.log(PLAIN), np.full((3, 7), -np.inf)],
    ],
)
def test_every_kind_of_score_gives_the_same_log_probabilities(matrix):
    posteriors = Posteriors(matrix, VOCABULARY)
    assert len(posteriors) == len(SPOKEN)
    part = posteriors.log_probabilities(2, 5)
    assert part.dtype == np.float32
    np.testing.assert_allclose(part, np.log(PLAIN[2:5]), atol=2e-3)


def test_greedy_tokens_have_their_frames_times():
    utterance = utterance_of(Posteriors(PLAIN, VOCABULARY, frame_seconds=0.04, id="u"))
    assert (utterance.id, utterance.text) == ("u", "घर में")
    times = [(token.start_time, token.end_time) for token in utterance.tokens[:2]]
    assert times == [(0.08, 0.16), (0.2, 0.24)]


@pytest.mark.parametrize("certain", [PLAIN.round(), np.where(PLAIN > 0.5, 0, -np.inf)])
def test_a_token_may_be_impossible(certain):
    assert utterance_of(Posteriors(certain, VOCABULARY)).text == "घर में"


@pytest.mark.parametrize("empty", [[], np.empty((0, 7))])
def test_no_frames_give_an_empty_line(empty):
    assert utterance_of(Posteriors(empty, VOCABULARY)).text == ""


@pytest.mark.parametrize(
    ("vocabulary", "columns", "blank"),
    [
        (LETTERS, [*LETTERS, None], None),
        (LETTERS, [None, *LETTERS], None),
        (LETTERS, [None, *LETTERS], "first"),
        (["<pad>", *LETTERS], ["<pad>", *LETTERS, None], None),
        (["<s>", "<pad>", *LETTERS], [None, "<pad>", *LETTERS], None),
        (["<pad>", "<s>", *LETTERS], ["<pad>", None, *LETTERS], None),
        ([*LETTERS, "[PAD]"], [*LETTERS, None, "<s>", "</s>"], None),
        (["<blk>", *LETTERS, "#0", "#1"], [None, *LETTERS], None),
        (["<unk>", "<s>", *LETTERS], [None, "<unk>", "<s>", *LETTERS], None),
        (["-", *LETTERS], [None, *LETTERS], None),
        ([*LETTERS, "x"], [*LETTERS, None], "x"),
        ([*LETTERS, "x"], [*LETTERS, None], -1),
        (["<pad>", *LETTERS], [*LETTERS, None], "last"),
        ([*LETTERS, "[PAD]"], [None, *LETTERS], "first"),
        (["_", *LETTERS, "<pad>"], [None, *LETTERS, "<pad>"], 0),
        (LETTERS, [None, "<pad>", "</s>", "<unk>", *LETTERS], None),
        ({token: at for at, token in enumerate(LETTERS, 1)}, [None, *LETTERS], None),
        (dict(enumerate(VOCABULARY)), [None, *LETTERS], None),
    ],
)
def test_the_blank_is_found(vocabulary, columns, blank):
    posteriors = Posteriors(probabilities(columns), vocabulary, blank=blank)
    assert (posteriors.blank, len(posteriors.labels)) == (columns.index(None), len(columns))
    assert utterance_of(posteriors).text == "घर में"


IDS = {token: at for at, token in enumerate(VOCABULARY)}


def tokenizer(vocab):
    return json.dumps({"added_tokens": [{"id": 0, "content": "<pad>"}], "model": {"vocab": vocab}})


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("vocab.json", json.dumps(dict(sorted(IDS.items())))),
        ("vocab.json", json.dumps({"eng": {"a": 0}, "hin": IDS})),
        ("vocab.json", json.dumps({"mr": ["a"], "hi": VOCABULARY})),
        ("vocab.json", json.dumps(IDS | {"[UNK]": 6})),
        ("vocab.json", json.dumps({"[UNK]": 0, " ": 1} | IDS)),
        ("tokenizer.json", tokenizer({token: IDS[token] for token in LETTERS})),
        ("tokenizer.json", tokenizer([[token, -1.5] for token in VOCABULARY])),
        ("labels", json.dumps(VOCABULARY, indent=1)),
        ("tokens.txt", "\r\n".join(VOCABULARY) + "\r\n\r\n"),
        ("tokens.txt", "\n".join(VOCABULARY).replace("|", " ")),
        ("tokens.txt", "".join(f"{token} {at}\n" for token, at in IDS.items()).replace("|", " ")),
        ("sp.vocab", "".join(f"{token}\t{-at}\n" for token, at in IDS.items()).replace("|", "▁")),
    ],
)
def test_vocabulary_files(tmp_path, name, content):
    (tmp_path / name).write_bytes(content.encode())
    assert Posteriors(PLAIN, tmp_path / name).labels == ("", " ", *LETTERS[1:])


def test_tokens_that_a_toolkit_keeps_outside_the_file(tmp_path):
    (tmp_path / "dict.ltr.txt").write_text("| 90\nघ 7\n", "utf-8")
    assert Posteriors([], tmp_path / "dict.ltr.txt").labels == ("", "", "", "<unk>", " ", "घ")
    (tmp_path / "vocab.json").write_text('{"[PAD]": 0}')
    (tmp_path / "added_tokens.json").write_text('{"<s>": 1, "a": 2}')
    assert Posteriors([], tmp_path / "vocab.json").labels == ("", "", "a")


@pytest.mark.parametrize("name", ["dict.ltr.txt", "renamed.txt"])
@pytest.mark.parametrize("counts", [range(6), [1] * 6, [0, 52, 8, 710, 44, 90], [0, 1] * 3])
def test_fairseq_numbers_tokens_by_line_whatever_their_counts(tmp_path, name, counts):
    lines = (f"{token} {count}\n" for token, count in zip(LETTERS, counts, strict=True))
    (tmp_path / name).write_text("".join(lines), "utf-8")
    matrix = probabilities([None, "<pad>", "</s>", "<unk>", *LETTERS])
    assert utterance_of(Posteriors(matrix, tmp_path / name)).text == "घर में"


def test_a_token_may_stand_once_for_each_language(tmp_path):
    tokens = ["<unk>", "▁घर", "ात", "<unk>", "▁में", "▁घर", "<blk>"]
    (tmp_path / "tokens.txt").write_text(
        "".join(f"{token} {at}\n" for at, token in enumerate(tokens)), "utf-8"
    )
    posteriors = Posteriors(np.eye(7)[[6, 5, 6, 4, 6]], tmp_path / "tokens.txt")
    assert utterance_of(posteriors).text == "घर में"


def test_the_gap_that_hugging_faces_tutorial_leaves():
    ids = {"|": 0, "घ": 2, "र": 3, "[UNK]": 3, "[PAD]": 4}
    posteriors = Posteriors(np.eye(7)[[4, 2, 4, 3, 4]], ids)
    assert (posteriors.blank, utterance_of(posteriors).text) == (4, "घर")


@pytest.mark.parametrize("left_out", [1, 3])
def test_nemos_vocab_txt_leaves_out_the_special_pieces(left_out):
    tokens = ["घ", "##र", "▁", "##में"]
    matrix = np.eye(left_out + 5)[[-1, -5, -4, -1, -3, -2, -1]]
    assert utterance_of(Posteriors(matrix, tokens)).text == "घर में"


def test_a_bar_after_subwords_is_their_blank():
    assert Posteriors(np.eye(3)[[2, 1, 2]], {"hi": ["<unk>", "▁घर", "|"]}).blank == 2


def test_a_sentencepiece_model(tmp_path):
    def field(value):
        size = len(value)
        return b"\n" + bytes([size] if size < 128 else [size % 128 + 128, size // 128]) + value

    pieces = ["<unk>", "▁घर", "में" * 20]
    model = b"".join(field(field(piece.encode()) + b"\x15\0\0\0\0") for piece in pieces)
    (tmp_path / "tokenizer.model").write_bytes(model + b"\x12\0")
    labels = Posteriors(np.eye(4), tmp_path / "tokenizer.model").labels
    assert labels == ("<unk>", " घर", pieces[2], "")
    (tmp_path / "cut.model").write_bytes(model[:-9])
    with pytest.raises(InputError, match=r"cut\.model: .* damaged; give its tokenizer\.vocab"):
        Posteriors([], tmp_path / "cut.model")


def test_the_bytes_of_a_character_are_joined():
    tokens = ["▁ड", "<0xE0>", "<0xA5>", "<0x89>", "क्टर", "<blk>"]
    assert utterance_of(Posteriors(np.eye(6), tokens)).text == "डॉक्टर"


SPIKY = [frame for token in "घर|में" for frame in (None, None, token)]


@pytest.mark.parametrize(
    ("vocabulary", "columns", "blank", "remedy"),
    [
        (VOCABULARY, [*LETTERS, None], None, "--blank last"),
        ([*LETTERS, "[PAD]"], [None, *LETTERS], None, "--blank first"),
        (LETTERS, [*LETTERS, None], "first", "--blank last"),
        (VOCABULARY, [*LETTERS[:3], None, *LETTERS[3:]], None, "the vocabulary of the model"),
    ],
)
def test_a_blank_in_another_column_is_refused(vocabulary, columns, blank, remedy):
    with pytest.raises(InputError, match=f"behaves as the blank, .*; give {remedy}"):
        Posteriors(probabilities(columns, SPIKY), vocabulary, blank=blank)


def test_silence_that_is_filled_with_word_spaces_is_no_misplaced_blank():
    spoken = [*"|" * 20, "घ", None, *"र|||में||घ", None, *"र|||में", *"|" * 20]
    assert Posteriors(probabilities([None, *LETTERS], spoken), VOCABULARY).blank == 0


@pytest.mark.parametrize(
    "tokens", [["<unk>", "▁घ", "र", "▁में", "</s>"], ["[UNK]", "घ", "##र", "में", "[SEP]"]]
)
def test_subwords(tokens):
    matrix = probabilities([*tokens, None], [tokens[1], None, *tokens[2:]])
    posteriors = Posteriors(matrix, tokens)
    assert posteriors.labels == ("<unk>", " घ", "र", " में", "", "")
    assert utterance_of(posteriors).text == "घर में"


@pytest.mark.parametrize(
    ("matrix", "vocabulary", "cause"),
    [
        (PLAIN[:, :5], VOCABULARY, "5 columns, and the vocabulary 7 tokens"),
        (PLAIN, VOCABULARY[:-1], "7 columns, and the vocabulary 6 tokens"),
        (PLAIN.T, VOCABULARY, "transposed"),
        (np.log(PLAIN[:7].T), VOCABULARY, "transposed"),
        (np.r_[PLAIN[:2], np.full((1, 7), np.nan)], VOCABULARY, "frame 2 has NaN"),
        (np.where(PLAIN > 0.5, np.inf, 0), VOCABULARY, "frame 0 has infinity"),
        (np.r_[np.zeros((1, 7)), PLAIN], VOCABULARY, "frame 0 has no probability"),
        (np.r_[PLAIN[:3], np.full((30, 7), -1), PLAIN], VOCABULARY, "frame 3 has a value below 0"),
        (np.r_[PLAIN, [[1, 0, 0, 0, 0, 0, -0.01]]], VOCABULARY, "frame 13 has a value below 0"),
        (np.r_[PLAIN, [[7, 0, 0, 0, 0, 0, 0]]], VOCABULARY, "frame 13 .* above 1"),
        (PLAIN.astype(object), VOCABULARY, "object array"),
        ([[0.5, 0.5], [1]], VOCABULARY, "differ in length"),
        (PLAIN.argmax(axis=1), VOCABULARY, "argmax"),
        (np.stack([PLAIN, PLAIN]), VOCABULARY, "Posteriors.batch"),
        (PLAIN, ["x", *LETTERS], "--blank .column 0, 'x'"),
    ],
)
def test_a_bad_matrix_is_named_with_the_cause(matrix, vocabulary, cause):
    with pytest.raises(InputError, match=f"^u1: .*{cause}"):
        Posteriors(matrix, vocabulary, id="u1")


@pytest.mark.parametrize(
    ("vocabulary", "cause"),
    [
        ({"a": 0, "b": 0}, "share column 0"),
        ({"model_type": "wav2vec2"}, "for its column"),
        ({"eng": {"a": 0}, "mar": {"a": 0}}, "none for 'hin'"),
        ([1, 2], "must list"),
        ("no-such.json", "cannot be read"),
    ],
)
def test_a_bad_vocabulary(vocabulary, cause):
    with pytest.raises(InputError, match=cause):
        Posteriors(PLAIN, vocabulary)


def test_a_batch_is_cut_to_its_lengths():
    padded = np.stack([PLAIN, PLAIN, PLAIN])
    padded[1, 6:] = np.nan
    batch = Posteriors.batch(Tensor(padded), [13, 6, 0], VOCABULARY, ids="abc")
    greedy = [utterance_of(pickle.loads(pickle.dumps(each))) for each in batch]
    assert [(each.id, each.text) for each in greedy] == [("a", "घर में"), ("b", "घर"), ("c", "")]
    assert np.shares_memory(batch[0].matrix, padded)
    with pytest.raises(InputError, match="number of frames from 0 to 13"):
        Posteriors.batch(padded, [16000, 8000, 0], VOCABULARY)
    with pytest.raises(InputError, match="put the utterances first"):
        Posteriors.batch(padded.swapaxes(0, 1), [13, 6, 0], VOCABULARY)
