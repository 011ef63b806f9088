"""Rewrites inline LaTeX and algebra so that each sign has one meaning for the rules that follow."""

import re
from collections import deque

from ttsselect.frontend.normalise.measures import UNIT
from ttsselect.frontend.normalise.traced import Traced
from ttsselect.frontend.records import BREAK_MARKS, HANZI, compiled
from ttsselect.records.utterance import Break

MINUS = "−"  # folding has turned every written one into a hyphen
_COMMANDS = dict(
    entry.split(":")
    for entry in """
    times:× cdot:× div:÷ pm:± mp:± le:≤ leq:≤ leqslant:≤ ge:≥ geq:≥ geqslant:≥ ne:≠ neq:≠ lt:< gt:>
    approx:≈ equiv:≡ infty:∞ angle:∠ triangle:△ parallel:∥ perp:⊥ odot:⊙ cong:≌ sim:∽ in:∈ notin:∉
    subset:⊂ subseteq:⊆ cup:∪ cap:∩ emptyset:∅ varnothing:∅ because:∵ therefore:∴ propto:∝ sum:∑
    prod:∏ int:∫ partial:∂ forall:∀ exists:∃ circ:° degree:° to:趋于 rightarrow:趋于 Rightarrow:推出
    implies:推出 iff:等价于 Leftrightarrow:等价于 lim:极限 max:最大值 min:最小值 ldots:…
    cdots:… dots:…
    mid:， alpha:α beta:β gamma:γ delta:δ Delta:Δ epsilon:ε varepsilon:ε eta:η theta:θ lambda:λ mu:μ
    xi:ξ pi:π rho:ρ sigma:σ Sigma:Σ tau:τ phi:φ varphi:φ psi:ψ omega:ω Omega:Ω %:% \\:， |:|
    """.split()  # noqa: SIM905
)
_FUNCTIONS = {"sin": "sine", "cos": "cosine", "tan": "tangent", "cot": "cotangent", "log": "log"}
_DECORATIONS = {"vec": "向量{}", "overrightarrow": "向量{}", "bar": "{}拔", "overarc": "弧{}"}
# A price has a digit after each dollar sign, and a formula no Hanzi outside braces.
_LATEX = (
    r"\$\$.+?\$\$|\\\(.+?\\\)|\\\[.+?\\\]"
    rf"|\$(?:[^${{}}{HANZI}，。、]|\{{[^$]*?\}}|\}})+\$(?!\d)"
)
_LOOSE_LATEX = (
    r"(?<![A-Za-z][:A-Za-z])"
    r"\\(?:d?frac|sqrt|times|div|cdot|pi|[lg]eq|neq|approx|pm)(?![A-Za-z])[ -#%-~]*"
)
_TOKEN = r"\\[A-Za-z]+|\\.|\S"
_TERM = r"[A-Za-z\dα-ωΔ.()（）|√²³°'△∠!]"
_SIGN = r"[-+*/×÷·^=<>≤≥≠≈±]"
_FORMULA = rf"(?<![\w./:?&=@\\-](?<![{HANZI}]))-?{_TERM}+(?: ?{_SIGN}{{1,2}} ?-?{_TERM}+)*"
_EVIDENT = r"[=<>≤≥≠≈^²³√]|[+×÷].*-|-.*[+×÷]|\d[a-jl-z]-\d*[a-z]$|^[ikmnx]-\d$"  # 2a-b, n-1
_QUANTITY = rf"[-\d.]+ ?{UNIT}|[kc]m[²³]$|[\d.×*^]+/[mμ]?L"
_CUE = "已知|计算|化简|求|方程|等式|函数|公式|等于|的值|多项式|分解|绝对值|相反数|[若设则]"
_LONGEST_PRODUCT = 3  # letters, as in abc
_DEEPEST_NESTING = 40


def rewrite_formulas(traced: Traced) -> Traced:
    """Plain signs for LaTeX, a true minus for a hyphen in algebra, and words for |x| and n!."""
    if "$" in traced.text or "\\" in traced.text:
        traced = traced.sub(_LATEX, _from_latex).sub(_LOOSE_LATEX, _from_latex)
    if any(sign in traced.text for sign in "-=<>≤≥≠≈|/*^"):
        traced = traced.sub(_FORMULA, _from_algebra)
    return traced


def _from_latex(match: re.Match[str]) -> str:
    body = re.sub(r"^(?:\$+|\\[(\[])|(?:\$+|\\[)\]])$", "", match[0]).strip()
    if match[0].startswith("$") and "\\" not in body and re.search(r"[A-Za-z]{4}|[a-z]{2} ", body):
        return match[0]  # $HOME and $PATH, or prices in an English sentence
    return _with_plain_signs(_until("", deque(re.findall(_TOKEN, body)), 0))


