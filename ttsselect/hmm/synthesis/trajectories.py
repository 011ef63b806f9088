"""From contexts to smooth frames of vocoder parameters."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ttsselect.errors import VoiceFileError
from ttsselect.hmm.gaussians import Gaussians
from ttsselect.hmm.languages.contexts import Contexts
from ttsselect.hmm.model import Model, damaged
from ttsselect.hmm.synthesis.mlpg import generate
from ttsselect.hmm.vocoder.mel_cepstrum import mel_warping, with_energy_of
from ttsselect.hmm.vocoder.synthesis import Parameters
from ttsselect.records.utterance import Floats, Ints

_LOG_F0_LIMITS = np.log([30.0, 1500.0])
_LARGEST_TERM = 30.0  # of a mel-cepstrum; speech stays far below


@dataclass(frozen=True, slots=True)
class States:
    """The Gaussians of a clause: a row for each state, but for each phone in "duration"."""

    streams: Mapping[str, Gaussians]
    voicing: Floats  # the weight of the voiced space


def look_up(model: Model, contexts: Contexts) -> States:
    columns = {name: column for column, name in enumerate(contexts.names)}
    if not columns.keys() >= set(model.features):
        raise VoiceFileError(
            "this voice's HMM asks about features that this ttsselect lacks: "
            "upgrade ttsselect, or build the voice again"
        )
    answers = model.questions.ask(contexts.values[:, [columns[name] for name in model.features]])
    leaves = {name: trees.find_leaves(answers) for name, trees in model.streams.items()}
    streams = {name: trees.leaves.take(leaves[name]) for name, trees in model.streams.items()}
    return States(streams, model.streams["pitch"].presence[leaves["pitch"]])


def generate_parameters(states: States, frames: Ints, windows: int) -> Parameters:
    """The trajectories, given the number of frames in each state."""
    owners = np.repeat(np.arange(frames.size), frames.ravel())
    voiced = states.voicing[owners] > 0.5
    # Each voiced stretch stands alone: no dynamic window may reach out of it.
    inside = voiced & np.roll(voiced, 1) & np.roll(voiced, -1)

    def trajectory(stream: str) -> Floats:
        gaussians, shape = states.streams[stream], (len(owners), windows, -1)
        precisions = (1 / gaussians.variances)[owners].reshape(shape)
        if stream != "spectrum":
            precisions[~inside, 1:] = 0
        return generate(gaussians.means[owners].reshape(shape), precisions)

    cepstra, log_f0, noise = map(trajectory, ("spectrum", "pitch", "noise"))
    if not (np.abs(cepstra).max() < _LARGEST_TERM and np.isfinite(log_f0 + noise).all()):
        raise damaged("its trajectories")
    f0_hz = np.exp(np.clip(log_f0[:, 0], *_LOG_F0_LIMITS)) * voiced
    return Parameters(cepstra.astype(np.float32), f0_hz, noise)


def sharpened(parameters: Parameters, model: Model) -> Parameters:
    """Give back the global variance that averaging took away, and deepen the valleys between
    formants with the mel-cepstral post-filter. Each frame stays as loud as it was.

    The scales are fixed in training. Fitting them to each clause would ask a single syllable
    for the variety of a sentence.
    """
    centres, scales = model.variance_centres, model.variance_scales
    plain = parameters.mel_cepstra
    cepstra = centres[:-1] + scales[:-1] * (plain - centres[:-1])
    cepstra[:, 2:] *= 1 + model.post_filter
    centre_hz = np.exp(centres[-1])
    f0_hz = centre_hz * (parameters.f0_hz / centre_hz) ** scales[-1] * (parameters.f0_hz > 0)
    cepstra = with_energy_of(cepstra, plain, mel_warping(model.sample_rate)) + model.equaliser
    return Parameters(
        cepstra, f0_hz, parameters.log_aperiodicity + 2 * np.log(model.noise_amplitudes)
    )
