"""Packs trained weights as the front end's LinearModel reads them."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import count

import numpy as np

from ttsselect.frontend.linear_model import ROWS_PER_SEED, SEED, checksums, row_type

FILLED_SHARE = 0.9


def pack_model(named: Mapping[str, Sequence[float]]) -> bytes:
    """Hash and displace: each bucket of keys gets the first seed that sends them to free rows.

    Each feature has a weight for each output, which is kept to half precision.
    """
    weights = dict(zip(checksums(named).tolist(), named.values(), strict=True))
    outputs = len(next(iter(weights.values())))
    seeds = np.zeros(int(len(weights) / FILLED_SHARE / ROWS_PER_SEED + 8), SEED)
    # One more, so that the keys of a bucket do not also share a row.
    rows = np.zeros(ROWS_PER_SEED * len(seeds) + 1, row_type(outputs))
    buckets = defaultdict(list)
    for key in weights:
        buckets[key % len(seeds)].append(key)
    taken: set[int] = set()
    for bucket, keys in sorted(buckets.items(), key=lambda item: -len(item[1])):
        for seed in count():
            places = [(key ^ seed) % len(rows) for key in keys]
            if taken.isdisjoint(places) and len(set(places)) == len(keys):
                break
        taken.update(places)
        seeds[bucket] = seed
        rows[places] = [(key, weights[key]) for key in keys]
    return seeds.tobytes() + rows.tobytes()