def _take(token: str, tokens: deque[str]) -> bool:
    """Remove the next token if it is this one."""
    is_next = bool(tokens) and tokens[0] == token
    if is_next:
        tokens.popleft()
    return is_next


def _until(closer: str, tokens: deque[str], depth: int) -> str:
    words = ""
    while tokens and not _take(closer, tokens):
        words += _next_item(tokens, depth + 1)
    return words


def _next_item(tokens: deque[str], depth: int) -> str:
    """The words for the next character, command or group, which is removed."""
    token = tokens.popleft() if tokens else ""
    if depth > _DEEPEST_NESTING:
        return token
    if token == "{":
        return _until("}", tokens, depth)
    if token == "^":
        power = _next_item(tokens, depth + 1)
        if power in ("°", "'"):
            return power
        return f"^{power}" if power.isdigit() else f"的{power}次方"
    if token.startswith("\\"):
        return _command(token[1:], tokens, depth + 1)
    return {"_": BREAK_MARKS[Break.WORD], "&": "", "}": ""}.get(token, token)


def _command(name: str, tokens: deque[str], depth: int) -> str:
    if name in ("frac", "dfrac", "tfrac"):
        top, bottom = _next_item(tokens, depth), _next_item(tokens, depth)
        return f"{bottom}分之{top}"
    if name == "sqrt":
        degree = _until("]", tokens, depth) + "次" if _take("[", tokens) else ""
        return f"{degree}根号{_next_item(tokens, depth)}"
    if name in ("sum", "prod", "int") and _take("_", tokens):
        low = _next_item(tokens, depth)
        high = "到" + _next_item(tokens, depth) if _take("^", tokens) else ""
        return f"从{low}{high}{_COMMANDS[name]}"
    if name in _DECORATIONS:
        return _DECORATIONS[name].format(_next_item(tokens, depth))
    if name in ("begin", "end"):
        _next_item(tokens, depth)
        return "，"
    if name in _FUNCTIONS or name in ("ln", "lg", "exp"):
        return f" {name} "
    return _COMMANDS.get(name, "")  # the rest only set type or space, as \left and \mathrm do


def _from_algebra(match: re.Match[str]) -> str:
    """Leaves alone what only looks like it, as a model's name or a quantity does."""
    written = match[0]
    letters = [run for run in re.findall("[A-Za-z]+", written) if not _function_in(run)]
    if not letters and not re.search(r"√|\|[^|]+\|", written):
        return written
    is_quantity = compiled(_QUANTITY).match(written) and "=" not in written
    if is_quantity or any(len(run) > _LONGEST_PRODUCT for run in letters):
        return written
    nearby = match.string[max(match.start() - 8, 0) : match.end() + 4]
    has_variables = all(len(run) == 1 and run.islower() for run in letters)
    is_algebra = re.search(_EVIDENT, written) or (has_variables and re.search(_CUE, nearby))
    return _with_plain_signs(written) if is_algebra else written


def _function_in(letters: str) -> str:
    return next((name for name in _FUNCTIONS if letters.startswith(name)), "")


def _with_plain_signs(formula: str) -> str:
    """A quantity at the end, as in v=3m/s, keeps its unit."""
    quantity = compiled(rf"(?<=[\d ])(?<![\^A-Za-z]\d){UNIT}(?:/{UNIT})?$").search(formula)
    body, unit = (formula[: quantity.start()], quantity[0]) if quantity else (formula, "")
    body = re.sub(r"\|([^|]+)\|", r"\1的绝对值", body)
    body = re.sub(r"(?<=[\dn)])!(?!=)", "的阶乘", body)
    body = re.sub(r"\^\(([^()]+)\)", r"的\1次方", body)
    body = re.sub(r"(?<!\^)-", MINUS, body)
    body = re.sub(r"(?<!\d)/(?!/)(?<!//)|(?<=\d)/(?!\d)", "÷", body)
    body = re.sub(r"(?<!\*)[*·](?!\*)", "×", body)
    body = body.replace(")(", ")×(")
    body = re.sub("[A-Za-z]{2,}", _letters, body)
    # x after a digit would be taken for "times".
    return re.sub(r"(?<=[\d)])x", "X", body) + unit


def _letters(match: re.Match[str]) -> str:
    if name := _function_in(match[0]):
        return f"{_FUNCTIONS[name]} {match[0][len(name) :].upper()}".strip()
    return match[0].upper() if len(match[0]) <= _LONGEST_PRODUCT else match[0]
