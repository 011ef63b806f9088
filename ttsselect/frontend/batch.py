"""Lists of id and text."""

from os import PathLike

from ttsselect.frontend.decoding import read_text_file


def read_batch(path: str | PathLike[str], encoding: str | None = None) -> list[tuple[str, str]]:
    rows = [line.split("\t") for line in read_text_file(path, encoding).split("\n") if line.strip()]
    return [(row[0], row[1]) for row in rows]
