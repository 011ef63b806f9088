"""How long each syllable will be, and which of its steps give or take the difference."""

import numpy as np

from ttsselect.phones import FINALS, INITIALS, VOICED_INITIALS, VOWEL_PATHS
from ttsselect.units import FIRST_FINAL_PART, PARTS, SPECTRUM_STEP_DB, Choice, Targets
from ttsselect.utterance import Floats, Ints
from ttsselect.wsola.hnm.durations import PhoneLengths, plan_durations

_SHORTEST_SHARE, _LONGEST_SHARE = 0.88, 1.15  # of its target that a syllable may have
_STRETCH_RANGE = (0.4, 1.5)
_SMALLEST_STRETCH = 0.05  # less than this is not worth touching the waveform for
_INITIAL_ELASTICITY = 0.75
_STEADINESS_POWER = 0.5
_STEADY_CHANGE_DB = 3.0


def mended_lengths(lengths: Floats, tails: Floats, targets: Targets, sample_rate: int) -> Floats:
    """Each syllable's length in samples, brought just within reach of its target."""
    wanted = (targets.initial_s + targets.final_s) * sample_rate
    allowed = np.clip(lengths - tails, _SHORTEST_SHARE * wanted, _LONGEST_SHARE * wanted)
    stretch = np.clip(allowed / (lengths - tails), *_STRETCH_RANGE)
    return lengths * np.where(np.abs(stretch - 1) < _SMALLEST_STRETCH, 1, stretch)


def by_steadiness(
    choice: Choice, points: tuple[Ints, Ints], steps: Ints, lengths: Floats
) -> Floats:
    """A steady vowel gives way most; consonants and glides, which carry the identity, least."""
    owners = choice.syllables
    spectra = choice.units["spectrum"][points].astype(np.float32)
    changes_db = SPECTRUM_STEP_DB * np.sqrt(np.square(np.diff(spectra, axis=1)).sum(axis=2))
    elasticity = (steps / (changes_db + _STEADY_CHANGE_DB)) ** _STEADINESS_POWER
    elasticity[choice.parts < FIRST_FINAL_PART] *= _INITIAL_ELASTICITY

    def totals(values: np.ndarray) -> np.ndarray:
        return np.bincount(owners, values.sum(axis=1))

    recorded = totals(steps)
    log_stretch = np.log(lengths / recorded) * recorded / totals(steps * elasticity)
    shares = steps * np.exp(elasticity * log_stretch[owners, None])
    return shares * (lengths / totals(shares))[owners, None]


def by_phone_rules(choice: Choice, steps: Ints, lengths: Floats) -> Floats:
    """The HNM paper's plan. The last two steps of a nasal final stand for its coda."""
    planned = np.empty(steps.shape)
    for syllable, length in enumerate(lengths.tolist()):
        slots = choice.syllables == syllable
        units, parts = choice.units[slots], choice.parts[slots]
        initial = INITIALS[units["initial"][0]]
        phones = np.full(steps[slots].shape, PhoneLengths._fields.index("vowel"))
        kind = "voiced_initial" if initial in VOICED_INITIALS else "unvoiced_initial"
        phones[parts < FIRST_FINAL_PART] = PhoneLengths._fields.index(kind)
        if VOWEL_PATHS[FINALS[units["final"][-1]]][-1] in "nG":
            phones[parts == PARTS - 1, -2:] = PhoneLengths._fields.index("nasal_coda")
        recorded = np.bincount(phones.ravel(), steps[slots].ravel(), len(PhoneLengths._fields))
        stretches = np.ones(len(recorded))
        if length != recorded.sum():
            is_short = initial in ("b", "d", "g")
            plan = plan_durations(PhoneLengths(*recorded), length, short_initial=is_short)
            stretches = np.array(plan) / np.maximum(recorded, 1)
        planned[slots] = steps[slots] * stretches[phones]
    return planned
