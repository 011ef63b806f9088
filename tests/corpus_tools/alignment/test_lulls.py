import numpy as np
import pytest

from ttsselect.corpus_tools.alignment.lulls import find_lulls


def levels_db(*stretches):
    """From pairs of a level and a number of frames."""
    return np.concatenate([np.full(frames, float(level)) for level, frames in stretches])


@pytest.mark.parametrize("background_db", [-70, -38])
def test_a_pause_is_found_over_silence_and_over_music(background_db):
    is_lull = find_lulls(levels_db((-18, 100), (background_db, 50), (-18, 100)))
    assert is_lull[103:147].all()
    assert not is_lull[:100].any()
    assert not is_lull[150:].any()


@pytest.mark.parametrize(
    "stretches",
    [
        pytest.param([(-18, 100), (-60, 12), (-18, 100)], id="a stop's closure"),
        pytest.param([(-18, 100), (-28, 50), (-18, 100)], id="a weak syllable"),
        pytest.param([(-18, 30), (-40, 30)], id="the creaky end of a lone word"),
    ],
)
def test_quiet_speech_is_no_lull(stretches):
    assert not find_lulls(levels_db(*stretches)).any()


def test_a_faint_syllable_above_a_silent_background_is_no_lull():
    is_lull = find_lulls(levels_db((-18, 150), (-42, 40), (-70, 50)))
    assert not is_lull[:190].any()
    assert is_lull[195:235].all()
