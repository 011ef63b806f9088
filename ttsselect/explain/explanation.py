"""Where each piece of some speech came from, what it cost, and what was done to it."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from ttsselect.dsp.f0 import find_pitch_range, track_f0
from ttsselect.engines.unit import Trace
from ttsselect.records.phones import FINALS, INITIALS, VOWEL_PATHS
from ttsselect.records.units import FIRST_FINAL_PART, PARTS, REFERENCE_HZ, STEPS
from ttsselect.records.utterance import FRAME_S, Seconds, Token
from ttsselect.speech import Speech, Timing, concatenate, tightened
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
    changes: str  # empty where its samples are untouched
    mended_db: float  # the RMS gain of the filter toward the acoustic model


@dataclass(frozen=True, slots=True)
class Explanation:
    speech: Speech
    pieces: tuple[Piece, ...]  # none for the HMM engine or for English words
    target_f0: list[tuple[Seconds, float]]  # times and Hz
    actual_f0: list[tuple[Seconds, float]]

    def to_json(self) -> dict[str, Any]:
        return {
            "pieces": [asdict(piece) for piece in self.pieces],
            "target_f0": [list(point) for point in self.target_f0],
            "actual_f0": [list(point) for point in self.actual_f0],
        }


def explain(
    chunks: Sequence[Speech], traces: Sequence[Trace | None], file: VoiceFile
) -> Explanation:
    speech = concatenate(chunks)
    pieces: list[Piece] = []
    target_f0: list[tuple[Seconds, float]] = []
    # Pinyin is in lower case, and the phones of an English word in capitals.
    waiting = [timing for timing in reversed(speech.timings) if timing.reading.islower()]
    for trace in filter(None, traces):
        delays_s = _delays_s(trace, waiting, speech.sample_rate)
        pieces += _pieces(trace, delays_s, file, speech.sample_rate)
        target_f0 += _target_f0(trace, delays_s, speech.sample_rate)
    return Explanation(
        concatenate(map(tightened, chunks)), tuple(pieces), target_f0, _actual_f0(speech)
    )


def _delays_s(trace: Trace, waiting: list[Timing], sample_rate: int) -> dict[int, Seconds]:
    """How much later than in its clause each syllable is heard. Those that only stood in for
    English are never heard, and so are left out."""
    delays_s = {}
    for index, token in enumerate(trace.clause.tokens):
        if waiting and _is_timing_of(token, waiting[-1]):
            start = trace.rendering.starts[trace.choice.syllables.searchsorted(index)]
            delays_s[index] = waiting.pop().start_s - float(start) / sample_rate
    return delays_s


def _is_timing_of(token: Token, timing: Timing) -> bool:
    return (token.text, token.end_offset) == (timing.text, timing.end_offset)


def _pieces(
    trace: Trace, delays_s: dict[int, Seconds], file: VoiceFile, rate: int
) -> Iterator[Piece]:
    choice, plan, rendering = trace.choice, trace.plan, trace.rendering
    for whole, method in zip(rendering.pieces, rendering.methods, strict=True):
        slots = [slot for slot in whole if choice.syllables[slot] in delays_s]
        if not slots:
            continue
        first, last = slots[0], slots[-1]
        owners = dict.fromkeys(choice.syllables[slots].tolist())
        name, source_s = file.source_of(
            int(choice.units["recording"][first]), int(plan.cuts.sources[first, 0])
        )
        delay_s = delays_s[int(choice.syllables[first])]
        yield Piece(
            "".join(trace.clause.tokens[owner].text for owner in owners),
            _phones(trace, slots),
            round(float(rendering.starts[first]) / rate + delay_s, 3),
            round(float(rendering.ends[last]) / rate + delay_s, 3),
            name,
            round(max(source_s, 0.0), 3),
            round(
                source_s + float(plan.cuts.sources[last, -1] - plan.cuts.sources[first, 0]) / rate,
                3,
            ),
            _level(trace, slots),
            round(float(choice.target_costs[slots].sum()), 2),
            round(float(choice.join_costs[first]), 2),
            _changes(trace, slots, method),
            round(float(trace.mended_db[slots].mean()), 1),
        )


def _phones(trace: Trace, slots: list[int]) -> str:
    names = []
    for slot in slots:
        unit, part = trace.choice.units[slot], trace.choice.parts[slot]
        if slot == slots[0] or part % 2 == 0:
            final = f"{FINALS[unit['final']]}{'r' * int(unit['erhua'])}{unit['tone']}"
            names.append(INITIALS[unit["initial"]] if part < FIRST_FINAL_PART else final)
    first_part, last_part = trace.choice.parts[[slots[0], slots[-1]]].tolist()
    return "-" * (first_part % 2) + " ".join(names) + "-" * (1 - last_part % 2)


def _level(trace: Trace, slots: list[int]) -> str:
    """The lowest of LEVELS that any of the half-phones needed."""
    choice, levels = trace.choice, []
    # The first half of a consonant says nothing of the syllable that it was cut from.
    for slot in [slot for slot in slots if choice.parts[slot] > 0] or slots:
        unit, part, owner = choice.units[slot], choice.parts[slot], choice.syllables[slot]
        wanted = trace.targets.contexts[owner]
        steps = slice(0, 3, 2) if part < PARTS - 1 else slice(2, 5, 2)
        paths = [VOWEL_PATHS[FINALS[own["final"]]][steps] for own in (unit, wanted)]
        if part < FIRST_FINAL_PART:
            is_right_phone = unit["initial"] == wanted["initial"]
        else:
            is_right_phone = paths[0] == paths[1] or bool(wanted["erhua"])
        if not is_right_phone:
            levels.append("nearest phone")
        elif any(unit[name] != wanted[name] for name in ("initial", "final", "erhua")):
            levels.append("half-syllables")
        elif unit["tone"] != wanted["tone"]:
            levels.append("other tone")
        else:
            levels.append(("syllable", "word", "word run")[min(choice.run_words[slot], 2)])
    return max(levels, key=LEVELS.index)


def _changes(trace: Trace, slots: list[int], method: str) -> str:
    plan = trace.plan
    stretch = plan.lengths[slots].sum() / np.diff(plan.cuts.sources[slots]).sum()
    changes = [f"length x{stretch:.2f}"] if stretch != 1 else []
    for name, values, unit in (("pitch", plan.shift_semitones, "st"), ("gain", plan.gain_db, "dB")):
        own = values[slots].ravel()
        if own.any():
            changes.append(f"{name} {own[np.abs(own).argmax()]:+.1f} {unit}")
    changes += [f"by {method}"] * (method != "none")
    if mended_db := round(float(trace.mended_db[slots].mean()), 1):
        changes.append(f"mended {mended_db} dB")
    return ", ".join(changes)


def _target_f0(
    trace: Trace, delays_s: dict[int, Seconds], rate: int
) -> Iterator[tuple[Seconds, float]]:
    choice, rendering = trace.choice, trace.rendering
    for slot, (owner, part) in enumerate(zip(choice.syllables.tolist(), choice.parts, strict=True)):
        if part >= FIRST_FINAL_PART and owner in delays_s:
            times_s = np.linspace(rendering.starts[slot], rendering.ends[slot], STEPS + 1) / rate
            semitones = trace.targets.pitch[owner, STEPS * part :][: STEPS + 1]
            semitones = semitones + trace.clause.tokens[owner].style.pitch_semitones
            points = zip(times_s.tolist(), semitones.tolist(), strict=True)
            for time_s, pitch in list(points)[part - FIRST_FINAL_PART :]:
                yield round(time_s + delays_s[owner], 3), round(REFERENCE_HZ * 2 ** (pitch / 12), 1)


def _actual_f0(speech: Speech) -> list[tuple[Seconds, float]]:
    if not speech.timings:
        return []
    pitch_range_hz = find_pitch_range([speech.samples], speech.sample_rate)
    f0_hz = track_f0(speech.samples, speech.sample_rate, *pitch_range_hz).tolist()
    return [(round(i * FRAME_S, 3), round(hz, 1)) for i, hz in enumerate(f0_hz) if hz]
