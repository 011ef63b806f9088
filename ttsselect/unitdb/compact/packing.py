"""Arrays and pitch marks in fewer bytes. Unpacking raises ValueError for what was not packed."""

import zlib
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ttsselect.records.utterance import Ints

MOST_MODEL_BYTES = 2**27  # so that a small file cannot unpack into all of the memory
_MANTISSA_BITS = 7  # as in bfloat16: a value moves by 0.4% at most
_LONG_GAP = 255


def rounded(floats: NDArray[Any]) -> NDArray[Any]:
    """With the last bits zero. They are as good as random, so no packing could shrink them."""
    mantissas, exponents = np.frexp(floats)
    levels = 2 ** (_MANTISSA_BITS + 1)
    with np.errstate(over="ignore"):
        nearest = np.ldexp(np.rint(mantissas * levels) / levels, exponents)
    return np.where(np.isfinite(nearest), nearest, floats)


def packed(data: bytes, item_bytes: int) -> bytes:
    """The size of an item, then every item's first byte, every second byte and so on, deflated."""
    planes = np.frombuffer(data, np.uint8).reshape(-1, item_bytes).T
    return item_bytes.to_bytes(4, "little") + deflated(planes, zlib.Z_FILTERED)


def unpacked(blob: object, most_bytes: int) -> bytes:
    """The inverse of `packed`."""
    if isinstance(blob, bytes) and (item_bytes := int.from_bytes(blob[:4], "little")):
        planes = np.frombuffer(inflated(blob[4:], most_bytes), np.uint8)
        if len(planes) % item_bytes == 0:
            return planes.reshape(item_bytes, -1).T.tobytes()
    raise ValueError("an array cannot be unpacked")


def deflated(parts: Iterable[NDArray[Any]], strategy: int) -> bytes:
    """One deflate stream, in which each part has a Huffman code of its own."""
    deflater = zlib.compressobj(9, wbits=-zlib.MAX_WBITS, strategy=strategy)
    blocks = [deflater.compress(part.tobytes()) + deflater.flush(zlib.Z_BLOCK) for part in parts]
    return b"".join(blocks) + deflater.flush()


def inflated(blob: object, most_bytes: int) -> bytes:
    """One whole deflate stream."""
    inflater = zlib.decompressobj(-zlib.MAX_WBITS)
    try:
        data = inflater.decompress(blob, most_bytes + 1) if isinstance(blob, bytes) else b""
    except zlib.error as error:
        raise ValueError("its compressed data is broken") from error
    if not inflater.eof or len(data) > most_bytes:
        raise ValueError("its compressed data is of the wrong size")
    return data


def packed_marks(marks: Ints) -> bytes:
    """A byte for the gap before each mark. The byte 255 moves on without making a mark."""
    gaps = np.diff(marks, prepend=0).tolist()
    return b"".join(bytes([_LONG_GAP] * (gap // _LONG_GAP) + [gap % _LONG_GAP]) for gap in gaps)


def unpacked_marks(blob: object) -> Ints:
    """The inverse of `packed_marks`."""
    if not isinstance(blob, bytes):
        raise ValueError("its pitch marks are of the wrong kind")
    gaps = np.frombuffer(blob, np.uint8)
    return gaps.cumsum(dtype=np.int64)[gaps != _LONG_GAP]
