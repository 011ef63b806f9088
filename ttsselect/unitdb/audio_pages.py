"""The voice's audio, read a page at a time."""

import json
from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np

from ttsselect.dsp.pcm import FULL_SCALE
from ttsselect.records.utterance import Ints, Samples
from ttsselect.unitdb import layout
from ttsselect.unitdb.database import Database

# The list goes in as one JSON parameter, so that the statement is prepared only once.
_PAGES = "SELECT pcm, marks FROM json_each(?) AS wanted LEFT JOIN audio ON page = wanted.value"
_LAST_PAGE_BYTES = "SELECT length(pcm) FROM audio ORDER BY page DESC LIMIT 1"
_PAGE_SAMPLES_RANGE = range(256, 2**16 + 1)
_LEAST_ROW_BYTES = 16


class AudioPages(ABC):
    """Margins may reach past either end of the audio, where there is silence."""

    _reach = 0  # how many samples on each side of a span are needed to decode it
    _step = np.float32(1)  # of the values in a page, against full scale

    def __init__(self, database: Database, page_samples: int) -> None:
        (last,) = database.first_row("SELECT max(page) FROM audio")
        if not isinstance(last, int) or not 0 <= last * _LEAST_ROW_BYTES < database.size_bytes:
            raise database.damaged("its audio is missing")
        if page_samples not in _PAGE_SAMPLES_RANGE:
            raise database.damaged("a page of its audio is of the wrong size")
        self._database, self._page_samples, self._page_count = database, page_samples, last + 1
        self.sample_count = self._page_count * page_samples

    def read(self, spans: Sequence[Sequence[int]] | Ints) -> tuple[Samples, Ints]:
        """The samples of each (start, end), end to end, and the pitch marks among them."""
        size, reach = self._page_samples, self._reach
        pages: list[int] = []
        cuts = []  # each span's start and end, with these pages laid end to end
        for start, end in np.asarray(spans).tolist():
            first_page = (start - reach) // size
            shift = (len(pages) - first_page) * size
            cuts.append((start + shift, end + shift))
            pages += range(first_page, (end + reach - 1) // size + 1)
        values, page_marks = self._pages(pages)
        samples = np.concatenate([values[start:end] for start, end in cuts], dtype=np.float32)
        samples *= self._step
        return samples, self._marks_among(np.array(cuts), page_marks)

    def _marks_among(self, cuts: Ints, page_marks: Sequence[bytes]) -> Ints:
        size, in_pages = self._page_samples, np.frombuffer(b"".join(page_marks), layout.MARK)
        counts = [len(marks) // layout.MARK.itemsize for marks in page_marks]
        marks = in_pages + np.arange(0, size * len(counts), size).repeat(counts)
        if int(in_pages.max(initial=0)) >= size or (marks[1:] <= marks[:-1]).any():
            raise self._database.damaged("its pitch marks are out of order")
        starts, ends = cuts.T
        dropped_before = ends - (ends - starts).cumsum()  # samples, before each span
        # A mark is inside a span when an odd number of starts and ends lie up to it.
        edges_passed = cuts.ravel().searchsorted(marks, "right")
        is_inside = edges_passed % 2 == 1
        return marks[is_inside] - dropped_before[edges_passed[is_inside] // 2]

    @abstractmethod
    def _pages(self, pages: list[int]) -> tuple[Samples | Ints, Sequence[bytes]]:
        """The pages' values end to end, and each page's pitch marks as layout.MARK."""


class PcmPages(AudioPages):
    _step = np.float32(1 / FULL_SCALE)

    def __init__(self, database: Database) -> None:
        (page_bytes,) = database.first_row(_LAST_PAGE_BYTES)
        super().__init__(database, (page_bytes or 0) // layout.PCM.itemsize)
        if (self._page_count - 1) * page_bytes >= database.size_bytes:
            raise database.damaged("its audio is missing")
        self._silence = bytes(self._page_samples * layout.PCM.itemsize)

    def _pages(self, pages: list[int]) -> tuple[Ints, list[bytes]]:
        pcms, page_marks = [], []
        rows = self._database.rows(_PAGES, json.dumps(pages))
        for page, (pcm, marks) in zip(pages, rows, strict=False):
            if not 0 <= page < self._page_count:
                pcm, marks = self._silence, b""
            is_whole = type(pcm) is bytes and len(pcm) == len(self._silence)
            if not is_whole or type(marks) is not bytes or len(marks) % layout.MARK.itemsize:
                raise self._database.damaged("a page of its audio is missing or of the wrong size")
            pcms.append(pcm)
            page_marks.append(marks)
        return np.frombuffer(b"".join(pcms), layout.PCM), page_marks
