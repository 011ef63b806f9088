"""The tables of rules."""

import pytest

from tests.frontend.shortcuts import normalized
from ttsselect.frontend.normalise.rules.joined_numbers import JOINED_RULES
from ttsselect.frontend.normalise.rules.rule import Rule
from ttsselect.frontend.normalise.rules.single_numbers import SINGLE_RULES
from ttsselect.frontend.normalise.rules.symbol_rules import ADDRESS_RULES, SYMBOL_RULES
from ttsselect.frontend.normalise.rules.years import YEAR_RULES

RULES = ADDRESS_RULES + JOINED_RULES + YEAR_RULES + SINGLE_RULES + SYMBOL_RULES


def test_no_earlier_rule_hides_a_rule_from_its_own_example(monkeypatch):
    read, taken = Rule.read, []

    def recording(rule, match):
        words = read(rule, match)
        if words is not None:
            taken.append(rule)
        return words

    monkeypatch.setattr(Rule, "read", recording)
    hidden = []
    for rule in RULES:
        taken.clear()
        normalized(rule.example)
        if rule not in taken:
            hidden.append(rule.example)
    assert not hidden


@pytest.mark.parametrize(
    ("written", "spoken"),
    [
        (r"即$\sum_{i=1}^{n} i$", "即从i等于一到n求和i"),
        (r"即$\sqrt[3]{8}$", "即三次根号八"),
        (r"即$\vec{a}$与$5\%$", "即向量a与百分之五"),
    ],
)
def test_latex_commands_with_arguments(written, spoken):
    assert normalized(written) == spoken
