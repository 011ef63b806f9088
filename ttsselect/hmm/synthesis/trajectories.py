"""From the Gaussians of a clause's states to smooth frames of vocoder parameters."""

from collections.abc import Mapping

import numpy as np

from ttsselect.hmm.model import Model, require
from ttsselect.hmm.synthesis.mlpg import generate
from ttsselect.hmm.trees import Tied
from ttsselect.hmm.vocoder.mel_cepstrum import log_energy, mel_warping
from ttsselect.hmm.vocoder.synthesis import Parameters
from ttsselect.records.utterance import Floats, Ints

_STREAMS = ("spectrum", "pitch", "noise")
_LOG_F0_LIMITS = np.log([30.0, 1500.0])
_LARGEST_TERM = 30.0  # of a mel-cepstrum; speech stays far below


def generate_parameters(streams: Mapping[str, Tied], frames: Ints) -> Parameters:
    """The trajectories, given the number of frames in each state."""
    leaves = {name: streams[name].owners.repeat(frames.ravel()) for name in _STREAMS}
    voiced = streams["pitch"].presence[leaves["pitch"]] > 0.5
    # Each voiced stretch stands alone: no dynamic window may reach out of it.
    inside = voiced & np.roll(voiced, 1) & np.roll(voiced, -1)
    shape = (len(voiced), streams["pitch"].gaussians.means.shape[1], -1)  # frames, windows, dims

    def trajectory(name: str) -> Floats:
        gaussians = streams[name].gaussians.take(leaves[name])
        precisions = 1 / gaussians.variances.reshape(shape)
        if name != "spectrum":
            precisions[~inside, 1:] = 0
        return generate(gaussians.means.reshape(shape), precisions)

    cepstra, log_f0, noise = map(trajectory, _STREAMS)
    is_sound = np.abs(cepstra).max() < _LARGEST_TERM and np.isfinite(log_f0 + noise).all()
    require("its trajectories", is_sound)
    f0_hz = np.exp(np.clip(log_f0[:, 0], *_LOG_F0_LIMITS)) * voiced
    return Parameters(cepstra.astype(np.float32), f0_hz, noise)


def sharpened(parameters: Parameters, model: Model) -> Parameters:
    """Give back the global variance that averaging took away, and deepen the valleys between
    formants with the mel-cepstral post-filter. Each frame stays as loud as it was.

    The scales are fixed in training. Fitting them to each clause would ask a single syllable
    for the variety of a sentence.
    """
    calibration, warping = model.calibration, mel_warping(model.sample_rate)
    centres, scales = calibration.variance_centres, calibration.variance_scales
    plain = parameters.mel_cepstra
    cepstra = centres[:-1] + scales[:-1] * (plain - centres[:-1])
    cepstra[:, 2:] *= 1 + calibration.post_filter
    cepstra[:, 0] += (log_energy(plain, warping) - log_energy(cepstra, warping)) / 2
    centre_hz = np.exp(centres[-1])
    f0_hz = centre_hz * (parameters.f0_hz / centre_hz) ** scales[-1] * (parameters.f0_hz > 0)
    noise = parameters.log_aperiodicity + 2 * np.log(calibration.noise_amplitudes)
    return Parameters(cepstra + calibration.equaliser, f0_hz, noise)
