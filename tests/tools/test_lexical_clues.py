import pytest

from shabdseema.clues.verification import key_of, read_permitted
from shabdseema.errors import InputError
from shabdseema.hindi.alphabets import PHONEMES
from shabdseema.text.writing import write
from tools.lexical_clues import write_clue_tables


def test_the_tables_hold_what_the_text_shows(tmp_path):
    text = tmp_path / "text.txt"
    text.write_text("प्रेम का गीत\nपति का काम\n" * 4, "utf-8")
    write_clue_tables([text], tmp_path)

    permitted = read_permitted(tmp_path / "lexical-clues.tsv", PHONEMES)
    assert {
        key_of(edge)[1:]: [write(sequence, "ipa") for sequence in sequences]
        for edge, sequences in permitted.items()
    } == {
        ("LC1", "end"): ["pət̪ɪ"],
        ("LC2", "start"): ["k", "pr", "ɡ", "p"],
        ("LC3", "end"): ["m", "t̪"],
        ("LC4", "end"): ["aː", "ɪ"],
    }
    # का marks 16 true boundaries. Inside काम it is refused, as no word begins with bare m.
    assert "का\t0.94\t0.94\n" in (tmp_path / "clue-correctness.tsv").read_text("utf-8")


def test_text_without_hindi_is_refused(tmp_path):
    text = tmp_path / "text.txt"
    text.write_text("only English\n", "utf-8")
    with pytest.raises(InputError, match="no Devanagari words"):
        write_clue_tables([text], tmp_path)
