"""The pitch and level of speech just made, with each token's own style taken out.

What an engine says differs from its recordings, most of all when those were isolated syllables,
so the English is matched to the Chinese as spoken.
"""

from collections.abc import Sequence

import numpy as np

from ttsselect.dsp.f0 import HUMAN_RANGE_HZ, track_f0
from ttsselect.records.utterance import FRAME_S, Floats, Ints, Spoken, Token, to_samples

_HOP_S = 0.01


def frames_of(spoken: Spoken) -> tuple[Floats, Ints]:
    """The times that are measured, at least one in each token, and the token that each lies in."""
    times = [
        np.arange(start, max(end, start + _HOP_S / 2), _HOP_S) for start, end in spoken.spans_s
    ]
    return np.concatenate(times), np.repeat(np.arange(len(times)), list(map(len, times)))


def frame_semitones(spoken: Spoken, tokens: Sequence[Token], sample_rate: int) -> Floats:
    """Above 1 Hz, and NaN where unvoiced. The tokens' spans need not cover all the samples."""
    times_s, owners = frames_of(spoken)
    asked = np.array([token.style.pitch_semitones for token in tokens])[owners]
    track = track_f0(spoken.samples, sample_rate, *HUMAN_RANGE_HZ)
    f0_hz = track.take(np.rint(times_s / FRAME_S).astype(int), mode="clip")
    return 12 * np.log2(np.where(f0_hz > 0, f0_hz, np.nan)) - asked


def frame_powers(spoken: Spoken, tokens: Sequence[Token], sample_rate: int) -> Floats:
    times_s, owners = frames_of(spoken)
    width = to_samples(2 * _HOP_S, sample_rate)
    starts = np.minimum((times_s * sample_rate).astype(int), len(spoken.samples))
    frames = np.pad(spoken.samples, (width // 2, width))[starts[:, None] + np.arange(width)]
    asked_db = np.array([token.style.volume_db for token in tokens])[owners]
    return np.mean(np.square(frames, dtype=np.float64), 1) / 10 ** (asked_db / 10)
