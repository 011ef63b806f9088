"""Decide what to change in the chosen half-phones. A unit that is near enough is left alone."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ttsselect.units import PARTS, PAUSE_INITIAL, Choice, Targets
from ttsselect.utterance import Floats, Ints, Style
from ttsselect.wsola.plan_contours import mended_gain_db, mended_shift_semitones
from ttsselect.wsola.plan_cuts import Cuts, plan_cuts
from ttsselect.wsola.plan_lengths import by_phone_rules, by_steadiness, mended_lengths


@dataclass(frozen=True, slots=True)
class Plan:
    """A row for each half-phone, with its STEPS steps or the STEPS + 1 points around them."""

    cuts: Cuts
    lengths: Ints  # of the steps in the speech, in samples
    shift_semitones: Floats  # at the points
    gain_db: Floats
    pause_after: Ints  # samples


def plan_changes(
    choice: Choice,
    targets: Targets,
    styles: Sequence[Style],
    sample_rate: int,
    method: str,
    mend: bool,
) -> Plan:
    """The user's styles, and with `mend` whatever brings stray units near their targets."""
    owners, wanted = choice.syllables, targets.contexts[choice.syllables]
    speeds, semitones, volumes_db = np.array(
        [(style.speed, style.pitch_semitones, style.volume_db) for style in styles]
    ).T
    is_last = choice.parts == PARTS - 1
    pause_after = is_last * (targets.pause_after_s * sample_rate / speeds).astype(int)[owners]
    cuts = plan_cuts(choice, wanted, np.append(False, pause_after[:-1] == 0), sample_rate)
    points = np.arange(len(owners))[:, None], cuts.places
    steps = np.diff(cuts.sources)
    lengths: Floats = np.bincount(owners, steps.sum(axis=1)).astype(np.float64)
    shift, gain_db = np.zeros((2, *cuts.sources.shape))
    if mend:
        final_tails = (choice.units["tail"] * (wanted["right_initial"] == PAUSE_INITIAL))[is_last]
        lengths = mended_lengths(lengths, final_tails, targets, sample_rate)
        shift = mended_shift_semitones(choice, targets, points, cuts)
        gain_db = mended_gain_db(choice, targets, points, cuts)
    planned = by_steadiness(choice, points, steps, lengths / speeds)
    if method == "hnm":
        # On their own the paper's rules shorten voiced consonants so much that more is misheard.
        planned = (planned + by_phone_rules(choice, steps, lengths / speeds)) / 2
    return Plan(
        cuts,
        np.maximum(np.rint(planned), 1).astype(np.int64),
        shift + semitones[owners, None],
        gain_db + volumes_db[owners, None],
        pause_after,
    )
