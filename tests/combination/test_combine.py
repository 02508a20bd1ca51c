import json
from itertools import pairwise

import pytest
from click.testing import CliRunner
from hypothesis import given, seed, settings
from hypothesis import strategies as st

from shabdseema import InputError, Segmenter, Token, Utterance, formats
from shabdseema.cli import main
from shabdseema.evaluation import evaluate
from shabdseema.formats.writers import WRITERS

SEGMENTER = Segmenter()
SAID = "सरकार ने किसानों के लिए नई योजना शुरू की है"
FRONT_WRONG = "सकफार ने किसानों के लिए नई योजना शुरू की है"
BACK_WRONG = "सरकार ने किसानों के लिए नई ओछन शुरू की है"
NEXT = "इससे गांव के लोगों को बहुत लाभ होगा"


def combined(*items):
    return SEGMENTER.combine(items).text


def timed(text, start=0.0):
    tokens, at = [], 0
    for number, word in enumerate(text.split()):
        begin = start + number / 2
        tokens.append(Token(at, at + len(word), start_time=begin, end_time=begin + 0.4))
        at += len(word) + 1
    return Utterance(text, tokens=tuple(tokens))


def ctm(text, name="talk"):
    return "".join(f"{name} 1 {at / 2} 0.4 {word}\n" for at, word in enumerate(text.split()))


@pytest.fixture
def run(tmp_path):
    def run(files, *options):
        for name, text in files.items():
            (tmp_path / name).write_text(text, "utf-8")
        return CliRunner().invoke(
            main, ["combine", *(str(tmp_path / it) for it in files), *options]
        )

    return run


def test_each_mends_the_other_in_either_order():
    assert combined(FRONT_WRONG, BACK_WRONG) == combined(BACK_WRONG, FRONT_WRONG) == SAID


def test_phones_vote_with_letters():
    assert combined("मेरा नाम ढांफ है", "m eː r aː n aː m r aː m ɦ ɛː") == "मेरा नाम राम है"


def test_a_copy_or_an_empty_line_changes_nothing():
    alone = SEGMENTER.correct(BACK_WRONG)
    for others in ([], [BACK_WRONG], [""]):
        assert SEGMENTER.combine([BACK_WRONG, *others]) == alone
    assert combined("", SAID) == SAID


def test_agreement_raises_confidence_unless_it_is_one_recogniser():
    alone = SEGMENTER.correct("उसका नाम मोहन है").words[2].confidence
    items = ["उसका नाम मोहन है", "उनका नाम मोहन है"]
    assert SEGMENTER.combine(items).words[2].confidence > alone
    assert SEGMENTER.combine_many([items], ranked=True)[0].words[2].confidence < alone + 0.02


def test_words_point_into_the_first_and_borrow_times_and_marks():
    result = SEGMENTER.combine([FRONT_WRONG, timed(BACK_WRONG + "।")])
    assert result.text == SAID + "।"
    assert [result.source[it.start : it.end] for it in result.words] == FRONT_WRONG.split()
    assert [it.start_time for it in result.words] == [at / 2 for at in range(10)]
    assert [it.reason for it in result.words] == ["combined", *[None] * 9]


@pytest.mark.parametrize("kept", ["नहीं", "पचास", "250"])
def test_a_negation_or_a_number_is_not_lost_to_silence(kept):
    without = "उसने किताबें खरीदी हैं", "उसने किताबें खरीदी थीं"
    assert kept in combined(*without, f"उसने किताबें {kept} खरीदी हैं").split()


def test_two_numbers_are_never_mixed():
    one, other = "उसने दो सौ पचास रुपये दिए", "उसने नौ सौ पचासी रुपये दिए"
    assert combined(one, other) in (one, other)


def test_digits_agree_with_their_words():
    result = SEGMENTER.combine(["वहां 25 लोग आए थे", "वहां पच्चीस लोग आए हैं"])
    assert result.words[1].text in ("25", "पच्चीस")
    assert result.words[2].text == "लोग"
    assert result.words[1].confidence > 0.9


@pytest.mark.parametrize("has_times", [False, True])
def test_recordings_that_are_cut_differently(has_times):
    words = f"{BACK_WRONG} {NEXT}".split()
    first = [(FRONT_WRONG, 0), ("", 5), (NEXT, 5)]
    second = [(" ".join(words[at : at + 7]), at / 2) for at in (0, 7, 14)]
    row = [[timed(*it) if has_times else it[0] for it in each] for each in (first, second)]
    assert [it.text for it in SEGMENTER.combine_many([row])] == [SAID, "", NEXT]


def test_times_tell_repetitions_apart():
    first = [timed("ठीक है", 0), timed("ठीक है", 10)]
    results = SEGMENTER.combine_many([[first, [timed("ठीक है।", 10)]]])
    assert [it.text for it in results] == ["ठीक है", "ठीक है।"]


