"""Time the words of a text between anchors, where not all are said and not all is written.

The graph of a forced alignment gets a filler after each word: a state that takes any sound at a
fixed misfit, and from which text can be skipped. Both are cheap at the end of a clause.

The result is spans, (tokens, 2): each token's first frame and the one after its last, or -1.
"""

from collections.abc import Callable, Iterator
from functools import cache
from itertools import pairwise

import numpy as np

from ttsselect.corpus_tools.alignment.graph import (
    NO_TOKEN,
    GraphBuilder,
    TranscriptGraph,
    pronunciations,
    token_means,
)
from ttsselect.corpus_tools.alignment.prior import Scorer
from ttsselect.corpus_tools.alignment.states import ANY_SPEECH, PAUSE, QUIET, State
from ttsselect.corpus_tools.analysis.frames import AUDIBLE_DB, LEVEL
from ttsselect.corpus_tools.checks.verification import frame_misfits, text_misfit
from ttsselect.corpus_tools.segmentation.anchors import Anchor
from ttsselect.corpus_tools.segmentation.long_text import LongText
from ttsselect.corpus_tools.segmentation.sentences import LEAST_SOUND, said_tokens, voiced_frames
from ttsselect.hmm.trellis import START, best_path
from ttsselect.progress import for_each
from ttsselect.records.utterance import Floats, Ints, Utterance

_FILLER = State(QUIET, "filler")
_FOREIGN_SHARE = 0.9
_DECOYS, _DECOY_FRAMES, _FRAMES_A_TOKEN = 24, 300, {"zh": 25, "en": 35}
# Costs are in the prior's log likelihood. A syllable that is found gains about 40 on the filler.
_AFTER_CLAUSE_COST, _IN_CLAUSE_COST, _SKIP_COST = 10.0, 50.0, 0.5
_PAUSE_FRAMES, _PAUSE_COST, _PAUSE_IN_WORD_COST = 5, 5.0, 20.0
_OTHER_READING_COST = 8.0
_MOST_SKIPPED_CLAUSES = 40  # in one frame
_LONGEST_TOKEN_FRAMES, _MOST_SEARCHES = 120, 12
_WINDOW_FRAMES = 700
_MARGIN_FRAMES, _MARGIN_TOKENS = 150, 12  # windows overlap, so that an anchor need not be exact
# Of a longer window only so much at each end is searched: no probe fitted the rest.
_END_FRAMES, _END_TOKENS = 4500, 250
_FORCED_SHARE = 0.55  # of a wrong text's misfit
_MOST_FORCED_TOKENS, _MOST_FORCED_FRAMES, _LONGEST_FORCED_TOKEN_FRAMES = 20, 1500, 160
_FEWEST_OF_A_CLAUSE = 4  # tokens
_FEWEST_IN_A_RUN, _INTERRUPTION_FRAMES = 6, 100  # tokens, and the other sound that ends a run


