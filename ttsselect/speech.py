"""What a voice gives back: samples, and when each syllable is said."""

import math
import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from ttsselect.output.audio import write_audio
from ttsselect.output.formats import choose_format
from ttsselect.records.utterance import (
    Break,
    Samples,
    Seconds,
    Spoken,
    Syllable,
    Utterance,
    to_samples,
)

_LEVEL_FRAME_S = 0.004
_SILENT_POWER_SHARE = 1e-4  # 40 dB below a syllable's loudest moment
_PAUSE_S = 0.02  # a shorter gap between syllables is not one
_FADE_S = 0.05  # the longest that sound may go on after an engine's own end for it


@dataclass(frozen=True, slots=True, kw_only=True)
class Timing:
    """When one Mandarin syllable or English word is said, and where it was written."""

    text: str  # as normalised: Simplified script, numbers in words
    reading: str  # pinyin as spoken, or ARPAbet phones with spaces between
    start_s: Seconds
    end_s: Seconds
    offset: int  # input[offset:end_offset] is what this is read from
    end_offset: int
    ends_word: bool = True
    break_after: Break = Break.NONE
    other_readings: tuple[str, ...] = ()

    def delayed(self, seconds: Seconds) -> "Timing":
        return replace(self, start_s=self.start_s + seconds, end_s=self.end_s + seconds)


@dataclass(frozen=True, slots=True, eq=False)
class Speech:
    """Mono float32 samples with full scale at 1, and timings counted from the first of them."""

    samples: Samples = field(repr=False)
    sample_rate: int
    timings: tuple[Timing, ...] = field(default=(), repr=False)

    @property
    def duration_s(self) -> Seconds:
        """The length of the samples."""
        return len(self.samples) / self.sample_rate

    def save(
        self,
        path: str | os.PathLike[str],
        *,
        format: str | None = None,
        sample_rate: int | None = None,
    ) -> None:
        """Write an audio file, in the format that its suffix names unless one is given.

        `format` is one of those of `say --format`. `sample_rate` is in Hz; by default the speech's
        own is kept where the format allows.
        """
        audio_format = choose_format(format, Path(path))
        write_audio([self.samples], self.sample_rate, Path(path), audio_format, sample_rate)


def from_spoken(clause: Utterance, spoken: Spoken, sample_rate: int) -> Speech:
    """Put the times that an engine gives together with the tokens that it spoke."""
    timings = tuple(
        Timing(
            text=token.text,
            reading=token.pinyin if isinstance(token, Syllable) else " ".join(token.phones),
            start_s=start_s,
            end_s=end_s,
            offset=token.offset,
            end_offset=token.end_offset,
            ends_word=token.ends_word,
            break_after=token.break_after,
            other_readings=token.other_readings if isinstance(token, Syllable) else (),
        )
        for token, (start_s, end_s) in zip(clause.tokens, spoken.spans_s.tolist(), strict=True)
    )
    return Speech(spoken.samples, sample_rate, timings)


def tightened(speech: Speech) -> Speech:
    """Move each timing that borders a pause to where its sound really begins or ends.

    Engines count a stop's silent closure as part of its syllable, and a fade-out as no part of it.
    """
    timings = list(speech.timings)
    for index, timing in enumerate(speech.timings):
        previous_end_s = speech.timings[index - 1].end_s if index else -math.inf
        next_start_s = timings[index + 1].start_s if index + 1 < len(timings) else math.inf
        follows_pause = timing.start_s - previous_end_s >= _PAUSE_S
        leads_to_pause = next_start_s - timing.end_s >= _PAUSE_S
        if follows_pause or leads_to_pause:
            latest_s = min(timing.end_s + _FADE_S, next_start_s, speech.duration_s)
            start_s, end_s = _heard_s(speech, timing, latest_s)
            start_s = start_s if follows_pause else timing.start_s
            end_s = end_s if leads_to_pause else timing.end_s
            timings[index] = replace(timing, start_s=start_s, end_s=end_s)
    return Speech(speech.samples, speech.sample_rate, tuple(timings))


def _heard_s(speech: Speech, timing: Timing, latest_s: Seconds) -> tuple[Seconds, Seconds]:
    rate = speech.sample_rate
    frame = to_samples(_LEVEL_FRAME_S, rate)
    start, end, latest = (to_samples(s, rate) for s in (timing.start_s, timing.end_s, latest_s))
    inner_count, count = (min(end, latest) - start) // frame, (latest - start) // frame
    if inner_count < 1:
        return timing.start_s, timing.end_s
    frames = speech.samples[start : start + count * frame].reshape(count, frame)
    powers = np.einsum("fi,fi->f", frames, frames).tolist()
    least = max(powers[:inner_count]) * _SILENT_POWER_SHARE
    heard = [index for index in range(inner_count) if powers[index] >= least]
    least = max(least, 4 * max(powers[-2:]))  # a fade-out stands above the noise that follows it
    heard += [index for index in range(inner_count, count) if powers[index] > least]
    return (start + heard[0] * frame) / rate, (start + (heard[-1] + 1) * frame) / rate


def on_one_clock(chunks: Iterable[Speech]) -> Iterator[tuple[Samples, list[Timing]]]:
    """Each chunk's samples, with its timings counted from the start of the first chunk."""
    elapsed = 0  # in samples, so that a whole book gathers no rounding error
    for chunk in chunks:
        start_s = elapsed / chunk.sample_rate
        timings = [timing.delayed(start_s) if elapsed else timing for timing in chunk.timings]
        yield chunk.samples, timings
        elapsed += len(chunk.samples)


def concatenate(chunks: Iterable[Speech]) -> Speech:
    """Join one or more chunks of the same sample rate, end to end."""
    chunks = list(chunks)
    if len(chunks) == 1:
        return chunks[0]
    sample_rates = {chunk.sample_rate for chunk in chunks}
    if len(sample_rates) != 1:
        raise ValueError(f"need chunks of one sample rate, not {sorted(sample_rates)}")
    timings = tuple(timing for _, some in on_one_clock(chunks) for timing in some)
    return Speech(np.concatenate([chunk.samples for chunk in chunks]), sample_rates.pop(), timings)
