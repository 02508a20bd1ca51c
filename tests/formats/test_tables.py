import pytest

from shabdseema.errors import InputError
from shabdseema.formats.tables import parse_number, read_rows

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
