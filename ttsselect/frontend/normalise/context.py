"""Questions about the words around a number or a sign."""

import re

from ttsselect.frontend.dictionary.lookup import is_rare, tag_of
from ttsselect.frontend.dictionary.segmentation import cut
from ttsselect.frontend.normalise.measures import MEASURE, RANK
from ttsselect.frontend.normalise.numerals import NUMBER, RANGE_SIGN
from ttsselect.frontend.records import HANZI_RUN, compiled

Match = re.Match[str]

_CUE_CHARACTERS = 14
_NEAR_CHARACTERS = 24
_WORD_CHARACTERS = 5
_AFTER_A_MEASURE = "才有为就内前后间里多半钟人度份级数书"  # 3天才到 holds no 天才


def follows(match: Match, cue: str) -> bool:
    """Whether the few characters before a match end with this pattern."""
    start = max(match.start() - _CUE_CHARACTERS, 0)
    return bool(compiled(f"(?:{cue})$").search(match.string, start, match.start()))


def precedes(match: Match, sequel: str) -> bool:
    """Whether the text after a match begins with this pattern."""
    return bool(compiled(sequel).match(match.string, match.end()))


def is_near(match: Match, cue: str) -> bool:
    """Whether this pattern is within a clause or two of the match."""
    start = max(match.start() - _NEAR_CHARACTERS, 0)
    return bool(compiled(cue).search(match.string, start, match.end() + _NEAR_CHARACTERS))


def word_before(match: Match) -> str:
    """The Chinese word that ends where the match starts, or an empty string."""
    before = match.string[max(match.start() - _WORD_CHARACTERS, 0) : match.start()]
    runs = HANZI_RUN.findall(before)
    return cut(runs[-1])[-1] if runs and before.endswith(runs[-1]) else ""


def word_at(text: str, start: int) -> str:
    """The Chinese word that starts at a place in the text, or an empty string."""
    run = HANZI_RUN.match(text, start, start + _WORD_CHARACTERS)
    return cut(run[0])[0] if run else ""


def is_proper_noun(word: str) -> bool:
    """Whether a word of several characters names a person, place, team or brand."""
    return len(word) > 1 and tag_of(word, "nz") in ("nr", "nrfg", "nrt", "ns", "nt", "nz")


def is_counted(match: Match, simplified: str = "") -> bool:
    """Whether a unit or measure word follows the number, or the range that the number opens.

    The 米 of 米兰 is none. A text that may be in Traditional script is passed ``simplified`` too.
    """
    text, end = simplified or match.string, match.end()
    if high_end := compiled(f"(?:{RANGE_SIGN}|[到至]){NUMBER}").match(text, end):
        end = high_end.end()
    word = word_at(text, end)
    tag = tag_of(word)
    measure = compiled(f"[%‰多余几]|小?{MEASURE}|{RANK}").match(text, end)
    if not measure or len(measure[0]) > 1:
        return bool(measure) or tag == "q"
    is_by_chance = is_rare(word) and tag not in ("ns", "nrt")
    if len(word) < 2 or is_by_chance or tag in ("q", "m", "t"):
        return True
    return word[1] in _AFTER_A_MEASURE and not tag.startswith("v")
