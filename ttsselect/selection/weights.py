"""How much each kind of mismatch costs."""

from functools import cache
from typing import NamedTuple

from ttsselect.records.sizes import HALF_HOUR_UNITS, smallness


class Weights(NamedTuple):
    """The defaults are for units whose spectra are left as they were recorded."""

    # Target costs, for each half-phone.
    other_phone: float = 1.0  # a stand-in, plus as much again for each unit of distance
    other_initial: float = 0.9  # the first half of a final, after another consonant
    other_place: float = 0.8  # and more if that is made elsewhere in the mouth
    lost_initial: float = 2.0  # and more if none is wanted: a trace of it is heard as a consonant
    inner_context: float = 0.6  # an initial before another final
    outer_context: float = 1.0  # the touching phone of the next or last syllable
    vowel_context: float = 1.0  # the same, where no consonant stands between two finals
    other_tone: float = 0.8
    tone_nll: float = 0.15
    phone_nll: float = 0.2
    doubt: float = 0.5
    cut_off: float = 6.0  # a unit from within a phrase, beside a pause
    pause_in_phrase: float = 0.8  # and the other way round
    break_context: float = 0.08
    pitch: float = 0.2  # for each semitone
    pitch_slope: float = 0.1
    unvoiced_retuning: float = 1.5
    too_short: float = 1.8  # for each unit of log duration
    too_long: float = 0.35
    level: float = 0.03  # for each dB
    spectrum: float = 0.1
    recorded_word: float = 0.3  # a reward
    # Join costs. Neighbours in a recording join for nothing.
    join_between_syllables: float = 0.4
    join_in_initial: float = 0.6
    join_before_final: float = 0.9
    join_in_final: float = 1.2
    join_spectrum: float = 0.15
    join_pitch: float = 0.2
    join_level: float = 0.08
    join_unvoiced_share: float = 0.8  # of the spectrum and level costs


_FEWEST_SENTENCE_UNITS = 3  # in a recording, on average
# Five minutes seldom hold the right neighbours. To insist on them costs what matters more: a sound
# unit, near its target, with the right movement from its initial into its final.
_IF_SMALL = {
    "outer_context": 0.8,
    "vowel_context": 2.0,
    "inner_context": 1.7,
    "other_initial": 1.6,
    "other_place": 2.2,
    "lost_initial": 4.0,
    "other_tone": 0.3,
    "phone_nll": 0.5,
    "doubt": 2.3,
    "pitch": 0.35,
    "pitch_slope": 0.2,
    "too_short": 2.2,
    "too_long": 1.2,
    "level": 0.12,
    "spectrum": 0.13,
    "join_between_syllables": 0.9,
}


@cache
def mended_weights(unit_count: int, recording_count: int = 1) -> Weights:
    """What is left to pay once the units have been mended.

    A step in the middle of a vowel can be filtered away, but a missing movement from one sound to
    the next cannot be filtered in. Moving pitch always costs a little, so a large voice looks for
    units that need no moving; a small one would have to give up the right sounds for that.
    """
    choosiness = min(max((unit_count / HALF_HOUR_UNITS) ** 0.5, 0.5), 2.0)
    usual = Weights(
        outer_context=3.0,
        vowel_context=2.5,
        inner_context=0.9,
        other_initial=1.3,
        other_tone=0.8 * choosiness,
        pitch=0.5 * choosiness,
        pitch_slope=0.25 * choosiness,
        too_long=0.6,
        level=0.06,
        spectrum=0.05,
        join_between_syllables=1.2,
        join_before_final=1.6,
        join_in_final=0.5,
        join_pitch=0.05,
    )
    if unit_count < _FEWEST_SENTENCE_UNITS * recording_count:  # a list of words covers the sounds
        return usual
    small, share = usual._replace(**_IF_SMALL), smallness(unit_count)
    return Weights._make(a + share * (b - a) for a, b in zip(usual, small, strict=True))
