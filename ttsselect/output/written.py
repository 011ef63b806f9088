"""The text as the user wrote it, for timings and subtitles to quote."""

import html
import re
from collections.abc import Iterable, Iterator

_INLINE_READING = re.compile(r"\[\[[^\[\]\n]*\]\]")
_SSML_MARKUP = re.compile(r"""<!--.*?-->|<!\[CDATA\[|\]\]>|<(?:"[^"]*"|'[^']*'|[^<>])*>""", re.S)


class WrittenText:
    """A window on the input, which fills as the voice reads and empties as timings are written."""

    def __init__(self, text: str = "", *, ssml: bool = False) -> None:
        self._text = text
        self._start = 0
        self._ssml = ssml

    def follow(self, pieces: Iterable[str]) -> Iterator[str]:
        for piece in pieces:
            self._text += piece
            yield piece

    def quote(self, offset: int, end_offset: int | None = None) -> str:
        """That span, less its markup."""
        end = None if end_offset is None else max(end_offset - self._start, 0)
        text = _INLINE_READING.sub("", self._text[max(offset - self._start, 0) : end])
        return html.unescape(_SSML_MARKUP.sub("", text)) if self._ssml else text

    def forget_before(self, offset: int) -> None:
        # Copying only once half is stale keeps the work linear when a book comes as one piece.
        if offset - self._start > len(self._text) // 2:
            self._text = self._text[offset - self._start :]
            self._start = offset
