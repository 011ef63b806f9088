"""A compact voice's audio, decoded a page at a time."""

from functools import lru_cache

import numpy as np

from ttsselect.records.utterance import Samples
from ttsselect.unitdb import layout
from ttsselect.unitdb.audio_pages import AudioPages
from ttsselect.unitdb.compact import codec, mdct
from ttsselect.unitdb.compact.packing import unpacked_marks
from ttsselect.unitdb.database import Database

_PAGE = "SELECT pcm, marks FROM audio WHERE page = ?"
_CACHED_PAGES = 1024  # 16 MB


class CodedPages(AudioPages):
    _reach = mdct.HALF_FRAME  # samples this near the edge of a page are folded into the next

    def __init__(self, database: Database) -> None:
        super().__init__(database, codec.PAGE_SAMPLES)
        self._cached_page = lru_cache(_CACHED_PAGES)(self._decoded_page)

    def _pages(self, pages: list[int]) -> tuple[Samples, tuple[bytes, ...]]:
        folded, marks = zip(*map(self._cached_page, pages), strict=True)
        frames = np.concatenate(folded)
        mdct.unfold(frames)
        return frames.ravel().clip(-1, 1), marks

    def _decoded_page(self, page: int) -> tuple[Samples, bytes]:
        if not 0 <= page < self._page_count:
            return np.zeros((codec.PAGE_FRAMES, mdct.FRAME_SAMPLES), np.float32), b""
        coded, marks = self._database.first_row(_PAGE, page)
        try:
            return codec.decode(coded), unpacked_marks(marks).astype(layout.MARK).tobytes()
        except ValueError as error:
            raise self._database.damaged("a page of its audio is missing or broken") from error
