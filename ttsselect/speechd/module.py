"""The module's two threads: one answers the daemon, and one speaks."""

import queue
import threading
import traceback
from collections.abc import Callable
from functools import partial

from ttsselect.output.encoder import to_pcm16
from ttsselect.speechd.messages import Message
from ttsselect.speechd.protocol import Channel, audio_events, mark_event
from ttsselect.speechd.speaker import Speaker

_MESSAGES = ("SPEAK", "CHAR", "KEY", "SOUND_ICON")
_LANGUAGE_TAGS = {"zh": "zh-CN", "en": "en-US"}


class _Turn:
    """One message's events. Exactly one of them ends it, and none follows that."""

    def __init__(self, channel: Channel) -> None:
        self._channel = channel
        self.is_over = False

    def send(self, event: str | bytes) -> None:
        with self._channel.sending:
            if not self.is_over:
                self._channel.send(event)

    def end(self, event: str) -> None:
        with self._channel.sending:
            self.send(event)
            self.is_over = True


class Module:
    """A stop is answered by the reading thread, and so never waits for a clause to be made."""

    def __init__(self, channel: Channel, speaker: Speaker) -> None:
        self._channel, self._speaker = channel, speaker
        self._settings: dict[str, str] = {}
        self._turn: _Turn | None = None
        self._jobs: queue.SimpleQueue[Callable[[], None]] = queue.SimpleQueue()

    def run(self) -> None:
        """Until the daemon says QUIT or goes away."""
        # In the other thread, since the daemon starts no module until each earlier one answers.
        self._jobs.put(self._speaker.warm_up)
        threading.Thread(target=self._work, daemon=True).start()
        while (command := self._channel.read_line()) not in ("QUIT", None):
            self._answer(str(command))
        if self._turn:
            self._turn.is_over = True
        if command:
            self._channel.send("210 OK QUIT")

    def _answer(self, command: str) -> None:
        send = self._channel.send
        if command in _MESSAGES:
            send("202 OK RECEIVING MESSAGE")
            message = Message(command, "\n".join(self._channel.read_block()), self._settings)
            send("200 OK SPEAKING\n701 BEGIN")
            self._turn = _Turn(self._channel)
            self._jobs.put(partial(self._speak, message, self._turn))
        elif command in ("STOP", "PAUSE"):
            # Told of a pause, the daemon waits for ever for one of its own marks, which it puts
            # only before a space. After a stop it is quiet at once, and can still resume.
            if self._turn:
                self._turn.end("703 STOP")
        elif command in ("SET", "AUDIO", "LOGLEVEL"):
            send("207 OK RECEIVING SETTINGS")
            send(self._set(dict(line.partition("=")[::2] for line in self._channel.read_block())))
        elif command.startswith("LIST VOICES"):
            send(self._list_voices(*command.lower().split()[2:4]))
        elif command == "INIT":
            send("299-ttsselect is ready\n299 OK LOADED SUCCESSFULLY")
        elif command.startswith("DEBUG"):
            send("200 OK DEBUGGING")
        else:
            send("300 ERR UNKNOWN COMMAND")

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

    def _set(self, settings: dict[str, str]) -> str:
        if settings.get("audio_output_method", "server") != "server":
            return (
                "300-ttsselect needs speech-dispatcher 0.11 or later to play it\n300 MODULE ERROR"
            )
        self._settings = self._settings | settings  # a new one: a message keeps the old
        return "203 OK SETTINGS RECEIVED"

    def _work(self) -> None:
        while True:
            try:
                self._jobs.get()()
            except Exception:  # a screen reader must outlive any one message
                traceback.print_exc()

    def _speak(self, message: Message, turn: _Turn) -> None:
        try:
            steps = self._speaker.speak(message)
            while not turn.is_over and (step := next(steps, None)) is not None:
                if isinstance(step, str):
                    turn.send(mark_event(step))
                else:
                    for event in audio_events(to_pcm16(step.samples), step.sample_rate):
                        turn.send(event)
        finally:
            turn.end("702 END")
