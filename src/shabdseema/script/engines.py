"""Marks that phonetic engines put among their IPA."""

import re

_PAUSE = re.compile(r"\||(?<![^ \n])(?:sil|spn?|SIL|SPN?)(?![^ \n])")
_SIGNS_OF_A_PAUSE = ("|", "sil", "sp ", " sp", "S")
_STRESSED_LINE = re.compile("^.*ˈ.*$", re.MULTILINE)
_FILLER = "\N{COMBINING GRAPHEME JOINER}"


def plain_ipa(text: str) -> tuple[str, list[int]]:
    """A text of the same length that the IPA reader takes rightly, and where its pauses start."""
    if "r." in text:
        text = _STRESSED_LINE.sub(_with_flaps, text)
    if not any(sign in text for sign in _SIGNS_OF_A_PAUSE):
        return text, []
    # In capitals, a pause is read as one foreign word and not as phones.
    pauses = [pause.start() for pause in _PAUSE.finditer(text)]
    return _PAUSE.sub(lambda pause: pause[0].upper(), text), pauses


def _with_flaps(line: re.Match[str]) -> str:
    """eSpeak NG, which marks stress and writes no punctuation, spells ɽ as `r.`."""
    return line[0].replace("r.h", f"ɽʱ{_FILLER}").replace("r.", f"ɽ{_FILLER}")
