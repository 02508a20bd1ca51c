"""Turns of speech, as `services.timed` gives them, in a file of each shape that is read."""

import json
from functools import partial

from shabdseema.formats.records import clock_time
from tests.formats.services import SERVICES, flat, span, text, whole


def rows(template, header="", parts=lambda turns: map(whole, turns)):
    return lambda turns: (
        header
        + "".join(
            template.format(n=number, **each._asdict(), length=round(each.end - each.start, 3))
            + "\n"
            for number, each in enumerate(parts(turns))
        )
    )


def captions(*cues, mark=","):
    return "WEBVTT\n\n" * (mark == ".") + "".join(
        f"{clock_time(start, mark)} --> {clock_time(end, mark)}\n{shown}\n\n"
        for start, end, shown in cues
    )


def cues(turns, mark=","):
    return captions(*((each.start, each.end, each.text) for each in map(whole, turns)), mark=mark)


def rolling(turns):
    shown = []
    for last, turn in zip([" ", *map(text, turns)], map(whole, turns), strict=False):
        shown += [(turn.start, turn.end, f"{last}\n{turn.text}")]
        shown += [(turn.end, turn.end + 0.01, f"{turn.text}\n ")]
    return captions(*shown, mark=".")


def highlighted(turns):
    def lit(turn, word):
        return " ".join(f"<u>{each.text}</u>" if each is word else each.text for each in turn)

    return captions(*((word.start, word.end, lit(turn, word)) for turn in turns for word in turn))


def grid(turns):
    header = 'File type = "ooTextFile"\nObject class = "TextGrid"\n0 999 <exists> 1\n'
    header += f'"IntervalTier" "words" 0 999 {len(flat(turns))}\n'
    return rows('{start} {end} "{text}"', header, flat)(turns)


def words(turn):
    return [{"word": word.text, **span(word)} for word in turn]


def vosk(turns):
    return "".join(json.dumps({"text": text(turn), "result": words(turn)}) + "\n" for turn in turns)


def whisper(turns):
    return {
        "segments": [{"text": f" {text(t)}", **span(whole(t)), "words": words(t)} for t in turns]
    }


def as_json(build):
    return "json", lambda turns: json.dumps(build(turns), ensure_ascii=False, indent=1)


SHAPES = {
    "text": ("text", rows("{text}")),
    "tokens": ("tokens", rows("<s> {text} </s>")),
    "kaldi": ("kaldi", rows("utt{n} {text}")),
    "csv": ("csv", rows('{start},{end},"{text}"', "start_time,end_time,text\n")),
    "tsv": ("tsv", rows("u{n}\t{text}", "id\ttext\n")),
    "ctm": ("ctm", rows("u 1 {start} {length} {text} 0.9", parts=flat)),
    "mfa": (
        "mfa-csv",
        rows("{start},{end},{text},words,a", "Begin,End,Label,Type,Speaker\n", flat),
    ),
    "textgrid": ("textgrid", grid),
    "srt": ("srt", cues),
    "vtt": ("vtt", partial(cues, mark=".")),
    "rolling": ("vtt", rolling),
    "highlighted": ("srt", highlighted),
    "nemo": ("jsonl", rows('{{"audio_filepath": "{n}.wav", "text": "घर", "pred_text": "{text}"}}')),
    "vosk": ("jsonl", vosk),
    **{build.__name__: as_json(build) for build in (whisper, *SERVICES)},
}
