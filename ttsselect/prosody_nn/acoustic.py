"""The acoustic model: two small perceptrons, for a syllable's prosody and a half-phone's spectra.

Both work in the speaker's own scale, so that training can start from another speaker's weights.
Spectra are the level and cepstra of `records.units`, at the points of each half-phone.
"""

import numpy as np

from ttsselect.prosody_nn.inputs import InputSet
from ttsselect.prosody_nn.mlp import Shape, checked_weights, forward
from ttsselect.prosody_nn.outputs import FINAL, INITIAL, MEAN_PITCH, OUTPUTS, PITCH
from ttsselect.records.units import (
    FIRST_FINAL_PART,
    PARTS,
    POINTS,
    SPECTRUM_SIZE,
    SPECTRUM_STEP_DB,
    STEPS,
    Records,
    SpectralStatistics,
)
from ttsselect.records.utterance import Arrays, Floats, Ints

# Voice files store weights by row: a change to these inputs or shapes needs a migration.
_SYLLABLE_INPUTS = InputSet(
    "bias initial final tone erhua manner first_vowel last_vowel right_onset right_manner "
    "left_manner left_vowel left_tone right_tone second_left_tone second_right_tone break_before "
    "break_after left_break right_break word_length place_in_word next_word_length part_of_speech "
    "next_part_of_speech text_break since_pause until_pause"
)
_PART_INPUTS = InputSet(  # each part of the syllable has rows of its own
    "bias initial final manner place first_vowel mid_vowel last_vowel left_vowel right_onset "
    "right_manner right_vowel tone erhua break_before break_after"
)
_PLACE_MEASURES = {"since_pause": 9, "until_pause": 5, "fifth": 4, "from_start": 5, "to_end": 4}
_PLACE_STEPS = 2 / np.array(list(_PLACE_MEASURES.values()))  # so that each runs from -1 to 1
TERMS = 1 + SPECTRUM_SIZE
SHAPES = {
    "prosody": Shape(_SYLLABLE_INPUTS.size, len(_PLACE_MEASURES), 128, 1, OUTPUTS),
    "spectrum": Shape(PARTS * _PART_INPUTS.size, 4, 192, 2, (STEPS + 1) * TERMS),
}
# One unit of the spectrum network's outputs, in dB of level and in the units' cepstral steps.
TERM_SCALES = np.array([6, *[3 / SPECTRUM_STEP_DB] * SPECTRUM_SIZE], np.float32)
PART_POINTS = STEPS * np.arange(PARTS)[:, None] + np.arange(STEPS + 1)

_SPEAKER_SHAPES = {
    "centre": (OUTPUTS,),
    "spread": (OUTPUTS,),
    "mean_spectrum": (TERMS,),
    "unexplained": (TERMS,),
    "reliance": (),
}
_LOST_RANGE = 0.2
_PART_ROWS = _PART_INPUTS.size * np.arange(PARTS)[:, None]


def _joining(first_part: int) -> Floats:
    """From the points of each part to the syllable's. Where two parts share one, each has a say."""
    shares = np.eye(POINTS, dtype=np.float32)[PART_POINTS]
    shares[:first_part, -1] = 0
    shares = shares.reshape(-1, POINTS).T
    return shares / shares.sum(axis=1, keepdims=True)


_JOINING = np.stack([_joining(FIRST_FINAL_PART), _joining(0)])  # without an initial, and with one


class AcousticModel:
    """Its arrays are the weights, the speaker's scale of prosody, and SpectralStatistics."""

    def __init__(self, arrays: Arrays) -> None:
        self._networks = {
            name: checked_weights(arrays, shape.of_weights(), "acoustic model", f"{name}_")
            for name, shape in SHAPES.items()
        }
        speaker = checked_weights(arrays, _SPEAKER_SHAPES, "acoustic model")
        self._centre, self._spread, mean, unexplained, reliance = speaker.values()
        self.speaker = SpectralStatistics(mean, unexplained.clip(0, 3), float(reliance.clip(0, 2)))

    def prosody(self, features: Records) -> Floats:
        """(syllables, OUTPUTS), as the linear network gives them."""
        scaled = forward(self._networks["prosody"], *syllable_inputs(features))
        return self._centre + self._spread * scaled

    def with_full_range(self, outputs: Floats) -> Floats:
        """Regression narrows the range of pitch, and this widens it again."""
        outputs[:, PITCH] += _LOST_RANGE * (outputs[:, PITCH] - self._centre[PITCH])
        return outputs

    def spectra(self, features: Records, log_lengths_s: Floats, pitch: Floats) -> Floats:
        """(syllables, POINTS, TERMS), given each one's two lengths and its pitch at the points."""
        inputs = part_inputs(features, log_lengths_s, pitch, self._centre, self._spread)
        parts = forward(self._networks["spectrum"], *inputs).reshape(len(features), -1, TERMS)
        spectra = _JOINING[np.sign(features["initial"])] @ parts
        return (self.speaker.mean + TERM_SCALES * spectra).clip(-127, 127)


def syllable_inputs(features: Records) -> tuple[Ints, Floats]:
    places = np.array([features[name] for name in _PLACE_MEASURES]).T
    return _SYLLABLE_INPUTS.rows(features), (places * _PLACE_STEPS - 1).astype(np.float32)


def part_inputs(
    features: Records, log_lengths_s: Floats, pitch: Floats, centre: Floats, spread: Floats
) -> tuple[Ints, Floats]:
    """PARTS rows for each syllable. The measures are its lengths, and the pitch at either end."""
    rows = _PART_INPUTS.rows(features)[:, None] + _PART_ROWS
    lengths = slice(INITIAL, FINAL + 1)
    measures = np.empty((len(rows), PARTS, 4), np.float32)
    measures[..., :2] = ((log_lengths_s - centre[lengths]) / spread[lengths])[:, None]
    measures[..., INITIAL] *= (features["initial"] > 0)[:, None]
    ends = pitch[:, PART_POINTS[:, ::STEPS]]
    measures[..., 2:] = (ends - centre[MEAN_PITCH]) / (2 * spread[MEAN_PITCH])
    return rows.reshape(PARTS * len(rows), -1), measures.reshape(-1, 4).clip(-3, 3)
