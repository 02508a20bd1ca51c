import pickle
from functools import cache
from itertools import count, islice, pairwise
from zlib import crc32

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from shabdseema.errors import InputError, NotationWarning
from shabdseema.simulation import PROFILES, Simulator
from shabdseema.testing import sentences
from shabdseema.text.notations import WRITTEN_NOTATIONS

LINES = {
    "devanagari": "ऋषि ने ज़्यादा पढ़\u200dाई की, पर वे ज्ञान में कमज़ोर हैं।",
    "ipa": "ˈraːm ne pəkːiː ɾoʈi kʰaːiː hɛ̃ː",
    "ascii": "ra:m ne: pakki: ro:Ti: k^ha:i: hai~",
    "iso": "rām nē pakkī rōṭī khāī haiṁ",
    "itrans": "raam ne pakkii roTii khaaii haiM",
    "wx": "rAm ne pakkI rotI KAI hEM",
}
HINDI = LINES["devanagari"]
shared = cache(Simulator)
every_profile = pytest.mark.parametrize("profile", PROFILES)
messy = (
    st.lists(
        st.sampled_from([*" ".join(LINES.values()).split(), *"     ािं्,।\n7\t", "Delhi"])
        | st.text(max_size=2)
    ).map("".join)
    | sentences()
)


@pytest.mark.parametrize("profile", ["phonetic", "ctc"])
@pytest.mark.parametrize("notation", WRITTEN_NOTATIONS)
@settings(max_examples=40)
@given(line=messy)
@example(line="b.ne:")  # a nasal mark on a consonant
def test_level_0_changes_nothing(profile, notation, line):
    result = shared(level=0, profile=profile, notation=notation, keep_spaces=True).simulate(line)
    assert (result.text, result.edits) == (line, ())


@pytest.mark.parametrize(("notation", "line"), LINES.items())
def test_level_0_only_removes_spaces(notation, line):
    result = Simulator(level=0, notation=notation).simulate(line)
    edges = [0, *result.boundaries, None]
    assert [result.text[a:b] for a, b in pairwise(edges)] == line.split()


@every_profile
@given(
    line=messy,
    notation=st.sampled_from(WRITTEN_NOTATIONS),
    to=st.sampled_from([None, *WRITTEN_NOTATIONS]),
)
def test_offsets_hold_for_any_text(profile, line, notation, to):
    simulator = shared(level=0.9, profile=profile, notation=notation, to=to)
    result = simulator.simulate(line)
    assert [result.text] == simulator.simulate_lines([line])
    assert result.source == line
    assert all(0 < place < len(result.text) for place in result.boundaries)
    for edit in result.edits:
        assert edit.said != edit.heard
        assert 0 <= edit.source_start < edit.source_end <= len(line)
        assert 0 <= edit.start <= edit.end <= len(result.text)


@every_profile
def test_boundaries_are_where_keep_spaces_puts_them(profile):
    lines = [HINDI] * 300
    results = Simulator(level=1, profile=profile).simulate_many(lines)
    spaced = Simulator(level=1, profile=profile, keep_spaces=True).simulate_lines(lines)
    for result, expected in zip(results, spaced, strict=True):
        edges = [0, *result.boundaries, None]
        words = [result.text[a:b].replace(" ", "") for a, b in pairwise(edges)]
        assert [word for word in words if word] == expected.split()


def test_edits_turn_each_said_word_into_the_heard_one():
    for result in Simulator(level=0.4).simulate_many(["kər ʋəkt̪ ɔːr"] * 200):
        words = {0: ["k", "ə", "r"], 4: ["ʋ", "ə", "k", "t̪"], 10: ["ɔː", "r"]}
        for edit in result.edits:
            words[edit.source_start][edit.position] = edit.heard
        assert "".join(map("".join, words.values())) == result.text
        for edit in result.edits:
            assert result.text[edit.start : edit.end] == "".join(words[edit.source_start])


