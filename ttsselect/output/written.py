"""The text as the user wrote it, for timings and subtitles to quote."""

import html
import re
from collections.abc import Iterable, Iterator

from ttsselect.frontend.chat import blank_thoughts
from ttsselect.frontend.files.unwrapping import JOINER

# A syllable with a tone, in zhuyin, or bare: enough to tell [[hang2]] from a [[wiki link]].
_SYLLABLE = r"[a-zü:]+[0-5]|[a-z]*[à-ǜ][a-zà-ǜ]*|[ㄅ-ㄩˉˊˇˋ˙]+|[b-z]?h?[aeiou]{1,3}(?:ng|n|r)?\b"
_INLINE_READING = re.compile(
    rf"\[\[(?:(?P<text>[^\[\]|]+)\|)? *(?:(?>{_SYLLABLE})[ ']*)+\]\]", re.IGNORECASE
)
_CONTEXT_CHARACTERS = 500  # a span may begin or end inside [[垃圾|le4 se4]]
_SSML_MARKUP = re.compile(r"""<!--.*?-->|<!\[CDATA\[|\]\]>|<(?:"[^"]*"|'[^']*'|[^<>])*>""", re.S)


class WrittenText:
    """A window on the input, which fills as the voice reads and empties as timings are written."""

    def __init__(self, text: str = "", *, ssml: bool = False) -> None:
        self._text = text if ssml else "".join(blank_thoughts([text]))
        self._start = 0
        self._ssml = ssml

    def follow(self, pieces: Iterable[str]) -> Iterator[str]:
        """Pass the pieces on, and remember them. A chat model's thoughts are never quoted."""
        for piece in pieces if self._ssml else blank_thoughts(pieces):
            self._text += piece
            yield piece

    def quote(self, offset: int, end_offset: int | None = None) -> str:
        """That span, less its markup."""
        start = max(offset - self._start, 0)
        end = len(self._text) if end_offset is None else max(end_offset - self._start, 0)
        text = ""
        for markup_start, markup_end in self._reading_markup(start, end):
            text += self._text[start : min(markup_start, end)]
            start = max(start, markup_end)
        text = (text + self._text[start:end]).replace(JOINER, "")
        return html.unescape(_SSML_MARKUP.sub("", text)) if self._ssml else text

    def forget_before(self, offset: int) -> None:
        """Let go of the text that will not be quoted again."""
        offset -= _CONTEXT_CHARACTERS
        # Copying only once half is stale keeps the work linear when a book comes as one piece.
        if offset - self._start > len(self._text) // 2:
            self._text = self._text[offset - self._start :]
            self._start = offset

    def _reading_markup(self, start: int, end: int) -> Iterator[tuple[int, int]]:
        nearby = max(start - _CONTEXT_CHARACTERS, 0), end + _CONTEXT_CHARACTERS
        for match in _INLINE_READING.finditer(self._text, *nearby):
            if match["text"]:
                yield match.start(), match.start("text")
                yield match.end("text"), match.end()
            else:
                yield match.span()
