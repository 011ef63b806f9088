"""A text spoken into its audio and timing files, a clause at a time."""

import sys
import warnings
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO, Self

import numpy as np

from ttsselect.errors import warn
from ttsselect.files import whole_file
from ttsselect.frontend.files.documents.records import Source
from ttsselect.output.audio import write_audio
from ttsselect.output.formats import AudioFormat, timing_kind
from ttsselect.output.tags import Tags
from ttsselect.records.utterance import Samples, to_samples
from ttsselect.speech import Speech, on_one_clock
from ttsselect.voice import Voice

if TYPE_CHECKING:
    from ttsselect.output.timings import Writer

_HEADING_PAUSE_S = 0.6  # besides that of a sentence
_BAR_DELAY_S = 1.0
_LEAST_CHARACTERS_FOR_A_BAR = 1_000

Progress = Callable[[int], object]  # is told how many characters have been spoken


@dataclass(frozen=True)
class Delivery:
    """How texts are to be spoken and encoded."""

    voice_path: Path
    settings: dict[str, Any]  # keywords of Voice.stream
    audio_format: AudioFormat
    sample_rate: int | None

    @cached_property
    def voice(self) -> Voice:
        return Voice.open(self.voice_path)

    def unopened(self) -> Self:
        """A copy for another process, which needs its own connection to the voice file."""
        return replace(self)

    def check(self) -> None:
        """Raise the error of any bad setting now."""
        self.audio_format.choose_rate(self.voice.sample_rate, self.sample_rate)
        self.voice.stream([], **self.settings)

    def write(
        self,
        source: Source,
        audio: Path | BinaryIO,
        timings: Path | None,
        show: Progress,
        tags: Tags | None = None,
    ) -> None:
        """Speak the text into a file or a stream, and write any timings file."""
        with self.speaking(source, timings, show) as pieces:
            rate = self.voice.sample_rate
            write_audio(pieces, rate, audio, self.audio_format, self.sample_rate, tags)

    @contextmanager
    def speaking(
        self, source: Source, timings: Path | None, show: Progress
    ) -> Iterator[Iterator[Samples]]:
        """Each clause's samples. The timings file is kept only if the block succeeds."""
        if timings is None:
            yield self._samples(source, None, show)
            return
        # Most calls need none, and `say` must start fast.
        from ttsselect.output.timings import timings_writer
        from ttsselect.output.written import WrittenText

        written = WrittenText(ssml=self.settings.get("ssml", False))
        source = source._replace(pieces=written.follow(source.pieces))
        with whole_file(timings) as file:
            yield self._samples(source, timings_writer(timing_kind(timings), file, written), show)

    def _samples(
        self, source: Source, writer: "Writer | None", show: Progress
    ) -> Iterator[Samples]:
        sample_count, is_silent = 0, True
        for samples, timings in on_one_clock(self._chunks(source)):
            yield samples
            sample_count += len(samples)
            if writer:
                writer.add(timings)
            if timings:
                is_silent = False
                show(timings[-1].end_offset)
        if is_silent:
            warn("the text has nothing to speak, so the audio is silent")
        if writer:
            writer.finish(sample_count / self.voice.sample_rate)

    def _chunks(self, source: Source) -> Iterator[Speech]:
        if source.cues:
            from ttsselect.output.dubbing import dub

            return dub(self.voice, self.settings, source.pieces, source.cues)
        chunks = self.voice.stream(source.pieces, **self.settings)
        return _with_pauses(chunks, source.pause_offsets, _HEADING_PAUSE_S / self.settings["speed"])


def _with_pauses(
    chunks: Iterable[Speech], offsets: Sequence[int], pause_s: float
) -> Iterator[Speech]:
    """The chunks, with a pause before the first that is read from beyond each offset."""
    offsets_passed = 0
    for chunk in chunks:
        first = chunk.timings[0] if chunk.timings else None
        if first and bisect_right(offsets, first.offset) > offsets_passed:
            offsets_passed = bisect_right(offsets, first.offset)
            rate = chunk.sample_rate
            # The chunk's opening room tone is repeated, since digital silence would be heard.
            room_tone = chunk.samples[: to_samples(first.start_s / 2, rate)]
            yield Speech(np.resize(room_tone, to_samples(pause_s, rate)), rate)
        yield chunk


@contextmanager
def progress_bar(characters: int) -> Iterator[Progress]:
    """For a long text at a terminal. Warnings appear above the bar."""
    if characters < _LEAST_CHARACTERS_FOR_A_BAR or not (sys.stderr and sys.stderr.isatty()):
        yield lambda done: None
        return
    from tqdm import tqdm

    bar = tqdm(total=characters, unit="char", delay=_BAR_DELAY_S, leave=False)
    with bar, warnings.catch_warnings():
        show_warning = warnings.showwarning

        def show_above_bar(*warning: Any) -> None:
            bar.clear()
            show_warning(*warning)

        warnings.showwarning = show_above_bar  # type: ignore[assignment]
        yield lambda done: bar.update(done - bar.n)
