"""These names have moved."""

from ttsselect.frontend.files.documents.reading import open_source
from ttsselect.frontend.files.documents.records import Source, source_of_lines

__all__ = ["Source", "open_source", "source_of_lines"]
