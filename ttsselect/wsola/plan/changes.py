"""Decide what to change in the chosen half-phones. A unit that is near enough is left alone."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ttsselect.dsp.kernel import kernel
from ttsselect.records.units import STEPS, Choice, Records, Targets
from ttsselect.records.utterance import Floats, Ints, Style
from ttsselect.wsola.plan.contours import gains_db, pitch_shifts_semitones
from ttsselect.wsola.plan.cuts import Cuts, plan_cuts
from ttsselect.wsola.plan.lengths import by_steadiness, end_to_end, toward_targets
from ttsselect.wsola.plan.need import good_runs, mending_shares


class Plan(NamedTuple):
    """A row for each half-phone, with a value at each of its STEPS + 1 points."""

    cuts: Cuts
    times: Ints  # in samples, as if no pause or join moved them
    shift_semitones: Floats
    gain_db: Floats
    mending_shares: Floats  # one for each half-phone, of the way to the acoustic model's trajectory

    @property
    def lengths(self) -> Ints:
        """Of the steps between the points."""
        return np.diff(self.times)


def plan_changes(
    choice: Choice, targets: Targets, styles: Sequence[Style], sample_rate: int, mend: bool
) -> Plan:
    """The user's styles, and with `mend` whatever brings stray units near their targets."""
    settings = np.array([(s.speed, s.pitch_semitones, s.volume_db) for s in styles], np.float64)
    contexts, pauses = targets.contexts, targets.pause_after_s * sample_rate / settings[:, 0]
    cuts = plan_cuts(choice.units, choice.parts, choice.syllables, contexts, pauses, sample_rate)
    phone_lengths = np.column_stack([targets.initial_s, targets.final_s]) * float(sample_rate)
    return _plan(cuts, contexts, phone_lengths, targets.pitch, targets.level_db, settings, mend)


@kernel()
def _plan(
    cuts: Cuts,
    contexts: Records,
    phone_lengths: Floats,
    pitch: Floats,
    levels_db: Floats,
    settings: Floats,
    mend: bool,
) -> Plan:
    steps: Floats = np.empty((len(cuts.parts), STEPS))
    shifts: Floats = np.zeros(cuts.sources.shape)
    gains: Floats = np.zeros(cuts.sources.shape)
    shares: Floats = np.zeros(len(steps))
    for slot in range(len(steps)):
        for step in range(STEPS):
            steps[slot, step] = cuts.sources[slot, step + 1] - cuts.sources[slot, step]
    if mend:
        is_kept = good_runs(cuts, contexts, pitch, phone_lengths)
        steps = toward_targets(cuts, steps, contexts, phone_lengths, is_kept)
        shifts = pitch_shifts_semitones(cuts, contexts, pitch, is_kept)
        gains = gains_db(cuts, levels_db, is_kept)
        shares = mending_shares(cuts, contexts, is_kept)
    stretches = np.empty(len(settings))
    for slot, syllable in enumerate(cuts.syllables):
        speed, semitones, volume_db = settings[syllable]
        stretches[syllable] = 1 / speed
        for point in range(STEPS + 1):
            shifts[slot, point] += semitones
            gains[slot, point] += volume_db
    times = end_to_end(by_steadiness(cuts, steps, cuts.syllables, stretches))
    return Plan(cuts, times, shifts, gains, shares)
