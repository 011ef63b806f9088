"""The paper's inverted file: each word's occurrences, each linked to the next word's."""

from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import NamedTuple, Self

import numpy as np

from ttsselect.records.units import Records, is_unit
from ttsselect.records.utterance import Ints, Utterance, reading_key, words_of
from ttsselect.unitdb.layout import NO_WORD, OCCURRENCE

IndexEntry = tuple[int, bytes]  # a word's id and its OCCURRENCE records
NO_ENTRY: IndexEntry = (NO_WORD, b"")


class IndexedWords(NamedTuple):
    """The entries of some words in a row."""

    ids: Ints
    starts: Ints  # of each word's occurrences, and then their number
    occurrences: Records

    @classmethod
    def of(cls, entries: Sequence[IndexEntry]) -> Self:
        ids, blobs = zip(*entries, strict=True)
        starts = [0, *accumulate(len(blob) // OCCURRENCE.itemsize for blob in blobs)]
        return cls(np.array(ids), np.array(starts), np.frombuffer(b"".join(blobs), OCCURRENCE))


def invert(utterances: Iterable[Utterance]) -> dict[str, IndexEntry]:
    """By each word's reading_key."""
    entries: dict[str, tuple[int, list[list[int]]]] = {}
    unit = 0
    for utterance in utterances:
        previous = None  # the occurrence that is still to be linked to its next word
        for word in words_of(utterance.tokens):
            if all(map(is_unit, word)):
                word_id, occurrences = entries.setdefault(reading_key(word), (len(entries), []))
                if previous is not None:
                    previous[1:] = word_id, len(occurrences)
                previous = [unit, NO_WORD, 0]
                occurrences.append(previous)
            else:
                previous = None
            unit += sum(map(is_unit, word))
    return {
        key: (word_id, np.array(occurrences, "<i4").tobytes())
        for key, (word_id, occurrences) in entries.items()
    }
