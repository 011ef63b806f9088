"""What a voice gives back: samples, and when each syllable is said."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from ttsselect.output.audio import write_audio
from ttsselect.output.formats import choose_format
from ttsselect.utterance import Break, Samples, Seconds, Spoken, Syllable, Utterance, to_samples

_LEVEL_FRAME_S = 0.004
_SILENT_POWER_SHARE = 1e-4  # 40 dB below a syllable's loudest moment
_SHORTEST_PAUSE_S = 0.02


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
        return len(self.samples) / self.sample_rate

    def save(
        self,
        path: str | os.PathLike[str],
        *,
        format: str | None = None,
        sample_rate: int | None = None,
    ) -> None:
        """Write an audio file, in the format that its suffix names unless one is given."""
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
    """Move each timing that borders a pause in to where its sound really begins or ends.

    Engines count a stop's closure and a vowel's dying away as part of the syllable. Next to a
    pause, a listener hears those as more pause.
    """
    timings, rate = list(speech.timings), speech.sample_rate
    frame = to_samples(_LEVEL_FRAME_S, rate)
    inner = [b.start_s - a.end_s >= _SHORTEST_PAUSE_S for a, b in pairwise(timings)]
    is_pause = [True, *inner, True]
    for index, timing in enumerate(speech.timings):
        if not (is_pause[index] or is_pause[index + 1]):
            continue
        own = speech.samples[to_samples(timing.start_s, rate) : to_samples(timing.end_s, rate)]
        if len(own) < frame:
            continue
        power = np.add.reduceat(own * own, np.arange(0, len(own), frame))
        heard = np.flatnonzero(power >= power.max() * _SILENT_POWER_SHARE)
        first_s, last_s = (
            timing.start_s + int(i) * frame / rate for i in (heard[0], heard[-1] + 1)
        )
        timings[index] = replace(
            timing,
            start_s=first_s if is_pause[index] else timing.start_s,
            end_s=min(last_s, timing.end_s) if is_pause[index + 1] else timing.end_s,
        )
    return replace(speech, timings=tuple(timings))


def on_one_clock(chunks: Iterable[Speech]) -> Iterator[tuple[Samples, list[Timing]]]:
    """Each chunk's samples, with its timings counted from the start of the first chunk."""
    elapsed = 0  # in samples, so that a whole book gathers no rounding error
    for chunk in chunks:
        start_s = elapsed / chunk.sample_rate
        yield chunk.samples, [timing.delayed(start_s) for timing in chunk.timings]
        elapsed += len(chunk.samples)


def concatenate(chunks: Iterable[Speech]) -> Speech:
    """Join one or more chunks of the same sample rate, end to end."""
    chunks = list(chunks)
    sample_rates = {chunk.sample_rate for chunk in chunks}
    if len(sample_rates) != 1:
        raise ValueError(f"need chunks of one sample rate, not {sorted(sample_rates)}")
    timings = tuple(timing for _, some in on_one_clock(chunks) for timing in some)
    return Speech(np.concatenate([chunk.samples for chunk in chunks]), sample_rates.pop(), timings)
