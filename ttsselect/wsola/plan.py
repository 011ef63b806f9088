"""Decide what to change in the chosen half-phones. A unit that is near enough is left alone."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ttsselect.phones import INITIALS, VOICED_INITIALS
from ttsselect.units import FIRST_FINAL_PART, PARTS, PAUSE_INITIAL, STEPS, Choice, Targets
from ttsselect.utterance import Flags, Floats, Ints, Style
from ttsselect.wsola.plan_contours import mended_gain_db, mended_shift_semitones
from ttsselect.wsola.plan_lengths import by_phone_rules, by_steadiness, mended_lengths

_IS_SONORANT = np.array([initial in VOICED_INITIALS for initial in INITIALS])
_POINTS = np.arange(STEPS + 1)
_MIDDLE_POINT = STEPS * (PARTS - 1)
_MOVES = np.array([0, -1, 1])
_TAIL_KEPT_IN_A_PHRASE = 0.7


@dataclass(frozen=True, slots=True)
class Plan:
    """A row for each half-phone, with its STEPS steps or the STEPS + 1 points around them."""

    sources: Ints  # points in the voice's audio
    lengths: Ints  # of the steps in the speech, in samples
    shift_semitones: Floats  # at the points
    gain_db: Floats
    pause_after: Ints  # samples
    carries_on: Flags  # it follows the one before in its recording, and so needs no join
    voiced_join: Flags  # the voice sounds on both sides of its start


def plan_changes(
    choice: Choice,
    targets: Targets,
    styles: Sequence[Style],
    sample_rate: int,
    method: str,
    mend: bool,
) -> Plan:
    """The user's styles, and with `mend` whatever brings stray units near their targets."""
    rows, parts, owners = np.arange(len(choice.parts)), choice.parts, choice.syllables
    units, wanted = choice.units, targets.contexts[owners]
    speeds, semitones, volumes_db = np.array(
        [(style.speed, style.pitch_semitones, style.volume_db) for style in styles]
    ).T
    sources, places = _cut_where_alike(choice)
    ends_syllable = parts == PARTS - 1
    before_pause = ends_syllable & (wanted["right_initial"] == PAUSE_INITIAL)
    tails = (
        units["tail"]
        * ends_syllable
        * np.where(before_pause | ~np.bool_(mend), 1, _TAIL_KEPT_IN_A_PHRASE)
    )
    sources[:, -1] += tails.astype(np.int64)
    pause_after = ends_syllable * (targets.pause_after_s * sample_rate / speeds).astype(int)[owners]
    follows_on = np.append(False, pause_after[:-1] == 0)
    carries_on = follows_on & (sources[:, 0] == sources[rows - 1, -1])

    points = rows[:, None], places
    in_voice = (parts >= FIRST_FINAL_PART) | _IS_SONORANT[wanted["initial"]]
    voiced = units["voiced"][points] > 0
    voiced_join = follows_on & voiced[:, 0] & voiced[rows - 1, -1] & in_voice
    steps = np.diff(sources)
    lengths = np.bincount(owners, steps.sum(axis=1))
    shift, gain_db = np.zeros((2, *voiced.shape))
    if mend:
        lengths = mended_lengths(
            lengths, np.bincount(owners, tails * before_pause), targets, sample_rate
        )
        seams = voiced_join & ~carries_on & in_voice[rows - 1]
        shift = mended_shift_semitones(
            choice, targets, points, voiced & in_voice[:, None], seams, carries_on
        )
        gain_db = mended_gain_db(choice, targets, points, seams, carries_on)
    share_out = by_phone_rules if method == "hnm" else by_steadiness
    return Plan(
        sources,
        np.maximum(np.rint(share_out(choice, points, steps, lengths / speeds)), 1).astype(np.int64),
        shift + semitones[owners, None],
        gain_db + volumes_db[owners, None],
        pause_after,
        carries_on,
        voiced_join,
    )


def _cut_where_alike(choice: Choice) -> tuple[Ints, Ints]:
    """Each half-phone's points in the audio, and the measured points nearest to them.

    Where a final's halves come from two units, they meet a step early or late if their spectra
    are closer there.
    """
    units, parts = choice.units, choice.parts
    cuts = units["cuts"].astype(np.int64)
    rows = np.arange(len(parts))
    spans = np.column_stack([cuts[rows, parts], cuts[rows, parts + 1]])
    places = STEPS * (parts[:, None] + np.arange(2))
    seconds = np.flatnonzero((parts == PARTS - 1) & (choice.unit_ids != choice.unit_ids[rows - 1]))
    if len(seconds):
        spectra = units["spectrum"][:, _MIDDLE_POINT + _MOVES].astype(np.float32)
        moves = _MOVES[
            np.square(spectra[seconds] - spectra[seconds - 1]).sum(axis=2).argmin(axis=1)
        ]
        for slots, side in ((seconds, 0), (seconds - 1, 1)):
            middles = cuts[slots, -2]
            halves = np.where(moves > 0, cuts[slots, -1] - middles, middles - cuts[slots, -3])
            spans[slots, side] += moves * halves // STEPS
            places[slots, side] += moves
    sources, nearest = (own[:, :1] + np.diff(own) * _POINTS / STEPS for own in (spans, places))
    return np.rint(sources).astype(np.int64), np.rint(nearest).astype(np.int64)
