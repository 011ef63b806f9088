"""The user's own readings of words."""

import re
from collections.abc import Iterator, Mapping
from os import PathLike
from typing import TYPE_CHECKING

from ttsselect.errors import TtsselectError, as_file_error
from ttsselect.frontend.g2p.inline_readings import pair_readings
from ttsselect.frontend.g2p.pinyin import parse_readings
from ttsselect.frontend.normalise.cleaning import fold
from ttsselect.frontend.normalise.script_conversion import simplify
from ttsselect.frontend.normalise.traced import Traced
from ttsselect.frontend.records import HANZI_RUN

if TYPE_CHECKING:
    from ttsselect.frontend.english import Pronunciation

_HEADER = r"(?i)pinyin|zhuyin|readings?|pronunciation|拼音|注音|[读讀发發]音"
_WORD_HEADER = r"(?i)words?|text|hanzi|[词詞][语語条條]?|[汉漢]字|文字"
_PLAIN_WORD = re.compile(r"\s*[^\s,;，=:：]+\s*")
_MOST_TITLE_ROWS = 3
_TONED = re.compile("[a-z][0-5]|[ㄅ-ㄩ\u00e0-\u01dc\u0300-\u030c]")
_LOWER_CASE = {code: code + 32 for code in range(ord("A"), ord("Z") + 1)}


class Lexicon:
    """Words with their readings, which win over every rule and match in either script."""

    def __init__(self, entries: Mapping[str, str] | None = None) -> None:
        self._readings: dict[str, list[str] | None] = {}  # None for an English word
        self.english: dict[str, Pronunciation] = {}
        self._lengths: dict[str, set[int]] = {}  # of the keys that begin with each character
        for word, reading in (entries or {}).items():
            self._add(word, reading)

    @classmethod
    def load(cls, path: str | PathLike[str], encoding: str | None = None) -> "Lexicon":
        """Read lines of a word and then its pinyin, with tone digits, tone marks or in zhuyin."""
        lexicon = cls()
        for number, word, reading in _below_header(list(_entries(path, encoding))):
            try:
                lexicon._add(word, reading)
            except TtsselectError as error:
                raise TtsselectError(f"{path}: line {number}: {error}") from None
        return lexicon

    def _add(self, written: str, reading: str) -> None:
        word = simplify(fold(Traced.at(written)).text).strip()
        if not word or not reading.strip():
            raise TtsselectError("write a word and then its reading, like: 银行 yin2 hang2")
        if _is_swapped(written, reading):
            raise TtsselectError(
                "the columns are swapped; put the word first and then its reading, "
                f"like: {reading.strip()} {written.strip()}"
            )
        key = word.translate(_LOWER_CASE)
        if word.isascii() and not _TONED.search(reading):
            from ttsselect.frontend.english import parse_pronunciation

            self.english[word] = parse_pronunciation(reading)
            self._readings.setdefault(key, None)
        else:
            syllables = parse_readings(reading)
            if not syllables or (HANZI_RUN.fullmatch(word) and not pair_readings(word, syllables)):
                raise TtsselectError(
                    f"{written} has {len(word)} characters but {len(syllables)} syllables; "
                    "give one for each"
                )
            self._readings[key] = syllables
        self._lengths.setdefault(key[0], set()).add(len(key))

    def matches(self, text: str) -> Iterator[tuple[int, int, list[str] | None]]:
        """Start, end and pinyin (None for English) of the longest entries, from left to right."""
        text = text.translate(_LOWER_CASE)
        end = 0
        for start, character in enumerate(text):
            if start < end or character not in self._lengths or _inside_a_word(text, start):
                continue
            for length in sorted(self._lengths[character], reverse=True):
                key = text[start : start + length]
                if key in self._readings and not _inside_a_word(text, start + len(key)):
                    end = start + len(key)
                    yield start, end, self._readings[key]
                    break


def _inside_a_word(text: str, position: int) -> bool:
    pair = text[max(position - 1, 0) : position + 1]
    return len(pair) == 2 and pair.isascii() and (pair.isalpha() or pair.isdigit())


def _is_swapped(word: str, reading: str) -> bool:
    """Whether the Hanzi are where the reading should be. 一 is also a letter of zhuyin."""
    if HANZI_RUN.search(word.replace("一", "")) or not HANZI_RUN.search(reading.replace("一", "")):
        return False
    try:
        return bool(parse_readings(word))
    except TtsselectError:
        return False


def _below_header(entries: list[tuple[int, str, str]]) -> list[tuple[int, str, str]]:
    """Without the row of headings and any title above it. Headings may swap the columns."""
    for index, (_, word, reading) in enumerate(entries[: _MOST_TITLE_ROWS + 1]):
        if re.fullmatch(_HEADER, reading):
            return entries[index + 1 :]
        if re.fullmatch(_HEADER, word) and re.fullmatch(_WORD_HEADER, reading):
            return [(number, second, first) for number, first, second in entries[index + 1 :]]
        if _TONED.search(reading):
            break
    return entries


def _entries(path: str | PathLike[str], encoding: str | None) -> Iterator[tuple[int, str, str]]:
    """The line number, word and reading of each row."""
    # The readers of files are slow to import, and most runs have no lexicon.
    from ttsselect.frontend.files.tables import parse_table, read_table

    try:
        content = re.sub(r"(?m)(?:^|[ \t])#.*", "", read_table(path, encoding))
    except OSError as error:
        raise as_file_error(error) from None
    rows, separator = parse_table(content, lambda cell: bool(_PLAIN_WORD.fullmatch(cell)))
    for row in rows:
        fields = [cell.strip() for cell in row.cells]
        # A typed list may have a separator of its own on each line.
        if not any(fields[1:]) or not (separator == "\t" or _PLAIN_WORD.fullmatch(fields[0])):
            line = row.rest(0, separator)
            # Where the word comes last by mistake, its reading may have spaces in it.
            swapped = re.fullmatch(r"(.+?)[\s,;，=:：]+([^\s,;，=:：]+)", line)
            if swapped and _is_swapped(*swapped.groups()):
                fields = list(swapped.groups())
            else:
                fields = re.split(r"\s*[,;，=:：]\s*|\s+", line, maxsplit=1)
        word = fields[0]
        # A spreadsheet may hold one syllable in each cell; any other further cell is a remark.
        more = [cell for cell in fields[2:] if _TONED.search(cell)]
        yield row.line_number, word.strip('"'), " ".join(fields[1:2] + more).strip('",; ')
