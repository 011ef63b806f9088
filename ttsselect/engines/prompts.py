"""Sentences that were recorded just as they are asked for, and so come back whole."""

from collections.abc import Iterable

import numpy as np

from ttsselect.records.units import Choice, has_parts, is_unit
from ttsselect.records.utterance import (
    Arrays,
    Break,
    Ints,
    LabelledRecording,
    Utterance,
    reading_key,
)
from ttsselect.unitdb.reading import VoiceFile

_NO_MARK, _MARK, _QUESTION_MARK = range(3)
_PAUSE_S = 0.1


def recorded_punctuation(recordings: Iterable[LabelledRecording]) -> Arrays:
    """What follows each unit in its transcript."""
    marks = [
        mark
        for recording in recordings
        for token, mark in zip(recording.utterance.tokens, _marks(recording.utterance), strict=True)
        if is_unit(token)
    ]
    return {"marks": np.array(marks, np.uint8)}


def _marks(utterance: Utterance) -> list[int]:
    inner = [_MARK if t.break_after >= Break.CLAUSE else _NO_MARK for t in utterance.tokens[:-1]]
    return [*inner, _QUESTION_MARK if utterance.question else _MARK]


class Prompts:
    def __init__(self, file: VoiceFile) -> None:
        self._file = file
        self._marks = file.arrays("punctuation").get("marks")  # older voices have none
        if self._marks is not None and self._marks.shape != (len(file.units),):
            raise file.damaged("its punctuation does not fit its units")

    def find(self, sentence: Utterance) -> range | None:
        """The units of a recording with the sentence's words, pauses and kind of ending."""
        *inner, last = sentence.tokens
        if last.break_after < Break.SENTENCE or any(t.pause_after_s is not None for t in inner):
            return None
        recordings = self._file.recorded(reading_key(sentence.tokens))
        return next((units for units in recordings if self._is_said_as(units, sentence)), None)

    def _is_said_as(self, recorded: range, sentence: Utterance) -> bool:
        if len(recorded) != len(sentence.tokens):
            return False
        asked, is_paused = np.array(_marks(sentence)), self._is_paused(recorded)
        if self._marks is None:
            written = np.full(len(recorded), _NO_MARK)
            written[-1] = _QUESTION_MARK if sentence.tokens[-1].text in "吗呢" else _MARK
        else:
            written = self._marks[recorded.start : recorded.stop]
        # A comma that is asked for must be heard, and one that is not must have been read through.
        is_heard_right = is_paused == (asked[:-1] > 0)
        return bool(asked[-1] == written[-1] and ((asked == written)[:-1] | is_heard_right).all())

    def _is_paused(self, recorded: range) -> Ints:
        cuts = self._file.units[np.array(recorded)]["cuts"].astype(np.int64)
        return cuts[1:, 0] - cuts[:-1, -1] >= _PAUSE_S * self._file.facts["sample_rate"]

    def whole(self, recorded: range, word_count: int) -> tuple[Choice, Ints]:
        """A recording as one piece, and the samples of pause that this adds to each unit's tail."""
        units = self._file.units[np.array(recorded)]
        cuts = units["cuts"].astype(np.int64)
        gaps = np.maximum(cuts[1:, 0] - cuts[:-1, -1], 0)
        pauses = np.append(np.maximum(gaps - units["tail"][:-1], 0), 0)
        units["tail"][:-1] = gaps
        owners, parts = np.array(np.nonzero(has_parts(units["initial"])), np.int32)
        costs, run_words = np.zeros(len(owners)), np.full(len(owners), word_count, np.int32)
        unit_ids = owners + recorded.start
        return Choice(owners, parts, unit_ids, units[owners], costs, costs, run_words), pauses
