import json

import pytest

from shabdseema.errors import InputError


@pytest.fixture
def mended(rewrite):
    return lambda value, **options: json.loads(rewrite(value, **options))


def items(keys, *rows):
    return [dict(zip(keys.split(), row, strict=True)) for row in rows]


def test_a_manifest_changes_its_prediction_and_not_its_reference(mended, read):
    record = {"audio_filepath": "a.wav", "duration": 1.2, "text": "रामने", "pred_text_x": "घरमें"}
    assert mended(record) == record | {"pred_text_x": "घर में"}
    assert mended(record, field="text") == record | {"text": "राम ने"}
    assert read(record)[0].id == "a.wav"


def test_a_missing_prediction_is_not_replaced_by_the_reference(texts):
    with pytest.raises(InputError, match="line 2: there is no field 'pred_text'"):
        texts('{"text": "घर", "pred_text": "ने"}\n{"text": "घर"}\n')


def test_doubt_lists_the_fields(texts):
    with pytest.raises(InputError, match="--field among 'a', 'b'"):
        texts({"id": "x", "a": "घर", "b": "ने"})


def test_a_path_to_a_nested_field(mended):
    record = {"nbest": [{"said": "घरमें"}]}
    assert mended(record, field="nbest.0.said") == {"nbest": [{"said": "घर में"}]}


def test_lists_strings_and_null(mended):
    assert mended([{"text": "रामने"}, "घरमें", {"text": None}]) == [
        {"text": "राम ने"},
        "घर में",
        {"text": None},
    ]


def test_character_offsets_are_frames(mended, read):
    keys = "char start_offset end_offset"
    characters = items(keys, ("घ", 1, 3), ("र", 4, 5), ("न", 9, 10), ("े", 10, 12), (" ", 12, 13))
    decoded = {"text": "घरने", "char_offsets": characters, "word_offsets": None}
    assert [token.end_time for token in read(decoded)[0].tokens] == [0.06, 0.1, 0.2, 0.24]
    assert read(decoded, frame_seconds=0.04)[0].tokens[0].end_time == 0.12
    words = items("word start_offset end_offset", ("घर", 1, 5), ("ने", 9, 12))
    assert mended(decoded) == decoded | {"text": "घर ने", "word_offsets": words}


def test_a_word_is_split_where_its_characters_say(mended):
    keys = "start_offset end_offset start end"
    characters = items(f"char {keys}", (["घर"], 0, 1, 0, 0.08), (["ने"], 7, 10, 0.56, 0.8))
    record = {
        "pred_text": "घरने",
        "char": characters,
        "word": items(f"word {keys}", ("घरने", 0, 10, 0, 0.8)),
        "segment": items(f"segment {keys}", ("घरने", 0, 10, 0, 0.8)),
    }
    assert mended(record) == {
        "pred_text": "घर ने",
        "char": characters,
        "word": items(f"word {keys}", ("घर", 0, 1, 0, 0.08), ("ने", 7, 10, 0.56, 0.8)),
        "segment": items(f"segment {keys}", ("घर ने", 0, 10, 0, 0.8)),
    }


def test_pipeline_chunks(mended):
    chunks = items("text timestamp", ("सर", [0.1, 0.2]), ("कार", [0.3, 0.5]), ("ने", [0.6, None]))
    assert mended({"text": "सर कार ने", "chunks": chunks}) == {
        "text": "सरकार ने",
        "chunks": items("text timestamp", ("सरकार", [0.1, 0.5]), ("ने", [0.6, None])),
    }


def test_phones_keep_the_callers_own_text(read):
    phones = items("char start_offset end_offset", ("n", 1, 2), ("eː", 3, 4))
    (utterance,) = read({"text": "n eː", "char_offsets": phones})
    assert (utterance.text, [(t.start, t.end) for t in utterance.tokens]) == (
        "n eː",
        [(0, 1), (2, 4)],
    )


def test_a_bar_among_characters_is_a_space(texts):
    characters = items("char start_offset end_offset", ("न", 1, 2), ("|", 2, 3), ("आ", 3, 4))
    assert texts({"text": "न|आ", "char_offsets": characters}) == texts(characters) == ["न आ"]


