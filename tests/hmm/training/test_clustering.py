import numpy as np
import pytest

from ttsselect.hmm.languages.contexts import VALUES
from ttsselect.hmm.training.clustering import grow_trees
from ttsselect.hmm.training.reestimation import PRESENT, moments_of
from ttsselect.hmm.trees import Questions

PHONES, FRAMES = 600, 4
ANSWERS = np.random.default_rng(0).random((PHONES, 12)) < 0.5
# Each feature has six values, and its question accepts the odd ones.
FEATURES = (ANSWERS + 2 * np.random.default_rng(3).integers(3, size=ANSWERS.shape)).astype(np.uint8)
QUESTIONS = Questions(np.arange(12), np.tile(np.arange(VALUES) % 2 == 1, (12, 1)))


def statistics(means):
    """Of FRAMES noisy frames for each of (phones, states, dims) means."""
    frames = means + np.random.default_rng(1).normal(size=(FRAMES, *means.shape))
    counts = np.full((*means.shape[:2], 2), FRAMES)
    return np.concatenate([counts, frames.sum(axis=0), np.square(frames).sum(axis=0)], axis=2)


def test_each_state_finds_its_own_questions_and_then_stops():
    first = 5.0 * ANSWERS[:, 3] + 3.0 * (ANSWERS[:, 3] & ANSWERS[:, 7])
    second = 100 - 4.0 * ANSWERS[:, 9]
    means = np.column_stack([first, second])[..., None] * [1, -1]
    trees = grow_trees(QUESTIONS, FEATURES, statistics(means), 1.0)
    assert trees.nodes[:, 0].tolist() == [3, 7, 9]
    found = trees.leaves.take(trees.tie(QUESTIONS, FEATURES).owners)
    assert found.means == pytest.approx(means, abs=0.2)
    assert found.variances == pytest.approx(1, abs=0.25)


def test_the_first_split_is_the_best_by_a_naive_search():
    rows = statistics((ANSWERS @ np.random.default_rng(2).normal(size=(12, 3)))[:, None])
    seen = moments_of(rows[:, 0])

    def cost(chosen):
        count = seen.counts[chosen].sum()
        variances = seen.squares[chosen].sum(0) / count - (seen.sums[chosen].sum(0) / count) ** 2
        return count * np.log(variances).sum()

    sizes = []
    for weight in (1, 5, 30):
        trees = grow_trees(QUESTIONS, FEATURES, rows, weight)
        assert trees.nodes[0, 0] == np.argmin([cost(yes) + cost(~yes) for yes in ANSWERS.T])
        sizes.append(len(trees.presence))
    assert sizes[0] > sizes[1] > sizes[2]


def test_of_two_questions_that_divide_alike_the_first_is_asked():
    features = FEATURES.copy()
    features[:, 2] = ~ANSWERS[:, 8]
    trees = grow_trees(QUESTIONS, features, statistics(5.0 * ANSWERS[:, 8, None, None]), 1.0)
    assert trees.nodes[:, 0].tolist() == [2]


def test_voicing_alone_splits_a_multi_space_stream():
    voiced = ANSWERS[:, 5]
    rows = statistics(np.full((PHONES, 1, 1), 5.0))
    rows[~voiced, :, PRESENT:] = 0
    trees = grow_trees(QUESTIONS, FEATURES, rows, 1.0, multi_space=True)
    assert np.array_equal(trees.presence[trees.tie(QUESTIONS, FEATURES).owners[:, 0]], voiced)
    assert trees.leaves.means == pytest.approx(5, abs=0.1)
