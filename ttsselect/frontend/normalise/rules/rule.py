"""One row of the tables that say how digits and symbols are read."""

from collections.abc import Callable
from dataclasses import dataclass

from ttsselect.frontend.normalise.context import Match, follows, is_counted, is_near, precedes


@dataclass(frozen=True)
class Rule:
    """A reading is words parted by spaces, with a comma for a short break and a semicolon for a
    pause. A function may return None instead, to leave the match to later rules.
    """

    example: str  # a text that it reads
    pattern: str
    reading: str | Callable[[Match], str | None]
    after: str = ""  # a pattern for the text that must lead up to the match
    unless: str = ""  # and one for text that must not
    near: str = ""  # a pattern that must be found in the clauses around it
    bare: bool = False  # no more of the number, and no unit or measure word, may follow

    def read(self, match: Match) -> str | None:
        """The words for a match of the pattern, or None if its context does not fit."""
        if not follows(match, self.after) or not is_near(match, self.near):
            return None
        if self.unless and follows(match, self.unless):
            return None
        if self.bare and (precedes(match, r"[.,]?[0-9]") or is_counted(match)):
            return None
        return self.reading if isinstance(self.reading, str) else self.reading(match)