def test_vosk_results_run_together(rewrite, texts):
    keys = "conf start end word"
    first = {"result": items(keys, (0.9, 0.3, 0.6, "सर"), (0.6, 0.6, 0.9, "कार")), "text": "सर कार"}
    hypotheses = {"alternatives": [{"confidence": 210.5, "text": "घरमें"}, {"text": "घरने"}]}
    stream = "".join(
        json.dumps(v, indent=2) for v in [{"partial": "रामने"}, first, {"text": ""}, hypotheses]
    )
    assert texts(stream) == ["सर कार", "", "घरमें"]
    assert rewrite(stream) == "".join(
        json.dumps(value, indent=2, ensure_ascii=False) + "\n"
        for value in [
            {"partial": "राम ने"},
            {"result": items(keys, (0.6, 0.3, 0.9, "सरकार")), "text": "सरकार"},
            {"text": ""},
            {"alternatives": [{"confidence": 210.5, "text": "घर में"}, {"text": "घर ने"}]},
        ]
    )


def test_a_partial_result_counts_when_no_final_one_follows(texts, rewrite):
    stream = '{"partial": "घर"}\n{"partial": "घर में"}\n'
    assert (texts(stream), rewrite(stream)) == (["घर में"], stream)


def test_whisper(mended, read):
    def transcript(first, words, second):
        segments = [
            {"id": 0, "start": 1, "end": 1.5, "text": first, "tokens": [5], "words": words},
            {"id": 1, "start": 2, "end": 3, "text": second},
        ]
        return {"text": first + second, "segments": segments, "language": "hi"}

    keys = "word start end probability"
    before = transcript(" घरमें", items(keys, (" घरमें", 1, 1.5, 0.7)), " रामने।")
    words = items(keys, (" घर", 1, 1.2, 0.7), (" में", 1.2, 1.5, 0.7))
    assert mended(before) == transcript(" घर में", words, " राम ने।")
    assert [(u.id, u.tokens[-1].end_time) for u in read(before)] == [("clip-0", 1.5), ("clip-1", 3)]


def test_a_list_that_spells_another_text_is_left_alone(mended):
    record = {"text": "घरमें", "words": items("word start end", ("राम", 0, 1))}
    assert mended(record) == record | {"text": "घर में"}


def test_our_own_offsets_are_not_read_as_seconds(read, mended):
    record = {"text": "घरमें", "words": items("text start end", ("घरमें", 0, 5)), "subsentences": []}
    assert all(token.start_time is None for token in read(record)[0].tokens)
    assert [word["text"] for word in mended(record)["words"]] == ["घर", "में"]


