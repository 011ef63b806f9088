"""Changing the duration and pitch of a piece of speech, by the method asked for."""

import numpy as np

from ttsselect.dsp.kernel import kernel
from ttsselect.records.utterance import Floats, Ints, Samples
from ttsselect.wsola.hnm.synthesis import resynthesise
from ttsselect.wsola.periods import period_at_each_sample
from ttsselect.wsola.psola import psola
from ttsselect.wsola.wsola import wsola

_SLIGHT_STRETCH = 1.1


def reshape(
    samples: Samples,
    marks: Ints,
    sample_rate: int,
    source_knots: Ints,
    output_knots: Ints,
    shift_semitones: Floats,
    method: str,
) -> Samples:
    """Exactly `output_knots[-1]` samples, in which each source knot falls on its output knot.

    The knots rise from 0 to the two lengths. Time, and the shift given at each knot, are linear
    between them. `method` is "psola", "hnm" or "wsola"; the last leaves pitch to PSOLA. Except
    with "hnm", a stretch that needs no change keeps the source's own samples, which may lie up
    to about half a period from the map.
    """
    # One set of types, so that each routine is compiled once.
    samples = np.ascontiguousarray(samples, np.float32)
    marks = np.ascontiguousarray(marks, np.int64)
    sources = np.ascontiguousarray(source_knots, np.int64)
    outputs = np.ascontiguousarray(output_knots, np.int64)
    shifts = np.ascontiguousarray(shift_semitones, np.float64)
    if not _knots_fit(len(samples), sources, outputs, shifts):  # compiled code trusts them
        raise ValueError("knots must rise from 0 to the lengths of the source and the output")
    if not len(samples) or not outputs[-1]:
        return np.zeros(outputs[-1], np.float32)
    if len(marks) and not 0 <= marks[0] <= marks[-1] < len(samples):
        marks = marks[(marks >= 0) & (marks < len(samples))]
    if method == "hnm":
        periods = period_at_each_sample(marks, len(samples), sample_rate)
        return resynthesise(samples, marks, periods, sample_rate, sources, outputs, shifts)
    return _overlap_add(samples, marks, sample_rate, sources, outputs, shifts, method == "psola")


@kernel()
def _knots_fit(length: int, sources: Ints, outputs: Ints, shifts: Floats) -> bool:
    if not 0 < len(sources) == len(outputs) == len(shifts):
        return False
    fits = sources[0] == 0 and outputs[0] == 0 and sources[-1] == length
    for k in range(1, len(sources)):
        fits &= sources[k - 1] <= sources[k] and outputs[k - 1] <= outputs[k]
    return bool(fits)


@kernel()
def _overlap_add(
    samples: Samples, marks: Ints, rate: int, sources: Ints, outputs: Ints, shifts: Floats,
    psola_only: bool,
) -> Samples:  # fmt: skip
    is_retimed = is_shifted = False
    for k in range(len(sources)):
        is_retimed |= sources[k] != outputs[k]
        is_shifted |= shifts[k] != 0
    periods = period_at_each_sample(marks, len(samples), rate)
    if is_shifted or (is_retimed and psola_only):
        knots = outputs if psola_only else sources
        samples, periods = psola(samples, marks, periods, rate, sources, knots, shifts)
    if is_retimed and not psola_only:
        samples = wsola(samples, periods, rate, sources, outputs)
    return samples


def choose_method(largest_stretch: float, largest_shift_semitones: float) -> str:
    """The method for a piece; `largest_stretch` is 1 or more, whichever way length changes.

    By benchmarks/papers/waveform_methods.py, WSOLA shortens best and HNM is seldom ahead. Where
    length hardly changes, one pass of PSOLA does the work of two.
    """
    return "psola" if largest_shift_semitones and largest_stretch < _SLIGHT_STRETCH else "wsola"
