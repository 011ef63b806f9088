"""Choosing the sentences of a text that are most worth recording: greedy weighted set cover."""

import heapq
import math
import random
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence, Set
from dataclasses import dataclass
from itertools import pairwise
from typing import TypeAlias

from ttsselect.errors import TtsselectError
from ttsselect.frontend import read_transcript
from ttsselect.frontend.normalise.sentence_splitting import split_sentences
from ttsselect.records.units import Records, contexts_of
from ttsselect.records.utterance import Break, Seconds, Syllable

# A toned syllable or a context, as the name of its kind and then that kind's fields.
Sound: TypeAlias = tuple[int | str, ...]

_SYLLABLE = "syllable"
_FIELDS = {
    _SYLLABLE: ("initial", "final", "tone"),
    "join": ("final", "right_initial"),
    "tones": ("left_tone", "tone", "right_tone"),
    "tone on final": ("final", "tone", "right_tone"),
}
_CONTEXT_WORTH = 0.03  # of a syllable: a sentence has some fifty contexts
_FREQUENCY_WORTH = 0.1  # for each tenfold, so that a short script has the common sounds
_LONGEST_SENTENCE = 36  # characters that a reader manages in one go without a slip
_RANDOM_DRAWS = 20
_CHARACTER_S, _MARGINS_S = 0.24, 0.3  # unhurried reading, where a comma takes a syllable's time
_CLOSING_MARKS = re.compile(r"[。！？!?]*[”’」』）)]*")
_CLAUSE = re.compile(r"[^，、；：;]+[，、；：;]*")


@dataclass(frozen=True, slots=True)
class Coverage:
    """How many toned syllables and contexts some sentences hold, or do on average."""

    syllables: float
    contexts: float

    @classmethod
    def of(cls, sounds: Set[Sound]) -> "Coverage":
        """Count the two kinds of sound."""
        syllables = sum(sound[0] == _SYLLABLE for sound in sounds)
        return cls(syllables, len(sounds) - syllables)


@dataclass(frozen=True, slots=True)
class RecordingScript:
    """Coverage counts only sounds that the voice did not have."""

    sentences: tuple[str, ...]  # the most useful first
    candidates: int
    chosen: Coverage
    at_random: Coverage  # the mean of as many sentences drawn by chance
    whole_text: Coverage


def sounds_in(contexts: Records) -> set[Sound]:
    """The sounds in syllables, recorded or written, given as CONTEXT or UNIT records."""
    return {
        (kind, *values)
        for kind, fields in _FIELDS.items()
        for values in zip(*(contexts[field].tolist() for field in fields), strict=True)
    }


def sentences_to_read(text: str, longest: int = _LONGEST_SENTENCE) -> list[str]:
    """Each distinct sentence, with those of over `longest` characters cut at their commas."""
    ends = {0}
    for offset, written, is_cut_short in split_sentences([text.replace("\t", "\n")]):
        if not is_cut_short and (marks := _CLOSING_MARKS.match(text, offset + len(written))):
            ends.add(marks.end())
    wholes = (text[start:end] for start, end in pairwise(sorted(ends)))
    pieces = (piece.strip() for whole in wholes for piece in _shortened(whole, longest))
    return list(dict.fromkeys(piece for piece in pieces if piece))


def sentence_sounds(sentence: str, readings: str = "cn") -> set[Sound]:
    """The sounds that a reader of this sentence is sure to make."""
    tokens = read_transcript(sentence, readings=readings).tokens
    # Digits and letters count for nothing: a reader may say them in another way.
    kept = [
        (index, token)
        for index, token in enumerate(tokens)
        if isinstance(token, Syllable)
        and not token.spelled
        and sentence[token.offset] > "\u3000"
        and not sentence[token.offset].isdigit()
    ]
    if not kept:
        return set()
    indexes = {index for index, _ in kept}
    pauses = [token.break_after >= Break.CLAUSE or i + 1 not in indexes for i, token in kept]
    return sounds_in(contexts_of([token for _, token in kept], pauses))


def reading_time_s(sentence: str) -> Seconds:
    """About how long a recording of the sentence is."""
    return _MARGINS_S + _CHARACTER_S * len(sentence)


