"""Where each service keeps its texts, words, times and speakers. See `paths` for the notation."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache

from shabdseema.formats.json.cloud.clocks import Clock
from shabdseema.formats.json.cloud.paths import Place, by_folded, fits, steps_of
from shabdseema.formats.json.times import Item


@dataclass(frozen=True, slots=True, kw_only=True)
class Layout:
    """A document has segments, a segment has hypotheses, and a hypothesis has a text.

    A copy is another text or list of words that says the same, and is kept in step.
    """

    signs: tuple[str, ...]
    """One of these fits the document, as `paths.fits` tells."""
    within: tuple[str, ...] = ("",)
    """From the JSON value to its documents, each of which is one recording."""
    segments: str | None = ""
    """None for a stream's messages that hold no speech."""
    hypotheses: str = ""
    """From a segment to its n-best. A segment that has none is its own hypothesis."""
    text: tuple[str, ...] = ("text",)
    """From a hypothesis to the text that is decoded: the first of these that it has."""
    copies: tuple[str, ...] = ("words",)
    """From a hypothesis. The one that has most of its words gives them their times."""
    best_copies: tuple[str, ...] = ()
    """From a segment, to copies of its best hypothesis."""
    whole_copies: tuple[str, ...] = ()
    """From the document, to copies of all its segments, or of one channel's."""
    lesser: str | None = None
    """From the document to the n-best of its stretches, whose first are among `whole_copies`."""
    turns: tuple[str, ...] = ()
    """From the document to timed items that say who speaks: the first of these that it has."""
    mixes_channels: bool = False
    """Whether one text holds all the channels, which then stand for speakers."""
    labels: tuple[str, ...] = ("text",)
    """From an item of a list to its word."""
    bare: tuple[str, ...] = ()
    """The keys whose text has no punctuation."""
    clocks: tuple[Clock, ...] = (Clock("start", "end"),)
    filler: str | None = None
    """The `type` of the items between words: "spacing" or "punctuation"."""
    item_ids: str | None = None
    """From the document to lists of the items' ids, which count from 0."""
    word_counts: str | None = None
    """From the document to objects that have `sentences` and their `num_words`."""
    first_channel: int = 0
    partial: tuple[str, ...] = ()
    """One of these signs fits a segment that a later result will replace."""
    result_id: str | None = None
    """From the document to what a final result shares with a second form of it, which follows."""
    is_stream: bool = False
    """Whether a document's id is that of one result, and not of the recording."""


_TICK = 1e-7
_AZURE_CLOCKS = (
    Clock("offsetInTicks", "durationInTicks", _TICK, is_duration=True),
    Clock("offsetMilliseconds", "durationMilliseconds", 0.001, is_duration=True),
    Clock("offset", "duration", _TICK, is_duration=True),
)
_AZURE_FORMS = ("lexical", "itn", "maskedITN")
_AWS_CLOCKS = (Clock("startTime", "endTime"),)

