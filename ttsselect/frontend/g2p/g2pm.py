"""g2pM's network (Park and Lee, 2020): a bidirectional LSTM that scores each character's readings.

The library steps through each direction in turn. Here both share one matrix product a step.
"""

import pickle
from functools import cache
from typing import Any

import numpy as np

from ttsselect.frontend.dictionary.sources import package_file
from ttsselect.records.utterance import Floats

_START, _END, _UNKNOWN = "시", "끝", "<UNK>"
_STATE = 32  # in each direction
_INPUT, _FORGET, _CANDIDATE, _OUTPUT = (np.s_[..., i * _STATE : (i + 1) * _STATE] for i in range(4))


def _load(name: str) -> Any:
    return pickle.loads(package_file("g2pM", name).read_bytes())


class Network:
    """g2pM's bidirectional LSTM, run on the weights of the installed package."""

    def __init__(self) -> None:
        self._weights = _load("np_ckpt.pkl")
        self._character_ids: dict[str, int] = _load("char2idx.pkl")
        self.classes = {name.replace("u:", "v"): i for name, i in _load("class2idx.pkl").items()}
        self._inputs = self._both_directions("weight_ih")
        self._recurrent = self._both_directions("weight_hh")
        self._bias = (self._both_directions("bias_ih") + self._both_directions("bias_hh"))[:, None]

    def _both_directions(self, name: str) -> Floats:
        return np.stack([self._weights[f"lstm.{name}_{side}"].T for side in ("l0", "l0_reverse")])

    def score(self, text: str, positions: list[int]) -> Floats:
        """Logits, shaped (positions, classes)."""
        weights, unknown = self._weights, self._character_ids[_UNKNOWN]
        ids = [self._character_ids.get(character, unknown) for character in _START + text + _END]
        forward_steps = [position + 1 for position in positions]
        backward_steps = [len(text) - position for position in positions]
        steps = np.transpose([ids, ids[::-1]])[: max(forward_steps + backward_steps) + 1]
        # A row at a time: BLAS would start threads for a whole matrix, at ten times the cost.
        driven = weights["embedding.weight"][steps][:, :, None] @ self._inputs + self._bias
        states = np.empty((len(steps), 2, 1, _STATE), np.float32)
        state, cell = np.zeros((2, 2, 1, _STATE), np.float32)
        for step, drive in enumerate(driven):
            gates = state @ self._recurrent + drive
            sigmoid = 0.5 + 0.5 * np.tanh(0.5 * gates)
            cell = sigmoid[_FORGET] * cell + sigmoid[_INPUT] * np.tanh(gates[_CANDIDATE])
            state = sigmoid[_OUTPUT] * np.tanh(cell)
            states[step] = state
        both = np.concatenate([states[forward_steps, 0], states[backward_steps, 1]], 2)
        hidden = both @ weights["logit_layer.0.weight"].T + weights["logit_layer.0.bias"]
        logits = np.maximum(hidden, 0) @ weights["logit_layer.2.weight"].T
        return logits[:, 0] + weights["logit_layer.2.bias"]


@cache
def network() -> Network:
    """The network, loaded on first use."""
    return Network()
