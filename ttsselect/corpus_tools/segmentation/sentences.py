"""Choose the pauses in which a timed text is cut into sentences, and find what is left over."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ttsselect.corpus_tools.alignment.graph import NO_TOKEN
from ttsselect.corpus_tools.analysis.frames import AUDIBLE_DB, LEVEL, VOICING
from ttsselect.corpus_tools.segmentation.long_text import LongText
from ttsselect.records.utterance import SPEECH_LEVEL_DB, Break, Flags, Floats, Ints

# All lengths are in frames.
_SENTENCE_PAUSE = 8  # sentences that are closer stay together, with their full stop inside
_CUE_CLAUSE_PAUSE, _CUE_SENTENCE_PAUSE = 12, 35
_LONGEST_INNER_PAUSE = 200
_LONGEST_SENTENCE, _SHORTEST_PART = 1800, 150
_CLAUSE_END_WORTH = 20  # of pause, in choosing where to cut a long sentence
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


class _Pause(NamedTuple):
    before: int  # the token said before it, or NO_TOKEN at the start of the recording
    after: int
    frames: range  # empty where the two touch
    is_silent: bool


def voiced_frames(frames: Floats) -> Flags:
    """Those that are speech or music, and no breath or click."""
    return (frames[:, VOICING] > 0.5) & (frames[:, LEVEL] > AUDIBLE_DB)


def said_tokens(spans: Ints) -> Ints:
    """The indexes of those that have a span."""
    return np.flatnonzero(spans[:, 0] >= 0)


def find_sentences(text: LongText, spans: Ints, is_voiced: Flags) -> list[FoundSentence]:
    """Every token that has a span, in sentences that do not overlap."""
    pauses = []
    for before, after in pairwise([NO_TOKEN, *said_tokens(spans).tolist(), NO_TOKEN]):
        start = 0 if before == NO_TOKEN else int(spans[before, 1])
        stop = len(is_voiced) if after == NO_TOKEN else int(spans[after, 0])
        is_silent = int(is_voiced[start:stop].sum()) < LEAST_SOUND
        pauses.append(_Pause(before, after, range(start, stop), is_silent))
    sentences, breaks, held = [], {}, [pauses[0]]
    for pause in pauses[1:]:
        held.append(pause)
        length, strength = len(pause.frames), text.tokens[pause.before].break_after
        may_lack_mark = not text.is_punctuated and text.ends_clause(pause.before)
        if may_lack_mark and length >= _CUE_CLAUSE_PAUSE:
            heard = Break.SENTENCE if length >= _CUE_SENTENCE_PAUSE else Break.CLAUSE
            strength = max(strength, heard)
            breaks[pause.before] = strength
        is_interrupted = pause.after != pause.before + 1 or not pause.is_silent
        longest = _SENTENCE_PAUSE if strength == Break.SENTENCE else _LONGEST_INNER_PAUSE
        if is_interrupted or length >= longest:
            for opening, closing in _short_parts(held, text):
                sentences.append(_sentence(opening, closing, breaks, is_voiced))
            held = [pause]
    return sentences


def _short_parts(pauses: list[_Pause], text: LongText) -> list[tuple[_Pause, _Pause]]:
    """The speech from the first pause to the last, cut at the best others until it is short."""
    start, stop = pauses[0].frames.stop, pauses[-1].frames.start
    worths = {}
    for place, (before, _, frames, _) in enumerate(pauses):
        if start + _SHORTEST_PART < frames.start < stop - _SHORTEST_PART:
            bonus = _CLAUSE_END_WORTH * text.ends_clause(before) + text.ends_word(before)
            worth = len(frames) + (bonus if frames else bonus / 10)
            worths[place] = worth, -abs(place - (len(pauses) - 1) / 2)  # or else the most central
    if stop - start <= _LONGEST_SENTENCE or not worths:
        return [(pauses[0], pauses[-1])]
    cut = max(worths, key=lambda place: worths[place])
    return _short_parts(pauses[: cut + 1], text) + _short_parts(pauses[cut:], text)


def _sentence(
    opening: _Pause, closing: _Pause, breaks: dict[int, Break], is_voiced: Flags
) -> FoundSentence:
    start = opening.frames.stop - _silence_kept(opening, is_voiced[opening.frames][::-1])
    stop = closing.frames.start + _silence_kept(closing, is_voiced[closing.frames])
    tokens = range(opening.after, closing.before + 1)
    inner_breaks = {index: breaks[index] for index in tokens if index in breaks}
    inner_breaks.setdefault(tokens[-1], Break.CLAUSE)
    return FoundSentence(tokens, range(start, stop), inner_breaks, closing.is_silent)


def _silence_kept(pause: _Pause, is_voiced_outwards: Flags) -> int:
    """A sentence takes a pause up to its middle, or half way to any other sound in it."""
    if not pause.is_silent:
        return min(int(is_voiced_outwards.argmax()) // 2, _MOST_SILENCE)
    is_shared = NO_TOKEN not in (pause.before, pause.after)
    return min(len(pause.frames) // (2 if is_shared else 1), _MOST_SILENCE)


def find_gaps(sentences: list[FoundSentence], token_count: int, frames: Floats) -> Iterator[Gap]:
    """What lies before, between and after the sentences, without the silence.

    Where no text is missing, music that stays behind the speech counts as silence.
    """
    is_voiced = voiced_frames(frames)
    is_loud = is_voiced & (frames[:, LEVEL] > _BACKGROUND_DB)
    starts = [(0, 0), *((sentence.tokens.stop, sentence.frames.stop) for sentence in sentences)]
    stops = [(sentence.tokens.start, sentence.frames.start) for sentence in sentences]
    stops.append((token_count, len(is_voiced)))
    for (first_token, start), (stop_token, stop) in zip(starts, stops, strict=True):
        sound = start + np.flatnonzero(is_voiced[start:stop])
        tokens, rows = range(first_token, stop_token), range(start, start)
        if (len(sound) if tokens else is_loud[start:stop].sum()) >= _LEAST_NAMED_SOUND:
            rows = range(max(sound[0] - _MOST_SILENCE, start), min(sound[-1] + _MOST_SILENCE, stop))
        yield Gap(tokens, rows)