def choose_script(
    sentences: Iterable[str],
    count: int | None = None,
    recorded: Set[Sound] = frozenset(),
    *,
    by_time: bool = False,
    read: Callable[[str], Set[Sound]] = sentence_sounds,
) -> RecordingScript:
    """At most `count` sentences; without it, as few as have every toned syllable of the text.

    `by_time` seeks the most for each minute of reading, and not for each sentence.
    """
    known: dict[Sound, Sound] = {}  # one tuple for each sound keeps a novel small in memory
    candidates = {
        sentence: tuple(known.setdefault(sound, sound) for sound in sounds - recorded)
        for sentence in sentences
        if (sounds := read(sentence))
    }
    if not candidates:
        raise TtsselectError("the text has no Chinese sentences to choose from")
    texts, sounds_of = list(candidates), list(candidates.values())
    costs = [reading_time_s(text) if by_time else 1.0 for text in texts]
    chosen = _greedy_cover(sounds_of, [len(text) for text in texts], costs, count)
    if count is None:
        chosen = _without_needless(chosen, sounds_of)

    def coverage(indexes: Iterable[int]) -> Coverage:
        return Coverage.of({sound for index in indexes for sound in sounds_of[index]})

    chance = random.Random(0)
    draws = [coverage(chance.sample(range(len(texts)), len(chosen))) for _ in range(_RANDOM_DRAWS)]
    at_random = Coverage(
        sum(draw.syllables for draw in draws) / len(draws),
        sum(draw.contexts for draw in draws) / len(draws),
    )
    picked = tuple(texts[index] for index in chosen)
    return RecordingScript(
        picked, len(texts), coverage(chosen), at_random, Coverage.of(known.keys())
    )


def _shortened(sentence: str, longest: int) -> Iterator[str]:
    piece = ""
    for clause in _CLAUSE.findall(sentence):
        if len(piece + clause) > longest:
            yield piece
            piece = ""
        # A clause with no punctuation to cut at is still better cut than lost.
        while len(clause) > 2 * longest:
            yield clause[:longest]
            clause = clause[longest:]
        piece += clause
    yield piece


def _greedy_cover(
    sounds_of: Sequence[Sequence[Sound]],
    lengths: Sequence[int],
    costs: Sequence[float],
    count: int | None,
) -> list[int]:
    frequencies = Counter(sound for sounds in sounds_of for sound in sounds)
    # For a full cover the rare sounds come first, as their sentences bring the common ones along.
    wanted = {
        sound: (1.0 if sound[0] == _SYLLABLE else _CONTEXT_WORTH)
        * (1 + _FREQUENCY_WORTH * math.log10(times) if count else 1 / times)
        for sound, times in frequencies.items()
    }

    def rank(index: int) -> tuple[float, int, int]:
        new = [sound for sound in sounds_of[index] if sound in wanted]
        is_useful = count or any(sound[0] == _SYLLABLE for sound in new)
        gain = math.fsum(wanted[sound] for sound in new) if is_useful else 0.0
        return -gain / costs[index], lengths[index], index

    # A sentence's gain only falls, so one that still leads after recounting is the best.
    queue = sorted(map(rank, range(len(sounds_of))))
    chosen: list[int] = []
    while queue and len(chosen) != count:
        best = rank(heapq.heappop(queue)[-1])
        if best[0] and queue and best > queue[0]:
            heapq.heappush(queue, best)
        elif best[0]:
            chosen.append(best[-1])
            for sound in sounds_of[best[-1]]:
                wanted.pop(sound, None)
    return chosen


def _without_needless(chosen: list[int], sounds_of: Sequence[Sequence[Sound]]) -> list[int]:
    """Drop sentences whose every syllable is also in the others."""
    syllables = {i: [sound for sound in sounds_of[i] if sound[0] == _SYLLABLE] for i in chosen}
    times = Counter(sound for sounds in syllables.values() for sound in sounds)
    for index in reversed(chosen):
        if all(times[sound] > 1 for sound in syllables[index]):
            times.subtract(syllables.pop(index))
    return list(syllables)
