"""speech-dispatcher's protocol for output modules, with audio played by the daemon (0.11 on).

One thread answers the daemon and another speaks, so a stop never waits for a clause to be made.
"""

import queue
import threading
import traceback
from collections.abc import Callable, Iterator
from functools import partial
from itertools import takewhile
from typing import BinaryIO

from ttsselect.dsp.pcm import to_pcm16
from ttsselect.speech import Speech
from ttsselect.speechd.messages import Message
from ttsselect.speechd.speaker import Speaker

_MESSAGES = ("SPEAK", "CHAR", "KEY", "SOUND_ICON")
_LANGUAGE_TAGS = {"zh": "zh-CN", "en": "en-US"}
_SAMPLES_IN_A_BLOCK = 2_048  # the daemon looks for a stop between blocks


class Module:
    """Our end of the two pipes to the daemon."""

    def __init__(self, incoming: BinaryIO, outgoing: BinaryIO, speaker: Speaker) -> None:
        self._lines = (line.decode(errors="replace").removesuffix("\n") for line in incoming)
        self._outgoing = outgoing
        self._speaker = speaker
        self._sending = threading.RLock()
        self._settings: dict[str, str] = {}
        self._jobs: queue.SimpleQueue[Callable[[], None]] = queue.SimpleQueue()
        self._ended = threading.Event()  # whether the latest message has had its last event
        self._ended.set()

    def run(self) -> None:
        """Until the daemon says QUIT or goes away."""
        # In the other thread, since the daemon starts no module until each earlier one answers.
        self._jobs.put(self._speaker.warm_up)
        threading.Thread(target=self._work, daemon=True).start()
        for command in self._lines:
            if command == "QUIT":
                self._ended.set()
                self._send("210 OK QUIT")
                return
            self._answer(command)

    def _answer(self, command: str) -> None:
        if command in _MESSAGES:
            self._send("202 OK RECEIVING MESSAGE")
            message = Message(command, "\n".join(self._read_block()), dict(self._settings))
            self._send("200 OK SPEAKING\n701 BEGIN")
            self._ended = threading.Event()
            self._jobs.put(partial(self._speak, message, self._ended))
        elif command in ("STOP", "PAUSE"):
            # Told of a pause, the daemon waits for ever for one of its own marks, which it puts
            # only before a space. After a stop it is quiet at once, and can still resume.
            self._send_event("703 STOP", self._ended, is_last=True)
        elif command in ("SET", "AUDIO", "LOGLEVEL"):
            self._send("207 OK RECEIVING SETTINGS")
            self._send(self._read_settings())
        elif command.startswith("LIST VOICES"):
            self._send(self._list_voices(*command.lower().split()[2:4]))
        elif command == "INIT":
            self._send("299-ttsselect is ready\n299 OK LOADED SUCCESSFULLY")
        elif command.startswith("DEBUG"):
            self._send("200 OK DEBUGGING")
        else:
            self._send("300 ERR UNKNOWN COMMAND")

    def _read_block(self) -> list[str]:
        """The lines up to a lone dot. A dot that begins any other line was doubled."""
        return [line.removeprefix(".") for line in takewhile(lambda line: line != ".", self._lines)]

    def _read_settings(self) -> str:
        pairs = (line.partition("=") for line in self._read_block())
        settings = {name: value for name, _, value in pairs}
        if settings.get("audio_output_method", "server") != "server":
            return "300-ttsselect needs speech-dispatcher 0.11 or later\n300 MODULE ERROR"
        self._settings |= settings
        return "203 OK SETTINGS RECEIVED"

    def _list_voices(self, wanted_language: str = "", wanted_variant: str = "none") -> str:
        """From 0.12 on, the daemon may ask for one language, as zh or as zh-CN."""
        lines = [
            f"200-{name}\t{_LANGUAGE_TAGS[language]}\tnone\n"
            for name, language in self._speaker.languages().items()
            if wanted_language in ("", language, _LANGUAGE_TAGS[language].lower())
        ]
        if not lines or wanted_variant != "none":
            return "304 CANT LIST VOICES"
        return "".join(lines) + "200 OK VOICE LIST SENT"

    def _work(self) -> None:
        while True:
            try:
                self._jobs.get()()
            except Exception:  # a screen reader must outlive any one message
                traceback.print_exc()

    def _speak(self, message: Message, ended: threading.Event) -> None:
        try:
            steps = self._speaker.speak(message)
            while not ended.is_set() and (step := next(steps, None)) is not None:
                for event in _events(step):
                    self._send_event(event, ended)
        finally:
            self._send_event("702 END", ended, is_last=True)

    def _send_event(
        self, event: str | bytes, ended: threading.Event, is_last: bool = False
    ) -> None:
        """Exactly one event ends a message, and none follows that one."""
        with self._sending:
            if not ended.is_set():
                self._send(event)
            if is_last:
                ended.set()

    def _send(self, reply: str | bytes) -> None:
        data = reply.encode(errors="replace") if isinstance(reply, str) else reply
        with self._sending:
            self._outgoing.write(data + b"\n")
            self._outgoing.flush()


def _events(step: Speech | str) -> Iterator[str | bytes]:
    """An index mark, or 16-bit audio in blocks, whose line ends are escaped as in HDLC."""
    if isinstance(step, str):
        yield f"700-{' '.join(step.splitlines())}\n700 INDEX MARK"
        return
    pcm = to_pcm16(step.samples)
    for start in range(0, len(pcm), _SAMPLES_IN_A_BLOCK):
        block = pcm[start : start + _SAMPLES_IN_A_BLOCK]
        shape = {"bits": 16, "num_channels": 1, "sample_rate": step.sample_rate}
        shape |= {"num_samples": len(block), "big_endian": 0}
        header = "".join(f"705-{name}={value}\n" for name, value in shape.items())
        escaped = block.tobytes().replace(b"\x7d", b"\x7d\x5d").replace(b"\n", b"\x7d\x2a")
        yield header.encode() + b"705-AUDIO\0" + escaped + b"\n705 AUDIO"
