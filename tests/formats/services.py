"""Each cloud service's JSON for some turns of speech, with the keys of its own SDK.

A turn is a speaker's number and the words said. Each letter lasts 0.1 s, so that the times of a
split or merged word are known in advance, and a turn begins every 100 s.
"""

import re
from typing import NamedTuple


class Said(NamedTuple):
    text: str
    start: float
    end: float
    speaker: int

    @property
    def bare(self):
        return self.text.rstrip("।")


def timed(lines):
    turns = []
    for number, line in enumerate(lines):
        tenths, words = 1000 * number + 5, []
        for word in line.split():
            words.append(Said(word, tenths / 10, (tenths + len(word)) / 10, number % 2))
            tenths += len(word)
        turns.append(words)
    return turns


def text(words, form="text"):
    return " ".join(getattr(word, form) for word in words)


def whole(turn):
    return Said(text(turn), turn[0].start, turn[-1].end, turn[0].speaker)


def flat(turns):
    return [word for turn in turns for word in turn]


def google(turns, keys=("startTime", "endTime"), time="{}s".format):
    def item(word):
        return {keys[0]: time(word.start), keys[1]: time(word.end), "word": word.text}

    results = [
        {
            "alternatives": [
                {"transcript": text(turn), "confidence": 0.9, "words": [*map(item, turn)]}
            ]
        }
        for turn in turns
    ]
    again = [item(word) | {"speakerTag": word.speaker + 1} for word in flat(turns)]
    return {"results": [*results, {"alternatives": [{"words": again}]}]}


def google_batch(turns):
    transcript = google(turns, ("start_offset", "end_offset"))
    return {"results": {"gs://a.wav": {"inline_result": {"transcript": transcript}}}}


def google_node(turns):
    return google(
        turns, time=lambda t: {"seconds": str(int(t)), "nanos": round(t % 1 * 10) * 10**8}
    )


def google_stream(turns):
    """An interim result has a `stability`, and leaves out `isFinal`."""
    results = google(turns)["results"][:-1]
    for result, turn in zip(results, turns, strict=True):
        for word in result["alternatives"][0]["words"]:
            word["speakerLabel"] = str(turn[0].speaker)
    steps = {"stability": 0.1}, {"isFinal": True}
    messages = [{"results": [result | step]} for result in results for step in steps]
    return [*messages, {"speechEventType": "END_OF_SINGLE_UTTERANCE"}]


def aws(turns):
    def times(word):
        return {"start_time": str(word.start), "end_time": str(word.end)}

    def item(kind, content, score):
        return {"type": kind, "alternatives": [{"confidence": score, "content": content}]}

    items, segments, labels = [], [], []
    for turn in turns:
        first, speaker = len(items), {"speaker_label": f"spk_{turn[0].speaker}"}
        for word in turn:
            items.append(item("pronunciation", word.bare, "0.9") | times(word))
            items += [item("punctuation", "।", "0.0")] * word.text.endswith("।")
        ids = [*range(first, len(items))]
        segments.append({"transcript": text(turn), **times(whole(turn)), "items": ids})
        labels.append(
            {**times(whole(turn)), **speaker, "items": [times(w) | speaker for w in turn]}
        )
    items = [{"id": number, **each} for number, each in enumerate(items)]
    channels = [
        {
            "channel_label": f"ch_{at}",
            "items": [i for s in segments[at::2] for i in map(items.__getitem__, s["items"])],
        }
        for at in range(2)
    ]
    for channel in channels:
        channel["items"] = [
            {k: v for k, v in each.items() if k != "id"} for each in channel["items"]
        ]
    results = {
        "transcripts": [{"transcript": text(flat(turns))}],
        "speaker_labels": {"segments": labels},
        "channel_labels": {"channels": channels},
        "items": items,
        "audio_segments": segments,
    }
    return {"jobName": "job", "results": results}


