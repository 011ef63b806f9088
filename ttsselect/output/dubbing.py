"""Subtitles spoken at their own times."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ttsselect.engines.clauses import SPEED_RANGE
from ttsselect.errors import warn
from ttsselect.frontend.files.cues import Cue
from ttsselect.output.subtitles import timestamp
from ttsselect.records.utterance import Seconds, to_samples
from ttsselect.speech import Speech, Timing
from ttsselect.voice import Voice

_MOST_SPEED_UP = 1.6
_MOST_TRIES = 4  # the length is not exactly inverse to the speed
_AIMED_SHARE = 0.98  # of the time there is
_UNNOTICED_S = 0.1
_LONG_OPENING_S = 600.0
_FADE_S = 0.01
_LONGEST_SILENT_CHUNK_S = 10.0


def dub(
    voice: Voice, settings: Mapping[str, Any], pieces: Iterable[str], cues: Sequence[Cue]
) -> Iterator[Speech]:
    """One track from time 0 to the end of the last cue. No words are dropped or overlap.

    The pieces are of a text that has a line for each cue.
    """
    whole_text = "".join(pieces)
    rate = voice.sample_rate
    elapsed_samples, offset = 0, 0
    following_s = [*(cue.start_s for cue in cues[1:]), math.inf]
    _warn_of_long_opening(cues[0])
    for cue, next_s in zip(cues, following_s, strict=True):
        text = whole_text[offset : offset + len(cue.text) + 1]
        start_s = max(cue.start_s, elapsed_samples / rate)
        end_s = min(cue.end_s, next_s) if next_s > cue.start_s else cue.end_s
        speech = _fitted(voice, settings, text, end_s - start_s)
        if speech.timings:
            _warn_if_out_of_time(cue, start_s, start_s + speech.duration_s, end_s)
            start = max(to_samples(cue.start_s, rate), elapsed_samples)
            yield from _silence(start - elapsed_samples, rate)
            yield replace(speech, timings=tuple(_moved(one, offset) for one in speech.timings))
            elapsed_samples = start + len(speech.samples)
        offset += len(text)
    last_s = max(cue.end_s if math.isfinite(cue.end_s) else cue.start_s for cue in cues)
    yield from _silence(to_samples(last_s, rate) - elapsed_samples, rate)


def _moved(timing: Timing, characters: int) -> Timing:
    offset, end_offset = timing.offset + characters, timing.end_offset + characters
    return replace(timing, offset=offset, end_offset=end_offset)


def _warn_of_long_opening(first: Cue) -> None:
    if first.text and first.start_s >= _LONG_OPENING_S:
        warn(
            f"the first cue is at {timestamp(first.start_s, webvtt=True)}, so the track opens with "
            f"{first.start_s // 60:.0f} minutes of silence; if the times count from 01:00:00, as "
            "video editors' often do, shift them back with a subtitle editor"
        )


def _fitted(voice: Voice, settings: Mapping[str, Any], text: str, room_s: Seconds) -> Speech:
    speed = settings["speed"]
    fastest = min(speed * _MOST_SPEED_UP, SPEED_RANGE[1])
    for _ in range(_MOST_TRIES):
        speech = _trimmed(voice.say(text, **{**settings, "speed": speed}))
        if speech.duration_s <= room_s or speed >= fastest or not speech.timings:
            break
        speed = min(speed * speech.duration_s / (_AIMED_SHARE * max(room_s, _FADE_S)), fastest)
    return speech


def _trimmed(speech: Speech) -> Speech:
    """Without the quiet before its first word and after its last."""
    if not speech.timings:
        return speech
    rate = speech.sample_rate
    start = max(to_samples(speech.timings[0].start_s - _FADE_S, rate), 0)
    samples = speech.samples[start : to_samples(speech.timings[-1].end_s + _FADE_S, rate)].copy()
    fade = np.linspace(0, 1, min(to_samples(_FADE_S, rate), len(samples)), dtype=np.float32)
    samples[: len(fade)] *= fade
    samples[len(samples) - len(fade) :] *= fade[::-1]
    return Speech(samples, rate, tuple(timing.delayed(-start / rate) for timing in speech.timings))


def _silence(count: int, rate: int) -> Iterator[Speech]:
    size = to_samples(_LONGEST_SILENT_CHUNK_S, rate)
    for start in range(0, count, size):
        yield Speech(np.zeros(min(size, count - start), np.float32), rate)


def _warn_if_out_of_time(cue: Cue, start_s: Seconds, end_s: Seconds, due_s: Seconds) -> None:
    if end_s - due_s <= _UNNOTICED_S:
        return
    place = timestamp(cue.start_s, webvtt=True)
    late_s = start_s - cue.start_s
    late = f"starts {late_s:.1f} s late and " if late_s > _UNNOTICED_S else ""
    warn(
        f"cue {cue.number} at {place} ({cue.text[:12]}) does not fit: it {late}runs "
        f"{end_s - due_s:.1f} s over even when sped up; shorten it or give it more time"
    )
