"""What the tiers of a TextGrid mean: ours, Baker's and the Montreal aligner's."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

from ttsselect.corpus_tools.alignment.textgrids import SENTENCES_TIER, Interval, TextGrid
from ttsselect.corpus_tools.layouts.transcripts import (
    HANZI,
    Transcript,
    parse_transcript,
    spelled_readings,
)
from ttsselect.errors import TtsselectError
from ttsselect.frontend.g2p.pinyin import all_syllables
from ttsselect.records.phones import INITIALS, split_pinyin

_PAUSE = re.compile(r"silv?|sp\d?|pau|lp|<\w+>|\[\w+\]|[\W_]*")
_TONED_FINAL = re.compile(r"([a-z]+?)((?<!^e)r)?([1-6])")
_SENTENCE_PAUSE_S, _SHORTEST_PAUSE_S, _LONG_SENTENCE_S = 0.4, 0.05, 15.0
_ROLES = {
    "words": re.compile(r"word|hanzi|text|[词詞字]", re.I),
    "syllables": re.compile(r"syl|pinyin|拼音|音[节節]", re.I),
    "phones": re.compile(r"phon|segment|音素|[声聲][韵韻]", re.I),
}


@dataclass(frozen=True, slots=True)
class Tiers:
    """Labelled intervals without the pauses. Any of the three may be empty."""

    words: Sequence[Interval] = ()
    syllables: Sequence[Interval] = ()
    phones: Sequence[Interval] = ()

    @classmethod
    def of(cls, grid: TextGrid) -> "Tiers":
        """Sort a TextGrid's tiers by what they hold."""
        found: dict[str, list[Interval]] = {}
        unnamed = []
        for name, intervals in grid.tiers.items():
            role = next((role for role, names in _ROLES.items() if names.search(name)), None)
            spoken = [i for i in intervals if not _PAUSE.fullmatch(i.label)]
            if role:
                found.setdefault(role, spoken)
            elif spoken:
                unnamed.append(spoken)
        if not found:
            for intervals in unnamed:
                found.setdefault(_role_by_content(intervals), intervals)
        return cls(**found)

    def readings(self) -> tuple[str, ...]:
        """The pinyin that the labels spell out; empty where they use another alphabet."""
        if self.syllables:
            return tuple(r for i in self.syllables for r in spelled_readings(i.label))
        if self.words and all(spelled_readings(word.label) for word in self.words):
            # Montreal's pinyin dictionary has the r of erhua as a word of its own.
            spelled = " ".join(word.label for word in self.words)
            return spelled_readings(re.sub(r"(?<!r)([1-5]) r[1-5]\b", r"r\1", spelled))
        labels = " ".join(phone.label for phone in self.phones)
        if self.words and re.search(r"\d [nr]\b", labels) and not re.search(r"[ngr]\d", labels):
            return ()  # its codas are phones too, and cannot be told from initials
        readings, initial = [], ""
        for phone in self.phones:
            toned = _TONED_FINAL.fullmatch(phone.label)
            if toned and (body := _spellings().get((initial, toned[1]))):
                readings.append(body + (toned[2] or "") + toned[3].replace("6", "2"))
                initial = ""
            elif phone.label in (*INITIALS, "y", "w") and not initial:
                initial = phone.label
            else:
                return ()
        return () if initial else tuple(readings)

    def transcript(self, language: str) -> Transcript:
        """What was said, for a recording that has no other transcript."""
        text = " ".join(word.label for word in self.words)
        readings = self.readings() if language == "zh" else ()
        if readings and not HANZI.search(text):
            return Transcript("", readings)
        if not text:
            raise TtsselectError("has no words and no pinyin; add a transcript")
        return parse_transcript([text], language)


def sentences_of(grid: TextGrid) -> list[Interval]:
    """The tier of sentences, or else the words or syllables between one long pause and the next."""
    if given := grid.tiers.get(SENTENCES_TIER):
        return given
    tiers = Tiers.of(grid)
    runs: list[list[Interval]] = []
    for word in tiers.words or tiers.syllables:
        is_long = runs and word.start_s - runs[-1][0].start_s > _LONG_SENTENCE_S
        least_s = _SHORTEST_PAUSE_S if is_long else _SENTENCE_PAUSE_S
        if not runs or word.start_s - runs[-1][-1].end_s >= least_s:
            runs.append([])
        runs[-1].append(word)
    if not runs:
        raise TtsselectError("has no tier of sentences, words or syllables")
    sentences = []
    for run in runs:
        start_s = max(round(run[0].start_s - _SHORTEST_PAUSE_S / 2, 3), 0)
        end_s = min(run[-1].end_s + _SHORTEST_PAUSE_S / 2, grid.length_s)
        sentences.append(Interval(start_s, end_s, " ".join(word.label for word in run)))
    return sentences


def _role_by_content(intervals: Sequence[Interval]) -> str:
    """Baker names its one tier after the file."""
    if any(HANZI.search(interval.label) for interval in intervals):
        return "words"
    return "syllables" if all(spelled_readings(i.label) for i in intervals) else "phones"


@cache
def _spellings() -> dict[tuple[str, str], str]:
    """Each syllable by its initial and its final, written in full or as in pinyin."""
    table = {}
    for syllable in all_syllables():
        initial, final, _, _ = split_pinyin(syllable + "1")
        written_initial = initial or (syllable[0] if syllable[0] in "yw" else "")
        table[initial, final] = syllable
        table[written_initial, syllable.removeprefix(written_initial)] = syllable
    return table
