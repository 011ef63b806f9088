"""Lay the recordings end to end, and measure every syllable in them as a unit."""

from collections.abc import Sequence

import numpy as np

from ttsselect.corpus_tools.alignment.tones import pitch_at, pitch_within, tone_nlls, units_of
from ttsselect.corpus_tools.analysis.classifiers import lda_nll
from ttsselect.dsp.mfcc import mfcc_at
from ttsselect.records.phones import FINALS, INITIALS
from ttsselect.records.units import (
    CONTEXT,
    FIRST_FINAL_POINT,
    IS_STOPPED,
    LIFTER,
    PARTS,
    PAUSE_FINAL,
    PAUSE_INITIAL,
    POINTS,
    SPECTRUM_STEP_DB,
    STEPS,
    UNIT,
    Inventory,
    Records,
    contexts_of,
    middle_share,
)
from ttsselect.records.utterance import (
    FRAME_S,
    SPEECH_LEVEL_DB,
    Floats,
    LabelledRecording,
    Samples,
    to_samples,
)

_KEPT_SILENCE_S = 0.06  # before and after each recording's speech
_CLOSURE_S = 0.03
_LATEST_CLOSURE_SHARE = 0.65
_TAIL_BELOW_PEAK_DB = 15.0
_ROOM_PIECE_S = 0.2
_ROOM_PIECES = 5
_MIDDLE_SHARES = np.array([middle_share(final) for final in FINALS])


def measure_units(recordings: Sequence[LabelledRecording]) -> Inventory:
    """The units of all the recordings, with the features that selection compares."""
    tables, pauses_s, kept_spans = zip(*map(_measure, recordings), strict=True)
    position = 0
    for number, (table, (first, last)) in enumerate(zip(tables, kept_spans, strict=True)):
        table["recording"] = number
        table["cuts"] += position
        position += last - first
    units = np.concatenate(tables)
    units["tone_nll"] = np.concatenate(tone_nlls(recordings))
    _add_phone_nlls(units)
    return Inventory(units, np.concatenate(pauses_s), np.array(kept_spans), _room(recordings))


def _measure(recording: LabelledRecording) -> tuple[Records, Floats, tuple[int, int]]:
    """A recording's units, the pause after each (NaN if unknown), and the samples to keep."""
    rate, syllables = recording.sample_rate, units_of(recording.utterance)
    first = int((recording.edges_s[0][0] - _KEPT_SILENCE_S) * rate)
    last = to_samples(recording.edges_s[-1][-1] + _KEPT_SILENCE_S, rate)
    units = np.zeros(len(syllables), UNIT)
    if not syllables:
        return units, np.zeros(0), (first, last)
    usable = np.array(list(syllables))
    edges_s = np.array([recording.edges_s[index] for index in usable])
    adjacent = np.append(np.diff(usable) == 1, False)
    pauses_s = np.where(adjacent, np.roll(edges_s[:, 0], -1) - edges_s[:, 2], np.nan)
    is_before_pause = np.isnan(pauses_s) | (pauses_s > 0)
    contexts = contexts_of(list(syllables.values()), is_before_pause.tolist())
    for name in CONTEXT.names or ():
        units[name] = contexts[name]
    # English beside a unit is neither a pause nor a sound that any target has.
    foreign = set(range(len(recording.edges_s))).difference(syllables)
    is_beside_foreign = [index - 1 in foreign or index + 1 in foreign for index in syllables]
    units["doubt"] = recording.doubts[usable] + is_beside_foreign

    start_s, final_s, end_s = edges_s.T.copy()
    # After a pause a stop's closure cannot be told from the pause, but other contexts need one.
    start_s -= _CLOSURE_S * (IS_STOPPED[units["initial"]] & (units["left_final"] == PAUSE_FINAL))
    start_s = np.maximum(start_s, 0)
    for index in np.flatnonzero(units["right_initial"] == PAUSE_INITIAL):
        end_s[index] = _dying_from_s(recording, final_s[index], end_s[index])
    middle_s = final_s + _MIDDLE_SHARES[units["final"]] * (end_s - final_s)
    within_s = (start_s + final_s) / 2
    for index in np.flatnonzero(IS_STOPPED[units["initial"]]):
        within_s[index] = _closure_s(recording, start_s[index], final_s[index])
    cuts_s = np.column_stack([start_s, within_s, final_s, middle_s, end_s])
    units["cuts"] = np.floor(cuts_s * rate + 0.5) - first
    units["tail"] = (edges_s[:, 2] - end_s) * rate

    places = np.arange(POINTS) / STEPS
    times_s = np.array([np.interp(places, np.arange(PARTS + 1), unit_s) for unit_s in cuts_s])
    cepstra = mfcc_at(recording.samples, rate, times_s.ravel()).reshape(*times_s.shape, -1)
    units["level_db"] = cepstra[..., 0] - SPEECH_LEVEL_DB
    units["spectrum"] = np.clip(np.rint(cepstra[..., 1:] * LIFTER / SPECTRUM_STEP_DB), -127, 127)
    frames = np.clip(np.rint(times_s / FRAME_S).astype(np.int64), 0, len(recording.f0_hz) - 1)
    units["voiced"] = recording.f0_hz[frames] > 0
    units["pitch"] = pitch_at(recording.f0_hz, times_s)
    finals_s = times_s[:, FIRST_FINAL_POINT:]
    units["pitch"][:, FIRST_FINAL_POINT:] = pitch_within(recording.f0_hz, final_s, end_s, finals_s)
    return units, pauses_s, (first, last)