@pytest.mark.parametrize(
    ("bad", "problem"),
    [
        ('{"text": "घर', "not valid JSON"),
        ("{'text': 'घर'}", "json.dump"),
        ('{"text": 7}', "holds no string"),
        ("7", "an object or a string"),
        ('{"text": "\\ud800"}', "surrogate"),
        ('{"text": "घर", "n": ' + "9" * 5000 + "}", "thousands of digits"),
        ('{"text": "घर", "result": [{"word": "घर", "start": "x"}]}', "not a time"),
        ("[" * 200_000, "nested beyond the limit"),
        ("[" * 200 + "]" * 200, "nested beyond the limit"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_record_stops_or_passes_through(rewrite, bad, problem):
    content = f'{{"text": "घरमें"}}\n{bad}\n{{"text": "घरमें"}}\n'
    with pytest.raises(InputError, match=f"line 2: .*{problem}"):
        rewrite(content)
    assert rewrite(content, on_error=lambda _: None) == content.replace("घरमें", "घर में")


def test_a_fault_in_a_document_names_its_own_line(texts):
    with pytest.raises(InputError, match="line 3: not valid JSON"):
        texts('{\n "id": 1,\n "text" "घर"\n}\n')


def test_a_cut_record_swallows_none_of_those_after_it(texts):
    errors = []
    content = '{"text": "घर"}\nnonsense\n{"id": 1,\n{"text": "ने"}\n[\n{"text": "है"},\n{"text": ""}]'
    assert texts(content, on_error=errors.append) == ["घर", "ने", "है", ""]
    assert [error.line for error in errors] == [2, 3]


def spans(utterance):
    return [(token.start_time, token.end_time, token.times_estimated) for token in utterance.tokens]


def test_whisperx_lists_its_words_twice(mended):
    def transcript(text, *rows):
        words = items("word start end speaker", *rows)
        last = {"word": "2024"}
        segments = [
            {"start": 0, "end": 1, "text": text, "words": words},
            {"start": 1, "end": 2, "text": "2024", "words": [last]},
        ]
        return {"segments": segments, "word_segments": [*words, last]}

    before = transcript(" सर कार घरमें", ("सर", 0, 0.2, 1), ("कार", 0.2, 0.5, 1), ("घरमें", 0.5, 1, 2))
    after = ("सरकार", 0, 0.5, 1), ("घर", 0.5, 0.7, 2), ("में", 0.7, 1, 2)
    assert mended(before) == transcript(" सरकार घर में", *after)


def test_lists_of_plain_values_follow_the_words(mended):
    assert mended(
        {
            "pred_text": "सर कार घरमें",
            "words": ["सर", "कार", "घरमें"],
            "word_confidence": [0.9, 0.2, 0.8],
            "word_timestamps": [[0, 0.2], [0.2, 0.5], [0.5, 1]],
            "ref_words": ["सर", "कार", "घरमें"],
        }
    ) == {
        "pred_text": "सरकार घर में",
        "words": ["सरकार", "घर", "में"],
        "word_confidence": [0.2, 0.8, 0.8],
        "word_timestamps": [[0, 0.5], [0.5, 0.7], [0.7, 1]],
        "ref_words": ["सर", "कार", "घरमें"],
    }


def test_untimed_chunks_and_nemos_grouped_lists(mended):
    def chunked(text):
        return {"text": text, "chunks": [{"text": text, "language": "hindi"}]}

    assert mended(chunked(" सर कार ने")) == chunked(" सरकार ने")
    grouped = {"text": "घरमें", "timestamp": {"word": items("word start end", ("घरमें", 0, 1))}}
    assert [word["end"] for word in mended(grouped)["timestamp"]["word"]] == [0.4, 1]


def test_times_as_strings_keep_their_form(mended):
    keys = "word startTime endTime"
    after = mended({"text": "घरमें", "words": items(keys, ("घरमें", "1s", "2s"))})
    assert after["words"] == items(keys, ("घर", "1s", "1.4s"), ("में", "1.4s", "2s"))


def test_missing_times_are_estimated_and_marked(read):
    chunks = items("text timestamp", (" राम", [0.4, 1]), (" खाई", [1, None]))
    assert spans(read({"text": " राम खाई", "chunks": chunks})[0])[1] == (1, 1.6, True)
    words = [{"word": "12"}, {"word": "घर", "start": 5.5, "end": 6}, {"word": "3"}, {"word": "456"}]
    (segment,) = read({"segments": [{"start": 5, "end": 8, "text": "12 घर 3 456", "words": words}]})
    assert spans(segment) == [(5, 5.5, True), (5.5, 6, False), (6, 6.5, True), (6.5, 8, True)]


def test_a_manifests_offset_is_added_when_reading_and_not_when_writing(read, mended):
    words = items("word start end", ("घरमें", 0.5, 1))
    record = {"audio_filepath": "a.wav", "offset": 10, "pred_text": "घरमें", "word": words}
    assert spans(read(record)[0]) == [(10.5, 11, False)]
    assert mended(record)["word"] == items("word start end", ("घर", 0.5, 0.7), ("में", 0.7, 1))


def test_a_word_cut_between_segments_goes_to_the_first(mended, texts):
    def transcript(*segments):
        made = [
            {"text": "".join(row[0] for row in rows), "words": items("word start end", *rows)}
            for rows in segments
        ]
        return {"text": "".join(segment["text"] for segment in made), "segments": made}

    before = transcript([(" सर", 0, 1)], [("कार", 1, 2), (" ने", 2, 3)], [(" घर", 3, 4)])
    assert texts(before) == [" सरकार ने", " घर"]
    assert mended(before) == transcript([(" सरकार", 0, 2)], [(" ने", 2, 3)], [(" घर", 3, 4)])


def test_whisperx_segments_without_a_leading_space_are_not_joined(texts):
    segments = items("text start end", (" घर", 0, 1), ("राम ने", 1, 2))
    assert texts({"segments": segments, "word_segments": []}) == [" घर", "राम ने"]


def whisper_cpp(*segments):
    return {
        "result": {"language": "hi"},
        "transcription": [
            {
                "timestamps": {"from": f"00:00:00,{start:03}", "to": f"00:00:00,{end:03}"},
                "offsets": {"from": start, "to": end},
                "text": text,
            }
            for text, start, end in segments
        ],
    }


def test_whisper_cpp_with_a_token_in_each_segment(read, mended):
    before = whisper_cpp(("", 0, 0), (" सर", 0, 200), ("कार", 200, 400), (" घरमें", 400, 900))
    assert spans(read(before)[0])[1] == (0.2, 0.4, False)
    assert mended(before) == whisper_cpp((" सरकार", 0, 400), (" घर", 400, 600), (" में", 600, 900))


@pytest.mark.parametrize("indent", [None, 1])
def test_whisper_cpp_cuts_characters_in_two(texts, rewrite, indent):
    def saved(value):
        text = json.dumps(value, ensure_ascii=False, indent=indent) + "\n"
        return text.encode(errors="surrogateescape")

    halves = " \udce0\udca4", "\udc98रमें"
    assert texts(saved(whisper_cpp((halves[0], 0, 1), (halves[1], 1, 2)))) == [" घरमें"]
    content = saved({"transcription": [{"text": " घरमें", "tokens": [{"text": h} for h in halves]}]})
    written = rewrite(content).encode(errors="surrogateescape")
    assert written == content.replace("घरमें".encode(), "घर में".encode(), 1)
    with pytest.raises(InputError, match="not valid UTF-8"):
        texts(saved({"text": halves[0]}))


@pytest.mark.parametrize("silent", [whisper_cpp(), {"segments": [], "language": "hi"}])
def test_a_result_with_no_speech_passes_through(mended, texts, silent):
    assert (mended(silent), texts(silent)) == (silent, [""])


def test_recordings_are_named(records):
    def recordings(*values):
        read = records("\n".join(map(json.dumps, values)))
        return [entry.recording_id for record in read for entry in record.entries]

    def timed(key, start, **others):
        return {"text": "घर", key: items("word start end", ("घर", start, start + 1)), **others}

    whisper = {"segments": items("id start end text", (0, 0, 1, " घर"), (1, 1, 2, " ने"))}
    assert recordings(whisper, whisper | {"audio": "a"}, whisper) == [
        *("clip", "clip", "a", "a", "clip-2", "clip-2")
    ]
    assert recordings(*(timed("result", start) for start in (1, 5, 0))) == [
        "clip",
        "clip",
        "clip-2",
    ]
    assert recordings(timed("word", 0, id="u1", audio_filepath="a", offset=3)) == ["a"]
    assert recordings(timed("word", 0, id="u1", audio_filepath="a")) == ["u1"]


def test_a_list_does_not_hide_a_text_of_another_name(mended):
    assert mended({"said": "घरमें", "words": []})["said"] == "घर में"
    both = mended({"hyp": "घरमें", "words": items("word start end", ("घरमें", 0, 1))})
    assert both["hyp"].split() == [word["word"] for word in both["words"]] == ["घर", "में"]


@pytest.mark.parametrize("layout", ["{}\n{}\n{}\n", "[{},\n{},\n{}]\n"])
def test_a_reference_stays_when_the_first_record_lacks_its_prediction(rewrite, layout):
    lacking = '{"text": "रामने"}'
    manifest = layout.format(lacking, '{"text": "रामने", "pred_text": "घरमें"}', lacking)
    written = rewrite(manifest, "clip.json")
    assert (written.count("रामने"), written.count("घर में")) == (3, 1)


def test_references_stay_however_late_a_manifests_first_prediction_is(rewrite):
    lacking = '{"audio_filepath": "a.wav", "text": "रामने"}\n' * 200
    manifest = lacking + '{"audio_filepath": "b.wav", "text": "रामने", "pred_text": "घरमें"}\n'
    assert rewrite(manifest, "clip.jsonl") == manifest.replace("घरमें", "घर में")
    assert rewrite(lacking, "clip.jsonl") == lacking.replace("रामने", "राम ने")


@pytest.mark.parametrize(
    ("start", "end", "kind"),
    [("start", "end", str), ("start_ms", "end_ms", int), ("startMs", "endMs", int)],
)
def test_milliseconds_in_strings_or_by_name(read, rewrite, start, end, kind):
    def result(*words):
        items = [{"word": word, start: kind(first), end: kind(last)} for word, first, last in words]
        return {"text": " ".join(word for word, *_ in words), "words": items}

    before = result(("घरमें", 500, 1000))
    (token,) = read(before)[0].tokens
    assert (token.start_time, token.end_time) == (0.5, 1)
    assert json.loads(rewrite(before)) == result(("घर", 500, 700), ("में", 700, 1000))


def test_a_document_with_a_segment_on_each_line(texts):
    segments = ",\n".join(['{"start": 0, "end": 1, "text": "घर"}'] * 60)
    assert texts(f'{{"segments": [\n{segments}\n]}}\n') == ["घर"] * 60
