import pytest

from shabdseema.formats.units import Unit, join_units


@pytest.mark.parametrize(
    ("labels", "text"),
    [
        ("घर में", "घर में"),
        ("<eps> घर sil में !SIL", "घर में"),
        ("घर <UNK> में spn", "घर <unk> में <unk>"),
        ("घर है |", "घर है |"),
        ("घ र | म े ं |", "घर में"),
        ("<b> घ <b> र <space> म <b> े ं", "घर में"),
        ("रा म ने रो टी", "रामनेरोटी"),
        ("▁घ र ▁में", "घर में"),
        ("घर<space>में", "घर में"),
        ("ड़ क", "ड़क"),
        ("sil r aː m <blk> n eː sp", "raːmneː"),
        ("t͡ʃʰ ə t̪ | uə", "t͡ʃʰət̪ uə"),
        ("k^h a:", "k^ha:"),
        ("SIL_S r_B aː_I m_E oː_S n_B eː_E", "raːm oː neː"),
        ("raːm neː", "raːm neː"),
        ("घर plan_B में", "घर plan_B में"),
        ("मेरा SP है", "मेरा SP है"),
    ],
)
def test_labels_become_text(labels, text):
    assert join_units([Unit(label) for label in labels.split()]).text == text


def test_tokens_point_into_the_text_and_back_at_their_units():
    hypotheses = (("aː_E", 0.6), ("<blk>", 0.2))
    joined = join_units(
        [Unit("sil"), Unit("k_B", 1, 2), Unit("aː_E", 2, 3, hypotheses), Unit("m_S")]
    )
    assert [joined.text[token.start : token.end] for token in joined.tokens] == ["k", "aː", "m"]
    assert joined.origins == (1, 2, 3)
    assert joined.tokens[1].candidates == (("aː", 0.6), ("", 0.2))