class Spotter:
    """Looks for a text in its recording, with one set of phone models."""

    def __init__(self, text: LongText, frames: Floats, score: Scorer) -> None:
        self._text, self._frames, self._score = text, frames, score
        self._is_voiced = voiced_frames(frames)
        self._wrong_misfit = self._decoy_misfit()

    def spot(self, anchors: list[Anchor], filler_share: float, earlier: Ints | None = None) -> Ints:
        """The spans, where the filler has this share of a wrong text's misfit.

        Of an `earlier` result, the windows that have no gap are kept.
        """
        token_count = len(self._text.tokens)

        @cache
        def search(window: tuple[Anchor, Anchor]) -> Ints:
            start, end = window
            if earlier is not None and self._is_whole(earlier, start.token, end.token):
                kept = np.arange(start.token, end.token)
                return np.column_stack([kept, earlier[kept]])
            rows = _searched(start.frame, end.frame, len(self._frames), _MARGIN_FRAMES, _END_FRAMES)
            tokens = _searched(start.token, end.token, token_count, _MARGIN_TOKENS, _END_TOKENS)
            owners = self._owners(tokens, self._frames[rows], filler_share * self._wrong_misfit)
            is_inside = (start.token <= owners) & (owners < end.token)
            return _spans_of(owners[is_inside], rows[is_inside])

        def spans_between(anchors: list[Anchor]) -> Ints:
            windows = _windows(anchors, Anchor(len(self._frames), token_count))
            spans, reached = np.full((token_count, 2), -1), 0
            for token, start, stop in np.concatenate(for_each(search, list(windows))).tolist():
                # Two windows may differ on the frames that they share. The earlier one keeps them.
                if stop - max(start, reached) > (stop - start) // 2:
                    spans[token] = max(start, reached), stop
                    reached = stop
            return spans

        # In a sentence that is read twice, the windows on either side of an anchor may each take
        # another reading. So an anchor with a gap at it is dropped, and its windows become one.
        spans = spans_between(anchors)
        spans = spans_between([anchor for anchor in anchors if not self._has_gap(spans, anchor)])
        self._drop_chance_matches(spans)
        return spans

    def with_gaps_forced(self, spans: Ints) -> Ints:
        """Align each short unsaid passage between its two neighbours, and keep it if it fits.

        The search skips a whispered or drawn-out syllable, though nothing else can be there.
        """
        spans = spans.copy()
        for before, after in pairwise(said_tokens(spans).tolist()):
            start, stop = spans[before, 0], spans[after, 1]
            if not 1 < after - before <= _MOST_FORCED_TOKENS or stop - start > _MOST_FORCED_FRAMES:
                continue
            tokens = range(before, after + 1)
            utterance = self._text.utterance(tokens, {})
            aligned = frame_misfits(utterance, self._frames[start:stop], self._score)
            if aligned is None:
                continue
            owners, misfits = aligned
            spoken = np.flatnonzero(owners != NO_TOKEN)
            lengths = np.bincount(owners[spoken])
            fits = token_means(owners, misfits)[1:-1].mean() < _FORCED_SHARE * self._wrong_misfit
            if fits and lengths.max() <= _LONGEST_FORCED_TOKEN_FRAMES:
                spans[tokens] = _spans_of(owners[spoken], start + spoken)[:, 1:]
        return spans

    def _decoy_misfit(self) -> float:
        """What a wrong text has with this speaker in this room: parts of the text, backwards."""
        tokens, language = self._text.tokens, self._text.language
        voiced = np.flatnonzero(self._is_voiced)
        middles = voiced[:: len(voiced) // _DECOYS + 1]
        misfits = []
        for number, start in enumerate(np.maximum(middles - _DECOY_FRAMES // 2, 0)):
            stretch = self._frames[start : start + _DECOY_FRAMES]
            count = max(int(np.sum(stretch[:, LEVEL] > AUDIBLE_DB)) // _FRAMES_A_TOKEN[language], 1)
            first = number * len(tokens) // len(middles)
            decoy = Utterance(tokens[first : first + count][::-1])
            misfits.append(text_misfit(decoy, stretch, self._score, language).mean)
        return float(np.median([misfit for misfit in misfits if misfit < np.inf] or [0.0]))

    def _owners(self, tokens: Ints, frames: Floats, filler_misfit: float) -> Ints:
        """The token of each frame, or NO_TOKEN."""
        model_ids = {PAUSE: 0, _FILLER: 1, ANY_SPEECH: 2}
        graph = _graph_with_fillers(self._text, tokens.tolist(), model_ids)
        is_pause, is_filler, is_foreign = (graph.models == model for model in range(3))
        states = [PAUSE if state == _FILLER else state for state in model_ids]
        scores = self._score(frames, [states[model] for model in graph.models])
        scores[:, is_filler] = np.maximum(scores[:, is_pause], -filler_misfit)
        # A word without models fits anything, and so gains only a little on the filler.
        scores[:, is_foreign] = -_FOREIGN_SHARE * filler_misfit
        for _ in range(_MOST_SEARCHES):
            path = best_path(graph.graph, scores)
            assert path is not None  # a filler alone is a path
            owners = graph.tokens[path]
            # States have no lengths, so a word can spread over a held note. That is then no speech.
            lengths = np.bincount(owners - NO_TOKEN)[owners - NO_TOKEN]
            longest = _LONGEST_TOKEN_FRAMES * np.where(is_foreign[graph.graph.columns[path]], 2, 1)
            is_held = (lengths > longest) & (owners != NO_TOKEN)
            if not is_held.any():
                break
            scores[np.ix_(is_held, ~is_pause & ~is_filler)] = -2 * filler_misfit
        return np.where(is_held, NO_TOKEN, owners)

    def _sound_before(self, spans: Ints, token: int) -> int:
        """How many voiced frames lie between a token and the one before it."""
        return int(self._is_voiced[spans[token - 1, 1] : spans[token, 0]].sum())

    def _is_whole(self, spans: Ints, first: int, stop: int) -> bool:
        """Whether these tokens and their two neighbours are all said, with no sound between."""
        around = spans[max(first - 1, 0) : stop + 1]
        sounds = [self._sound_before(around, token) for token in range(1, len(around))]
        return around.min() >= 0 and max(sounds, default=0) < LEAST_SOUND

    def _has_gap(self, spans: Ints, anchor: Anchor) -> bool:
        """Whether a clause is broken off for long, just before the anchor's token."""
        token = anchor.token
        if self._text.starts_clause(token) or spans[token - 1 : token + 1].min() < 0:
            return False
        return bool(spans[token, 0] - spans[token - 1, 1] > _INTERRUPTION_FRAMES)

    def _drop_chance_matches(self, spans: Ints) -> None:
        text = self._text

        def starts_piece(token: int) -> bool:
            return text.starts_clause(token) or self._sound_before(spans, token) >= LEAST_SOUND

        # Where a clause is broken, a few syllables of it are often found in other words.
        for piece in _runs(spans, starts_piece):
            is_clause = text.starts_clause(piece[0]) and text.ends_clause(piece[-1])
            if len(piece) < _FEWEST_OF_A_CLAUSE and not is_clause:
                spans[piece] = -1
        # A word or two of any text can be found in any speech.
        for run in _runs(spans, lambda i: self._sound_before(spans, i) > _INTERRUPTION_FRAMES):
            if len(run) < min(_FEWEST_IN_A_RUN, len(spans)):
                spans[run] = -1


def _graph_with_fillers(
    text: LongText, tokens: list[int], model_ids: dict[State, int]
) -> TranscriptGraph:
    """A path may start and end anywhere in the text."""
    builder = GraphBuilder(model_ids)

    def filler(after: list[int], cost: float) -> int:
        return builder.chain(((_FILLER,),), after, cost)

    fillers = [filler([START], 0.0)]
    clause_fillers, ends = fillers.copy(), [START, *fillers]
    for index in tokens:
        entries, ends = ends, []
        for reading, phones in enumerate(pronunciations(text.tokens[index], text.language)):
            plain = tuple(tuple(state.without_context() for state in phone) for phone in phones)
            cost = _OTHER_READING_COST if reading else 0.0
            ends.append(builder.chain(plain, entries, cost, index))
        ends_clause, ends_word = text.ends_clause(index), text.ends_word(index)
        cost = _PAUSE_COST if ends_word else _PAUSE_IN_WORD_COST
        pause = ((PAUSE,) * _PAUSE_FRAMES,)
        ends.append(builder.chain(pause, ends.copy(), 0.0 if ends_clause else cost))
        if ends_word:
            # One state pays for leaving the text, one is where skips arrive, and one for returning.
            cost = _AFTER_CLAUSE_COST if ends_clause else _IN_CLAUSE_COST
            leaving = filler(ends.copy(), cost)
            skipped_from = clause_fillers[-_MOST_SKIPPED_CLAUSES:] if ends_clause else []
            fillers.append(filler([START, leaving, fillers[-1], *skipped_from], _SKIP_COST))
            ends.append(filler([fillers[-1]], cost))
            if ends_clause:
                clause_fillers.append(fillers[-1])
    return builder.finish([*ends, *fillers])


def _spans_of(owners: Ints, frames: Ints) -> Ints:
    """A row of token, first frame and the one after its last, from these frames' tokens."""
    tokens, firsts, counts = np.unique(owners, return_index=True, return_counts=True)
    return np.column_stack([tokens, frames[firsts], frames[firsts] + counts])


def _runs(spans: Ints, starts_run: Callable[[int], bool]) -> list[list[int]]:
    """The tokens that are said, parted where one is not and where `starts_run` holds."""
    runs: list[list[int]] = []
    for token in said_tokens(spans).tolist():
        if not runs or runs[-1][-1] != token - 1 or starts_run(token):
            runs.append([])
        runs[-1].append(token)
    return runs


def _windows(anchors: list[Anchor], last: Anchor) -> Iterator[tuple[Anchor, Anchor]]:
    start = Anchor(0, 0)
    for end in anchors:
        if end.frame - start.frame >= _WINDOW_FRAMES:
            yield start, end
            start = end
    yield start, last


def _searched(start: int, stop: int, count: int, margin: int, ends: int) -> Ints:
    """The frames or tokens of a window."""
    whole = np.arange(max(start - margin, 0), min(stop + margin, count))
    return np.delete(whole, slice(ends, max(len(whole) - ends, 0)))
