"""From frames of parameters to samples."""

from typing import NamedTuple

import numpy as np

from ttsselect.hmm.vocoder.excitation import excite
from ttsselect.hmm.vocoder.mel_cepstrum import mel_warping
from ttsselect.hmm.vocoder.mlsa import mlsa_filter
from ttsselect.records.utterance import FRAME_S, Floats, Samples, to_samples


class Parameters(NamedTuple):
    """Speech as the vocoder sees it. Frame i is centred on i * FRAME_S."""

    mel_cepstra: Floats  # (frames, order + 1), warped by mel_warping(sample_rate)
    f0_hz: Floats  # (frames,), 0 where unvoiced
    log_aperiodicity: Floats  # (frames, bands): the aperiodic part of each band's power

    def part(self, frames: slice) -> "Parameters":
        return Parameters._make(stream[frames] for stream in self)


def vocode(parameters: Parameters, sample_rate: int) -> Samples:
    length = to_samples(len(parameters.f0_hz) * FRAME_S, sample_rate)
    source = excite(parameters.f0_hz, parameters.log_aperiodicity, sample_rate, length)
    hop = FRAME_S * sample_rate
    speech = mlsa_filter(source, parameters.mel_cepstra, mel_warping(sample_rate), hop)
    return speech.astype(np.float32)
