"""Adapt the shipped acoustic model to a speaker."""

from importlib.resources import files

import numpy as np

from ttsselect.prosody_nn.acoustic import (
    PART_POINTS,
    SHAPES,
    TERM_SCALES,
    TERMS,
    part_inputs,
    syllable_inputs,
)
from ttsselect.prosody_nn.mlp import forward
from ttsselect.prosody_nn.mlp_training import Batch, Schedule, trained
from ttsselect.prosody_nn.outputs import FINAL, INITIAL, LEVEL, PITCH
from ttsselect.prosody_nn.training import (
    Examples,
    has_sentences,
    lost_lengths,
    speaker_scale,
    talking_lengths,
)
from ttsselect.records.units import (
    FIRST_FINAL_POINT,
    HALF_HOUR_UNITS,
    PARTS,
    STEPS,
    Records,
    has_parts,
)
from ttsselect.records.utterance import Arrays, Floats

_SCHEDULES = {
    "prosody": Schedule(20, (20, 1500), rate=4e-3, dropout=0.3, decay=1.5),
    "spectrum": Schedule(25, (200, 4000), rate=3e-3, dropout=0.12, decay=0.3),
}
_USUAL_SPREADS = (0.5, 0.35, 5.0)  # of the two log lengths, and of the level in dB
_PITCH_SPREAD_SHARE = 0.6
_CALIBRATION_PARTS = 10_000
_TRANSFORM_RIDGE = 10.0
# A model that has heard only words knows little of how this speaker runs them together.
_RELIANCE_FOR_WORDS = 0.6


def default_networks() -> dict[str, Arrays]:
    """The weights of each network, as scripts/train_defaults.py left them."""
    with (files(__package__) / "data" / "acoustic.npz").open("rb") as file, np.load(file) as stored:
        return {
            network: {name: stored[f"{network}_{name}"] for name in shape.of_weights()}
            for network, shape in SHAPES.items()
        }


def flattened(networks: dict[str, Arrays]) -> Arrays:
    """The weights as they are stored. Half precision is ample."""
    return {
        f"{network}_{name}": array.astype(np.float16)
        for network, weights in networks.items()
        for name, array in weights.items()
    }


def train_acoustic_model(
    examples: Examples, units: Records, start: dict[str, Arrays] | None = None
) -> Arrays:
    """The arrays of an AcousticModel. A corpus of words leaves the prosody network as it starts."""
    networks = dict(start or default_networks())
    batches, speaker = batches_of(examples, units)
    networks["spectrum"] = _transformed(networks["spectrum"], _sample(batches["spectrum"]))
    for name in SHAPES if has_sentences(examples) else ["spectrum"]:
        networks[name] = trained(networks[name], batches[name], _SCHEDULES[name])
    speaker["reliance"] = np.array(np.clip((HALF_HOUR_UNITS / len(units)) ** 0.3, 0.8, 1.6))
    if has_sentences(examples):
        scaled = forward(networks["prosody"], *batches["prosody"][:2])
        lost = lost_lengths(examples, speaker["centre"] + speaker["spread"] * scaled)
        networks["prosody"]["output_bias"][INITIAL : FINAL + 1] += lost / _USUAL_SPREADS[:2]
    else:
        speaker["reliance"] = np.array(_RELIANCE_FOR_WORDS)
        speaker["centre"][INITIAL : FINAL + 1] = talking_lengths()

    rows, measures, wanted, _ = _sample(batches["spectrum"])
    predicted = forward(networks["spectrum"], rows, measures).reshape(-1, TERMS)
    missed = predicted - wanted.reshape(-1, TERMS)
    speaker["unexplained"] = missed.var(axis=0) / (predicted.var(axis=0) + 1e-3)
    return {**flattened(networks), **{n: array.astype(np.float32) for n, array in speaker.items()}}


def _sample(batch: Batch) -> Batch:
    return batch.taken(slice(None, None, len(batch.rows) // _CALIBRATION_PARTS + 1))


def _transformed(weights: Arrays, batch: Batch) -> Arrays:
    """Fold into the last layer the linear map that best takes its spectra to this speaker's.

    Another length of vocal tract is such a map (Pitz and Ney, 2005), so it carries over to the
    sounds that the speaker has not recorded.
    """
    predicted = forward(weights, batch.rows, batch.measures).reshape(-1, TERMS)
    design = np.column_stack([predicted, np.ones(len(predicted))])
    gram = design.T @ design + _TRANSFORM_RIDGE * np.eye(TERMS + 1)
    fitted = np.linalg.solve(gram, design.T @ (batch.wanted.reshape(-1, TERMS) - predicted))
    transform = np.kron(np.eye(STEPS + 1), np.eye(TERMS) + fitted[:-1])
    bias = weights["output_bias"] @ transform + np.tile(fitted[-1], STEPS + 1)
    return {**weights, "output": weights["output"] @ transform, "output_bias": bias}


def batches_of(examples: Examples, units: Records) -> tuple[dict[str, Batch], dict[str, Floats]]:
    """Each network's examples in the speaker's scale, and that scale."""
    centre, spread = speaker_scale(examples)
    spread[: LEVEL + 1] = _USUAL_SPREADS
    spread[PITCH] *= _PITCH_SPREAD_SHARE
    prosody = Batch(
        *syllable_inputs(examples.features),
        ((examples.outputs - centre) / spread).astype(np.float32),
        (examples.trust * examples.in_sentence[:, None]).astype(np.float32),
    )
    spectra = np.concatenate([units["level_db"][..., None], units["spectrum"]], axis=2)
    mean = spectra[:, FIRST_FINAL_POINT - 2 :].mean(axis=(0, 1), dtype=np.float64)
    scaled = (spectra - mean.astype(np.float32)) / TERM_SCALES
    log_lengths_s = examples.outputs[:, INITIAL : FINAL + 1]
    parts = Batch(
        *part_inputs(examples.features, log_lengths_s, units["pitch"], centre, spread),
        scaled[:, PART_POINTS].reshape(PARTS * len(units), -1),
        examples.trust[:, FINAL].repeat(PARTS)[:, None].astype(np.float32),
    )
    is_there = has_parts(units["initial"]).ravel()
    batches = {"prosody": prosody, "spectrum": parts.taken(is_there)}
    return batches, {"centre": centre, "spread": spread, "mean_spectrum": mean}
