"""Reads real books, subtitles and workbooks, and compares each with an independent reader.

    python benchmarks/text/documents.py FOLDER... [--details FILE]

The other readers are pandoc for EPUB and DOCX, and the packages srt, ass and python-calamine.
Where pandoc fails, Python's XML parser stands in.
A piece of their text is lost if we neither speak it nor name it as left out, with a reason.
"""

import argparse
import html
import io
import json
import re
import subprocess
import tempfile
import warnings
import zipfile
from collections import Counter, defaultdict, deque
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

import ass
import python_calamine
import srt

from ttsselect.errors import TtsselectError
from ttsselect.frontend.files.dialogue import select_dialogue
from ttsselect.frontend.files.documents.reading import open_document
from ttsselect.frontend.files.omissions import Omission, count_words
from ttsselect.frontend.files.tables import read_sheets
from ttsselect.frontend.files.timed_text import read_cues

# Notes, formulas and pictures' descriptions are no body text, and a superscript may be a mark.
PANDOC_ASIDES = ("Note", "Math", "Image", "Superscript", "RawInline", "RawBlock")
PANDOC_PATIENCE_S = 60


class Reading(NamedTuple):
    spoken: list[str]
    omissions: list[Omission]
    lost: list[str] | None  # None where the other reader refuses the file


def letters(text: str) -> str:
    return re.sub(r"[\W_]", "", text)


def missing(pieces: list[str], ours: list[str]) -> list[str]:
    """The pieces that our text has less often than the other reader's."""
    text = letters("".join(ours))
    searched_to: dict[str, int] = {}
    lost = []
    waiting = deque(pieces)
    while waiting:
        written = waiting.popleft()
        piece = letters(written)
        place = text.find(piece, searched_to.get(piece, 0))
        if place >= 0:
            searched_to[piece] = place + len(piece)
        elif len(words := re.findall(r"[^\W_]+", written)) == 1:
            lost.append(piece)
        else:  # we may have more between them, such as the result of a field
            waiting.extend(words)
    return lost


def pandoc_pieces(node: object) -> Iterator[str]:
    if isinstance(node, list):
        for child in node:
            yield from pandoc_pieces(child)
    elif isinstance(node, dict) and node.get("t") == "Str":
        yield node["c"]
    elif isinstance(node, dict) and node.get("t") == "Table" and node["c"][1][0]:
        yield from pandoc_pieces(node["c"][2:])  # a short caption is Word's alternative text
    elif isinstance(node, dict) and node.get("t") in ("Code", "CodeBlock"):
        yield from node["c"][1].split()
    elif isinstance(node, dict) and node.get("t") not in PANDOC_ASIDES:
        yield from pandoc_pieces(node.get("c"))


def parsed_pieces(path: Path) -> Iterator[str]:
    """The text in a Word file's body, or in the paragraphs of a book's pages, by plain XML."""
    with zipfile.ZipFile(path) as archive:
        for name in archive.namelist():
            if re.search(r"\.x?html?$|^word/document\.xml$", name):
                page = ElementTree.fromstring(archive.read(name).replace(b"&nbsp;", b" ").strip())
                for paragraph in page.iterfind(".//{*}p"):
                    yield from paragraph.itertext()


def compare_book(path: Path) -> Reading:
    document = open_document(path)
    spoken, omissions = [line.text for line in document.lines], list(document.omissions)
    try:
        command = ["pandoc", "-t", "json", str(path)]
        done = subprocess.run(command, capture_output=True, check=True, timeout=PANDOC_PATIENCE_S)
        pieces = list(pandoc_pieces(json.loads(done.stdout)["blocks"]))
    except subprocess.SubprocessError:
        pieces = list(parsed_pieces(path))
    return Reading(spoken, omissions, missing(pieces, spoken + [text for _, text in omissions]))


