"""One file with the transcripts of many recordings."""

import re
from collections import defaultdict
from dataclasses import dataclass

from ttsselect.corpus_tools.layouts.transcripts import HANZI, looks_spelled
from ttsselect.frontend.files.cues import Cue
from ttsselect.frontend.files.tables import IsKey, Table, TableRow, headed_column, parse_table

MANIFEST_SUFFIXES = ("", ".txt", ".csv", ".tsv", ".psv", ".tab", ".data", ".list", ".lst")

_FESTVOX_LINE = re.compile(r'\s*\(\s*(\S+)\s+"(.*)"\s*\)\s*')
_AFTER_A_NAME = re.compile(r"[\s，：；｜]+")  # a Chinese keyboard types these full-width
_SAMPLED_ROWS = 300
# Where a table has several of these, the earlier heading wins.
_TEXT_HEADINGS = (  # noqa: SIM905
    "normalizedtext normalizedtranscription normalized text sentence transcript transcription "
    "hanzi chinese prompt content 文本 文字 句子 内容 內容 汉字 漢字 中文 台词 台詞"
).split()
_SPEAKER_HEADINGS = (  # noqa: SIM905
    "speaker speakerid speakername spk spkid clientid 说话人 說話人 发音人 發音人 语者 語者 录音人"
).split()


@dataclass(slots=True)
class Row:
    """What a manifest says of one recording."""

    line_number: int
    reference: str  # the name or path of a recording
    lines: tuple[str, ...]  # its text, its pinyin, or both
    speaker: str = ""
    segment: Cue | None = None  # where it is only a part of the recording


def parse_manifest(text: str, is_recording: IsKey, language: str) -> list[Row]:
    """The rows of a manifest of any kind; none if no line of it names a recording."""
    lines = re.split(r"\r\n|\r|\n", text)
    festvox = [
        Row(number, found[1], (re.sub(r"\\(.)", r"\1", found[2]),))
        for number, line in enumerate(lines, 1)
        if (found := _FESTVOX_LINE.fullmatch(line))
    ]
    if any(is_recording(row.reference) for row in festvox):
        return festvox
    numbered = [(number, line) for number, line in enumerate(lines, 1) if line.strip()]
    spaced = [TableRow(number, _name_and_rest(line, is_recording)) for number, line in numbered]
    # Blanks come last: they would also cut a table whose first separator is padded.
    tables = parse_table(text, is_recording), Table(spaced, " ")
    table = max(tables, key=lambda table: table.count_keyed(is_recording))
    return _rows(table, is_recording, language) if table.count_keyed(is_recording) else []


def _name_and_rest(line: str, is_recording: IsKey) -> list[str]:
    if line[:1].isspace() and looks_spelled(line):
        return ["", line]
    cells = line.split(maxsplit=1)
    if cells and is_recording(cells[0]):
        return cells
    return _AFTER_A_NAME.split(line.strip(), maxsplit=1)


def _rows(table: Table, is_recording: IsKey, language: str) -> list[Row]:
    name_column = _name_column(table, is_recording)
    named = [row for row in table.rows if is_recording(row.cell(name_column))]
    headings, body = [], table.rows
    for index, row in enumerate(table.rows[: table.rows.index(named[0])]):
        if headed_column(row.cells, _TEXT_HEADINGS) is not None:
            headings, body = row.cells, table.rows[index + 1 :]

    # A column that has no known heading is told by what it holds.
    sample = named[:_SAMPLED_ROWS]
    widest = max(len(headings), *(len(row.cells) for row in sample))
    columns = {index: [row.cell(index) for row in sample] for index in range(widest)}
    del columns[name_column]
    width = len(headings) or min(len(row.cells) for row in named)
    text_column = headed_column(headings, _TEXT_HEADINGS)
    if text_column is None:
        usual = {index: cells for index, cells in columns.items() if index < max(width, 2)}
        text_column = _text_column(usual, language)
    columns.pop(text_column, None)
    pinyin_column = next((index for index, cells in columns.items() if _is_spelled(cells)), None)
    speaker_column = headed_column(headings, _SPEAKER_HEADINGS)
    is_piper = not headings and table.separator == "|" and text_column > 1  # id|speaker|text
    if is_piper and 1 in columns and _is_speakers(columns[1]):
        speaker_column = 1
    # A list typed by hand does not quote the commas in its last column.
    runs_on = table.separator in ",;" and text_column == width - 1 and pinyin_column is None

    rows: list[Row] = []
    for row in body:
        reference = row.cell(name_column)
        text = row.rest(text_column, table.separator) if runs_on else row.cell(text_column)
        if not reference:
            if rows and looks_spelled(text):  # Baker has pinyin on an indented line of its own
                rows[-1].lines += (text,)
        elif rows or is_recording(reference) or _resembles(reference, named[0].cell(name_column)):
            lines = (*text.splitlines(), row.cell(pinyin_column))
            rows.append(Row(row.line_number, reference, lines, row.cell(speaker_column)))
    return rows


def _name_column(table: Table, is_recording: IsKey) -> int:
    """Row numbers also fit recordings that are numbered, but are written more briefly."""
    names = defaultdict(set)
    for row in table.rows:
        for column, cell in enumerate(row.cells):
            if is_recording(cell):
                names[column].add(cell)
    most = max(map(len, names.values()))
    likely = [column for column in sorted(names) if len(names[column]) >= most / 2]
    return max(likely, key=lambda column: sum(map(len, names[column])))


def _text_column(columns: dict[int, list[str]], language: str) -> int:
    """The most varied column of words; of two alike the later, as LJSpeech has it normalised."""
    letter = HANZI if language == "zh" else re.compile("[A-Za-z]")
    sizes = {
        index: sum(len(letter.findall(cell)) for cell in set(cells))
        for index, cells in columns.items()
    }
    if not any(sizes.values()):
        return max(columns, key=lambda i: (_is_spelled(columns[i]), sum(map(len, columns[i]))))
    return max(index for index, size in sizes.items() if size >= 0.9 * max(sizes.values()))


def _is_spelled(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    spelled = {cell for cell in filled if looks_spelled(cell)}
    return len(spelled) > len(filled) / 2


def _is_speakers(cells: list[str]) -> bool:
    """Short labels, unlike the written text that LJSpeech has in the same column."""
    are_ids = all(re.fullmatch(r"[\w-]+", cell, re.ASCII) for cell in cells)
    return not _is_spelled(cells) and (are_ids or len(set(cells)) <= len(cells) / 2)


def _resembles(reference: str, known: str) -> bool:
    """Tells the name of a missing recording from a title or an unknown heading."""
    return re.sub(r"\d+", "0", reference) == re.sub(r"\d+", "0", known)
