"""Predict a clause's targets.

The linear network is that of Lin, Hsieh, Chen and Jang: with a linear transfer function, each
output is a sum of weights. Where a voice has an acoustic model, its prosody is averaged with the
linear network's, which on held-out speech is better than either, and the spectra are its own.
"""

from collections.abc import Sequence

import numpy as np

from ttsselect.dsp.kernel import kernel
from ttsselect.prosody_nn.acoustic import AcousticModel
from ttsselect.prosody_nn.inputs import (
    PAUSE_INPUTS,
    PROSODY_INPUTS,
    SPECTRUM_INPUTS,
    add_sound_features,
    text_features,
)
from ttsselect.prosody_nn.mlp import checked_weights, summed_rows
from ttsselect.prosody_nn.outputs import FINAL, INITIAL, LEVEL, MEAN_PITCH, OUTPUTS, PITCH_BASIS
from ttsselect.records.pauses import SHORTEST_PAUSE_S, Pauses, gaps_s
from ttsselect.records.units import (
    FIRST_FINAL_POINT,
    PAUSE_FINAL,
    POINTS,
    SPECTRUM_SIZE,
    Records,
    Targets,
    contexts_of,
)
from ttsselect.records.utterance import Arrays, Break, Floats, LabelledRecording, Syllable

_SHAPES = {
    "pause": (PAUSE_INPUTS.size, 1),
    "prosody": (PROSODY_INPUTS.size, OUTPUTS),
    "spectrum": (SPECTRUM_INPUTS.size, POINTS * SPECTRUM_SIZE),
}
_LOG_SHORTEST_S, _LOG_LONGEST_S = np.log([0.015, 0.6])  # of a phone
_MEETING_SHARES = np.array([0.5, 0.15], np.float32)
# The network gives the mean of pausing and not pausing, so a small value means "seldom".
_LIKELY_PAUSE_S = 0.09
_SHORTEST_STRETCH = 4  # syllables
_BREATHS = range(6, 25)


class ProsodyNetwork:
    def __init__(
        self, weights: Arrays, pauses: Pauses, acoustic: AcousticModel | None = None
    ) -> None:
        self._weights = checked_weights(weights, _SHAPES, "prosody network")
        self._pauses, self._acoustic = pauses, acoustic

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
        pauses_s = _place_pauses(syllables, _mean_pauses_s(self._weights, features), self._pauses)
        break_before = Break.CLAUSE if before else Break.SENTENCE
        contexts = contexts_of(syllables, [pause_s > 0 for pause_s in pauses_s], break_before)
        add_sound_features(features, contexts)
        outputs = summed_rows(self._weights["prosody"], PROSODY_INPUTS.rows(features))
        if acoustic:
            outputs = acoustic.with_full_range((outputs + acoustic.prosody(features)) / 2)
        initial_s, final_s, pitch = _lengths_and_pitch(outputs, contexts)
        level_db = outputs[:, LEVEL].copy()
        if acoustic:
            trajectory = acoustic.spectra(features, outputs[:, INITIAL : FINAL + 1], pitch)
            spectrum = trajectory[..., 1:].copy()
        else:
            sums = summed_rows(self._weights["spectrum"], SPECTRUM_INPUTS.rows(features))
            trajectory, spectrum = None, sums.reshape(-1, POINTS, SPECTRUM_SIZE)
        return Targets(
            contexts, np.array(pauses_s), initial_s, final_s, level_db, pitch, spectrum, trajectory
        )


@kernel()
def _lengths_and_pitch(outputs: Floats, contexts: Records) -> tuple[Floats, Floats, Floats]:
    """Those of Targets. It brings the lengths in `outputs` within their limits too."""
    lengths_s = np.zeros((2, len(outputs)), np.float32)
    pitch, onset = np.empty((len(outputs), POINTS), np.float32), FIRST_FINAL_POINT
    for index in range(len(outputs)):
        for phone in range(INITIAL if contexts[index].initial else FINAL, FINAL + 1):
            outputs[index, phone] = min(max(outputs[index, phone], _LOG_SHORTEST_S), _LOG_LONGEST_S)
            lengths_s[phone, index] = np.exp(np.float64(outputs[index, phone]))
        for point in range(onset, POINTS):
            semitones = 0.0
            for term in range(len(PITCH_BASIS)):
                semitones += outputs[index, MEAN_PITCH + term] * PITCH_BASIS[term, point - onset]
            pitch[index, point] = semitones
        follows = contexts[index].left_final != PAUSE_FINAL
        if follows and contexts[index].initial == 0:
            # With no initial between two finals, the voice runs straight from one to the other.
            step = pitch[index, onset] - pitch[index - 1, -1]
            for distance, share in enumerate(_MEETING_SHARES):
                pitch[index - 1, -1 - distance] += share * step
                pitch[index, onset + distance] -= share * step
        # An initial glides from where the last final ended to where its own begins.
        origin = pitch[index - 1, -1] if follows else pitch[index, onset]
        for point in range(onset):
            pitch[index, point] = origin + point / onset * (pitch[index, onset] - origin)
    return lengths_s[INITIAL], lengths_s[FINAL], pitch


def _mean_pauses_s(weights: Arrays, features: Records) -> Floats:
    return summed_rows(weights["pause"], PAUSE_INPUTS.rows(features))[:, 0]


def with_fitted_breath(
    usual: Pauses, weights: Arrays, recordings: Sequence[LabelledRecording]
) -> Pauses:
    """The length of breath at which these texts would get as many pauses as their speaker made."""
    surplus = dict.fromkeys(_BREATHS, 0)
    for recording in recordings[:: len(recordings) // 400 + 1]:
        syllables = [t for t in recording.utterance.tokens if isinstance(t, Syllable)]
        if 2 * _SHORTEST_STRETCH <= len(syllables) == len(recording.utterance.tokens):
            means_s = _mean_pauses_s(weights, text_features(syllables))
            is_free = np.array([syllable.break_after < Break.CLAUSE for syllable in syllables[:-1]])
            made = np.sum(is_free & (np.array(gaps_s(recording)) >= SHORTEST_PAUSE_S))
            for breath in _BREATHS:
                trial = usual._replace(breath_syllables=breath)
                placed = np.array(_place_pauses(syllables, means_s, trial)[:-1])
                surplus[breath] += np.count_nonzero(placed[is_free]) - made
    nearest_first = sorted(_BREATHS, key=lambda breath: abs(breath - usual.breath_syllables))
    return usual._replace(breath_syllables=min(nearest_first, key=lambda b: abs(surplus[b])))


def _place_pauses(syllables: Sequence[Syllable], means_s: Floats, usual: Pauses) -> list[float]:
    """Pause between phrases where the speaker usually does, or must for breath."""
    pauses_s = [0.0] * len(syllables)
    last_pause = -1
    for index, syllable in enumerate(syllables[:-1]):
        if syllable.break_after < Break.PHRASE:
            continue
        stretch, remaining = index - last_pause, len(syllables) - 1 - index
        may_pause = min(stretch, remaining) >= _SHORTEST_STRETCH
        out_of_breath = stretch + remaining // 2 >= usual.breath_syllables
        wanted = means_s[index] >= _LIKELY_PAUSE_S or out_of_breath
        if syllable.break_after >= Break.CLAUSE or (may_pause and wanted):
            pauses_s[index], last_pause = usual.phrase_s, index
    return pauses_s
