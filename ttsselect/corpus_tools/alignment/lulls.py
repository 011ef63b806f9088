"""Find pauses by their level alone, since the phone models take music or a hum for speech."""

import numpy as np
from scipy.ndimage import binary_opening, minimum_filter1d, uniform_filter1d

from ttsselect.corpus_tools.analysis.frames import HOP_S
from ttsselect.records.utterance import Flags, Floats

_SMOOTHING_FRAMES = round(0.05 / HOP_S)
_NEARBY_FRAMES = round(2.0 / HOP_S)
_SHORTEST_LULL_FRAMES = round(0.2 / HOP_S)
_BELOW_VOWELS_DB = 14.0
_ABOVE_BACKGROUND_DB = 8.0


def find_lulls(levels_db: Floats) -> Flags:
    """The frames that stay near the background, and far below the vowels, longer than a phone."""
    if len(levels_db) < _NEARBY_FRAMES:  # a word's quietest part may be speech, and no background
        return np.zeros(len(levels_db), bool)
    smooth_db = uniform_filter1d(levels_db, _SMOOTHING_FRAMES)
    background_db = minimum_filter1d(smooth_db, _NEARBY_FRAMES)
    is_quiet = smooth_db < background_db + _ABOVE_BACKGROUND_DB
    is_quiet &= smooth_db < np.percentile(smooth_db, 95) - _BELOW_VOWELS_DB
    return binary_opening(is_quiet, np.ones(_SHORTEST_LULL_FRAMES))
