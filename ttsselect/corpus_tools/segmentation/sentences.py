"""Choose the pauses in which a timed text is cut into sentences, and find what is left over."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ttsselect.corpus_tools.analysis.frames import AUDIBLE_DB, LEVEL, VOICING
from ttsselect.corpus_tools.segmentation.long_text import LongText
from ttsselect.records.utterance import SPEECH_LEVEL_DB, Break, Flags, Floats, Ints

# All lengths are in frames.
_SENTENCE_PAUSE = 8  # sentences that are closer stay together, with their full stop inside
_CUE_CLAUSE_PAUSE, _CUE_SENTENCE_PAUSE = 12, 35
_LONGEST_INNER_PAUSE = 200
_LONGEST_SENTENCE, _SHORTEST_PART = 1800, 150
_JOINT_WORTH = 20  # of pause, in choosing where to cut a long sentence
_MOST_SILENCE = 30  # kept at either end
LEAST_SOUND = 16  # voiced frames between two tokens, that are more than their fringes
_LEAST_NAMED_SOUND = 25
_BACKGROUND_DB = SPEECH_LEVEL_DB - 6


class FoundSentence(NamedTuple):
    """What becomes one take."""

    tokens: range
    frames: range  # with some of the silence around it
    breaks: dict[int, Break]  # after tokens, where a pause shows one that the text lacks
    runs_on: bool  # there is only silence up to the next


class Gap(NamedTuple):
    """The text and the sound between two sentences. Either may be empty."""

    tokens: range
    frames: range


def voiced_frames(frames: Floats) -> Flags:
    """Those that are speech or music, and no breath or click."""
    return (frames[:, VOICING] > 0.5) & (frames[:, LEVEL] > AUDIBLE_DB)


def find_sentences(text: LongText, spans: Ints, is_voiced: Flags) -> list[FoundSentence]:
    """Every token that has a span, in sentences that do not overlap."""
    said = np.flatnonzero(spans[:, 0] >= 0)
    # Gap i lies before the ith token that was said, and the last gap after them all.
    gap_starts, gap_stops = np.append(0, spans[said, 1]), np.append(spans[said, 0], len(is_voiced))
    sounds = np.append(0, np.cumsum(is_voiced))
    is_silent = sounds[gap_stops] - sounds[gap_starts] < LEAST_SOUND
    pauses = gap_stops - gap_starts
    breaks, cuts = {}, [0]
    for gap, index in enumerate(said.tolist(), 1):
        strength = text.tokens[index].break_after
        if not text.is_punctuated and text.is_joint(index) and pauses[gap] >= _CUE_CLAUSE_PAUSE:
            is_end = pauses[gap] >= _CUE_SENTENCE_PAUSE
            strength = breaks[index] = max(strength, Break.SENTENCE if is_end else Break.CLAUSE)
        is_interrupted = gap == len(said) or said[gap] != index + 1 or not is_silent[gap]
        longest = _SENTENCE_PAUSE if strength == Break.SENTENCE else _LONGEST_INNER_PAUSE
        if is_interrupted or pauses[gap] >= longest:
            cuts.append(gap)

    def parts(first: int, stop: int) -> Iterator[tuple[int, int]]:
        start, end = gap_stops[first], gap_starts[stop]
        places = [
            gap
            for gap in range(first + 1, stop)
            if start + _SHORTEST_PART < gap_starts[gap] < end - _SHORTEST_PART
        ]
        if end - start <= _LONGEST_SENTENCE or not places:
            yield first, stop
            return

        def worth(gap: int) -> tuple[float, int]:
            index = said[gap - 1]
            bonus = _JOINT_WORTH * text.is_joint(index) + text.may_part(index)
            off_centre = abs(2 * gap - first - stop)
            return pauses[gap] + (bonus if pauses[gap] else bonus / 10), -off_centre

        cut = max(places, key=worth)
        yield from parts(first, cut)
        yield from parts(cut, stop)

    def silence(gap: int, outwards: Flags) -> int:
        """How much of a gap goes with the sentence: up to its middle, and short of other sound."""
        if not is_silent[gap]:
            return min(int(outwards.argmax()) // 2, _MOST_SILENCE)
        return min(pauses[gap] // (2 if 0 < gap < len(said) else 1), _MOST_SILENCE)

    sentences = []
    for first, stop in (part for pair in pairwise(cuts) for part in parts(*pair)):
        start, end = gap_stops[first], gap_starts[stop]
        start -= silence(first, is_voiced[gap_starts[first] : start][::-1])
        end += silence(stop, is_voiced[end : gap_stops[stop]])
        tokens = range(said[first], said[stop - 1] + 1)
        inner_breaks = {index: breaks[index] for index in tokens if index in breaks}
        inner_breaks.setdefault(tokens[-1], Break.CLAUSE)
        sentences.append(
            FoundSentence(tokens, range(start, end), inner_breaks, bool(is_silent[stop]))
        )
    return sentences


def find_gaps(sentences: list[FoundSentence], token_count: int, frames: Floats) -> Iterator[Gap]:
    """What lies before, between and after the sentences, if that is more than silence.

    Where no text is missing, music that stays behind the speech counts as silence.
    """
    is_voiced = voiced_frames(frames)
    is_loud = is_voiced & (frames[:, LEVEL] > _BACKGROUND_DB)
    starts = [(0, 0), *((sentence.tokens.stop, sentence.frames.stop) for sentence in sentences)]
    stops = [(sentence.tokens.start, sentence.frames.start) for sentence in sentences]
    stops.append((token_count, len(is_voiced)))
    for (first_token, start), (stop_token, stop) in zip(starts, stops, strict=True):
        sound = start + np.flatnonzero(is_voiced[start:stop])
        rows = range(start, start)
        named = len(sound) if first_token < stop_token else is_loud[start:stop].sum()
        if named >= _LEAST_NAMED_SOUND:
            rows = range(max(sound[0] - _MOST_SILENCE, start), min(sound[-1] + _MOST_SILENCE, stop))
        if rows or first_token < stop_token:
            yield Gap(range(first_token, stop_token), rows)
