"""What a chat model writes but does not say: its thoughts, and its stage directions.

Both are replaced with as many blanks, so that offsets still point into the text as it was written.
The result does not depend on how the text is cut into pieces.
"""

import re
from collections.abc import Iterable, Iterator
from itertools import chain

from ttsselect.errors import warn

_THOUGHT_START = re.compile("<think(?:ing)?>")
_THOUGHT_END = re.compile("</think(?:ing)?>")
_LONGEST_TAG = len("</thinking>")
_UNFINISHED_TAG = re.compile(r"<[a-z]{0,8}\Z")
_SENTENCE_END = "\f"  # a blank that ends a sentence, but not a line

_LONGEST_DIRECTION = 200  # characters
# Not the brackets of f(x), [[a reading]] or a [link](address), nor the stars of 3*4 or **bold**.
_DIRECTION_START = re.compile(r"[（【]|(?<![A-Za-z0-9\]])\(|(?<!\[)\[|(?<![A-Za-z0-9*])\*")
_DIRECTION = r"""(?x)
      [（(] (?: [^（()）\n] | [（(] [^（()）\n]* [)）] )* [)）]
    | 【 [^【】\n]* 】
    | \[ [^\[\]\n]* \] (?!\()
    | \* (?![\s*]) [^*\n]* (?<!\s) \* (?!\*)
"""
_LETTER = r"[^\W\d_]"


def blank_thoughts(pieces: Iterable[str]) -> Iterator[str]:
    """The text without each <think>…</think>.

    A thought that never ends was cut short if it opens the text. Elsewhere the tag is only text.
    """
    pending, has_spoken = "", False
    rest = iter(pieces)
    for piece in rest:
        pending += piece
        while start := _THOUGHT_START.search(pending):
            before = pending[: start.start()]
            has_spoken = has_spoken or bool(before.strip())
            yield before
            pending = _up_to_thought_end(pending[start.start() :], rest)
            end = _THOUGHT_END.search(pending)
            if not end and has_spoken:
                yield pending
                return
            if not end:
                message = "nothing was spoken, since the text opens with a <think> that never ends"
                warn(message, code="endless_thought", subject="<think>")
            length = end.end() if end else len(pending)
            yield _SENTENCE_END + re.sub(".", " ", pending[1 : length - 1]) + _SENTENCE_END
            pending = pending[length:]
        tag = _UNFINISHED_TAG.search(pending[-_LONGEST_TAG:])
        certain = len(pending) - len(tag[0]) if tag else len(pending)
        has_spoken = has_spoken or bool(pending[:certain].strip())
        yield pending[:certain]
        pending = pending[certain:]
    yield pending


def _up_to_thought_end(opening: str, rest: Iterator[str]) -> str:
    """The pieces up to the one in which the thought ends, or all of them."""
    pieces, tail = [], ""
    for piece in chain([opening], rest):
        pieces.append(piece)
        tail = tail[-_LONGEST_TAG:] + piece
        if _THOUGHT_END.search(tail):
            break
    return "".join(pieces)


def blank_directions(pieces: Iterable[str]) -> Iterator[str]:
    """The text without the words that stand in brackets or between asterisks, within one line."""
    pending, done = "", 0
    for piece in chain(pieces, [None]):
        pending += piece or ""
        while opening := _DIRECTION_START.search(pending, done):
            start = opening.start()
            yield pending[done:start]
            done = start
            window = pending[start : start + _LONGEST_DIRECTION]
            direction = re.match(_DIRECTION, window)
            can_grow = piece is not None and len(window) < _LONGEST_DIRECTION and "\n" not in window
            if can_grow and (not direction or direction.end() == len(window)):
                break
            if direction and re.search(_LETTER, direction[0]):
                yield " " * direction.end()
                done += direction.end()
            else:
                yield pending[start]
                done += 1
        else:
            yield pending[done:]
            done = len(pending)
        if done:  # one character is kept, for the patterns to look back at
            pending, done = pending[done - 1 :], 1
