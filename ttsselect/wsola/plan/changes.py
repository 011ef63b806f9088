"""Decide what to change in the chosen half-phones. A unit that is near enough is left alone."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ttsselect.records.units import FIRST_FINAL_PART, PARTS, PAUSE_INITIAL, Choice, Targets
from ttsselect.records.utterance import Floats, Ints, Style
from ttsselect.wsola.plan.contours import gains_db, pitch_shifts_semitones
from ttsselect.wsola.plan.cuts import Cuts, plan_cuts
from ttsselect.wsola.plan.lengths import by_phone_rules, by_steadiness, phone_stretches
from ttsselect.wsola.plan.need import good_runs, mending_shares, pitch_shares


@dataclass(frozen=True, slots=True)
class Plan:
    """A row for each half-phone, with its STEPS steps or the STEPS + 1 points around them."""

    cuts: Cuts
    lengths: Ints  # of the steps in the speech, in samples
    shift_semitones: Floats  # at the points
    gain_db: Floats
    pause_after: Ints  # samples
    mending_shares: Floats  # of the way to the acoustic model's trajectory


def plan_changes(
    choice: Choice,
    targets: Targets,
    styles: Sequence[Style],
    sample_rate: int,
    method: str,
    mend: bool,
) -> Plan:
    """The user's styles, and with `mend` whatever brings stray units near their targets."""
    units, parts, owners, contexts = choice.units, choice.parts, choice.syllables, targets.contexts
    speeds, semitones, volumes_db = np.array(
        [(style.speed, style.pitch_semitones, style.volume_db) for style in styles]
    ).T
    is_last = parts == PARTS - 1
    pause_after = is_last * (targets.pause_after_s * sample_rate / speeds).astype(int)[owners]
    follows_on = np.concatenate(([False], pause_after[:-1] == 0))
    cuts = plan_cuts(units, parts, contexts["initial"][owners], follows_on, sample_rate)
    steps: Floats = np.diff(cuts.sources).astype(np.float64)
    recorded = steps.sum(axis=1)
    lengths: Floats = np.bincount(owners, recorded).astype(np.float64)
    shift, gain_db = np.zeros((2, *cuts.sources.shape))
    shares: Floats = np.zeros(len(parts))
    if mend:
        wanted = np.column_stack([targets.initial_s, targets.final_s]) * float(sample_rate)
        is_kept = good_runs(
            units, parts, cuts.carries_on, contexts, targets.pitch, wanted.sum(axis=1)
        )
        wanted[:, 1] += units["tail"][is_last] * (contexts["right_initial"] == PAUSE_INITIAL)
        phones = 2 * owners + (parts >= FIRST_FINAL_PART)
        phone_lengths = np.bincount(phones, recorded, wanted.size).astype(float).reshape(-1, 2)
        phone_lengths *= np.where(is_kept[:, None], 1, phone_stretches(phone_lengths, wanted))
        lengths = phone_lengths.sum(axis=1)
        steps = by_steadiness(units, parts, phones, cuts.places, steps, phone_lengths.ravel())
        is_free, slot_contexts = ~is_kept[owners], contexts[owners]
        toward_pitch = pitch_shares(units, slot_contexts) * is_free
        shift = pitch_shifts_semitones(units, parts, owners, cuts, targets.pitch, toward_pitch)
        gain_db = gains_db(units, parts, owners, cuts, targets.level_db, is_kept)
        shares = mending_shares(units, parts, slot_contexts) * is_free
    planned = steps
    if (speeds != 1).any():
        planned = by_steadiness(units, parts, owners, cuts.places, steps, lengths / speeds)
    if method == "hnm":
        # On their own the paper's rules shorten voiced consonants so much that more is misheard.
        planned = (planned + by_phone_rules(choice, steps, lengths / speeds)) / 2
    return Plan(
        cuts,
        np.maximum(np.rint(planned), 1).astype(np.int64),
        shift + semitones[owners, None],
        gain_db + volumes_db[owners, None],
        pause_after,
        shares,
    )
