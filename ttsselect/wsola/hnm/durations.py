"""Sharing a syllable's new length among its phones (the paper's section 2)."""

from typing import NamedTuple

import numpy as np

from ttsselect.records.phones import FINALS, INITIALS, VOICED_INITIALS, VOWEL_PATHS
from ttsselect.records.units import FIRST_FINAL_PART
from ttsselect.wsola.plan.changes import Plan
from ttsselect.wsola.plan.lengths import end_to_end

_UNVOICED_STRETCH_RANGE = (0.6, 1.4)
_CONSONANT_RATIOS = [percent / 100 for percent in range(60, 5, -5)]
_LEAST_VOWEL_SHARE = 0.4
_LEAST_CONSONANT_SHARE = 0.35  # of the two voiced consonants together
_MOST_UNVOICED_SHARE = 0.6


class PhoneLengths(NamedTuple):
    """In any one unit. A phone that the syllable lacks has length 0."""

    unvoiced_initial: float
    voiced_initial: float
    vowel: float
    nasal_coda: float


def with_phone_rules(plan: Plan) -> Plan:
    """Where a syllable's length changes, go halfway from the plan's shares to the paper's.

    On their own the paper's rules shorten voiced consonants so much that more is misheard.
    """
    unvoiced_initial, voiced_initial, vowel, nasal_coda = range(len(PhoneLengths._fields))
    cuts, steps = plan.cuts, plan.lengths.astype(np.float64)
    for syllable in range(cuts.syllables[-1] + 1):
        slots = cuts.syllables == syllable
        units, recorded = cuts.units[slots], np.maximum(np.diff(cuts.sources[slots]), 1)
        if np.array_equal(steps[slots], recorded):
            continue
        initial, phones = INITIALS[units["initial"][0]], np.full(recorded.shape, vowel)
        is_initial = cuts.parts[slots] < FIRST_FINAL_PART
        phones[is_initial] = voiced_initial if initial in VOICED_INITIALS else unvoiced_initial
        if VOWEL_PATHS[FINALS[units["final"][-1]]][-1] in "nG":
            phones[-1, -2:] = nasal_coda  # the last two steps stand for it
        old = PhoneLengths(*np.bincount(phones.ravel(), recorded.ravel(), nasal_coda + 1))
        new = plan_durations(old, steps[slots].sum(), short_initial=initial in ("b", "d", "g"))
        steps[slots] = (steps[slots] + recorded * (np.array(new) / np.maximum(old, 1))[phones]) / 2
    return plan._replace(times=end_to_end(steps))


def plan_durations(recorded: PhoneLengths, total: float, *, short_initial: bool) -> PhoneLengths:
    """Lengths that add up to `total`. A short initial (b, d, g) keeps its own.

    Voiced consonants shrink against the vowel, as they do in running speech. Beyond the paper, no
    unvoiced initial may crowd out the rest of a very short syllable.
    """
    least, most = _UNVOICED_STRETCH_RANGE
    stretch = 1.0 if short_initial else min(max(total / sum(recorded), least), most)
    unvoiced = min(recorded.unvoiced_initial * stretch, _MOST_UNVOICED_SHARE * total)
    voiced = total - unvoiced
    recorded_consonants = recorded.voiced_initial + recorded.nasal_coda
    if not recorded_consonants:
        return PhoneLengths(unvoiced, 0.0, voiced, 0.0)
    for ratio in _CONSONANT_RATIOS:
        consonants = ratio * voiced * recorded_consonants / (recorded_consonants + recorded.vowel)
        if voiced - consonants > _LEAST_VOWEL_SHARE * voiced:
            break
    share = recorded.voiced_initial / recorded_consonants
    if 0 < share < 1:
        share = min(max(share, _LEAST_CONSONANT_SHARE), 1 - _LEAST_CONSONANT_SHARE)
    return PhoneLengths(unvoiced, share * consonants, voiced - consonants, (1 - share) * consonants)
