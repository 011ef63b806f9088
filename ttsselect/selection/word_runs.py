"""The paper's longest-continuous-word table, read off the inverted file's links."""

from collections.abc import Sequence

import numpy as np

from ttsselect.records.utterance import Ints
from ttsselect.unitdb.reading import IndexedWord


def run_lengths(words: Sequence[IndexedWord | None]) -> list[Ints]:
    """For each word of a sentence and each of its occurrences: for how many words the recording
    goes on to say what the sentence does. None stands for a word that was never recorded."""
    lengths: list[Ints] = [np.zeros(0, np.int64)] * len(words)
    following: IndexedWord | None = None
    for index in reversed(range(len(words))):
        word = words[index]
        if word is not None:
            lengths[index] = np.ones(len(word.occurrences), np.int64)
            if following is not None:
                linked = word.occurrences["next_word"] == following.id
                positions = word.occurrences["next_position"][linked]
                lengths[index][linked] += lengths[index + 1].take(positions, mode="clip")
        following = word
    return lengths


def longest_runs(lengths: Sequence[Ints]) -> list[int]:
    """The table itself: the longest recorded run that starts at each word."""
    return [int(runs.max(initial=0)) for runs in lengths]


def greedy_pieces(table: Sequence[int]) -> list[range]:
    """Take out the longest run, then the longest of what is left, until every word is taken."""
    remaining = [max(length, 1) for length in table]
    pieces = []
    while any(remaining):
        start = remaining.index(max(remaining))
        piece = range(start, start + remaining[start])
        pieces.append(piece)
        for index in range(piece.stop):
            remaining[index] = min(remaining[index], max(start - index, 0))
    return sorted(pieces, key=lambda piece: piece.start)
