"""Where each piece of some speech came from, what it cost, and what was done to it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from ttsselect.dsp.f0 import find_pitch_range, track_f0
from ttsselect.engines.mixed.engine import MixedTrace
from ttsselect.engines.unit import Trace
from ttsselect.explain.pieces import Piece, pieces_of
from ttsselect.records.units import FIRST_FINAL_PART, REFERENCE_HZ, STEPS
from ttsselect.records.utterance import FRAME_S, Seconds
from ttsselect.speech import Speech, concatenate, on_one_clock, tightened
from ttsselect.unitdb.reading import VoiceFile

PitchPoint = tuple[Seconds, float]  # a time, and Hz


@dataclass(frozen=True, slots=True)
class Explanation:
    speech: Speech
    pieces: tuple[Piece, ...]  # none for the HMM engine or for English words
    target_f0: list[PitchPoint]
    actual_f0: list[PitchPoint]

    def to_json(self) -> dict[str, Any]:
        return {
            "pieces": [asdict(piece) for piece in self.pieces],
            "target_f0": [list(point) for point in self.target_f0],
            "actual_f0": [list(point) for point in self.actual_f0],
        }


def explain(
    chunks: Sequence[Speech], traces: Sequence[Trace | MixedTrace | None], file: VoiceFile
) -> Explanation:
    """`traces` has an entry for each chunk."""
    rate = chunks[0].sample_rate
    pieces: list[Piece] = []
    target_f0: list[PitchPoint] = []
    for (_, timings), trace in zip(on_one_clock(chunks), traces, strict=True):
        if trace is None:
            continue
        if isinstance(trace, MixedTrace):
            mandarin, heard = trace.mandarin, trace.heard
        else:
            mandarin, heard = trace, {index: index for index in range(len(timings))}
        delays_s = {
            syllable: timings[token].start_s - _start_s(mandarin, syllable, rate)
            for syllable, token in heard.items()
        }
        pieces += pieces_of(mandarin, delays_s, file)
        target_f0 += _target_f0(mandarin, delays_s, rate)
    speech = concatenate(map(tightened, chunks))
    return Explanation(speech, tuple(pieces), target_f0, _actual_f0(speech))


def _start_s(trace: Trace, syllable: int, rate: int) -> Seconds:
    return float(trace.rendering.starts[trace.choice.syllables.searchsorted(syllable)]) / rate


def _target_f0(trace: Trace, delays_s: Mapping[int, Seconds], rate: int) -> Iterator[PitchPoint]:
    choice, rendering = trace.choice, trace.rendering
    for slot, syllable in enumerate(choice.syllables.tolist()):
        part = choice.parts[slot]
        if part < FIRST_FINAL_PART or syllable not in delays_s:
            continue
        times_s = np.linspace(rendering.starts[slot], rendering.ends[slot], STEPS + 1) / rate
        semitones = trace.targets.pitch[syllable, STEPS * part : STEPS * (part + 1) + 1]
        asked = trace.clause.tokens[syllable].style.pitch_semitones
        first_step = 0 if part == FIRST_FINAL_PART else 1  # a final's halves share a point
        for step in range(first_step, STEPS + 1):
            hz = REFERENCE_HZ * 2 ** (float(semitones[step] + asked) / 12)
            yield round(float(times_s[step]) + delays_s[syllable], 3), round(hz, 1)


def _actual_f0(speech: Speech) -> list[PitchPoint]:
    if not speech.timings:
        return []
    pitch_range_hz = find_pitch_range([speech.samples], speech.sample_rate)
    f0_hz = track_f0(speech.samples, speech.sample_rate, *pitch_range_hz).tolist()
    return [(round(i * FRAME_S, 3), round(hz, 1)) for i, hz in enumerate(f0_hz) if hz]
