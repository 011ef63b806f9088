"""The last touches to any engine's speech: no clipping, and the room's own quiet in pauses."""

import numpy as np

from ttsselect.utterance import Floats, Samples, to_samples

_CEILING = 0.98
_LIMITER_BLOCK_S = 0.01
_QUIET_FADE_S = 0.01
_SHORTEST_PAUSE_S = 0.03


def limited(samples: Samples, sample_rate: int) -> Samples:
    """Turn down, smoothly, only the moments that would clip."""
    if max(samples.max(initial=0), -samples.min(initial=0)) <= _CEILING:
        return samples
    starts = np.arange(0, len(samples), to_samples(_LIMITER_BLOCK_S, sample_rate))
    gains = _CEILING / np.maximum(np.maximum.reduceat(np.abs(samples), starts), _CEILING)
    at_edges = np.minimum(np.append(gains[0], gains), np.append(gains, gains[-1]))
    curve = np.interp(np.arange(len(samples)), np.append(starts, len(samples)), at_edges)
    return (samples * curve).astype(np.float32)


def fill_pauses(samples: Samples, spans_s: Floats, room: Samples, sample_rate: int) -> None:
    """Add looped room sound wherever no token is spoken: dead silence would sound like a fault."""
    fade = to_samples(_QUIET_FADE_S, sample_rate)
    edges = np.concatenate([[0], spans_s.ravel() * sample_rate, [len(samples)]]).astype(int)
    gaps = edges.reshape(-1, 2)
    ramp = np.arange(fade, dtype=np.float32) / (fade - 1)
    for start, end in gaps[gaps[:, 1] - gaps[:, 0] >= _SHORTEST_PAUSE_S * sample_rate].tolist():
        quiet = np.resize(room, end - start)
        if start > 0:
            quiet[:fade] *= ramp
        if end < len(samples):
            quiet[-fade:] *= ramp[::-1]
        samples[start:end] += quiet
