"""Chinese names written in toneless pinyin, which English spelling rules make unrecognisable."""

import re

from ttsselect.frontend.english.arpabet import Pronunciation, demote_stress
from ttsselect.frontend.g2p.pinyin import run_together_readings
from ttsselect.records.phones import split_pinyin

_TELLTALE = re.compile("zh|x[iu]|qi|^qu[^aeio]")  # without one, the English rules do well enough
_INITIALS = {"h": "HH", "j": "JH", "q": "CH", "x": "SH", "zh": "JH", "z": "D Z", "c": "T S"}
_RHYMES = {
    "a": "AA1", "o": "AO1", "e": "AH1", "ai": "AY1", "ei": "EY1", "ao": "AW1", "ou": "OW1",
    "an": "AA1 N", "en": "AH1 N", "ang": "AA1 NG", "eng": "AH1 NG", "ong": "UH1 NG", "er": "AA1 R",
    "ii": "UH1", "iii": "ER1", "i": "IY1", "in": "IH1 N", "ing": "IH1 NG", "ie": "Y EH1",
    "ian": "Y EH1 N", "u": "UW1", "v": "Y UW1", "ve": "W EH1", "van": "W EH1 N", "vn": "W IH1 N",
}  # fmt: skip
_MOST_SYLLABLES = 3
_MEDIALS = {"i": "Y", "u": "W"}


def read_as_pinyin(word: str) -> Pronunciation | None:
    """The nearest English sounds, stressed on the last syllable; None unless plainly pinyin."""
    readings = run_together_readings(word) if _TELLTALE.search(word) else None
    syllables = [split_pinyin(reading) for reading in readings or ()]
    if not 0 < len(syllables) <= _MOST_SYLLABLES or any(each.erhua for each in syllables):
        return None
    *rest, last = [_sounds(each.initial, each.final) for each in syllables]
    return (*(phone for each in rest for phone in demote_stress(each)), *last)


def _sounds(initial: str, final: str) -> Pronunciation:
    rhyme = _RHYMES.get(final) or f"{_MEDIALS[final[0]]} {_RHYMES[final[1:]]}"
    if initial in ("j", "q", "x"):
        rhyme = rhyme.removeprefix("Y ")
    return tuple(f"{_INITIALS.get(initial, initial.upper())} {rhyme}".split())
