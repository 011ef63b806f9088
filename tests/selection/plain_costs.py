"""The target cost of one unit in one slot, term by term, with no tables or blocks."""

import numpy as np

from ttsselect.records.phones import INITIALS, PLACES
from ttsselect.records.units import (
    FIRST_FINAL_PART,
    IS_SONORANT,
    PAUSE_FINAL,
    PAUSE_INITIAL,
    SPECTRUM_STEP_DB,
    STEPS,
)


def plain_target_cost(store, request, w, slot, unit):
    syllable, part, _ = request.half_phones[slot]
    wanted = request.contexts[syllable]
    recorded, asked = (
        {name: int(one[name]) for name in wanted.dtype.names} for one in (unit, wanted)
    )
    in_final, points = part >= FIRST_FINAL_PART, slice(STEPS * part, STEPS * (part + 1) + 1)
    cost = w.doubt * unit["doubt"] + label_cost(store.distances, w, part, recorded, asked)
    cost += w.phone_nll * unit["final_nll" if in_final else "initial_nll"]

    length = np.diff(unit["cuts"][::2].astype(float))[int(in_final)]
    target = (request.final_s if in_final else request.initial_s)[syllable] * store.sample_rate
    excess = 2 * (length - target) / (length + target)
    cost += (1 if in_final else 0.5) * abs(excess) * (w.too_long if excess > 0 else w.too_short)
    if in_final:
        cost += w.tone_nll * unit["tone_nll"][asked["tone"] - 1]
        cost += w.level * abs(unit["level_db"][8:11].mean() - request.level_db[syllable])
    if in_final or IS_SONORANT[asked["initial"]]:
        errors = unit["pitch"][points] - request.pitch[syllable, points]
        pitch_cost = w.pitch * np.minimum(abs(errors), 6).mean()
        pitch_cost += w.pitch_slope * min(abs(errors[-1] - errors[0]), 6)
        if recorded["tone"] != asked["tone"]:
            pitch_cost += w.unvoiced_retuning * (unit["voiced"][points] == 0).mean()
        cost += (1 if in_final else 0.3) * pitch_cost
    squares = np.square(unit["spectrum"][points] - request.spectrum[syllable, points]).sum(axis=1)
    return cost + w.spectrum * SPECTRUM_STEP_DB * np.sqrt(squares.mean())


def label_cost(tables, w, part, recorded, asked):
    def differs(name):
        return recorded[name] != asked[name]

    def distance(table, name):
        return table[recorded[name], asked[name]]

    def place_of(labels):
        return PLACES[INITIALS[labels["initial"]]]

    def pause_cost(was, wanted):
        return 0 if was == wanted else w.cut_off if wanted else w.pause_in_phrase

    cost = 0.0
    if part == 0 or (part == FIRST_FINAL_PART and not asked["initial"]):
        cost += (w.vowel_context if part else w.outer_context) * distance(
            tables.tails, "left_final"
        )
        starts = recorded["left_final"] == PAUSE_FINAL and not (part and recorded["initial"])
        cost += 0.5 * pause_cost(starts, asked["left_final"] == PAUSE_FINAL)
        cost += w.break_context * abs(recorded["break_before"] - asked["break_before"])
    if part < FIRST_FINAL_PART:
        cost += differs("initial") * w.other_phone * (1 + distance(tables.initials, "initial"))
        return cost + w.inner_context * distance(tables.heads, "final") * (0.5 + part)

    cost += w.other_tone * differs("tone")
    ending = pause_cost(*(one["right_initial"] == PAUSE_INITIAL for one in (recorded, asked)))
    if part == FIRST_FINAL_PART:
        cost += differs("final") * w.other_phone * (0.5 + distance(tables.heads, "final"))
        if differs("initial"):
            cost += w.other_initial * (0.5 + distance(tables.initials, "initial"))
            cost += w.lost_initial * (not asked["initial"])
            cost += w.other_place * (place_of(recorded) != place_of(asked))
        return cost + 0.1 * ending + 0.5 * w.other_phone * differs("erhua")

    if differs("final"):
        cost += w.other_phone * (0.3 + distance(tables.tails, "final")) * (1 - 0.7 * asked["erhua"])
    cost += 4 * w.other_phone * (recorded["erhua"] > asked["erhua"])
    weight = w.outer_context if asked["right_initial"] else w.vowel_context
    if differs("right_initial"):
        cost += weight * (0.4 + distance(tables.initials, "right_initial"))
    elif not asked["right_initial"]:
        cost += weight * distance(tables.heads, "right_final")
    return cost + ending + w.break_context * abs(recorded["break_after"] - asked["break_after"])
