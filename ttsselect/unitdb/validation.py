"""Checks of stored values before numpy or compiled code sizes or indexes anything by them.

Each raises ValueError, saying what is wrong.
"""

import json
import math
import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ttsselect.records.units import (
    CONTEXT,
    FIRST_FINAL_PART,
    PAUSE_FINAL,
    PAUSE_INITIAL,
    UNIT,
    UNIT_OFFSETS,
    Records,
)
from ttsselect.records.utterance import Break
from ttsselect.unitdb import layout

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
_LOWEST_LABELS = np.array([_LABEL_RANGES[name][0] for name in CONTEXT.names or ()], np.uint8)
_HIGHEST_LABELS = np.array([_LABEL_RANGES[name][-1] for name in CONTEXT.names or ()], np.uint8)
_LARGEST_MEASURE = 200  # no pitch in semitones, level in dB or log odds comes near this


def checked_facts(stored: dict[str, Any]) -> dict[str, Any]:
    types = dict(_FACT_TYPES)
    if "weights" in stored:  # the credit and licence of weights that its models began from
        types["weights"] = (str,)
    facts = {name: _parsed(stored.get(name)) for name in types}
    for name, value in facts.items():
        if type(value) not in types[name]:
            raise ValueError(f"its {name} is missing or of the wrong kind")
        if isinstance(value, str):
            facts[name] = value.encode(errors="replace").decode()
        elif not 0 <= value < 2**31:
            raise ValueError(f"its {name} is impossible")
    if not 8_000 <= facts["sample_rate"] <= 48_000 or facts["language"] not in ("zh", "en"):
        raise ValueError("its sample rate or language is impossible")
    if "readings" in stored:  # only a voice that does not read as the mainland does has it
        facts["readings"] = _parsed(stored["readings"])
        if facts["readings"] not in ("cn", "tw"):
            raise ValueError("its readings are neither cn nor tw")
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


def check_units(units: Records, audio_samples: int, sample_rate: int) -> None:
    labels = _fields(units, "initial", "break_after")
    if (labels < _LOWEST_LABELS).any() or (labels > _HIGHEST_LABELS).any():
        raise ValueError("a unit has an unknown label")
    measures = _fields(units, "doubt", "tone_nll")
    if not -_LARGEST_MEASURE < measures.min() <= measures.max() < _LARGEST_MEASURE:
        raise ValueError("a unit has an impossible measurement")
    *cuts, tails = _fields(units, "cuts", "tail").T.astype(np.int64, order="C")
    initial_lengths, final_lengths = np.split(np.diff(cuts, axis=0), [FIRST_FINAL_PART])
    has_initial, ends = units["initial"] > 0, cuts[-1] + tails
    if (
        (np.sign(initial_lengths) != has_initial).any()
        or final_lengths.min() <= 0
        or ends.max() > audio_samples
        or (ends - cuts[0]).max() > _LONGEST_UNIT_S * sample_rate
    ):
        raise ValueError("a unit's place in the audio is impossible")


def _fields(units: Records, first: str, last: str) -> NDArray[Any]:
    """Neighbouring fields of one type, as a matrix with a row for each unit."""
    start, end = UNIT_OFFSETS[first], UNIT_OFFSETS[last] + UNIT[last].itemsize
    return units.view(np.uint8).reshape(len(units), -1)[:, start:end].view(UNIT[first].base)


def check_word(word_id: object, occurrences: object) -> None:
    is_blob = isinstance(occurrences, bytes) and len(occurrences) % layout.OCCURRENCE.itemsize == 0
    if not (isinstance(word_id, int) and is_blob and occurrences):
        raise ValueError("an entry of its word index is of the wrong kind")


def _parsed(stored: object) -> Any:
    try:
        return json.loads(stored) if isinstance(stored, str) else None
    except (ValueError, RecursionError):
        return None
