"""Let the pitch that was spoken decide between a syllable's possible tones."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ttsselect.corpus_tools.alignment.aligner import Alignment
from ttsselect.corpus_tools.analysis.classifiers import tone_nll
from ttsselect.records.units import REFERENCE_HZ, is_unit
from ttsselect.records.utterance import FRAME_S, Floats, LabelledRecording, Syllable

_CONTOUR_SHARES = np.linspace(0.15, 0.9, 5)


def pitch_at(f0_hz: Floats, times_s: Floats) -> Floats:
    """Semitones above REFERENCE_HZ, drawn straight through unvoiced stretches."""
    voiced = np.flatnonzero(f0_hz > 0)
    if not len(voiced):
        return np.zeros(np.shape(times_s))
    return np.interp(times_s, voiced * FRAME_S, 12 * np.log2(f0_hz[voiced] / REFERENCE_HZ))


def pitch_within(f0_hz: Floats, start_s: float, end_s: float, times_s: Floats) -> Floats:
    """As pitch_at, but a neighbour's pitch counts only where the stretch has none of its own."""
    first = int(start_s / FRAME_S)
    track = f0_hz[first : int(end_s / FRAME_S) + 2]
    return pitch_at(track, times_s - first * FRAME_S) if track.any() else pitch_at(f0_hz, times_s)


def tone_nlls(
    recordings: Sequence[Alignment | LabelledRecording], f0s_hz: Sequence[Floats]
) -> Floats:
    """(units, 5): how unlike each tone every usable syllable is, in the recordings' order."""
    rows, tones, before_pause = [], [], []
    for recording, f0_hz in zip(recordings, f0s_hz, strict=True):
        edges_s = recording.edges_s
        for index, token in enumerate(recording.utterance.tokens):
            if isinstance(token, Syllable) and is_unit(token):
                _, start_s, end_s = edges_s[index]
                times_s = start_s + _CONTOUR_SHARES * (end_s - start_s)
                contour = pitch_within(f0_hz, start_s, end_s, times_s)
                track = f0_hz[int(start_s / FRAME_S) : int(end_s / FRAME_S) + 1]
                voiced_share = np.count_nonzero(track) / max(len(track), 1)
                length = np.log(max(end_s - start_s, FRAME_S))
                rows.append([contour.mean(), *np.diff(contour), length, voiced_share])
                tones.append(int(token.pinyin[-1]))
                before_pause.append(index + 1 == len(edges_s) or edges_s[index + 1][0] > end_s)
    if not rows:
        return np.zeros((0, 5))
    return tone_nll(np.array(rows), np.array(tones), np.array(before_pause, np.int64))


def with_heard_tones(
    recordings: Sequence[LabelledRecording], overruling_odds: Sequence[float]
) -> list[LabelledRecording]:
    """Relabel polyphones and sandhi forms that were clearly said in their other tone.

    For each recording, the sound must favour that tone by so many log odds.
    """
    nlls = iter(tone_nlls(recordings, [recording.f0_hz for recording in recordings]))
    relabelled = []
    for recording, odds in zip(recordings, overruling_odds, strict=True):
        tokens = list(recording.utterance.tokens)
        for index, token in enumerate(tokens):
            if isinstance(token, Syllable) and is_unit(token):
                nll = next(nlls)
                following = tokens[index + 1] if index + 1 < len(tokens) else None
                before_third = isinstance(following, Syllable) and following.lexical[-1] == "3"
                tokens[index] = _as_heard(token, nll, before_third, odds)
        utterance = replace(recording.utterance, tokens=tuple(tokens))
        relabelled.append(replace(recording, utterance=utterance))
    return relabelled


def _as_heard(syllable: Syllable, nll: Floats, before_third: bool, least_odds: float) -> Syllable:
    sound = syllable.pinyin[:-1]
    forms = {reading: reading for reading in syllable.other_readings if reading[:-1] == sound}
    forms[sound + syllable.lexical[-1]] = syllable.lexical
    if syllable.lexical[-1] == "3" and before_third:
        forms[sound + "2"] = syllable.lexical
    heard = min(forms, key=lambda form: nll[int(form[-1]) - 1])
    odds = nll[int(syllable.pinyin[-1]) - 1] - nll[int(heard[-1]) - 1]
    if odds < least_odds:
        return syllable
    return replace(syllable, pinyin=heard, lexical=forms[heard])
