import numpy as np
from scipy.stats import norm

from ttsselect.hmm.gaussians import Gaussians, Moments, discriminant_axes


def test_likelihoods_match_scipy():
    random = np.random.default_rng(0)
    models = Gaussians(random.normal(size=(3, 4)), random.uniform(0.5, 2, (3, 4)))
    frames = random.normal(size=(6, 4))
    expected = norm.logpdf(frames[:, None], models.means, np.sqrt(models.variances)).sum(axis=2)
    np.testing.assert_allclose(models.log_likelihoods(frames), expected)


def test_a_model_with_frames_learns_them_and_one_without_keeps_its_prior():
    frames = np.random.default_rng(0).normal(5, 2, (5000, 1))
    prior = Gaussians(np.zeros((2, 1)), np.ones((2, 1)))
    models = prior.adapted(Moments.of(frames, np.zeros(5000, int), 2), 1, 1)
    np.testing.assert_allclose(models.means[:, 0], [frames.mean(), 0], atol=0.01)
    np.testing.assert_allclose(models.variances[:, 0], [frames.var(), 1], atol=0.01)


def test_the_first_axis_is_the_one_that_tells_classes_apart():
    owners = np.arange(2000) % 2
    frames = np.random.default_rng(0).normal(size=(2000, 2)) * [10, 0.5] + owners[:, None] * [0, 3]
    np.testing.assert_allclose(np.abs(discriminant_axes(frames, owners, 1)[:, 0]), [0, 2], atol=0.1)
