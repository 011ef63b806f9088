"""Adapt the shipped acoustic model to a speaker."""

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
    shipped,
    speaker_scale,
    talking_lengths,
)
from ttsselect.records.sizes import HALF_HOUR_UNITS, smallness
from ttsselect.records.units import FIRST_FINAL_POINT, PARTS, STEPS, Records, has_parts
from ttsselect.records.utterance import Arrays, Floats

_PROSODY_SCHEDULE = Schedule(20, (20, 1500), rate=4e-3, dropout=0.3, decay=1.5)
_SPECTRUM_SCHEDULE = Schedule(25, (200, 4000), rate=3e-3, dropout=0.12, decay=0.3)
_EPOCHS_IF_SMALL = 6  # more would learn five minutes by heart, and forget the sounds that they lack
# The filter allows for a model that fits its training set too well, which short training avoids.
_UNEXPLAINED_IF_SMALL = 0.6
_USUAL_SPREADS = (0.5, 0.35, 5.0)  # of the two log lengths, and of the level in dB
_PITCH_SPREAD_SHARE = 0.6
_CALIBRATION_PARTS = 10_000
_TRANSFORM_RIDGE = 10.0
# A model that has heard only words knows little of how this speaker runs them together.
_RELIANCE_FOR_WORDS = 0.6
SMALL_VOICE_CREDIT = (
    "the acoustic model is adapted from one trained on recordings by Yue Tan (hugolpz/audio-cmn) "
    "and on AISHELL-3 speaker SSB0139, and is under CC BY-SA"
)


def default_networks() -> dict[str, Arrays]:
    """The weights of each network, as scripts/train_defaults.py left them."""
    stored = shipped("acoustic")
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


def is_small_voice(examples: Examples) -> bool:
    """Whether its model starts from `small_voice_spectrum`, and so owes SMALL_VOICE_CREDIT."""
    return has_sentences(examples) and smallness(len(examples.outputs)) > 0


def small_voice_spectrum() -> Arrays:
    """A spectrum network of two speakers, as scripts/train_small_voice_spectrum.py left it."""
    return shipped("small-voice-spectrum")


def train_acoustic_model(examples: Examples, units: Records) -> Arrays:
    """The arrays of an AcousticModel. A corpus of words leaves the prosody network as it starts."""
    networks = default_networks()
    centre, spread = _scale_of(examples)
    spectra, mean = spectrum_batch(examples, units)
    if has_sentences(examples):
        prosody = prosody_batch(examples)
        networks["prosody"] = trained(networks["prosody"], prosody, _PROSODY_SCHEDULE)
        scaled = forward(networks["prosody"], prosody.rows, prosody.measures)
        lost = lost_lengths(examples, centre + spread * scaled)
        networks["prosody"]["output_bias"][INITIAL : FINAL + 1] += lost / _USUAL_SPREADS[:2]
        small = smallness(len(units))
        reliance = np.clip((HALF_HOUR_UNITS / len(units)) ** 0.3, 0.8, 1.6)
    else:
        centre[INITIAL : FINAL + 1] = talking_lengths()
        small, reliance = 0.0, _RELIANCE_FOR_WORDS

    if is_small_voice(examples):
        networks["spectrum"] = small_voice_spectrum()
    epochs = round(np.interp(small, (0, 1), (_SPECTRUM_SCHEDULE.epochs, _EPOCHS_IF_SMALL)))
    mapped = _transformed(networks["spectrum"], _sample(spectra))
    networks["spectrum"] = trained(mapped, spectra, _SPECTRUM_SCHEDULE._replace(epochs=epochs))

    rows, measures, wanted, _ = _sample(spectra)
    predicted = forward(networks["spectrum"], rows, measures).reshape(-1, TERMS)
    missed = predicted - wanted.reshape(-1, TERMS)
    unexplained = missed.var(axis=0) / (predicted.var(axis=0) + 1e-3)
    speaker = {
        "centre": centre,
        "spread": spread,
        "mean_spectrum": mean,
        "reliance": reliance,
        "unexplained": unexplained * np.interp(small, (0, 1), (1, _UNEXPLAINED_IF_SMALL)),
    }
    return {**flattened(networks), **{name: np.array(v, np.float32) for name, v in speaker.items()}}


def _sample(batch: Batch) -> Batch:
    return batch.taken(slice(None, None, len(batch.rows) // _CALIBRATION_PARTS + 1))


def _transformed(weights: Arrays, batch: Batch) -> Arrays:
    """Fold into the last layer the linear map that best takes its spectra to this speaker's.

    Another length of vocal tract is such a map (Pitz and Ney, 2005), so it carries over to the
    sounds that the speaker has not recorded. The last layer may have outputs for several speakers,
    side by side, and the map then mixes them.
    """
    speakers = weights["output"].shape[1] // SHAPES["spectrum"].outputs
    outputs = np.hsplit(forward(weights, batch.rows, batch.measures), speakers)
    predicted = [output.reshape(-1, TERMS) for output in outputs]
    missed = batch.wanted.reshape(-1, TERMS) - np.mean(predicted, axis=0)
    design = np.column_stack([*predicted, np.ones(len(missed))])
    gram = design.T @ design + _TRANSFORM_RIDGE * np.eye(design.shape[1])
    fitted = np.linalg.solve(gram, design.T @ missed)
    maps = [np.eye(TERMS) / speakers + change for change in np.vsplit(fitted[:-1], speakers)]
    transform = np.vstack([np.kron(np.eye(STEPS + 1), matrix) for matrix in maps])
    bias = weights["output_bias"] @ transform + np.tile(fitted[-1], STEPS + 1)
    return {**weights, "output": weights["output"] @ transform, "output_bias": bias}


def _scale_of(examples: Examples) -> tuple[Floats, Floats]:
    centre, spread = speaker_scale(examples)
    spread[: LEVEL + 1] = _USUAL_SPREADS
    spread[PITCH] *= _PITCH_SPREAD_SHARE
    return centre, spread


def prosody_batch(examples: Examples) -> Batch:
    """The prosody network's examples, in the speaker's scale."""
    centre, spread = _scale_of(examples)
    return Batch(
        *syllable_inputs(examples.features),
        ((examples.outputs - centre) / spread).astype(np.float32),
        (examples.trust * examples.in_sentence[:, None]).astype(np.float32),
    )


def spectrum_batch(examples: Examples, units: Records) -> tuple[Batch, Floats]:
    """The spectrum network's examples, and the speaker's mean spectrum that they are less."""
    spectra = np.concatenate([units["level_db"][..., None], units["spectrum"]], axis=2)
    mean = spectra[:, FIRST_FINAL_POINT - 2 :].mean(axis=(0, 1), dtype=np.float64)
    scaled = (spectra - mean.astype(np.float32)) / TERM_SCALES
    log_lengths_s = examples.outputs[:, INITIAL : FINAL + 1]
    parts = Batch(
        *part_inputs(examples.features, log_lengths_s, units["pitch"], *_scale_of(examples)),
        scaled[:, PART_POINTS].reshape(PARTS * len(units), -1),
        examples.trust[:, FINAL].repeat(PARTS)[:, None].astype(np.float32),
    )
    return parts.taken(has_parts(units["initial"]).ravel()), mean
