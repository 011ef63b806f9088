"""Lists of id and text, for speaking many files at once."""

import re
import sys
import warnings
from pathlib import Path

from ttsselect.errors import TtsselectError, TtsselectWarning, warn
from ttsselect.frontend.files.omissions import Omission, Reason, warn_of_omissions
from ttsselect.frontend.files.tables import TableRow, headed_column, parse_table, read_table
from ttsselect.frontend.records import HANZI_RUN

_ID_HEADINGS = "filename file 文件名 文件名称 檔名 檔案名稱 id name 编号 編號 序号 序號".split()  # noqa: SIM905
_TEXT_HEADINGS = ("text", "sentence", "文本", "文字", "句子", "内容", "內容")
_LIKE_AN_ID = re.compile(r"\s*[\w.-][\w .-]*\s*")
_ASCII_ID = re.compile(r"[\w.-]+", re.ASCII)
_NOT_IN_A_NAME = re.compile(r'[\x00-\x1f/\\:*?"<>|]|^\.*$|^(?i:con|prn|aux|nul|com\d|lpt\d)(\.|$)')
_LONGEST_ID_BYTES = 240
_NAMES_IGNORE_CASE = sys.platform in ("win32", "darwin")  # so A.wav would replace a.wav


class SkippedLineWarning(TtsselectWarning):
    """A line of the list will not be spoken at all."""


def read_batch(path: str | Path, encoding: str | None = None) -> list[tuple[str, str]]:
    """Each line's id and text. Every id is a plain file name, and no two are the same.

    A bad line is skipped with a warning, unless there are no others.
    """
    lines = []
    first_lines: dict[str, int] = {}
    problems = []
    for number, name, text in _entries(path, encoding):
        key = name.lower() if _NAMES_IGNORE_CASE else name
        if not text:
            problems.append(f"line {number} has no text; write an id, a tab and the text")
        elif _NOT_IN_A_NAME.search(name) or len(name.encode(errors="replace")) > _LONGEST_ID_BYTES:
            problems.append(
                f"line {number}: the id {name[:40]!r} is not a plain file name; rename it"
            )
        elif key in first_lines:
            problems.append(f"line {number} repeats the id {name!r} of line {first_lines[key]}")
        else:
            first_lines[key] = number
            lines.append((name, text))
    if not lines:
        cause = problems[0] if problems else "no lines of id, tab and text"
        raise TtsselectError(f"{path}: {cause}")
    for problem in problems:
        warnings.warn(f"{path}: {problem} (skipped)", SkippedLineWarning, stacklevel=2)
    return lines


def _entries(path: str | Path, encoding: str | None) -> list[tuple[int, str, str]]:
    """The line number, id and text of each row."""
    content = read_table(path, encoding)
    rows, separator = parse_table(content, lambda cell: bool(_LIKE_AN_ID.fullmatch(cell)))
    header = _find_header(rows)
    if header:
        rows = rows[rows.index(header) :]
    rows = [row for row in rows if not _headed_columns(row)]  # joined lists have a header each
    headed = _headed_columns(header) if header else None
    id_column, text_column = headed or _columns_by_content(path, rows)
    width = len(header.cells) if header else 2
    too_wide = [row for row in rows if any(map(str.strip, row.cells[width:]))]
    may_run_on = separator != "\t" and text_column == width - 1
    runs_on = may_run_on and (header is not None or _are_cut(too_wide, rows))
    texts = [row.rest(text_column, separator) if runs_on else row.cell(text_column) for row in rows]
    if too_wide and separator != "\t" and (runs_on or all(row.cells[-1] for row in rows)):
        fate = "the rest of the text" if runs_on else "another column and not spoken"
        warn(
            f"{path}: line {too_wide[0].line_number}: what follows "
            f"{too_wide[0].cell(text_column)[-20:]!r} is taken for {fate}, as on any such line; "
            "to be sure, quote the text or name every column in a first line"
        )
    elif not header:
        unread = [cell for row in too_wide for cell in row.cells[width:] if HANZI_RUN.search(cell)]
        warn_of_omissions(str(path), texts, [Omission(Reason.COLUMNS, cell) for cell in unread])
    entries = zip(rows, texts, strict=True)
    return [(row.line_number, row.cell(id_column), text) for row, text in entries]


def _find_header(rows: list[TableRow]) -> TableRow | None:
    """A title may stand above the header, but no row with an id and a text."""
    for row in rows:
        if _headed_columns(row):
            return row
        filled_cells = sum(bool(cell.strip()) for cell in row.cells)
        if filled_cells > 1 and re.fullmatch(r"[\w.-]+", row.cell(0)):
            break
    return None


def _headed_columns(row: TableRow) -> tuple[int, int] | None:
    """The columns of the id and the text, if this row is a header."""
    name, text = headed_column(row.cells, _ID_HEADINGS), headed_column(row.cells, _TEXT_HEADINGS)
    return None if name is None or text is None else (name, text)


def _columns_by_content(path: str | Path, rows: list[TableRow]) -> tuple[int, int]:
    """The id comes first, unless only the second column is all codes such as 001 or welcome."""
    pairs = [(row.cell(0), row.cell(1)) for row in rows if row.cell(0) and row.cell(1)]
    first_codes = sum(bool(_ASCII_ID.fullmatch(first)) for first, _ in pairs)
    if first_codes >= len(pairs) / 2 or not all(_ASCII_ID.fullmatch(second) for _, second in pairs):
        return 0, 1
    warn(
        f"{path}: {pairs[0][1]!r} is taken for the id and {pairs[0][0][:20]!r} for the text; "
        "if that is wrong, put the headings id and text in a first line"
    )
    return 1, 0


def _are_cut(too_wide: list[TableRow], rows: list[TableRow]) -> bool:
    """Whether further cells are parts of typed texts. A spreadsheet writes as many on each line."""
    widths = {len(row.cells) for row in rows if len(row.cells) > 1}
    return len(widths) > 1 or all(
        re.search(r"[。！？.!?]\s*$", row.cells[-1]) and row.cell(1)[-1:].isalnum()
        for row in too_wide
    )
