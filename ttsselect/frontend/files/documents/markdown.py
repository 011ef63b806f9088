"""The text of a Markdown file, by way of HTML."""

import html
import re

from markdown_it import MarkdownIt
from markdown_it.token import Token
from mdit_py_plugins.dollarmath import dollarmath_plugin
from mdit_py_plugins.footnote import footnote_plugin

from ttsselect.frontend.chat import blank_thoughts
from ttsselect.frontend.files.documents.html import parse_html
from ttsselect.frontend.files.documents.records import Document
from ttsselect.frontend.files.omissions import Omission, Reason
from ttsselect.frontend.files.unwrapping import is_verse, screen_columns, splits_word

_FENCED_OPENING = re.compile(r"\s*(---|\+\+\+)[ \t]*\n((?s:.*?)\n)??(?:\1|\.\.\.)[ \t]*(?:\n|$)")
# A line of YAML or TOML: a key and its value, an indented line, an item, a comment or a table.
_KEY_LINE = re.compile(r"""["']?[\w.-]+(?: [\w.-]+)?["']? *(?::(?: .*)?|=.*)""")
_OTHER_DATA_LINE = re.compile(r"[ \t].*|- .*|#.*|[\[\]{}].*|")
# What site generators add: [TOC], GitHub's [!NOTE], the fences of ::: tip, and a heading's {#id}.
_DIRECTIVE = re.compile(
    r"(?im)^[ >]*(?:\[\[?toc\]\]?|:{3,} *[a-z]*|\[![a-z]+\][-+]?)(?=\s|$)|(?<=.)\{#[\w-]+\} *$"
)
_LEAST_WRAPPED_COLUMNS = 30


def parse_markdown(source: str) -> Document:
    """CommonMark with GitHub's tables and footnotes. Front matter gives the title and author."""
    front_matter = _front_matter(source)
    parser = MarkdownIt("commonmark").enable(["table", "strikethrough"]).use(footnote_plugin)
    # A formula is kept as it is written, or its * and _ would be taken for emphasis.
    parser.use(
        dollarmath_plugin,
        allow_labels=False,
        allow_space=False,
        allow_digits=False,
        double_inline=True,
        renderer=lambda latex, _: html.escape(f"${' '.join(latex.split())}$"),
    )
    environment: dict[str, object] = {}
    # Thoughts go first, or their tags would be taken for HTML and their text kept.
    body = "".join(blank_thoughts([source.removeprefix(front_matter)]))
    body = re.sub(r"\f[ \n]*\f", "\n\n", body)  # a blanked thought lies between form feeds
    tokens = parser.parse(_DIRECTIVE.sub("", body), environment)
    for token in tokens:
        if token.children:
            _tidy(token.children)
    page = parse_html(parser.renderer.render(tokens, parser.options, environment))
    fields = dict(re.findall(r"(?m)^(title|author) *[:=] *(.*)", front_matter))
    title, author = (fields.get(key, "").strip("\"' ") for key in ("title", "author"))
    # A title and a date are not shown, and would be a large share of a short page.
    shown = re.sub(r"(?m)^[\w.-]+ *[:=][ -~]*$|^(?:title|author) *[:=].*", "", front_matter)
    omissions = [Omission(Reason.FRONT_MATTER, shown.strip("-+\n ")), *page.omissions]
    return Document(page.lines, title, author, omissions)


def _front_matter(source: str) -> str:
    """The front matter with its fences. Unlike prose between two rules, every line is data."""
    fenced = _FENCED_OPENING.match(source)
    if not fenced:
        return ""
    lines = [line.rstrip() for line in (fenced[2] or "").splitlines()]
    keys = [line for line in lines if not _OTHER_DATA_LINE.fullmatch(line)]
    # 作者: 鲁迅 is valid YAML, but site generators know only English keys.
    is_data = all(map(_KEY_LINE.fullmatch, keys)) and any(key[0].isascii() for key in keys)
    return fenced[0] if is_data else ""


def _tidy(inline: list[Token]) -> None:
    """Keep the line ends of verse, and drop the marks that CommonMark leaves beside Chinese."""
    lines = [""]
    for token in inline:
        if token.type == "text":
            token.content = re.sub(r"^\[[ xX]\] |\[\^[^\]\s]+\]|\*\*(?![\d*])", "", token.content)
        if token.type == "softbreak":
            lines.append("")
        elif token.type in ("text", "code_inline"):
            lines[-1] += token.content
    widths = list(map(screen_columns, lines))
    least = max(_LEAST_WRAPPED_COLUMNS, max(widths) * 2 // 3)
    is_poem = is_verse(lines)
    for index, token in enumerate(token for token in inline if token.type == "softbreak"):
        line, following = lines[index : index + 2]
        runs_on = widths[index] >= least or following[:1].islower() or splits_word(line, following)
        if is_poem or not runs_on:
            token.type = "hardbreak"