@every_profile
@pytest.mark.parametrize("to", [None, "ipa"])
def test_digits_latin_words_and_punctuation_survive(profile, to):
    lines = ["उसने 1,250.50 में iPhone-15 खरीदा, फिर (२०२४) बेचा।"] * 100
    for line in Simulator(level=1, profile=profile, to=to).simulate_lines(lines):
        assert all(matter in line for matter in ("1,250.50", "iPhone-15", "(२०२४)"))
        assert (line.count(","), line[-1]) == (2, "।")


@every_profile
@given(st.lists(st.sampled_from([HINDI, "", "न", LINES["ipa"], "घर चलो"]), max_size=8))
def test_a_line_does_not_depend_on_its_neighbours(profile, lines):
    simulator = shared(level=1, profile=profile, seed=5)
    alone = [simulator.simulate(line, number=number) for number, line in enumerate(lines)]
    assert list(simulator.simulate_many(lines)) == alone


@every_profile
def test_jobs_and_pickling_change_nothing(profile):
    lines = [LINES["ipa"] + " " * 2000] * 200
    expected = Simulator(profile=profile).simulate_lines(lines)
    copy = pickle.loads(pickle.dumps(Simulator(profile=profile, jobs=3)))
    assert copy.simulate_lines(lines) == expected


def test_repeated_lines_and_other_seeds_get_other_errors():
    first, second = (Simulator(seed=seed).simulate_lines([HINDI] * 20) for seed in (1, 2))
    assert len({*first, *second}) == 40


def test_input_is_read_lazily():
    endless = (HINDI for _ in count())
    assert len(list(islice(Simulator().simulate_many(endless), 3))) == 3


@pytest.mark.parametrize(
    ("to", "expected"), [("ipa", "raːm kəmlaː"), ("ascii", "ra:m kamla:"), ("wx", "rAm kamlA")]
)
def test_writes_and_reads_other_notations(to, expected):
    assert Simulator(level=0, to=to, keep_spaces=True).simulate("राम कमला").text == expected
    back = Simulator(level=0, notation=to, to="devanagari", keep_spaces=True)
    assert back.simulate(expected).text == "राम कमला"


def test_english_is_left_alone_with_a_warning():
    with pytest.warns(NotationWarning):
        assert Simulator(level=0.5).simulate("plain words").text == "plain words"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"level": 25}, "from 0 to 1"),
        ({"level": float("nan")}, "from 0 to 1"),
        ({"level": -1, "profile": "ctc"}, "own error rate"),
        ({"rates": {"r": 0.1}}, "no rule 'r'"),
        ({"rates": {"trill": 2}}, "from 0 to 1"),
        ({"rates": {"trill": 1}, "profile": "ctc"}, "for the phonetic profile"),
        ({"profile": "whisper"}, "unknown profile"),
        ({"profile": "phonetic", "model": "."}, "only for its learned profile"),
        ({"to": "urdu"}, "unknown notation"),
        ({"jobs": 0}, "1 or more"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        Simulator(**options)


@pytest.mark.parametrize("lines", [HINDI, [None]])
def test_what_is_not_a_list_of_lines_is_refused(lines):
    with pytest.raises(InputError):
        Simulator().simulate_lines(lines)


def test_substitution_rate_on_real_text(data):
    lines = (data / "dev/conversation.txt").read_text("utf-8").splitlines()
    results = list(Simulator(level=0.25, notation="devanagari", to="ipa").simulate_many(lines))
    replaced = sum(edit.rule == "substitution" for result in results for edit in result.edits)
    assert replaced / sum(result.symbols for result in results) == pytest.approx(0.25, abs=0.005)


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({}, 16892977),
        ({"to": "ipa"}, 4035074023),
        ({"to": "wx", "keep_spaces": True}, 3065368097),
    ],
)
def test_a_seed_gives_the_errors_that_it_gave_in_the_first_release(options, expected):
    lines = Simulator(seed=7, **options).simulate_lines([HINDI, "वह 10वीं बार केल्हाैरी गया"] * 100)
    assert crc32("\n".join(lines).encode()) == expected
