import numpy as np
import pytest

from ttsselect.speech import Speech, Timing, concatenate, tightened

RATE = 16_000


def timing(start_s, end_s):
    return Timing(text="啊", reading="a1", start_s=start_s, end_s=end_s, offset=0, end_offset=1)


def spans_s(speech):
    return np.array([(one.start_s, one.end_s) for one in speech.timings])


def test_joined_chunks_count_time_from_the_first():
    chunk = Speech(np.zeros(RATE // 2, np.float32), RATE, (timing(0.1, 0.3),))
    joined = concatenate([chunk] * 3)
    assert joined.duration_s == 1.5
    np.testing.assert_allclose(spans_s(joined), [(0.1, 0.3), (0.6, 0.8), (1.1, 1.3)])
    with pytest.raises(ValueError, match="one sample rate"):
        concatenate([chunk, Speech(chunk.samples, 8_000)])


def test_only_edges_next_to_a_pause_move_to_the_sound():
    samples = np.zeros(2 * RATE, np.float32)
    for start_s, end_s in [(0.16, 0.3), (0.45, 0.6), (1.05, 1.33)]:
        samples[int(start_s * RATE) : int(end_s * RATE)] = 0.1
    given = [(0.1, 0.4), (0.4, 0.7), (1.0, 1.3), (1.5, 1.6), (1.9, 1.9)]
    speech = tightened(Speech(samples, RATE, tuple(timing(*span) for span in given)))
    expected = [(0.16, 0.4), (0.4, 0.6), (1.05, 1.33), *given[3:]]
    np.testing.assert_allclose(spans_s(speech), expected, atol=0.005)


def loud_stretch_s(speech, from_s, to_s, within_db):
    """When the sound between two moments comes this near to its peak, and when it leaves."""
    rate = speech.sample_rate
    samples = speech.samples[int(from_s * rate) : int(to_s * rate)]
    power = np.convolve(samples**2, np.ones(rate // 250), "same")
    return from_s + np.flatnonzero(power > power.max() / 10 ** (within_db / 10))[[0, -1]] / rate


@pytest.mark.parametrize("speed", [0.25, 0.6, 1, 1.7, 4])
def test_syllables_between_pauses_are_timed_to_20_ms(small_voice, speed):
    speech = small_voice.say("大。他。妈。是。" * 3, speed=speed)
    found = spans_s(speech)
    middles_s = [0, *(found[:-1, 1] + found[1:, 0]) / 2, speech.duration_s]
    # A slowed fade can linger at the 40 dB that is aimed for, so that is bracketed.
    heard = [
        [loud_stretch_s(speech, *middles_s[i : i + 2], within_db) for i in range(12)]
        for within_db in (38, 42)
    ]
    np.testing.assert_allclose(found, np.clip(found, np.min(heard, 0), np.max(heard, 0)), atol=0.02)
