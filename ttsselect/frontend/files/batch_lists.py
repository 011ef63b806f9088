"""Lists of id and text, for speaking many files at once."""

import re
import warnings
from collections.abc import Sequence
from os import PathLike
from typing import NamedTuple

from ttsselect.errors import TtsselectError, TtsselectWarning
from ttsselect.frontend.files.omissions import Omission, Reason, warn_of_omissions
from ttsselect.frontend.files.tables import TableRow, headed_column, parse_table, read_table
from ttsselect.frontend.records import HANZI_RUN

_ID_HEADINGS = "filename file 文件名 文件名称 檔名 檔案名稱 id name 编号 編號 序号 序號".split()  # noqa: SIM905
_TEXT_HEADINGS = ("text", "sentence", "文本", "文字", "句子", "内容", "內容")
_LIKE_AN_ID = re.compile(r"\s*[\w.-][\w .-]*\s*")
_ASCII_ID = re.compile(r"[\w.-]+", re.ASCII)
_NOT_IN_A_NAME = re.compile(r'[\x00-\x1f/\\:*?"<>|]|^\.*$|^(?i:con|prn|aux|nul|com\d|lpt\d)(\.|$)')
_LONGEST_ID_BYTES = 240


class SkippedLineWarning(TtsselectWarning):
    """A line of the list will not be spoken at all."""


class _Columns(NamedTuple):
    name: int
    text: int


def read_batch(path: str | PathLike[str], encoding: str | None = None) -> list[tuple[str, str]]:
    """Each line's id and text. Every id is a plain file name, and no two are the same.

    A bad line is skipped with a warning, unless there are no others.
    """
    lines = []
    first_lines: dict[str, int] = {}
    problems = []
    for number, name, text in _entries(path, encoding):
        if not text:
            problems.append(f"line {number} has no text; write an id, a tab and the text")
        elif _NOT_IN_A_NAME.search(name) or len(name.encode(errors="replace")) > _LONGEST_ID_BYTES:
            problems.append(
                f"line {number}: the id {name[:40]!r} is not a plain file name; rename it"
            )
        elif first_lines.setdefault(name, number) != number:
            problems.append(f"line {number} repeats the id {name!r} of line {first_lines[name]}")
        else:
            lines.append((name, text))
    if not lines:
        raise TtsselectError(
            f"{path}: {problems[0] if problems else 'no lines of id, tab and text'}"
        )
    for problem in problems:
        warnings.warn(f"{path}: {problem} (skipped)", SkippedLineWarning, stacklevel=2)
    return lines


def _entries(path: str | PathLike[str], encoding: str | None) -> list[tuple[int, str, str]]:
    """The line number, id and text of each row."""
    rows, separator = parse_table(read_table(path, encoding), _is_like_an_id)
    header = _find_header(rows)
    headed = _headed_columns(header) if header else None
    # Lists that were joined have a header each.
    rows = rows[rows.index(header) if header else 0 :]
    rows = [row for row in rows if not _headed_columns(row)]
    columns = headed or _columns_by_content(path, rows)
    width = len(header.cells) if header else 2
    further = [row for row in rows if any(map(str.strip, row.cells[width:]))]
    runs_on = separator != "\t" and columns.text == width - 1 and _are_cut(further, rows, header)
    texts = [
        row.rest(columns.text, separator) if runs_on else row.cell(columns.text) for row in rows
    ]
    if further and separator != "\t" and (runs_on or all(row.cells[-1] for row in rows)):
        fate = "the rest of the text" if runs_on else "another column and not spoken"
        _warn(
            f"{path}: line {further[0].line_number}: what follows "
            f"{further[0].cell(columns.text)[-20:]!r} is taken for {fate}, as on any such line; "
            "to be sure, quote the text or name every column in a first line"
        )
    elif not header:
        unread = [cell for row in further for cell in row.cells[width:] if HANZI_RUN.search(cell)]
        warn_of_omissions(str(path), texts, [Omission(Reason.COLUMNS, cell) for cell in unread])
    return [
        (row.line_number, row.cell(columns.name), text)
        for row, text in zip(rows, texts, strict=True)
    ]


def _is_like_an_id(cell: str) -> bool:
    return bool(_LIKE_AN_ID.fullmatch(cell))


def _find_header(rows: Sequence[TableRow]) -> TableRow | None:
    """A title may stand above it: one cell, or else something that no id looks like."""
    for row in rows:
        if _headed_columns(row):
            return row
        if sum(bool(cell.strip()) for cell in row.cells) > 1 and re.fullmatch(
            r"[\w.-]+", row.cell(0)
        ):
            break
    return None


def _headed_columns(row: TableRow) -> _Columns | None:
    name, text = (headed_column(row.cells, names) for names in (_ID_HEADINGS, _TEXT_HEADINGS))
    return None if name is None or text is None else _Columns(name, text)


def _columns_by_content(path: str | PathLike[str], rows: Sequence[TableRow]) -> _Columns:
    """The id comes first, unless only the second column is all codes such as 001 or welcome."""
    pairs = [(row.cell(0), row.cell(1)) for row in rows if row.cell(0) and row.cell(1)]
    first_codes = sum(bool(_ASCII_ID.fullmatch(first)) for first, _ in pairs)
    if first_codes >= len(pairs) / 2 or not all(_ASCII_ID.fullmatch(second) for _, second in pairs):
        return _Columns(name=0, text=1)
    _warn(
        f"{path}: {pairs[0][1]!r} is taken for the id and {pairs[0][0][:20]!r} for the text; "
        "if that is wrong, put the headings id and text in a first line"
    )
    return _Columns(name=1, text=0)


def _are_cut(
    further: Sequence[TableRow], rows: Sequence[TableRow], header: TableRow | None
) -> bool:
    """Whether further cells are parts of typed texts. A spreadsheet writes as many on each line."""
    if header or len({len(row.cells) for row in rows if len(row.cells) > 1}) > 1:
        return True
    return all(
        re.search(r"[。！？.!?]\s*$", row.cells[-1]) and row.cell(1)[-1:].isalnum()
        for row in further
    )


def _warn(message: str) -> None:
    warnings.warn(message, TtsselectWarning, stacklevel=2)
