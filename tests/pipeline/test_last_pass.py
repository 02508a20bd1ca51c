import pytest
from click.testing import CliRunner

from shabdseema import InputError, ModelError, Segmenter
from shabdseema.cli import main
from shabdseema.lm.neural import Choice, _Pretrained

HEARD = "ʋəɦpaːniːpiːt̪aːɦɛkəməɾeːmeːpaːt̪kiː"


def preferring(word):
    return lambda texts: [50.0 * text.split().count(word) for text in texts]


def test_a_function_chooses_among_our_own_readings():
    best, other, *_ = Segmenter(n_best=3, error_level=0.3).correct(HEARD).alternatives
    word = min(set(other.text.split()) - set(best.text.split()))
    assert word in Segmenter(rescore=preferring(word), error_level=0.3).correct(HEARD).text.split()
    assert Segmenter(rescore=preferring("हाथी"), error_level=0.3).correct(HEARD).text == best.text


def test_no_score_changes_a_number_or_a_negation():
    def against_them(texts):
        return [-1000.0 * ("सात" in text) - 1000.0 * ("नहीं" in text) for text in texts]

    words = Segmenter(rescore=against_them).correct("वह मेरे सात नहीं आया").text.split()
    assert {"सात", "नहीं"} <= set(words)


def test_only_a_recordings_lines_are_each_others_context():
    asked = []

    def score(texts):
        asked.extend(texts)
        return [0.0] * len(texts)

    segmenter, lines = (
        Segmenter(rescore=score, error_level=0.1),
        ["स्टेशन पर रेलगाड़ी आ गई", "तुम भी थोड़ा पानि पी लो और बैठ जाओ"],
    )
    segmenter.correct_lines(lines)
    assert not any("रेलगाड़ी" in text and "पी" in text for text in asked)
    segmenter.correct_recording(lines)
    assert any("रेलगाड़ी" in text and "पी" in text for text in asked)


@pytest.mark.parametrize("score", [lambda _: [], lambda texts: [float("nan")] * len(texts), 7])
def test_a_bad_function(score):
    with pytest.raises(InputError):
        Segmenter(rescore=score, error_level=0.3).correct(HEARD)


@pytest.fixture(params=["masked", "causal"])
def untrained(request, tmp_path):
    """A tiny model of single characters, saved in a folder."""
    library, torch = pytest.importorskip("transformers"), pytest.importorskip("torch")
    tokenizers = pytest.importorskip("tokenizers")
    pieces = ["<unk>", "<s>", "<mask>", " ", *map(chr, range(0x900, 0x966))]
    vocabulary = {piece: number for number, piece in enumerate(pieces)}
    inner = tokenizers.Tokenizer(tokenizers.models.BPE(vocabulary, [], unk_token="<unk>"))
    special = {"mask_token": "<mask>"} if request.param == "masked" else {"bos_token": "<s>"}
    library.PreTrainedTokenizerFast(tokenizer_object=inner, **special).save_pretrained(tmp_path)
    torch.manual_seed(0)
    sizes = {"hidden_size": 16, "num_hidden_layers": 1, "num_attention_heads": 2}
    if request.param == "masked":
        model = library.BertForMaskedLM(library.BertConfig(vocab_size=len(pieces), **sizes))
    else:
        model = library.GPT2LMHeadModel(library.GPT2Config(vocab_size=len(pieces), **sizes))
    model.save_pretrained(tmp_path)
    return tmp_path


def test_a_model_that_knows_no_hindi_is_refused(untrained):
    done = CliRunner().invoke(main, ["correct", "--rescore", str(untrained)], input="घर\n")
    assert done.exit_code == 2
    assert "knows too little Hindi" in done.stderr


def test_a_reading_costs_what_its_own_pieces_do(untrained):
    ((short, long),) = _Pretrained(str(untrained))([Choice("वह", ("घर", "पाठशाला"), "गया")])
    # An untrained model gives each of about a hundred pieces the same probability.
    assert short - long == pytest.approx(5 * 4.65, abs=2)


def test_a_folder_that_holds_no_model(tmp_path):
    pytest.importorskip("transformers")
    with pytest.raises(ModelError, match="cannot be loaded"):
        Segmenter(rescore=tmp_path)
