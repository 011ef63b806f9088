"""Anchors: places where a recording surely says a given place of its text.

Every few seconds a probe of speech is matched against the text just ahead, and failing that against
all of it. Of the matches, the longest chain that goes forward in both is kept.
"""

from bisect import bisect_left
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ttsselect.corpus_tools.alignment.graph import pronunciations
from ttsselect.corpus_tools.alignment.prior import Scorer
from ttsselect.corpus_tools.alignment.states import ANY_SPEECH, PAUSE
from ttsselect.corpus_tools.analysis.frames import HOP_S
from ttsselect.corpus_tools.segmentation.long_text import LongText
from ttsselect.hmm.trellis import best_passages
from ttsselect.records.utterance import Flags, Floats, Ints

_PROBE_STEP_FRAMES = 1000
_GUESS_STEP_FRAMES = 6000
_PROBE_FRAMES = 600  # with their pauses, which are then taken out
_FEWEST_FRAMES, _MOST_FRAMES_A_STATE = 150, 8
_PAUSE_MISFIT = 1.0  # a frame that the pause fits better than this is one
# A match has at most this share of the misfit of the text's usual passage.
_MATCH_SHARE = 0.55
_BEHIND_STATES, _AHEAD_STATES = 400, 2000
_TIE_SHARE = 1.02
_RAREST_FULL_SEARCH = 8  # probes apart, after many have failed
_ANCHORED_FRAMES = 2000  # from an anchor; further away, the times of cues are trusted


class Anchor(NamedTuple):
    """About when a token is said."""

    frame: int
    token: int


def find_anchors(text: LongText, frames: Floats, score: Scorer, language: str) -> list[Anchor]:
    """Anchors in order, from the sound, and from the cues' times where the sound gives none."""
    # The prior hears English too roughly to find a passage of it.
    heard = _probe(text, frames, score) if language == "zh" else []
    return _with_cues(heard, text, len(frames))


def even_anchors(text: LongText, is_voiced: Flags) -> list[Anchor]:
    """A guess for speech in which no probe is heard: that all is read, at an even pace."""
    if text.cue_starts_s:
        return _with_cues([], text, len(is_voiced))
    shares = np.cumsum(is_voiced) / is_voiced.sum()
    frames = range(_GUESS_STEP_FRAMES, len(is_voiced), _GUESS_STEP_FRAMES)
    pairs = [(frame, int(shares[frame] * (len(text.tokens) - 1))) for frame in frames]
    return [Anchor(*pair) for pair in _longest_chain(pairs)]


def _probe(text: LongText, frames: Floats, score: Scorer) -> list[Anchor]:
    ids = {PAUSE: 0, ANY_SPEECH: 1}
    tokens, columns = np.array(
        [
            (index, ids.setdefault(state.without_context(), len(ids)))
            for index, token in enumerate(text.tokens)
            for phone in pronunciations(token, "zh")[0]
            for state in phone
        ]
    ).T
    pairs, last, failures = [], 0, 0
    for start in range(0, len(frames), _PROBE_STEP_FRAMES):
        probe = frames[start : start + _PROBE_FRAMES]
        scores = score(probe, list(ids))
        sounding = np.flatnonzero(scores[:, 0] < -_PAUSE_MISFIT)
        if len(sounding) < _FEWEST_FRAMES:
            continue
        scores = scores[sounding]
        scores[:, 1] = np.median(scores[::8]) / 2  # a word without models proves nothing
        first = max(last - _BEHIND_STATES, 0)
        ends = first + _matches(columns[first : last + _AHEAD_STATES], scores)
        if not len(ends):
            failures += 1
            if failures < _RAREST_FULL_SEARCH or failures % _RAREST_FULL_SEARCH == 0:
                ends = _matches(columns, scores)
        if len(ends):
            ahead = ends[ends >= last]  # of a passage that the text repeats, the next is meant
            last, failures = int(ahead[0] if len(ahead) else ends[-1]), 0
            pairs.append((start + int(sounding[-1]), int(tokens[last])))
    return [Anchor(*pair) for pair in _longest_chain(pairs)]


def _matches(columns: Ints, scores: Floats) -> Ints:
    """The states in which a probe may end: several if the text repeats itself, or none."""
    totals, firsts = best_passages(columns, scores)
    misfits = -totals
    usual = np.median(misfits)
    # Music fits a few states well, if it may stay in them.
    misfits[np.arange(len(firsts)) - firsts < len(scores) / _MOST_FRAMES_A_STATE] = np.inf
    most = min(_MATCH_SHARE * usual, _TIE_SHARE * misfits.min())
    return np.flatnonzero(misfits <= most)


def _longest_chain(pairs: Sequence[tuple[int, int]]) -> list[tuple[int, int]]:
    """The most pairs that rise in both numbers, by patience sorting."""
    ordered = sorted(pairs, key=lambda pair: (pair[0], -pair[1]))
    tops: list[int] = []
    top_indexes: list[int] = []
    previous = []
    for index, (_, place) in enumerate(ordered):
        pile = bisect_left(tops, place)
        previous.append(top_indexes[pile - 1] if pile else -1)
        tops[pile : pile + 1], top_indexes[pile : pile + 1] = [place], [index]
    chain, index = [], top_indexes[-1] if top_indexes else -1
    while index >= 0:
        chain.append(ordered[index])
        index = previous[index]
    return chain[::-1]


def _with_cues(anchors: list[Anchor], text: LongText, frame_count: int) -> list[Anchor]:
    pairs = [(anchor.frame, anchor.token) for anchor in anchors]
    for token, start_s in text.cue_starts_s.items():
        frame = round(start_s / HOP_S)
        low, high = (bisect_left(anchors, (frame + way * _ANCHORED_FRAMES,)) for way in (-1, 1))
        fits = all(a.token < token for a in anchors[max(low - 1, 0) : low]) and all(
            a.token > token for a in anchors[high : high + 1]
        )
        if low == high and fits and frame < frame_count:
            pairs.append((frame, token))
    return [Anchor(*pair) for pair in _longest_chain(pairs)]
