"""Sentences that were recorded just as they are asked for, and so come back whole."""

from collections.abc import Iterable
from typing import NamedTuple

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


class Prompt(NamedTuple):
    units: range
    is_question: bool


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

    def find(self, sentence: Utterance, *, or_statement: bool) -> Prompt | None:
        """A recording with the sentence's words, pauses and kind of ending.

        With `or_statement`, a statement will do for a question that was not recorded as one.
        """
        *inner, last = sentence.tokens
        if last.break_after < Break.SENTENCE or any(t.pause_after_s is not None for t in inner):
            return None
        statement = None
        for units in self._file.recorded(reading_key(sentence.tokens)):
            if self._marks is None:
                written = np.full(len(units), _NO_MARK)
                written[-1] = _QUESTION_MARK if last.text in "吗呢" else _MARK
            else:
                written = self._marks[units.start : units.stop]
            if len(units) == len(sentence.tokens) and self._pauses_fit(units, written, sentence):
                prompt = Prompt(units, is_question=bool(written[-1] == _QUESTION_MARK))
                if prompt.is_question == sentence.question:
                    return prompt
                if or_statement and sentence.question:
                    statement = statement or prompt
        return statement

    def _pauses_fit(self, recorded: range, written: Ints, sentence: Utterance) -> bool:
        """A comma that is asked for must have been written or heard, and no other may be both."""
        cuts = self._file.units[np.array(recorded)]["cuts"].astype(np.int64)
        is_paused = cuts[1:, 0] - cuts[:-1, -1] >= _PAUSE_S * self._file.facts["sample_rate"]
        asked = np.array(_marks(sentence))[:-1]
        return bool(((asked == written[:-1]) | (is_paused == (asked == _MARK))).all())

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
