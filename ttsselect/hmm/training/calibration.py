"""The last step of training: speak some of the corpus, and correct what averaging has changed."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ttsselect.hmm.languages import LANGUAGES
from ttsselect.hmm.model import DAMPED_NOISE, Calibration, Model
from ttsselect.hmm.synthesis.engine import HmmEngine
from ttsselect.hmm.synthesis.trajectories import sharpened
from ttsselect.hmm.training.examples import Example
from ttsselect.hmm.vocoder.analysis import analyse
from ttsselect.hmm.vocoder.mel_cepstrum import ORDER, cosine_basis, fit_mel_cepstra, mel_warping
from ttsselect.hmm.vocoder.synthesis import Parameters, vocode
from ttsselect.records.utterance import (
    FRAME_S,
    SPEECH_LEVEL_DB,
    Floats,
    LabelledRecording,
    to_samples,
)

_CLAUSES = 150
_MOST_WORD_SYLLABLES = 3.0  # between two pauses, on average
_FINE_EQUALISER_S = 0.025
_FINE_EQUALISER_SPEECH_S = 90.0
_SILENT_DENSITY = 1e-14
_EQUALISER_ORDER = 8  # broad enough to leave the formants alone


class Finish(NamedTuple):
    """How far calibration goes. The defaults keep most likeness to the speaker."""

    largest_variance_scale: float = 2.5
    post_filter: float = 0.08
    noise_amplitudes: Floats = Calibration().noise_amplitudes
    has_fine_equaliser: bool = True


# English mostly lends words to other voices, so its clarity counts and its likeness does not.
FINISHES = {
    "zh": Finish(),
    "en": Finish(post_filter=0.3, noise_amplitudes=DAMPED_NOISE, has_fine_equaliser=False),
}


def calibrated(
    model: Model,
    examples: Sequence[Example],
    recordings: Sequence[LabelledRecording],
    finish: Finish,
) -> Model:
    """Give its calibration to a model that has none yet."""
    sample = examples[:: max(1, len(examples) // _CLAUSES)]
    natural = [x.parameters.part(slice(x.edges[1], x.edges[-2])) for x in sample]
    model = _with(model, tempo=_tempo(examples, model.language))
    engine = HmmEngine(model.to_arrays())
    made = [engine.predict(x.clause)[0] for x in sample]
    scales = np.sqrt(_global_variance(natural) / (_global_variance(made) + 1e-12))
    mean_cepstrum = np.vstack([clause.mel_cepstra for clause in made]).mean(axis=0)
    mean_log_f0 = np.concatenate([x.log_f0 for x in sample]).mean()
    model = _with(
        model,
        variance_centres=np.append(mean_cepstrum, mean_log_f0),
        variance_scales=scales.clip(1, finish.largest_variance_scale),
        post_filter=finish.post_filter,
        noise_amplitudes=finish.noise_amplitudes,
        fine_equaliser=_fine_equaliser(recordings) if finish.has_fine_equaliser else np.ones(1),
    )

    # The upper bands vary most, so an average of log spectra falls furthest below their peaks.
    made = [sharpened(clause, model) for clause in made]
    warping = mel_warping(model.sample_rate)
    lost = _long_term_spectrum(natural, warping) - _long_term_spectrum(made, warping)
    equaliser = fit_mel_cepstra(lost[None], _EQUALISER_ORDER, warping, steps=0)[0]
    model = _with(model, equaliser=np.pad(equaliser, (0, ORDER - _EQUALISER_ORDER)))

    engine = HmmEngine(model.to_arrays())
    samples = np.concatenate([engine.speak(x.clause).samples for x in sample[::5]])
    level_db = 10 * np.log10(np.square(samples, dtype=np.float64).mean() + 1e-12)
    return _with(model, gain_db=SPEECH_LEVEL_DB - float(level_db))


def _with(model: Model, **calibration: Any) -> Model:
    return model._replace(calibration=model.calibration._replace(**calibration))


def _tempo(examples: Sequence[Example], language: str) -> float:
    """Isolated words are sped up. The prosody network asks only whether there are enough sentences,
    since it learns from them alone. Here all clauses set the durations, so their mean decides."""
    syllables = sum(example.contexts.syllable_count for example in examples)
    if syllables / len(examples) > _MOST_WORD_SYLLABLES:
        return 1.0
    speech_s = FRAME_S * sum(example.edges[-2] - example.edges[1] for example in examples)
    return float(np.clip(speech_s / syllables / LANGUAGES[language].talking_syllable_s, 1, 4))


def _fine_equaliser(recordings: Sequence[LabelledRecording]) -> Floats:
    """The taps of a linear-phase filter that gives back what the vocoder loses of the long-term
    spectrum: the narrow peaks and notches of the room, the microphone and the voice."""
    import scipy.signal  # slow to import

    rate, lost, heard_s = recordings[0].sample_rate, [], 0.0
    size = 2 * to_samples(_FINE_EQUALISER_S, rate)
    for index in np.random.default_rng(0).permutation(len(recordings)).tolist():
        recording = recordings[index]
        first = int(recording.edges_s[0][0] / FRAME_S)
        f0_hz = recording.f0_hz[first : int(recording.edges_s[-1][-1] / FRAME_S)]
        made = vocode(analyse(recording.samples, rate, f0_hz, first), rate)
        real = recording.samples[to_samples(first * FRAME_S, rate) :][: len(made)]
        if len(real) >= size:
            both = np.array([real, made[: len(real)]])
            *_, powers = scipy.signal.spectrogram(
                both, rate, "hann", size, size // 2, detrend=False
            )
            log_real, log_made = np.log(powers + _SILENT_DENSITY)
            lost.append(log_real - log_made)
        heard_s += len(real) / rate
        if heard_s >= _FINE_EQUALISER_SPEECH_S:
            break
    if not lost:
        return np.ones(1)
    gains = np.exp(np.hstack(lost).mean(axis=1).clip(-3, 3) / 2)
    return scipy.signal.firwin2(size // 2 | 1, np.linspace(0, 1, len(gains)), gains, window="hann")


def _global_variance(clauses: Sequence[Parameters]) -> Floats:
    """The variance of each mel-cepstral term and of log F0 within a typical clause."""
    cepstra = np.median([clause.mel_cepstra.var(axis=0) for clause in clauses], axis=0)
    pitch = [
        np.log(clause.f0_hz[clause.f0_hz > 0]).var() for clause in clauses if clause.f0_hz.any()
    ]
    return np.append(cepstra, np.median(pitch or [0]))


def _long_term_spectrum(clauses: Sequence[Parameters], warping: float) -> Floats:
    """The mean amplitude, as log power. Mean power would hear only the loudest frames."""
    cepstra = np.vstack([clause.mel_cepstra for clause in clauses])
    return 2 * np.log(np.exp(cepstra @ cosine_basis(ORDER, warping, 129)).mean(axis=0))
