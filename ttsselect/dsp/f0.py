"""F0 tracking: peaks of the normalised cross-correlation, joined by the cheapest path.

The candidates follow Talkin's RAPT, and the costs of the path follow Boersma (1993).
"""

from collections.abc import Iterable

import numpy as np
import soxr
from scipy.ndimage import uniform_filter1d

from ttsselect.dsp.kernel import kernel
from ttsselect.dsp.viterbi import viterbi
from ttsselect.records.utterance import FRAME_S, LONGEST_PERIOD_S, Floats, Samples

_ANALYSIS_RATE = 8000
_HOP = round(FRAME_S * _ANALYSIS_RATE)
_SHORTEST_WINDOW = round(0.014 * _ANALYSIS_RATE)
_LOW_PASS = np.hanning(7)[1:-1] / 3  # half amplitude at 1.3 kHz: frication hides no voicing
HUMAN_RANGE_HZ = (1.05 / LONGEST_PERIOD_S, 700.0)
_CANDIDATES = 6  # in each frame; the first stands for "unvoiced"

# The correlation that voicing needs, by level against the loudest frames: whatever is loud in
# the voice band is a vowel, however creaky.
_VOICING_LEVELS_DB = (-54.0, -32.0, -17.0, -7.0)
_VOICING_CORRELATIONS = (1.5, 0.65, 0.48, 0.2)
_ECHO_DB = -21.0  # a stretch that stays this far below its neighbours is hum, or the room ringing
_LOW_PITCH_COST_PER_OCTAVE = 0.04  # two periods correlate as well as one
_JUMP_COST_PER_OCTAVE = 3.0
_GLIDE_OCTAVES = 0.12  # in one frame; a change well below this is nearly free
_VOICING_CHANGE_COST = 0.45
_SHORTEST_RUN_FRAMES = 4
_BLIP_FRAMES, _BLIP_DB, _BLIP_RATIO = 30, -8.0, 1.2  # ends this soon, this faint, this much higher
_NEIGHBOURHOOD_FRAMES = 60
_STRAY_OCTAVES = 0.7
_STRAY_COST_PER_OCTAVE = 0.8
_ENVELOPE_WEIGHT = 2.5


def find_pitch_range(recordings: Iterable[Samples], sample_rate: int) -> tuple[float, float]:
    """Floor and ceiling in Hz for one speaker, with room for low third and high fourth tones."""
    lowest_hz, highest_hz = HUMAN_RANGE_HZ
    tracks = [track_f0(samples, sample_rate, lowest_hz, highest_hz) for samples in recordings]
    f0_hz = np.concatenate([np.zeros(0), *tracks])
    if not f0_hz.any():
        return HUMAN_RANGE_HZ
    low_hz, high_hz = np.percentile(f0_hz[f0_hz > 0], [25, 75])
    return max(0.55 * float(low_hz), lowest_hz), 1.75 * float(high_hz)


def track_f0(samples: Samples, sample_rate: int, floor_hz: float, ceiling_hz: float) -> Floats:
    """F0 in Hz at every multiple of FRAME_S up to the end of the samples; 0 where unvoiced."""
    frames = int(len(samples) / sample_rate / FRAME_S + 1e-6) + 1
    if not samples.any():
        return np.zeros(frames, np.float32)
    shortest_lag = max(int(_ANALYSIS_RATE / ceiling_hz), 2)
    longest_lag = int(_ANALYSIS_RATE / floor_hz) + 1
    margin = 2 * longest_lag + _SHORTEST_WINDOW + _HOP
    signal = _voice_band(samples, sample_rate, longest_lag, margin)
    f0_hz, strengths = _find_candidates(signal, margin, frames, shortest_lag, longest_lag)

    power = _vowel_power(signal[:, 0])[margin::_HOP][:frames]
    level_db = 10 * np.log10(power + 1e-20)
    level_db -= np.sort(level_db)[int(0.98 * frames)]
    strengths[:, 0] = np.interp(level_db, _VOICING_LEVELS_DB, _VOICING_CORRELATIONS)
    octaves = np.log2(np.maximum(f0_hz, floor_hz) / floor_hz)
    below_ceiling = np.log2(ceiling_hz / floor_hz) - octaves[:, 1:]
    strengths[:, 1:] -= _LOW_PITCH_COST_PER_OCTAVE * below_ceiling
    rows = np.arange(frames)
    counts, change_costs = np.full(frames, _CANDIDATES), _change_costs(octaves)
    path = viterbi(counts, -strengths, change_costs)
    if path.any():
        # The path forgets its pitch at every unvoiced gap, so a second pass reminds it.
        usual = _local_mean(octaves[rows, path], np.where(path > 0, np.sqrt(power), 0))
        stray = np.maximum(np.abs(octaves[:, 1:] - usual[:, None]) - _STRAY_OCTAVES, 0)
        strengths[:, 1:] -= _STRAY_COST_PER_OCTAVE * stray
        path = viterbi(counts, -strengths, change_costs)
    return _without_strays(f0_hz[rows, path].astype(np.float32), level_db)


def voiced_runs(f0_hz: Floats) -> list[tuple[int, int]]:
    """The first frame of each voiced stretch, and the frame after its last."""
    changes = np.flatnonzero(np.diff(f0_hz > 0, prepend=False, append=False)).tolist()
    return list(zip(changes[::2], changes[1::2], strict=True))


