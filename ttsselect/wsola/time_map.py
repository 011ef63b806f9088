"""What is to be done to a piece of speech: where its samples go, and how far its pitch moves."""

from typing import NamedTuple

import numpy as np

from ttsselect.dsp.kernel import kernel
from ttsselect.records.utterance import Floats, Ints


class Knots(NamedTuple):
    """Each source sample falls on its output sample. Time and shift are linear between knots.

    Compiled code trusts that the knots rise from 0 to the lengths of the source and the output.
    """

    sources: Ints
    outputs: Ints
    shifts_semitones: Floats


@kernel()
def wanted_lead(knots: Knots) -> Floats:
    """Source time less output time, at each output sample and at the end."""
    sources, outputs, _ = knots
    lead = np.empty(outputs[-1] + 1)
    for k in range(len(outputs) - 1):
        length = outputs[k + 1] - outputs[k]
        slope = (sources[k + 1] - sources[k] - length) / max(length, 1)
        first, step = sources[k] - outputs[k], lead[outputs[k] : outputs[k + 1] + 1]
        for i in range(len(step)):
            step[i] = first + slope * np.int32(i)
    return lead