def shown_lines(path: Path) -> Iterator[tuple[float, str]]:
    """When each line, or label or aside in one, appears. Karaoke's effects are no text."""
    content = path.read_text("utf-8-sig")
    if path.suffix == ".srt":
        events = [(cue.start, cue.content) for cue in srt.parse(content)]
    else:
        parsed = ass.parse(io.StringIO(content)).events
        events = [(e.start, e.text) for e in parsed if e.TYPE == "Dialogue" and e.effect != "fx"]
    for start, text in events:
        if not re.search(r"\\p[1-9]", text):  # a drawing
            plain = html.unescape(re.sub(r"\{.*?\}|\\h|</?(?:[bius]|font)\b.*?>", "", text))
            for line in re.split(r"\n|\\[Nn]|[:：（）()\[\]]", plain):
                yield start.total_seconds(), line


def compare_subtitles(path: Path) -> Reading:
    cues, omissions = select_dialogue(read_cues(path), "zh")
    spoken = [cue.text for cue in cues]
    try:
        lines = {(round(start_s), letters(line)) for start_s, line in shown_lines(path)}
    except (ValueError, srt.SRTParseError):
        return Reading(spoken, omissions, None)
    said = [(cue, letters(cue.text)) for cue in cues]
    signs = [cue.text for cue in cues if cue.is_sign]  # each is said once, in a pause
    at_any_time = letters("".join(signs + [text for _, text in omissions]))

    def is_found(start_s: float, line: str) -> bool:
        near = (text for cue, text in said if cue.start_s - 1 <= start_s <= cue.end_s + 1)
        return line in at_any_time or any(line in text for text in near)

    return Reading(spoken, omissions, [line for at_s, line in lines if not is_found(at_s, line)])


def compare_workbook(path: Path) -> Reading:
    spoken = list(read_sheets(path).values())
    try:
        book = python_calamine.CalamineWorkbook.from_path(path)
        visible = python_calamine.SheetVisibleEnum.Visible
        names = [sheet.name for sheet in book.sheets_metadata if sheet.visible == visible]
        rows = [row for name in names for row in book.get_sheet_by_name(name).to_python()]
    except python_calamine.CalamineError:
        return Reading(spoken, [], None)
    texts = [cell for row in rows for cell in row if isinstance(cell, str)]
    return Reading(spoken, [], missing(texts, spoken))


COMPARISONS = {
    ".epub": compare_book,
    ".docx": compare_book,
    ".xlsx": compare_workbook,
    ".srt": compare_subtitles,
    ".ass": compare_subtitles,
}


def find_files(folder: Path, scratch: Path) -> Iterator[Path]:
    """A book that lies unzipped is zipped first."""
    yield from sorted(path for path in folder.rglob("*") if path.suffix in COMPARISONS)
    for container in sorted(folder.rglob("META-INF/container.xml")):
        book = container.parent.parent
        with zipfile.ZipFile(scratch / f"{book.name}.epub", "w") as archive:
            for path in book.rglob("*"):
                archive.write(path, path.relative_to(book))
        yield scratch / f"{book.name}.epub"


def measure(path: Path, details: list[str]) -> Counter[str]:
    details.append(f"== {path}")
    try:
        spoken, omissions, lost = COMPARISONS[path.suffix](path)
    except TtsselectError as error:
        details.append(f"refused\t{error}")
        return Counter({"files": 1, "refused": 1})
    counts = Counter({"files": 1, "words spoken": sum(map(count_words, spoken))})
    for reason, text in omissions:
        counts[f"words left out as {reason.value}"] += count_words(text)
        details.append(f"{reason.name}\t{text[:200]!r}")
    if lost is None:
        counts["refused by the other reader only"] = 1
    elif lost:
        counts.update({"files with loss": 1, "words lost": sum(map(count_words, lost))})
        details += [f"lost\t{piece}" for piece in lost]
    return counts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--details", type=Path, help="write all that is left out or lost here")
    args = parser.parse_args()
    warnings.simplefilter("ignore")
    totals: dict[str, Counter[str]] = defaultdict(lambda: Counter({"files with loss": 0}))
    details: list[str] = []
    with tempfile.TemporaryDirectory() as scratch:
        for folder in args.folders:
            for path in find_files(folder, Path(scratch)):
                totals[path.suffix].update(measure(path, details))
    for suffix, counts in totals.items():
        print(suffix)
        for name, count in sorted(counts.items()):
            print(f"{count:12,}  {name}")
    if args.details:
        args.details.write_text("\n".join(details), encoding="utf-8")


if __name__ == "__main__":
    main()
