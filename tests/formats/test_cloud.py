import json
import math
from itertools import pairwise

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from shabdseema.errors import InputError
from shabdseema.formats.json.cloud.changes import match_in_order, spots_in
from shabdseema.segmentation import Segmentation, Word
from tests.formats import services
from tests.formats.services import SERVICES, flat, timed

SPACED = {"सर कार": "सरकार", "घरमें": "घर में", "रामने": "राम ने", "सर कारने": "सरकार ने", "खाई": "खाई"}
turns = st.lists(
    st.lists(st.sampled_from(list(SPACED)), min_size=1, max_size=3), min_size=1, max_size=3
)


@pytest.fixture(scope="session")
def mended(rewrite):
    return lambda value, **options: json.loads(rewrite(value, **options))


@pytest.mark.parametrize("service", SERVICES)
@settings(max_examples=10)
@given(turns)
@example([["सर कार"], ["घरमें"], ["घरमें"]])
@example([["सर कार"], ["सर कार", "सर कार"], ["घरमें"]])
def test_every_text_and_list_is_kept_in_step(mended, service, said):
    before = timed(" ".join(turn) + "।" for turn in said)
    after = timed(" ".join(map(SPACED.get, turn)) + "।" for turn in said)
    assert mended(service(before)) == service(after)


@pytest.mark.parametrize("service", SERVICES)
def test_times_speakers_and_the_recording_are_read(records, service):
    said = timed(["घरमें खाई।", "रामने।", "सर कार।"])
    entries = [entry for record in records(service(said)) for entry in record.entries]
    tokens = [token for entry in entries for token in entry.utterance.tokens]
    assert [(t.start_time, t.end_time) for t in tokens] == [(w.start, w.end) for w in flat(said)]
    assert [a.speaker != b.speaker for a, b in pairwise(tokens)] == [False, True, True, False]
    assert " ".join(entry.utterance.text for entry in entries) == services.text(flat(said))
    assert len({entry.part_of for entry in entries} - {None}) == 1


def with_words(records, value, *words):
    """Written back with a result whose words are (text, start, end)."""
    (record,) = records(value)
    (source,) = record.utterances
    made = tuple(Word(text.rstrip("।,"), start, end, 1, True) for text, start, end in words)
    text = " ".join(word[0] for word in words)
    return json.loads(record.rewrite([Segmentation(text, source.text, made, ())]))


@pytest.mark.parametrize("service", [services.aws, services.azure_batch, services.deepgram])
def test_new_punctuation_goes_only_where_the_service_puts_it(records, service):
    (said,) = timed(["घर में"])
    written = with_words(records, service([said]), ("घर", 0, 2), ("में।", 3, 6))
    expected = service([[said[0], said[1]._replace(text="में।")]])
    assert json.dumps(written).replace('"0.9"', '"0.0"') == json.dumps(expected).replace(
        '"0.9"', '"0.0"'
    )


@pytest.mark.parametrize("service", [s for s in SERVICES if s not in services.STREAMS])
def test_a_removed_word_leaves_every_list(records, service):
    (said,) = timed(["घर उम्म में"])
    written = with_words(records, service([said]), ("घर", 0, 2), ("में", 8, 11))
    assert written == service([[said[0], said[2]]])


def test_a_copy_keeps_the_words_that_it_spells_otherwise(mended, read):
    def result(display, lexical):
        value = services.azure_short(timed([lexical]))[0]
        value["DisplayText"] = value["NBest"][0]["Display"] = display
        return value

    before = result("घरमें 500 सर कार।", "घरमें पाँच सौ सर कार")
    assert mended(before) == result("घर में 500 सरकार।", "घर में पाँच सौ सरकार")
    number = read(before)[0].tokens[1]
    assert (number.start_time, number.end_time) == (1.0, 1.6)


def test_sarvams_chunks_of_several_words_keep_their_times(mended):
    def chunked(*lines):
        return services.sarvam(timed(lines), lambda turns: map(services.whole, turns))

    assert mended(chunked("सर कार घरमें", "रामने")) == chunked("सरकार घर में", "राम ने")


def test_results_with_only_an_end_and_lesser_hypotheses(records, mended):
    def response(*texts):
        n_best = [{"transcript": text, "confidence": 0.5} for text in texts]
        return {"results": [{"alternatives": n_best, "resultEndTime": end} for end in ("2s", "5s")]}

    entry = records(response("घरमें", "रामने"))[0].entries[1]
    assert [(each.utterance.text, each.confidence) for each in entry.n_best] == [
        ("घरमें", 0.5),
        ("रामने", 0.5),
    ]
    (token,) = entry.utterance.tokens
    assert (token.start_time, token.end_time, token.times_estimated) == (2, 5, True)
    for field in (None, "results.0.alternatives.0.transcript"):
        assert mended(response("घरमें", "रामने"), field=field) == response("घर में", "राम ने")


