"""Lists of id and text, for speaking many files at once."""

import re
import warnings
from os import PathLike

from ttsselect.errors import TtsselectError, TtsselectWarning
from ttsselect.frontend.decoding import read_text_file
from ttsselect.frontend.tables import table_rows

_HEADER = re.compile(
    r"(?i)(id|name|file(name)?|编号|編號|序号|序號|文件名|檔名)\t(text|sentence|文本|文字|句子|内容|內容)"
)
_NOT_IN_A_NAME = re.compile(r'[\x00-\x1f/\\:*?"<>|]|^\.*$|^(?i:con|prn|aux|nul|com\d|lpt\d)(\.|$)')
_LONGEST_ID_BYTES = 240


def read_batch(path: str | PathLike[str], encoding: str | None = None) -> list[tuple[str, str]]:
    """Each line's id and text. Every id is a plain file name, and no two are the same.

    A bad line is skipped with a warning, unless there are no others.
    """
    content = read_text_file(path, encoding)
    separator = _separator(content)
    rows: list[tuple[str, str]] = []
    first_lines: dict[str, int] = {}
    problems = []
    for number, (name, *rest) in table_rows(content, separator):
        text = rest[0] if rest else ""
        if not rows and _HEADER.fullmatch(f"{name}\t{text}"):
            continue
        if not text:
            problems.append(f"line {number} has no text; write an id, a tab and the text")
        elif _NOT_IN_A_NAME.search(name) or len(name.encode(errors="replace")) > _LONGEST_ID_BYTES:
            problems.append(
                f"line {number}: the id {name[:40]!r} is not a plain file name; rename it"
            )
        elif first_lines.setdefault(name, number) != number:
            problems.append(f"line {number} repeats the id {name!r} of line {first_lines[name]}")
        else:
            rows.append((name, text))
    if not rows:
        raise TtsselectError(
            f"{path}: {problems[0] if problems else 'no lines of id, tab and text'}"
        )
    for problem in problems:
        warnings.warn(f"{path}: {problem} (skipped)", TtsselectWarning, stacklevel=2)
    return rows


def _separator(content: str) -> str:
    """A tab, or in a file with none what a spreadsheet put after the ids."""
    if "\t" in content:
        return "\t"
    return max(",;|", key=lambda mark: len(re.findall(rf'(?m)^"?[\w .-]+"? *[{mark}]', content)))
