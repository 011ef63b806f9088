"""The record that the compiled search works on: one half-phone of a clause."""

from typing import Any, TypeAlias

import numpy as np

from ttsselect.dsp.kernel import kernel
from ttsselect.records.units import PAUSE_FINAL, PAUSE_INITIAL, SPECTRUM_SIZE, STEPS
from ttsselect.records.utterance import Break, Ints

MOST_CANDIDATES = 64
MOST_WORD_UNITS = 12
MOST_SEMITONES = 6.0  # beyond this a pitch track is as likely wrong as the unit
# A unit's left label is the final before it, or BARE for a final straight after a pause. Its right
# label is the next initial or, where the next syllable has none, RIGHT_FINALS plus its final.
BARE = PAUSE_FINAL + 1
RIGHT_FINALS = PAUSE_INITIAL + 1

SLOT = np.dtype(
    [
        *[(name, "u1") for name in ("part", "initial", "final", "tone", "left_final")],
        ("syllable", "i4"),  # its place in the clause
        # The targets. The length and level are those of the whole initial or final.
        ("length_samples", "f4"),
        ("level_db", "f4"),
        ("pitch", "f4", STEPS + 1),
        ("spectrum", "f4", (STEPS + 1) * SPECTRUM_SIZE),  # of its points, end to end
        # What a unit costs for each value of its labels.
        ("by_initial", "f4", PAUSE_INITIAL),
        ("by_final", "f4", PAUSE_FINAL),
        ("by_tone", "f4", 6),
        ("by_erhua", "f4", 2),
        ("by_left", "f4", BARE + 1),
        ("by_right", "f4", RIGHT_FINALS + PAUSE_FINAL + 1),
        ("by_break_before", "f4", len(Break)),
        ("by_break_after", "f4", len(Break)),
        # Units from recorded runs of the clause's words, and the number of words in each run.
        # Both lists of units are padded with -1.
        ("word_units", "i4", MOST_WORD_UNITS),
        ("run_words", "i4", MOST_WORD_UNITS),
        # The candidates and their target costs, cheapest first.
        ("count", "i4"),
        ("unit_ids", "i4", MOST_CANDIDATES),
        ("costs", "f4", MOST_CANDIDATES),
    ],
    align=True,
)
# One element of a structured array. In a kernel its fields are attributes, and it is passed on at
# no cost, whereas numba counts the references to every array.
Record: TypeAlias = Any


@kernel(forceinline=True)
def place_of(unit_id: int | np.int32, unit_ids: Ints) -> int:
    """-1 if it is not there. The loop has no early end, so that it is vectorised."""
    found = -1
    for place in range(len(unit_ids)):
        found = max(found, place if unit_ids[place] == unit_id else -1)
    return found
