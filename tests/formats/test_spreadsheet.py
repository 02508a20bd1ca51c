import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from shabdseema.errors import InputError
from shabdseema.formats.tabular.cells import cell_values, whole_rows, write_cell


@pytest.mark.parametrize("delimiter", [",", ";", "\t", "|"])
@pytest.mark.parametrize("name", ["table", "table.csv"])
def test_only_the_text_changes(rewrite, delimiter, name):
    table = 'Our results\n\n"ID",Text,score\n007,रामने,"-1"\n,,\n008,"घर\nमें",\n'
    table = table.replace(",", delimiter)
    assert rewrite(table, name) == table.replace("रामने", "राम ने")


@pytest.mark.parametrize(
    ("table", "options"),
    [
        ("id,reference,hypothesis\na,ने,घर\n", {}),
        ("id,text,pred_text\na,ने,घर\n", {}),
        ("id,first,second\na,ने,घर\n", {"column": "Second"}),
        ("id,first,second\na,ने,घर\n", {"column": 3}),
        ("clip,said\na,घर\n", {}),
        ("clip,said,kind\na,घर,text\n", {}),
        ("u1,0.5,घर\n", {}),
        ("नाम,कथन\nने,घर\n", {"column": "कथन"}),
        ("text\nघर\n", {}),
        ("घर\n", {}),
    ],
)
def test_the_column_is_found(texts, table, options):
    assert texts(table, "table.csv", **options) == ["घर"]


@pytest.mark.parametrize(
    ("table", "options", "problem"),
    [
        ("id,a,b\n1,घर,ने\n", {}, "--column among 'a', 'b'"),
        ("id,text\n1,घर\n", {"column": "txt"}, "no column 'txt'.*'id', 'text'"),
        ("id,text,text\n1,घर,ने\n", {}, "several columns"),
        ("id,text\n1,घर\n2,घर, ने\n", {}, "line 3: .*2 columns, and this row 3"),
        ("id,text\n1\n", {}, "line 2: .*2 columns, and this row 1"),
        ('id,text\n1,घर\n2,"घर\n3,ने\n', {}, "line 3: a quote is never closed"),
    ],
)
def test_doubt_and_damage_are_named(texts, table, options, problem):
    with pytest.raises(InputError, match=problem):
        texts(table, "table.csv", **options)


@pytest.mark.parametrize(
    "table",
    [
        "clip;said;length\nu1;घर;2\n",
        "length\tsaid\tclip\n2\tघर\tu1\n",
        "Details\t\tValues\nclip\tsaid\tlength\nu1\tघर\t2\n",
    ],
)
def test_a_table_with_no_usual_names(read, table):
    assert [(u.id, u.text) for u in read(table, "table.tsv")] == [("u1", "घर")]


def test_quotes_in_an_unquoted_tsv_swallow_no_rows(texts):
    table = 'id\ttext\n1\t"घर" ने\n2\t"राम\n3\tघर"\n'
    assert texts(table, "table.tsv") == ['"घर" ने', '"राम', 'घर"']


@pytest.mark.parametrize("start", "=+-@")
def test_a_cell_that_we_write_is_no_formula(rewrite, start):
    assert rewrite(f"id,text\n1,{start}घर\n") == f"id,text\n1,'{start}घर\n"


@given(st.lists(st.lists(st.text('घa",\n ', max_size=6), min_size=2, max_size=3), max_size=4))
def test_cells_agree_with_the_csv_module(rows):
    stream = io.StringIO()
    csv.writer(stream, lineterminator="\n").writerows(rows)
    lines = enumerate(stream.getvalue().splitlines(), 1)
    read = [cell_values(row, ",") for _, row, _ in whole_rows(lines, ",", 2)]
    assert read == [[cell.strip() for cell in row] for row in rows]
    ours = "".join(",".join(map(write_cell, row)) + "\n" for row in rows)
    assert list(csv.reader(io.StringIO(ours))) == rows


@pytest.mark.parametrize("delimiter", [",", "\t"])
@pytest.mark.parametrize("cell", ['"घरमें" है', 'है "घरमें"', '"घरमें"', '"है ""घरमें"""'])
def test_a_cell_keeps_its_quoting(rewrite, delimiter, cell):
    table = f"id{delimiter}text\nu1{delimiter}{cell}\n"
    assert rewrite(table) == table.replace("घरमें", "घर में")


@pytest.mark.parametrize("text", ["- घर", "'=घर", "'घर'", "-5", "'-5"])
def test_the_guard_against_formulas_is_not_read_as_text(texts, text):
    assert texts(f"id,text\nu1,{write_cell(text)}\n") == [text]


@pytest.mark.parametrize(
    ("table", "times"),
    [
        ("start\tend\ttext\n500\t2500\tघर\n", [(0.5, 2.5)]),
        ("start,end,text\n500.0,2.5e3,घर\n", [(0.5, 2.5)]),
        ("start,end,text\n1,3,घर\n", [(1, 3)]),
        ("id,start,end,text\nu1,0.5,250,घर\n", [(0.5, 250)]),
        ("id,text,start_time,end_time\nu1,घर,1,250\n", [(1, 250)]),
        ("id,start,end,text\nu1,100,250,घर\n", []),
        ("start\tend\ttext\tRemarks\n500\t2500\tघर में\tok\n", [(0.5, 2.5)]),
        ("id,start_time,end_time,text\nu1,500,2500,घर में\n", [(0.5, 2.5)]),
        ("start,end,text,note\n5,8,घर में पानी है,ok\n", [(5, 8)]),
        ("start,end,text,note\n5,11,घर में,characters\n", []),
        ("start,end,text\n00:01:00,00:02:30,घर\n", [(60, 150)]),
        ("start,end,text\nMonday,Friday,घर\n", []),
    ],
)
def test_columns_of_times(read, table, times):
    assert [(token.start_time, token.end_time) for token in read(table)[0].tokens] == times


def test_a_row_without_a_time_says_which_cell_is_empty(records):
    *_, row = records("id,start_time,end_time,text\nu1,0.5,3,घर\nu1,,7,में\n")
    assert "'start_time' is empty" in row.entries[0].time_problem
