"""Predict a clause's targets.

The linear network is that of Lin, Hsieh, Chen and Jang: with a linear transfer function, each
output is a sum of weights. Where a voice has an acoustic model, its prosody is averaged with the
linear network's, which on held-out speech is better than either, and the spectra are its own.
"""

from collections.abc import Sequence

import numpy as np

from ttsselect.errors import VoiceFileError
from ttsselect.prosody_nn.acoustic import AcousticModel
from ttsselect.prosody_nn.inputs import (
    PAUSE_INPUTS,
    PROSODY_INPUTS,
    SPECTRUM_INPUTS,
    sound_features,
    text_features,
)
from ttsselect.prosody_nn.outputs import FINAL, INITIAL, LEVEL, OUTPUTS, PITCH, PITCH_BASIS
from ttsselect.records.pauses import SHORTEST_PAUSE_S, Pauses, gaps_s
from ttsselect.records.units import FIRST_FINAL_POINT, POINTS, SPECTRUM_SIZE, Targets, contexts_of
from ttsselect.records.utterance import Arrays, Break, Floats, Ints, LabelledRecording, Syllable

_SHAPES = {
    "pause": (PAUSE_INPUTS.size, 1),
    "prosody": (PROSODY_INPUTS.size, OUTPUTS),
    "spectrum": (SPECTRUM_INPUTS.size, POINTS * SPECTRUM_SIZE),
}
_LOG_PHONE_RANGE_S = tuple(np.log([0.015, 0.6]))
_INITIAL_SHARES = np.arange(FIRST_FINAL_POINT) / FIRST_FINAL_POINT
_MEETING_SHARES = np.array([0.5, 0.15], np.float32)
# The network gives the mean of pausing and not pausing, so a small value means "seldom".
_LIKELY_PAUSE_S = 0.09
_SHORTEST_STRETCH = 4  # syllables
_BREATHS = range(6, 25)


class ProsodyNetwork:
    def __init__(
        self, weights: Arrays, pauses: Pauses, acoustic: AcousticModel | None = None
    ) -> None:
        for name, shape in _SHAPES.items():
            array = weights.get(name, np.zeros(0))
            if array.shape != shape or array.dtype.kind != "f" or not np.isfinite(array).all():
                raise VoiceFileError("the voice's prosody weights are damaged; build it again")
        self._weights, self._pauses, self._acoustic = weights, pauses, acoustic

    def _sum(self, name: str, rows: Ints) -> Floats:
        return self._weights[name].take(rows, axis=0).sum(axis=1, dtype=np.float32)

    def predict(
        self,
        syllables: Sequence[Syllable],
        *,
        before: int = 0,
        after: int = 0,
        is_linear: bool = False,
    ) -> Targets:
        """The targets of a statement. `is_linear` leaves the acoustic model out.

        `before` and `after` count the sentence's syllables that lie outside this clause.
        """
        acoustic = None if is_linear else self._acoustic
        features = text_features(syllables, before, after)
        mean_pauses_s = self._sum("pause", PAUSE_INPUTS.rows(features))[:, 0]
        pauses_s = _place_pauses(syllables, mean_pauses_s.tolist(), self._pauses)
        break_before = Break.CLAUSE if before else Break.SENTENCE
        contexts = contexts_of(syllables, (pauses_s > 0).tolist(), break_before)
        features |= sound_features(contexts)
        outputs = self._sum("prosody", PROSODY_INPUTS.rows(features))
        if acoustic:
            outputs = acoustic.with_full_range((outputs + acoustic.prosody(features)) / 2)
        log_lengths_s = outputs[:, INITIAL : FINAL + 1].clip(*_LOG_PHONE_RANGE_S)
        lengths_s = np.exp(log_lengths_s)
        pitch = np.empty((len(syllables), POINTS), np.float32)
        pitch[:, FIRST_FINAL_POINT:] = outputs[:, PITCH] @ PITCH_BASIS
        # Where no initial comes between two finals, the voice runs straight from one to the other.
        meets = np.flatnonzero((contexts["initial"][1:] == 0) & (pauses_s[:-1] == 0))
        steps = (pitch[meets + 1, FIRST_FINAL_POINT] - pitch[meets, -1])[:, None] * _MEETING_SHARES
        pitch[meets, -2:] += steps[:, ::-1]
        pitch[meets + 1, FIRST_FINAL_POINT : FIRST_FINAL_POINT + 2] -= steps
        # An initial glides from where the last final ended to where its own begins.
        onsets = pitch[:, FIRST_FINAL_POINT]
        origins = onsets.copy()
        np.copyto(origins[1:], pitch[:-1, -1], where=pauses_s[:-1] == 0)
        glides = _INITIAL_SHARES * (onsets - origins)[:, None]
        pitch[:, :FIRST_FINAL_POINT] = origins[:, None] + glides
        if acoustic:
            trajectory = acoustic.spectra(features, log_lengths_s, pitch)
            spectrum = np.ascontiguousarray(trajectory[..., 1:])
        else:
            trajectory, spectrum = None, self._sum("spectrum", SPECTRUM_INPUTS.rows(features))
        return Targets(
            contexts,
            pauses_s,
            (lengths_s[:, 0] * (contexts["initial"] > 0)).astype(np.float32),
            lengths_s[:, 1].astype(np.float32),
            np.ascontiguousarray(outputs[:, LEVEL]),
            pitch,
            spectrum.reshape(-1, POINTS, SPECTRUM_SIZE),
            trajectory,
        )


def with_fitted_breath(
    usual: Pauses, weights: Arrays, recordings: Sequence[LabelledRecording]
) -> Pauses:
    """The length of breath at which these texts would get as many pauses as their speaker made."""
    surplus = dict.fromkeys(_BREATHS, 0)
    for recording in recordings[:: len(recordings) // 400 + 1]:
        syllables = [t for t in recording.utterance.tokens if isinstance(t, Syllable)]
        if 2 * _SHORTEST_STRETCH <= len(syllables) == len(recording.utterance.tokens):
            means_s = weights["pause"][PAUSE_INPUTS.rows(text_features(syllables)), 0].sum(axis=1)
            is_free = np.array([syllable.break_after < Break.CLAUSE for syllable in syllables[:-1]])
            made = np.sum(is_free & (np.array(gaps_s(recording)) >= SHORTEST_PAUSE_S))
            for breath in _BREATHS:
                trial = usual._replace(breath_syllables=breath)
                placed = _place_pauses(syllables, means_s.tolist(), trial)[:-1]
                surplus[breath] += np.count_nonzero(placed[is_free]) - made
    nearest_first = sorted(_BREATHS, key=lambda breath: abs(breath - usual.breath_syllables))
    return usual._replace(breath_syllables=min(nearest_first, key=lambda b: abs(surplus[b])))


def _place_pauses(syllables: Sequence[Syllable], means_s: Sequence[float], usual: Pauses) -> Floats:
    """Pause between phrases where the speaker usually does, or must for breath."""
    pauses_s = np.zeros(len(syllables))
    last_pause = -1
    for index, syllable in enumerate(syllables[:-1]):
        stretch, remaining = index - last_pause, len(syllables) - 1 - index
        may_pause = syllable.break_after >= Break.PHRASE
        may_pause &= min(stretch, remaining) >= _SHORTEST_STRETCH
        out_of_breath = stretch + remaining // 2 >= usual.breath_syllables
        wanted = means_s[index] >= _LIKELY_PAUSE_S or out_of_breath
        if syllable.break_after >= Break.CLAUSE or (may_pause and wanted):
            pauses_s[index], last_pause = usual.phrase_s, index
    return pauses_s
