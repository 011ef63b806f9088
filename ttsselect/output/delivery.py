"""A text spoken into its audio and timing files, a clause at a time."""

import warnings
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO

import numpy as np

from ttsselect.errors import TtsselectWarning
from ttsselect.files import whole_file
from ttsselect.frontend.files.documents.sources import Source
from ttsselect.output.audio import write_audio
from ttsselect.output.formats import AudioFormat, timing_kind
from ttsselect.output.tags import Tags
from ttsselect.records.utterance import Samples, to_samples
from ttsselect.speech import Speech, on_one_clock

if TYPE_CHECKING:
    from ttsselect.voice import Voice

_HEADING_PAUSE_S = 0.6  # besides that of a sentence


@dataclass(frozen=True, slots=True)
class Delivery:
    """How texts are to be spoken and encoded."""

    voice: "Voice"
    settings: Mapping[str, Any]  # keywords of Voice.stream
    audio_format: AudioFormat
    sample_rate: int | None = None
    tags: Tags | None = None
    on_progress: Callable[[int], object] = lambda characters_spoken: None

    def write(self, source: Source, audio: Path | BinaryIO, timings: Path | None) -> None:
        """Speak the text into a file or a stream, and write any timings file."""
        with self.speaking(source, timings) as pieces:
            write_audio(
                pieces,
                self.voice.sample_rate,
                audio,
                self.audio_format,
                self.sample_rate,
                self.tags,
            )

    @contextmanager
    def speaking(self, source: Source, timings: Path | None) -> Iterator[Iterator[Samples]]:
        """Each clause's samples. The timings file is kept only if the block succeeds."""
        with ExitStack() as stack:
            writer = None
            if timings is not None:
                # Most calls need none, and `say` must start fast.
                from ttsselect.output.timings import timings_writer
                from ttsselect.output.written import WrittenText

                written = WrittenText(ssml=self.settings.get("ssml", False))
                source = source._replace(pieces=written.follow(source.pieces))
                kind = timing_kind(timings)
                writer = timings_writer(kind, stack.enter_context(whole_file(timings)), written)

            def pieces() -> Iterator[Samples]:
                sample_count, is_silent = 0, True
                for samples, said in on_one_clock(self._chunks(source)):
                    yield samples
                    sample_count += len(samples)
                    if writer is not None:
                        writer.add(said)
                    if said:
                        is_silent = False
                        self.on_progress(said[-1].end_offset)
                if is_silent:
                    message = "the text has nothing to speak, so the audio is silent"
                    warnings.warn(message, TtsselectWarning, stacklevel=1)
                if writer is not None:
                    writer.finish(sample_count / self.voice.sample_rate)

            yield pieces()

    def _chunks(self, source: Source) -> Iterator[Speech]:
        if source.cues:
            from ttsselect.output.dubbing import dub

            return dub(self.voice, self.settings, source.pieces, source.cues)
        chunks = self.voice.stream(source.pieces, **self.settings)
        pause_s = _HEADING_PAUSE_S / self.settings.get("speed", 1.0)
        return _with_pauses(chunks, source.pause_offsets, pause_s)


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
