"""The paper's inverted file: each word's occurrences, each linked to the next word's."""

from collections.abc import Iterable, Sequence

import numpy as np

from ttsselect.records.units import Records, is_unit
from ttsselect.records.utterance import Utterance, reading_key, words_of
from ttsselect.unitdb.layout import NO_WORD, OCCURRENCE


def invert(utterances: Iterable[Utterance]) -> dict[str, Records]:
    """OCCURRENCE records by word. A word's id is its place in this order."""
    ids: dict[str, int] = {}
    lists: list[list[list[int]]] = []
    unit = 0
    for utterance in utterances:
        previous: list[int] | None = None
        for word in words_of(utterance.tokens):
            if all(map(is_unit, word)):
                word_id = ids.setdefault(reading_key(word), len(ids))
                if word_id == len(lists):
                    lists.append([])
                if previous is not None:
                    previous[1:] = word_id, len(lists[word_id])
                previous = [unit, NO_WORD, 0]
                lists[word_id].append(previous)
            else:
                previous = None
            unit += sum(map(is_unit, word))
    return {key: _records(found) for key, found in zip(ids, lists, strict=True)}


def _records(occurrences: Sequence[Sequence[int]]) -> Records:
    return np.array([tuple(occurrence) for occurrence in occurrences], OCCURRENCE)
