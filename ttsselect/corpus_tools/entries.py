"""What a folder of recordings holds, whatever its layout."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from ttsselect import frontend
from ttsselect.records.utterance import Break, Seconds, Syllable, Utterance


@dataclass(frozen=True, slots=True)
class TextOptions:
    """How a corpus's transcripts are read."""

    language: str = "zh"
    readings: str = "cn"
    encoding: str | None = None  # by default detected
    trust_text: bool = False  # whatever the shipped phone models hear


@dataclass(frozen=True, slots=True)
class Excerpt:
    """A stretch of one of the user's files, and the text that goes with it as they wrote it."""

    recording: str  # the name of its entry
    audio_path: Path
    start_s: Seconds = 0.0
    end_s: Seconds = math.inf
    text: str = ""
    cut_from_s: Seconds | None = None  # the whole file's length, for a stretch cut from it
    around: tuple[str, str] = ("", "")  # the words before and after such a stretch


class CueTime(NamedTuple):
    """About when the text from an offset on is said."""

    offset: int
    start_s: Seconds


@dataclass(frozen=True, slots=True)
class Entry:
    """A recording and its transcript."""

    name: str  # unique: the path within the corpus, without suffix
    audio_path: Path
    text: str  # empty when only pinyin is known
    pinyin: tuple[str, ...] | None = None
    breaks: Mapping[int, Break] | None = None  # by the offset in text of the character before
    textgrid_path: Path | None = None  # labels to use in place of alignment
    cues: tuple[CueTime, ...] = ()  # where the text came with times
    shares_text: bool = False  # it says some part of the folder's one text
    is_pinyin_shown: bool = False  # the speaker read it, and so may have said something else

    def excerpt(self) -> Excerpt:
        """All of the recording."""
        return Excerpt(self.name, self.audio_path, text=self.text or " ".join(self.pinyin or ()))

    def utterance(self, options: TextOptions) -> Utterance:
        """The whole transcript, read."""
        read = partial(
            frontend.read_transcript,
            self.text,
            breaks=self.breaks,
            language=options.language,
            readings=options.readings,
        )
        utterance = read(pinyin=self.pinyin)
        return _with_other_readings(utterance, read()) if self.is_pinyin_shown else utterance


def _with_other_readings(shown: Utterance, predicted: Utterance) -> Utterance:
    """A polyphone keeps the reading that it was shown with, but may be heard in another."""
    readings = {
        (token.offset, token.text): token.other_readings
        for token in predicted.tokens
        if isinstance(token, Syllable)
    }
    tokens = (
        replace(token, other_readings=readings.get((token.offset, token.text), ()))
        if isinstance(token, Syllable)
        else token
        for token in shown.tokens
    )
    return replace(shown, tokens=tuple(tokens))


def clock(time_s: Seconds, decimals: int = 0) -> str:
    """As 0:12:03, so that names with times in them sort in order."""
    ticks = int(time_s * 10**decimals + 1e-6)
    minutes, seconds = divmod(ticks / 10**decimals, 60)
    width = 2 + decimals + bool(decimals)
    return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:0{width}.{decimals}f}"
