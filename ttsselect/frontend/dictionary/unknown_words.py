"""Finds the words that the dictionary lacks, with jieba's hidden Markov model."""

import sys
import threading
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import groupby
from typing import Any

from ttsselect.frontend.dictionary.lookup import look_up
from ttsselect.frontend.dictionary.word_table import UNKNOWN

# The model would join 我要 and 请为 too, so it is not shown what often stands alone.
_FREE_COUNT = 12_000
_FREE_TAGS = ("r", "p", "c", "u", "y", "m", "q", "f", "d", "e", "v", "a")
_RARE_COUNT = 1_500
_TRANSLITERATING = "阿埃巴克斯特尔德利卡科马曼莫姆纳尼诺帕普奇萨塔瓦维亚伊泽兹格夫"
_LONGEST = 5
_importing = threading.Lock()


@cache
def jieba_module() -> Any:
    """jieba, imported when first needed."""
    # jieba wants pkg_resources only to open its own files, and does without if the import fails.
    # That import is two thirds of its start-up time, and warns under new setuptools.
    with _importing:
        hidden = sys.modules.setdefault("pkg_resources", None) is None  # type: ignore[arg-type]
        try:
            import jieba
        finally:
            if hidden:
                del sys.modules["pkg_resources"]
    return jieba


def join_unknown_words(words: list[str]) -> Iterator[str]:
    """The same text, with runs of stray characters cut again."""
    for are_stray, group in groupby(words, _is_stray):
        run = list(group)
        if not are_stray or len(run) == 1:
            yield from run
            continue
        for word in jieba_module().finalseg.cut("".join(run)):
            yield from word if len(word) > _LONGEST else [word]


@lru_cache(maxsize=4096)
def _is_stray(word: str) -> bool:
    entry = look_up(word)
    if len(word) > 1 or entry is UNKNOWN:
        return False
    if entry.count_in_corpus < _RARE_COUNT and not entry.tag.startswith(("y", "e", "u", "m", "v")):
        return True
    if word in _TRANSLITERATING:
        return True
    return entry.count_in_corpus < _FREE_COUNT and not entry.tag.startswith(_FREE_TAGS)
