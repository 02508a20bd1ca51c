import sys

from click.testing import CliRunner

from shabdseema.cli import main

CORPUS = "राम ने सीता को किताब दी।\nवह घर से बाहर गया और लौट आया।\n"


def run(*arguments, text=CORPUS):
    return CliRunner().invoke(main, ["experiment", "-", *map(str, arguments)], input=text)


def test_prints_the_tables_and_writes_the_folder(tmp_path):
    result = run("--levels", "0.1", "--method", "clues", "-o", tmp_path)
    assert result.exit_code == 0
    assert all(word in result.stdout for word in ("Table I(a)", "LC4", "Table III", "predicted"))
    assert {"classes.csv", "figure-5.png"} <= {path.name for path in tmp_path.iterdir()}


def test_without_matplotlib_the_tables_are_still_written(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    result = run("--method", "clues", "-o", tmp_path)
    assert (result.exit_code, len(list(tmp_path.glob("*.csv")))) == (0, 8)
    assert "'plot' extra" in result.stderr


def test_bad_input_is_explained():
    assert "commas" in run("--levels", "low").stderr
    assert "no spaces" in run(text="रामनेरोटीखाई\n").stderr
