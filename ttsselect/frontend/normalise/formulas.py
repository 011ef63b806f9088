"""Rewrites inline LaTeX and algebra so that each sign has one meaning for the rules that follow."""

import re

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
    xi:ξ pi:π rho:ρ sigma:σ Sigma:Σ tau:τ phi:φ varphi:φ psi:ψ omega:ω Omega:Ω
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
_TOKEN = r"\\[A-Za-z]+|\\.|."
_TERM = r"[A-Za-z\dα-ωΔ.()（）|√²³°'△∠!]"
_SIGN = r"[-+*/×÷·^=<>≤≥≠≈±]"
_FORMULA = rf"(?<![\w./:?&=@\\-](?<![{HANZI}]))-?{_TERM}+(?: ?{_SIGN}{{1,2}} ?-?{_TERM}+)*"
_EVIDENT = r"[=<>≤≥≠≈^²³√]|[+×÷].*-|-.*[+×÷]|\d[a-jl-z]-\d*[a-z]$|^[ikmnx]-\d$"  # 2a-b, n-1
_QUANTITY = rf"[-\d.]+ ?{UNIT}|[kc]m[²³]$|[\d.×*^]+/[mμ]?L"
_CUE = "已知|计算|化简|求|方程|等式|函数|公式|等于|的值|多项式|分解|绝对值|相反数|[若设则]"
_LONGEST_PRODUCT = 3  # letters, as in abc


def rewrite_formulas(traced: Traced) -> Traced:
    """Plain signs for LaTeX, a true minus for a hyphen in algebra, and words for |x| and n!."""
    if "$" in traced.text or "\\" in traced.text:
        traced = traced.sub(_LATEX, _from_latex).sub(_LOOSE_LATEX, _from_latex)
    if any(sign in traced.text for sign in "-=<>≤≥≠≈|/*^"):
        traced = traced.sub(_FORMULA, _from_plain)
    return traced


def _from_latex(match: re.Match[str]) -> str:
    body = re.sub(r"^(?:\$+|\\[(\[])|(?:\$+|\\[)\]])$", "", match[0]).strip()
    if match[0].startswith("$") and "\\" not in body and re.search(r"[A-Za-z]{4}|[a-z]{2} ", body):
        return match[0]  # $HOME and $PATH, or prices in an English sentence
    tokens = re.findall(_TOKEN, body)[::-1]
    words = ""
    while tokens:
        words += _next_item(tokens)
    return _with_plain_signs(words)


def _next_item(tokens: list[str], depth: int = 0) -> str:
    """Take one character, command or group off the end of the reversed tokens."""
    while tokens and tokens[-1] == " ":
        tokens.pop()
    if not tokens or depth > 40:
        return tokens.pop() if tokens else ""
    token = tokens.pop()
    if token == "{":
        return _until("}", tokens, depth)
    if token == "^":
        power = _next_item(tokens, depth + 1)
        if power in ("°", "'"):
            return power
        return f"^{power}" if power.isdigit() else f"的{power}次方"
    if token in ("_", "&", "}"):
        return BREAK_MARKS[Break.WORD] * (token == "_")
    return _command(token[1:], tokens, depth + 1) if token.startswith("\\") else token


def _until(closer: str, tokens: list[str], depth: int) -> str:
    words = ""
    while tokens and tokens[-1] != closer:
        words += tokens.pop().strip() if tokens[-1] == " " else _next_item(tokens, depth + 1)
    del tokens[-1:]
    return words


def _command(name: str, tokens: list[str], depth: int) -> str:
    if name in ("frac", "dfrac", "tfrac"):
        top, bottom = _next_item(tokens, depth), _next_item(tokens, depth)
        return f"{bottom}分之{top}"
    if name == "sqrt":
        if tokens[-1:] != ["["]:
            return f"根号{_next_item(tokens, depth)}"
        tokens.pop()
        return f"{_until(']', tokens, depth)}次根号{_next_item(tokens, depth)}"
    if name in ("sum", "prod", "int") and tokens[-1:] == ["_"]:
        tokens.pop()
        limits = f"从{_next_item(tokens, depth)}"
        if tokens[-1:] == ["^"]:
            tokens.pop()
            limits += f"到{_next_item(tokens, depth)}"
        return f"{limits}{_COMMANDS[name]}"
    if name in _DECORATIONS:
        return _DECORATIONS[name].format(_next_item(tokens, depth))
    if name in ("begin", "end"):
        _next_item(tokens, depth)
        return "，"
    if name in _FUNCTIONS or name in ("ln", "lg", "exp"):
        return f" {name} "
    # What is left only sets type or space, as \left and \mathrm do.
    return _COMMANDS.get(name, {"%": "%", "\\": "，", "|": "|"}.get(name, ""))


def _from_plain(match: re.Match[str]) -> str:
    return _with_plain_signs(match[0]) if _is_algebra(match) else match[0]


def _is_algebra(match: re.Match[str]) -> bool:
    written = match[0]
    letters = [run for run in re.findall("[A-Za-z]+", written) if not _function_in(run)]
    if not letters and not re.search(r"√|\|[^|]+\|", written):
        return False
    is_quantity = compiled(_QUANTITY).match(written) and "=" not in written
    if is_quantity or any(len(run) > _LONGEST_PRODUCT for run in letters):
        return False
    nearby = match.string[max(match.start() - 8, 0) : match.end() + 4]
    has_variables = all(len(run) == 1 and run.islower() for run in letters)
    return bool(re.search(_EVIDENT, written) or (has_variables and re.search(_CUE, nearby)))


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
