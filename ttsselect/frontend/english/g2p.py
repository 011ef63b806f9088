"""A word's phones: from the word lists, from a known stem, or by letter-to-sound."""

from collections import defaultdict
from collections.abc import Collection
from functools import cache, lru_cache

from ttsselect.frontend.english.arpabet import SIBILANTS, VOICELESS, Pronunciation, demote_stress
from ttsselect.frontend.english.chinese_names import read_as_pinyin
from ttsselect.frontend.english.dictionary import DATA, likeliest_tag, look_up, terms
from ttsselect.frontend.english.letter_to_sound import guess_pronunciation
from ttsselect.frontend.records import data_rows

# Endings that leave the stem's sounds and stress alone.
_SUFFIXES = {
    "'ll": "AH0 L", "'ve": "AH0 V", "'re": "ER0", "'d": "D", "ing": "IH0 NG", "ers": "ER0 Z",
    "er": "ER0", "ly": "L IY0", "ness": "N AH0 S", "less": "L AH0 S", "ful": "F AH0 L",
    "able": "AH0 B AH0 L", "ment": "M AH0 N T", "ize": "AY2 Z", "izer": "AY2 Z ER0",
}  # fmt: skip
_PREFIXES = {
    "un": "AH0 N", "re": "R IY0", "pre": "P R IY0", "non": "N AA2 N", "mis": "M IH0 S",
    "multi": "M AH2 L T IY0", "micro": "M AY2 K R OW0", "auto": "AO2 T OW0", "sub": "S AH2 B",
}  # fmt: skip
_SHORTEST_PART = 4  # shorter words turn up inside others by chance
_LONGEST_WORD = 24


def pronounce(word: str, tag: str = "", neighbours: Collection[str] = ()) -> Pronunciation:
    """`tag` and the lower-case `neighbours` in the clause choose among homographs."""
    lower = word.lower()
    for condition, phones in _homographs().get(lower, ()):
        if any(item == "*" or tag.startswith(item) or item in neighbours for item in condition):
            return phones
    if lower.endswith("s") and lower[:-1] in _homographs():
        return add_s(pronounce(lower[:-1], tag, neighbours))
    return terms().get(word) or _plain(lower)


def add_s(stem: Pronunciation) -> Pronunciation:
    """The plural or possessive."""
    if stem[-1] in SIBILANTS:
        return (*stem, "IH0", "Z")
    return (*stem, "S" if stem[-1] in VOICELESS else "Z")


def is_listed(word: str) -> bool:
    """Whether the word's pronunciation can be looked up, and need not be guessed."""
    return word in terms() or _listed(word.lower()) is not None


def _add_ed(stem: Pronunciation) -> Pronunciation:
    if stem[-1] in ("T", "D"):
        return (*stem, "IH0", "D")
    return (*stem, "T" if stem[-1] in VOICELESS else "D")


def _listed(word: str) -> Pronunciation | None:
    entry = look_up(word)
    return terms().get(word) or (entry.pronunciations[0] if entry else None)


def _common(word: str) -> Pronunciation | None:
    """Not one of CMUdict's many surnames, which would be found inside any word."""
    return _listed(word) if likeliest_tag(word) or word in terms() else None


@lru_cache(maxsize=4096)
def _plain(word: str) -> Pronunciation:
    if len(word) > _LONGEST_WORD and not _listed(word):
        starts = range(0, len(word), _LONGEST_WORD)
        return tuple(phone for i in starts for phone in _plain(word[i : i + _LONGEST_WORD]))
    is_english = word in terms() or (look_up(word) and not word.startswith(("zh", "x", "qi")))
    if not is_english and (phones := read_as_pinyin(word)):
        return phones
    if phones := _listed(word) or _inflected(word) or _compound(word):
        return phones
    return add_s(_plain(word[:-2])) if word[1:].endswith("'s") else guess_pronunciation(word)


def _inflected(word: str) -> Pronunciation | None:
    if word.endswith("s") and not word.endswith("ss") and (stem := _common(word[:-1])):
        return add_s(stem)
    if word.endswith("es") and (stem := _common(word[:-2])) and stem[-1] in SIBILANTS:
        return add_s(stem)
    if word.endswith("in'") and (stem := _listed(word[:-1] + "g")):
        return (*stem[:-1], "N")
    if stem := _stem(word, "ed"):
        return _add_ed(stem)
    for suffix, phones in _SUFFIXES.items():
        if stem := _stem(word, suffix):
            return stem + tuple(phones.split())
    return None


def _stem(word: str, suffix: str) -> Pronunciation | None:
    """Undo the spelling changes too: cach(e)ing, blogg-ing, happi-ness."""
    base = word.removesuffix(suffix)
    if base == word or len(base) < 3:
        return None
    spellings = [base, base[:-1] + "y"] if base[-1] == "i" else [base]
    if suffix[0] in "aei":
        spellings = [base, base[:-1]] if base[-1] == base[-2] else [base + "e", *spellings]
    return next(filter(None, map(_listed if suffix[0] == "'" else _common, spellings)), None)


def _compound(word: str) -> Pronunciation | None:
    for prefix, phones in _PREFIXES.items():
        rest = word.removeprefix(prefix)
        if rest != word and len(rest) >= _SHORTEST_PART and (stem := _common(rest)):
            return tuple(phones.split()) + stem
    for cut in range(len(word) - _SHORTEST_PART, _SHORTEST_PART - 1, -1):
        if (head := _common(word[:cut])) and (tail := _common(word[cut:])):
            return head + demote_stress(tail)
    return None


@cache
def _homographs() -> dict[str, list[tuple[list[str], Pronunciation]]]:
    readings = defaultdict(list)
    for word, condition, phones in data_rows(DATA / "homographs.tsv"):
        readings[word].append((condition.split(), tuple(phones.split())))
    return dict(readings)
