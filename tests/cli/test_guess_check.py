from pathlib import Path

import pytest
from click.testing import CliRunner

from shabdseema.cli import main
from shabdseema.simulation import Simulator

LINES = (Path(__file__).parents[2] / "corpora" / "sentences.txt").read_text("utf-8").splitlines()


@pytest.mark.parametrize("count", [20, len(LINES)])
@pytest.mark.parametrize(("level", "warnings"), [(0.5, 0), (4, 1)])
def test_a_file_of_guesses_is_named_once_with_the_remedy(tmp_path, level, warnings, count):
    """At level 4, about four words in ten come out right."""
    heard = Simulator(profile="phones", level=level).simulate_lines(LINES[:count])
    (path := tmp_path / "phones.txt").write_text("\n".join(heard), "utf-8")
    result = CliRunner().invoke(main, ["correct", str(path)])
    assert (result.exit_code, len(result.stdout.splitlines())) == (0, count)
    assert result.stderr.count("phones.txt: most words are guesses") == warnings
    assert result.stderr.count("--unlabelled") == warnings


def test_the_check_gives_no_warning_a_second_time(recwarn):
    ctm = f"a 1 0 20 {LINES[0].split()[0]}\n" + "".join(
        f"a 1 {20 + at} 0.5 {word}\n" for at, word in enumerate(" ".join(LINES[:9]).split())
    )
    result = CliRunner().invoke(main, ["correct"], input=ctm)
    assert result.stderr.count("speech may be missing") == 1
    assert not recwarn
