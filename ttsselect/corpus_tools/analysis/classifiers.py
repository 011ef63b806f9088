"""Gaussian classifiers that tell how much a recorded sound is like each label."""

import numpy as np
from scipy.special import log_softmax

from ttsselect.hmm.gaussians import Moments
from ttsselect.records.utterance import Floats, Ints

_MOST_NLL = 8.0
_SHRINKAGE = 0.1
_SHARED_SPREAD_ROWS = 30  # a class's own spread takes over from the shared one at this size


def _centred(rows: Floats, labels: Ints, label_count: int) -> tuple[Floats, Floats, Floats]:
    """Class sizes, and the rows and class centres with the spread within classes whitened."""
    seen = Moments.of(rows, labels, label_count)
    centres = seen.sums / np.maximum(seen.counts, 1)[:, None]
    residuals = rows - centres[labels]
    spread = residuals.T @ residuals / len(rows)
    # With few rows for their dimensions every row would look unmistakable.
    shrinkage = _SHRINKAGE + rows.shape[1] / len(rows)
    spread += shrinkage * np.diag(np.diag(spread) + 0.1 * rows.var(axis=0) + 1e-6)
    whiten = np.linalg.inv(np.linalg.cholesky(spread)).T
    return seen.counts, rows @ whiten, centres @ whiten


def lda_nll(rows: Floats, labels: Ints, label_count: int) -> Floats:
    """Minus the log posterior of each row's own label, by linear discriminants."""
    counts, white, centres = _centred(rows, labels, label_count)
    scores = white @ centres.T - 0.5 * np.square(centres).sum(axis=1)
    scores[:, counts == 0] = -np.inf
    # Neighbouring points are far from independent, so the raw posteriors are much too sure.
    posteriors = log_softmax(scores / 2, axis=1)
    return np.minimum(-posteriors[np.arange(len(rows)), labels], _MOST_NLL)


def tone_nll(rows: Floats, tones: Ints, before_pause: Ints) -> Floats:
    """(rows, 5): minus the log posterior of each tone, given whether a pause follows."""
    labels = tones - 1 + 5 * before_pause
    counts, white, centres = _centred(rows, labels, 10)
    scores = np.full((len(rows), 10), -1e9)
    for label in np.flatnonzero(counts):
        # A class of a few rows would follow a mislabelled one, so it leans on its tone elsewhere.
        whole_tone = white[labels % 5 == label % 5].mean(axis=0)
        class_share = counts[label] / (counts[label] + _SHARED_SPREAD_ROWS)
        offsets = white - class_share * centres[label] - (1 - class_share) * whole_tone
        members = offsets[labels == label]
        shared = _SHARED_SPREAD_ROWS * np.eye(rows.shape[1])
        spread = (members.T @ members + shared) / (len(members) + _SHARED_SPREAD_ROWS)
        distances = (offsets @ np.linalg.inv(spread) * offsets).sum(axis=1)
        # Student's t, since pitch tracks have outliers.
        scores[:, label] = -0.5 * np.linalg.slogdet(spread)[1] - 10 * np.log1p(distances / 10)
    in_place = np.where(before_pause[:, None] > 0, scores[:, 5:], scores[:, :5])
    return np.minimum(-log_softmax(in_place, axis=1), _MOST_NLL)
