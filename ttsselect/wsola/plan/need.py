"""How much each half-phone needs mending: not at all in a good run, and most as a stand-in."""

import numpy as np

from ttsselect.dsp.kernel import kernel
from ttsselect.records.units import FIRST_FINAL_PART, FIRST_FINAL_POINT, PARTS, POINTS, Records
from ttsselect.records.utterance import Flags, Floats
from ttsselect.wsola.plan.cuts import LAST_PART, Cuts

_RUN_SYLLABLES = 3
_RUN_SEMITONES = 1.3  # mean distance from the target's contour
_RUN_STRETCH = 1.3
# Shares of the way to the acoustic model's trajectory.
_SAME_SYLLABLE, _OTHER_SYLLABLE, _OTHER_PHONE = 0.35, 0.45, 0.6


@kernel()
def good_runs(cuts: Cuts, contexts: Records, pitch: Floats, phone_lengths: Floats) -> Flags:
    """For each syllable, whether it is one of a recorded run that is already near its targets."""
    is_good, run, is_whole = np.zeros(len(contexts), np.bool_), 0, True
    for slot, syllable in enumerate(cuts.syllables):
        if not cuts.carries_on[slot]:
            run, is_whole = 0, slot == 0 or cuts.parts[slot - 1] == LAST_PART
        if cuts.parts[slot] < LAST_PART:
            continue
        unit, wanted, distance = cuts.units[slot], contexts[syllable], 0.0
        for point in range(FIRST_FINAL_POINT + 1, POINTS - 1):
            distance += abs(unit.pitch[point] - pitch[syllable, point])
        stretch = phone_lengths[syllable].sum() / max(unit.cuts[PARTS] - unit.cuts[0], 1)
        is_same = unit.initial == wanted.initial and unit.final == wanted.final
        is_near = distance < _RUN_SEMITONES * (POINTS - FIRST_FINAL_POINT - 2)
        is_near = is_near and 1 / _RUN_STRETCH < stretch < _RUN_STRETCH and unit.doubt < 1
        run = run + 1 if is_whole and is_same and unit.tone == wanted.tone and is_near else 0
        if run >= _RUN_SYLLABLES:
            is_good[syllable + 1 - run : syllable + 1] = True
        is_whole = True
    return is_good


@kernel()
def mending_shares(cuts: Cuts, contexts: Records, is_kept: Flags) -> Floats:
    shares = np.zeros(len(cuts.parts))
    for slot, syllable in enumerate(cuts.syllables):
        is_other_initial = cuts.units[slot].initial != contexts[syllable].initial
        is_other_final = cuts.units[slot].final != contexts[syllable].final
        if is_kept[syllable]:
            continue
        if is_other_initial if cuts.parts[slot] < FIRST_FINAL_PART else is_other_final:
            shares[slot] = _OTHER_PHONE
        else:
            shares[slot] = _OTHER_SYLLABLE if is_other_initial or is_other_final else _SAME_SYLLABLE
    return shares
