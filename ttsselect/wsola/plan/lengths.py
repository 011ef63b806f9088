"""How long each phone will be, and which of its steps give or take the difference.

Steps are (half-phones, STEPS) lengths in samples.
"""

import numpy as np

from ttsselect.dsp.kernel import kernel
from ttsselect.records.units import (
    FIRST_FINAL_PART,
    PAUSE_INITIAL,
    SPECTRUM_STEP_DB,
    STEPS,
    Records,
)
from ttsselect.records.utterance import Flags, Floats, Ints
from ttsselect.wsola.plan.cuts import LAST_PART, Cuts, spectral_distance

_TOLERANCE = 0.1  # how far from its target a phone is left, as a log ratio
_LEAST_STRETCH, _MOST_STRETCH = 0.4, 1.7
_SMALLEST_CHANGE = 0.03  # less than this is not worth touching the waveform for
_INITIAL_ELASTICITY = 0.75
_STEADY_CHANGE_DB = 3.0


@kernel()
def toward_targets(
    cuts: Cuts, steps: Floats, contexts: Records, phone_lengths: Floats, is_kept: Flags
) -> Floats:
    """Bring each phone just within reach of its target among the (syllables, 2) `phone_lengths`."""
    phones, stretches = np.empty_like(cuts.syllables), np.ones(phone_lengths.size)
    for slot, syllable in enumerate(cuts.syllables):
        phone = int(cuts.parts[slot] >= FIRST_FINAL_PART)
        phones[slot] = 2 * syllable + phone
        if cuts.parts[slot] % 2 == 0 or is_kept[syllable]:  # a phone is judged at its second half
            continue
        wanted = float(phone_lengths[syllable, phone])
        if cuts.parts[slot] == LAST_PART and contexts[syllable].right_initial == PAUSE_INITIAL:
            wanted += cuts.units[slot].tail
        error = np.log((wanted + 1) / (steps[slot - 1 : slot + 1].sum() + 1))
        if abs(error) >= _TOLERANCE + _SMALLEST_CHANGE:
            stretch = np.exp(error - np.sign(error) * _TOLERANCE)
            stretches[phones[slot]] = min(max(stretch, _LEAST_STRETCH), _MOST_STRETCH)
    return by_steadiness(cuts, steps, phones, stretches)


@kernel(error_model="numpy")
def by_steadiness(cuts: Cuts, steps: Floats, groups: Ints, stretches: Floats) -> Floats:
    """Stretch each group of half-phones by one of `stretches`.

    A steady vowel gives way most; consonants and glides, which carry the identity, least.
    """
    elasticity, stretched = np.empty(steps.shape), np.empty(steps.shape)
    old_sums, elastic_sums, new_sums = np.zeros((3, len(stretches)))
    for slot, group in enumerate(groups):
        scale = _INITIAL_ELASTICITY if cuts.parts[slot] < FIRST_FINAL_PART else 1.0
        for step in range(STEPS):
            start, end = cuts.places[slot, step], cuts.places[slot, step + 1]
            change_db = SPECTRUM_STEP_DB * spectral_distance(cuts.units, slot, start, slot, end)
            steadiness = steps[slot, step] / (change_db + _STEADY_CHANGE_DB)
            elasticity[slot, step] = scale * np.sqrt(steadiness)
            old_sums[group] += steps[slot, step]
            elastic_sums[group] += steps[slot, step] * elasticity[slot, step]
    for slot, group in enumerate(groups):
        exponent = np.log(stretches[group]) * old_sums[group] / elastic_sums[group]
        for step in range(STEPS):
            stretched[slot, step] = steps[slot, step] * np.exp(elasticity[slot, step] * exponent)
            new_sums[group] += stretched[slot, step]
    for slot, group in enumerate(groups):
        for step in range(STEPS):
            stretched[slot, step] *= stretches[group] * old_sums[group] / new_sums[group]
    return stretched


@kernel()
def end_to_end(steps: Floats) -> Ints:
    """The time of each half-phone's points, when every step takes one or more whole samples."""
    times = np.empty((len(steps), STEPS + 1), np.int64)
    for slot in range(len(steps)):
        times[slot, 0] = times[slot - 1, STEPS] if slot else 0
        for step in range(STEPS):
            times[slot, step + 1] = times[slot, step] + max(int(np.rint(steps[slot, step])), 1)
    return times
