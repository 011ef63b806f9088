"""How well the network predicts recordings that it was not trained on."""

from dataclasses import fields

import numpy as np

from ttsselect.prosody_nn.inputs import PAUSE_INPUTS, PROSODY_INPUTS
from ttsselect.prosody_nn.outputs import FINAL, INITIAL, LEVEL, PITCH, PITCH_BASIS
from ttsselect.prosody_nn.training import Examples, fit_prosody, has_sentences
from ttsselect.records.units import REFERENCE_HZ
from ttsselect.records.utterance import Flags

_HELD_OUT_OF_TEN = (0, 4, 7)  # three tenths, as in the paper


def held_out_errors(examples: Examples) -> dict[str, float]:
    """RMSE over standard deviation for each quantity of the paper's table 8, in its units.

    0 is perfect and 1 no better than the mean. The default weights are left out, since they may
    have been trained on this very corpus. Empty for a corpus with too few sentences to learn from.
    """
    recordings = np.cumsum(examples.features["from_start"] == 0)
    held_out = np.isin(recordings % 10, _HELD_OUT_OF_TEN)
    training = _rows(examples, ~held_out)
    test = _rows(examples, held_out & (examples.in_sentence > 0))
    if not has_sentences(training) or not len(test.outputs):
        return {}
    weights = fit_prosody(training, None)
    outputs = weights["prosody"][PROSODY_INPUTS.rows(test.features)].sum(axis=1)
    pauses_s = weights["pause"][PAUSE_INPUTS.rows(test.features)].sum(axis=1)[:, 0]
    both = np.stack([outputs, test.outputs])
    is_pitched = test.trust[:, PITCH.start] > 0.25 * test.trust[:, FINAL]
    # As in the paper, a syllable with no initial counts as one of no length.
    has_initial = test.trust[:, INITIAL] > 0
    quantities = {
        "pitch": REFERENCE_HZ * 2 ** (both[:, is_pitched, PITCH] @ PITCH_BASIS / 12),
        "initial": np.exp(both[..., INITIAL]) * has_initial,
        "final": np.exp(both[..., FINAL]),
        "pause": np.stack([np.maximum(pauses_s, 0), test.pauses_s])[:, np.isfinite(test.pauses_s)],
        "energy": both[..., LEVEL],
    }
    return {
        name: float(np.sqrt(np.mean(np.square(predicted - measured))) / measured.std())
        for name, (predicted, measured) in quantities.items()
        if measured.size and measured.std() > 0
    }


def _rows(examples: Examples, chosen: Flags) -> Examples:
    return Examples(*(getattr(examples, field.name)[chosen] for field in fields(Examples)))
