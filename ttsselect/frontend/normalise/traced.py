"""Text that remembers, through every rewriting, where each character was in the input."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from ttsselect.frontend.records import compiled


@dataclass(frozen=True, slots=True)
class Traced:
    """A text in which each character keeps the span of the input that it came from."""

    text: str
    starts: list[int]
    ends: list[int]

    @classmethod
    def at(cls, text: str, offset: int = 0) -> "Traced":
        """Text that stands in the input as it is, from `offset`."""
        end = offset + len(text)
        return cls(text, list(range(offset, end)), list(range(offset + 1, end + 1)))

    @classmethod
    def standing_for(cls, text: str, offset: int, end_offset: int) -> "Traced":
        """Text whose every character comes from one whole span."""
        return cls(text, [offset] * len(text), [end_offset] * len(text))

    @classmethod
    def join(cls, parts: Iterable["Traced"]) -> "Traced":
        """The parts end to end."""
        texts: list[str] = []
        starts: list[int] = []
        ends: list[int] = []
        for part in parts:
            texts.append(part.text)
            starts += part.starts
            ends += part.ends
        return cls("".join(texts), starts, ends)

    def slice(self, start: int, end: int | None = None) -> "Traced":
        """Those characters, with their spans."""
        return Traced(self.text[start:end], self.starts[start:end], self.ends[start:end])

    def sub(self, pattern: str, new: str | Callable[[re.Match[str]], str]) -> "Traced":
        """Replace each match, which must not be empty, with text that stands for all of it."""
        parts, done = [], 0
        for match in compiled(pattern).finditer(self.text):
            text = new if isinstance(new, str) else new(match)
            if text != match[0]:
                start, end = match.span()
                parts.append(self.slice(done, start))
                parts.append(Traced.standing_for(text, self.starts[start], self.ends[end - 1]))
                done = end
        return Traced.join([*parts, self.slice(done)]) if parts else self
