"""Mel-cepstra: log |H(w)| = sum over m of c[m] cos(m b(w)), where b is an all-pass warping."""

from functools import cache

import numpy as np

from ttsselect.records.utterance import Floats

ORDER = 39  # of those that a voice is trained on
_LARGEST_POWER_RATIO = 8.0  # keeps one far-off bin from throwing a step of the fit


def mel_warping(sample_rate: int) -> float:
    """The all-pass constant nearest to the mel scale: 0.42 at 16 kHz, 0.55 at 48 kHz."""
    return round(0.42 + 0.12 * float(np.log(sample_rate / 16_000)), 3)


@cache
def cosine_basis(order: int, warping: float, bins: int) -> Floats:
    """(order + 1, bins): takes mel-cepstra to log amplitudes from 0 Hz to half the rate."""
    radians = np.linspace(0, np.pi, bins)
    warped = radians + 2 * np.arctan2(warping * np.sin(radians), 1 - warping * np.cos(radians))
    return np.cos(np.outer(np.arange(order + 1), warped)).astype(np.float32)


@cache
def _projection(order: int, warping: float, bins: int) -> Floats:
    """(bins, order + 1): the least-squares inverse of the basis, by the trapezium rule."""
    basis = cosine_basis(order, warping, bins).astype(np.float64)
    weighted = basis.copy()
    weighted[:, [0, -1]] /= 2
    return np.linalg.solve(weighted @ basis.T, weighted).T.astype(np.float32)


def fit_mel_cepstra(log_power: Floats, order: int, warping: float, steps: int = 2) -> Floats:
    """Fit (frames, bins) smooth log power spectra; returns (frames, order + 1).

    Minimises the unbiased log spectral criterion, the mean of exp(R) - R - 1 over the log
    residual R (Fukada et al. 1992). Near the optimum exp(R) is about 1 and the Hessian is the
    same for every frame, so each Newton step is two matrix products.
    """
    basis = 2 * cosine_basis(order, warping, log_power.shape[1])
    projection = _projection(order, warping, log_power.shape[1]) / 2
    cepstra = log_power @ projection
    for _ in range(steps):
        ratio = np.minimum(np.exp(log_power - cepstra @ basis), _LARGEST_POWER_RATIO)
        cepstra += (ratio - 1) @ projection
    return cepstra


def log_energy(cepstra: Floats, warping: float) -> Floats:
    """The natural log of each frame's mean power gain."""
    log_power = 2 * cepstra @ cosine_basis(cepstra.shape[1] - 1, warping, 257)
    peak = log_power.max(axis=1)
    return peak + np.log(np.exp(log_power - peak[:, None]).mean(axis=1))
