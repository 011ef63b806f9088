"""Syllable edges from another tool's phones: Baker's, or the Montreal aligner's pinyin or IPA.

Montreal's dictionaries split codas from their vowels, write 日 as one syllabic consonant, give 儿
either a syllable or a bare ɻ, and may merge a final n with what follows into one ɲ.
"""

import re
from collections import deque

from ttsselect.corpus_tools.alignment.textgrids import Interval
from ttsselect.errors import TtsselectError
from ttsselect.records.phones import split_pinyin
from ttsselect.records.utterance import EnglishWord, Seconds, Syllable

INITIAL_SHARE = 0.3  # of a syllable, where no phone says

_NUCLEUS = re.compile("[aeiouvüyəɤɛɔɑɨʊɪɚɿʅ]|.[\u0329\u030d]")
_MID_VOWEL = re.compile("[eoəɤ](?![a-z])")
_GLIDES, _NASALS, _RHOTICS = ("j", "w", "ɥ"), ("n", "ŋ", "ng", "ɲ"), ("ɻ", "r")


def take_syllable(
    syllable: Syllable, following: Syllable | EnglishWord | None, phones: deque[Interval]
) -> list[Seconds]:
    """Take a syllable's phones from the front. Raises TtsselectError if they do not spell it."""
    initial, final, _, erhua = split_pinyin(syllable.pinyin)
    next_phones = split_pinyin(following.pinyin) if isinstance(following, Syllable) else None
    first = phones[0]

    def label(place: int) -> str:
        return phones[place].label if place < len(phones) else ""

    if final == "er" and first.label == "ɻ":
        return [first.start_s, first.start_s, phones.popleft().end_s]
    is_syllabic = (initial, final) == ("r", "iii") and bool(_NUCLEUS.match(first.label))
    # y is a consonant in pinyin, and in IPA a vowel.
    is_onset = first.label == "ʔ" or (first.label == "y" and label(1)[-1:].isdigit())
    if is_onset or (initial and not _NUCLEUS.match(first.label)):
        phones.popleft()
    elif initial and not is_syllabic:
        raise _misspelled(syllable, first)
    if label(0) in _GLIDES:
        phones.popleft()
    if not _NUCLEUS.match(label(0)):
        raise _misspelled(syllable, first)
    vowel = phones.popleft()
    end_s = vowel.end_s

    if final.endswith(("n", "ng")) and "n" not in vowel.label and label(0) in _NASALS:
        coda = phones.popleft()
        end_s = coda.end_s
        starts_next = _NUCLEUS.match(label(0)) or label(0) in _GLIDES
        if next_phones and next_phones.initial == "n" and starts_next:
            end_s = (coda.start_s + coda.end_s) / 2
            phones.appendleft(coda._replace(start_s=end_s))
    if (erhua or final == "er") and not re.search("[rɚ]", vowel.label):
        onset = 1 if label(0) == "ʔ" else 0
        if erhua and _MID_VOWEL.match(label(onset)) and label(onset + 1) in _RHOTICS:
            for _ in range(onset + 2):  # 儿 as a syllable of its own
                end_s = phones.popleft().end_s
        elif label(0) in _RHOTICS:
            end_s = phones.popleft().end_s
    middle_s = first.end_s if initial else first.start_s
    if is_syllabic:
        middle_s = first.start_s + INITIAL_SHARE * (first.end_s - first.start_s)
    return [first.start_s, middle_s, end_s]


def _misspelled(syllable: Syllable, phone: Interval) -> TtsselectError:
    return TtsselectError(
        f"has phones that do not spell {syllable.pinyin} at {phone.start_s:.2f} s"
    )
