"""CMUdict's phones, and how they group into syllables."""

from itertools import pairwise
from typing import TypeAlias

Pronunciation: TypeAlias = tuple[str, ...]  # a vowel ends in its stress: 1 primary, 2 secondary, 0


def word_set(words: str) -> frozenset[str]:
    """The words of a list that is written with spaces."""
    return frozenset(words.split())


VOWELS = word_set("AA AE AH AO AW AY EH ER EY IH IY OW OY UH UW")
CONSONANTS = word_set("B CH D DH F G HH JH K L M N NG P R S SH T TH V W Y Z ZH")
SIBILANTS = word_set("S Z SH ZH CH JH")
VOICELESS = word_set("P T K F TH S SH CH HH")

_CLUSTERS = (
    "P-R P-L P-Y B-R B-L B-Y T-R T-W D-R D-W K-R K-L K-W K-Y G-R G-L G-W G-Y F-R F-L F-Y V-Y "
    "TH-R SH-R HH-Y HH-W M-Y S-P S-T S-K S-M S-N S-L S-W S-P-R S-P-L S-P-Y S-T-R S-K-R S-K-W S-K-Y"
)
_ONSETS = {(), *(tuple(onset.split("-")) for onset in word_set(_CLUSTERS) | CONSONANTS - {"NG"})}
_SHORT_VOWELS = word_set("AE AH EH IH UH")


def is_vowel(phone: str) -> bool:
    """In ARPAbet, only vowels carry a stress digit."""
    return phone[-1] in "012"


def syllabify(phones: Pronunciation) -> tuple[Pronunciation, ...]:
    """Give each vowel the longest run of consonants before it that could begin a word.

    A stressed short vowel keeps the S of a following cluster: sis-ter, but mi-stake.
    """
    vowels = [index for index, phone in enumerate(phones) if is_vowel(phone)]
    starts = [0]
    for left, right in pairwise(vowels):
        start = next(i for i in range(left + 1, right + 1) if phones[i:right] in _ONSETS)
        takes_s_cluster = start == left + 1 and right - start > 1 and phones[start] == "S"
        is_short = phones[left][:-1] in _SHORT_VOWELS and phones[left][-1] != "0"
        starts.append(start + 1 if takes_s_cluster and is_short else start)
    return tuple(phones[start:end] for start, end in pairwise([*starts, len(phones)]))


def demote_stress(phones: Pronunciation) -> Pronunciation:
    """The same phones as the weaker part of a compound."""
    return tuple(phone.replace("1", "2") for phone in phones)
