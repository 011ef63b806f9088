import numpy as np
import pytest
from scipy.signal import welch

from tests import gcin
from tests.hmm.distortion import distortion_db
from tests.hmm.sptk import sptk
from tests.signals import RATE, decibels, hiss, praat_f0, praat_formants, vowel
from ttsselect.dsp.f0 import track_f0
from ttsselect.hmm.vocoder.analysis import analyse
from ttsselect.hmm.vocoder.cheaptrick import log_envelopes
from ttsselect.hmm.vocoder.excitation import BANDS, excite
from ttsselect.hmm.vocoder.mel_cepstrum import cosine_basis, fit_mel_cepstra
from ttsselect.hmm.vocoder.mlsa import mlsa_filter
from ttsselect.hmm.vocoder.synthesis import vocode

WARPING = 0.42
HOP = 80


@pytest.fixture(scope="module")
def speech():
    samples = np.concatenate([gcin.syllable(s) for s in ("shan1", "qiu2")]).astype(np.float32)
    return samples, analyse(samples, RATE, track_f0(samples, RATE, 60, 400))


@pytest.mark.parametrize(("steps", "limit_db"), [(2, 0.3), (40, 0.02)])
def test_the_fit_reaches_sptk_mcep(speech, steps, limit_db):
    samples, parameters = speech
    frames = np.flatnonzero(parameters.f0_hz)[::4]
    envelopes = log_envelopes(
        samples, frames * float(HOP), RATE / parameters.f0_hz[frames].astype(float), 1024
    )
    theirs = sptk(f"mcep -a {WARPING} -m 39 -l 1024 -q 4 -d 1e-7 -j 99", np.exp(envelopes))
    ours = fit_mel_cepstra(envelopes, 39, WARPING, steps)
    assert distortion_db(ours, theirs.reshape(-1, 40)).mean() < limit_db
    assert ours[:, 0] == pytest.approx(theirs[::40], abs=0.05)


def test_the_filter_matches_sptk_mlsadf(speech, tmp_path):
    cepstra = speech[1].mel_cepstra
    cepstra.tofile(tmp_path / "mcep")
    source = np.random.default_rng(0).normal(size=HOP * (len(cepstra) - 1))
    theirs = sptk(f"mlsadf -a {WARPING} -m 39 -p {HOP} -P 5", source, tmp_path / "mcep")
    ours = mlsa_filter(source, cepstra, WARPING, HOP)
    assert decibels(ours - theirs) < decibels(theirs) - 25


@pytest.mark.parametrize("depth", [1, 2.5])
def test_the_filter_has_the_spectrum_of_its_cepstrum_however_deep(speech, depth):
    cepstrum = depth * speech[1].mel_cepstra[len(speech[1].f0_hz) // 4]
    response = mlsa_filter(np.eye(1, 8192)[0], np.array([cepstrum] * 2), WARPING, 8192)
    wanted = cepstrum @ cosine_basis(39, WARPING, 4097)
    audible = wanted > wanted.max() - 10
    assert np.log(np.abs(np.fft.rfft(response)))[audible] == pytest.approx(
        wanted[audible], abs=0.03
    )


def test_the_filter_stays_stable_on_nonsense():
    cepstra = np.tile(np.random.default_rng(0).normal(0, 8, 40), (50, 1))
    response = np.abs(mlsa_filter(np.eye(1, 40_000)[0], cepstra, WARPING, 800))
    assert response[-1000:].max() < 1e-3 * response.max() < np.inf


def test_the_envelope_depends_neither_on_pitch_nor_on_where_the_pulses_fall():
    low, high = (
        analyse(vowel(hz).samples, RATE, np.full(60, hz), 20).mel_cepstra for hz in (90.0, 130.0)
    )
    speech_band = cosine_basis(39, WARPING, 129)[:, 4:56] * 20 / np.log(10)
    assert (low @ speech_band).std(axis=0).mean() < 0.5
    assert np.abs((low - high).mean(axis=0) @ speech_band).mean() < 1.5


def test_aperiodicity_finds_the_noise_in_each_band():
    pulses = np.zeros(RATE)
    pulses[::100] = 10
    noise = np.fft.rfft(np.random.default_rng(0).normal(size=RATE))
    noise *= np.where(np.arange(len(noise)) < 2200, 0.1, 1.0)
    samples = (pulses + np.fft.irfft(noise)).astype(np.float32)
    shares = analyse(samples, RATE, np.full(150, 160.0), 20).log_aperiodicity
    assert np.exp(shares).mean(axis=0) == pytest.approx([0.01, 0.01, 0.5, 0.5, 0.5], rel=0.35)


@pytest.mark.parametrize("rate", [8_000, 22_050])
@pytest.mark.parametrize(("f0_hz", "share"), [(0, 1.0), (173, 1e-4), (173, 0.5)])
def test_the_excitation_is_white_at_any_mixture(rate, f0_hz, share):
    source = excite(
        np.full(400, float(f0_hz)), np.full((400, BANDS), np.log(share)), rate, 2 * rate
    )
    density = welch(source, nperseg=32, detrend=False)[1][2:-2] / 2
    assert density == pytest.approx(1, abs=0.2)
    assert abs(source.mean()) < 0.005


def test_pulses_between_samples_leave_nothing_between_the_harmonics():
    source = excite(np.full(220, 333.0), np.full((220, BANDS), -30.0), RATE, RATE + 800)
    power = np.abs(np.fft.rfft(source[400:-400]))[:7000] ** 2
    assert power[::333].sum() > 0.9999 * power.sum()


def test_resynthesis_keeps_pitch_formants_and_level():
    samples = vowel(110, 150).samples
    made = vocode(analyse(samples, RATE, np.linspace(110, 150, 100)), RATE)
    assert len(made) == len(samples)
    assert praat_f0(made, [0.125, 0.375]) == pytest.approx([120, 140], rel=0.01)
    assert praat_formants(made) == pytest.approx(praat_formants(samples), rel=0.05)
    assert decibels(made) == pytest.approx(decibels(samples), abs=2)


def test_resynthesised_noise_stays_noise():
    made = vocode(analyse(hiss(0.5), RATE, np.zeros(100)), RATE)
    assert np.isnan(praat_f0(made, [0.1, 0.2, 0.3, 0.4])).all()
    assert decibels(made) == pytest.approx(decibels(hiss(0.5)), abs=2)
