"""Adam (Kingma and Ba, 2015), with decoupled weight decay (Loshchilov and Hutter, 2019).

m += 0.1 (g - m),    v += 0.01 (g^2 - v)
w -= rate (m / (sqrt(v) + epsilon) + decay (w - anchor))
"""

import numpy as np

from ttsselect.dsp.kernel import kernel
from ttsselect.records.utterance import Arrays, Floats


class Adam:
    def __init__(
        self, weights: Arrays, anchors: Arrays, decay: float, epsilon: float = 1e-5
    ) -> None:
        """`weights` are float32 and change in place. Each decays toward its anchor, or else 0."""
        self._weights, self._decay, self._epsilon = weights, decay, epsilon
        self._states = {name: np.zeros((3, w.size), np.float32) for name, w in weights.items()}
        for name, anchor in anchors.items():
            self._states[name][0] = anchor.ravel()

    def step(self, slopes: Arrays, rate: float) -> None:
        for name, weights in self._weights.items():
            state = self._states[name]
            _step(weights.ravel(), slopes[name].ravel(), state, rate, self._decay, self._epsilon)


@kernel(fastmath=True, error_model="numpy")
def _step(
    weights: Floats, slopes: Floats, state: Floats, rate: float, decay: float, epsilon: float
) -> None:
    """In single precision throughout, for speed. `state` has the anchors, m and v."""
    anchors, means, squares = state[0], state[1], state[2]
    tiny = np.float32(1e-20)  # keeps the means of unused rows from the slow, denormal numbers
    for i in range(len(weights)):
        means[i] += np.float32(0.1) * (slopes[i] - means[i]) + tiny
        squares[i] += np.float32(0.01) * (slopes[i] * slopes[i] - squares[i]) + tiny
        step = means[i] / (np.sqrt(squares[i]) + np.float32(epsilon))
        weights[i] -= np.float32(rate) * (step + np.float32(decay) * (weights[i] - anchors[i]))
