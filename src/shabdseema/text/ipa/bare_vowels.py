"""Tell whether IPA's a, i and u are short or long where they have no length mark."""

from functools import cache

import numpy as np

from shabdseema.arrays import CodePoints, Codes
from shabdseema.hindi.alphabets import LINE_END, NASALISED, PHONEMES
from shabdseema.text.ipa.marks import BREATHY
from shabdseema.text.notations import BARE_A
from shabdseema.text.rewriting import ANY, Cue, CueFinder

# Some styles write ई and इ as i and ɪ (eSpeak NG), and others as iː and i (Epitran). Each cue that
# a line has is a vote for the first kind or against it. A short line may have no ɪ to go by.
_VOTES_FOR_LONG: dict[Cue, float] = {
    (ANY, "ɪʊ"): 10,
    (ANY, "ʌ"): 3,
    (ANY, "cɟ"): 2,
    ("r", "."): 2,
    (ANY, "ɾ"): 1.5,
    (ANY, "h"): 1.5,
    (ANY, "ˈˌ"): 1,
    ("bdɡɖ", "ʰ"): 1,
    ("eoẽõɛ", "ː"): 0.5,
    (ANY, "ʋ"): 0.5,
    ("iu", "\n"): 1,
    ("iu", "ː:"): -2,
    ("eo", " \n"): -1,
    (ANY, "v"): -1,
    (ANY, f"ɦʱ{BREATHY}"): -1,
    ("aɑæ", "ː:"): -1,
    (ANY, "əʌɐɜ"): 0,
}
_HAS_LONG_A, _HAS_SCHWA = -2, -1  # the last two cues
_SHORT_AND_LONG = np.array([list(PHONEMES.encode(v.split())) for v in ("ə ɪ ʊ", "aː iː uː")])


def settle_bare_vowels(codes: Codes, points: CodePoints) -> None:
    """Read each a, i and u that has no length mark as short or long, by the style of its line."""
    bare = np.flatnonzero(codes >= BARE_A)
    if not len(bare):
        return
    found = _style_finder().find(points)
    long_i_u = found @ np.array(list(_VOTES_FOR_LONG.values())) >= 0
    long_a = ~found[:, _HAS_LONG_A] | (found[:, _HAS_SCHWA] & long_i_u)
    lines = np.flatnonzero(codes == LINE_END).searchsorted(bare)
    is_long = np.where(codes[bare] == BARE_A, long_a[lines], long_i_u[lines])
    # Short nasal vowels are rare in Hindi, and most styles leave the length mark off long ones.
    is_long |= codes[bare + 1] == PHONEMES.code[NASALISED]
    codes[bare] = _SHORT_AND_LONG[is_long.astype(np.intp), codes[bare] - BARE_A]


@cache
def _style_finder() -> CueFinder:
    return CueFinder(list(_VOTES_FOR_LONG))
