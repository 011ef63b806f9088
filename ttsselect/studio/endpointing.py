"""Where the speech is in a take that also holds silence and the clicks of a key."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage, signal

from ttsselect.corpus_tools.analysis.audio_files import resampled
from ttsselect.dsp.f0 import HUMAN_RANGE_HZ, track_f0
from ttsselect.dsp.level import active_power_db
from ttsselect.records.utterance import FRAME_S, Flags, Floats, Samples, Seconds, to_samples

_RATE_HZ = 16_000
_HOP_S = 0.01  # lengths below are in these frames
_RUMBLE_HZ = 90  # a build removes what is below about this, so it is no fault
_SILENT_POWER = 1e-12
_NOISE_FRAMES = 30
_ABOVE_NOISE_DB, _BELOW_SPEECH_DB = 8.0, 35.0  # a sound is over both of these
_SYLLABLE_BELOW_SPEECH_DB, _SYLLABLE_VOICED_FRAMES = 20.0, 4
_CLICK_FRAMES, _CLICK_SHARE = 3, 0.7  # of its energy is in so few frames
_BRIDGED_FRAMES, _WHISPER_GAP_FRAMES = 2, 15
_MARGIN_FRAMES, _EDGE_FRAMES = 25, 3


@dataclass(frozen=True, slots=True)
class Endpoints:
    """The speech of a take, with a quiet margin at each end."""

    start_s: Seconds
    end_s: Seconds
    level_db: float  # against full scale
    noise_db: float
    is_cut_off: bool  # the speech is still loud at an end of the take

    def of(self, samples: Samples, sample_rate: int) -> Samples:
        """That part of the take."""
        return samples[to_samples(self.start_s, sample_rate) : to_samples(self.end_s, sample_rate)]


def find_endpoints(samples: Samples, sample_rate: int) -> Endpoints | None:
    """None if nobody speaks."""
    if len(samples) < _NOISE_FRAMES * _HOP_S * sample_rate:
        return None
    powers, voiced = _frames(samples, sample_rate)
    levels_db = 10 * np.log10(powers)
    steady = np.sort(ndimage.uniform_filter1d(powers, 5).clip(_SILENT_POWER))
    noise_db = float(10 * np.log10(steady[min(len(steady) // 20, _NOISE_FRAMES)]))
    voiced &= levels_db > noise_db + _ABOVE_NOISE_DB
    if not voiced.any():
        return None
    level_db = active_power_db(ndimage.median_filter(powers, 7)[voiced])  # clicks are too short
    sounds = _runs(levels_db > max(noise_db + _ABOVE_NOISE_DB, level_db - _BELOW_SPEECH_DB))
    loud = levels_db > level_db - _SYLLABLE_BELOW_SPEECH_DB
    lasting = [sound for sound in sounds if not _is_click(powers[sound])]
    syllables = [
        sound for sound in lasting if (voiced & loud)[sound].sum() >= _SYLLABLE_VOICED_FRAMES
    ]
    if not syllables:
        return None

    # A consonant or a whispered last syllable may stand a little apart from the voiced sounds.
    start, end = syllables[0].start, syllables[-1].stop
    start = min(sound.start for sound in lasting if sound.stop >= start - _WHISPER_GAP_FRAMES)
    end = max(sound.stop for sound in lasting if sound.start <= end + _WHISPER_GAP_FRAMES)
    loud_speech = start + np.flatnonzero(loud[start:end])
    is_cut_off = loud_speech[0] < _EDGE_FRAMES or loud_speech[-1] >= len(loud) - _EDGE_FRAMES
    # The margins stop short of any other sound, such as a key's click.
    before = max((sound.stop + 1 for sound in sounds if sound.stop < start), default=0)
    after = min((sound.start - 1 for sound in sounds if sound.start > end), default=len(powers))
    start, end = max(start - _MARGIN_FRAMES, before), min(end + _MARGIN_FRAMES, after)
    return Endpoints(start * _HOP_S, end * _HOP_S, level_db, noise_db, bool(is_cut_off))


def _frames(samples: Samples, sample_rate: int) -> tuple[Floats, Flags]:
    """The mean square of each frame, and whether it is voiced."""
    high_pass = signal.butter(6, _RUMBLE_HZ, "highpass", fs=_RATE_HZ, output="sos")
    sound = signal.sosfilt(high_pass, resampled(samples - samples.mean(), sample_rate, _RATE_HZ))
    width = to_samples(_HOP_S, _RATE_HZ)
    count = len(sound) // width
    powers = np.square(sound[: count * width]).reshape(count, width).mean(axis=1) + _SILENT_POWER
    f0_hz = track_f0(sound.astype(np.float32), _RATE_HZ, *HUMAN_RANGE_HZ)
    middles = ((np.arange(count) + 0.5) * _HOP_S / FRAME_S).round().astype(int)
    return powers, f0_hz.take(middles, mode="clip") > 0


def _runs(flags: Flags) -> list[slice]:
    bridged = flags | ndimage.binary_closing(flags, np.ones(_BRIDGED_FRAMES + 1))
    return [run for (run,) in ndimage.find_objects(ndimage.label(bridged)[0])]


def _is_click(powers: Floats) -> bool:
    return bool(np.sort(powers)[-_CLICK_FRAMES:].sum() > _CLICK_SHARE * powers.sum())
