"""Finds the rule for the digits or symbol at one place in a text. The first that fits is taken."""

import re

from ttsselect.frontend.normalise.patterns import compiled
from ttsselect.frontend.normalise.rules.joined_numbers import JOINED_RULES
from ttsselect.frontend.normalise.rules.rule import Rule
from ttsselect.frontend.normalise.rules.single_numbers import SINGLE_RULES
from ttsselect.frontend.normalise.rules.symbol_rules import ADDRESS_RULES, SYMBOL_RULES

_JOINED = re.compile(r"[\d,]+ ?[-/.·:~–—]")
_ADDRESS = re.compile(r"[\w.%+-]*(?:[@:]/*\w|\.[A-Za-z])", re.ASCII)


def apply_rules(text: str, start: int, end: int) -> tuple[str, int] | None:
    """The words for what begins at ``start``, and where it ends; None if no rule fits."""
    rules: tuple[Rule, ...] = SYMBOL_RULES
    if "0" <= text[start] <= "9":
        rules = JOINED_RULES + SINGLE_RULES if _JOINED.match(text, start, end) else SINGLE_RULES
    if text[start].isalnum() and _ADDRESS.match(text, start, end):
        rules = ADDRESS_RULES + rules
    for rule in rules:
        match = compiled(rule.pattern, re.ASCII).match(text, start, end)
        if match and (words := rule.read(match)) is not None:
            return words, match.end()
    return None