_GOOGLE = Layout(
    signs=(
        "results.*.alternatives.*.transcript !results.*.alternatives.*.timestamps",
        *("results.*.resultEndTime", "results.*.resultEndOffset"),
        *("totalBilledTime", "metadata.totalBilledDuration", 'results ={"results":[]}'),
    ),
    within=(
        *("", "response"),
        *("results.*.inlineResult.transcript", "response.results.*.inlineResult.transcript"),
        *("results.*.transcript", "response.results.*.transcript"),
    ),
    segments="results.*",
    hypotheses="alternatives.*",
    text=("transcript",),
    turns=("results.-1.alternatives.0.words.*",),
    labels=("word",),
    clocks=(
        Clock("startTime", "endTime", omits_zero=True),
        Clock("startOffset", "endOffset", omits_zero=True),
        Clock("", "resultEndTime"),
        Clock("", "resultEndOffset"),
    ),
    first_channel=1,
    partial=("isFinal=false", "stability !isFinal"),
)
_AWS = Layout(
    signs=("results.transcripts.0.transcript",),
    text=("results.transcripts.0.transcript", "transcript"),
    copies=("results.items", "items"),
    whole_copies=(
        "results.audioSegments.*.transcript",
        "results.speakerLabels.segments.*.items",
        "results.channelLabels.channels.*.items",
        "results.segments.*.alternatives.0.transcript",
        "results.segments.*.alternatives.0.items",
    ),
    lesser="results.segments.*.alternatives.*",
    turns=("results.speakerLabels.segments.*", "results.channelLabels.channels.*.items.*"),
    mixes_channels=True,
    labels=("alternatives.0.content", "content"),
    clocks=_AWS_CLOCKS,
    filler="punctuation",
    item_ids="results.audioSegments.*.items",
)
_AWS_STREAM = Layout(
    signs=("Results.*.IsPartial",),
    within=("", "Transcript", "TranscriptEvent.Transcript"),
    segments="Results.*",
    hypotheses="Alternatives.*",
    text=("Transcript",),
    copies=("Items",),
    labels=("Content",),
    clocks=_AWS_CLOCKS,
    filler="punctuation",
    partial=("IsPartial=true",),
)
_AWS_RESULT = replace(_AWS_STREAM, signs=("IsPartial Alternatives",), within=("",), segments="")
_AZURE_BATCH = Layout(
    signs=("recognizedPhrases",),
    segments="recognizedPhrases.*",
    hypotheses="nBest.*",
    text=("display", "lexical"),
    copies=("displayWords", "words", *_AZURE_FORMS),
    whole_copies=tuple(f"combinedRecognizedPhrases.*.{key}" for key in ("display", *_AZURE_FORMS)),
    labels=("displayText", "word"),
    bare=("word", *_AZURE_FORMS),
    clocks=_AZURE_CLOCKS,
)
_AZURE_SHORT = replace(
    _AZURE_BATCH,
    signs=("RecognitionStatus",),
    segments="",
    text=("Display", "DisplayText", "Lexical"),
    copies=(*_AZURE_BATCH.copies, "DisplayText"),
    best_copies=("DisplayText",),
    is_stream=True,
)
_AZURE_FAST = Layout(
    signs=("combinedPhrases phrases",),
    segments="phrases.*",
    whole_copies=("combinedPhrases.*.text",),
    clocks=_AZURE_CLOCKS,
)
_DEEPGRAM = Layout(
    signs=("results.channels.*.alternatives",),
    segments="results.channels.*",
    hypotheses="alternatives.*",
    text=("transcript",),
    copies=("words", "paragraphs.transcript", "paragraphs.paragraphs.*.sentences.*.text"),
    whole_copies=(
        *("results.utterances.*.transcript", "results.utterances.*.words"),
        *("results.paragraphs.transcript", "results.paragraphs.paragraphs.*.sentences.*.text"),
    ),
    labels=("punctuatedWord", "word"),
    bare=("word",),
    word_counts="results.channels.*.alternatives.*.paragraphs.paragraphs.*",
)
_DEEPGRAM_STREAM = replace(
    _DEEPGRAM,
    signs=("channel.alternatives",),
    segments="",
    hypotheses="channel.alternatives.*",
    clocks=(Clock("start", "end"), Clock("start", "duration", is_duration=True)),
    partial=("isFinal=false",),
)
_DEEPGRAM_TURNS = Layout(
    signs=("event audioWindowEnd transcript",),
    text=("transcript",),
    labels=("word",),
    clocks=(Clock("start", "end"), Clock("audioWindowStart", "audioWindowEnd")),
    partial=('!event="EndOfTurn"',),
    is_stream=True,
)
_ASSEMBLYAI = Layout(
    signs=(
        *("status audioUrl text", "id status languageCode text words.0.confidence"),
        "sessionId audioDurationMs text words",
    ),
    whole_copies=("utterances.*.text", "utterances.*.words", "sentimentAnalysisResults.*.text"),
    clocks=(Clock("start", "end", 0.001),),
)
_ASSEMBLYAI_PARTS = (
    replace(_ASSEMBLYAI, signs=(f"audioDuration confidence {key}.0.words",), segments=f"{key}.*")
    for key in ("sentences", "paragraphs")
)
_ASSEMBLYAI_STREAM = replace(
    _ASSEMBLYAI,
    signs=("turnOrder endOfTurn transcript",),
    text=("transcript",),
    copies=("words", "utterance"),
    partial=("endOfTurn=false",),
    result_id="turnOrder",
    is_stream=True,
)
_ELEVENLABS = Layout(
    signs=("text words.0.type languageCode", "text words.0.type words.0.text words.0.start"),
    within=("", "data.transcription"),
    filler="spacing",
)
_ELEVENLABS_CHANNELS = replace(
    _ELEVENLABS, signs=("transcripts.*.words.0.type",), segments="transcripts.*"
)
_SARVAM = Layout(
    signs=("transcript timestamps.startTimeSeconds", "transcript diarizedTranscript.entries"),
    text=("transcript",),
    copies=("timestamps", "diarizedTranscript.entries.*.transcript"),
    turns=("diarizedTranscript.entries.*",),
    labels=("words", "chunks"),
    clocks=(Clock("startTimeSeconds", "endTimeSeconds"),),
)
_SARVAM_STREAM = replace(_SARVAM, signs=("requestId transcript metrics",), within=("data",))
_NO_SPEECH = Layout(
    signs=(
        *("speechEventType !results.0", "Transcript.Results=[]"),
        *("TranscriptEvent.Transcript.Results=[]", "type data.signalType"),
        *("type requestId sha256", "type channel.0 !text", "type requestId sequenceId !event"),
        *('type="Begin" expiresAt', 'type="SpeechStarted"', 'type="Silence" startMs'),
        *('type="Heartbeat"', 'type="Warning" warningCode', 'type="SpeakerRevision"'),
        *('type="LLMGatewayResponse"', 'type="Termination"'),
    ),
    segments=None,
)
LAYOUTS = (
    *(_NO_SPEECH, _AWS, _AWS_STREAM, _AWS_RESULT, _GOOGLE, _AZURE_BATCH, _AZURE_SHORT, _AZURE_FAST),
    *(_DEEPGRAM, _DEEPGRAM_STREAM, _DEEPGRAM_TURNS),
    *(_ASSEMBLYAI, *_ASSEMBLYAI_PARTS, _ASSEMBLYAI_STREAM),
    *(_ELEVENLABS, _ELEVENLABS_CHANNELS, _SARVAM, _SARVAM_STREAM),
)


def find_documents(value: Item) -> Iterator[tuple[Layout, Place]]:
    """The documents of the first layout that has any."""
    for layout, within in _candidates(tuple(value)):
        documents = Place([value], 0).find(within)
        if fitting := [each for each in documents if fits(each, layout.signs)]:
            return ((layout, document) for document in fitting)
    return iter(())


@lru_cache(maxsize=64)
def _candidates(keys: tuple[str, ...]) -> list[tuple[Layout, str]]:
    """Its keys alone tell that a record of a manifest is in none of the layouts."""

    def has(paths: str) -> bool:
        needed = (path.partition("=")[0] for path in paths.split() if path[0] not in "!=")
        return all(steps_of(path)[0] in by_folded(keys) for path in needed)

    return [
        (layout, within)
        for layout in LAYOUTS
        for within in layout.within
        if any(map(has, [within] if within else layout.signs))
    ]
