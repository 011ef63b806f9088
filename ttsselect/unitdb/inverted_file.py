"""The paper's inverted file: each word's occurrences, each linked to the next word's."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ttsselect.records.units import Records, is_unit
from ttsselect.records.utterance import Utterance, reading_key, words_of
from ttsselect.unitdb.layout import NO_WORD, OCCURRENCE


@dataclass(slots=True)
class _Occurrence:
    unit: int
    next_word: int = NO_WORD
    next_position: int = 0


def invert(utterances: Iterable[Utterance]) -> dict[str, Records]:
    """OCCURRENCE records by word. A word's id is its place in this order."""
    word_ids: dict[str, int] = {}
    occurrences: dict[str, list[_Occurrence]] = {}
    unit = 0
    for utterance in utterances:
        previous = None
        for word in words_of(utterance.tokens):
            if all(map(is_unit, word)):
                key = reading_key(word)
                word_id = word_ids.setdefault(key, len(word_ids))
                found = occurrences.setdefault(key, [])
                if previous is not None:
                    previous.next_word, previous.next_position = word_id, len(found)
                previous = _Occurrence(unit)
                found.append(previous)
            else:
                previous = None
            unit += sum(map(is_unit, word))
    return {
        key: np.array([(one.unit, one.next_word, one.next_position) for one in found], OCCURRENCE)
        for key, found in occurrences.items()
    }
