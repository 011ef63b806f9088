"""Changing the duration and pitch of a piece of speech, by the method that suits it."""

from ttsselect.dsp.kernel import kernel
from ttsselect.records.utterance import Ints, Samples
from ttsselect.wsola.periods import period_at_each_sample
from ttsselect.wsola.psola import psola
from ttsselect.wsola.time_map import Knots
from ttsselect.wsola.wsola import wsola

METHODS = ("auto", "none", "psola", "wsola", "hnm")
AUTO, NONE, PSOLA, WSOLA, HNM = range(len(METHODS))  # as kernels know them
_SLIGHT_STRETCH = 1.1


@kernel()
def choose_method(knots: Knots, asked: int) -> int:
    """NONE for a piece that needs no change, which only HNM remakes.

    By benchmarks/papers/waveform_methods.py, WSOLA shortens best and HNM is seldom ahead. Where
    length hardly changes, one pass of PSOLA does the work of two.
    """
    sources, outputs, shifts = knots
    stretch = 1.0  # the largest, whichever way length changes
    for k in range(len(sources) - 1):
        ratio = (outputs[k + 1] - outputs[k]) / max(sources[k + 1] - sources[k], 1)
        stretch = max(stretch, ratio, 1 / ratio)
    if asked != HNM and stretch == 1 and not shifts.any():
        return NONE
    if asked in (AUTO, NONE):  # even "none" makes the changes that the user asks for
        return PSOLA if stretch < _SLIGHT_STRETCH and shifts.any() else WSOLA
    return asked


@kernel()
def reshape(samples: Samples, marks: Ints, sample_rate: int, knots: Knots, method: int) -> Samples:
    """Follow the knots by PSOLA, or by WSOLA, which leaves pitch to PSOLA.

    A stretch that needs no change keeps the source's samples, up to half a period from the map.
    """
    periods = period_at_each_sample(marks, len(samples), sample_rate)
    if method == PSOLA or knots.shifts_semitones.any():
        outputs = knots.outputs if method == PSOLA else knots.sources
        psola_knots = Knots(knots.sources, outputs, knots.shifts_semitones)
        samples, periods = psola(samples, marks, periods, sample_rate, psola_knots)
    if method == WSOLA:
        samples = wsola(samples, periods, sample_rate, knots)
    return samples
