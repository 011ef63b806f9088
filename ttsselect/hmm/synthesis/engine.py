"""The statistical engine: speaks a clause from a trained model alone."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ttsselect.errors import TtsselectError
from ttsselect.hmm.languages import LANGUAGES
from ttsselect.hmm.languages.contexts import describe
from ttsselect.hmm.model import Model, require
from ttsselect.hmm.synthesis.durations import state_frames
from ttsselect.hmm.synthesis.trajectories import generate_parameters, sharpened
from ttsselect.hmm.vocoder.synthesis import Parameters, vocode
from ttsselect.records.intonation import asks_yes_or_no, question_rise_semitones
from ttsselect.records.utterance import FRAME_S, Arrays, Floats, Ints, Spoken, Utterance, to_samples

_EDGE_FRAMES = 3  # of each silence: they carry the fades
_STATE_FRAME_LIMITS = (1.0, 60.0)
_LARGEST_SAMPLE = 1e3
_F0_LIMITS_HZ = (20.0, 1900.0)
_GLIDE = np.ones(3) / 3  # a change of volume between tokens is spread over these frames


class HmmEngine:
    """Holds nothing that changes, so threads can share it."""

    def __init__(self, arrays: Arrays) -> None:
        self._model = Model.from_arrays(arrays)
        self.sample_rate = self._model.sample_rate

    def has_recorded(self, sentence: Utterance) -> bool:
        return False

    def predict(self, clause: Utterance) -> tuple[Parameters, Ints]:
        """The frames, at the speed and pitch asked for, and the tokens' edges among them."""
        model, language = self._model, LANGUAGES[self._model.language]
        for token in clause.tokens:
            if not isinstance(token, language.token_type):
                raise TtsselectError(
                    f"this voice speaks {language.name} and cannot say {token.text!r}: "
                    "choose another voice"
                )
        # A yes-or-no question is a statement with a rise, whatever the few in the corpus did.
        rises = clause.question and model.language == "zh" and asks_yes_or_no(clause)
        contexts = describe(replace(clause, question=False) if rises else clause, language)
        streams = model.look_up(contexts)
        spoken = slice(1, -1)  # the phones between the two silences
        durations = streams["duration"].gaussians.take(streams["duration"].owners[spoken, 0])
        speeds = model.calibration.tempo * np.array([token.style.speed for token in clause.tokens])
        frames = np.full(streams["spectrum"].owners.shape, _EDGE_FRAMES)
        frames[spoken] = state_frames(
            durations.means.clip(*_STATE_FRAME_LIMITS),
            durations.variances,
            speeds[contexts.tokens[spoken]],
        )
        # Of each silence, only the state next to the speech is heard.
        heard = slice(frames[0, :-1].sum(), frames.sum() - frames[-1, 1:].sum())
        parameters = sharpened(generate_parameters(streams, frames), model).part(heard)
        frame_tokens = contexts.tokens.repeat(frames.sum(axis=1))[heard]
        edges = frame_tokens.searchsorted(np.arange(len(clause.tokens) + 1))

        semitones = np.array([token.style.pitch_semitones for token in clause.tokens])[frame_tokens]
        if rises:
            semitones = semitones + question_rise_semitones(np.arange(len(semitones)), edges)
        f0_hz = parameters.f0_hz * 2 ** (semitones / 12)
        return parameters._replace(f0_hz=np.clip(f0_hz, *_F0_LIMITS_HZ) * (f0_hz > 0)), edges

    def speak(
        self, clause: Utterance, retune: Callable[[Floats, Floats], Floats] | None = None
    ) -> Spoken:
        """`retune(f0_hz, spans_s)` may give another F0 track to speak with."""
        calibration = self._model.calibration
        parameters, edges = self.predict(clause)
        spans_s = FRAME_S * np.column_stack([edges[:-1], edges[1:]])
        if retune is not None:
            parameters = parameters._replace(f0_hz=retune(parameters.f0_hz, spans_s))
        vocoded, taps = vocode(parameters, self.sample_rate), calibration.fine_equaliser
        samples = np.convolve(vocoded, taps)[len(taps) // 2 :][: len(vocoded)].astype(np.float32)
        require("its speech is far too loud", np.abs(samples).max() < _LARGEST_SAMPLE)
        volumes_db = np.array([calibration.gain_db + t.style.volume_db for t in clause.tokens])
        gains = np.repeat(10 ** (volumes_db / 20), np.diff(edges))
        gains = np.convolve(np.pad(gains, 1, "edge"), _GLIDE, "valid")
        hop = FRAME_S * self.sample_rate
        samples *= np.interp(np.arange(len(samples)) / hop, np.arange(len(gains)), gains)
        fade = np.linspace(0, 1, to_samples(_EDGE_FRAMES * FRAME_S, self.sample_rate))
        samples[: len(fade)] *= fade
        samples[-len(fade) :] *= fade[::-1]
        return Spoken(samples, np.minimum(spans_s, len(samples) / self.sample_rate))
