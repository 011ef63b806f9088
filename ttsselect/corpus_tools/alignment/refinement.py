"""Move the HMMs' boundaries to where the spectrum really changes."""

from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ttsselect.corpus_tools.alignment.given_labels import Edges
from ttsselect.corpus_tools.analysis.frames import HOP_S
from ttsselect.records.phones import VOICED_INITIALS, split_pinyin
from ttsselect.records.utterance import (
    FRAME_S,
    SPEECH_LEVEL_DB,
    Floats,
    Seconds,
    Syllable,
    Utterance,
)

LOUDEST_PAUSE_DB = SPEECH_LEVEL_DB - 22
_SILENCE_FRAMES = 3
_ABOVE_PAUSE_DB = 7.0
_REACH_FRAMES = 5
_SAMPLE_FRAMES = 2
_SHORTEST_PHONE_S = 0.015
_VOICING_REACH_S = 0.025


def refine_edges(edges_s: list[list[Seconds]], cepstra: Floats) -> None:
    """Change each token's phone edges in place, given a row of cepstra for every HOP_S."""
    _drop_leading_silence(edges_s, cepstra[:, 0])
    for before_s, after_s in pairwise(edges_s):
        if before_s[-1] == after_s[0]:
            first_phone = next(index for index, edge_s in enumerate(after_s) if edge_s > after_s[0])
            edge_s = _halfway_s(cepstra, before_s[-2], after_s[0], after_s[first_phone])
            before_s[-1] = edge_s
            after_s[:first_phone] = [edge_s] * first_phone


def snap_to_voicing(edges_s: list[list[Seconds]], utterance: Utterance, f0_hz: Floats) -> Edges:
    """Start a final where the voice starts, if that is near: models blur this sharp event."""
    onsets_s = np.flatnonzero((f0_hz[:-1] == 0) & (f0_hz[1:] > 0)) * FRAME_S + FRAME_S
    snapped = []
    for token, token_s in zip(utterance.tokens, edges_s, strict=True):
        initial = split_pinyin(token.pinyin).initial if isinstance(token, Syllable) else ""
        if initial and initial not in VOICED_INITIALS and len(onsets_s):
            start_s, middle_s, end_s = token_s
            onset_s = float(onsets_s[np.abs(onsets_s - middle_s).argmin()])
            has_room = start_s + _SHORTEST_PHONE_S < onset_s < end_s - 2 * _SHORTEST_PHONE_S
            if has_room and abs(onset_s - middle_s) <= _VOICING_REACH_S:
                token_s = [start_s, onset_s, end_s]
        snapped.append(tuple(round(edge_s, 4) for edge_s in token_s))
    return tuple(snapped)


def _halfway_s(cepstra: Floats, start_s: Seconds, edge_s: Seconds, end_s: Seconds) -> Seconds:
    """When the sound is half of the way from one phone to the next.

    Training hands a whole transition to the state on one side of it, some 20 ms out.
    """
    start, edge, end = (round(time_s / HOP_S) for time_s in (start_s, edge_s, end_s))
    # The last frame of the later phone already leans toward what follows it.
    first, last = max(edge - _REACH_FRAMES + 2, start), min(edge + _REACH_FRAMES, end - 1)
    frames = cepstra[first:last]
    if len(frames) < 2 * _SAMPLE_FRAMES:
        return edge_s
    origin = frames[:_SAMPLE_FRAMES].mean(axis=0)
    way = frames[-_SAMPLE_FRAMES:].mean(axis=0) - origin
    progress = np.clip((frames - origin) @ way / (way @ way + 1e-9), 0, 1)
    halfway_s = (last - float(progress.sum())) * HOP_S
    return min(max(halfway_s, start_s + _SHORTEST_PHONE_S), end_s - _SHORTEST_PHONE_S)


def _drop_leading_silence(edges_s: list[list[Seconds]], levels_db: Floats) -> None:
    """A consonant after a pause tends to take in lip noise and the silence that follows it."""
    pause_start = 0
    for token_s in edges_s:
        start, second = round(token_s[0] / HOP_S), round(token_s[1] / HOP_S)
        if start - pause_start >= 2 * _SILENCE_FRAMES and second - start > 2 * _SILENCE_FRAMES:
            quiet_db = float(np.median(levels_db[pause_start:start])) + _ABOVE_PAUSE_DB
            is_quiet = levels_db[start : second - _SILENCE_FRAMES] < min(quiet_db, LOUDEST_PAUSE_DB)
            silences = sliding_window_view(is_quiet, _SILENCE_FRAMES).all(axis=1)
            if silences.any():
                last_silence = int(np.flatnonzero(silences)[-1])
                token_s[0] = (start + last_silence + _SILENCE_FRAMES - 1) * HOP_S
        pause_start = round(token_s[-1] / HOP_S)
