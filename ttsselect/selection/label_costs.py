"""What a unit's labels cost in a slot, as a small table for each label.

The costs of the outer contexts are the transition costs of Lin et al.
"""

from typing import NamedTuple

import numpy as np

from ttsselect.dsp.kernel import kernel
from ttsselect.records.phones import INITIALS, PLACES
from ttsselect.records.units import FIRST_FINAL_PART, PAUSE_FINAL, PAUSE_INITIAL
from ttsselect.records.utterance import Floats
from ttsselect.selection.slots import BARE, RIGHT_FINALS, Record
from ttsselect.selection.weights import Weights

NEVER = 1e6  # the cost of a unit that cannot fill the slot
_PLACES = np.unique([PLACES[initial] for initial in INITIALS], return_inverse=True)[1]


class PhoneDistances(NamedTuple):
    """The voice's similar-phone tables: for initials, and for each half of the finals."""

    initials: Floats
    heads: Floats
    tails: Floats


@kernel()
def fill_label_costs(slot: Record, wanted: Record, apart: PhoneDistances, w: Weights) -> None:
    """`wanted` is the CONTEXT of its syllable. A label that does not count keeps its zeros."""
    if slot.part == 0 or (slot.part == FIRST_FINAL_PART and wanted.initial == 0):
        _fill_left_context(slot, wanted, apart, w)
    if slot.part < FIRST_FINAL_PART:
        _fill_initial(slot, wanted, apart, w)
        return
    for tone in range(len(slot.by_tone)):
        slot.by_tone[tone] = w.other_tone * (tone != wanted.tone)
    ends_in_pause = wanted.right_initial == PAUSE_INITIAL
    share = 0.1 if slot.part == FIRST_FINAL_PART else 1.0
    for right in range(len(slot.by_right)):
        slot.by_right[right] = share * _pause_cost(right == PAUSE_INITIAL, ends_in_pause, w)
    if slot.part == FIRST_FINAL_PART:
        _fill_head(slot, wanted, apart, w)
    else:
        _fill_tail(slot, wanted, apart, w)


@kernel()
def _pause_cost(recorded_beside_pause: bool, wanted_beside_pause: bool, w: Weights) -> float:
    if recorded_beside_pause == wanted_beside_pause:
        return 0.0
    return w.cut_off if wanted_beside_pause else w.pause_in_phrase


@kernel()
def _fill_left_context(slot: Record, wanted: Record, apart: PhoneDistances, w: Weights) -> None:
    after_pause = wanted.left_final == PAUSE_FINAL
    weight = w.outer_context if slot.part == 0 else w.vowel_context
    for left in range(BARE + 1):
        # A final that was recorded after an initial does not touch the pause before that.
        touches_pause = left == BARE or (left == PAUSE_FINAL and slot.part == 0)
        distance = apart.tails[min(left, PAUSE_FINAL), wanted.left_final]
        slot.by_left[left] = weight * distance + 0.5 * _pause_cost(touches_pause, after_pause, w)
    for strength in range(len(slot.by_break_before)):
        slot.by_break_before[strength] = w.break_context * abs(strength - wanted.break_before)


@kernel()
def _fill_initial(slot: Record, wanted: Record, apart: PhoneDistances, w: Weights) -> None:
    for initial in range(PAUSE_INITIAL):
        slot.by_initial[initial] = w.other_phone * (1 + apart.initials[initial, wanted.initial])
    slot.by_initial[wanted.initial] = 0
    slot.by_initial[0] = NEVER
    nearness = 0.5 + slot.part  # to the final
    for final in range(PAUSE_FINAL):
        slot.by_final[final] = w.inner_context * apart.heads[final, wanted.final] * nearness


@kernel()
def _fill_head(slot: Record, wanted: Record, apart: PhoneDistances, w: Weights) -> None:
    for final in range(PAUSE_FINAL):
        slot.by_final[final] = w.other_phone * (0.5 + apart.heads[final, wanted.final])
    slot.by_final[wanted.final] = 0
    slot.by_erhua[1 - wanted.erhua] = 0.5 * w.other_phone
    for initial in range(PAUSE_INITIAL):
        cost = w.other_initial * (0.5 + apart.initials[initial, wanted.initial])
        cost += w.lost_initial * (wanted.initial == 0)
        cost += w.other_place * (_PLACES[initial] != _PLACES[wanted.initial])
        slot.by_initial[initial] = cost
    slot.by_initial[wanted.initial] = 0


@kernel()
def _fill_tail(slot: Record, wanted: Record, apart: PhoneDistances, w: Weights) -> None:
    share = 0.3 if wanted.erhua else 1.0  # the r covers most of a tail
    for final in range(PAUSE_FINAL):
        slot.by_final[final] = share * w.other_phone * (0.3 + apart.tails[final, wanted.final])
    slot.by_final[wanted.final] = 0
    if not wanted.erhua:
        slot.by_erhua[1] = 4 * w.other_phone
    weight = w.outer_context if wanted.right_initial else w.vowel_context
    for right in range(len(slot.by_right)):
        initial = right if right < RIGHT_FINALS else 0
        if initial != wanted.right_initial:
            slot.by_right[right] += weight * (0.4 + apart.initials[initial, wanted.right_initial])
        elif right >= RIGHT_FINALS:
            slot.by_right[right] += weight * apart.heads[right - RIGHT_FINALS, wanted.right_final]
    for strength in range(len(slot.by_break_after)):
        slot.by_break_after[strength] = w.break_context * abs(strength - wanted.break_after)
