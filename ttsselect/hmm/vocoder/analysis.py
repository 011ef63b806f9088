"""From a recording to the vocoder's parameters. Only training needs this, and scipy with it."""

import numpy as np

from ttsselect.hmm.vocoder.aperiodicity import log_aperiodicity
from ttsselect.hmm.vocoder.cheaptrick import WINDOW_PERIODS, log_envelopes
from ttsselect.hmm.vocoder.excitation import BANDS, band_edges
from ttsselect.hmm.vocoder.mel_cepstrum import ORDER, fit_mel_cepstra, mel_warping
from ttsselect.hmm.vocoder.synthesis import Parameters
from ttsselect.records.utterance import FRAME_S, Floats, Samples

_UNVOICED_WINDOW_HZ = 300.0  # a 10 ms window, short enough for a burst
_F0_LIMITS_HZ = (50.0, 1000.0)
_BLOCK_FRAMES = 256  # small enough to stay in the processor's cache


def analyse(samples: Samples, sample_rate: int, f0_hz: Floats, first_frame: int = 0) -> Parameters:
    """Analyse one frame for each value of f0_hz, from first_frame on."""
    edges = band_edges(sample_rate)
    cepstra = np.empty((len(f0_hz), ORDER + 1), np.float32)
    noise = np.zeros((len(f0_hz), BANDS), np.float32)
    for start in range(0, len(f0_hz), _BLOCK_FRAMES):
        frames = np.arange(start, min(start + _BLOCK_FRAMES, len(f0_hz)))
        voiced = f0_hz[frames] > 0
        window_hz = np.where(voiced, np.clip(f0_hz[frames], *_F0_LIMITS_HZ), _UNVOICED_WINDOW_HZ)
        periods = sample_rate / window_hz.astype(np.float64)
        centres = (first_frame + frames) * FRAME_S * sample_rate
        fft_size = max(512, 1 << int(WINDOW_PERIODS * periods.max()).bit_length())
        envelopes = log_envelopes(samples, centres, periods, fft_size)
        cepstra[frames] = fit_mel_cepstra(envelopes, ORDER, mel_warping(sample_rate))
        noise[frames[voiced]] = log_aperiodicity(
            samples, centres[voiced], periods[voiced], fft_size, edges
        )
    return Parameters(cepstra, f0_hz, noise)
