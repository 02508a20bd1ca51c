from dataclasses import replace

from shabdseema.formats.changes import ChangePage, ChangeTable, find_changes
from shabdseema.segmentation import Segmentation, Word
from shabdseema.utterance import Token, Utterance


def changes(source, *words, **fields):
    """Each word is (heard, written, its other fields). A character takes a tenth of a second."""
    placed, reached = [], 0
    for heard, text, own in words:
        start = source.index(heard, reached)
        reached = start + len(heard)
        word = Word(text, start, reached, 0.9, True, start_time=start / 10, end_time=reached / 10)
        placed.append(replace(word, **own))
    result = Segmentation(
        " ".join(w.text for w in placed) + "।", source, tuple(placed), (), **fields
    )
    token = Token(0, len(source), start_time=0, end_time=len(source) / 10)
    return list(find_changes(result, Utterance(source, id="u", tokens=(token,)), "talk.json"))


def test_each_kind_of_change():
    found = changes(
        "<s> उम्म, सर कार ने ने घरमें दो सौ रुपय दिए",
        ("सर कार", "सरकार", {}),
        ("ने", "ने", {}),
        ("घर", "घर", {}),
        ("में", "में", {"confidence": 0.7}),
        ("दो सौ", "200", {"reason": "number"}),
        ("रुपय", "रुपये", {"repaired": True}),
    )
    assert [(c.start_time, c.heard, c.written, c.reason, c.confidence) for c in found] == [
        (0, "<s> उम्म", "", "removed", None),
        (1, "सर कार", "सरकार", "join", 0.9),
        (2, "ने", "", "removed: repetition", None),
        (2.3, "घरमें", "घर में", "split", 0.7),
        (2.9, "दो सौ", "200", "number", 0.9),
        (3.5, "रुपय", "रुपये", "repair", 0.9),
        (4, "दिए", "", "removed", None),
    ]
    assert (found[3].before, found[3].after) == ("सरकार ने ", " 200 रुपये।")


def test_a_change_of_script_alone_is_no_change():
    words = ("ɡʱər", "घर", {}), ("mẽ", "में", {"repaired": True})
    assert [change.heard for change in changes("ɡʱərmẽ", *words, notation="ipa")] == ["mẽ"]
    assert changes("घर", ("घर", "ghar", {"reason": "roman"})) == []


def test_text_stays_text():
    (change,) = changes("=1,<b>", ("=1,<b>", "<i>", {"reason": "glossary", "confidence": 0.5}))
    assert ChangeTable().row(change) == 'talk.json,u,0.0,0.6,"\'=1,<b>",<i>,glossary,0.5,,।\n'
    page = ChangePage()
    row = page.row(change)
    assert "<del>=1,&lt;b&gt;</del>" in row
    assert "<ins>&lt;i&gt;</ins>" in row
    assert 'class="doubtful"' in row
    assert "Changes: 1." in page.finish()
