"""How much each kind of mismatch costs."""

from typing import NamedTuple


class Weights(NamedTuple):
    # Target costs, for each half-phone.
    other_phone: float = 1.0  # a stand-in, plus as much again for each unit of distance
    other_place: float = 0.8  # the first half of a final, after a consonant made elsewhere
    inner_context: float = 0.6  # the other phone of the same syllable
    outer_context: float = 0.7  # the touching phone of the next or last syllable
    other_tone: float = 0.6
    tone_surprise: float = 0.15
    phone_surprise: float = 0.2
    doubt: float = 0.5
    pause_context: float = 0.8
    break_context: float = 0.05
    pitch: float = 0.2  # for each semitone
    pitch_slope: float = 0.1
    unvoiced_retuning: float = 1.5
    too_short: float = 1.2  # for each unit of log duration
    too_long: float = 0.5
    level: float = 0.03  # for each dB
    spectrum: float = 0.15
    recorded_word: float = 0.2  # a reward
    # Join costs. Neighbours in a recording join for nothing.
    join_between_syllables: float = 0.4
    join_in_initial: float = 0.6
    join_before_final: float = 0.9
    join_in_final: float = 1.2
    join_spectrum: float = 0.15
    join_pitch: float = 0.3
    join_level: float = 0.05
    join_unvoiced_share: float = 0.5  # of the spectrum and level costs
