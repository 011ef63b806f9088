"""Which recorded phones may stand in for each half of a wanted one."""

import numpy as np

from ttsselect.errors import warn
from ttsselect.records.phones import FINALS, INITIALS, VOWEL_PATHS
from ttsselect.records.units import FIRST_FINAL_PART, PARTS, Records
from ttsselect.records.utterance import Arrays, Floats, Ints
from ttsselect.selection.tables import ERHUA_POOL, FIRST_FINAL_POOL

# Finals that go the same way up to their main vowel share a head (an, ang, ai), and those that
# go the same way from it share a tail (ang, iang, uang).
_HEADS = [VOWEL_PATHS[final][0] + VOWEL_PATHS[final][2] for final in FINALS]
_TAILS = [VOWEL_PATHS[final][2] + VOWEL_PATHS[final][4] for final in FINALS]
_ER = FINALS.index("er")
_NEAREST_PHONES = 2
_MOST_POOLS = 8
_PHONES = (*INITIALS, *FINALS)  # by pool
_CONSONANT_POOLS, _FINAL_POOLS = range(1, FIRST_FINAL_POOL), range(FIRST_FINAL_POOL, ERHUA_POOL)
# The sounds that a half-phone may have: each initial, each head, each tail, and erhua's tail.
_FIRST_HEAD = len(INITIALS)
_FIRST_TAIL = _FIRST_HEAD + len(FINALS)
_ERHUA_TAIL = _FIRST_TAIL + len(FINALS)


class Backoff:
    def __init__(self, tables: Arrays) -> None:
        self._is_filled = (np.diff(tables["pool_starts"]) > 0).tolist()
        self.pools = np.full((_ERHUA_TAIL + 1, _MOST_POOLS), -1)  # by sound, padded with -1
        self._stand_ins: dict[int, str] = {}  # for each sound that was never recorded
        for initial in _CONSONANT_POOLS:
            self._add(initial, [initial], _CONSONANT_POOLS, tables["initials"][initial, 1:])
        for first, halves, name in ((_FIRST_HEAD, _HEADS, "heads"), (_FIRST_TAIL, _TAILS, "tails")):
            for final, half in enumerate(halves):
                # The final itself comes first: its units set a limit that few others get under.
                alike = [i for i, other in enumerate(halves) if other == half and i != final]
                pools = [_FINAL_POOLS[i] for i in (final, *alike)]
                self._add(first + final, pools, _FINAL_POOLS, tables[name][final])
        self._add(_ERHUA_TAIL, [ERHUA_POOL, _FINAL_POOLS[_ER]], _FINAL_POOLS, tables["tails"][_ER])

    def _add(self, sound: int, right: list[int], others: range, distances: Floats) -> None:
        """Give a sound the right pools or, where they are all empty, the nearest others."""
        pools = [pool for pool in right if self._is_filled[pool]]
        if not pools:
            usable = [pool for pool in others if self._is_filled[pool]]
            usable.sort(key=lambda pool: distances[pool - others.start])
            pools = usable[:_NEAREST_PHONES]
            self._stand_ins[sound] = " or ".join(_PHONES[pool] for pool in pools)
        self.pools[sound, : len(pools)] = pools

    def half_phones(self, contexts: Records) -> Ints:
        """A row for each: its syllable, its part and its sound."""
        numbers: list[int] = []
        for syllable, (initial, final, _, erhua, *_) in enumerate(contexts.tolist()):
            tail = _ERHUA_TAIL if erhua else _FIRST_TAIL + final
            sounds = (initial, initial, _FIRST_HEAD + final, tail)
            for part in range(0 if initial else FIRST_FINAL_PART, PARTS):
                if sounds[part] in self._stand_ins:
                    missing = INITIALS[initial] if part < FIRST_FINAL_PART else FINALS[final]
                    if sounds[part] == _ERHUA_TAIL:
                        missing += "r"
                    stand_ins = self._stand_ins[sounds[part]]
                    warn(
                        f"this voice never recorded the sound {missing}; "
                        f"using {stand_ins or 'nothing'} in its place",
                        code="never_recorded",
                        subject=missing,
                    )
                    if not stand_ins:
                        continue
                numbers += (syllable, part, sounds[part])
        return np.array(numbers).reshape(-1, 3)
