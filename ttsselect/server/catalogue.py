"""The voices on offer. A request can only pick one of these by name, never a file."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ttsselect.catalogue.installed import find_voice, installed_voices
from ttsselect.errors import TtsselectError, warn
from ttsselect.server.refusal import Refusal, shown
from ttsselect.voice import Voice

_NAMES_OF_THE_DEFAULT = frozenset(
    {"", "default", "alloy", "ash", "ballad", "cedar", "coral", "echo", "fable", "marin", "nova"}
    | {"onyx", "sage", "shimmer", "verse"}
)


class Catalogue:
    """The open voices, and the settings that hold for all of them."""

    def __init__(self, voices: Mapping[str, Voice], shared_settings: Mapping[str, Any]) -> None:
        """The first voice is the default. The settings go into every call of Voice.stream."""
        self._voices = dict(voices)
        self.shared_settings = shared_settings
        self.default = next(iter(self._voices.values()))
        self.descriptions = [self._describe(name, voice) for name, voice in voices.items()]

    def find(self, name: str) -> Voice:
        """The voice of that name. OpenAI's own names mean the default."""
        if name in self._voices:
            return self._voices[name]
        if name.lower() in _NAMES_OF_THE_DEFAULT:
            return self.default
        message = f"there is no voice named {shown(name)}; use one of {', '.join(self._voices)}"
        raise Refusal(message, "voice_not_found", param="voice")

    def _describe(self, name: str, voice: Voice) -> dict[str, Any]:
        info = voice.info()
        return {
            "id": name,
            "name": name,
            "default": voice is self.default,
            "language": info["language"],
            "sample_rate": voice.sample_rate,
            "engines": list(voice.engines),
            "credit": info["credit"],
            "licence": info["licence"],
        }


def open_voices(chosen: list[str]) -> dict[str, Voice]:
    """The chosen voices and no others; or, with none chosen, the default and all installed."""
    if chosen:
        voices = {Path(name).name.removesuffix(".db"): Voice.open(name) for name in chosen}
        if len(voices) < len(set(chosen)):
            raise TtsselectError("two of those voice files have the same name; rename one")
        return voices
    default_path, installed = find_voice(), installed_voices()
    default = Voice.open(default_path)
    # A renamed file keeps its first name inside, and another voice may be installed under that.
    names = (default.name, default_path.stem)
    free = (name for name in names if installed.get(name, default_path).samefile(default_path))
    voices = {next(free, "default"): default}
    for name, path in installed.items():
        try:
            voices[name] = voices.get(name) or Voice.open(path)
        except TtsselectError as error:
            warn(f"not serving {name}: {error}")
    return voices
