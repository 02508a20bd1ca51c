"""What `train` reads."""

import pytest

from shabdseema.errors import InputError
from shabdseema.formats.reading import read_sentences
from shabdseema.formats.records import ReadOptions
from shabdseema.training.engines.pairs import read_pairs
from shabdseema.training.language.corpus import read_corpus


@pytest.mark.parametrize(
    "content",
    [
        "घर में\n",
        "utt1 घर में\n",
        {"text": "घर में", "segments": [{"id": 0, "start": 0, "end": 1, "text": "घर में"}]},
        {"audio_filepath": "a.wav", "text": "घर में", "pred_text": "घरमे"},
        "id,Reference,hypothesis\nu1,घर में,घरमे\n",
        "1\n00:00:01,000 --> 00:00:02,000\n<i>घर</i>\nमें\n",
    ],
)
def test_only_the_words_of_a_file_are_learned(save, content):
    corpus, _ = read_corpus([(save(content), 1.0)])
    assert [corpus.forms[token] for token in corpus.tokens] == ["घर", "में", ""]


@pytest.mark.parametrize("name", ["prose.txt", "prose.tsv"])
def test_prose_with_tabs_is_prose(save, name):
    assert list(read_sentences(save("घर\tमें\nराम\tने\n", name))) == ["घर\tमें", "राम\tने"]


def test_the_remedy_is_no_option_that_train_lacks(save):
    with pytest.raises(InputError, match=r"holds the text; call the one to learn from 'text'$"):
        list(read_sentences(save({"a": "घर", "b": "ने"})))
    with pytest.raises(InputError, match="among 'said', 'hypothesis'; in the header, name one"):
        list(read_pairs(save("said,hypothesis\nघर,घर\n"), None, "auto", ReadOptions()))
