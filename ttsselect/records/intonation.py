"""The rise that ends a question. Read corpora hold too few questions to learn it from."""

import numpy as np

from ttsselect.records.utterance import Floats

_RISE_SEMITONES = (0.5, 1.0, 1.5, 2.5)


def question_rise_semitones(syllable_count: int) -> Floats:
    """How far each syllable of a question's last clause lies above that of a statement."""
    return np.pad(_RISE_SEMITONES, (syllable_count, 0))[-syllable_count:]
