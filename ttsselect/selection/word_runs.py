"""The paper's longest-continuous-word table, read off the inverted file's links."""

import numpy as np

from ttsselect.dsp.kernel import kernel
from ttsselect.records.units import Records
from ttsselect.records.utterance import Ints
from ttsselect.selection.slots import MOST_WORD_UNITS, Record
from ttsselect.unitdb.inverted_file import IndexedWords

_RUNS_FOR_A_WORD = 4


@kernel()
def run_lengths(words: IndexedWords) -> Ints:
    """For each occurrence: for how many words its recording goes on to say what these do."""
    ids, starts, occurrences = words
    lengths = np.ones(len(occurrences), np.int64)
    for word in range(len(ids) - 2, -1, -1):
        next_count = starts[word + 2] - starts[word + 1]
        for index in range(starts[word], starts[word + 1]):
            link = occurrences[index]
            if link.next_word == ids[word + 1] and 0 <= link.next_position < next_count:
                lengths[index] += lengths[starts[word + 1] + link.next_position]
    return lengths


@kernel()
def add_word_units(slots: Records, words: IndexedWords, edges: Ints, unit_count: int) -> None:
    """Note in the slots the units of the longest recorded runs from each word.

    `edges` has the first syllable of each word, and then the number of syllables.
    """
    lengths = run_lengths(words)
    for word in range(len(words.ids)):
        start, end = words.starts[word], words.starts[word + 1]
        for _ in range(min(_RUNS_FOR_A_WORD, end - start)):
            longest = start
            for index in range(start, end):
                if lengths[index] > lengths[longest]:
                    longest = index
            length, first_unit = lengths[longest], words.occurrences[longest].unit
            lengths[longest] = 0  # so that the next longest is found next
            syllable_count = edges[word + length] - edges[word]
            # Any recording of a lone syllable is as good a word as another.
            if syllable_count > 1 and 0 <= first_unit <= unit_count - syllable_count:
                for slot in slots:
                    if 0 <= slot.syllable - edges[word] < syllable_count:
                        _note(slot, first_unit + slot.syllable - edges[word], length)


@kernel()
def _note(slot: Record, unit_id: int, run_words: int) -> None:
    for place in range(MOST_WORD_UNITS):
        if slot.word_units[place] < 0:
            slot.word_units[place], slot.run_words[place] = unit_id, run_words
        if slot.word_units[place] == unit_id:
            return