@pytest.mark.parametrize(
    "silent",
    [
        {"totalBilledTime": "3s"},
        {"metadata": {"totalBilledDuration": "3s"}},
        {"results": []},
        {"results": [{"alternatives": [{}], "resultEndTime": "2s"}]},
        {"RecognitionStatus": "NoMatch", "Offset": 0, "Duration": 9},
        {"recognizedPhrases": [], "combinedRecognizedPhrases": []},
        {"results": {"transcripts": [{"transcript": ""}], "items": []}},
    ],
)
def test_silence_is_one_empty_utterance(mended, texts, silent):
    assert (mended(silent), texts(silent)) == (silent, [""])


@pytest.mark.parametrize("own", [{"results": []}, {"type": "Silence"}, {"type": "Begin"}])
def test_a_users_record_is_not_taken_for_silence(texts, own):
    assert texts({"line": "घरमें", **own}) == ["घरमें"]


def scored(value, label, score):
    """The same JSON, where the items whose `label` is कार are doubted."""
    if not isinstance(value, dict):
        return [scored(it, label, score) for it in value] if isinstance(value, list) else value
    own = score(0.25 if value[label] == "कार" else 0.5) if label in value else {}
    return {key: scored(held, label, score) for key, held in value.items()} | own


@pytest.mark.parametrize(
    ("service", "label", "score"),
    [
        (services.google, "word", lambda p: {"confidence": p}),
        (services.aws, "content", lambda p: {"confidence": str(p)}),
        (services.aws_stream, "Content", lambda p: {"Confidence": p}),
        (services.azure_batch, "word", lambda p: {"confidence": p}),
        (services.azure_short, "Word", lambda p: {"Confidence": p}),
        (services.deepgram, "word", lambda p: {"confidence": p}),
        (services.assemblyai, "text", lambda p: {"confidence": p}),
        (services.elevenlabs, "text", lambda p: {"logprob": math.log(p)}),
    ],
)
def test_confidences_are_read_and_a_merged_word_has_the_lowest(read, mended, service, label, score):
    def confidences(value):
        return [token.confidence for each in read(value) for token in each.tokens]

    value = scored(service(timed(["सर कार घरमें"])), label, score)
    assert confidences(value) == pytest.approx([0.5, 0.25, 0.5])
    assert confidences(mended(value)) == pytest.approx([0.25, 0.5, 0.5])


def test_words_with_no_times_share_those_of_their_turn(read, mended):
    before = services.deepgram_turns(timed(["सर कार", "घरमें"]))
    assert mended(before) == services.deepgram_turns(timed(["सरकार", "घर में"]))
    tokens = [token for each in read(before) for token in each.tokens]
    times = [(t.start_time, t.end_time, t.confidence) for t in tokens]
    assert times == [(0.5, 0.7, 0.9), (0.7, 1, 0.9), (100.5, 101, 0.9)]


@pytest.mark.parametrize("stream", services.STREAMS)
def test_a_stream_in_lines_says_each_turn_once(texts, stream):
    lines = ["घर में", "घर में", "राम ने"]
    assert texts("\n".join(map(json.dumps, stream(timed(lines))))) == lines


def test_the_lesser_alternatives_of_an_aws_job(mended):
    def job(*lines):
        value = services.aws(timed(lines[:1]))
        n_best = [
            {"transcript": line, "items": [{"content": word} for word in line.split()]}
            for line in lines
        ]
        value["results"]["segments"] = [{"alternatives": n_best}]
        return value

    assert mended(job("घरमें", "सर कार")) == job("घर में", "सरकार")


def test_a_result_with_only_an_end_follows_the_words_before_it(read):
    first = services.google(timed(["घरमें"]))["results"][0]
    second = {"alternatives": [{"transcript": "रामने"}], "resultEndTime": "3s"}
    (token,) = read({"results": [first, second]})[1].tokens
    assert (token.start_time, token.end_time) == (1, 3)


def test_a_bad_time_in_a_second_clock_is_found_while_reading(read):
    value = services.azure_batch(timed(["घरमें"]))
    value["recognizedPhrases"][0]["nBest"][0]["words"][0]["offset"] = "soon"
    with pytest.raises(InputError, match="'soon' is not a time"):
        read(value)


def test_sherpas_tokens_have_their_starts(read):
    result = {
        "text": "घर में",
        "tokens": [" घ", "र", " में"],
        "timestamps": [0.5, 0.6, 2],
        "start_time": 10,
    }
    tokens = read(result)[0].tokens
    assert [(t.start_time, t.end_time) for t in tokens] == [(10.5, 10.6), (10.6, 11), (12, 12.4)]


@pytest.mark.parametrize(
    ("end", "times"), [(503, (500, 503)), (530, (500, 530)), (2900, (0.5, 2.9))]
)
def test_times_are_milliseconds_only_where_they_must_be(read, end, times):
    segment = {"start": 500, "end": end, "text": "घर"}
    for value in (segment, {"segments": [segment]}):
        (token,) = read(value)[0].tokens
        assert (token.start_time, token.end_time) == times


def test_long_copies_are_matched_across_what_one_of_them_lacks():
    words = [f"w{number % 97}-{number % 13}" for number in range(3000)]
    kept = [*range(5), *range(400, 1500), *range(1502, 2990)]
    said = spots_in(" ".join(words))
    copy = spots_in(" ".join(words[at] for at in kept))
    assert match_in_order(copy, said) == [said[at] for at in kept]
