"""Equations in MathML or Word's markup, as the LaTeX that the front end reads."""

from collections.abc import Sequence
from xml.etree.ElementTree import Element

_FRACTION, _POWER, _INDEX = r"\frac{{{0}}}{{{1}}}", "{0}^{{{1}}}", "{0}_{{{1}}}"
_BOTH, _ROOT = "{0}_{{{1}}}^{{{2}}}", r"\sqrt{{{0}}}"
# By tag and number of parts. MathML's tags begin with m.
_FORMS = {
    ("mfrac", 2): _FRACTION, ("msup", 2): _POWER, ("msub", 2): _INDEX, ("msubsup", 3): _BOTH,
    ("msqrt", 1): _ROOT, ("mroot", 2): r"\sqrt[{1}]{{{0}}}",
    ("f", 2): _FRACTION, ("sSup", 2): _POWER, ("sSub", 2): _INDEX, ("sSubSup", 3): _BOTH,
    ("rad", 1): _ROOT, ("rad", 2): r"\sqrt[{0}]{{{1}}}", ("d", 1): "({0})",
    ("math", 1): r"\({0}\)", ("oMath", 1): r"\({0}\)",
}  # fmt: skip
_ROWS = ("math", "oMath", "msqrt")  # whose children are one part together


def equation_latex(equation: Element) -> str:
    """A whole math or oMath element. Children are done before their parents, however deep."""
    done: dict[Element, str] = {}
    for element in reversed(list(equation.iter())):
        parts = [element.text or ""]
        for child in element:
            parts += [done[child], child.tail or ""]
        done[element] = "" if element.tag == "del" else element_latex(element.tag, parts)
    return done[equation]


def element_latex(tag: str, children: Sequence[str]) -> str:
    """One element, from the LaTeX of its children. Merely joined, 1 over 2 would be 12."""
    parts = ["".join(map(str.strip, children))] if tag in _ROWS else map(str.strip, children)
    shown = list(filter(None, parts))
    form = _FORMS.get((tag, len(shown)))
    return form.format(*shown) if form else "".join(shown)
