"""What the search looks up: which units to consider, and how alike two phones sound."""

from importlib.resources import files

import numpy as np

from ttsselect.records.phones import FINALS, INITIALS
from ttsselect.records.units import FIRST_FINAL_POINT, POINTS, Records
from ttsselect.records.utterance import Arrays, Floats, Ints

# Pools hold unit ids by label: each initial, then each final, then all erhua finals together.
FIRST_FINAL_POOL = len(INITIALS)
ERHUA_POOL = FIRST_FINAL_POOL + len(FINALS)
# The search takes as long on five hours as on one, because no pool grows beyond this.
_POOL_SIZE = 500
_DEFAULT_WORTH_UNITS = 3  # of the rarer phone of a pair
_MOST_DISTANCE = 1.5

# The similar-phone tables: whose label picks the row, and the points at which it is heard.
_SOUNDS = {
    "initials": ("initial", len(INITIALS), slice(1, FIRST_FINAL_POINT)),
    "heads": ("final", len(FINALS), slice(FIRST_FINAL_POINT + 1, FIRST_FINAL_POINT + 3)),
    "tails": ("final", len(FINALS), slice(POINTS - 3, POINTS - 1)),
}
TABLE_SIZES = {name: size + 1 for name, (_, size, _) in _SOUNDS.items()}


def search_tables(units: Records) -> Arrays:
    with (files(__package__) / "data" / "similar-phones.npz").open("rb") as file:
        defaults = dict(np.load(file))
    tables: dict[str, np.ndarray] = _pools(units)
    for name, (distances, counts) in phone_distances(units).items():
        seen = np.minimum.outer(counts, counts)
        share = seen / (seen + _DEFAULT_WORTH_UNITS)
        blended = share * distances + (1 - share) * defaults[name]
        # The last row and column are for a pause.
        tables[name] = np.pad(blended, (0, 1), constant_values=1).astype(np.float32)
        tables[name][-1, -1] = 0
    return tables


def phone_distances(units: Records) -> dict[str, tuple[Floats, Ints]]:
    """For each table, the distances between its phones, and how many units each phone has.

    Each phone has a Gaussian model of spectrum, level and voicing, all with one covariance.
    Distances are Mahalanobis distances between the means, scaled so that the usual one is 1.
    """
    tables: dict[str, tuple[Floats, Ints]] = {}
    for name, (label, size, points) in _SOUNDS.items():
        measures = [units["spectrum"], units["level_db"][..., None], units["voiced"][..., None]]
        rows = np.concatenate([measure[:, points] for measure in measures], axis=2).mean(axis=1)
        counts = np.bincount(units[label], minlength=size)
        means = np.zeros((size, rows.shape[1]))
        np.add.at(means, units[label], rows)
        means /= np.maximum(counts, 1)[:, None]
        residuals = rows - means[units[label]]
        spread = residuals.T @ residuals / len(rows) + 0.05 * np.diag(rows.var(axis=0) + 1)
        white = means @ np.linalg.inv(np.linalg.cholesky(spread)).T
        distances = np.linalg.norm(white[:, None] - white, axis=2)
        usual = np.average(distances, weights=np.outer(counts, counts))
        tables[name] = np.minimum(distances / max(usual, 1e-6), _MOST_DISTANCE), counts
    return tables


def _pools(units: Records) -> dict[str, np.ndarray]:
    """The best few of every toned syllable before the many of a common one."""
    badness = units["doubt"] + 0.3 * (units["initial_nll"] + units["final_nll"])
    kinds = np.ravel_multi_index(
        (units["initial"], units["final"], units["tone"], units["right_tone"] > 0),
        (len(INITIALS), len(FINALS), 6, 2),
    )
    order = np.lexsort((badness, kinds))
    ranks = np.empty(len(units), np.int64)
    ranks[order] = np.arange(len(units)) - np.searchsorted(kinds[order], kinds[order])
    by_rank = np.lexsort((badness, ranks))
    members = [units["initial"] == initial for initial in range(len(INITIALS))]
    members += [units["final"] == final for final in range(len(FINALS))] + [units["erhua"] > 0]
    pools = [np.sort(by_rank[is_member[by_rank]][:_POOL_SIZE]) for is_member in members]
    return {
        "pool_units": np.concatenate(pools).astype(np.int32),
        "pool_starts": np.cumsum([0, *map(len, pools)]).astype(np.int32),
    }
