"""Decide what to change in the chosen half-phones. A unit that is near enough is left alone."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ttsselect.records.units import Choice, Targets
from ttsselect.records.utterance import Floats, Ints, Style
from ttsselect.wsola.hnm.durations import by_phone_rules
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
    choice: Choice, targets: Targets, styles: Sequence[Style], rate: int, method: str, mend: bool
) -> Plan:
    """The user's styles, and with `mend` whatever brings stray units near their targets."""
    contexts, settings = (
        targets.contexts,
        [(s.speed, s.pitch_semitones, s.volume_db) for s in styles],
    )
    speeds, semitones, volumes_db = np.array(settings).T
    pauses = targets.pause_after_s * rate / speeds
    cuts = plan_cuts(choice.units, choice.parts, choice.syllables, contexts, pauses, rate)
    steps: Floats = np.subtract(cuts.sources[:, 1:], cuts.sources[:, :-1], dtype=np.float64)
    shifts, gains = np.zeros((2, *cuts.sources.shape))
    shares: Floats = np.zeros(len(steps))
    if mend:
        phone_lengths = np.column_stack([targets.initial_s, targets.final_s]) * float(rate)
        is_kept = good_runs(cuts, contexts, targets.pitch, phone_lengths)
        steps = toward_targets(cuts, steps, contexts, phone_lengths, is_kept)
        shifts = pitch_shifts_semitones(cuts, contexts, targets.pitch, is_kept)
        gains = gains_db(cuts, targets.level_db, is_kept)
        shares = mending_shares(cuts, contexts, is_kept)
    planned = steps
    if any(style.speed != 1 for style in styles):
        planned = by_steadiness(cuts, steps, cuts.syllables, 1 / speeds)
    if method == "hnm":
        # On their own the paper's rules shorten voiced consonants so much that more is misheard.
        planned = (planned + by_phone_rules(cuts, steps, speeds)) / 2
    shifts += semitones[cuts.syllables, None]
    gains += volumes_db[cuts.syllables, None]
    return Plan(cuts, end_to_end(planned), shifts, gains, shares)
