import numpy as np
import pytest
import scipy.signal

from ttsselect.dsp.mfcc import mel_bands, mfcc_at
from ttsselect.errors import TtsselectError
from ttsselect.records.units import LIFTER, SPECTRUM_STEP_DB, SpectralStatistics
from ttsselect.records.utterance import SPEECH_LEVEL_DB
from ttsselect.wsola.differential_filter import DifferentialFilter, Guide, frame_samples

SPEAKER = SpectralStatistics(np.zeros(17, np.float32), np.zeros(17, np.float32), 1.0)


def vowel(formant_hz, rate):
    noise = np.random.default_rng(0).normal(0, 0.05, rate)
    ringing = scipy.signal.lfilter(*scipy.signal.iirpeak(formant_hz, 3, rate), noise)
    return (ringing + 0.1 * noise).astype(np.float32)


def terms(samples, rate):
    """As units are measured, which shares no code with the filter's own analysis."""
    level_db, *cepstra = mfcc_at(samples, rate, np.arange(0.1, 0.9, 0.01)).mean(axis=0)
    return np.array([level_db - SPEECH_LEVEL_DB, *(cepstra * LIFTER / SPECTRUM_STEP_DB)], "f4")


def mended(samples, rate, wanted, shares, volume_db=0.0):
    knots = np.linspace(0, len(samples), len(shares))
    guide = Guide(knots, np.tile(wanted, (len(knots), 1)), np.array(shares), knots * 0 + volume_db)
    bands = mel_bands(rate, frame_samples(rate))
    return DifferentialFilter(rate, bands, SPEAKER).mend(samples, guide)


@pytest.mark.parametrize("rate", [8_000, 16_000, 22_050, 48_000])
@pytest.mark.parametrize("share", [0.3, 0.7])
def test_spectrum_and_level_go_their_share_of_the_way(rate, share):
    source, wanted = vowel(700, rate), terms(2 * vowel(1100, rate), rate)
    before, after = terms(source, rate), terms(mended(source, rate, wanted, [share] * 2)[0], rate)
    assert (after - before)[0] / (wanted - before)[0] == pytest.approx(share, abs=0.05)
    left = np.linalg.norm((wanted - after)[1:]) / np.linalg.norm((wanted - before)[1:])
    assert left == pytest.approx(1 - share, abs=0.12)


def test_where_there_is_no_share_the_samples_are_kept():
    source = vowel(700, 16_000)
    samples, sizes_db = mended(source, 16_000, terms(vowel(1500, 16_000), 16_000), [0, 0, 0.5])
    np.testing.assert_array_equal(samples[:7500], source[:7500])
    assert sizes_db[0] == 0 < 1 < sizes_db[-1]


@pytest.mark.parametrize("rate", [8_000, 22_050])
def test_frames_add_up_evenly_and_add_no_distortion(rate):
    """A steady tone that is only turned up must come out as that tone and nothing else."""
    tone = (0.05 * np.sin(2 * np.pi * 437 * np.arange(rate) / rate)).astype(np.float32)
    samples, _ = mended(tone, rate, terms(2 * tone, rate), [0.5, 0.5])
    source, made = tone[rate // 4 : -rate // 4], samples[rate // 4 : -rate // 4]
    gain = made @ source / (source @ source)
    assert gain == pytest.approx(2**0.5, rel=0.05)
    assert np.abs(made - gain * source).max() < 0.002 * tone.max()


def test_the_users_volume_is_not_mended_away():
    source, wanted = vowel(700, 16_000), terms(vowel(1100, 16_000), 16_000)
    plain, _ = mended(source, 16_000, wanted, [0.5, 0.5])
    quiet, _ = mended(source / 100, 16_000, wanted, [0.5, 0.5], volume_db=-40)
    np.testing.assert_allclose(100 * quiet, plain, atol=1e-5)


def test_a_filter_bank_of_another_size_is_refused():
    with pytest.raises(TtsselectError, match="damaged"):
        DifferentialFilter(16_000, mel_bands(16_000, 1024), SPEAKER)
