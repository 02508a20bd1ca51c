import pytest

from shabdseema.errors import InputError
from shabdseema.files import lexicons as lexicon_files
from shabdseema.files.tables import parse_number, read_rows

COLUMNS = ("form", "class")


@pytest.mark.parametrize(
    "content",
    [
        "ने\tcase\nऔर\n",
        "# a comment, with commas\nform\tclass\nने\tcase\n\nऔर\t\n",
        "My clues;\n;\nForm;Class\nने;case\n;\nऔर;\n",
        'sep=,\n"class","form","note"\n"case","ने","a, b"\n"","और",""\n',
        "form  class\nने    case\nऔर\n",
        "\u00a0ने\u00a0\tcase\t# ergative\nऔर\u200b\n",
    ],
)
def test_a_table_as_people_save_it(save, content):
    assert [row.cells for row in read_rows(save(content), COLUMNS)] == [("ने", "case"), ("और", "")]


def test_rows_know_their_lines_and_are_in_nfc(save):
    (row,) = read_rows(save("# note\n\n\u095b\ta\u0304\n"))
    assert (row.cells, row.line) == (("ज\u093c", "ā"), 3)


def test_a_row_with_too_many_cells(save):
    with pytest.raises(InputError, match="line 2: 3 cells"):
        read_rows(save("ने\tcase\nऔर\ta\tb\n"), COLUMNS)


@pytest.mark.parametrize(
    ("cell", "number"),
    [("12", 12), ("0,25", 0.25), ("1,234", 1234), ("1,23,456", 123456), ("१२", 12), ("nan", None)],
)
def test_numbers(cell, number):
    assert parse_number(cell) == number


def test_a_bad_line_of_a_lexicon_is_named(save, monkeypatch):
    monkeypatch.setattr(lexicon_files, "lexicon_path", lambda name: save(name, "lexicon.tsv"))
    with pytest.raises(InputError, match=r"lexicon\.tsv, line 3: give 2 columns"):
        lexicon_files.lexicon_rows("# note\na\t1\nb\n", columns=2)
    (row,) = lexicon_files.lexicon_rows("\n\u095b\tmany\n", columns=2)
    assert row.cells[0] == "\u095b"
    with pytest.raises(InputError, match="line 2: 'many' is not a number"):
        row.number(row.cells[1])
