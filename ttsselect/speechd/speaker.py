"""Speaks a message as a run of audio and index marks, in the voice that it asks for."""

import os
from collections import deque
from collections.abc import Iterator, Mapping
from functools import lru_cache
from itertools import chain
from pathlib import Path
from typing import Any

from ttsselect.catalogue.installed import BUILT_IN, default_name, find_voice, installed_voices
from ttsselect.errors import TtsselectError, warn
from ttsselect.frontend.records import is_hanzi
from ttsselect.records.utterance import to_samples
from ttsselect.speech import Speech
from ttsselect.speechd.messages import Message, Script
from ttsselect.speechd.names import BETWEEN_KEYS, unicode_name
from ttsselect.voice import Voice

_STAND_IN = "builtin-zh"
_LEAD_IN_S = 0.01  # the sound device is open already, and a typist waits for every key
_WARM_UP = (("SPEAK", "你好，还有3天。Hello."), ("KEY", "control_a"), ("CHAR", "A"))


@lru_cache(maxsize=256)
def _key(voice: Voice, name: str, **settings: Any) -> Speech:
    """A typist comes back to the same few keys."""
    return voice.say(name, **settings)


class Speaker:
    """Voices stay open, and are opened anew when their file is replaced."""

    def __init__(self, default_voice: str | None, shared_settings: Mapping[str, Any]) -> None:
        self._default_voice = default_voice
        self._shared_settings = shared_settings
        self._open: dict[Path, tuple[int, Voice]] = {}  # with the time of its file

    def languages(self) -> dict[str, str]:
        """The language of each voice that can be asked for by name. A damaged one is left out."""
        found = {}
        for name, path in {**BUILT_IN, **installed_voices()}.items():
            try:
                with Voice.open(path) as voice:
                    found[name] = voice.info()["language"]
            except TtsselectError as error:
                warn(f"not offering {name}: {error}")
        return found

    def warm_up(self) -> None:
        """Load the tables and compiled code that the first key would wait for."""
        for kind, content in _WARM_UP:
            for settings in ({}, {"rate": "30", "pitch": "10"}):
                list(self.speak(Message(kind, content, settings)))

    def speak(self, message: Message) -> Iterator[Speech | str]:
        """A string is a mark's name, and comes just before the first word that follows it."""
        script, chunks = self._begin(message)
        marks = deque(script.marks)
        for index, chunk in enumerate(chunks):
            rate = chunk.sample_rate
            done = 0
            if index == 0 and chunk.timings and not script.is_ssml:  # skip the opening silence
                done = max(to_samples(chunk.timings[0].start_s - _LEAD_IN_S, rate), 0)
            for timing in chunk.timings:
                while marks and marks[0][0] < timing.end_offset:
                    start = max(to_samples(timing.start_s, rate), done)
                    yield Speech(chunk.samples[done:start], rate)
                    yield marks.popleft()[1]
                    done = start
            yield Speech(chunk.samples[done:], rate)
        yield from (name for _, name in marks)

    def _begin(self, message: Message) -> tuple[Script, Iterator[Speech]]:
        """A listener who cannot see the screen needs some speech more than an error."""
        wanted = message.settings.get("synthesis_voice", "")
        is_known = wanted in BUILT_IN or wanted in installed_voices()
        default = self._default_voice or os.environ.get("TTSSELECT_VOICE") or default_name()
        names = [wanted, default] if is_known and wanted != default else [default]
        for name in filter(None, names):
            try:
                return self._begin_with(name, message, self._shared_settings)
            except (TtsselectError, OSError) as error:
                warn(f"trying another voice: {error}")
        return self._begin_with(_STAND_IN, message, {})

    def _begin_with(
        self, name: str, message: Message, shared_settings: Mapping[str, Any]
    ) -> tuple[Script, Iterator[Speech]]:
        voice = self._voice(find_voice(name))
        language = voice.info()["language"]
        settings = {**message.style(), **shared_settings}
        script = message.script(language)
        if language == "en" and any(map(is_hanzi, script.text)):
            raise TtsselectError(f"{voice.name} speaks only English")
        chunks: Iterator[Speech]
        try:
            if message.kind == "SPEAK":
                chunks = voice.stream(script.text, ssml=script.is_ssml, **settings)
            else:
                chunks = (_key(voice, part, **settings) for part in script.text.split(BETWEEN_KEYS))
            first = next(chunks)
        except TtsselectError:
            if not script.is_ssml:
                raise
            script = message.script(language, keeps_markup=False)
            chunks = voice.stream(script.text, **settings)
            first = next(chunks)
        if not first.timings and len(message.content) == 1:
            return Script(""), voice.stream(unicode_name(message.content), **settings)
        return script, chain([first], chunks)

    def _voice(self, path: Path) -> Voice:
        changed = path.stat().st_mtime_ns
        if path in self._open and self._open[path][0] != changed:
            self._open.pop(path)[1].close()
        if path not in self._open:
            self._open[path] = changed, Voice.open(path)
        return self._open[path][1]
