"""The features that recordings are aligned on."""

import numpy as np

from ttsselect.corpus_tools.analysis.audio_files import resampled
from ttsselect.corpus_tools.analysis.preprocessing import clean
from ttsselect.dsp.deltas import with_deltas
from ttsselect.dsp.f0 import HUMAN_RANGE_HZ, track_f0
from ttsselect.dsp.mfcc import mfcc_at
from ttsselect.records.utterance import FRAME_S, SPEECH_LEVEL_DB, Floats, Samples

HOP_S = 0.01  # frame i covers i * HOP_S to (i + 1) * HOP_S
STATIC_CEPSTRA = 13  # the first is the level in dB
LEVEL, VOICING = 0, STATIC_CEPSTRA  # columns of the frames
STATIC_COLUMNS = VOICING + 1
AUDIBLE_DB = SPEECH_LEVEL_DB - 12

_RATE_HZ = 16_000


def alignment_frames(samples: Samples, sample_rate: int, f0_hz: Floats) -> Floats:
    """Cepstra and voicing every HOP_S."""
    if sample_rate < _RATE_HZ:  # or the mel bands would be others than the prior knows
        samples, sample_rate = resampled(samples, sample_rate, _RATE_HZ), _RATE_HZ
    times_s = (np.arange(max(int(len(samples) / sample_rate / HOP_S), 1)) + 0.5) * HOP_S
    static = mfcc_at(samples, sample_rate, times_s)[:, :STATIC_CEPSTRA]
    voiced = np.convolve(f0_hz > 0, [0.25, 0.5, 0.25])[1:-1]
    voicing = np.interp(times_s, np.arange(len(f0_hz)) * FRAME_S, voiced)
    return np.column_stack([static, voicing]).astype(np.float32)


def with_slopes(static: Floats) -> Floats:
    """Frames with their cepstra's slopes and curvatures, which hours of them have no room for."""
    slopes = with_deltas(static[:, :STATIC_CEPSTRA], 2)[:, STATIC_CEPSTRA:]
    return np.column_stack([static, with_deltas(slopes, 2)]).astype(np.float32)


def frames_of_any_speaker(recorded: Samples, sample_rate: int) -> Floats:
    """The same from samples as they were recorded, before the speaker's pitch range is known."""
    samples = clean(resampled(recorded, sample_rate, _RATE_HZ), _RATE_HZ, HUMAN_RANGE_HZ[0])
    return alignment_frames(samples, _RATE_HZ, track_f0(samples, _RATE_HZ, *HUMAN_RANGE_HZ))
