"""How much each half-phone needs mending: not at all in a good run, and most as a stand-in."""

import numpy as np

from ttsselect.dsp.kernel import kernel
from ttsselect.records.units import FIRST_FINAL_PART, FIRST_FINAL_POINT, PARTS, POINTS, Records
from ttsselect.records.utterance import Flags, Floats, Ints

_RUN_SYLLABLES = 3
_RUN_SEMITONES = 1.3  # mean distance from the target's contour
_RUN_STRETCH = 1.3
_SAME_TONE = 0.8  # the share of the way to the target's pitch
# Shares of the way to the acoustic model's trajectory.
_SAME_SYLLABLE, _OTHER_SYLLABLE, _OTHER_PHONE = 0.35, 0.45, 0.6


@kernel()
def good_runs(
    units: Records,
    parts: Ints,
    carries_on: Flags,
    contexts: Records,
    pitch: Floats,
    lengths: Floats,
) -> Flags:
    """For each syllable, whether it is one of a recorded run that is already near its targets."""
    is_good, run, syllable, is_whole = np.zeros(len(contexts), np.bool_), 0, 0, True
    for slot in range(len(parts)):
        if not carries_on[slot]:
            run, is_whole = 0, slot == 0 or parts[slot - 1] == PARTS - 1
        if parts[slot] < PARTS - 1:
            continue
        unit, wanted, distance = units[slot], contexts[syllable], 0.0
        for point in range(FIRST_FINAL_POINT + 1, POINTS - 1):
            distance += abs(unit.pitch[point] - pitch[syllable, point])
        stretch = lengths[syllable] / max(unit.cuts[PARTS] - unit.cuts[0], 1)
        is_same = unit.initial == wanted.initial and unit.final == wanted.final
        is_near = distance < _RUN_SEMITONES * (POINTS - FIRST_FINAL_POINT - 2)
        is_near = is_near and 1 / _RUN_STRETCH < stretch < _RUN_STRETCH and unit.doubt < 1
        run = run + 1 if is_whole and is_same and unit.tone == wanted.tone and is_near else 0
        if run >= _RUN_SYLLABLES:
            for back in range(run):
                is_good[syllable - back] = True
        syllable, is_whole = syllable + 1, True
    return is_good


def pitch_shares(units: Records, wanted: Records) -> Floats:
    """For half-phones outside good runs. `wanted` has each one's context."""
    return np.where(units["tone"] == wanted["tone"], _SAME_TONE, 1.0)


def mending_shares(units: Records, parts: Ints, wanted: Records) -> Floats:
    """For half-phones outside good runs. `wanted` has each one's context."""
    other_initial, other_final = (units[name] != wanted[name] for name in ("initial", "final"))
    is_other_phone = np.where(parts < FIRST_FINAL_PART, other_initial, other_final)
    shares = np.where(other_initial | other_final, _OTHER_SYLLABLE, _SAME_SYLLABLE)
    return np.where(is_other_phone, _OTHER_PHONE, shares)
