"""The rows of an explanation: each unbroken stretch of a recording, and what was done to it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from ttsselect.engines.unit import Trace
from ttsselect.records.phones import FINALS, INITIALS, VOWEL_PATHS
from ttsselect.records.units import FIRST_FINAL_PART, PARTS, Records
from ttsselect.records.utterance import Floats, Seconds
from ttsselect.unitdb.reading import VoiceFile

# From the best way to come by a sound to the last resort.
LEVELS = ("word run", "word", "syllable", "other tone", "half-syllables", "nearest phone")


@dataclass(frozen=True, slots=True)
class Piece:
    """An unbroken stretch of one recording."""

    text: str  # the syllables that it speaks all or part of
    phones: str  # as recorded; a half-phone is marked by - on its cut side
    start_s: Seconds
    end_s: Seconds
    recording: str
    source_start_s: Seconds
    source_end_s: Seconds
    level: str  # of LEVELS
    target_cost: float
    join_cost: float
    changes: str  # the fields below in words; empty where its samples are untouched
    mended_db: float  # the RMS gain of the differential filter
    stretch: float = 1.0  # its length over the recorded length
    shift_semitones: float = 0.0  # the largest
    gain_db: float = 0.0  # the largest
    method: str = "none"


def pieces_of(trace: Trace, delays_s: Mapping[int, Seconds], file: VoiceFile) -> Iterator[Piece]:
    """`delays_s` has, for each syllable that is heard, how much later that is than in `trace`."""
    choice = trace.choice
    for rendered, method in zip(trace.rendering.pieces, trace.rendering.methods, strict=True):
        # A piece may run on through a substitute for English, which is cut out of it.
        for is_heard, run in groupby(rendered, lambda slot: choice.syllables[slot] in delays_s):
            if is_heard:
                slots = list(run)
                yield _piece(trace, slots, method, delays_s[choice.syllables[slots[0]]], file)


def _piece(trace: Trace, slots: list[int], method: str, delay_s: Seconds, file: VoiceFile) -> Piece:
    choice, plan, rendering = trace.choice, trace.plan, trace.rendering
    rate, first, last = file.facts["sample_rate"], slots[0], slots[-1]
    syllables = np.unique(choice.syllables[slots]).tolist()
    source_start, source_end = int(plan.cuts.sources[first, 0]), int(plan.cuts.sources[last, -1])
    name, source_s = file.source_of(int(choice.units["recording"][first]), source_start)
    stretch = float(plan.lengths[slots].sum() / np.diff(plan.cuts.sources[slots]).sum())
    shift_semitones, gain_db = _largest(plan.shift_semitones[slots]), _largest(plan.gain_db[slots])
    mended_db = round(float(trace.mended_db[slots].mean()), 1)
    changes = {
        f"length x{stretch:.2f}": stretch != 1,
        f"pitch {shift_semitones:+.1f} st": shift_semitones != 0,
        f"gain {gain_db:+.1f} dB": gain_db != 0,
        f"by {method}": method != "none",
        f"mended {mended_db} dB": mended_db != 0,
    }
    return Piece(
        text="".join(trace.clause.tokens[syllable].text for syllable in syllables),
        phones=_half_phones(trace, slots),
        start_s=round(float(rendering.starts[first]) / rate + delay_s, 3),
        end_s=round(float(rendering.ends[last]) / rate + delay_s, 3),
        recording=name,
        source_start_s=round(max(source_s, 0.0), 3),
        source_end_s=round(source_s + (source_end - source_start) / rate, 3),
        level=_lowest_level(trace, slots),
        target_cost=round(float(choice.target_costs[slots].sum()), 2),
        join_cost=round(float(choice.join_costs[first]), 2),
        changes=", ".join(change for change, was_made in changes.items() if was_made),
        mended_db=mended_db,
        stretch=round(stretch, 2),
        shift_semitones=round(shift_semitones, 1),
        gain_db=round(gain_db, 1),
        method=method,
    )


def _largest(values: Floats) -> float:
    return float(values.flat[np.abs(values).argmax()])


def _phone_name(unit: Records, part: int) -> str:
    if part < FIRST_FINAL_PART:
        return INITIALS[int(unit["initial"])]
    erhua = "r" if unit["erhua"] else ""
    return f"{FINALS[int(unit['final'])]}{erhua}{unit['tone']}"


def _half_phones(trace: Trace, slots: list[int]) -> str:
    units, parts = trace.choice.units, trace.choice.parts
    is_first_half = parts % 2 == 0
    named = [slot for slot in slots if slot == slots[0] or is_first_half[slot]]
    cut_before = "" if is_first_half[slots[0]] else "-"
    cut_after = "-" if is_first_half[slots[-1]] else ""
    names = [_phone_name(units[slot], parts[slot]) for slot in named]
    return cut_before + " ".join(names) + cut_after


def _lowest_level(trace: Trace, slots: list[int]) -> str:
    # The first half of a consonant says nothing of the syllable that it was cut from.
    telling = [slot for slot in slots if trace.choice.parts[slot] > 0] or slots
    return max((_level(trace, slot) for slot in telling), key=LEVELS.index)


def _level(trace: Trace, slot: int) -> str:
    choice = trace.choice
    unit, part = choice.units[slot], choice.parts[slot]
    wanted = trace.targets.contexts[choice.syllables[slot]]
    if part < FIRST_FINAL_PART:
        is_right_phone = unit["initial"] == wanted["initial"]
    else:
        # Two finals share a half if their vowel paths agree at both ends of it.
        ends = slice(2, 5, 2) if part == PARTS - 1 else slice(0, 3, 2)
        recorded_path = VOWEL_PATHS[FINALS[unit["final"]]]
        wanted_path = VOWEL_PATHS[FINALS[wanted["final"]]]
        is_right_phone = recorded_path[ends] == wanted_path[ends] or bool(wanted["erhua"])
    if not is_right_phone:
        return "nearest phone"
    if any(unit[name] != wanted[name] for name in ("initial", "final", "erhua")):
        return "half-syllables"
    if unit["tone"] != wanted["tone"]:
        return "other tone"
    if choice.run_words[slot] > 1:
        return "word run"
    return "word" if choice.run_words[slot] else "syllable"
