"""Where exactly each half-phone is cut, and how it fades into the one before."""

from typing import NamedTuple

import numpy as np

from ttsselect.dsp.kernel import kernel
from ttsselect.records.units import (
    FIRST_FINAL_PART,
    IS_SONORANT,
    IS_STOPPED,
    PARTS,
    PAUSE_FINAL,
    PAUSE_INITIAL,
    SPECTRUM_SIZE,
    STEPS,
    Records,
)
from ttsselect.records.utterance import Flags, Floats, Ints

LAST_PART = PARTS - 1
_MIDDLE = STEPS * LAST_PART  # the point between a final's halves

_FADE_S = 0.03
_SHARP_FADE_S = 0.012  # spares a burst, or a consonant's onset after silence
_BETWEEN_VOWELS_FADE_S = 0.05
_VOWEL_EDGE_S = 0.02
_AFTER_CONSONANT_EDGE_S = 0.04  # keeps the fade clear of the consonant
_SHORTEST_CLOSURE_S = 0.02


class Cuts(NamedTuple):
    """A row for each half-phone. Its row's number is its slot."""

    units: Records
    parts: Ints
    syllables: Ints  # index into the clause; a syllable's last two half-phones are its final
    sources: Ints  # its STEPS + 1 points in the voice's audio
    places: Ints  # the measured points nearest to those
    pause_after: Ints  # samples
    carries_on: Flags  # it follows the one before in its recording, and so needs no join
    is_joined: Flags  # it is joined on, with no pause
    seams: Flags  # it is joined on, and between two sonorants
    fades_s: Floats
    needs_closure: Flags  # it is a stop that was recorded with no silence before its burst


@kernel()
def plan_cuts(
    units: Records, parts: Ints, syllables: Ints, contexts: Records, pauses: Floats, rate: int
) -> Cuts:
    """For each syllable, `contexts` has what is wanted and `pauses` the samples of pause after."""
    spans, places = _spans(units, parts)
    carries_on, is_joined, seams, needs_closure = np.zeros((4, len(parts)), np.bool_)
    fades_s, pause_after = np.zeros(len(parts)), np.zeros(len(parts), np.int64)
    tail, was_sonorant = 0, False
    for slot in range(len(parts)):
        unit, part, initial = units[slot], parts[slot], contexts[syllables[slot]].initial
        is_sonorant = part >= FIRST_FINAL_PART or IS_SONORANT[initial]
        follows_on = slot > 0 and pause_after[slot - 1] == 0
        carries_on[slot] = follows_on and spans[slot, 0] == spans[slot - 1, 1] + tail
        is_joined[slot] = follows_on and not carries_on[slot]
        seams[slot] = is_joined[slot] and is_sonorant and was_sonorant
        tail, was_sonorant = unit.tail * (part == LAST_PART), is_sonorant
        pause_after[slot] = int(pauses[syllables[slot]]) if part == LAST_PART else 0

        is_long = spans[slot, 1] - spans[slot, 0] >= _SHORTEST_CLOSURE_S * rate
        beside_burst = IS_STOPPED[initial] and part < LAST_PART and (part > 0 or not is_long)
        starts_afresh = part == 0 and unit.left_final == PAUSE_FINAL
        needs_closure[slot] = follows_on and beside_burst and starts_afresh
        is_sharp = beside_burst or (starts_afresh and not seams[slot])
        fades_s[slot] = _SHARP_FADE_S if is_sharp else _FADE_S

        # Two vowels that never met still lean toward their old neighbours at the edges, which would
        # be heard as a consonant between them. The edges go, and a long fade glides over the gap.
        if seams[slot] and part == FIRST_FINAL_PART and parts[slot - 1] == LAST_PART:
            head_s = _VOWEL_EDGE_S * (unit.left_final != PAUSE_FINAL)
            head_s = _AFTER_CONSONANT_EDGE_S if unit.initial else head_s
            end_s = _VOWEL_EDGE_S * (units[slot - 1].right_initial != PAUSE_INITIAL)
            spans[slot, 0] += int(min(head_s * rate, (spans[slot, 1] - spans[slot, 0]) / 2))
            half_before = (spans[slot - 1, 1] - spans[slot - 1, 0]) / 2
            spans[slot - 1, 1] -= int(min(end_s * rate, half_before))
            fades_s[slot] = _BETWEEN_VOWELS_FADE_S
    sources = _at_points(spans)
    for slot in range(len(parts)):
        sources[slot, STEPS] += units[slot].tail * (parts[slot] == LAST_PART)
    joins = (pause_after, carries_on, is_joined, seams, fades_s, needs_closure)
    return Cuts(units, parts, syllables, sources, _at_points(places), *joins)


@kernel()
def _at_points(ends: Ints) -> Ints:
    points = np.empty((len(ends), STEPS + 1), np.int64)
    for slot in range(len(ends)):
        first, last = ends[slot, 0], ends[slot, 1]
        for step in range(STEPS + 1):
            points[slot, step] = first + (last - first) * step / STEPS + 0.5
    return points


@kernel()
def _spans(units: Records, parts: Ints) -> tuple[Ints, Ints]:
    """Each half-phone's two ends, in the audio and as measured points.

    Where a final's halves come from two units, they meet a step early or late if their spectra
    are closer there.
    """
    spans, places = np.empty((len(parts), 2), np.int64), np.empty((len(parts), 2), np.int64)
    for slot in range(len(parts)):
        for side in range(2):
            spans[slot, side] = units[slot].cuts[parts[slot] + side]
            places[slot, side] = STEPS * (parts[slot] + side)
        if parts[slot] < LAST_PART:
            continue
        best_move, least = 0, np.inf
        for move in (0, -1, 1):
            distance = spectral_distance(units, slot - 1, _MIDDLE + move, slot, _MIDDLE + move)
            if distance < least:
                best_move, least = move, distance
        crossed_part = LAST_PART if best_move > 0 else FIRST_FINAL_PART
        for half, side in ((slot, 0), (slot - 1, 1)):
            length = np.int64(units[half].cuts[crossed_part + 1] - units[half].cuts[crossed_part])
            spans[half, side] += best_move * length // STEPS
            places[half, side] += best_move
    return spans, places


@kernel()
def spectral_distance(units: Records, slot: int, point: int, other: int, other_point: int) -> float:
    """Between the spectra at two points, in the units' steps."""
    squares = 0.0
    for band in range(SPECTRUM_SIZE):
        step = float(units[slot].spectrum[point, band]) - units[other].spectrum[other_point, band]
        squares += step * step
    return float(np.sqrt(squares))
