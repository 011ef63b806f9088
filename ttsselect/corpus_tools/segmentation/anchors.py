"""Anchors: places where a recording surely says a given place of its text.

Every few seconds a probe of speech is matched against the text just ahead, and failing that against
all of it. Of the matches, the longest chain that goes forward in both is kept.
"""

from bisect import bisect_left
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
_MATCH_SHARE = 0.55  # a match has at most this share of the misfit of the text's usual passage
_BEHIND_STATES, _AHEAD_STATES = 400, 2000
_TIE_SHARE = 1.02
_RAREST_FULL_SEARCH = 8  # probes apart, after many have failed
_ANCHORED_FRAMES = 2000  # from an anchor; further away, the times of cues are trusted


class Anchor(NamedTuple):
    """About when a token is said."""

    frame: int
    token: int


def find_anchors(text: LongText, frames: Floats, score: Scorer) -> list[Anchor]:
    """Anchors in order, from the sound, and from the cues' times where the sound gives none."""
    # The prior hears English too roughly to find a passage of it.
    heard = _probe(text, frames, score) if text.language == "zh" else []
    return _with_cues(heard, text, len(frames))


def even_anchors(text: LongText, is_voiced: Flags) -> list[Anchor]:
    """A guess for speech in which no probe is heard: that all is read, at an even pace."""
    if text.cue_starts_s:
        return _with_cues([], text, len(is_voiced))
    tokens = np.cumsum(is_voiced) / is_voiced.sum() * (len(text.tokens) - 1)
    frames = range(_GUESS_STEP_FRAMES, len(is_voiced), _GUESS_STEP_FRAMES)
    return _longest_chain([Anchor(frame, int(tokens[frame])) for frame in frames])


def _probe(text: LongText, frames: Floats, score: Scorer) -> list[Anchor]:
    # The text as one chain of states, each with its token and its column of the scores.
    column_of = {PAUSE: 0, ANY_SPEECH: 1}
    chain = []
    for index, token in enumerate(text.tokens):
        for phone in pronunciations(token, "zh")[0]:
            for state in phone:
                chain.append((index, column_of.setdefault(state.without_context(), len(column_of))))
    tokens, columns = np.array(chain).T

    anchors, reached, failures = [], 0, 0
    for start in range(0, len(frames), _PROBE_STEP_FRAMES):
        scores = score(frames[start : start + _PROBE_FRAMES], list(column_of))
        sounding = np.flatnonzero(scores[:, column_of[PAUSE]] < -_PAUSE_MISFIT)
        if len(sounding) < _FEWEST_FRAMES:
            continue
        scores = scores[sounding]
        # A word without models proves nothing, so it gets a middling score.
        scores[:, column_of[ANY_SPEECH]] = np.median(scores[::8]) / 2
        first = max(reached - _BEHIND_STATES, 0)
        ends = first + _matches(columns[first : reached + _AHEAD_STATES], scores)
        if not len(ends):
            failures += 1
            if failures < _RAREST_FULL_SEARCH or failures % _RAREST_FULL_SEARCH == 0:
                ends = _matches(columns, scores)
        if len(ends):
            ahead = ends[ends >= reached]  # of a passage that the text repeats, the next is meant
            reached, failures = int(ahead[0] if len(ahead) else ends[-1]), 0
            anchors.append(Anchor(start + int(sounding[-1]), int(tokens[reached])))
    return _longest_chain(anchors)


def _matches(columns: Ints, scores: Floats) -> Ints:
    """The states in which a probe may end: several if the text repeats itself, or none."""
    totals, firsts = best_passages(columns, scores)
    misfits = -totals
    usual = np.median(misfits)
    # Music fits a few states well, if it may stay in them.
    misfits[np.arange(len(firsts)) - firsts < len(scores) / _MOST_FRAMES_A_STATE] = np.inf
    return np.flatnonzero(misfits <= min(_MATCH_SHARE * usual, _TIE_SHARE * misfits.min()))


def _longest_chain(anchors: list[Anchor]) -> list[Anchor]:
    """The most anchors that rise in both frame and token, by patience sorting."""
    chains: list[list[Anchor]] = [[]]  # of each length, the one that ends at the lowest token
    for anchor in sorted(anchors, key=lambda anchor: (anchor.frame, -anchor.token)):
        length = bisect_left(chains, anchor.token, lo=1, key=lambda chain: chain[-1].token)
        chains[length : length + 1] = [[*chains[length - 1], anchor]]
    return chains[-1]


def _with_cues(heard: list[Anchor], text: LongText, frame_count: int) -> list[Anchor]:
    """Add each cue that lies between two heard anchors in the text, and far from both in time."""
    anchors = heard.copy()
    for token, start_s in text.cue_starts_s.items():
        frame = round(start_s / HOP_S)
        place = bisect_left(heard, frame - _ANCHORED_FRAMES, key=lambda anchor: anchor.frame)
        follows = place == 0 or heard[place - 1].token < token
        precedes = place == len(heard) or (
            token < heard[place].token and frame + _ANCHORED_FRAMES <= heard[place].frame
        )
        if follows and precedes and frame < frame_count:
            anchors.append(Anchor(frame, token))
    return _longest_chain(anchors)
