"""The records of unit selection: recorded syllables, wanted syllables and chosen halves.

A syllable has four parts: two halves of its initial and two of its final. Each part is measured
at four evenly spaced points, of which it shares the outer two with its neighbours.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ttsselect.records.phones import (
    FINALS,
    INITIALS,
    STOPPED_INITIALS,
    VOICED_INITIALS,
    split_pinyin,
)
from ttsselect.records.utterance import (
    SPEECH_LEVEL_DB,
    Break,
    EnglishWord,
    Flags,
    Floats,
    Ints,
    Samples,
    Syllable,
)

PARTS = 4
FIRST_FINAL_PART = 2
STEPS = 3  # part p runs from point STEPS * p to point STEPS * (p + 1)
POINTS = PARTS * STEPS + 1
FIRST_FINAL_POINT = FIRST_FINAL_PART * STEPS
MEL_BANDS = 32
BAND_FLOOR_DB = SPEECH_LEVEL_DB - 62  # digital silence and a quiet room then look alike
SPECTRUM_SIZE = 16
SPECTRUM_STEP_DB = 0.25
REFERENCE_HZ = 100.0  # pitch is in semitones above this

# By the index of an initial.
IS_STOPPED = np.array([initial in STOPPED_INITIALS for initial in INITIALS])
IS_SONORANT = np.array([initial in VOICED_INITIALS for initial in INITIALS])

# What stands in a neighbour's fields where there is a pause instead.
PAUSE_INITIAL, PAUSE_FINAL, PAUSE_TONE = len(INITIALS), len(FINALS), 0

# Initials and finals are indexes into phones.INITIALS and phones.FINALS.
CONTEXT = np.dtype(
    [
        (name, "u1")
        for name in (
            *("initial", "final", "tone", "erhua", "left_final", "left_tone"),
            *("right_initial", "right_final", "right_tone", "break_before", "break_after"),
        )
    ]
)

# One recorded syllable. The voice file stores these bytes: a change needs a migration.
UNIT = np.dtype(
    [
        ("recording", "<u4"),
        ("cuts", "<u4", PARTS + 1),  # edges of the parts, in samples of the voice's audio
        ("tail", "<u4"),  # samples of dying sound after the last cut, left out of the measurements
        ("doubt", "<f4"),
        ("pitch", "<f4", POINTS),  # carried smoothly through unvoiced points
        ("level_db", "<f4", POINTS),  # against SPEECH_LEVEL_DB
        # Minus the log probability that the sound is its label, and that it is each tone.
        ("initial_nll", "<f4"),
        ("final_nll", "<f4"),
        ("tone_nll", "<f4", 5),
        ("spectrum", "i1", (POINTS, SPECTRUM_SIZE)),
        ("voiced", "u1", POINTS),
        *CONTEXT.descr,
    ]
)
UNIT_OFFSETS = {name: field[1] for name, field in (UNIT.fields or {}).items()}  # in bytes

# A stored spectrum is the mel cepstrum times this. Without it the overall tilt of the spectrum
# would outweigh the formants in every distance.
LIFTER = np.sqrt(np.arange(1, SPECTRUM_SIZE + 1)) / 2

Records: TypeAlias = NDArray[Any]


@dataclass(frozen=True, slots=True)
class Inventory:
    """A corpus measured as units, in the order of its recordings and their usable tokens."""

    units: Records  # UNIT
    pauses_s: Floats  # after each unit; NaN where no other unit follows it
    # For each recording, its first and last sample that the voice keeps. They may lie outside
    # it, where silence stands in. The voice's audio is these spans end to end.
    kept_spans: Ints
    room: Samples  # the sound of a pause, to be looped


@dataclass(frozen=True, slots=True)
class Targets:
    """What each syllable of a clause should be like; every array has a row for each."""

    contexts: Records  # CONTEXT
    pause_after_s: Floats
    initial_s: Floats
    final_s: Floats
    level_db: Floats
    pitch: Floats  # (syllables, POINTS)
    spectrum: Floats  # (syllables, POINTS, SPECTRUM_SIZE), in the units' steps
    # From an acoustic model: the level in dB at each point, and then the same spectrum.
    trajectory: Floats | None = None


@dataclass(frozen=True, slots=True)
class SpectralStatistics:
    """What mending must know of a speaker's spectra: the level and then each cepstral term."""

    mean: Floats
    unexplained: Floats  # the variance that the acoustic model misses over that which it predicts
    reliance: float  # on the model rather than on the units; 1 for half an hour of sentences


@dataclass(frozen=True, slots=True)
class Choice:
    """The half-phones that will speak a clause, in order; every array has a row for each."""

    syllables: Ints  # index into the clause
    parts: Ints
    unit_ids: Ints
    units: Records  # UNIT
    target_costs: Floats
    join_costs: Floats  # of joining on to the half before
    run_words: Ints  # length of the recorded run of words that it came from, or 0


def is_unit(token: Syllable | EnglishWord) -> bool:
    """Whether a recorded token may be used as Mandarin."""
    return isinstance(token, Syllable) and not token.spelled


def has_parts(initials: Ints) -> Flags:
    """(syllables, PARTS): a syllable with no initial has only the last two."""
    return (initials > 0)[:, None] | (np.arange(PARTS) >= FIRST_FINAL_PART)


def contexts_of(
    syllables: Sequence[Syllable], pause_after: Sequence[bool], break_before: Break = Break.SENTENCE
) -> Records:
    """CONTEXT records for syllables in a row, with pauses before, after and where flagged."""
    sounds = [_numbered(syllable.pinyin) for syllable in syllables]
    pause = (PAUSE_INITIAL, PAUSE_FINAL, PAUSE_TONE, False)
    labels: list[int] = []
    left = pause
    for index, (syllable, sound) in enumerate(zip(syllables, sounds, strict=True)):
        paused = pause_after[index] or index == len(sounds) - 1
        right = pause if paused else sounds[index + 1]
        # The breaks follow the sound: a comma that was read through is only a phrase boundary.
        if paused:
            break_after = max(syllable.break_after, Break.CLAUSE)
        else:
            break_after = min(syllable.break_after, Break.PHRASE)
        labels += (*sound, *left[1:3], *right[:3], break_before, break_after)
        left = pause if paused else sound
        break_before = break_after
    return np.frombuffer(bytearray(labels), CONTEXT)


@cache
def _numbered(pinyin: str) -> tuple[int, int, int, bool]:
    initial, final, tone, erhua = split_pinyin(pinyin)
    return INITIALS.index(initial), FINALS.index(final), tone, erhua


def middle_share(final: str) -> float:
    """How far into a final its halves meet: in the main vowel, which a glide puts off."""
    return 0.5 if len(final) > 1 and final[0] in "iuv" and final[1] not in "in" else 0.42