def aws_stream(turns):
    def items(word):
        times = {"StartTime": word.start, "EndTime": word.end, "Speaker": str(word.speaker)}
        mark = {"Content": "।", "Type": "punctuation"}
        return [
            {"Content": word.bare, "Type": "pronunciation", **times},
            *[mark] * (word.bare != word.text),
        ]

    hypotheses = ({"Transcript": text(turn), "Items": flat(map(items, turn))} for turn in turns)
    results = [{"IsPartial": False, "Alternatives": [each]} for each in hypotheses]
    return {"Transcript": {"Results": results}}


def aws_python(turns):
    """The Python SDK's attributes, where each result follows an empty and a partial one."""

    def renamed(value):
        if not isinstance(value, dict):
            return [*map(renamed, value)] if isinstance(value, list) else value
        names = (re.sub("(?<=.)(?=[A-Z])", "_", key).lower() for key in value)
        pairs = zip(names, value.values(), strict=True)
        return {"item_type" if key == "type" else key: renamed(held) for key, held in pairs}

    results = aws_stream(turns)["Transcript"]["Results"]
    events = flat([[], [each | {"IsPartial": True}], [each]] for each in results)
    return [renamed({"Transcript": {"Results": each}}) for each in events]


def aws_channels(turns):
    """Only the lists of the channels say who speaks."""
    results = aws(turns)["results"]
    return {"results": {key: held for key, held in results.items() if key != "speaker_labels"}}


def azure_forms(words):
    bare = text(words, "bare")
    return {"lexical": bare, "itn": bare, "maskedITN": bare, "display": text(words)}


def azure_batch(turns):
    def times(word):
        length = round(word.end - word.start, 3)
        return {
            "offset": f"PT{word.start}S",
            "duration": f"PT{length}S",
            "offsetInTicks": round(word.start * 1e7),
            "durationInTicks": round(length * 1e7),
        }

    def phrase(turn):
        best = azure_forms(turn) | {
            "words": [{"word": word.bare, **times(word)} for word in turn],
            "displayWords": [{"displayText": word.text, **times(word)} for word in turn],
        }
        at = turn[0].speaker
        return {"channel": at, "speaker": at + 1, **times(whole(turn)), "nBest": [best]}

    return {
        "combinedRecognizedPhrases": [
            {"channel": at, **azure_forms(flat(turns[at::2]))} for at in range(2)
        ],
        "recognizedPhrases": [*map(phrase, turns)],
    }


def azure_short(turns):
    def item(word):
        ticks = round(word.start * 1e7), round(word.end * 1e7)
        return {"Word": word.bare, "Offset": ticks[0], "Duration": ticks[1] - ticks[0]}

    def result(turn):
        best = {"Lexical": text(turn, "bare"), "Display": text(turn), "Words": [*map(item, turn)]}
        speaker = f"Guest-{turn[0].speaker}"
        return {
            "RecognitionStatus": "Success",
            "SpeakerId": speaker,
            "DisplayText": text(turn),
            "NBest": [best],
        }

    return [*map(result, turns)]


def azure_rest(turns):
    """Ticks may be strings, and a hypothesis may have a `DisplayText` of its own."""
    results = azure_short(turns)
    for result in results:
        (best,) = result["NBest"]
        best["DisplayText"] = best["Display"]
        best["Words"] = [{key: str(held) for key, held in it.items()} for it in best["Words"]]
    return results


def azure_fast(turns):
    def item(word):
        start, end = round(1000 * word.start), round(1000 * word.end)
        return {"text": word.text, "offsetMilliseconds": start, "durationMilliseconds": end - start}

    phrases = [item(whole(t)) | {"speaker": t[0].speaker, "words": [*map(item, t)]} for t in turns]
    return {"combinedPhrases": [{"text": text(flat(turns))}], "phrases": phrases}


def span(word):
    return {"start": word.start, "end": word.end}


def deepgram_words(words):
    return [
        {"word": w.bare, **span(w), "speaker": w.speaker, "punctuated_word": w.text} for w in words
    ]


