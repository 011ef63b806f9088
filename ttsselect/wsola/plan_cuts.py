"""Where exactly each half-phone is cut, and how it fades into the one before."""

from typing import NamedTuple

import numpy as np

from ttsselect.units import (
    FIRST_FINAL_PART,
    IS_SONORANT,
    IS_STOPPED,
    PARTS,
    PAUSE_FINAL,
    PAUSE_INITIAL,
    STEPS,
    Choice,
)
from ttsselect.utterance import Flags, Floats, Ints

_POINTS = np.arange(STEPS + 1)
_MIDDLE_POINT = STEPS * (PARTS - 1)
_MOVES = np.array([0, -1, 1])

_FADE_S = 0.03
_SHARP_FADE_S = 0.012  # spares a burst, or a consonant's onset after silence
_BETWEEN_VOWELS_FADE_S = 0.05
_VOWEL_EDGE_S = 0.02
_AFTER_CONSONANT_EDGE_S = 0.04  # keeps the fade clear of the consonant
_MOST_EDGE_SHARE = 0.5
_SHORTEST_CLOSURE_S = 0.02


class Cuts(NamedTuple):
    """A row for each half-phone."""

    sources: Ints  # its STEPS + 1 points in the voice's audio
    places: Ints  # the measured points nearest to those
    carries_on: Flags  # it follows the one before in its recording, and so needs no join
    seams: Flags  # it is joined on within voice
    fades_s: Floats
    needs_closure: Flags  # it is a stop that was recorded with no silence before its burst


def plan_cuts(choice: Choice, wanted: np.ndarray, follows_on: Flags, sample_rate: int) -> Cuts:
    """`wanted` is the CONTEXT of each half-phone's syllable."""
    units, parts = choice.units, choice.parts
    before = np.arange(len(parts)) - 1
    spans, places = _spans(choice)
    is_last = parts == PARTS - 1
    tails = is_last * units["tail"].astype(np.int64)
    carries_on = follows_on & (spans[:, 0] == (spans[:, 1] + tails)[before])
    in_voice = (parts >= FIRST_FINAL_PART) | IS_SONORANT[wanted["initial"]]
    seams = follows_on & ~carries_on & in_voice & in_voice[before]

    # Two vowels that never met still lean toward their old neighbours at the edges, which would
    # be heard as a consonant between them. The edges go, and a long fade glides over the gap.
    between_vowels = seams & is_last[before] & (parts == FIRST_FINAL_PART)
    heads_s = np.where(units["left_final"] == PAUSE_FINAL, 0.0, _VOWEL_EDGE_S)
    heads_s[units["initial"] > 0] = _AFTER_CONSONANT_EDGE_S
    ends_s = np.where(units["right_initial"][before] == PAUSE_INITIAL, 0.0, _VOWEL_EDGE_S)
    for slots, side, edges_s in ((before + 1, 0, heads_s), (before, 1, ends_s)):
        most = np.diff(spans[slots])[:, 0] * _MOST_EDGE_SHARE
        trims = np.minimum(edges_s * between_vowels * sample_rate, most).astype(np.int64)
        spans[slots, side] += -trims if side else trims
    sources, nearest = (
        np.rint(own[:, :1] + np.diff(own) * _POINTS / STEPS).astype(np.int64)
        for own in (spans, places)
    )
    sources[:, -1] += tails

    in_stop = IS_STOPPED[wanted["initial"]] & ~is_last
    has_closure = (parts == 0) & (np.diff(spans)[:, 0] >= _SHORTEST_CLOSURE_S * sample_rate)
    beside_burst = in_stop & ~has_closure
    starts_afresh = (parts == 0) & (units["left_final"] == PAUSE_FINAL)
    fades_s = np.where(beside_burst | (starts_afresh & ~seams), _SHARP_FADE_S, _FADE_S)
    fades_s[between_vowels] = _BETWEEN_VOWELS_FADE_S
    needs_closure = follows_on & beside_burst & starts_afresh
    return Cuts(sources, nearest, carries_on, seams, fades_s, needs_closure)


def _spans(choice: Choice) -> tuple[Ints, Ints]:
    """Each half-phone's two ends, in the audio and as measured points.

    Where a final's halves come from two units, they meet a step early or late if their spectra
    are closer there.
    """
    units, parts = choice.units, choice.parts
    cuts = units["cuts"].astype(np.int64)
    rows = np.arange(len(parts))
    spans = np.column_stack([cuts[rows, parts], cuts[rows, parts + 1]])
    places = STEPS * (parts[:, None] + np.arange(2))
    seconds = np.flatnonzero((parts == PARTS - 1) & (choice.unit_ids != choice.unit_ids[rows - 1]))
    if len(seconds):
        spectra = units["spectrum"][:, _MIDDLE_POINT + _MOVES].astype(np.float32)
        distances = np.square(spectra[seconds] - spectra[seconds - 1]).sum(axis=2)
        moves = _MOVES[distances.argmin(axis=1)]
        for slots, side in ((seconds, 0), (seconds - 1, 1)):
            middles = cuts[slots, -2]
            halves = np.where(moves > 0, cuts[slots, -1] - middles, middles - cuts[slots, -3])
            spans[slots, side] += moves * halves // STEPS
            places[slots, side] += moves
    return spans, places
