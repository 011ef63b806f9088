"""One client of the Wyoming protocol, which Home Assistant speaks."""

import asyncio
import logging
import queue
from collections.abc import Iterable
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from importlib.metadata import version
from typing import Any

from wyoming.audio import AudioChunk, AudioStart, AudioStop
from wyoming.error import Error
from wyoming.event import Event, Eventable, async_read_event, async_write_event
from wyoming.info import Attribution, Info, TtsProgram, TtsVoice
from wyoming.ping import Pong
from wyoming.tts import SynthesizeStopped

from ttsselect.dsp.pcm import to_pcm16
from ttsselect.errors import TtsselectError
from ttsselect.server.catalogue import Catalogue
from ttsselect.server.guards import LARGEST_REQUEST_BYTES
from ttsselect.server.refusal import Refusal, as_refusal
from ttsselect.server.workload import STALLED_CLIENT_S, Workload

_SAMPLES_IN_A_CHUNK = 2_048
_LONGEST_STREAM_CHARACTERS = 100_000
_FAREWELL_S = 1.0
_LANGUAGE_TAGS = {"zh": ["zh-CN", "zh-TW", "zh"], "en": ["en-US", "en"]}
_log = logging.getLogger(__name__)


def _info(catalogue: Catalogue) -> Info:
    voices = [
        TtsVoice(
            name=voice["name"],
            description=voice["name"],  # Home Assistant shows this as the name
            attribution=Attribution(name=voice["credit"], url=""),
            installed=True,
            version=None,
            languages=_LANGUAGE_TAGS[voice["language"]],
        )
        for voice in catalogue.descriptions
    ]
    program = TtsProgram(
        name="ttsselect",
        description="Corpus-based Mandarin speech synthesis",
        attribution=Attribution(name="ttsselect", url=""),
        installed=True,
        version=version("ttsselect"),
        voices=voices,
        supports_synthesize_streaming=True,
    )
    return Info(tts=[program])


