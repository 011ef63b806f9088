"""A plain reader: jieba's words, pypinyin's readings, sandhi and punctuation."""

import logging
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from os import PathLike
from typing import Any

from ttsselect.errors import TtsselectError
from ttsselect.frontend.spelling import parse_reading
from ttsselect.utterance import Break, Syllable, Utterance


class Lexicon:
    @classmethod
    def load(cls, path: str | PathLike[str], encoding: str | None = None) -> "Lexicon":
        raise TtsselectError("lexicons are not read yet")


@cache
def _simplifier() -> Any:
    import opencc

    return opencc.OpenCC("tw2s")


def _syllables(text: str) -> list[Syllable]:
    import jieba
    import pypinyin

    jieba.setLogLevel(logging.ERROR)
    out: list[Syllable] = []
    for word, start, _ in jieba.tokenize(_simplifier().convert(text).replace("幺", "么")):
        if not re.fullmatch("[\u4e00-\u9fff]+", word):
            if out and re.search("[，。！？、；：,.!?;:_]", word):
                out[-1] = replace(out[-1], break_after=Break.CLAUSE)
            continue
        readings = pypinyin.lazy_pinyin(word, pypinyin.Style.TONE3, neutral_tone_with_five=True)
        for i, (character, reading) in enumerate(zip(word, readings, strict=True)):
            last = i == len(word) - 1
            reading = parse_reading(reading)
            if (
                out
                and out[-1].break_after < Break.CLAUSE
                and out[-1].pinyin[-1] == reading[-1] == "3"
            ):
                out[-1] = replace(out[-1], pinyin=out[-1].pinyin[:-1] + "2")
            out.append(Syllable(text=character, offset=start + i, end_offset=start + i + 1,
                                lexical=reading, pinyin=reading, ends_word=last,
                                break_after=Break.WORD if last else Break.NONE))  # fmt: skip
    if out:
        out[-1] = replace(out[-1], break_after=Break.SENTENCE)
    return out


def read_text(
    text: str | Iterable[str], *, lexicon: Lexicon | None = None, ssml: bool = False
) -> Iterator[Utterance]:
    for match in re.finditer("[^。！？!?\n]+[。！？!?\n]*", "".join(text)):
        at = match.start()
        tokens = tuple(
            replace(s, offset=s.offset + at, end_offset=s.end_offset + at)
            for s in _syllables(match[0])
        )
        if tokens:
            yield Utterance(tokens, question=bool(re.search("[?？]", match[0])))


def read_transcript(
    text: str,
    *,
    pinyin: Sequence[str] | None = None,
    breaks: Mapping[int, Break] | None = None,
    language: str = "zh",
) -> Utterance:
    if pinyin and not text:
        return Utterance(tuple(Syllable(text=p, lexical=p, pinyin=p) for p in pinyin))
    tokens = _syllables(text)
    if pinyin and len(pinyin) == len(tokens):
        tokens = [replace(s, pinyin=p) for s, p in zip(tokens, pinyin, strict=True)]
    return Utterance(tuple(tokens))