def test_the_options_of_correct_apply():
    segmenter = Segmenter(digits=True, n_best=3)
    result = segmenter.combine(["उसने पचास रुपये दिए", "उसने पचास रुपये लिए"])
    assert {it.text for it in result.alternatives[:2]} == {
        f"उसने 50 रुपये {v}" for v in ("दिए", "लिए")
    }
    assert sum(it.probability for it in result.alternatives) <= 1


@pytest.mark.parametrize("items", [[], SAID, [SAID, 3], [[SAID]]])
def test_bad_items_are_refused(items):
    with pytest.raises(InputError):
        SEGMENTER.combine(items)


PIECES = [
    *SAID.split(),
    "नहीं",
    "दो",
    "सौ",
    "12",
    "ok",
    "।",
    ",",
    "ा",
    "kəl",
    "😀",
    "\n",
    "<unk>",
    "ऽ",
]


@seed(1)
@settings(max_examples=150, deadline=None, database=None)
@given(
    st.lists(st.lists(st.sampled_from(PIECES), max_size=8).map(" ".join), min_size=2, max_size=3)
)
@pytest.mark.filterwarnings("ignore")
def test_any_lines_give_words_in_order(lines):
    result = SEGMENTER.combine([*lines[:-1], timed(lines[-1])])
    offsets = [0, *(at for it in result.words for at in (it.start, it.end)), len(lines[0])]
    times = [at for it in result.words for at in (it.start_time, it.end_time) if at is not None]
    assert all(one <= other for each in (offsets, times) for one, other in pairwise(each))
    assert all(0 <= it.confidence <= 1 for it in result.words)
    alone = {word.text for line in lines for word in SEGMENTER.correct(line).words}
    assert {"नहीं", "दो", "सौ", "12"} & {it.text for it in result.words} <= alone


def test_files_are_matched_by_line(run):
    result = run({"a.txt": f"{FRONT_WRONG}\n\n", "b.txt": f"{BACK_WRONG}\n{NEXT}\n"})
    assert result.stdout == f"{SAID}\n{NEXT}\n"


def test_files_are_matched_by_id(run):
    first = f"id\ttext\nu1\t{FRONT_WRONG}\nu2\t{NEXT}\n"
    result = run({"a.tsv": first, "b.ctm": ctm(NEXT, "u3") + ctm(BACK_WRONG, "u1")})
    assert result.stdout == f"id\ttext\nu1\t{SAID}\nu2\t{NEXT}\n"
    assert "'u3'" in result.stderr


def test_files_of_unequal_length_must_be_a_recording(run):
    files = {"a.txt": f"{FRONT_WRONG}\n{NEXT}\n", "b.txt": f"{BACK_WRONG} {NEXT}\n"}
    refused = run(files)
    assert refused.exit_code == 2
    assert "--recording" in refused.stderr
    assert run(files, "--recording").stdout == f"{SAID}\n{NEXT}\n"


def test_subtitles_keep_their_cues(run):
    cues = "1\n00:00:00,000 --> 00:00:05,000\n{}\n\n2\n00:00:05,000 --> 00:00:09,000\n{}\n"
    files = {"a.srt": cues.format(FRONT_WRONG, NEXT), "b.ctm": ctm(f"{BACK_WRONG} {NEXT}")}
    assert run(files).stdout.split() == cues.format(SAID, NEXT).split()


@pytest.mark.parametrize("name", WRITERS)
@pytest.mark.parametrize("first", ["a.txt", "a.ctm"])
def test_every_format_has_the_words_that_the_first_lacks(run, first, name):
    part = " ".join(SAID.split()[2:-3])
    files = {first: ctm(part) if "ctm" in first else part, "b.ctm": ctm(SAID)}
    result = run(files, "--output-format", name)
    assert result.exit_code == 0
    assert all(word in result.stdout for word in SAID.split())


def test_one_file_is_an_n_best_list(run):
    listed = [{"text": it, "confidence": 200.0} for it in (FRONT_WRONG, BACK_WRONG)]
    result = run({"vosk.json": json.dumps({"alternatives": listed})}, "--output-format", "text")
    assert result.stdout == f"{SAID}\n"
    assert "no n-best" in run({"a.txt": SAID}).stderr


def test_google_and_whisper_on_the_telephone(data):
    said, *outputs = (
        [it.text for it in formats.read(data / "recordings/telephone.tsv", column=name)]
        for name in ("reference", "google", "whisper")
    )
    results = SEGMENTER.combine_many(zip(*outputs, strict=True))
    assert evaluate(said, [it.text for it in results]).wer < 33.8


def test_posteriors_gain_and_a_foreign_engine_does_no_harm(data):
    def read(name, **options):
        return {it.id: it for it in formats.read(data / "engines/dev" / name, **options)}

    def wer(*outputs):
        results = SEGMENTER.combine_many([[own[it] for own in outputs] for it in said])
        return evaluate([it.text for it in said.values()], [it.text for it in results]).wer

    said = read("text.tsv", column="reference")
    letters, phones = read("hindi-letters.npz"), read("hindi-phones.npz")
    alone = wer(letters)
    assert wer(letters, phones) < 0.93 * min(alone, wer(phones))
    assert wer(read("foreign-phones.txt"), letters) <= alone
