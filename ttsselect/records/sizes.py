"""The sizes of voice that settings follow."""

import math

HALF_HOUR_UNITS = 5000
_FIVE_MINUTE_UNITS, _AMPLE_UNITS = 1000, 3000


def smallness(unit_count: int) -> float:
    """1 for five minutes or less, falling to 0 at about a quarter of an hour."""
    share = math.log(_AMPLE_UNITS / unit_count) / math.log(_AMPLE_UNITS / _FIVE_MINUTE_UNITS)
    return min(max(share, 0.0), 1.0)
