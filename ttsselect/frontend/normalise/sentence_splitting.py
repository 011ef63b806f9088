"""Cuts a text, which may still be arriving, into sentences of bounded length."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import NamedTuple

from ttsselect.frontend.dictionary.segmentation import cut
from ttsselect.frontend.normalise.script_conversion import simplify
from ttsselect.frontend.records import BREAK_MARKS, is_hanzi
from ttsselect.records.utterance import Break

_LONGEST_BYTES = 270  # of UTF-8: 90 Hanzi, or some 50 English words
_SHORTEST_REST = 20  # characters that a forced cut leaves, so that it never strands a few digits
_SURE_ENDS = "。｡？\n\r\u2028\u2029\x85\f" + BREAK_MARKS[Break.SENTENCE]
_POSSIBLE_END = re.compile(f"[{_SURE_ENDS}]|[！!?]+|(?<![.．])[.．]")
_SOFT_ENDS = (r"[；;…]|[，：,:](?!\d|//)|(?<!\d)[，：]", r"[、）)”」—]|\]\]|(?<=\D) (?=\D)")


class Sentence(NamedTuple):
    """A sentence as written, and where it starts in the whole text."""

    offset: int
    text: str
    is_cut_short: bool = False  # it goes on in the next


def split_sentences(pieces: Iterable[str]) -> Iterator[Sentence]:
    """Yield each sentence as soon as its end is certain, however the text is cut into pieces."""
    pending, offset = "", 0
    for piece in chain(pieces, [None]):
        pending += piece or ""
        start = 0
        while start < len(pending):
            window = pending[start : start + _LONGEST_BYTES + _SHORTEST_REST]
            limit = len(window.encode(errors="replace")[:_LONGEST_BYTES].decode(errors="ignore"))
            window = window[: limit + _SHORTEST_REST]
            end = _sentence_end(window)
            is_cut_short = not end and len(window) == limit + _SHORTEST_REST
            if is_cut_short:
                end = _forced_end(window, limit)
            elif not end and piece is not None:
                break
            elif not end:  # of the whole text
                end = len(window)
            yield Sentence(offset + start, window[:end], is_cut_short)
            start += end
        pending, offset = pending[start:], offset + start


def _sentence_end(text: str) -> int:
    for match in _POSSIBLE_END.finditer(text):
        if match[0] in _SURE_ENDS:
            return match.end()
        following = text[match.end() : match.end() + 1]
        if not following:
            break
        if match[0] in ".．":
            is_end = following.isspace() or is_hanzi(following) or following in '"”'
            is_end = is_end and _is_full_stop(text[: match.start()])
        else:  # not the ? of a URL, the ! of != or of a Markdown picture, nor half of ！？
            is_in_url = match[0].isascii() and following.isascii() and following.isalnum()
            is_end = following not in "？=[" and not is_in_url
        if is_end:
            return match.end()
    return 0


def _is_full_stop(before: str) -> bool:
    if re.fullmatch(r"\W*\d{1,2}", before):  # the number of an item in a list
        return False
    word = re.search(r"[A-Za-z][A-Za-z.]*$", before[-20:])
    if not word:
        return True
    from ttsselect.frontend.english import is_abbreviation

    return not is_abbreviation(word[0])


def _forced_end(window: str, limit: int) -> int:
    bracket = window.rfind("[[", 0, limit + 2)
    if bracket > _SHORTEST_REST and window.find("]]", bracket, limit) < 0:
        # Keep an inline reading whole, and with the characters that it may be for.
        limit = bracket
        while is_hanzi(window[limit - 1]) and bracket - limit < _SHORTEST_REST // 2:
            limit -= 1
    for pattern in _SOFT_ENDS:
        ends = [match.end() for match in re.finditer(pattern, window) if match.end() <= limit]
        ends = [end for end in ends if window.rfind("[[", 0, end) <= window.rfind("]]", 0, end)]
        if ends and ends[-1] > limit // 4:
            return ends[-1]
    # No punctuation: stop before a word of two or more Hanzi, a Latin word or a number.
    start = max(limit - _SHORTEST_REST, 0)
    end, position = limit, start
    for word in cut(simplify(window[start : limit + 4])):
        follows_hanzi = start < position <= limit and is_hanzi(window[position - 1])
        if follows_hanzi and (len(word) > 1 or word.isascii()):
            end = position
        position += len(word)
    return end
