"""Timings as subtitle cues, in SRT or WebVTT."""

import html
import re
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import BinaryIO

from ttsselect.frontend.files.unwrapping import JOINER, screen_columns
from ttsselect.output.written import WrittenText
from ttsselect.records.utterance import Break, Seconds
from ttsselect.speech import Timing

_WIDEST_CUE_COLUMNS = 40  # 20 Hanzi, or a line of Latin letters
_SHORTEST_CUE_S = 1.0  # a briefer clause joins the next, to be readable
_LONGEST_PAUSE_IN_CUE_S = 1.0
_LINGER_S = 0.5  # a cue stays up through a pause this short, so that the screen does not flicker
_OFF_CENTRE_COST = 8  # in levels of break, for a cut that is a whole cue from its middle
# Between two cues, these open the second: 他说：|“好”
_OPENING = re.compile(r"""[\n“‘（(《〈「『【\[〔]|(?<=[\s:：])["']""")
# SRT has no escapes, so an invisible joiner goes inside whatever a player would take as a command.
_SRT_COMMAND = re.compile(r"<(?=[^<>]*>)|\{|\\|--(?=>)|&(?=#?\w+;)")


class SubtitleWriter:
    """Takes timings in order, and writes each cue once it is known where the next begins."""

    def __init__(self, file: BinaryIO, written: WrittenText, *, webvtt: bool) -> None:
        self._file = file
        self._written = written
        self._webvtt = webvtt
        self._waiting: list[Timing] = []
        self._opening = ""  # what stands before the first waiting timing
        self._count = 0
        if webvtt:
            file.write(b"WEBVTT\n\n")

    def add(self, timings: Sequence[Timing]) -> None:
        """Take in the next timings, and write each cue that they complete."""
        for timing in timings:
            if not self._waiting:
                self._opening = self._written.quote(0, timing.offset)
            elif self._ends_before(timing):
                self._write_waiting(timing)
            self._waiting.append(timing)

    def finish(self, duration_s: Seconds) -> None:
        """Write the last cue."""
        if self._waiting:
            self._write_waiting(None)

    def _ends_before(self, following: Timing) -> bool:
        first, last = self._waiting[0], self._waiting[-1]
        if following.offset < last.end_offset:
            return False
        return (
            last.break_after == Break.SENTENCE
            or (last.break_after == Break.CLAUSE and last.end_s - first.start_s >= _SHORTEST_CUE_S)
            or following.start_s - last.end_s > _LONGEST_PAUSE_IN_CUE_S
        )

    def _write_waiting(self, following: Timing | None) -> None:
        cues = list(self._split(self._waiting))
        next_timings = [*(cue[0] for cue in cues[1:]), following]
        for cue, next_timing in zip(cues, next_timings, strict=True):
            self._write_cue(cue, next_timing)
        self._waiting = []

    def _split(self, timings: list[Timing]) -> Iterator[list[Timing]]:
        """Halve what is too wide at the strongest boundary near its middle, never in a number."""
        reached = list(accumulate((timing.end_offset for timing in timings), max))
        cuts = [i for i in range(1, len(timings)) if timings[i].offset >= reached[i - 1]]
        text = self._written.quote(min(timing.offset for timing in timings), reached[-1])
        if not cuts or screen_columns(text) <= _WIDEST_CUE_COLUMNS:
            yield timings
            return

        def merit(cut: int) -> float:
            before = timings[cut - 1]
            off_centre = abs(cut / len(timings) - 0.5)
            return before.break_after + before.ends_word - _OFF_CENTRE_COST * off_centre

        cut = max(cuts, key=merit)
        yield from self._split(timings[:cut])
        yield from self._split(timings[cut:])

    def _write_cue(self, cue: list[Timing], following: Timing | None) -> None:
        end_offset = max(timing.end_offset for timing in cue)
        between = self._written.quote(end_offset, following.offset if following else None)
        opener = _OPENING.search(between) if following else None
        cut = opener.start() if opener else len(between)
        text = self._opening + self._body(cue, end_offset) + between[:cut]
        text = re.sub(r"[\s\x00-\x1f\x7f]+", " ", text).strip()
        self._opening = between[cut:]
        self._written.forget_before(end_offset)

        end_s = cue[-1].end_s
        if following and following.start_s - end_s <= _LINGER_S:
            end_s = following.start_s
        if self._webvtt:
            text = html.escape(text, quote=False)
        else:
            text = _SRT_COMMAND.sub(lambda command: command[0] + JOINER, text)
        self._count += 1
        start = timestamp(cue[0].start_s, webvtt=self._webvtt)
        end = timestamp(end_s, webvtt=self._webvtt)
        self._file.write(f"{self._count}\n{start} --> {end}\n{text}\n\n".encode(errors="replace"))

    def _body(self, cue: list[Timing], end_offset: int) -> str:
        body, offset = "", min(timing.offset for timing in cue)
        for timing in cue:
            # A reading that stands alone, as in 读[[ai4]], has no other written form.
            if not self._written.quote(timing.offset, timing.end_offset):
                body += self._written.quote(offset, timing.offset) + timing.text
                offset = timing.end_offset
        return body + self._written.quote(offset, end_offset)


def timestamp(seconds: Seconds, *, webvtt: bool) -> str:
    """As 00:01:03,250, or with a point for WebVTT."""
    whole_s, milliseconds = divmod(round(seconds * 1000), 1000)
    hours, minutes = divmod(whole_s // 60, 60)
    return f"{hours:02}:{minutes:02}:{whole_s % 60:02}{'.' if webvtt else ','}{milliseconds:03}"
