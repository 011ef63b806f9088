"""The sentences to read: as the speaker sees them, and as their transcripts store them."""

import re
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path

import opencc
from pypinyin import Style
from pypinyin.style import convert

from ttsselect.corpus_tools.layouts.transcripts import HANZI, tidied
from ttsselect.corpus_tools.script_selection import sentences_to_read
from ttsselect.errors import TtsselectError
from ttsselect.frontend import read_transcript
from ttsselect.records.phones import NEUTRAL_TONE, split_pinyin
from ttsselect.records.utterance import Syllable, Utterance

# The script, an empty line, and spare sentences. scripts/order_studio_script.py sorts it.
SENTENCES_PATH = Path(__file__).with_name("data") / "sentences.txt"
# An announcement is given back as recorded only if it was recorded whole.
_LONGEST_OWN_SENTENCE = 50
_INLINE_READING = re.compile(r"\[\[(?:([^\[\]|]+)\|)?[^\[\]|]+\]\]")


@dataclass(frozen=True, slots=True)
class Prompt:
    """A text and its one reading."""

    text: str
    utterance: Utterance

    @property
    def pinyin(self) -> tuple[str, ...]:
        """As spoken, after sandhi. A speaker may name Latin letters in any way."""
        tokens = self.utterance.tokens
        return tuple(t.pinyin for t in tokens if isinstance(t, Syllable) and not t.spelled)

    def transcript(self) -> str:
        """The content of the file beside the recording."""
        return f"{self.text}\n{' '.join(self.pinyin)}\n"

    def cells(self) -> list[dict[str, str]]:
        """The text in order: each syllable with its readings, and what lies between with none.

        Digits and signs are shown as the words that they are read as.
        """
        cells, reached = [], 0
        for token in self.utterance.tokens:
            if not isinstance(token, Syllable) or token.spelled:
                continue
            if between := self.text[reached : token.offset]:
                cells.append({"text": between})
            written = self.text[token.offset : token.end_offset]
            is_as_read = len(HANZI.findall(written)) == len(written) == len(token.text)
            shown = written if is_as_read else token.text
            cells.append({"text": shown, "pinyin": token.pinyin, "zhuyin": zhuyin(token.pinyin)})
            reached = max(reached, token.end_offset)
        if rest := self.text[reached:]:
            cells.append({"text": rest})
        return cells


@cache
def shipped_sentences(script: str) -> tuple[list[str], list[str]]:
    """The script in its order, and the spare sentences."""
    text = SENTENCES_PATH.read_text("utf-8")
    if script == "traditional":
        text = opencc.OpenCC("s2tw").convert(text)
    chosen, _, spare = text.partition("\n\n")
    return chosen.split(), spare.split()


@lru_cache(4)
def own_sentences(text: str, readings: str) -> list[str]:
    """Those of the user's text that have Mandarin in them, in its order."""
    found = []
    for sentence in sentences_to_read("\n".join(text.splitlines()), _LONGEST_OWN_SENTENCE):
        try:
            if read_prompt(sentence, readings).pinyin:
                found.append(sentence)
        except TtsselectError as error:
            raise TtsselectError(f"cannot use “{sentence}”: {error}") from None
    return found


def plain_text(sentence: str) -> str:
    """Without inline readings, or anything that a transcript would take for a mark."""
    return tidied(_INLINE_READING.sub(lambda found: found[1] or "", sentence).replace("#", "＃"))


@lru_cache(8192)
def read_prompt(sentence: str, readings: str, pinyin: tuple[str, ...] | None = None) -> Prompt:
    """Given `pinyin` wins, and then inline readings such as 行[[hang2]]."""
    text = plain_text(sentence)
    if pinyin is None and _INLINE_READING.search(sentence):
        pinyin = Prompt(sentence, read_transcript(sentence, readings=readings)).pinyin
    return Prompt(text, read_transcript(text, pinyin=pinyin, readings=readings))


def zhuyin(pinyin: str) -> str:
    """Of one syllable with a tone digit."""
    has_r = split_pinyin(pinyin).erhua
    body, tone = pinyin[: -2 if has_r else -1], int(pinyin[-1])
    letters = convert(f"{body}1", Style.BOPOMOFO, strict=True)
    marked = f"˙{letters}" if tone == NEUTRAL_TONE else letters + ("", "ˊ", "ˇ", "ˋ")[tone - 1]
    return marked + "ㄦ" * has_r
