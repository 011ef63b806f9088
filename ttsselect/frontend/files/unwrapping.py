"""Joins the lines of hard-wrapped prose, and leaves verse, lists and headings as they are.

A wrapped text has a margin: most of its long lines stop there, wherever the sentence is.
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from itertools import accumulate, chain, pairwise
from typing import NamedTuple

from ttsselect.frontend.dictionary.segmentation import cut
from ttsselect.frontend.normalise.script_conversion import simplify
from ttsselect.frontend.records import is_hanzi

JOINER = "\u2060"  # stands for a removed character where offsets must hold; it is never read
_NUMERAL = "[0-9０-９零〇一二两兩三四五六七八九十百千万萬壹贰叁肆伍陆柒捌玖拾]"
_CHAPTER = (
    r"(?:正文)?[\s【〖\[=#*☆★◆◇■□、]{0,8}"  # as novels from the web dress them
    rf"(?:第\s*(?:{_NUMERAL}\s*)+(?:章(?![程节節])|[回卷部篇集幕](?=$|[\s:：、·】〗\]]))"
    r"|(?:序\s*[章言幕]|[楔引]\s*子|前\s*言|尾\s*[声聲]|[后後]\s*[记記]|[终終]\s*章"
    rf"|番\s*外篇?{_NUMERAL}*)(?=$|[\s:：·\d】〗\]])"
    r"|(?i:chapter)\s+(?:\d+|[IVXLC]+)\b)"
    r"(?![，,的中里裡]|\W*[完终終]\W*$)[^。；]{0,40}(?<![，,])"
)
_ITEM = rf"\s*(?:[-*+•·●○■□◆◇※>#]+\s|[•●○■◆※①-⒛]|[(（]?{_NUMERAL}{{1,3}}(?:[)）、]|[.．](?!\d)))"
_SENTENCE_END = r"[。！？!?…][”’」』）)\"']*|\.[”’\")]*(?!\S)"
_NEVER_FIRST = "，。、；：！？”’」』）》,;"
_UNBREAKABLE = rf"[“‘「『（《]*(?:[!-~]+|.?)[{_NEVER_FIRST}]*"  # a word with the marks around it
_BLOCK_CHARACTERS = 1 << 15
_LEAST_CHARACTERS, _MOST_CHARACTERS = 8, 200  # of a line at a margin
_WIDE_CHARACTERS = 30  # few sentences in a list are as long
_CONTEXT_CHARACTERS = 6
_MARGINS_TRIED = 2  # the commonest widths, by each measure


class _Margin(NamedTuple):
    width: int
    measure: Callable[[str], int]  # some programs count columns, and some characters

    def stops(self, line: str, following: str) -> bool:
        """Whether the line ends because the next word had no room."""
        slack = self.measure("字")  # a mark may hang over, or pull a character down with it
        if not line or self.measure(line) < self.width // 2:
            return False
        word = re.match(_UNBREAKABLE, following.lstrip())
        space = 1 if line[-1:].isascii() else 0
        needed = space + self.measure(word[0] if word else "")
        return -needed - slack < self.measure(line) - self.width <= slack


@lru_cache(maxsize=4096)
def screen_columns(text: str) -> int:
    """How wide the text is in a terminal."""
    return sum(2 if unicodedata.east_asian_width(character) in "WF" else 1 for character in text)


def is_chapter_line(line: str) -> bool:
    """Whether a line of plain text is a heading such as 第三章 or 楔子."""
    return bool(re.fullmatch(_CHAPTER, line.strip()))


def join_lines(first: str, second: str) -> str:
    """The two as one line, with a space only between Latin words."""
    return first + gap_between(first, second) + second


def gap_between(first: str, second: str) -> str:
    """What a line end between the two stands for: a space, or beside Chinese nothing."""
    if not first or not second or re.search("[A-Za-z]-$", first[-2:]):
        return ""
    return " " if screen_columns(first[-1] + second[0]) == 2 else ""


def unwrap(pieces: Iterable[str], *, keep_offsets: bool = False) -> Iterator[str]:
    """The text in pieces, with its wrapped lines joined, in bounded memory.

    With ``keep_offsets``, every character that is taken out leaves a ``JOINER``.
    """
    pending = ""
    margin = None
    for piece in chain(pieces, [None]):
        is_last = piece is None
        pending += piece or ""
        if len(pending) < _BLOCK_CHARACTERS and not is_last:
            continue
        lines = pending.split("\n")
        # The unfinished line and the one before it wait for the next block, unless it is too long.
        done = len(lines) if is_last or len(lines[-1]) > _MOST_CHARACTERS else len(lines) - 2
        margin = _find_margin(lines, margin)
        joins = _joins(lines, margin) if margin else set()
        pending = "\n".join(lines[done:])
        if text := "".join(_joined(lines, joins, keep_offsets)[:done]):
            yield text


def is_verse(lines: list[str]) -> bool:
    """Whether the lines have one metre: the same lengths between the same marks."""
    metres = {tuple(map(len, re.findall(r"\w+", line))) for line in lines}
    return len(lines) > 1 and len(metres) == 1 and max(metres.pop(), default=0) <= 7


def splits_word(line: str, following: str) -> bool:
    """Whether the dictionary finds one word across the line end."""
    before, after = line[-_CONTEXT_CHARACTERS:], following.lstrip()[:_CONTEXT_CHARACTERS]
    if not (is_hanzi(before[-1:]) and is_hanzi(after[:1])):
        return False
    return len(before) not in accumulate(map(len, cut(simplify(before + after))))


def _joined(lines: list[str], joins: set[int], keep_offsets: bool) -> list[str]:
    """Each line with what now follows it."""
    result = []
    for index, line in enumerate(lines):
        text = line.lstrip() if index - 1 in joins else line
        removed_indent = len(line) - len(text)
        line_end = "\n" if index < len(lines) - 1 else ""
        if index in joins:
            text = text.rstrip()
            text += gap_between(text, lines[index + 1].lstrip())
        else:
            text += line_end
        if keep_offsets:
            text = (JOINER * removed_indent + text).ljust(len(line + line_end), JOINER)
        result.append(text)
    return result


def _may_run_on(line: str, following: str) -> bool:
    if not (_LEAST_CHARACTERS // 2 <= len(line) <= _MOST_CHARACTERS and following.strip()):
        return False
    indents = [len(text) - len(text.lstrip()) for text in (line, following)]
    starts_paragraph = indents[1] > indents[0] and not re.match(_ITEM, line)
    if starts_paragraph or "\t" in line.strip() or re.match(_ITEM, following):
        return False
    return not (is_chapter_line(line) or is_chapter_line(following))


def _joins(lines: list[str], margin: _Margin) -> set[int]:
    """The lines that go on in the next."""
    runs: list[list[int]] = []
    for index, (line, following) in enumerate(pairwise(map(str.rstrip, lines))):
        if margin.stops(line, following) and _may_run_on(line, following):
            if not runs or runs[-1][-1] != index - 1:
                runs.append([])
            runs[-1].append(index)
    joins: set[int] = set()
    for run in runs:
        is_list = all(_ends_sentence(lines[index]) for index in run)
        if not is_list and not is_verse(lines[run[0] : run[-1] + 2]):
            joins.update(run)
    return joins


def _ends_sentence(line: str) -> bool:
    return bool(re.search(f"(?:{_SENTENCE_END})$", line.rstrip()[-4:]))


def _find_margin(lines: list[str], earlier: _Margin | None) -> _Margin | None:
    """The margin at which these lines were wrapped, if they were."""
    lines = [line.rstrip() for line in lines]
    usable = [line for line in lines if _LEAST_CHARACTERS <= len(line) <= _MOST_CHARACTERS]
    counts: Counter[_Margin] = Counter()
    for measure in (screen_columns, len):
        widths = sorted(map(measure, usable), reverse=True)
        # An address or a table may stick out beyond the margin.
        least = widths[len(widths) // 10] - measure("字") if widths else 0
        for width, count in Counter(w for w in widths if w >= least).most_common(_MARGINS_TRIED):
            counts[_Margin(width, measure)] = count
    for margin, _ in counts.most_common():
        joins = _joins(lines, margin)
        if joins and (margin == earlier or _is_wrapped(lines, joins, margin)):
            return margin
    return None


def _is_wrapped(lines: list[str], joins: set[int], margin: _Margin) -> bool:
    """Whether the lines at the margin are more than the longest of a list of sentences."""
    broken = [index for index in sorted(joins) if lines[index][-1].isalnum()]
    if not broken:
        return False
    unfinished = {
        index
        for index, (line, following) in enumerate(pairwise(lines))
        if line[-1:].isalnum()
        and margin.measure(line) > margin.width / 2
        and _may_run_on(line, following)
        and not re.match(_ITEM, line)
    }
    if len(unfinished & joins) < len(unfinished - joins):
        return False
    sample = broken[:50]
    proofs = sum(_is_mid_sentence(lines[index], lines[index + 1]) for index in sample)
    if proofs >= len(sample) / 5:
        return True
    # A short text may have no such proof. Then its margin must be wide or met exactly twice, and
    # each paragraph punctuated to its end.
    exact = sum(margin.measure(lines[index]) == margin.width for index in joins)
    least = 2 * _LEAST_CHARACTERS if exact > 1 else _WIDE_CHARACTERS
    return unfinished <= joins and all(
        re.search("[，、；：]|, ", lines[index] + lines[index + 1])
        and (index + 1 in joins or _ends_sentence(lines[index + 1]))
        and len(lines[index]) >= least
        for index in sample
    )


def _is_mid_sentence(line: str, following: str) -> bool:
    first = following.lstrip()[0]
    runs_on_in_english = first.islower() and re.search("[A-Z,].* [a-z]+$", line)
    if first in _NEVER_FIRST or runs_on_in_english or "。" in line[:-1]:
        return True
    return splits_word(line, following)
