"""Time the words of a text between anchors, where not all are said and not all is written.

The graph of a forced alignment gets a filler after each word: a state that takes any sound at a
fixed misfit, and from which text can be skipped. Both are cheap at the end of a clause.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ttsselect.corpus_tools.alignment.graph import NO_TOKEN, GraphBuilder, pronunciations
from ttsselect.corpus_tools.alignment.prior import Scorer
from ttsselect.corpus_tools.alignment.states import ANY_SPEECH, PAUSE, QUIET, State
from ttsselect.corpus_tools.analysis.frames import AUDIBLE_DB, LEVEL
from ttsselect.corpus_tools.checks.verification import frame_misfits, text_misfit
from ttsselect.corpus_tools.progress import for_each
from ttsselect.corpus_tools.segmentation.anchors import Anchor
from ttsselect.corpus_tools.segmentation.long_text import LongText
from ttsselect.corpus_tools.segmentation.sentences import LEAST_SOUND, voiced_frames
from ttsselect.hmm.trellis import START, best_path
from ttsselect.records.utterance import Flags, Floats, Ints, Utterance

_FILLER = State(QUIET, "filler")
_FOREIGN_SHARE = 0.9
_DECOYS, _DECOY_FRAMES, _FRAMES_A_TOKEN = 24, 300, {"zh": 25, "en": 35}
# Costs are in the prior's log likelihood. A syllable that is found gains about 40 on the filler.
_AT_JOINT_COST, _IN_CLAUSE_COST, _SKIP_COST = 10.0, 50.0, 0.5
_PAUSE_FRAMES, _PAUSE_COST, _PAUSE_IN_WORD_COST = 5, 5.0, 20.0
_OTHER_READING_COST = 8.0
_JOINTS_AT_A_STEP = 40  # that can be skipped in one frame
_LONGEST_TOKEN_FRAMES, _MOST_SEARCHES = 120, 12
_WINDOW_FRAMES = 700
_FORCED_SHARE = 0.55  # of a wrong text's misfit
_MOST_FORCED_TOKENS, _MOST_FORCED_FRAMES, _LONGEST_FORCED_TOKEN_FRAMES = 20, 1500, 160
_FEWEST_OF_A_CLAUSE = 4  # tokens
_FEWEST_IN_A_RUN, _INTERRUPTION_FRAMES = 6, 100  # tokens, and the other sound that ends a run


class _Reach(NamedTuple):
    margin: int  # by which windows overlap, so that an anchor need not be exact
    ends: int  # of a longer window only so much at each end is searched: no probe fitted the rest


_FRAME_REACH, _TOKEN_REACH = _Reach(150, 4500), _Reach(12, 250)


def spot_tokens(
    text: LongText,
    frames: Floats,
    score: Scorer,
    anchors: Sequence[Anchor],
    language: str,
    filler_share: float,
    earlier: Ints | None = None,
) -> Ints:
    """(tokens, 2): each token's first frame and the one after its last; -1 if it is not said.

    The filler's misfit is `filler_share` of what a wrong text has with this speaker in this room.
    Of an `earlier` result, the windows that have no gap are kept.
    """
    filler_misfit = filler_share * _decoy_misfit(text, frames, score, language)
    is_voiced = voiced_frames(frames)

    @cache
    def search(window: tuple[Anchor, Anchor]) -> Ints:
        start, end = window
        if earlier is not None and _is_whole(earlier, is_voiced, start.token, end.token):
            kept = np.arange(start.token, end.token)
            return np.column_stack([kept, earlier[kept]])
        rows = _searched(start.frame, end.frame, len(frames), _FRAME_REACH)
        tokens = _searched(start.token, end.token, len(text.tokens), _TOKEN_REACH)
        owners = _owners(text, tokens.tolist(), frames[rows], score, filler_misfit, language)
        spoken = np.flatnonzero((start.token <= owners) & (owners < end.token))
        found, firsts, counts = np.unique(owners[spoken], return_index=True, return_counts=True)
        starts = rows[spoken[firsts]]
        return np.column_stack([found, starts, starts + counts])

    def spans_between(anchors: Sequence[Anchor]) -> Ints:
        ends = [Anchor(0, 0), *anchors, Anchor(len(frames), len(text.tokens))]
        spans, done = np.full((len(text.tokens), 2), -1), 0
        for found in for_each(search, list(_windows(ends))):
            for token, start, stop in found.tolist():
                if stop - max(start, done) > (stop - start) // 2:  # windows differ a little
                    spans[token], done = (max(start, done), stop), stop
        return spans

    # In a sentence that is read twice, the windows on either side of an anchor may each take
    # another reading. So an anchor with a gap at it is dropped, and its windows become one.
    spans = spans_between(anchors)
    spans = spans_between([anchor for anchor in anchors if not _has_gap(text, spans, anchor.token)])
    _drop_fragments(text, spans, is_voiced)
    _drop_chance_matches(spans, is_voiced)
    return spans


def with_gaps_forced(text: LongText, frames: Floats, spans: Ints, score: Scorer) -> Ints:
    """Align each short unsaid passage between its two neighbours, and keep it if it fits.

    The search skips a syllable that is whispered or drawn out, though nothing else can be there.
    """
    spans, said = spans.copy(), np.flatnonzero(spans[:, 0] >= 0).tolist()
    most_misfit = _FORCED_SHARE * _decoy_misfit(text, frames, score, "zh")
    for before, after in pairwise(said):
        start, stop = spans[before, 0], spans[after, 1]
        if not 1 < after - before <= _MOST_FORCED_TOKENS or stop - start > _MOST_FORCED_FRAMES:
            continue
        tokens = range(before, after + 1)
        aligned = frame_misfits(text.utterance(tokens, {}), frames[start:stop], score)
        if aligned is None:
            continue
        owners, misfits = aligned
        spoken = np.flatnonzero(owners != NO_TOKEN)
        _, firsts, lengths = np.unique(owners[spoken], return_index=True, return_counts=True)
        means = np.bincount(owners[spoken], misfits[spoken]) / lengths
        if means[1:-1].mean() < most_misfit and lengths.max() <= _LONGEST_FORCED_TOKEN_FRAMES:
            starts = start + spoken[firsts]
            spans[tokens] = np.column_stack([starts, starts + lengths])
    return spans


def _is_whole(spans: Ints, is_voiced: Flags, first: int, stop: int) -> bool:
    """Whether these tokens and their two neighbours are all said, with no sound between."""
    around = spans[max(first - 1, 0) : stop + 1]
    gaps = zip(around[:-1, 1], around[1:, 0], strict=True)
    return around.min() >= 0 and all(is_voiced[a:b].sum() < LEAST_SOUND for a, b in gaps)


def _has_gap(text: LongText, spans: Ints, token: int) -> bool:
    if not token or spans[token - 1 : token + 1].min() < 0 or text.is_joint(token - 1):
        return False
    return bool(spans[token, 0] - spans[token - 1, 1] > _INTERRUPTION_FRAMES)


def _decoy_misfit(text: LongText, frames: Floats, score: Scorer, language: str) -> float:
    voiced = np.flatnonzero(voiced_frames(frames))
    places = voiced[:: len(voiced) // _DECOYS + 1]
    misfits = []
    for number, start in enumerate(np.maximum(places - _DECOY_FRAMES // 2, 0)):
        stretch = frames[start : start + _DECOY_FRAMES]
        count = max(int(np.sum(stretch[:, LEVEL] > AUDIBLE_DB)) // _FRAMES_A_TOKEN[language], 1)
        first = number * len(text.tokens) // len(places)
        decoy = Utterance(text.tokens[first : first + count][::-1])
        misfits.append(text_misfit(decoy, stretch, score, language).mean)
    return float(np.median([misfit for misfit in misfits if misfit < np.inf] or [0.0]))


def _windows(anchors: Sequence[Anchor]) -> Iterator[tuple[Anchor, Anchor]]:
    start = anchors[0]
    for end in anchors[1:]:
        if end.frame - start.frame >= _WINDOW_FRAMES or end is anchors[-1]:
            yield start, end
            start = end


def _searched(start: int, stop: int, count: int, reach: _Reach) -> Ints:
    """The frames or tokens of a window."""
    whole = np.arange(max(start - reach.margin, 0), min(stop + reach.margin, count))
    return np.delete(whole, slice(reach.ends, max(len(whole) - reach.ends, 0)))


def _owners(
    text: LongText,
    tokens: list[int],
    frames: Floats,
    score: Scorer,
    filler_misfit: float,
    language: str,
) -> Ints:
    """The token of each frame, or NO_TOKEN. The path may start and end anywhere in the text."""
    model_ids = {PAUSE: 0, _FILLER: 1, ANY_SPEECH: 2}
    builder = GraphBuilder(model_ids)

    def filler(after: list[int], cost: float) -> int:
        return builder.chain(((_FILLER,),), after, cost)

    fillers = [filler([START], 0.0)]
    joints, ends = fillers.copy(), [START, *fillers]
    for index in tokens:
        ends = [
            builder.chain(
                tuple(tuple(state.without_context() for state in phone) for phone in phones),
                ends,
                _OTHER_READING_COST if reading else 0.0,
                index,
            )
            for reading, phones in enumerate(pronunciations(text.tokens[index], language))
        ]
        is_joint, ends_word = text.is_joint(index), text.may_part(index)
        cost = 0.0 if is_joint else _PAUSE_COST if ends_word else _PAUSE_IN_WORD_COST
        ends.append(builder.chain(((PAUSE,) * _PAUSE_FRAMES,), ends.copy(), cost))
        if ends_word:
            cost = _AT_JOINT_COST if is_joint else _IN_CLAUSE_COST
            skipped_from = joints[-_JOINTS_AT_A_STEP:] if is_joint else []
            entry = filler(ends.copy(), cost)
            fillers.append(filler([START, entry, fillers[-1], *skipped_from], _SKIP_COST))
            if is_joint:
                joints.append(fillers[-1])
            ends.append(filler(fillers[-1:], cost))
    graph = builder.finish([*ends, *fillers])
    states = list(model_ids)
    scores = score(frames, [PAUSE if states[m] == _FILLER else states[m] for m in graph.models])
    scores[:, graph.models == model_ids[_FILLER]] = np.maximum(scores[:, :1], -filler_misfit)
    # A word without models fits anything, and so gains only a little on the filler.
    is_foreign = graph.models == model_ids[ANY_SPEECH]
    scores[:, is_foreign] = -_FOREIGN_SHARE * filler_misfit
    is_word = ~np.isin(graph.models, (model_ids[PAUSE], model_ids[_FILLER]))
    for _ in range(_MOST_SEARCHES):
        path = best_path(graph.graph, scores)
        assert path is not None  # a filler alone is a path
        owners = graph.tokens[path]
        # States have no lengths, so a word can spread over a held note. That is then no speech.
        lengths = np.bincount(owners + 1)[owners + 1] / (1 + is_foreign[graph.graph.columns[path]])
        is_held = (lengths > _LONGEST_TOKEN_FRAMES) & (owners != NO_TOKEN)
        if not is_held.any():
            break
        scores[np.ix_(is_held, is_word)] = -2 * filler_misfit
    return np.where(is_held, NO_TOKEN, owners)


def _drop_fragments(text: LongText, spans: Ints, is_voiced: Flags) -> None:
    """Where a clause is broken, a few syllables of it are often found in other words."""
    said, sounds = np.flatnonzero(spans[:, 0] >= 0), np.append(0, np.cumsum(is_voiced))
    between = sounds[spans[said[1:], 0]] - sounds[spans[said[:-1], 1]]
    is_joint = np.array([text.is_joint(index) for index in said[:-1]], bool)
    ends = np.flatnonzero((np.diff(said) > 1) | (between >= LEAST_SOUND) | is_joint)
    for piece in np.split(said, ends + 1):
        if 0 < len(piece) < _FEWEST_OF_A_CLAUSE:
            starts_clause = piece[0] == 0 or text.is_joint(piece[0] - 1)
            if not (starts_clause and text.is_joint(piece[-1])):
                spans[piece] = -1


def _drop_chance_matches(spans: Ints, is_voiced: Flags) -> None:
    """A word or two of any text can be found in any speech."""
    said, sounds = np.flatnonzero(spans[:, 0] >= 0), np.append(0, np.cumsum(is_voiced))
    between = sounds[spans[said[1:], 0]] - sounds[spans[said[:-1], 1]]
    ends = np.flatnonzero((np.diff(said) > 1) | (between > _INTERRUPTION_FRAMES))
    for run in np.split(said, ends + 1):
        if len(run) < min(_FEWEST_IN_A_RUN, len(spans)):
            spans[run] = -1
