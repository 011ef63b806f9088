"""Excel's .xlsx workbooks, as the tab-separated text that their sheets would be saved as."""

import csv
import io
import warnings
import zipfile
from datetime import date, datetime, time, timedelta
from itertools import islice
from pathlib import Path
from typing import Any

import openpyxl
from openpyxl.utils.datetime import from_excel
from openpyxl.utils.escape import unescape

from ttsselect.errors import TtsselectError
from ttsselect.frontend.files.archives import Archive
from ttsselect.frontend.files.cell_formats import show_moment, show_number

_MOST_COLUMNS, _MOST_ROWS = 100, 2**20
_LAST_DAY = 2_958_465  # 9999-12-31, as Excel counts
# Chinese Excel and WPS save these formats by their numbers alone, which openpyxl does not know.
_CHINESE_FORMATS = {
    31: "y年m月d日",
    **dict.fromkeys((27, 36, 50, 52, 57), "y年m月"),
    **dict.fromkeys((28, 29, 51, 53, 54, 58), "m月d日"),
    30: "m-d-yy",
    **dict.fromkeys((32, 34, 55), "h:mm"),
    **dict.fromkeys((33, 35, 56), "h:mm:ss"),
}


def read_workbook(path: Path) -> dict[str, str]:
    """Each visible sheet by its name, with a line for each row, so that the numbers agree."""
    copy = _checked_copy(path)
    try:
        # openpyxl warns of the styles and extensions that a saved copy would lose.
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(copy, read_only=True, data_only=True, keep_links=False)
            sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
            return {sheet.title: _sheet_text(sheet, book.epoch) for sheet in sheets}
    except (ValueError, TypeError, LookupError, SyntaxError, OSError, ArithmeticError) as error:
        raise TtsselectError(f"{path} is damaged ({error}); save it again, or as CSV") from None


def _checked_copy(path: Path) -> io.BytesIO:
    """The workbook's XML alone, within our limits on size and entities, which openpyxl lacks."""
    copy = io.BytesIO()
    with Archive(path) as archive, zipfile.ZipFile(copy, "w") as checked:
        if not any(name.startswith("xl/") for name in archive.files):
            raise TtsselectError(f"{path} is not a list; save it as plain text, CSV or .xlsx")
        for name in archive.files:
            if name.lower().endswith((".xml", ".rels")):
                content = archive.read(name)
                if b"<!ENTITY" in content.replace(b"\0", b""):  # in UTF-16 too
                    raise TtsselectError(f"{path} declares an XML entity; save it again without")
                checked.writestr(name, content)
    return copy


def _sheet_text(sheet: Any, epoch: datetime) -> str:
    text = io.StringIO()
    writer = csv.writer(text, "excel-tab", lineterminator="\n")
    sheet.reset_dimensions()  # many programs write a wrong size
    for row in islice(sheet.rows, _MOST_ROWS):
        writer.writerow(" ".join(_shown(cell, epoch).split()) for cell in row[:_MOST_COLUMNS])
    return text.getvalue()


def _shown(cell: Any, epoch: datetime) -> str:
    value = cell.value
    if value is None or cell.data_type == "e":  # such as #N/A
        return ""
    if isinstance(value, str):
        return unescape(value)  # such as _x000D_ for a line end
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, date | time | timedelta):
        return show_moment(value, cell.number_format)
    date_format = _CHINESE_FORMATS.get(cell.style_array.numFmtId)
    if date_format and 0 <= value <= _LAST_DAY:
        return show_moment(from_excel(value, epoch), date_format)
    return show_number(value, cell.number_format)
