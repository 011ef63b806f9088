"""A cue of subtitles, and the ways in which files show one cue several times."""

import re
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from ttsselect.errors import warn
from ttsselect.frontend.files.unwrapping import join_lines
from ttsselect.frontend.records import HANZI
from ttsselect.records.utterance import Seconds

_FLASH_S = 0.05  # too short to be seen
_FRAME_S = 0.2  # nobody says a line in less
_ROLL_GAP_S = 0.5
_LONGEST_ECHO_CHARACTERS = 6
_SIGN_GAP_S = 30.0  # a sign comes back whenever the camera does
_TURN_MARK = re.compile(r"^(?:[-–—－](?![\d—])|>>)\s*")
_INVISIBLE = re.compile("[\u200b\u2060]")


class Cue(NamedTuple):
    """What is shown from one time to another. The last line of an LRC file ends at infinity."""

    start_s: Seconds
    end_s: Seconds
    text: str  # on one line
    number: int  # as the file numbers it, or else its place in the file, from 1
    lines: tuple[str, ...]  # bilingual subtitles have a language on each
    turns: tuple[int, ...] = ()  # the lines with which another speaker begins
    style: str = ""  # in ASS, where each language usually has one
    is_sign: bool = False  # it is placed on the picture, and nobody says it

    def with_lines(self, shown: Iterable[str]) -> "Cue":
        """The cue with these lines instead. A dash opens a speaker's turn."""
        text = ""
        lines: list[str] = []
        turns = []
        for written in shown:
            spaced = " ".join(_INVISIBLE.sub("", written).split())
            line = _TURN_MARK.sub("", spaced)
            if not line:
                continue
            if line != spaced:
                turns.append(len(lines))
                if text[-1:].isalnum():
                    text += "." if text.isascii() else "。"
            text = join_lines(text, line)
            lines.append(line)
        return self._replace(text=text, lines=tuple(lines), turns=tuple(turns))

    def shown_lines(self) -> list[str]:
        """The lines with their dashes."""
        return [f"- {line}" if i in self.turns else line for i, line in enumerate(self.lines)]


def make_cue(start_s: Seconds, end_s: Seconds, number: int, shown: Iterable[str]) -> Cue:
    """A cue from its lines as they are shown."""
    return Cue(start_s, max(start_s, end_s), "", number, ()).with_lines(shown)


def warn_of_bad_times(source_name: str, line_number: int) -> None:
    """Tell the user of a cue that is skipped."""
    warn(f"{source_name}: line {line_number}: the times cannot be read, so the cue is left out")


def merge_repeats(cues: Iterable[Cue]) -> list[Cue]:
    """One cue for all the layers and frames of a text. The cues come in order of time."""
    merged: list[Cue] = []
    latest: dict[str, int] = {}  # where in merged each text last stood
    for cue in cues:
        index = latest.get(cue.text)
        if index is not None and _goes_on(merged[index], cue):
            first = merged[index]
            is_sign = first.is_sign and cue.is_sign
            merged[index] = first._replace(end_s=max(first.end_s, cue.end_s), is_sign=is_sign)
        else:
            latest[cue.text] = len(merged)
            merged.append(cue)
    return merged


def _goes_on(first: Cue, second: Cue) -> bool:
    gap_s = second.start_s - first.end_s
    if first.is_sign and second.is_sign:
        return gap_s < _SIGN_GAP_S
    has_frame = min(first.end_s - first.start_s, second.end_s - second.start_s) < _FRAME_S
    return gap_s < (_FLASH_S if has_frame else -_FRAME_S)


def unroll(cues: Sequence[Cue]) -> list[Cue]:
    """Automatic captions show each line again above the next, and in a flash between the two."""
    rolled = {i for i, pair in enumerate(pairwise(cues), 1) if _rolls(*pair)}
    tall_cues = sum(len(cue.lines) > 1 for cue in cues)
    repeated_characters = sum(len(cues[i].lines[0]) for i in rolled)
    is_chance = len(rolled) == 1 and repeated_characters <= _LONGEST_ECHO_CHARACTERS
    if is_chance or len(rolled) < tall_cues / 2:  # somebody really says a line twice
        return list(cues)
    return [
        cue.with_lines(cue.shown_lines()[1:]) if i in rolled else cue for i, cue in enumerate(cues)
    ]


def _rolls(before: Cue, cue: Cue) -> bool:
    if not cue.lines or cue.lines[:1] != before.lines[-1:]:
        return False
    if abs(cue.start_s - before.end_s) >= _ROLL_GAP_S:
        return False
    if len(cue.lines) == 1:
        return cue.end_s - cue.start_s < _FLASH_S
    has_hanzi = {bool(re.search(f"[{HANZI}]", line)) for line in cue.lines}
    is_translated = len(has_hanzi) > 1 and len(before.lines) == 1
    return not is_translated or before.end_s - before.start_s < _FLASH_S
