"""Reading what the page sends, within limits."""

import tempfile
from pathlib import Path

import numpy as np
from starlette.requests import Request

from ttsselect.errors import TtsselectError
from ttsselect.frontend.files.documents.reading import DOCUMENT_SUFFIXES, read_document
from ttsselect.frontend.files.timed_text import TIMED_TEXT_SUFFIXES
from ttsselect.records.utterance import Samples
from ttsselect.server.guards import read_within
from ttsselect.server.refusal import Refusal
from ttsselect.studio.settings import LONGEST_OWN_TEXT

_LONGEST_TAKE_S = 62  # the page stops at a minute, and adds a margin at each end
_RATES_HZ = range(8_000, 192_001)
_SAMPLE = np.dtype("<f4")
_LOUDEST_SAMPLE = 16.0  # a browser's floats may pass full scale, but not by this much
_TIMEOUT_S = 60


async def read_upload(request: Request, most_bytes: int, what: str) -> bytes:
    """The body, which is refused as soon as it is known to be too large."""
    too_large = Refusal(f"{what}; send a shorter one", "too_large", status=413)
    return await read_within(request, most_bytes, too_large, _TIMEOUT_S)


async def read_samples(request: Request) -> tuple[Samples, int]:
    """Mono 32-bit floats, as the browser captured them, and the query's `rate`."""
    written = request.query_params.get("rate", "")
    rate = int(written) if written.isdecimal() and len(written) < 7 else 0
    if rate not in _RATES_HZ:
        raise Refusal(f"rate must be from {_RATES_HZ[0]} to {_RATES_HZ[-1]} Hz", "bad_audio")
    most_bytes = _LONGEST_TAKE_S * rate * _SAMPLE.itemsize
    body = await read_upload(request, most_bytes, f"a take lasts at most {_LONGEST_TAKE_S} s")
    samples = np.frombuffer(body, _SAMPLE, len(body) // _SAMPLE.itemsize).astype(np.float32)
    if not body or len(body) % _SAMPLE.itemsize or not (abs(samples) < _LOUDEST_SAMPLE).all():
        raise Refusal("the body must be samples, as little-endian 32-bit floats", "bad_audio")
    return samples, rate


def document_text(content: bytes, file_name: str) -> str:
    """The text of a file in any format and encoding that `say` reads. Its name tells the format."""
    suffixes = (*DOCUMENT_SUFFIXES, *TIMED_TEXT_SUFFIXES)
    suffix = next(filter(file_name.lower().endswith, suffixes), ".txt")
    with tempfile.TemporaryDirectory(prefix="ttsselect-") as scratch:
        path = Path(scratch, f"text{suffix}")
        path.write_bytes(content)
        try:
            text = "\n".join(line.strip() for line in read_document(path).splitlines()).strip()
        except TtsselectError as error:
            raise Refusal(str(error).replace(str(path), file_name), "bad_document") from None
    if not text:
        raise Refusal(f"{file_name} has no text in it; choose another file", "bad_document")
    if len(text) > LONGEST_OWN_TEXT:
        message = f"the text has over {LONGEST_OWN_TEXT} characters; choose from it with `script`"
        raise Refusal(message, "bad_own_text")
    return text
