"""Choosing the sentences of a text that are most worth recording: greedy weighted set cover."""

import heapq
import math
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, Set
from itertools import chain, pairwise
from typing import TypeAlias

from ttsselect.frontend import read_transcript
from ttsselect.frontend.normalise.sentence_splitting import split_sentences
from ttsselect.frontend.records import is_hanzi
from ttsselect.records.units import Records, contexts_of
from ttsselect.records.utterance import Break, Syllable

# A toned syllable or a context, as the name of its kind and then that kind's fields.
Sound: TypeAlias = tuple[int | str, ...]
Candidates: TypeAlias = Mapping[str, Sequence[Sound]]  # each sentence's new sounds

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
_CLOSING_MARKS = re.compile(r"[。！？!?]*[”’」』）)]*")
_CLAUSE = re.compile(r"[^，、；：;]+[，、；：;]*")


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


def sentence_sounds(sentence: str, readings: str = "cn") -> set[Sound]:
    """The sounds that a reader of this sentence is sure to make."""
    tokens = read_transcript(sentence, readings=readings).tokens
    # Digits, signs and letters count for nothing: a reader may say them in another way.
    kept = {
        index: token
        for index, token in enumerate(tokens)
        if isinstance(token, Syllable) and not token.spelled and is_hanzi(sentence[token.offset])
    }
    pauses = [token.break_after >= Break.CLAUSE or i + 1 not in kept for i, token in kept.items()]
    return sounds_in(contexts_of(list(kept.values()), pauses)) if kept else set()


def new_sounds(
    sentences: Iterable[str], recorded: Set[Sound], read: Callable[[str], Set[Sound]]
) -> Candidates:
    """For each sentence in which `read` finds any sounds, those that are not recorded yet."""
    known: dict[Sound, Sound] = {}  # one tuple for each sound keeps a novel small in memory
    return {
        sentence: tuple(known.setdefault(sound, sound) for sound in sounds - recorded)
        for sentence in sentences
        if (sounds := read(sentence))
    }


def coverage(sentences: Iterable[str], candidates: Candidates) -> tuple[int, int]:
    """How many new toned syllables these sentences hold, and how many new contexts."""
    sounds = {sound for sentence in sentences for sound in candidates[sentence]}
    syllables = len(_syllables(sounds))
    return syllables, len(sounds) - syllables


def choose_script(
    candidates: Candidates, count: int | None = None, cost: Callable[[str], float] = lambda _: 1.0
) -> list[str]:
    """The sentences that add most for their cost, the best first.

    They are at most `count`, or without it as few as have every toned syllable.
    """
    wanted = {}
    for sound, times in Counter(chain(*candidates.values())).items():
        # For a full cover the rare sounds come first: their sentences bring the common ones along.
        weight = 1 + _FREQUENCY_WORTH * math.log10(times) if count else 1 / times
        wanted[sound] = weight if sound[0] == _SYLLABLE else _CONTEXT_WORTH * weight

    def rank(place: int, sentence: str) -> tuple[float, int, int, str]:
        new = [sound for sound in candidates[sentence] if sound in wanted]
        gain = math.fsum(wanted[sound] for sound in new) if count or _syllables(new) else 0.0
        return -gain / cost(sentence), len(sentence), place, sentence

    # A sentence's gain only falls, so one that still leads after recounting is the best.
    queue = sorted(rank(place, sentence) for place, sentence in enumerate(candidates))
    chosen: list[str] = []
    while queue and len(chosen) != count:
        _, _, place, sentence = heapq.heappop(queue)
        recounted = rank(place, sentence)
        if queue and recounted > queue[0]:
            heapq.heappush(queue, recounted)
        elif recounted[0] < 0:
            chosen.append(sentence)
            for sound in candidates[sentence]:
                wanted.pop(sound, None)
    return chosen if count else _without_needless(chosen, candidates)


def _without_needless(chosen: list[str], candidates: Candidates) -> list[str]:
    """Drop sentences whose every syllable is also in the others."""
    syllables = {sentence: _syllables(candidates[sentence]) for sentence in chosen}
    times = Counter(chain(*syllables.values()))
    for sentence in reversed(chosen):
        if all(times[sound] > 1 for sound in syllables[sentence]):
            times.subtract(syllables.pop(sentence))
    return list(syllables)


def _syllables(sounds: Iterable[Sound]) -> list[Sound]:
    return [sound for sound in sounds if sound[0] == _SYLLABLE]
