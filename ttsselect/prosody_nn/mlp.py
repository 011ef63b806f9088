"""A small multilayer perceptron with residual layers (He, Zhang, Ren and Sun, 2016).

    h[0] = relu(sum of the rows of E that are switched on + x M)
    h[k] = h[k-1] + relu(h[k-1] W[k] + b[k])
    y    = h[-1] O + c

`rows` is (examples, choices), the measures x are (examples, measures), y is (examples, outputs).
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ttsselect.dsp.kernel import kernel
from ttsselect.errors import VoiceFileError
from ttsselect.records.utterance import Arrays, Floats, Ints

_LARGEST_WEIGHT = 1e3


class Shape(NamedTuple):
    rows: int
    measures: int
    width: int
    layers: int
    outputs: int

    def of_weights(self) -> dict[str, tuple[int, ...]]:
        """The shapes of E, M, W, b, O and c, by the names that they are stored under."""
        return {
            "embedding": (self.rows, self.width),
            "measures": (self.measures, self.width),
            "hidden": (self.layers, self.width, self.width),
            "hidden_bias": (self.layers, self.width),
            "output": (self.width, self.outputs),
            "output_bias": (self.outputs,),
        }


def _summed_rows_by_numpy(weights: Floats, rows: Ints) -> Floats:
    return weights[rows].sum(axis=1)


@kernel(plain=_summed_rows_by_numpy)
def summed_rows(weights: Floats, rows: Ints) -> Floats:
    """A linear layer whose inputs are choices: for each example, the sum of its rows of weights."""
    totals = np.zeros((len(rows), weights.shape[1]), weights.dtype)
    for example in range(len(rows)):
        for row in rows[example]:
            for column in range(weights.shape[1]):
                totals[example, column] += weights[row, column]
    return totals


def first_layer(weights: Arrays, rows: Ints, measures: Floats) -> Floats:
    """h[0] before its relu."""
    return summed_rows(weights["embedding"], rows) + measures @ weights["measures"]


def forward(weights: Arrays, rows: Ints, measures: Floats) -> Floats:
    hidden = np.maximum(first_layer(weights, rows, measures), 0)
    for layer, bias in zip(weights["hidden"], weights["hidden_bias"], strict=True):
        hidden += np.maximum(hidden @ layer + bias, 0)
    return hidden @ weights["output"] + weights["output_bias"]


def checked_weights(
    arrays: Arrays, shapes: Mapping[str, tuple[int, ...]], model: str, prefix: str = ""
) -> dict[str, Floats]:
    """A voice file's arrays of these names and shapes, in single precision."""
    weights: dict[str, Floats] = {}
    for name, shape in shapes.items():
        array = arrays.get(prefix + name, np.zeros(0))
        if array.shape == shape and array.dtype.kind == "f":
            with np.errstate(over="ignore", invalid="ignore"):
                weights[name] = array.astype(np.float32)
        if name not in weights or not np.abs(weights[name]).max() < _LARGEST_WEIGHT:
            raise VoiceFileError(f"the voice's {model} is damaged; build it again")
    return weights
