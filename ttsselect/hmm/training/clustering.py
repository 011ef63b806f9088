"""Tree-based context clustering, stopped by minimum description length (Shinoda and Watanabe)."""

import heapq
from dataclasses import dataclass

import numpy as np

from ttsselect.hmm.gaussians import Gaussians, Moments
from ttsselect.hmm.questions import Answers
from ttsselect.hmm.trees import Trees
from ttsselect.records.utterance import Floats, Ints

_VARIANCE_FLOOR = 0.01  # of the variance at the root
_LEAST_PHONES = 5  # in a leaf
_MOST_LEAVES = 600  # of a tree; keeps a voice small however large its corpus
# A node's Gaussian is drawn towards its parent's, which counts as this many phones.
_PRIOR_PHONES = 4.0
_BLOCK_PHONES = 4096
_PHONES, _FRAMES, _PRESENT, _SUMS = range(4)  # the columns of a row of statistics


def grow_trees(
    answers: Answers, seen: Moments, frames: Floats, mdl_weight: float, multi_space: bool = False
) -> Trees:
    """One tree for each state. `frames` is (phones, states) occupancy, and `seen` has a row for
    each of its cells, counting only the frames in which the stream has a value. With
    `multi_space`, whether it has one is part of the likelihood."""
    states = frames.shape[1]
    nodes: list[list[int]] = []
    leaves: list[tuple[Gaussians, float]] = []
    roots = []
    for state in range(states):
        rows = slice(state, None, states)
        in_state = Moments(seen.counts[rows], seen.sums[rows], seen.squares[rows])
        grower = _Grower(answers, in_state, frames[:, state], multi_space)
        roots.append(grower.flatten(grower.grow(mdl_weight), nodes, leaves))
    return Trees(
        np.array(roots, np.int32),
        np.array(nodes, np.int32).reshape(-1, 3),
        Gaussians(
            np.vstack([leaf.means for leaf, _ in leaves]),
            np.vstack([leaf.variances for leaf, _ in leaves]),
        ),
        np.array([presence for _, presence in leaves]),
    )


@dataclass(slots=True)
class _Node:
    phones: Ints
    total: Floats  # the sum of their rows
    gaussian: Gaussians
    question: int = -1
    children: tuple["_Node", ...] = ()


class _Grower:
    """Grows one tree, best split first, on statistics scaled to mean 0 and variance 1."""

    def __init__(self, answers: Answers, seen: Moments, frames: Floats, multi_space: bool) -> None:
        self.answers, self.multi_space, self.dims = answers, multi_space, seen.sums.shape[1]
        count = max(float(seen.counts.sum()), 1e-6)
        self.centre = seen.sums.sum(axis=0, dtype=np.float64) / count
        variance = seen.squares.sum(axis=0, dtype=np.float64) / count - self.centre**2
        self.scale = np.sqrt(np.maximum(variance, 1e-8))
        sums = seen.sums - seen.counts[:, None] * self.centre
        squares = seen.squares - self.centre * (seen.sums + sums)
        columns = [np.ones(len(frames)), frames, seen.counts, sums / self.scale]
        self.rows = np.column_stack([*columns, squares / self.scale**2]).astype(np.float32)
        self.prior_frames = _PRIOR_PHONES * float(frames.mean())

    def grow(self, mdl_weight: float) -> _Node:
        standard = Gaussians(np.zeros((1, self.dims)), np.ones((1, self.dims)))
        root = self._node(np.arange(len(self.rows)), standard)
        parameters = 2 * self.dims + self.multi_space
        penalty = mdl_weight * parameters / 2 * np.log(max(root.total[_FRAMES], 2))
        waiting: list[tuple[float, int, _Node, Ints, Floats]] = []

        def consider(node: _Node, questions: Ints, yes: Floats) -> None:
            """`yes` holds, for each question, the statistics of the phones that answer yes."""
            fair = np.minimum(yes[:, _PHONES], len(node.phones) - yes[:, _PHONES]) >= _LEAST_PHONES
            if fair.any():
                questions, yes = questions[fair], yes[fair]
                gains = self._fit(yes) + self._fit(node.total - yes) - self._fit(node.total[None])
                if gains.max() > penalty:
                    node.question = questions[gains.argmax()]
                    heapq.heappush(waiting, (-gains.max(), node.phones[0], node, questions, yes))

        everything = np.arange(self.answers.shape[1])
        consider(root, everything, self._sum_yes(root.phones, everything))
        for _ in range(_MOST_LEAVES - 1):
            if not waiting:
                break
            _, _, node, questions, yes = heapq.heappop(waiting)
            says_yes = self.answers[node.phones, node.question]
            halves = (node.phones[~says_yes], node.phones[says_yes])
            node.children = tuple(self._node(phones, node.gaussian) for phones in halves)
            # Only the smaller child is added up; the larger is what remains.
            smaller, larger = sorted(node.children, key=lambda child: len(child.phones))
            smaller_yes = self._sum_yes(smaller.phones, questions)
            consider(smaller, questions, smaller_yes)
            consider(larger, questions, yes - smaller_yes)
        return root

    def flatten(
        self, root: _Node, nodes: list[list[int]], leaves: list[tuple[Gaussians, float]]
    ) -> int:
        """Append the tree to these tables and return the link to it."""
        link = [0]
        waiting = [(root, link, 0)]
        while waiting:
            node, row, column = waiting.pop()
            if node.children:
                row[column] = len(nodes)
                nodes.append([node.question, 0, 0])
                waiting += [(child, nodes[-1], 1 + k) for k, child in enumerate(node.children)]
            else:
                row[column] = ~len(leaves)
                variances = np.maximum(node.gaussian.variances, _VARIANCE_FLOOR) * self.scale**2
                leaf = Gaussians(node.gaussian.means * self.scale + self.centre, variances)
                leaves.append((leaf, node.total[_PRESENT] / max(node.total[_FRAMES], 1e-6)))
        return link[0]

    def _node(self, phones: Ints, parent: Gaussians) -> _Node:
        total = self.rows[phones].sum(axis=0, dtype=np.float64)
        seen = Moments(total[None, _PRESENT], *np.split(total[None, _SUMS:], 2, axis=1))
        gaussian = parent.adapted(seen, self.prior_frames, self.prior_frames)
        return _Node(phones, total.astype(np.float32), gaussian)

    def _sum_yes(self, phones: Ints, questions: Ints) -> Floats:
        sums = np.zeros((len(questions), self.rows.shape[1]), np.float32)
        for start in range(0, len(phones), _BLOCK_PHONES):
            block = phones[start : start + _BLOCK_PHONES]
            answers = self.answers[block].take(questions, axis=1)
            sums += answers.astype(np.float32).T @ self.rows[block]
        return sums

    def _fit(self, totals: Floats) -> Floats:
        """The log likelihood of each row's frames under their own Gaussian, but for a constant."""
        present = np.maximum(totals[:, _PRESENT], 1e-3)
        moments = totals[:, _SUMS:] / present[:, None]
        variances = moments[:, self.dims :] - np.square(moments[:, : self.dims])
        fit = -0.5 * present * np.log(np.maximum(variances, _VARIANCE_FLOOR)).sum(axis=1)
        if self.multi_space:
            absent = np.maximum(totals[:, _FRAMES] - present, 1e-3)
            for count in (present, absent):
                fit += count * np.log(count / (present + absent))
        return fit
