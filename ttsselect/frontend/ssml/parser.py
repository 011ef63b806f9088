"""An SSML document that is read as it arrives, and forgotten as it is spoken."""

import re
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from ttsselect.frontend.g2p.inline_readings import PLACEHOLDER
from ttsselect.frontend.normalise.traced import Traced
from ttsselect.frontend.ssml.lowering import Lowering
from ttsselect.records.utterance import Break, EnglishWord, Seconds, Syllable, Utterance

_SPEECH = re.compile(rf"[^\W_]|{PLACEHOLDER}")


class SsmlDocument:
    """Cut ``plain_text()`` into sentences, read each one's ``slice``, and ``apply`` the markup."""

    def __init__(self, pieces: Iterable[str], language: str = "zh") -> None:
        self._lowering = Lowering(language)
        self._lowered = self._lowering.lower(pieces)
        self.given = self._lowering.given
        self._window = Traced.at("")  # of the plain text, from the sentence being read
        self._window_start = 0
        self._unread: list[str] = []
        # Text that is all here is checked before any of it is spoken.
        while isinstance(pieces, Sequence) and self._read_more():
            pass

    def plain_text(self) -> Iterator[str]:
        """The text without its markup, in pieces."""
        while self._unread or self._read_more():
            text, self._unread = "".join(self._unread), []
            yield text

    def slice(self, start: int, end: int) -> Traced:
        """That span of the plain text, traced to the source. Spans must come in order."""
        stale = start - self._window_start
        # Copying only once half is stale keeps the work linear when a book comes as one piece.
        if stale > len(self._window.text) // 2:
            self._window, self._window_start = self._window.slice(stale), start
            for offset in [offset for offset in self.given if offset < self._window.starts[0]]:
                del self.given[offset]
        return self._window.slice(start - self._window_start, end - self._window_start)

    def apply(self, utterance: Utterance) -> Utterance:
        """Add styles and pauses to the document's utterances, which must come in order."""
        tokens, styles = list(utterance.tokens), self._lowering.styles
        before_s = self._take_pauses(tokens[0].offset)
        limits = [token.offset for token in tokens[1:]] + [self._next_speech(tokens[-1].end_offset)]
        for index, (token, limit) in enumerate(zip(tokens, limits, strict=True)):
            while len(styles) > 1 and styles[1][0] <= token.offset:
                styles.popleft()
            pause_s = self._take_pauses(limit)
            tokens[index] = replace(token, style=styles[0][1], pause_after_s=pause_s)
        self._bind_words(tokens)
        return replace(utterance, tokens=tuple(tokens), pause_before_s=before_s or 0.0)

    def _bind_words(self, tokens: list[Syllable | EnglishWord]) -> None:
        """Take out the breaks that phrasing put inside a <w>. Those of punctuation stay."""
        words = self._lowering.words
        for index, (token, following) in enumerate(pairwise(tokens)):
            while words and words[0].stop <= token.offset:
                words.popleft()
            is_inside = words and token.offset in words[0] and following.offset in words[0]
            may_bind = is_inside and token.break_after < Break.CLAUSE
            if may_bind and isinstance(token, Syllable) and isinstance(following, Syllable):
                tokens[index] = replace(token, break_after=Break.NONE, ends_word=False)

    def _read_more(self) -> bool:
        new = next(self._lowered, None)
        if new is None:
            return False
        self._window = Traced.join([self._window, new])
        self._unread.append(new.text)
        return True

    def _take_pauses(self, limit: float) -> Seconds | None:
        """The sum of the pauses before that offset that no token has taken yet."""
        pauses, taken = self._lowering.pauses, []
        while pauses and pauses[0][0] < limit:
            taken.append(pauses.popleft()[1])
        return sum(taken) if taken else None

    def _next_speech(self, offset: int) -> float:
        """Where speech goes on, or its <speak> ends. Any break before that is this sentence's."""
        ends = self._lowering.speak_ends
        index = bisect_left(self._window.starts, offset)
        while True:
            while ends and ends[0] < offset:
                ends.popleft()
            match = _SPEECH.search(self._window.text, index)
            index = len(self._window.text)
            if match or ends or not self._read_more():
                speech = self._window.starts[match.start()] if match else float("inf")
                return min(speech, ends[0] + 1) if ends else speech
