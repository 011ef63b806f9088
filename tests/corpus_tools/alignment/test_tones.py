import numpy as np
import pytest

from ttsselect.corpus_tools.alignment.tones import pitch_at, pitch_within
from ttsselect.records.utterance import FRAME_S


@pytest.mark.parametrize("voiced_share", [0, 0.1, 0.7])
def test_each_stretch_has_the_pitch_that_it_would_have_alone(voiced_share):
    chance = np.random.default_rng(0)
    f0_hz = chance.uniform(80, 300, 400) * (chance.random(400) < voiced_share)
    starts_s = chance.uniform(0, 2, 100)
    ends_s = starts_s + chance.uniform(0, 0.2, 100)
    times_s = np.linspace(starts_s, ends_s, 7, axis=1)

    found = pitch_within(f0_hz, starts_s, ends_s, times_s)

    for pitch, row_s in zip(found, times_s, strict=True):
        inside = slice(int(row_s[0] / FRAME_S), int(row_s[-1] / FRAME_S) + 2)
        alone = np.zeros_like(f0_hz)
        alone[inside] = f0_hz[inside]
        assert pitch == pytest.approx(pitch_at(alone if alone.any() else f0_hz, row_s))
