"""Let the pitch that was spoken decide between a syllable's possible tones."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ttsselect.corpus_tools.alignment.aligner import Alignment
from ttsselect.corpus_tools.analysis.classifiers import tone_nll
from ttsselect.records.units import REFERENCE_HZ, is_unit
from ttsselect.records.utterance import FRAME_S, Floats, LabelledRecording, Syllable, Utterance

_CONTOUR_SHARES = np.linspace(0.15, 0.9, 5)


def units_of(utterance: Utterance) -> dict[int, Syllable]:
    """The tokens that may be used as Mandarin, by their indexes."""
    tokens = enumerate(utterance.tokens)
    return {i: token for i, token in tokens if isinstance(token, Syllable) and is_unit(token)}


def pitch_at(f0_hz: Floats, times_s: Floats) -> Floats:
    """Semitones above REFERENCE_HZ, drawn straight through unvoiced stretches."""
    voiced = np.flatnonzero(f0_hz)
    if not len(voiced):
        return np.zeros(times_s.shape)
    return np.interp(times_s, voiced * FRAME_S, 12 * np.log2(f0_hz[voiced] / REFERENCE_HZ))


def pitch_within(f0_hz: Floats, starts_s: Floats, ends_s: Floats, times_s: Floats) -> Floats:
    """As pitch_at, with a row of times for each stretch.

    A neighbour's pitch counts only where a stretch has none of its own.
    """
    voiced = np.flatnonzero(f0_hz)
    firsts = voiced.searchsorted(np.floor(starts_s / FRAME_S))
    lasts = voiced.searchsorted(np.floor(ends_s / FRAME_S) + 2) - 1
    has_voice = firsts <= lasts
    earliest_s = voiced[firsts[has_voice], None] * FRAME_S
    latest_s = voiced[lasts[has_voice], None] * FRAME_S
    times_s = times_s.copy()
    times_s[has_voice] = times_s[has_voice].clip(earliest_s, latest_s)
    return pitch_at(f0_hz, times_s)


def voiced_share(f0_hz: Floats, start_s: float, end_s: float) -> float:
    """Of the frames of a stretch."""
    track = f0_hz[int(start_s / FRAME_S) : int(end_s / FRAME_S) + 1]
    return np.count_nonzero(track) / max(len(track), 1)


def tone_nlls(recordings: Sequence[Alignment | LabelledRecording]) -> list[Floats]:
    """For each recording, (units, 5): how unlike each tone each of its units is."""
    tables, tones, before_pause = [], [], []
    for recording in recordings:
        f0_hz, edges_s, units = recording.f0_hz, recording.edges_s, units_of(recording.utterance)
        for index, unit in units.items():
            tones.append(int(unit.pinyin[-1]))
            is_last = index + 1 == len(edges_s)
            before_pause.append(is_last or edges_s[index + 1][0] > edges_s[index][-1])
        finals_s = [edges_s[index][1:] for index in units]
        starts_s, ends_s = np.reshape(finals_s, (-1, 2)).T
        times_s = starts_s[:, None] + _CONTOUR_SHARES * (ends_s - starts_s)[:, None]
        contours = pitch_within(f0_hz, starts_s, ends_s, times_s)
        lengths = np.log(np.maximum(ends_s - starts_s, FRAME_S))
        voicing = [voiced_share(f0_hz, *final_s) for final_s in finals_s]
        tables.append(np.column_stack([contours.mean(axis=1), np.diff(contours), lengths, voicing]))
    if not tones:
        return [np.zeros((0, 5))] * len(recordings)
    nlls = tone_nll(np.concatenate(tables), np.array(tones), np.array(before_pause, np.int64))
    return np.split(nlls, np.cumsum([len(table) for table in tables])[:-1])


def with_heard_tones(utterance: Utterance, nlls: Floats, least_odds: float) -> Utterance:
    """Relabel polyphones and sandhi forms that were clearly said in their other tone.

    The sound must favour that tone by `least_odds`, which are log odds.
    """
    tokens = list(utterance.tokens)
    for (index, syllable), nll in zip(units_of(utterance).items(), nlls, strict=True):
        sound = syllable.pinyin[:-1]
        # From each form that may have been spoken to its reading before sandhi.
        forms = {reading: reading for reading in syllable.other_readings if reading[:-1] == sound}
        forms[sound + syllable.lexical[-1]] = syllable.lexical
        following = tokens[index + 1] if index + 1 < len(tokens) else None
        if isinstance(following, Syllable) and syllable.lexical[-1] == following.lexical[-1] == "3":
            forms[sound + "2"] = syllable.lexical
        lowest_nll, heard = min((nll[int(form[-1]) - 1], form) for form in forms)
        if nll[int(syllable.pinyin[-1]) - 1] - lowest_nll >= least_odds:
            tokens[index] = replace(syllable, pinyin=heard, lexical=forms[heard])
    return replace(utterance, tokens=tuple(tokens))
