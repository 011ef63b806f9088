"""How long each phone will be, and which of its steps give or take the difference."""

import numpy as np

from ttsselect.dsp.kernel import kernel
from ttsselect.records.phones import FINALS, INITIALS, VOICED_INITIALS, VOWEL_PATHS
from ttsselect.records.units import (
    FIRST_FINAL_PART,
    PARTS,
    SPECTRUM_STEP_DB,
    STEPS,
    Choice,
    Records,
)
from ttsselect.records.utterance import Floats, Ints
from ttsselect.wsola.hnm.durations import PhoneLengths, plan_durations
from ttsselect.wsola.plan.cuts import squared_distance

_TOLERANCE = 0.1  # how far from its target a phone is left, as a log ratio
_STRETCH_RANGE = (0.4, 1.7)
_SMALLEST_STRETCH = 0.03  # less than this is not worth touching the waveform for
_INITIAL_ELASTICITY = 0.75
_STEADINESS_POWER = 0.5
_STEADY_CHANGE_DB = 3.0


def phone_stretches(recorded: Floats, wanted: Floats) -> Floats:
    """What brings each phone's length just within reach of its target."""
    errors = np.log((wanted + 1) / (recorded + 1))
    beyond = errors - errors.clip(-_TOLERANCE, _TOLERANCE)
    return np.exp(beyond * (np.abs(beyond) >= _SMALLEST_STRETCH)).clip(*_STRETCH_RANGE)


@kernel(error_model="numpy")
def by_steadiness(
    units: Records, parts: Ints, owners: Ints, places: Ints, steps: Floats, lengths: Floats
) -> Floats:
    """A steady vowel gives way most; consonants and glides, which carry the identity, least.

    `owners` groups the half-phones, and each group shares out one of `lengths`.
    """
    elasticity, shares = np.empty(steps.shape), np.empty(steps.shape)
    recorded, elastic, shared = (
        np.zeros(len(lengths)),
        np.zeros(len(lengths)),
        np.zeros(len(lengths)),
    )
    for slot in range(len(parts)):
        for step in range(STEPS):
            squares = squared_distance(
                units, slot, places[slot, step], slot, places[slot, step + 1]
            )
            change_db = SPECTRUM_STEP_DB * np.sqrt(squares)
            give = (steps[slot, step] / (change_db + _STEADY_CHANGE_DB)) ** _STEADINESS_POWER
            give *= _INITIAL_ELASTICITY if parts[slot] < FIRST_FINAL_PART else 1.0
            elasticity[slot, step] = give
            recorded[owners[slot]] += steps[slot, step]
            elastic[owners[slot]] += steps[slot, step] * give
    for slot in range(len(parts)):
        owner = owners[slot]
        log_stretch = np.log(lengths[owner] / recorded[owner]) * recorded[owner] / elastic[owner]
        for step in range(STEPS):
            shares[slot, step] = steps[slot, step] * np.exp(elasticity[slot, step] * log_stretch)
            shared[owner] += shares[slot, step]
    for slot in range(len(parts)):
        for step in range(STEPS):
            shares[slot, step] *= lengths[owners[slot]] / shared[owners[slot]]
    return shares


def by_phone_rules(choice: Choice, steps: Floats, lengths: Floats) -> Floats:
    """The HNM paper's plan. The last two steps of a nasal final stand for its coda."""
    planned = np.empty(steps.shape)
    for syllable, length in enumerate(lengths.tolist()):
        slots = choice.syllables == syllable
        units, parts = choice.units[slots], choice.parts[slots]
        initial = INITIALS[units["initial"][0]]
        phones = np.full(steps[slots].shape, PhoneLengths._fields.index("vowel"))
        kind = "voiced_initial" if initial in VOICED_INITIALS else "unvoiced_initial"
        phones[parts < FIRST_FINAL_PART] = PhoneLengths._fields.index(kind)
        if VOWEL_PATHS[FINALS[units["final"][-1]]][-1] in "nG":
            phones[parts == PARTS - 1, -2:] = PhoneLengths._fields.index("nasal_coda")
        recorded = np.bincount(phones.ravel(), steps[slots].ravel(), len(PhoneLengths._fields))
        stretches = np.ones(len(recorded))
        if length != recorded.sum():
            is_short = initial in ("b", "d", "g")
            plan = plan_durations(PhoneLengths(*recorded), length, short_initial=is_short)
            stretches = np.array(plan) / np.maximum(recorded, 1)
        planned[slots] = steps[slots] * stretches[phones]
    return planned