@dataclass
class WyomingSession:
    """Answers one connection's events in turn, until it closes or is refused."""

    catalogue: Catalogue
    workload: Workload
    reader: asyncio.StreamReader
    writer: asyncio.StreamWriter

    async def run(self) -> None:
        """Until the client leaves. Any error is sent to it, and closes the connection."""
        try:
            while event := await self._read():
                await self._answer(event)
        except (ConnectionError, TimeoutError):
            pass
        except Exception as error:
            if not isinstance(error, TtsselectError):
                _log.exception("a Wyoming request failed")
            await self._refuse(as_refusal(error, "bad_text"))
        finally:
            self.writer.close()

    async def _answer(self, event: Event) -> None:
        """Events of other kinds are ignored, as the protocol asks."""
        if event.type == "describe":
            await self._write(_info(self.catalogue))
        elif event.type == "ping":
            await self._write(Pong(text=event.data.get("text")))
        elif event.type == "synthesize":
            with self.workload.place():
                await self._speak(_text_of(event), event)
        elif event.type == "synthesize-start":
            with self.workload.place():
                await self._speak_while_listening(event)
            await self._write(SynthesizeStopped())

    async def _speak_while_listening(self, start: Event) -> None:
        pieces: queue.SimpleQueue[str | None] = queue.SimpleQueue()
        # The voice blocks while it waits for text, so it must not hold a shared thread.
        thread = ThreadPoolExecutor(1, "wyoming")
        speaking = asyncio.create_task(self._speak(iter(pieces.get, None), start, thread))
        listening = asyncio.create_task(self._listen(pieces))
        try:
            await asyncio.gather(speaking, listening)
        finally:
            speaking.cancel()
            listening.cancel()
            pieces.put(None)
            thread.shutdown(wait=False)
            await asyncio.wait([speaking, listening])

    async def _listen(self, pieces: queue.SimpleQueue[str | None]) -> None:
        """A `synthesize` in here repeats the whole text for older servers, and is ignored."""
        characters = 0
        while event := await self._read():
            if event.type == "synthesize-stop":
                pieces.put(None)
                return
            if event.type == "synthesize-chunk" and (text := _text_of(event)):
                characters += len(text)
                if characters > _LONGEST_STREAM_CHARACTERS:
                    limit = f"{_LONGEST_STREAM_CHARACTERS} characters"
                    raise Refusal(f"a stream holds at most {limit}", "request_too_large")
                pieces.put(text)
        raise ConnectionError("the client left before synthesize-stop")

    async def _speak(
        self, text: str | Iterable[str], request: Event, thread: Executor | None = None
    ) -> None:
        voice = self.catalogue.find(self._voice_name(request))
        ssml = request.data.get("text_format") == "ssml"
        chunks = voice.stream(text, ssml=ssml, **self.catalogue.shared_settings)
        shape: dict[str, Any] = {"rate": voice.sample_rate, "width": 2, "channels": 1}
        await self._write(AudioStart(**shape))
        async for chunk in self.workload.run(chunks, threads=thread):
            pcm = to_pcm16(chunk.samples)
            for start in range(0, len(pcm), _SAMPLES_IN_A_CHUNK):
                audio = pcm[start : start + _SAMPLES_IN_A_CHUNK].tobytes()
                await self._write(AudioChunk(audio=audio, **shape))
        await self._write(AudioStop())

    def _voice_name(self, request: Event) -> str:
        """The voice named, or else the first of the language named, or else the default."""
        wanted = request.data.get("voice") or {}
        if not isinstance(wanted, dict):
            raise Refusal('voice must be an object, such as {"name": "starter"}', "invalid_event")
        language = str(wanted.get("language"))[:2]
        voices = self.catalogue.descriptions
        fitting = (voice["name"] for voice in voices if voice["language"] == language)
        return str(wanted.get("name") or next(fitting, ""))

    async def _read(self) -> Event | None:
        try:
            async with asyncio.timeout(STALLED_CLIENT_S):
                event = await async_read_event(_SizeChecked(self.reader))  # type: ignore[arg-type]
        except asyncio.IncompleteReadError:
            return None
        except (AttributeError, KeyError, TypeError, RecursionError):
            event = None  # JSON, but not an event
        if event is None and self.reader.at_eof():
            return None
        if event is None or not isinstance(event.data, dict):
            message = "that is not a Wyoming event; is this the port you meant?"
            raise Refusal(message, "invalid_event")
        return event

    async def _write(self, message: Eventable) -> None:
        async with asyncio.timeout(STALLED_CLIENT_S):
            await async_write_event(message.event(), self.writer)

    async def _refuse(self, refusal: Refusal) -> None:
        """Say why and hang up: a client that ignores errors would otherwise wait for ever."""
        with suppress(OSError):
            await self._write(Error(text=str(refusal), code=refusal.code))
            self.writer.write_eof()
            # Closing with input unread resets the connection, and the message could be lost.
            async with asyncio.timeout(_FAREWELL_S):
                while await self.reader.read(LARGEST_REQUEST_BYTES):
                    pass


def _text_of(event: Event) -> str:
    if not isinstance(text := event.data.get("text"), str):
        raise Refusal(f"{event.type} needs a text", "invalid_event")
    return text.encode(errors="replace").decode()  # JSON can hold half of an emoji


class _SizeChecked:
    """The library reads whatever length an event announces, so the reader has to refuse."""

    def __init__(self, reader: asyncio.StreamReader) -> None:
        self._reader = reader
        self.readline = reader.readline

    async def readexactly(self, size_bytes: int) -> bytes:
        if size_bytes > LARGEST_REQUEST_BYTES:
            raise Refusal(
                f"an event holds at most {LARGEST_REQUEST_BYTES} bytes; stream the text in chunks",
                "request_too_large",
            )
        return await self._reader.readexactly(size_bytes)
