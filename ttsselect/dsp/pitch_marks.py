"""Pitch marks: one instant in each voiced period, at the same point of every cycle.

Correlation carries a mark from each period to the next. The chain is then slid, slowly enough
to keep its periods, onto the centre of each cycle's energy. That point does not depend on the
microphone's polarity, so marks of different recordings agree (after Stylianou, 2001).
"""

import numpy as np

from ttsselect.dsp.f0 import voiced_runs
from ttsselect.dsp.kernel import kernel
from ttsselect.records.utterance import FRAME_S, Floats, Ints, Samples

_PERIOD_TOLERANCE = 0.2  # how far one period may differ from the F0 track
_DEVIATION_COST = 5.0  # correlation given up for each squared share of such a difference
_SMOOTHING = np.hanning(15)[1:-1]  # over periods
_LARGEST_SLIDE = 0.015  # of a period, in each period
_EMPHASIS_HZ = 300.0


def mark_periods(samples: Samples, sample_rate: int, f0_hz: Floats) -> Ints:
    """Increasing sample indices, one for each period of the voiced frames of `f0_hz`."""
    runs = voiced_runs(f0_hz)
    if not runs:
        return np.zeros(0, np.int64)
    hop = FRAME_S * sample_rate
    margin = int(3 * sample_rate / f0_hz[f0_hz > 0].min() + 2 * hop)
    signal = np.pad(samples.astype(np.float32), margin)
    # Emphasis brings out the formants' ringing, which starts when the glottis closes.
    energy = (signal - np.exp(-2 * np.pi * _EMPHASIS_HZ / sample_rate) * np.roll(signal, 1)) ** 2
    chains = []
    free_from = float(margin)
    for first, stop in runs:
        start = margin + max(int((first - 0.5) * hop), 0)
        end = margin + min(int((stop - 0.5) * hop), len(samples))
        if end <= start:
            continue
        frame_centres = margin + hop * np.arange(first, stop)
        periods = np.interp(np.arange(start, end), frame_centres, sample_rate / f0_hz[first:stop])
        anchor = start + int(np.argmax(energy[start:end]))
        earlier = _follow_periods(signal, periods, start, anchor, -1)
        later = _follow_periods(signal, periods, start, anchor, 1)
        chain = np.concatenate([earlier[::-1], [anchor], later])
        if len(chain) < 2:
            continue
        chain = _slide_to_energy(chain, energy)
        chain = chain[(chain >= free_from) & (chain < margin + len(samples) - 0.5)]
        if len(chain) >= 2:
            chains.append(chain)
            free_from = chain[-1] + 0.7 * periods[-1]
    return np.rint(np.concatenate([np.zeros(0), *chains])).astype(np.int64) - margin


@kernel(fastmath=True)
def _follow_periods(
    signal: Samples, periods: Floats, start: int, anchor: int, direction: int
) -> Floats:
    """Marks after or before `anchor`; `periods` has a value for each sample from `start`."""
    marks: list[float] = []
    mark = float(anchor)
    while True:
        centre = int(mark + 0.5)
        halfway = centre - start + direction * int(periods[centre - start] / 2)
        period = periods[min(max(halfway, 0), len(periods) - 1)]
        half_width = int(0.6 * period)
        shortest = max(int(period * (1 - _PERIOD_TOLERANCE)), 2)
        scores = np.zeros(int(2 * _PERIOD_TOLERANCE * period) + 3)
        here = signal[centre - half_width : centre + half_width]
        here_energy = np.sum(here * here)
        for step in range(len(scores)):
            other = centre + direction * (shortest + step)
            there = signal[other - half_width : other + half_width]
            product, there_energy = np.float32(0), np.float32(0)
            for i in range(len(here)):
                product += here[i] * there[i]
                there_energy += there[i] * there[i]
            scores[step] = product / np.sqrt(here_energy * there_energy + 1e-20)
            scores[step] -= _DEVIATION_COST * ((shortest + step) / period - 1) ** 2
        best = np.argmax(scores)
        lag = float(shortest + best)
        if 0 < best < len(scores) - 1:
            before, after = scores[best - 1], scores[best + 1]
            lag += 0.5 * (before - after) / (before - 2 * scores[best] + after - 1e-12)
        mark += direction * lag
        if not start <= mark < start + len(periods) - 0.5:
            return np.array(marks)
        marks.append(mark)


def _slide_to_energy(chain: Floats, energy: Floats) -> Floats:
    periods = np.gradient(chain)
    moments = _energy_moments(chain, periods, energy)
    reach = len(_SMOOTHING) // 2
    moments = np.convolve(moments, _SMOOTHING)[reach:-reach]
    return chain + periods * _limit_slide(np.angle(moments) / (2 * np.pi), np.abs(moments))


@kernel(fastmath=True)
def _energy_moments(chain: Floats, periods: Floats, energy: Floats) -> np.ndarray:
    """The first harmonic of the energy around each mark: its angle points at the energy."""
    moments = np.zeros(len(chain), np.complex128)
    for k in range(len(chain)):
        first = int(chain[k] - periods[k]) + 1
        half_turn = np.exp(1j * np.pi * (first - chain[k]) / periods[k])
        step = np.exp(1j * np.pi / periods[k])
        total = 1e-20
        for i in range(first, int(chain[k] + periods[k]) + 1):
            weighted = energy[i] * (1 + half_turn.real)
            moments[k] += weighted * half_turn * half_turn
            total += weighted
            half_turn *= step
        moments[k] /= np.sqrt(total)
    return moments


@kernel()
def _limit_slide(wanted_cycles: Floats, certainty: Floats) -> Floats:
    """Follow `wanted_cycles` outwards from where it is surest, a little in each period."""
    surest = int(np.argmax(certainty))
    cycles = wanted_cycles.copy()
    for direction, stop in ((1, len(cycles)), (-1, -1)):
        for k in range(surest + direction, stop, direction):
            error = (wanted_cycles[k] - cycles[k - direction] + 0.5) % 1 - 0.5
            cycles[k] = cycles[k - direction] + min(max(error, -_LARGEST_SLIDE), _LARGEST_SLIDE)
    return cycles
