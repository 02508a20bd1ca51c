import gzip
import itertools
from math import log, log10
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

from shabdseema import InputError, Segmenter
from shabdseema.cli import main
from shabdseema.hindi.alphabets import FOREIGN, NUMBER
from shabdseema.lm.ngrams import COST_STEP
from shabdseema.lm.word_model import UNKNOWN_TOKEN, Language
from shabdseema.training.language.arpa_conversion import convert_arpa
from shabdseema.training.language.ngrams import costs_of

WORDS = ["घर", "में", "पानी", "है"]
SMALL = {
    "<s>": (-99, -0.3),
    "</s>": (-0.8, 0),
    "घर": (-0.6, -0.2),
    "में": (-0.7, 0.1),
    "<s> घर": (-0.2, 0),
    "घर में": (-0.1, 0),
}


def arpa_text(model):
    """`model` maps each n-gram to its log10 probability and back-off weight."""
    orders = range(1, max(len(ngram.split(" ")) for ngram in model) + 1)
    sections = [[ngram for ngram in model if len(ngram.split(" ")) == n] for n in orders]
    lines = ["", "\\data\\", *(f"ngram {n}={len(sections[n - 1])}" for n in orders)]
    for n, ngrams in enumerate(sections, 1):
        lines += ["", f"\\{n}-grams:"]
        for ngram in ngrams:
            probability, backoff = model[ngram]
            lines.append(f"{probability}\t{ngram}" + f"\t{backoff}" * bool(backoff))
    return "\n".join([*lines, "", "\\end\\", ""])


@pytest.fixture
def arpa(tmp_path):
    def write(model):
        path = tmp_path / "own.arpa"
        path.write_text(model if isinstance(model, str) else arpa_text(model), "utf-8")
        return path

    return write


def costs(path, sentences):
    """Of each word of each sentence and of its end, after the model has been stored."""
    language = Language.from_part(convert_arpa(path)[0].to_part())
    for words in sentences:
        tokens = [language.spellings.index(w) if isinstance(w, str) else w for w in words]
        yield costs_of(language.word_model.ngrams, np.array([*tokens, 0], np.int32))


def by_definition(model, words):
    ngram, context = " ".join(words), " ".join(words[:-1])
    if ngram in model:
        return -log(10) * model[ngram][0]
    return -log(10) * model.get(context, (0, 0))[1] + by_definition(model, words[1:])


def random_model(order, kept_share):
    """With back-off weights of both signs. Each value is a whole number of cost steps."""
    rng, model, step = np.random.default_rng(order), {}, COST_STEP / log(10)
    for length in range(1, order + 1):
        for words in itertools.product(["<s>", *WORDS, "</s>"], repeat=length):
            is_possible = "<s>" not in words[1:] and "</s>" not in words[:-1]
            if is_possible and (length == 1 or rng.random() < kept_share):
                has_backoff = length < order and words[-1] != "</s>"
                model[" ".join(words)] = (
                    -step * rng.integers(30, 60),
                    -step * rng.integers(-4, 12) * has_backoff,
                )
    return model


SENTENCES = [[*np.random.default_rng(seed).choice(WORDS, seed % 9)] for seed in range(150)]


@pytest.mark.parametrize("order", [1, 2, 3, 6])
@pytest.mark.parametrize("kept_share", [0.3, 1], ids=["pruned", "whole"])
def test_scores_are_those_of_the_file(arpa, order, kept_share):
    model = random_model(order, kept_share)
    for words, found in zip(SENTENCES, costs(arpa(model), SENTENCES), strict=True):
        marked = ["<s>", *words, "</s>"]
        expected = [by_definition(model, marked[: end + 1]) for end in range(1, len(marked))]
        assert found == pytest.approx(expected, abs=1e-3)


def kenlm_file(order):
    model = random_model(order, 1) | {"<unk>": (-5, 0)}
    return {ngram: value for ngram, value in model.items() if ngram.count(" ") < order}


def recorded_by_kenlm(order):
    """The log10 scores that KenLM 0.3.0 gave. It is slow to build, so few installs have it."""
    rows = (Path(__file__).parent / "kenlm-scores.tsv").read_text("utf-8").splitlines()
    for own, sentence, scores in (row.split("\t") for row in rows):
        if int(own) == order:
            yield sentence.split(), np.array(scores.split(), float)


@pytest.mark.parametrize("order", [2, 4, 6])
def test_scores_are_those_of_kenlm(arpa, order):
    sentences, scores = zip(*recorded_by_kenlm(order), strict=True)
    for found, theirs in zip(costs(arpa(kenlm_file(order)), sentences), scores, strict=True):
        assert found == pytest.approx(-log(10) * theirs, abs=1e-3)


@pytest.mark.parametrize("order", [2, 4, 6])
def test_kenlm_gives_the_recorded_scores(arpa, order):
    model = pytest.importorskip("kenlm").Model(str(arpa(kenlm_file(order))))
    for words, recorded in recorded_by_kenlm(order):
        scores = [score for score, _, _ in model.full_scores(" ".join(words))]
        assert scores == pytest.approx(recorded, abs=1e-4)


