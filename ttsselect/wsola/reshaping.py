"""Changing the duration and pitch of a piece of speech, by the method asked for."""

import numpy as np

from ttsselect.utterance import Floats, Ints, Samples
from ttsselect.wsola.hnm.synthesis import resynthesise
from ttsselect.wsola.periods import period_at_each_sample
from ttsselect.wsola.psola import overlap_periods
from ttsselect.wsola.splicing import splice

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
    samples = np.array(samples, np.float32)
    source_knots, output_knots = np.array(source_knots, np.int64), np.array(output_knots, np.int64)
    shifts = np.array(shift_semitones, np.float64)
    marks = np.array(marks, np.int64)
    marks = marks[marks.searchsorted(0) : marks.searchsorted(len(samples))]
    # The compiled routines trust their indices. A few dozen knots are checked quickest as lists.
    sources, outputs, shifted = source_knots.tolist(), output_knots.tolist(), any(shifts.tolist())
    fits = sources[-1] == len(samples) and len(sources) == len(outputs)
    if not (fits and _rises(sources) and _rises(outputs)):
        raise ValueError("knots must rise from 0 to the lengths of the source and the output")
    if not len(samples) or not outputs[-1]:
        return np.zeros(outputs[-1], np.float32)
    retimed = sources != outputs
    periods = period_at_each_sample(marks, len(samples), sample_rate)
    if method == "hnm":
        return resynthesise(
            samples, marks, periods, sample_rate, source_knots, output_knots, shifts
        )
    if not retimed and not shifted:
        return samples
    if method == "psola":
        return overlap_periods(
            samples, marks, periods, sample_rate, source_knots, output_knots, shifts
        )[0]
    if shifted:
        samples, periods = overlap_periods(
            samples, marks, periods, sample_rate, source_knots, source_knots, shifts
        )
    return splice(samples, periods, sample_rate, source_knots, output_knots) if retimed else samples


def _rises(knots: list[int]) -> bool:
    return knots[0] == 0 and knots == sorted(knots)


def choose_method(largest_stretch: float, largest_shift_semitones: float) -> str:
    """The method for a piece; `largest_stretch` is 1 or more, whichever way length changes.

    By benchmarks/waveform_methods.py, WSOLA shortens best and HNM is seldom ahead. Where length
    hardly changes, one pass of PSOLA does the work of two.
    """
    return "psola" if largest_shift_semitones and largest_stretch < _SLIGHT_STRETCH else "wsola"
