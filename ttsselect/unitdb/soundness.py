"""Checks of stored values before numpy or compiled code sizes or indexes anything by them.

Each raises ValueError, saying what is wrong.
"""

import json
import math
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ttsselect.unitdb import schema
from ttsselect.units import PAUSE_FINAL, PAUSE_INITIAL, UNIT, Records
from ttsselect.utterance import Break

_FACT_TYPES = {
    **dict.fromkeys(("name", "language", "credit", "licence"), (str,)),
    "sample_rate": (int,),
    "recordings": (int,),
    "seconds": (int, float),
}
_PLAIN_DTYPE = re.compile(r"\|[biu]1|<[iuf][248]|<U[1-9]\d{0,5}")
_LONGEST_UNIT_S = 20
_LABEL_RANGES = {
    "initial": range(PAUSE_INITIAL),
    "final": range(PAUSE_FINAL),
    "tone": range(1, 6),
    "erhua": range(2),
    "right_initial": range(PAUSE_INITIAL + 1),
    **dict.fromkeys(("left_final", "right_final"), range(PAUSE_FINAL + 1)),
    **dict.fromkeys(("left_tone", "right_tone"), range(6)),
    **dict.fromkeys(("break_before", "break_after"), range(len(Break))),
}
_LARGEST_MEASURE = 200  # no pitch in semitones, level in dB or surprise comes near this


def checked_facts(stored: dict[str, Any]) -> dict[str, Any]:
    facts = {name: _parsed(stored.get(name)) for name in _FACT_TYPES}
    for name, value in facts.items():
        if type(value) not in _FACT_TYPES[name]:
            raise ValueError(f"its {name} is missing or of the wrong kind")
        if isinstance(value, str):
            facts[name] = value.encode(errors="replace").decode()
        elif not 0 <= value < 2**31:
            raise ValueError(f"its {name} is impossible")
    if not 8_000 <= facts["sample_rate"] <= 48_000 or facts["language"] not in ("zh", "en"):
        raise ValueError("its sample rate or language is impossible")
    return facts


def checked_array(dtype: object, shape: object, data: object) -> NDArray[Any]:
    """A view of the bytes that are there; the stored shape allocates nothing."""
    lengths = _parsed(shape)
    if not (
        isinstance(dtype, str)
        and _PLAIN_DTYPE.fullmatch(dtype)
        and isinstance(data, bytes)
        and isinstance(lengths, list)
        and all(type(length) is int and 0 <= length < 2**31 for length in lengths)
        and math.prod(lengths) * np.dtype(dtype).itemsize == len(data)
    ):
        raise ValueError("an array's type or shape does not fit its bytes")
    return np.frombuffer(data, dtype).reshape(lengths)


def checked_units(stored: NDArray[Any] | None, audio_samples: int, sample_rate: int) -> Records:
    if stored is None or stored.dtype != np.uint8 or not stored.size or stored.size % UNIT.itemsize:
        raise ValueError("its units are missing or of the wrong size")
    units = stored.ravel().view(UNIT)
    # In blocks that stay in the processor's cache while each of their fields is looked at.
    for start in range(0, len(units), 2048):
        _check_block(units[start : start + 2048], audio_samples, sample_rate)
    return units


def _check_block(units: Records, audio_samples: int, sample_rate: int) -> None:
    for name, allowed in _LABEL_RANGES.items():
        if units[name].min() < allowed.start or units[name].max() >= allowed.stop:
            raise ValueError(f"a unit's {name} is unknown")
    for name in UNIT.names or ():
        if UNIT[name].base.kind == "f" and not np.abs(units[name]).max() < _LARGEST_MEASURE:
            raise ValueError(f"a unit's {name} is impossible")
    cuts = units["cuts"].T.astype(np.int64, order="C")
    lengths = np.diff(cuts, axis=0)
    ends = cuts[-1] + units["tail"]
    if (
        (np.sign(lengths[:2]) != (units["initial"] > 0)).any()
        or lengths[2:].min() <= 0
        or ends.max() > audio_samples
        or (ends - cuts[0]).max() > _LONGEST_UNIT_S * sample_rate
    ):
        raise ValueError("a unit's place in the audio is impossible")


def check_pages(pages: Sequence[Sequence[object]]) -> None:
    if not all(
        isinstance(pcm, bytes)
        and len(pcm) == schema.PAGE_SAMPLES * schema.PCM.itemsize
        and isinstance(marks, bytes)
        and len(marks) % schema.MARK.itemsize == 0
        for pcm, marks in pages
    ):
        raise ValueError("a page of its audio is missing or of the wrong size")


def checked_occurrences(number: object, data: object) -> Records:
    if not isinstance(number, int) or not isinstance(data, bytes) or not data:
        raise ValueError("an entry of its word index is of the wrong kind")
    return np.frombuffer(data, schema.OCCURRENCE)


def _parsed(stored: object) -> Any:
    try:
        return json.loads(stored) if isinstance(stored, str) else None
    except (ValueError, RecursionError):
        return None
