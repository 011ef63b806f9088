"""Rows of a batch list, a lexicon or a manifest, whether typed or saved by a spreadsheet."""

import csv
import re
from collections.abc import Callable, Iterator, Sequence
from os import PathLike
from pathlib import Path
from typing import NamedTuple, TypeAlias

from ttsselect.errors import warn
from ttsselect.frontend.files.decoding import read_text_file
from ttsselect.frontend.files.documents.kinds import file_kind

_LONGEST_CELL_LINES = 20
# Whether a cell could be what a row is known by: an id, a word, or the name of a recording.
IsKey: TypeAlias = Callable[[str], bool]


class TableRow(NamedTuple):
    """A row that is not blank. Its cells keep the spaces around them."""

    line_number: int
    cells: list[str]

    def cell(self, column: int | None) -> str:
        """A cell without its spaces, or "" where there is no such column."""
        return self.cells[column].strip() if column is not None and column < len(self.cells) else ""

    def rest(self, column: int, separator: str) -> str:
        """This cell and all after it, for a text that was typed with the separator in it."""
        return separator.join(self.cells[column:]).strip().rstrip(separator)


class Table(NamedTuple):
    """The rows, and what stood between their cells."""

    rows: list[TableRow]
    separator: str

    def count_keyed(self, is_key: IsKey) -> int:
        """How many rows have a key and another cell."""
        return sum(len(cells) > 1 and any(map(is_key, cells)) for _, cells in self.rows)


def read_sheets(path: str | PathLike[str], encoding: str | None = None) -> dict[str, str]:
    """The text of each visible sheet of a workbook, by name. A text file is one sheet."""
    if file_kind(path) != "zip":
        return {"": read_text_file(path, encoding)}
    from ttsselect.frontend.files.workbooks import read_workbook

    return {name: text for name, text in read_workbook(Path(path)).items() if text.strip()}


def read_table(path: str | PathLike[str], encoding: str | None = None) -> str:
    """The text of a list. Of a workbook, that of its first visible sheet with anything on it."""
    sheets = read_sheets(path, encoding)
    if len(sheets) > 1:
        first, *others = map(repr, sheets)
        warn(f"{path}: only the sheet {first} is read, and not {', '.join(others)}")
    return next(iter(sheets.values()), "")


def parse_table(text: str, is_key: IsKey) -> Table:
    """Cut at tabs if most rows have a key that way, or else at the mark that gives the most."""
    lines = re.split(r"\r\n|\r|\n", text)
    tabbed = Table(list(_rows(lines, "\t", is_key)), "\t")
    if tabbed.count_keyed(is_key) > len(tabbed.rows) / 2:
        return tabbed
    tables = [tabbed, *(Table(list(_rows(lines, mark, is_key)), mark) for mark in "|,;")]
    return max(tables, key=lambda table: table.count_keyed(is_key))


def headed_column(headings: Sequence[str], names: Sequence[str]) -> int | None:
    """The column of the earliest of these names, whatever its case, spaces and signs."""
    plain = [re.sub(r"[\W_]", "", heading).casefold() for heading in headings]
    return next((plain.index(name) for name in names if name in plain), None)


def _rows(lines: list[str], separator: str, is_key: IsKey) -> Iterator[TableRow]:
    index = 1 if re.fullmatch(r'(?i)"?sep=.?"?\s*', lines[0]) else 0  # a hint for Excel
    while index < len(lines):
        cells, length = lines[index].split(separator), 1
        if '"' in lines[index]:
            record = lines[index : index + _LONGEST_CELL_LINES]
            cells, length = _quoted_record(record, separator, is_key) or (cells, length)
        if any(cell.strip() for cell in cells):
            yield TableRow(index + 1, cells)
        index += length


def _quoted_record(lines: list[str], separator: str, is_key: IsKey) -> tuple[list[str], int] | None:
    """The first record's cells and its number of lines. None if its quotation mark is a stray."""
    padding = re.compile(f'(?<=") +(?={re.escape(separator)}|$)')  # the csv module refuses it
    for record in (lines, (padding.sub("", line) for line in lines)):
        ended = (line + "\n" for line in record)
        reader = csv.reader(ended, delimiter=separator, strict=True, skipinitialspace=True)
        try:
            cells = next(reader)
        except csv.Error:
            continue
        # Lines inside a quoted cell that have keys of their own are rows.
        swallowed = (line.split(separator)[:-1] for line in lines[1 : reader.line_num])
        if not any(is_key(cell) for row in swallowed for cell in row):
            return cells, reader.line_num
    return None
