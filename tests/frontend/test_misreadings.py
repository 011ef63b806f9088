"""Inputs that an earlier release misread, each with a check on how it is read."""

from pathlib import Path

import pytest

from tests.frontend.shortcuts import normalized, pinyin, tokens
from ttsselect.records.utterance import Break, EnglishWord

ROWS = [
    line.split("\t")
    for path in sorted(Path(__file__).parent.glob("misreadings*.tsv"))
    for line in path.read_text(encoding="utf-8").splitlines()[1:]
]


def runs_without(strength, text, characters):
    marked = "".join(t.text + "|" * (t.break_after >= strength) for t in tokens(text))
    return characters in marked


def passes(text, check, value):
    checks = {
        "pinyin": lambda: f" {value} " in f" {pinyin(text)} ",
        "has": lambda: value in normalized(text),
        "lacks": lambda: value not in normalized(text),
        "english": lambda: sum(isinstance(t, EnglishWord) for t in tokens(text)) == int(value),
        "unbroken": lambda: runs_without(Break.PHRASE, text, value),
        "joined": lambda: runs_without(Break.WORD, text, value),
    }
    return checks[check]()


@pytest.mark.parametrize(("text", "check", "value"), [row[1:] for row in ROWS])
def test_misreading(text, check, value):
    assert passes(text, check, value)
