"""The voice's audio, read a page at a time."""

import json
from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np

from ttsselect.records.utterance import Ints, Samples
from ttsselect.unitdb import layout, validation
from ttsselect.unitdb.database import LISTED, Database

_PAGES = f"SELECT page, pcm, marks FROM audio WHERE page IN {LISTED}"
_LAST_PAGE_BYTES = "SELECT length(pcm) FROM audio ORDER BY page DESC LIMIT 1"
_PAGE_SAMPLES_RANGE = range(256, 2**16 + 1)
_LEAST_ROW_BYTES = 16
_PCM_STEP = np.float32(1 / layout.PCM_FULL_SCALE)


class AudioPages(ABC):
    """Margins may reach past either end of the audio, where there is silence."""

    _reach = 0  # how many samples on each side of a span are needed to decode it

    def __init__(self, database: Database, page_samples: int) -> None:
        ((last,),) = database.rows("SELECT max(page) FROM audio")
        if not isinstance(last, int) or not 0 <= last * _LEAST_ROW_BYTES < database.size_bytes:
            raise database.damaged("its audio is missing")
        if page_samples not in _PAGE_SAMPLES_RANGE:
            raise database.damaged("a page of its audio is of the wrong size")
        self._database, self._page_samples, self._page_count = database, page_samples, last + 1
        self.sample_count = self._page_count * page_samples

    def read(self, spans: Sequence[Sequence[int]]) -> list[tuple[Samples, Ints]]:
        """For each (start, end), its samples and the pitch marks among them."""
        size, reach = self._page_samples, self._reach
        needed: set[int] = set()
        for start, end in spans:
            needed.update(range((start - reach) // size, (end + reach - 1) // size + 1))
        wanted = sorted(needed)
        samples, page_marks = self._pages(wanted)
        marks = self._joined_marks(page_marks)
        places = {page: index * size for index, page in enumerate(wanted)}
        firsts = [places[start // size] + start % size for start, _ in spans]
        lasts = [first + end - start for first, (start, end) in zip(firsts, spans, strict=True)]
        bounds = zip(firsts, lasts, *marks.searchsorted([firsts, lasts]).tolist(), strict=True)
        return [
            (samples[first:last].copy(), marks[first_mark:last_mark] - first)
            for first, last, first_mark, last_mark in bounds
        ]

    def _joined_marks(self, page_marks: list[Ints]) -> Ints:
        in_pages = np.concatenate(page_marks)
        page_starts = np.arange(len(page_marks)) * self._page_samples
        marks = in_pages + page_starts.repeat([len(marks) for marks in page_marks])
        if int(in_pages.max(initial=0)) >= self._page_samples or (marks[1:] <= marks[:-1]).any():
            raise self._database.damaged("its pitch marks are out of order")
        return marks

    @abstractmethod
    def _pages(self, wanted: list[int]) -> tuple[Samples, list[Ints]]:
        """The pages' samples end to end, and each page's pitch marks."""


class PcmPages(AudioPages):
    def __init__(self, database: Database) -> None:
        (page_bytes,) = next(iter(database.rows(_LAST_PAGE_BYTES)), (0,))
        super().__init__(database, (page_bytes or 0) // layout.PCM.itemsize)
        if (self._page_count - 1) * page_bytes >= database.size_bytes:
            raise database.damaged("its audio is missing")
        self._silent_page = (bytes(page_bytes), b"")

    def _pages(self, wanted: list[int]) -> tuple[Samples, list[Ints]]:
        found = {row[0]: row[1:] for row in self._database.rows(_PAGES, json.dumps(wanted))}
        rows = [
            found.get(page, (b"", b"")) if 0 <= page < self._page_count else self._silent_page
            for page in wanted
        ]
        self._database.checked(validation.check_pages, rows, self._page_samples)
        samples = np.frombuffer(b"".join([pcm for pcm, _ in rows]), layout.PCM).astype(np.float32)
        samples *= _PCM_STEP
        return samples, [np.frombuffer(marks, layout.MARK) for _, marks in rows]
