from click.testing import CliRunner

from shabdseema.cli import main
from shabdseema.cli.explain import explanation
from shabdseema.segmentation import Evidence, Segmentation, Word


def test_each_word_shows_its_evidence_and_its_repair():
    evidence = Evidence(1.5, -0.25, 0, 2, fired=("ने",), refused=(("को", "LC2"),))
    word = Word("रोटी", 1, 7, 0.875, False, repaired=True, evidence=evidence)
    result = Segmentation("\x1bरोटी", "\x1bloːʈiː", (word,), ((0, 7),))
    assert explanation("u1", result).splitlines() == [
        "u1:  रोटी",
        "   sure   clues  scorer   space prosody  word",
        "   0.88    +1.5    -0.2       .    +2.0  रोटी  "
        "(repaired from loːʈiː; unknown; clue ने; LC2 refused को)",
    ]


def test_a_method_shows_only_the_sources_that_it_weighs():
    result = CliRunner().invoke(
        main, ["segment", "--method", "clues", "--explain"], input="रामनेकहा"
    )
    assert result.stderr.splitlines()[1].split() == ["sure", "clues", "word"]