def test_words_that_are_one_token_add_up_and_share_their_contexts(arpa):
    shares = {"गए": 0.3, "गये": 0.1, "घर": 0.2, "12": 0.02, "३": 0.03, "OTP": 0.1, "है।": 0.1}
    model = {"<s>": (-99, 0), "</s>": (-1, 0), ",": (-2, 0)}
    model |= {word: (log10(share), log10(0.5)) for word, share in shares.items()}
    pairs = {"घर गये": 0.5, "गए है।": 0.4, "गये है।": 0.8, "घर ,": 0.1, ", घर": 0.9}
    model |= {pair: (log10(share), 0) for pair, share in pairs.items()}
    [found] = costs(arpa(model), [["घर", "गए", "है", NUMBER, FOREIGN, UNKNOWN_TOKEN]])
    expected = [0.2, 0.5 + 0.5 * 0.3, 0.75 * 0.4 + 0.25 * 0.8, 0.025, 0.05, 0.01, 0.1]
    assert np.exp(-found) == pytest.approx(expected, rel=0.09)


@pytest.mark.parametrize(
    "restyle",
    [
        lambda text: text.replace("\t", "  ").replace("\n", " \r\n"),
        lambda text: "\ufeffwritten by some toolkit\n" + text.replace("=", " =   "),
        lambda text: text.replace("-99", "-inf").replace("\\2-grams:", "\\2-grams:\n-1 <s> <s>"),
        lambda text: text.replace("-99", "-3\tघर\xa0घर\n0"),
    ],
)
def test_other_toolkits_styles(arpa, restyle):
    path = arpa(SMALL)
    [expected] = costs(path, [["घर", "में", "घर"]])
    path.write_bytes(gzip.compress(restyle(arpa_text(SMALL)).encode()))
    assert next(costs(path, [["घर", "में", "घर"]])) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("\\data\\", "घर में", r"no \\data\\ line"),
        ("\n\\data", "mmap lm http", "KenLM binary"),
        ("ngram 2=2\n", "ngram 2=2\n" * 6, "line 11: the model's order is 7"),
        ("ngram 2=2", "ngram 2=3", "line 16: there are 2 2-grams of 3"),
        ("\\end\\", "", "cut short"),
        ("\\2-grams:", "\\3-grams:", r"line 12: \\2-grams: should begin"),
        ("-0.1\tघर में", "nan\tघर में", "line 14: give a log10 probability"),
        ("-0.1\tघर में", "0.8\tघर में", "line 14: give a log10 probability"),
        ("-0.1\tघर में", "-0.1\tघर", "line 14: give a log10 probability"),
        ("घर में", "घर पर", "line 14: the word 'पर' is not among"),
        ("घर", "▁घर", "subwords"),
    ],
)
def test_a_bad_file_is_refused_by_its_line(arpa, old, new, message):
    with pytest.raises(InputError, match=f"own.arpa.*{message}"):
        convert_arpa(arpa(arpa_text(SMALL).replace(old, new)))


@pytest.mark.parametrize("options", [[], ["--adapt"]], ids=["alone", "mixed"])
def test_decoding_with_the_users_model(arpa, tmp_path, options):
    model = SMALL | {"मेरागाँवपुर": (-1, 0), "मेरागाँवपुर में": (-0.1, 0)}
    arguments = ["train", "--arpa", str(arpa(model)), *options, "-o", str(tmp_path / "model")]
    result = CliRunner().invoke(main, arguments)
    assert result.exit_code == 0, result.output
    for lines in ("the base's", "your ARPA model's"):
        assert (f"WER on held-out lines like {lines}" in result.stderr) == bool(options)
    segmenter = Segmenter(model=tmp_path / "model")
    assert segmenter.correct("meːraːɡãːʋpʊrmẽːɡʱər").text == "मेरागाँवपुर में घर"
    words = segmenter.segment("घर में पानी").words
    assert [word.known for word in words] == [True, True, bool(options)]


@pytest.mark.parametrize(
    "tokens",
    [
        [*"घरमेंपान|", "\u095b"],
        [chr(100 + piece) for piece in range(4096)],
        [letter + sign for letter in "कगचतनपमरलस" for sign in ("", "ा", "े", "ों")],
        ["सर@@", "कार", "पानी", "घर"],
        ["सरकार", "किसान", "लड़क", "ों", "ियां"],
    ],
    ids=["letters", "nemo", "aksharas", "bpe", "morphs"],
)
def test_a_model_of_parts_of_words_is_refused(arpa, tokens):
    with pytest.raises(InputError, match="no model of whole Devanagari words"):
        convert_arpa(arpa(dict.fromkeys(["<s>", "</s>", *tokens], (-2, 0))))


def test_irstlms_intermediate_format_is_refused(arpa):
    with pytest.raises(InputError, match=r"line 1: .*compile-lm --text=yes"):
        convert_arpa(arpa("iARPA\n" + arpa_text(SMALL)))
