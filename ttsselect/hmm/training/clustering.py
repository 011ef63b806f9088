"""Tree-based context clustering, stopped by minimum description length (Shinoda and Watanabe)."""

import heapq
from dataclasses import dataclass

import numpy as np

from ttsselect.dsp.kernel import kernel
from ttsselect.hmm.gaussians import Gaussians
from ttsselect.hmm.languages.contexts import VALUES
from ttsselect.hmm.training.reestimation import FRAMES, PRESENT, SUMS, moments_of
from ttsselect.hmm.trees import Questions, Trees
from ttsselect.progress import for_each
from ttsselect.records.utterance import Floats, Ints

_VARIANCE_FLOOR = 0.01  # of the variance at the root
_LEAST_PHONES = 5  # in a leaf
_MOST_LEAVES = 600  # of a tree; keeps a voice small however large its corpus
# A node's Gaussian is drawn towards its parent's, which counts as this many phones.
_PRIOR_PHONES = 4.0
_TIE = 0.05  # of questions whose gains are this near, the first, and so the broadest, is asked


@dataclass(slots=True)
class _Node:
    gaussian: Gaussians
    presence: float
    question: int = -1
    children: tuple["_Node", ...] = ()  # for no and for yes


def grow_trees(
    questions: Questions, values: Ints, seen: Floats, mdl_weight: float, multi_space: bool = False
) -> Trees:
    """A tree for each state, from the phones' features and their statistics as `gather` gives them.

    With `multi_space`, whether a frame has a value is part of its likelihood.
    """
    roots = for_each(
        lambda state: _grow(questions, values, seen[:, state], mdl_weight, multi_space),
        range(seen.shape[1]),
    )
    nodes: list[list[int]] = []
    leaves: list[_Node] = []

    def link_to(node: _Node) -> int:
        if not node.children:
            leaves.append(node)
            return ~(len(leaves) - 1)
        number = len(nodes)
        nodes.append([node.question])
        nodes[number] += [link_to(child) for child in node.children]
        return number

    links = np.array([link_to(root) for root in roots])
    means = np.vstack([leaf.gaussian.means for leaf in leaves])
    variances = np.vstack([leaf.gaussian.variances for leaf in leaves])
    presence = np.array([leaf.presence for leaf in leaves])
    return Trees(links, np.array(nodes, int).reshape(-1, 3), Gaussians(means, variances), presence)


def _grow(
    questions: Questions, values: Ints, seen: Floats, mdl_weight: float, multi_space: bool
) -> _Node:
    """One tree, best split first. It is grown on values scaled to mean 0 and variance 1."""
    overall = moments_of(seen.sum(axis=0, dtype=np.float64, keepdims=True)).overall()
    centre, scale = overall.means, np.sqrt(overall.variances)
    rows = _standardised(seen, centre.astype(seen.dtype), scale.astype(seen.dtype))
    frames = float(seen[:, FRAMES].sum())
    penalty = mdl_weight * (2 * centre.size + multi_space) / 2 * np.log(max(frames, 2))
    prior_frames = _PRIOR_PHONES * frames / len(seen)
    waiting: list[tuple[float, int, _Node, Ints, Ints, Gaussians]] = []  # the largest gain first

    def new_node(phones: Ints, askable: Ints, parent: Gaussians) -> _Node:
        total, gains = _gains(rows, values, phones, questions, askable, multi_space)
        fitted = parent.adapted(moments_of(total[None]), prior_frames, prior_frames)
        variances = np.maximum(fitted.variances, _VARIANCE_FLOOR) * overall.variances
        presence = total[PRESENT] / max(total[FRAMES], 1e-6)
        node = _Node(Gaussians(centre + scale * fitted.means, variances), presence)
        if (gain := gains.max(initial=0)) > penalty:
            node.question = askable[np.argmax(gains >= gain - _TIE)]
            heapq.heappush(waiting, (-gain, phones[0], node, phones, askable[gains >= 0], fitted))
        return node

    standard = Gaussians(np.zeros_like(centre), np.ones_like(centre))
    root = new_node(np.arange(len(rows)), np.arange(len(questions.features)), standard)
    for _ in range(_MOST_LEAVES - 1):
        if not waiting:
            break
        _, _, node, phones, askable, fitted = heapq.heappop(waiting)
        is_yes = questions.accepted[
            node.question, values[phones, questions.features[node.question]]
        ]
        node.children = tuple(new_node(phones[half], askable, fitted) for half in (~is_yes, is_yes))
    return root


