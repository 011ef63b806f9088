"""Timings as JSON, and the choice between that and subtitles."""

import json
from collections.abc import Iterator, Sequence
from typing import Any, BinaryIO

from ttsselect.output.subtitles import SubtitleWriter
from ttsselect.output.written import WrittenText
from ttsselect.records.utterance import Seconds
from ttsselect.speech import Timing

_DECIMALS = 4


class JsonWriter:
    """Writes a word to a line, so that a book needs no more memory than a sentence."""

    def __init__(self, file: BinaryIO, written: WrittenText) -> None:
        self._file = file
        self._written = written
        self._separator = "\n"
        file.write(b'{"words": [')

    def add(self, timings: Sequence[Timing]) -> None:
        """Write the words of one clause."""
        for word in describe_words(timings, self._written):
            line = self._separator + json.dumps(word, ensure_ascii=False)
            self._file.write(line.encode(errors="replace"))
            self._separator = ",\n"
        if timings:
            self._written.forget_before(timings[-1].offset)

    def finish(self, duration_s: Seconds) -> None:
        """Close the JSON object."""
        self._file.write(f'\n], "duration_s": {round(duration_s, _DECIMALS)}}}\n'.encode())


Writer = JsonWriter | SubtitleWriter


def timings_writer(kind: str, file: BinaryIO, written: WrittenText) -> Writer:
    """The writer for a `kind` of json, srt or vtt."""
    if kind == "json":
        return JsonWriter(file, written)
    return SubtitleWriter(file, written, webvtt=kind == "vtt")


def describe_words(timings: Sequence[Timing], written: WrittenText) -> Iterator[dict[str, Any]]:
    """The timings gathered into words, as they appear in JSON."""
    start = 0
    for end, timing in enumerate(timings, 1):
        if timing.ends_word or end == len(timings):
            word = timings[start:end]
            span = _span(word)
            yield {
                "text": "".join(syllable.text for syllable in word),
                "written": written.quote(span["offset"], span["end_offset"]),
                **span,
                "syllables": [_describe_syllable(syllable) for syllable in word],
            }
            start = end


def _describe_syllable(timing: Timing) -> dict[str, Any]:
    others = {"other_readings": timing.other_readings} if timing.other_readings else {}
    return {"text": timing.text, "reading": timing.reading, **_span([timing]), **others}


def _span(timings: Sequence[Timing]) -> dict[str, Any]:
    return {
        "start_s": round(timings[0].start_s, _DECIMALS),
        "end_s": round(timings[-1].end_s, _DECIMALS),
        "offset": min(timing.offset for timing in timings),
        "end_offset": max(timing.end_offset for timing in timings),
    }
