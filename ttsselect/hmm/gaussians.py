"""Diagonal Gaussians: sufficient statistics, smoothed estimates and likelihoods."""

from dataclasses import dataclass
from typing import Self

import numpy as np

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
        """Add up the rows that share a group."""

        def total(columns: Floats) -> Floats:
            return np.stack([np.bincount(groups, c, group_count) for c in columns.T], axis=1)

        counts = np.bincount(groups, self.counts, group_count).astype(np.float64)
        return type(self)(counts, total(self.sums), total(self.squares))

    def overall(self) -> "Gaussians":
        """The one Gaussian of all the frames."""
        count = max(self.counts.sum(), 1e-6)
        means = self.sums.sum(axis=0, keepdims=True) / count
        variances = self.squares.sum(axis=0, keepdims=True) / count - np.square(means)
        return Gaussians(means, np.maximum(variances, 1e-8))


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
    centres = (seen.sums / np.maximum(seen.counts, 1)[:, None])[owners]
    within = np.cov((frames - centres).T) + _RIDGE * np.diag(frames.var(axis=0) + 1e-6)
    whiten = np.linalg.inv(np.linalg.cholesky(within)).T
    _, directions = np.linalg.eigh(whiten.T @ np.cov(centres.T) @ whiten)
    return whiten @ directions[:, ::-1][:, :axis_count]
