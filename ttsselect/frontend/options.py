"""The choices that a caller makes about how a text is read."""

from dataclasses import dataclass

from ttsselect.errors import TtsselectError
from ttsselect.frontend.dictionary.lexicon import Lexicon

READINGS = ("cn", "tw")
PUNCTUATION = ("none", "all")
BRACKETS = ("speak", "skip")


@dataclass(frozen=True, slots=True)
class ReadingOptions:
    """Whose readings to use, and what to do with marks. A bad value is refused at once."""

    lexicon: Lexicon | None = None
    language: str = "zh"
    readings: str = "cn"
    punctuation: str = "none"
    brackets: str = "speak"

    def __post_init__(self) -> None:
        allowed = {"readings": READINGS, "punctuation": PUNCTUATION, "brackets": BRACKETS}
        for name, choices in allowed.items():
            if (value := getattr(self, name)) not in choices:
                raise TtsselectError(f"{name} cannot be {value!r}; use {' or '.join(choices)}")
