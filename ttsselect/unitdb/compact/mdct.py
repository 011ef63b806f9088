"""The modified discrete cosine transform, as a folding of the frames' edges and then a DCT-IV.

Both steps are orthonormal (Malvar, Signal Processing with Lapped Transforms, 1992), so an error in
the coefficients is an error of the same energy in the samples.
"""

from functools import cache

import numpy as np

from ttsselect.records.utterance import Samples

FRAME_SAMPLES = 250
HALF_FRAME = FRAME_SAMPLES // 2

# Vorbis's window, at each distance from an edge. A plain sine would leak a vowel's low harmonics
# into the high bands, where the coder would turn them into hiss.
_DISTANCES = (np.arange(HALF_FRAME) + 0.5) / HALF_FRAME
_ANGLES = np.pi / 2 * np.sin(np.pi / 4 * (1 - _DISTANCES)) ** 2
_NEAR_GAINS, _FAR_GAINS = np.cos(_ANGLES).astype(np.float32), np.sin(_ANGLES).astype(np.float32)


def fold(frames: Samples) -> None:
    """Mix the half frames on the two sides of each inner edge of (frames, samples), in place."""
    _rotate_edges(frames, _FAR_GAINS)


def unfold(frames: Samples) -> None:
    """The inverse of `fold`."""
    _rotate_edges(frames, -_FAR_GAINS)


def _rotate_edges(frames: Samples, far_gains: Samples) -> None:
    before = frames[:-1, HALF_FRAME:][:, ::-1]
    after = frames[1:, :HALF_FRAME]
    new_before = _NEAR_GAINS * before - far_gains * after
    after[:] = _NEAR_GAINS * after + far_gains * before
    before[:] = new_before


def dct4(frames: Samples) -> Samples:
    """X[k] = sqrt(2 / N) sum_n x[n] cos(pi / N (n + 1/2) (k + 1/2)), which is its own inverse."""
    return frames @ _cosines()


@cache
def _cosines() -> Samples:
    middles = np.arange(FRAME_SAMPLES) + 0.5
    cosines = np.cos(np.pi / FRAME_SAMPLES * np.outer(middles, middles))
    return (np.sqrt(2 / FRAME_SAMPLES) * cosines).astype(np.float32)
