"""A result as the fields of a JSON object."""

from dataclasses import asdict

from shabdseema.segmentation import Segmentation, Word

RESULT_KEYS = ("words", "subsentences", "notation", "error_level", "alternatives")
_DECIMALS = 4


def result_fields(result: Segmentation) -> dict[str, object]:
    fields: dict[str, object] = {
        "text": result.text,
        "words": [_word_fields(word) for word in result.words],
        "subsentences": result.subsentences,
        "notation": result.notation,
        "error_level": round(result.error_level, _DECIMALS),
    }
    if result.alternatives:
        fields["alternatives"] = [
            {"text": reading.text, "probability": round(reading.probability, _DECIMALS)}
            for reading in result.alternatives
        ]
    return fields


def _word_fields(word: Word) -> dict[str, object]:
    fields: dict[str, object] = {
        "text": word.text,
        "start": word.start,
        "end": word.end,
        "confidence": round(word.confidence, _DECIMALS),
        "known": word.known,
        "repaired": word.repaired,
    }
    if word.start_time is not None and word.end_time is not None:
        fields["start_time"] = round(word.start_time, _DECIMALS)
        fields["end_time"] = round(word.end_time, _DECIMALS)
    if word.times_estimated:
        fields["times_estimated"] = True
    if word.evidence is not None:
        fields["evidence"] = {
            name: round(value, _DECIMALS) if isinstance(value, float) else value
            for name, value in asdict(word.evidence).items()
        }
    return fields