def deepgram(turns):
    paragraphs = {
        "transcript": "\n".join(f"\nSpeaker {turn[0].speaker}: {text(turn)}" for turn in turns),
        "paragraphs": [
            {"sentences": [{"text": text(turn), **span(whole(turn))}], "num_words": len(turn)}
            for turn in turns
        ],
    }
    words = flat(turns)
    best = {"transcript": text(words), "words": deepgram_words(words), "paragraphs": paragraphs}
    utterances = [{"channel": 0, "transcript": text(t), "words": deepgram_words(t)} for t in turns]
    return {"results": {"channels": [{"alternatives": [best]}], "utterances": utterances}}


def deepgram_stream(turns):
    def result(turn, is_final):
        best = {"transcript": text(turn), "words": deepgram_words(turn)}
        return {"type": "Results", "is_final": is_final, "channel": {"alternatives": [best]}}

    end = {"type": "UtteranceEnd", "channel": [0, 1]}
    return flat([result(turn, False), result(turn, True), end] for turn in turns)


def deepgram_turns(turns):
    def message(turn, event):
        window = {"audio_window_start": turn[0].start, "audio_window_end": turn[-1].end}
        words = [{"word": word.text, "confidence": 0.9} for word in turn]
        return {"event": event, **window, "transcript": text(turn), "words": words}

    messages = [message(turn, event) for turn in turns for event in ("Update", "EndOfTurn")]
    return [{"type": "Connected", "request_id": "a", "sequence_id": 0}, *messages]


def assemblyai(turns):
    def item(word):
        times = {key: round(1000 * time) for key, time in span(word).items()}
        return {"text": word.text, **times, "confidence": 0.9, "speaker": "AB"[word.speaker]}

    return {
        "id": "job",
        "status": "completed",
        "audio_url": "a.wav",
        "text": text(flat(turns)),
        "words": [*map(item, flat(turns))],
        "utterances": [item(whole(turn)) | {"words": [*map(item, turn)]} for turn in turns],
    }


def assemblyai_sentences(turns):
    return {"sentences": assemblyai(turns)["utterances"], "confidence": 0.9, "audio_duration": 9}


def assemblyai_stream(turns):
    """A turn comes unfinished, finished, and once more as formatted."""
    messages = [
        {
            "turn_order": number,
            "end_of_turn": step > 0,
            "turn_is_formatted": step > 1,
            "transcript": turn["text"],
            "words": turn["words"],
        }
        for number, turn in enumerate(assemblyai(turns)["utterances"])
        for step in range(3)
    ]
    return [{"type": "Begin", "id": "a", "expires_at": 1}, *messages, {"type": "Termination"}]


def unknown_in_milliseconds(turns):
    return {key: assemblyai(turns)[key] for key in ("text", "words", "utterances")}


def elevenlabs(turns):
    words = []
    for word in flat(turns):
        item = {
            "text": word.text,
            **span(word),
            "type": "word",
            "speaker_id": f"speaker_{word.speaker}",
        }
        words += [item, item | {"text": " ", "start": word.end, "type": "spacing"}]
    return {"language_code": "hin", "text": text(flat(turns)), "words": words[:-1]}


def sarvam(turns, parts=flat):
    keys = "start_time_seconds", "end_time_seconds"
    labels, starts, ends, _ = map(list, zip(*parts(turns), strict=True))
    entries = [dict(zip(("transcript", *keys, "speaker_id"), whole(t), strict=True)) for t in turns]
    return {
        "transcript": text(flat(turns)),
        "timestamps": {"words": labels, keys[0]: starts, keys[1]: ends},
        "diarized_transcript": {"entries": entries},
    }


SERVICES = [
    *(google, google_batch, google_node, aws, aws_stream, azure_batch, azure_short, azure_fast),
    *(deepgram, deepgram_stream, assemblyai, unknown_in_milliseconds, elevenlabs, sarvam),
    *(google_stream, aws_python, aws_channels, azure_rest, assemblyai_sentences, assemblyai_stream),
]
STREAMS = [google_stream, aws_python, deepgram_stream, assemblyai_stream]
