"""What a folder of recordings holds, whatever its layout."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from ttsselect.frontend import read_transcript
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
        utterance = read_transcript(
            self.text,
            pinyin=self.pinyin,
            breaks=self.breaks,
            language=options.language,
            readings=options.readings,
        )
        if not self.is_pinyin_shown:
            return utterance
        # A polyphone keeps the reading that it was shown with, but may be heard in another.
        predicted = replace(self, pinyin=None, is_pinyin_shown=False).utterance(options).tokens
        others = {
            (t.offset, t.text): t.other_readings for t in predicted if isinstance(t, Syllable)
        }
        tokens = []
        for token in utterance.tokens:
            if isinstance(token, Syllable):
                token = replace(token, other_readings=others.get((token.offset, token.text), ()))
            tokens.append(token)
        return replace(utterance, tokens=tuple(tokens))


def clock(time_s: Seconds, decimals: int = 0) -> str:
    """As 0:12:03, so that names with times in them sort in order."""
    whole_s, fraction = divmod(int(time_s * 10**decimals + 1e-6), 10**decimals)
    written = f"{whole_s // 3600}:{whole_s // 60 % 60:02}:{whole_s % 60:02}"
    return f"{written}.{fraction:0{decimals}}" if decimals else written
