import numpy as np
import pytest
from scipy import signal

from ttsselect.unitdb.compact import codec, mdct
from ttsselect.unitdb.compact.mdct import FRAME_SAMPLES

PAGES = 6


def through_the_codec(samples, snr_db):
    frames = samples.astype(np.float32).reshape(-1, FRAME_SAMPLES)
    mdct.fold(frames)
    coded = [codec.encode(page, snr_db) for page in np.split(frames, PAGES)]
    decoded = np.concatenate([codec.decode(page) for page in coded])
    mdct.unfold(decoded)
    return decoded.ravel(), sum(map(len, coded))


def tilted_noise():
    """Its highest band is 45 dB below its lowest, as in a vowel."""
    white = np.random.default_rng(0).normal(0, 0.002, PAGES * codec.PAGE_SAMPLES)
    return signal.lfilter([1], np.poly([0.9, 0.85]), white)


def test_folding_and_the_dct_are_the_textbook_mdct():
    size = FRAME_SAMPLES
    samples = np.random.default_rng(0).normal(size=3 * size).astype(np.float32)
    places, bins = np.arange(2 * size) + 0.5, np.arange(size)[:, None] + 0.5
    window = np.sin(np.pi / 2 * np.sin(np.pi * places / 2 / size) ** 2)
    basis = window * np.cos(np.pi / size * (places - size / 2) * bins)
    expected = np.sqrt(2 / size) * basis @ samples[size // 2 :][: 2 * size]
    frames = samples.reshape(3, size).copy()
    mdct.fold(frames)
    np.testing.assert_allclose(mdct.dct4(frames)[1], expected, atol=1e-5)
    frames = mdct.dct4(mdct.dct4(frames))
    mdct.unfold(frames)
    np.testing.assert_allclose(frames.ravel(), samples, atol=1e-5)


def test_each_bit_of_a_sample_buys_6_db():
    samples = tilted_noise()
    (rough, few_bytes), (fine, many_bytes) = (through_the_codec(samples, db) for db in (28, 40))
    assert 8 * (many_bytes - few_bytes) / len(samples) == pytest.approx(2, abs=0.3)
    rough_db, fine_db = (20 * np.log10(samples.std() / (x - samples).std()) for x in (rough, fine))
    assert rough_db > 15 and fine_db == pytest.approx(rough_db + 12, abs=2)


@pytest.mark.parametrize("snr_db", [10, 25, 40])
def test_every_band_keeps_its_level_however_few_the_bytes(snr_db):
    samples = tilted_noise()
    decoded, _ = through_the_codec(samples, snr_db)
    before, after = (signal.welch(x, nperseg=64, detrend=False)[1] for x in (samples, decoded))
    assert np.abs(10 * np.log10(after / before)).max() < 2


def test_a_low_tone_brings_no_hiss():
    tone = 0.3 * np.sin(0.1 * np.arange(PAGES * codec.PAGE_SAMPLES))
    _, powers = signal.welch(through_the_codec(tone, 30)[0][1000:-1000], nperseg=512)
    assert powers[128:].sum() < 1e-8 * powers.sum()


def test_silence_and_full_scale():
    time = np.arange(PAGES * codec.PAGE_SAMPLES)
    assert np.abs(through_the_codec(0 * time, 70)[0]).max() < 1 / 32768
    for loud in (np.sin(2.9 * time), np.ones(len(time)), np.sign(np.sin(0.02 * time))):
        assert (through_the_codec(loud, 70)[0] - loud).std() < 0.03
