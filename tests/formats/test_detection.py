import pytest

from shabdseema.errors import InputError
from shabdseema.formats.detection import detect_format
from shabdseema.formats.records import ReadOptions

SAMPLES = {
    "text": [
        "रामने, घरमें\nहाँ, ठीक",
        "2020 में कहा\n2021 में सुना",
        "G20 सम्मेलन",
        "COVID-19 सेबचो\n5G आया",
        "15-08-1947 को",
        "[संगीत] घर",
        "[1] घर",
        "{घर}",
        "दाम 1 2.50 3.00 है",
        "2.5 3.5 किलो",
        "घर (0.5) ने (0.2)",
        "m eː r aː",
        "m eː | r aː",
        "वो भी तो है ही | आ जा |",
        "ra:mne: k^ha:i:",
        "मेरा <unk> है",
        "text, message\nघर में\nराम ने",
        "राम\tने",
        "पाठ, कविता और कहानी\nघर, में",
        ";; घर",
        " " * 6000 + "घर",
    ],
    "kaldi": ["utt1 घर", "A1 घर\nA2 ने", "103-1240-0000 घर", "a.wav n eː", "s_a\tघर\ns_b\tने"],
    "ctm": ["u 1 0.32 0.24 घर", ";; note\nu A 0 0.24 घर NA lex NA", "u\t1\t0,3\t0,2\tघर"],
    "allosaurus": ["0.210 0.045 n", "#a.wav", "n (0.812) m (0.101)"],
    "tokens": [
        "sil r aː m",
        "n_B eː_E",
        "घ र | म े ं |",
    ],
    "json": ['{"text": "घर"}', "{", "[\n{", '[{"text": "घर"}]', '["घर", "ने"]', "[[[[[["],
    "csv": ["id,text", "Title\nid;text\n1;घर", "clip\tsaid\na\tघर", "u1,घर\nu2,ने"],
    "mfa-csv": ["Begin,End,Label,Type,Speaker"],
    "textgrid": ['File type = "ooTextFile"'],
}


@pytest.mark.parametrize(
    ("expected", "sample"),
    [(name, each) for name, samples in SAMPLES.items() for each in samples],
    ids=lambda value: value[:20],
)
def test_content_tells_the_format(expected, sample):
    assert detect_format("a.txt", sample.splitlines(), ReadOptions()) == expected


def test_a_name_or_an_option_tells_the_format():
    assert detect_format("a.CTM.gz", ["broken"], ReadOptions()) == "ctm"
    assert detect_format("a", ["x,y"], ReadOptions(column="y")) == "csv"


@pytest.mark.parametrize("sample", ["राम\tने\nघर\tमें", "utt1 0.32 0.24 घर"])
def test_doubt_is_put_to_the_user(sample):
    with pytest.raises(InputError, match="--input-format"):
        detect_format("a.txt", sample.splitlines(), ReadOptions())
