"""The statistical engine: speaks a clause from a trained model alone."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ttsselect.errors import TtsselectError
from ttsselect.hmm.languages import LANGUAGES
from ttsselect.hmm.languages.contexts import describe
from ttsselect.hmm.model import Model, damaged
from ttsselect.hmm.synthesis.durations import state_frames
from ttsselect.hmm.synthesis.trajectories import generate_parameters, look_up, sharpened
from ttsselect.hmm.vocoder.synthesis import Parameters, vocode
from ttsselect.records.intonation import asks_yes_or_no, question_rise_semitones
from ttsselect.records.utterance import FRAME_S, Arrays, Floats, Ints, Spoken, Utterance, to_samples

_EDGE_FRAMES = 3  # of each silence: they carry the fades
_STATE_FRAME_LIMITS = (1.0, 60.0)
_LARGEST_SAMPLE = 1e3
_F0_LIMITS_HZ = (20.0, 1900.0)
_GLIDE = np.ones(3) / 3  # a change of volume between tokens is spread over these frames


@dataclass(frozen=True, slots=True)
class Prediction:
    """A clause before it is vocoded. Volume is left out; speed and pitch are as asked."""

    parameters: Parameters
    phone_edges: Ints  # (phones + 1,) frames; a Mandarin syllable always has three phones
    token_frames: Ints  # (tokens, 2): first frame, and one past the last

    @property
    def spans_s(self) -> Floats:
        return self.token_frames * FRAME_S


class HmmEngine:
    """Holds nothing that changes, so threads can share it."""

    def __init__(self, arrays: Arrays) -> None:
        self._model = Model.from_arrays(arrays)
        self.sample_rate = self._model.sample_rate
        self.language = self._model.language

    def has_recorded(self, sentence: Utterance) -> bool:
        return False

    def predict(self, clause: Utterance, *, sharpen: bool = True) -> Prediction:
        """Frames that are not sharpened sound dull, but are nearer to a recording's on average."""
        model, language = self._model, LANGUAGES[self.language]
        for token in clause.tokens:
            if not isinstance(token, language.token_type):
                raise TtsselectError(
                    f"this voice speaks {language.name} and cannot say {token.text!r}: "
                    "choose another voice"
                )
        # A yes-or-no question is a statement with a rise, whatever the few in the corpus did.
        rises = clause.question and self.language == "zh" and asks_yes_or_no(clause)
        contexts = describe(replace(clause, question=False) if rises else clause, language)
        states = look_up(model, contexts)
        speeds = model.tempo * np.array([token.style.speed for token in clause.tokens])
        lasting = states.streams["duration"]
        means = np.clip(lasting.means, *_STATE_FRAME_LIMITS)
        frames = np.full(means.shape, _EDGE_FRAMES)
        frames[1:-1] = state_frames(
            means[1:-1], lasting.variances[1:-1], speeds[contexts.tokens[1:-1]]
        )
        parameters = generate_parameters(states, frames, model.windows)
        if sharpen:
            parameters = sharpened(parameters, model)

        edges = np.cumsum(frames.sum(axis=1))[:-1]
        kept = slice(edges[0] - _EDGE_FRAMES, edges[-1] + _EDGE_FRAMES)
        edges -= kept.start
        edges[[0, -1]] = 0, kept.stop - kept.start
        starts = edges[np.searchsorted(contexts.tokens[1:-1], np.arange(len(clause.tokens) + 1))]
        semitones = [token.style.pitch_semitones for token in clause.tokens]
        shifts = np.repeat(np.array(semitones, float), np.diff(starts))
        if rises:
            shifts += question_rise_semitones(np.arange(len(shifts)), starts)
        parameters = parameters.part(kept)
        f0_hz = parameters.f0_hz * 2 ** (shifts / 12)
        parameters = replace(parameters, f0_hz=np.clip(f0_hz, *_F0_LIMITS_HZ) * (f0_hz > 0))
        return Prediction(parameters, edges, np.column_stack([starts[:-1], starts[1:]]))

    def speak(
        self, clause: Utterance, retune: Callable[[Floats, Floats], Floats] | None = None
    ) -> Spoken:
        """`retune(f0_hz, spans_s)` may give another F0 track to speak with."""
        if not clause.tokens:
            return Spoken(np.zeros(0, np.float32), np.zeros((0, 2)))
        prediction = self.predict(clause)
        parameters = prediction.parameters
        if retune is not None:
            parameters = replace(parameters, f0_hz=retune(parameters.f0_hz, prediction.spans_s))
        samples = vocode(parameters, self.sample_rate)
        taps = self._model.fine_equaliser
        samples = np.convolve(samples, taps)[len(taps) // 2 :][: len(samples)].astype(np.float32)
        if not np.abs(samples).max() < _LARGEST_SAMPLE:
            raise damaged("its speech is far too loud")
        volumes_db = [self._model.gain_db + token.style.volume_db for token in clause.tokens]
        gains = np.repeat(10 ** (np.array(volumes_db) / 20), np.diff(prediction.token_frames)[:, 0])
        gains = np.convolve(np.pad(gains, 1, "edge"), _GLIDE, "valid")
        hop = FRAME_S * self.sample_rate
        samples *= np.interp(np.arange(len(samples)) / hop, np.arange(len(gains)), gains)
        fade = np.linspace(0, 1, to_samples(_EDGE_FRAMES * FRAME_S, self.sample_rate))
        samples[: len(fade)] *= fade
        samples[-len(fade) :] *= fade[::-1]
        return Spoken(samples, np.minimum(prediction.spans_s, len(samples) / self.sample_rate))
