"""What there is to read: the script that comes with the studio, or the user's own text."""

from collections.abc import Iterable, Set
from functools import cache, lru_cache
from pathlib import Path

import opencc

from ttsselect.corpus_tools.script_selection import (
    Sound,
    choose_script,
    sentence_sounds,
    sentences_to_read,
)
from ttsselect.errors import TtsselectError
from ttsselect.studio.prompts import read_prompt

# The script, an empty line, and spare sentences. scripts/order_studio_script.py sorts it.
SENTENCES_PATH = Path(__file__).with_name("data") / "sentences.txt"
SCRIPTS = ("simplified", "traditional")
# An announcement is given back as recorded only if it was recorded whole.
_LONGEST_OWN_SENTENCE = 50
_SUGGESTED = 10
_sounds = lru_cache(8192)(sentence_sounds)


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
    """Those of a text that have Mandarin in them, in its order."""
    found = []
    for sentence in sentences_to_read("\n".join(text.splitlines()), _LONGEST_OWN_SENTENCE):
        try:
            if read_prompt(sentence, readings).pinyin:
                found.append(sentence)
        except TtsselectError as error:
            raise TtsselectError(f"cannot use “{sentence}”: {error}") from None
    return found


def most_helpful(candidates: Iterable[str], recorded: Set[Sound], readings: str) -> tuple[str, ...]:
    """The few sentences that would add most to a voice that has these sounds."""
    useful = [sentence for sentence in candidates if _sounds(sentence, readings) - recorded]
    if not useful:
        return ()
    script = choose_script(useful, _SUGGESTED, recorded, read=lambda text: _sounds(text, readings))
    return script.sentences
