import pytest

from shabdseema.clues import Clue, read_clues
from shabdseema.errors import InputError


@pytest.fixture
def clue_file(tmp_path):
    def write(text, encoding="utf-8"):
        path = tmp_path / "mine.tsv"
        path.write_text(text, encoding)
        return path

    return write


def test_a_paradigm_gives_every_form(clue_file):
    clues = read_clues(clue_file("वाल\tother\tafter\tadjective\n"))
    assert clues == tuple(Clue(form, "other", "after") for form in ("वाला", "वाली", "वाले"))


def test_class_and_sides_are_optional_and_a_repeat_is_harmless(clue_file):
    assert read_clues(clue_file("# mine\nतक\n\nतक\n")) == (Clue("तक", "other", "both"),)


def test_a_spreadsheet_s_file_is_read(clue_file):
    path = clue_file("My clues\nForm;Class;Sides\nतक;Case;Both\n", "utf-16")
    assert read_clues(path) == (Clue("तक", "case", "both"),)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("tak\tcase", "'tak' cannot be a clue"),
        ("के लिए\tcase", "write one word or ending"),
        ("्\tverb\tafter", "cannot be a clue"),
        ("तक\tnoun", "unknown class 'noun'; choose from case, verb"),
        ("तक\tcase\tleft", "unknown side 'left'; choose from both"),
        ("तक\tcase\tboth\tdual", "unknown paradigm 'dual'; choose from adjective"),
        ("ेगा\tverb\tboth", "set its sides to 'after'"),
        ("से\tcase\tafter", "से is listed above"),
    ],
)
def test_a_bad_row_is_named(clue_file, row, message):
    with pytest.raises(InputError, match=f"mine.tsv, line 2: .*{message}"):
        read_clues(clue_file(f"से\tcase\tboth\n{row}\n"))


def test_an_empty_file_is_refused(clue_file):
    with pytest.raises(InputError, match=r"mine\.tsv: no clues"):
        read_clues(clue_file("# nothing yet\n"))
