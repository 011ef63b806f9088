"""Back-propagation of the Huber loss, with dropout.

Weights decay toward where they started. When that is a model of another speaker, whatever the new
corpus has no example of stays as that model had it.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import scipy.sparse

from ttsselect.prosody_nn.adam import Adam
from ttsselect.prosody_nn.mlp import Shape, first_layer
from ttsselect.records.utterance import Arrays, Flags, Floats, Ints

_BATCH = 128
_WARM_UP_STEPS = 20
_DROPOUT_ROWS = 4096  # masks are windows on one table, which is quicker than drawing them


class Batch(NamedTuple):
    """A row for each example."""

    rows: Ints
    measures: Floats
    wanted: Floats
    trust: Floats  # the weight of each output's error, or one column for all

    def taken(self, chosen: Ints | Flags | slice) -> "Batch":
        return Batch._make(field[chosen] for field in self)


class Schedule(NamedTuple):
    epochs: int
    step_limits: tuple[int, int]  # the upper one bounds the time that a large corpus takes
    rate: float
    dropout: float
    decay: float


def random_weights(shape: Shape) -> Arrays:
    generator = np.random.default_rng(0)
    spreads = {"embedding": 0.05, "measures": 0.1, "hidden": shape.width**-0.5}
    return {
        name: (spreads.get(name, 0) * generator.standard_normal(size)).astype(np.float32)
        for name, size in shape.of_weights().items()
    }


def trained(start: Arrays, examples: Batch, schedule: Schedule) -> Arrays:
    """The same examples always give the same weights."""
    generator = np.random.default_rng(0)
    weights = {name: array.astype(np.float32) for name, array in start.items()}
    adam = Adam(weights, start, schedule.decay)
    layers, width = weights["hidden_bias"].shape
    is_kept = generator.random((_DROPOUT_ROWS + _BATCH, width)) >= schedule.dropout
    kept = is_kept / np.float32(1 - schedule.dropout)
    steps = int(np.clip(len(examples.rows) * schedule.epochs // _BATCH, *schedule.step_limits))
    for step in range(steps):
        chosen = generator.integers(len(examples.rows), size=_BATCH)
        masks = [kept[at:][:_BATCH] for at in generator.integers(_DROPOUT_ROWS, size=layers + 1)]
        slopes = gradients(weights, examples.taken(chosen), masks)
        adam.step(slopes, schedule.rate * min((step + 1) / _WARM_UP_STEPS, 1 - step / steps))
    return weights


def gradients(weights: Arrays, batch: Batch, masks: Sequence[Floats]) -> dict[str, Floats]:
    """Of the mean loss. `masks` scale what each layer adds, the first layer's first."""
    first = first_layer(weights, batch.rows, batch.measures)
    gates = [(first > 0) * masks[0]]
    hidden = [first * gates[0]]
    for layer, bias, mask in zip(weights["hidden"], weights["hidden_bias"], masks[1:], strict=True):
        added = hidden[-1] @ layer + bias
        gates.append((added > 0) * mask)
        hidden.append(hidden[-1] + added * gates[-1])
    errors = hidden[-1] @ weights["output"] + weights["output_bias"] - batch.wanted
    slope = errors.clip(-1, 1) * batch.trust / len(errors)

    found = {"output": hidden[-1].T @ slope, "output_bias": slope.sum(axis=0)}
    found |= {name: np.empty_like(weights[name]) for name in ("hidden", "hidden_bias")}
    slope = slope @ weights["output"].T
    for layer in reversed(range(len(weights["hidden"]))):
        gated = slope * gates[layer + 1]
        found["hidden"][layer] = hidden[layer].T @ gated
        found["hidden_bias"][layer] = gated.sum(axis=0)
        slope += gated @ weights["hidden"][layer].T
    slope *= gates[0]
    rows = batch.rows
    switches = scipy.sparse.csc_array(
        (np.ones(rows.size, slope.dtype), rows.ravel(), np.arange(0, rows.size + 1, rows.shape[1])),
        (len(weights["embedding"]), len(rows)),
    )
    return found | {"embedding": switches @ slope, "measures": batch.measures.T @ slope}
