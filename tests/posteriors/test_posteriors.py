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
        np.r_[np.log(PLAIN), np.full((3, 7), -100)],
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
        ({token: at for at, token in enumerate(LETTERS, 1)}, [None, *LETTERS], None),
        (dict(enumerate(VOCABULARY)), [None, *LETTERS], None),
    ],
)
def test_the_blank_is_found(vocabulary, columns, blank):
    posteriors = Posteriors(probabilities(columns), vocabulary, blank=blank)
    assert (posteriors.blank, len(posteriors.labels)) == (columns.index(None), len(columns))
    assert utterance_of(posteriors).text == "घर में"


IDS = {token: at for at, token in enumerate(VOCABULARY)}


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("vocab.json", json.dumps(dict(sorted(IDS.items())))),
        ("vocab.json", json.dumps({"eng": {"a": 0}, "hin": IDS})),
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
