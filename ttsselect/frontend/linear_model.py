"""A sparse linear model over named features, as scripts/ trains for readings and for breaks.

Names are kept as their checksums, so that a model loads without building a dictionary. They lie in
a perfect hash table, which is three times as quick as a binary search: each key's bucket has a
seed, and the key with that seed gives its row. The file is the seeds and then the rows.
"""

from collections.abc import Iterable, Sequence
from itertools import accumulate, chain
from zlib import crc32

import numpy as np

from ttsselect.records.utterance import Floats

SEED = np.dtype("<u2")
ROWS_PER_SEED = 4


def row_type(outputs: int) -> np.dtype:
    """A feature's key, and its weight in each of the model's outputs."""
    return np.dtype([("key", "<u4"), ("weights", "<f2", (outputs,))])


def checksums(features: Iterable[str]) -> np.ndarray:
    """The key of each feature, of which there is at least one."""
    # Encoding them all at once is three times as quick.
    encoded = "\0".join(features).encode(errors="replace").split(b"\0")
    return np.fromiter(map(crc32, encoded), np.uint32, len(encoded))


class LinearModel:
    """Weights by feature name. A feature that it has not met weighs nothing."""

    def __init__(self, data: bytes, outputs: int = 1) -> None:
        seed_count = len(data) // (SEED.itemsize + ROWS_PER_SEED * row_type(outputs).itemsize)
        self._seeds = np.frombuffer(data, SEED, seed_count)
        self._rows = np.frombuffer(data, row_type(outputs), offset=self._seeds.nbytes)

    def score(self, cases: Sequence[Sequence[str]]) -> Floats:
        """The sums of weights, shaped (cases, outputs). Every case has at least one feature."""
        keys = checksums(chain.from_iterable(cases))
        seeds = self._seeds.take(keys % len(self._seeds))
        rows = self._rows.take((keys ^ seeds) % len(self._rows))
        is_known = rows["key"] == keys
        weights = rows["weights"].astype(float) * is_known[:, None]
        return np.add.reduceat(weights, [0, *accumulate(map(len, cases[:-1]))])
