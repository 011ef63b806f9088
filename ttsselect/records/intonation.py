"""The rise that ends a question. Read corpora hold too few questions to learn it from."""

import numpy as np

from ttsselect.records.utterance import Floats, Ints

_RISE_SEMITONES = (0.0, 0.7, 1.4, 2.1, 3.2)  # at the edges of the last four syllables


def question_rise_semitones(times: Floats | Ints, syllable_edges: Floats | Ints) -> Floats:
    """How far a question lies above its statement at these times, in any unit.

    `syllable_edges` are the start of each syllable of its last clause, and then the end.
    """
    edges = syllable_edges[-len(_RISE_SEMITONES) :]
    return np.interp(times, edges, _RISE_SEMITONES[-len(edges) :])