def _closure_s(recording: LabelledRecording, start_s: float, end_s: float) -> float:
    """The quietest moment of a stop: cut anywhere else, its burst could be lost or doubled."""
    rate = recording.sample_rate
    width = to_samples(FRAME_S, rate)
    # The difference mutes the low hum of the vowel before, which rings on in a live room.
    hiss = np.diff(recording.samples[to_samples(start_s, rate) : to_samples(end_s, rate)])
    powers = np.square(hiss[: len(hiss) // width * width]).reshape(-1, width).mean(axis=1)
    early = (powers[:-1] + powers[1:])[: int(_LATEST_CLOSURE_SHARE * len(powers))]
    return start_s + (early.argmin() + 1) * width / rate if len(early) else (start_s + end_s) / 2


def _dying_from_s(recording: LabelledRecording, start_s: float, end_s: float) -> float:
    """When a final before a pause has fallen well below its peak for good."""
    rate = recording.sample_rate
    width = to_samples(2 * FRAME_S, rate)
    final = recording.samples[to_samples(start_s, rate) : to_samples(end_s, rate)]
    powers = np.square(final[: len(final) // width * width]).reshape(-1, width).mean(axis=1)
    if len(powers) < 2:
        return end_s
    powers = np.convolve(powers, [0.25, 0.5, 0.25])[1:-1]
    last_loud = np.flatnonzero(powers >= powers.max() * 10 ** (-_TAIL_BELOW_PEAK_DB / 10))[-1]
    # A quiet nasal or a creaky third tone is still part of the syllable.
    return max(start_s + (last_loud + 1) * width / rate, end_s - 0.3 * (end_s - start_s))


def _add_phone_nlls(units: Records) -> None:
    def nll(chosen: Records, points: slice, cuts: list[int], labels: str, count: int) -> Floats:
        if not len(chosen):
            return np.zeros(0)
        spectra = chosen["spectrum"][:, points, :12].reshape(len(chosen), -1)
        levels_db = chosen["level_db"][:, points] - chosen["level_db"].max(axis=1, keepdims=True)
        log_lengths = np.log(np.diff(chosen["cuts"][:, cuts].astype(np.float64)) + 1)
        rows = np.column_stack([spectra, levels_db, log_lengths])
        return lda_nll(rows, chosen[labels].astype(np.int64), count)

    has_initial = units["initial"] > 0
    units["initial_nll"][has_initial] = nll(
        units[has_initial], slice(1, FIRST_FINAL_POINT + 2), [0, 2], "initial", len(INITIALS)
    )
    units["final_nll"] = nll(
        units, slice(FIRST_FINAL_POINT, POINTS - 1), [2, 4], "final", len(FINALS)
    )


def _room(recordings: Sequence[LabelledRecording]) -> Samples:
    """A second of the room's own quiet, from pauses with no breath or click in them."""
    rate = recordings[0].sample_rate
    length = to_samples(_ROOM_PIECE_S, rate)
    pieces = []
    for recording in recordings[:: len(recordings) // 200 + 1]:
        before = recording.samples[: int(max(recording.edges_s[0][0] - 0.03, 0) * rate)]
        after = recording.samples[to_samples(recording.edges_s[-1][-1] + 0.1, rate) :]
        pieces += [quiet[-length:].copy() for quiet in (before, after) if len(quiet) >= length]
    if len(pieces) < 2 * _ROOM_PIECES:
        return np.zeros(1, np.float32)
    hop = length // 2
    room = np.zeros(hop * (_ROOM_PIECES + 1), np.float32)
    pieces.sort(key=lambda piece: float(np.abs(piece).max()))
    window = np.sin(np.linspace(0, np.pi, 2 * hop))  # keeps the power of unrelated noise
    for index, piece in enumerate(pieces[len(pieces) // 10 :][:_ROOM_PIECES]):
        room[index * hop :][: len(window)] += window * piece[: len(window)]
    # The two faded ends overlap, so that the result can be looped.
    room[:hop] += room[-hop:]
    return room[:-hop]
