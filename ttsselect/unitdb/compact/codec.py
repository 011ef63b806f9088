"""A transform coder for one page of audio, which decodes with no header and no other page.

A sentence takes some twenty short pieces from all over a voice. Vorbis, Opus and MP3 are made for
streams, and are slow to start for each piece. Vorbis and MP3 also drop the weak parts of the
spectrum, which costs likeness to the speaker.

Each band of each MDCT frame has a scale, which counts steps of 1.5 dB. An even scale is the step
of the band's quantiser. An odd one is the level of the noise that stands in for a band too weak
to be worth its bits. So no band is ever left empty, however the engine filters it afterwards.
"""

import hashlib
import zlib

import numpy as np

from ttsselect.records.utterance import Samples
from ttsselect.unitdb.compact.mdct import FRAME_SAMPLES, dct4
from ttsselect.unitdb.compact.packing import deflated, inflated

PAGE_FRAMES = 16
PAGE_SAMPLES = PAGE_FRAMES * FRAME_SAMPLES

_BAND_EDGES = np.array([0, 4, 8, 12, 16, 22, 28, 36, 46, 58, 74, 94, 120, 152, 196, FRAME_SAMPLES])
_BAND_WIDTHS = np.diff(_BAND_EDGES)
_SCALE_COUNT = len(_BAND_WIDTHS) * PAGE_FRAMES
_SCALE_DB = 20 * np.log10(2) / 4
_FULL_SCALE = 96  # the scale whose step is 1
_STEPS = (2 ** ((np.arange(256) - _FULL_SCALE) / 4)).astype(np.float32)
_RANDOM_BYTES = np.frombuffer(hashlib.shake_128().digest(2**16 + PAGE_SAMPLES), np.int8)
_NOISE = np.where(_RANDOM_BYTES < 0, -1, 1).astype(np.float32)
_ZERO_STEPS = np.float32(0.15)  # the noise that stands in for a value that was rounded to zero

# The rest only steers the encoder, and is no part of the format.
_FLOOR_DB = -110.0  # below the rounding of 16-bit samples
_SNR_SLOPE = 0.35  # a band that is 1 dB louder gets this much more signal-to-noise ratio
_LEAST_SNR_DB, _MOST_SNR_DB = 5.0, 34.0  # with more, a value would not fit in a byte
_STEP_OVER_NOISE_DB = 10 * np.log10(12)
_ROUNDING = 0.42  # under a half, or the quantiser's noise would make weak bands louder


def encode(folded: Samples, full_scale_snr_db: float) -> bytes:
    """From a page's folded (frames, samples). The signal-to-noise ratio sets the size."""
    spectra = dct4(folded).T
    powers = np.add.reduceat(spectra**2, _BAND_EDGES[:-1]) / _BAND_WIDTHS[:, None]
    levels_db = 10 * np.log10(powers + 10 ** (_FLOOR_DB / 10))
    snrs_db = np.minimum(full_scale_snr_db + _SNR_SLOPE * levels_db, _MOST_SNR_DB)
    steps_db = levels_db - snrs_db + _STEP_OVER_NOISE_DB
    even_scales = 2 * np.rint(steps_db / _SCALE_DB / 2)
    odd_scales = 2 * np.floor(levels_db / _SCALE_DB / 2) + 1
    scales = np.where(snrs_db < _LEAST_SNR_DB, odd_scales, even_scales) + _FULL_SCALE
    scales = scales.astype(np.uint8)

    bin_scales = scales.repeat(_BAND_WIDTHS, axis=0)
    in_steps = (spectra / _STEPS[bin_scales])[bin_scales % 2 == 0]
    values = np.trunc(in_steps + np.copysign(_ROUNDING, in_steps)).astype(np.int8)
    changes = np.diff(scales.ravel(), prepend=np.uint8(0))
    large_values, small_values = np.split(values, [len(values) // 3])  # low bins, and high ones
    return deflated([changes, large_values, small_values], zlib.Z_HUFFMAN_ONLY)


def decode(coded: object) -> Samples:
    """A page's folded (frames, samples). Raises ValueError for what is not a coded page."""
    data = inflated(coded, _SCALE_COUNT + PAGE_SAMPLES)
    scales = np.frombuffer(data, np.uint8, _SCALE_COUNT).cumsum(dtype=np.uint8)
    scales = scales.reshape(-1, PAGE_FRAMES)
    is_quantised = (scales % 2 == 0).repeat(_BAND_WIDTHS, axis=0)
    if _SCALE_COUNT + np.count_nonzero(is_quantised) != len(data):
        raise ValueError("its values do not fit its scales")
    noise_start = zlib.crc32(data) % 2**16  # the same noise each time, but not in each page
    noise = _NOISE[noise_start:][:PAGE_SAMPLES].reshape(is_quantised.shape)
    values = noise.copy()
    values[is_quantised] = np.frombuffer(data, np.int8, offset=_SCALE_COUNT)
    values += (values == 0) * _ZERO_STEPS * noise
    spectra = values * _STEPS[scales].repeat(_BAND_WIDTHS, axis=0)
    return dct4(spectra.T)