def _voice_band(samples: Samples, sample_rate: int, longest_lag: int, margin: int) -> Samples:
    """(time, 2) at the analysis rate, padded: the lower harmonics, and the formants' envelope.

    The envelope still repeats in creak and fast glides, where the waveform does not.
    """
    signal = soxr.resample(samples - samples.mean(), sample_rate, _ANALYSIS_RATE, quality="LQ")
    signal = np.convolve(np.pad(signal, margin), _LOW_PASS, "same")
    formants = np.abs(np.diff(signal, prepend=0))
    envelope = _ENVELOPE_WEIGHT * uniform_filter1d(uniform_filter1d(formants, 13), 9)
    both = np.stack([signal, envelope], axis=1).astype(np.float32)
    width = longest_lag | 1
    return both - uniform_filter1d(uniform_filter1d(both, width, axis=0), width, axis=0)


def _vowel_power(signal: Samples) -> Floats:
    """Power above about 200 Hz, where mains hum and a room's boom do not reach."""
    above_hum = signal - uniform_filter1d(uniform_filter1d(signal, 17), 17)
    return np.maximum(uniform_filter1d(np.square(above_hum, dtype=np.float64), 4 * _HOP), 0)


def _without_strays(f0_hz: Floats, level_db: Floats) -> Floats:
    """Unvoice what is too short or too faint to be the voice, and blips as creak dies away."""
    last_end = 0
    for start, end in voiced_runs(f0_hz):
        nearby = slice(max(start - _NEIGHBOURHOOD_FRAMES, 0), end + _NEIGHBOURHOOD_FRAMES)
        below_db = level_db[start:end].max() - level_db[nearby].max()
        is_blip = (
            last_end > 0
            and end - last_end < _BLIP_FRAMES
            and below_db < _BLIP_DB
            and f0_hz[start:end].mean() > _BLIP_RATIO * f0_hz[last_end - 1]
        )
        if end - start < _SHORTEST_RUN_FRAMES or below_db < _ECHO_DB or is_blip:
            f0_hz[start:end] = 0
        else:
            last_end = end
    return f0_hz


def _local_mean(values: Floats, weights: Floats) -> Floats:
    window = np.hanning(2 * _NEIGHBOURHOOD_FRAMES + 1)
    middle = slice(_NEIGHBOURHOOD_FRAMES, -_NEIGHBOURHOOD_FRAMES)
    prior = 5 * weights.max()  # the whole recording counts as a few loud frames
    total = np.convolve(values * weights, window)[middle]
    total += prior * np.average(values, weights=weights)
    return total / (np.convolve(weights, window)[middle] + prior)


@kernel(fastmath=True)
def _find_candidates(
    signal: Samples, margin: int, frames: int, shortest_lag: int, longest_lag: int
) -> tuple[Floats, Floats]:
    """Frequencies and heights of each frame's best correlation peaks."""
    f0_hz = np.zeros((frames, _CANDIDATES))
    strengths = np.full((frames, _CANDIDATES), -1e3)
    energy_before = np.zeros(len(signal) + 1)
    for i in range(len(signal)):
        energy_before[i + 1] = energy_before[i] + signal[i, 0] ** 2 + signal[i, 1] ** 2
    flat = signal.ravel()
    correlation = np.zeros(longest_lag + 2)
    for frame in range(frames):
        centre = margin + frame * _HOP
        for lag in range(shortest_lag - 1, longest_lag + 2):
            width = max(_SHORTEST_WINDOW, lag + lag // 4)
            start = centre - (width + lag) // 2
            product = _dot(flat, 2 * start, 2 * (start + lag), 2 * width)
            early_energy = energy_before[start + width] - energy_before[start]
            late_energy = energy_before[start + lag + width] - energy_before[start + lag]
            correlation[lag] = product / np.sqrt(max(early_energy * late_energy, 0) + 1e-18)
        for lag in range(shortest_lag, longest_lag + 1):
            before, here, after = correlation[lag - 1], correlation[lag], correlation[lag + 1]
            if here < 0.1 or here <= before or here < after:
                continue
            offset = 0.5 * (before - after) / (before - 2 * here + after)
            height = min(here + 0.25 * (after - before) * offset, 1.0)
            weakest = 1 + np.argmin(strengths[frame, 1:])
            # Among near equals the shortest lag, which came first, keeps its place.
            if height > strengths[frame, weakest] + 0.05:
                strengths[frame, weakest] = height
                f0_hz[frame, weakest] = _ANALYSIS_RATE / (lag + offset)
    return f0_hz, strengths


# A first sentence with English in it tracks its own F0, before the kernels are compiled.
@kernel(fastmath=True, plain=lambda x, early, late, n: x[early : early + n] @ x[late : late + n])
def _dot(samples: Samples, early: int, late: int, count: int) -> np.float32:
    product = np.float32(0)
    for i in range(count):  # with unsigned indexes, or the loop would not be vectorised
        product += samples[np.uintp(early) + np.uintp(i)] * samples[np.uintp(late) + np.uintp(i)]
    return product


def _change_costs(octaves: Floats) -> Floats:
    """(frames, i, j): the cost of candidate j after candidate i of the frame before."""
    jumps = np.abs(octaves[:, None, :] - np.roll(octaves, 1, axis=0)[:, :, None])
    costs = _JUMP_COST_PER_OCTAVE * jumps * np.minimum(jumps / _GLIDE_OCTAVES, 1.0)
    costs[:, 0, 1:] = _VOICING_CHANGE_COST
    costs[:, 1:, 0] = _VOICING_CHANGE_COST
    return costs
