"""Finds the rule for the digits or symbol at one place in a text. The first that fits is taken."""

import re

from ttsselect.frontend.normalise.rules.joined_numbers import JOINED_RULES
from ttsselect.frontend.normalise.rules.rule import Rule
from ttsselect.frontend.normalise.rules.single_numbers import SINGLE_RULES
from ttsselect.frontend.normalise.rules.symbol_rules import ADDRESS_RULES, SYMBOL_RULES
from ttsselect.frontend.normalise.rules.years import YEAR, YEAR_RULES
from ttsselect.frontend.records import compiled

_JOINED = re.compile(r"\d[\d,]* ?[-/.·:~–— ]")
_YEAR = re.compile(rf"\d+{YEAR}")
_ADDRESS = re.compile(r"[\w.%+-]*(?:[@:]/*\w|\.[A-Za-z])", re.ASCII)


def apply_rules(text: str, start: int, end: int) -> tuple[str, int] | None:
    """The words for what begins at ``start``, and where it ends; None if no rule fits."""
    rules: tuple[Rule, ...] = SINGLE_RULES if "0" <= text[start] <= "9" else SYMBOL_RULES
    if _YEAR.match(text, start, end):
        rules = YEAR_RULES + rules
    if _JOINED.match(text, start, end):
        rules = JOINED_RULES + rules
    if text[start].isalnum() and _ADDRESS.match(text, start, end):
        rules = ADDRESS_RULES + rules
    for rule in rules:
        match = compiled(rule.pattern, re.ASCII).match(text, start, end)
        if match and (words := rule.read(match)) is not None:
            return words, match.end()
    return None
