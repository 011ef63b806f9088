"""Maximum likelihood parameter generation (Tokuda, Kobayashi and Imai, 1995).

    W' P W c = W' P m

c is the (frames, dims) trajectory, and W makes its static and dynamic features. m and P are the
states' means and precisions, each (frames, windows, dims). W' P W has five bands.
"""

import numpy as np

from ttsselect.dsp.deltas import WINDOWS
from ttsselect.dsp.kernel import kernel
from ttsselect.records.utterance import Floats


def generate(means: Floats, precisions: Floats) -> Floats:
    """A window that would reach beyond either end is left out. Static precisions must exceed 0."""
    frames, window_count, dims = means.shape
    windows = WINDOWS[:window_count]
    precisions = np.array(precisions.transpose(1, 0, 2), np.float64, order="C")
    precisions[1:, [0, -1]] = 0
    weighted_means = precisions * means.transpose(1, 0, 2)
    # Frame t is row t + 2, so that its neighbours exist. bands[k, t] is the matrix at (t, t + k).
    bands, sums = np.zeros((3, frames + 4, dims)), np.zeros((frames + 4, dims))
    for i in range(3):
        rows = slice(1 + i, 1 + i + frames)
        sums[rows] += np.einsum("w,wtd->td", windows[:, i], weighted_means)
        for j in range(i, 3):
            bands[j - i, rows] += np.einsum("w,wtd->td", windows[:, i] * windows[:, j], precisions)
    _solve_in_place(bands[0], bands[1], bands[2], sums)
    return sums[2:-2]


@kernel(fastmath=True, error_model="numpy")
def _solve_in_place(pivots: Floats, near: Floats, far: Floats, sums: Floats) -> None:
    """By LDL' factorisation of the diagonal and the two bands beside it. `sums` become c."""
    rows, dims = sums.shape
    for t in range(2, rows - 2):
        for d in range(dims):
            pivots[t, d] -= near[t - 1, d] ** 2 * pivots[t - 1, d]
            pivots[t, d] -= far[t - 2, d] ** 2 * pivots[t - 2, d]
            near[t, d] -= far[t - 1, d] * near[t - 1, d] * pivots[t - 1, d]
            near[t, d] /= pivots[t, d]
            far[t, d] /= pivots[t, d]
            sums[t, d] -= near[t - 1, d] * sums[t - 1, d] + far[t - 2, d] * sums[t - 2, d]
    for t in range(rows - 3, 1, -1):
        for d in range(dims):
            later = near[t, d] * sums[t + 1, d] + far[t, d] * sums[t + 2, d]
            sums[t, d] = sums[t, d] / pivots[t, d] - later