def _standardised(seen: Floats, centre: Floats, scale: Floats) -> Floats:
    moments = moments_of(seen)
    sums = moments.sums - moments.counts[:, None] * centre
    squares = moments.squares - centre * (moments.sums + sums)
    return np.hstack([seen[:, :SUMS], sums / scale, squares / scale**2], dtype=np.float32)


@kernel(fastmath=True)
def _gains(
    rows: Floats, values: Ints, phones: Ints, questions: Questions, askable: Ints, multi_space: bool
) -> tuple[Floats, Floats]:
    """The phones' statistics, and the log likelihood that each askable question would gain them.

    That is -1 where it would leave too few on one side. The phones are first added up by the value
    of each feature, and those few sums then serve all the questions.
    """
    feature_count, width = values.shape[1], rows.shape[1]
    is_asked = np.zeros(feature_count, np.bool_)
    for question in askable:
        is_asked[questions.features[question]] = True
    total = np.zeros(width, np.float32)
    sums = np.empty((feature_count, VALUES, width), np.float32)  # clearing it all would be slow
    counts = np.zeros((feature_count, VALUES), np.int32)
    for phone in phones:
        _add(total, rows[phone])
        for feature, value in enumerate(values[phone]):
            if is_asked[feature]:
                if not counts[feature, value]:
                    sums[feature, value] = 0
                counts[feature, value] += 1
                _add(sums[feature, value], rows[phone])
    unsplit = _log_likelihood(total, multi_space)
    gains = np.full(len(askable), -1.0)
    yes, no = np.empty(width, np.float32), np.empty(width, np.float32)
    for place, question in enumerate(askable):
        feature, yes_count = questions.features[question], 0
        yes[:] = 0
        for value in range(VALUES):
            if counts[feature, value] and questions.accepted[question, value]:
                yes_count += counts[feature, value]
                _add(yes, sums[feature, value])
        if min(yes_count, len(phones) - yes_count) >= _LEAST_PHONES:
            for column in range(width):
                no[column] = total[column] - yes[column]
            split = _log_likelihood(yes, multi_space) + _log_likelihood(no, multi_space)
            gains[place] = max(split - unsplit, 0)
    return total, gains


@kernel(fastmath=True)
def _add(total: Floats, row: Floats) -> None:
    for column in range(len(row)):
        total[column] += row[column]


@kernel(fastmath=True, error_model="numpy")
def _log_likelihood(statistics: Floats, multi_space: bool) -> float:
    """Of some frames under their own Gaussian, but for a constant."""
    dims = (len(statistics) - SUMS) // 2
    sums, squares = statistics[SUMS : SUMS + dims], statistics[SUMS + dims :]
    present = max(statistics[PRESENT], 1e-3)
    share, floor = np.float32(1 / present), np.float32(_VARIANCE_FLOOR)
    determinant = 1.0  # takes one logarithm in all; the scaling and the floor keep it in range
    for d in range(dims):
        determinant *= np.float64(max(squares[d] * share - (sums[d] * share) ** 2, floor))
    likelihood = -0.5 * present * np.log(determinant)
    if multi_space:
        absent = max(statistics[FRAMES] - present, 1e-3)
        for count in (present, absent):
            likelihood += count * np.log(count / (present + absent))
    return likelihood
