"""Dynamic features. One frame each way: wider windows blur the boundaries between phones."""

import numpy as np

from ttsselect.records.utterance import Floats

# Static, delta and delta-delta, each over the frame before, this frame and the frame after.
WINDOWS = np.array([[0.0, 1.0, 0.0], [-0.5, 0.0, 0.5], [1.0, -2.0, 1.0]])


def with_deltas(static: Floats, windows: int) -> Floats:
    """(frames, dims) -> (frames, windows * dims), by WINDOWS. The end frames repeat outwards."""
    padded = np.concatenate([static[:1], static, static[-1:]])
    before, after = padded[:-2], padded[2:]
    return np.hstack([static, (after - before) / 2, before - 2 * static + after][:windows])
