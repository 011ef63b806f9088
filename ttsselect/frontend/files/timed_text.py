"""Subtitles and lyrics (SRT, WebVTT, LRC and ASS) as cues of plain text."""

import html
import math
import re
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

from ttsselect.errors import TtsselectError
from ttsselect.frontend.files.cues import Cue, make_cue, merge_repeats, unroll, warn_of_bad_times
from ttsselect.frontend.files.decoding import read_text_file
from ttsselect.records.utterance import Seconds

TIMED_TEXT_SUFFIXES = (".srt", ".vtt", ".lrc", ".ass", ".ssa")

_CLOCK = r"(?:\d{1,4}[:：])?\d{1,3}[:：]\d{1,2}(?:[,.，:]\d{1,6})?"
_TIMES = re.compile(rf"\s*({_CLOCK})\s*-{{1,3}} ?>\s*({_CLOCK})(?:\s.*)?")
_BAD_TIMES = re.compile(r"\s*-?\d+:\S*\s*-->")
# What labels the next cue, at the end of the text between two lines of times.
_NEXT_NUMBER = re.compile(r"\n\d+\Z|\n\n\d+\n+\Z")
_NEXT_NAME = re.compile(r"\n\n.+\Z|" + _NEXT_NUMBER.pattern)
_RUBY = re.compile(r"(?is)<r[tp]\b[^<>]*>.*?(?:</r[tp]>|(?=</ruby>)|$)")
_TAG = re.compile(r"(?i)</?(?:[biuscv]|font|span|lang|ruby|em|strong)(?:[ .][^<>]*)?>|<[\d:.]+>")
_ASS_OVERRIDE = re.compile(r"\{\\[^{}]*\}")
_LRC_STAMP = re.compile(r"\[(\d{1,4}):(\d{1,2})(?:[.:,](\d{1,3}))?\]")


def read_cues(path: str | Path, encoding: str | None = None) -> list[Cue]:
    """The cues that have text, in order of time. The content tells the format."""
    return parse_cues(read_text_file(path, encoding), str(path))


def parse_cues(content: str, source_name: str) -> list[Cue]:
    """As ``read_cues``, from text with plain line ends."""
    lines = content.split("\n")
    if any(map(_TIMES.fullmatch, lines)):
        is_webvtt = content.lstrip().startswith("WEBVTT") or source_name.lower().endswith(".vtt")
        cues = unroll(list(_srt_cues(lines, source_name, is_webvtt)))
    elif re.search(r"(?mi)^[ \t]*Dialogue:", content):
        from ttsselect.frontend.files.substation import substation_cues

        cues = substation_cues(lines, source_name)
    else:
        cues = list(_lrc_cues(content))
    if found := sorted((cue for cue in cues if cue.text), key=lambda cue: cue.start_s):
        return merge_repeats(found)
    raise TtsselectError(
        f"{source_name} has no cues with times and text; SRT, WebVTT, LRC and ASS are read, "
        "and a cue's times look like 00:00:01,000 --> 00:00:02,500"
    )


def _seconds(clock: str) -> Seconds:
    fields = re.split("[:：]", clock)
    if len(fields) == 4:  # a colon typed for the comma
        fields[2:] = [".".join(fields[2:])]
    values = (float(re.sub("[,，]", ".", field)) for field in reversed(fields))
    return round(sum(value * 60**place for place, value in enumerate(values)), 6)


def _srt_cues(lines: list[str], source_name: str, is_webvtt: bool) -> Iterator[Cue]:
    """Cues are found by their times, since blank lines are often missing or doubled.

    pysubs2 would drop a last line that is a number, and keep WebVTT's notes and names as text.
    """
    starts = [i for i, line in enumerate(lines) if _TIMES.fullmatch(line) or _BAD_TIMES.match(line)]
    for place, (start, end) in enumerate(pairwise([*starts, len(lines)]), 1):
        times = _TIMES.fullmatch(lines[start])
        if not times:
            warn_of_bad_times(source_name, start + 1)
            continue
        body = "\n".join(line.strip() for line in lines[start + 1 : end])
        if end < len(lines):
            body = (_NEXT_NAME if is_webvtt else _NEXT_NUMBER).sub("", "\n" + body)
        if is_webvtt:
            body = re.sub(r"(?s)\n\n(?:NOTE|STYLE|REGION)\b.*", "", body)
        body = re.sub(r"(?i:<br ?/?>)|\\N", "\n", body)
        body = _ASS_OVERRIDE.sub("", _TAG.sub("", _RUBY.sub("", body)))
        body = re.sub(r"&#?\w+;", lambda reference: html.unescape(reference[0]), body)
        label = lines[start - 1].strip() if start else ""
        number = int(label) if re.fullmatch(r"\d{1,9}", label) else place
        yield make_cue(_seconds(times[1]), _seconds(times[2]), number, body.split("\n"))


def _lrc_cues(content: str) -> Iterator[Cue]:
    offset = re.search(r"(?i)\[offset:\s*([-+]?\d{1,9})\s*\]", content)
    early_s = int(offset[1]) / 1000 if offset else 0.0
    shown: dict[Seconds, list[str]] = {}
    for line in content.split("\n"):
        # A chorus has several stamps before it. Those inside a line time its words.
        if stamps := re.match(rf"(?:\s*{_LRC_STAMP.pattern})+", line):
            text = _TAG.sub("", _LRC_STAMP.sub("", line))
            for minutes, seconds, fraction in _LRC_STAMP.findall(stamps[0]):
                time_s = _seconds(f"{minutes}:{seconds}.{fraction}") - early_s
                shown.setdefault(round(time_s, 6), []).append(text)
    for number, (start_s, end_s) in enumerate(pairwise([*sorted(shown), math.inf]), 1):
        yield make_cue(max(start_s, 0.0), end_s, number, shown[start_s])
