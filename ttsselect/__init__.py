"""Corpus-based Mandarin speech synthesis."""

from importlib import import_module
from typing import TYPE_CHECKING

from ttsselect.errors import TtsselectError, TtsselectWarning

if TYPE_CHECKING:
    from ttsselect.build import build_voice
    from ttsselect.speech import Speech
    from ttsselect.voice import Voice

__all__ = ["Speech", "TtsselectError", "TtsselectWarning", "Voice", "build_voice"]

_HOMES = {"Speech": "speech", "Voice": "voice", "build_voice": "build"}


def __getattr__(name: str) -> object:
    # Imported on first use, so that speaking never loads the libraries that building needs.
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
