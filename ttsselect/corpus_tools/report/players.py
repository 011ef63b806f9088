"""Sound inside the report's page, as MP3 in data addresses."""

import base64
import io

import numpy as np
import soundfile

from ttsselect.corpus_tools.analysis.audio_files import read_clip, resampled
from ttsselect.corpus_tools.entries import Excerpt
from ttsselect.errors import TtsselectError
from ttsselect.interrupts import interrupts_held
from ttsselect.records.utterance import Samples

_SHORTEST_CLIP_S, _LONGEST_CLIP_S = 2.0, 20.0
_AROUND_A_STRETCH_S = 2.0
_RATE_HZ = 24_000
_MOST_GAIN = 10.0  # a quiet file is turned up, but silence must still sound like silence


def player(samples: Samples, sample_rate: int) -> str:
    """An audio element that holds these samples."""
    gain = min(0.8 / (float(np.abs(samples).max(initial=0)) + 1e-9), _MOST_GAIN)
    data = io.BytesIO()
    louder = gain * resampled(samples, sample_rate, _RATE_HZ)
    with interrupts_held():
        soundfile.write(data, louder, _RATE_HZ, format="MP3")
    address = f"data:audio/mpeg;base64,{base64.b64encode(data.getvalue()).decode()}"
    return f'<audio controls preload="metadata" src="{address}"></audio>'


def excerpt_player(excerpt: Excerpt) -> str:
    """The same for the start of a stretch of a user's file; nothing if that cannot be read."""
    length_s = min(excerpt.end_s - excerpt.start_s, _LONGEST_CLIP_S)
    around_s = max(_SHORTEST_CLIP_S - length_s, 0) / 2  # a word alone cannot be placed
    if any(excerpt.around):
        around_s = _AROUND_A_STRETCH_S
    start_s, length_s = max(excerpt.start_s - around_s, 0), length_s + 2 * around_s
    try:
        samples, sample_rate = read_clip(excerpt.audio_path, start_s, length_s)
    except (TtsselectError, soundfile.LibsndfileError):
        return ""
    return player(samples, sample_rate) if len(samples) else ""
