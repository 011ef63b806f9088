"""The one rule from samples to 16 bits, for output, voice files and the cache."""

import numpy as np
from numpy.typing import NDArray

from ttsselect.records.utterance import Samples

FULL_SCALE = 32768


def to_pcm16(samples: Samples) -> NDArray[np.int16]:
    """Rounded and clipped to little-endian 16-bit samples."""
    return np.clip(np.rint(samples * FULL_SCALE), -FULL_SCALE, FULL_SCALE - 1).astype("<i2")
