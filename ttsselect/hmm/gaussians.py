"""Diagonal Gaussians: sufficient statistics, smoothed estimates and likelihoods."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ttsselect.dsp.kernel import kernel
from ttsselect.records.utterance import Floats, Ints

_RIDGE = 1e-3  # of each dimension's variance; keeps the spread within classes invertible


@dataclass(frozen=True, slots=True)
class Moments:
    """Frame counts (models,), sums and sums of squares (models, dims)."""

    counts: Floats
    sums: Floats
    squares: Floats

    @classmethod
    def of(cls, frames: Floats, owners: Ints, model_count: int) -> Self:
        return cls(np.ones(len(frames)), frames, np.square(frames)).pooled(owners, model_count)

    def pooled(self, groups: Ints, group_count: int) -> Self:
        """Add up the rows that share a group, in double precision."""
        counts = np.bincount(groups, self.counts, group_count).astype(np.float64)
        sums, squares = np.zeros((2, len(counts), self.sums.shape[1]))
        _add_rows(sums, np.ascontiguousarray(self.sums), groups.astype(np.intp))
        _add_rows(squares, np.ascontiguousarray(self.squares), groups.astype(np.intp))
        return type(self)(counts, sums, squares)

    def overall(self) -> "Gaussians":
        """The one Gaussian of all the frames."""
        count = max(self.counts.sum(), 1e-6)
        means = self.sums.sum(axis=0, keepdims=True) / count
        variances = self.squares.sum(axis=0, keepdims=True) / count - np.square(means)
        return Gaussians(means, np.maximum(variances, 1e-8))


@kernel()
def _add_rows(totals: Floats, rows: Floats, groups: Ints) -> None:
    for row, group in enumerate(groups):
        for column in range(rows.shape[1]):
            totals[group, column] += rows[row, column]


@dataclass(frozen=True, slots=True)
class Gaussians:
    """Means and variances, each (models, dims)."""

    means: Floats
    variances: Floats

    def take(self, models: Ints) -> Self:
        return type(self)(self.means[models], self.variances[models])

    def adapted(self, seen: Moments, mean_frames: float, variance_frames: float) -> Self:
        """Maximum a posteriori estimates with these as priors, worth so many frames each."""
        counts = seen.counts[:, None]
        means = (seen.sums + mean_frames * self.means) / (counts + mean_frames)
        scatter = seen.squares - 2 * means * seen.sums + counts * np.square(means)
        variances = (scatter + variance_frames * self.variances) / (counts + variance_frames)
        return type(self)(means, variances)

    def expanded(self) -> tuple[Floats, Floats]:
        """Each log likelihood as (2 * dims) weights on x and then x^2, and a constant."""
        precisions = 1 / self.variances
        constants = np.square(self.means) * precisions + np.log(2 * np.pi * self.variances)
        return np.hstack([self.means * precisions, -0.5 * precisions]), -0.5 * constants.sum(axis=1)

    def log_likelihoods(self, frames: Floats) -> Floats:
        """(frames, dims) -> (frames, models), by one matrix product."""
        weights, constants = self.expanded()
        scores = np.hstack([frames, np.square(frames)]) @ weights.T.astype(frames.dtype)
        scores += constants.astype(frames.dtype)
        return scores


def discriminant_axes(frames: Floats, owners: Ints, axis_count: int) -> Floats:
    """Linear discriminant analysis: (dims, axes) that whiten the spread within classes and
    keep the directions in which the classes differ most."""
    seen = Moments.of(frames, owners, int(owners.max()) + 1)
    overall = seen.overall()
    blocks = (block - overall.means for block in np.array_split(frames, 64))  # to save memory
    total = sum(block.T @ block for block in blocks) / (len(frames) - 1)
    centres = seen.sums / np.maximum(seen.counts, 1)[:, None] - overall.means
    between = (seen.counts * centres.T) @ centres / (len(frames) - 1)
    within = total - between + _RIDGE * np.diag(overall.variances[0] + 1e-6)
    whiten = np.linalg.inv(np.linalg.cholesky(within)).T
    _, directions = np.linalg.eigh(whiten.T @ between @ whiten)
    return whiten @ directions[:, ::-1][:, :axis_count]
