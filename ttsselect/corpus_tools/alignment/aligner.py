"""Forced alignment: the shipped phone models, adapted to the speaker that they then label.

The prior's network aligns the corpus first. Gaussians are estimated on that and refined by Viterbi
training. A frame's score is the sum of both, and the Gaussians count for more as the corpus grows.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain, product
from typing import NamedTuple

import numpy as np

from ttsselect.corpus_tools.alignment.given_labels import Edges
from ttsselect.corpus_tools.alignment.graph import (
    TranscriptGraph,
    read_path,
    token_means,
    transcript_graph,
)
from ttsselect.corpus_tools.alignment.lulls import find_lulls
from ttsselect.corpus_tools.alignment.prior import PRIOR_SCALE, Scorer, cepstral_mean, prior_scorer
from ttsselect.corpus_tools.alignment.refinement import LOUDEST_PAUSE_DB, refine_edges
from ttsselect.corpus_tools.alignment.states import (
    ANY_SPEECH,
    BREATH,
    NOISE,
    PAUSE,
    VOICED,
    State,
    syllable_states,
)
from ttsselect.corpus_tools.analysis.frames import HOP_S, LEVEL, STATIC_CEPSTRA, with_slopes
from ttsselect.corpus_tools.analysis.takes import TOO_SHORT, Analysis, Findings
from ttsselect.corpus_tools.problems import Fault, Problem
from ttsselect.frontend.g2p.pinyin import all_syllables
from ttsselect.hmm.gaussians import Gaussians, Moments, discriminant_axes
from ttsselect.hmm.trellis import best_path
from ttsselect.progress import Progress, for_each, part, unwatched
from ttsselect.records.utterance import Flags, Floats, Ints, Seconds, Utterance

_PAUSE_ID, _BREATH_ID, _ANY_SPEECH_ID = range(3)
_FIRST_MODEL_IDS = {PAUSE: _PAUSE_ID, BREATH: _BREATH_ID, ANY_SPEECH: _ANY_SPEECH_ID}
# How much of each state's name counts in each training pass. The last two have the frames turned
# to their discriminant axes. The prior knows English only through the Mandarin sounds like it.
_NAME_DEPTHS = {"zh": (3, 4, 4), "en": (2, 3, 3, 3, 4, 4)}
_PRIOR_WEIGHTS = {"zh": 0.5, "en": 0.25}
_HALF_ADAPTED_S = 30.0  # of audio
_DISCRIMINANT_AXES = 32
_MEAN_PRIOR_FRAMES, _VARIANCE_PRIOR_FRAMES = 10.0, 100.0
_VARIANCE_FLOOR = 0.03  # of the variance of all frames
_MOST_TRAINING_S = 2400.0
_BREATH_SHARE = 0.25
_MOST_LOUD_PAUSE_COST = 12.0
_MOVED_S = 0.03


@dataclass(frozen=True, slots=True)
class Alignment:
    """When each phone of a recording was said, and how well it fits."""

    analysis: Analysis
    utterance: Utterance  # with the readings that were heard
    edges_s: list[list[Seconds]]
    # How much better a free choice of states fits each frame than the transcript does,
    # in log likelihood: for each frame, and as a mean for each token.
    frame_misfits: Floats
    token_misfits: Floats
    state_path: Ints | None = None  # each frame's state in the transcript's graph

    @property
    def f0_hz(self) -> Floats:
        """The recording's."""
        return self.analysis.sound.f0_hz


class _Job(NamedTuple):
    graph: TranscriptGraph
    frames: Floats  # with their slopes
    prior_scores: Floats  # (frames, the graph's columns), less each frame's best
    is_lull: Flags


@dataclass(frozen=True, slots=True)
class _SpeakerModels:
    gaussians: Gaussians
    rivals: Gaussians  # the same without context
    axes: Floats
    weight: float
    prior_weight: float


def align(
    analyses: Sequence[Analysis], language: str, findings: Findings, progress: Progress
) -> list[Alignment]:
    """Align each recording. One that is too short for its words is named in `findings` instead."""
    utterances = [analysis.take.utterance for analysis in analyses]
    frames = [analysis.sound.frames for analysis in analyses]
    model_ids = dict(_FIRST_MODEL_IDS)
    graphs = [transcript_graph(utterance, language, model_ids) for utterance in utterances]
    states, prior = list(model_ids), prior_scorer(cepstral_mean(frames))

    def job_of(index: int) -> _Job:
        return _job(graphs[index], frames[index], states, prior)

    stride = int(np.ceil(sum(map(len, frames)) * HOP_S / _MOST_TRAINING_S))
    sample = range(0, len(graphs), stride)
    training = dict(zip(sample, for_each(job_of, sample), strict=True))
    models = _adapt(states, list(training.values()), language, part(progress, 0, 0.75))

    def finish(index: int) -> Alignment | None:
        job = training.get(index) or job_of(index)
        scores = _scores(job, models)
        path = best_path(job.graph.graph, scores)
        if path is None:
            return None
        columns = job.graph.graph.columns[path]
        misfits = -scores[np.arange(len(path)), columns]
        if models:
            misfits = np.maximum(misfits + _best_rival_scores(job.frames, models), 0)
        misfits[job.graph.models[columns] == _ANY_SPEECH_ID] = 0
        token_misfits = token_means(job.graph.tokens[path], misfits)
        heard, edges_s = read_path(utterances[index], job.graph, path)
        refine_edges(edges_s, job.frames[:, :STATIC_CEPSTRA])
        return Alignment(analyses[index], heard, edges_s, misfits, token_misfits, path)

    alignments = []
    results = for_each(finish, range(len(graphs)), part(progress, 0.75, 1))
    for analysis, found in zip(analyses, results, strict=True):
        if analysis.take.given_edges_s:
            alignments.append(_as_given(analysis, analysis.take.given_edges_s, found))
        elif found:
            alignments.append(found)
        else:
            findings.left_out.append(Problem(analysis.name, Fault.OTHER_TEXT, TOO_SHORT))
    return alignments


def _as_given(analysis: Analysis, given_s: Edges, found: Alignment | None) -> Alignment:
    """The TextGrid's labels. The aligner's doubts hold only where the user has moved nothing."""
    frame_misfits: Floats = np.zeros(len(analysis.sound.frames))
    token_misfits: Floats = np.zeros(len(given_s))
    if found:
        pairs = zip(given_s, found.edges_s, strict=True)
        is_unmoved = [max(abs(a[0] - b[0]), abs(a[-1] - b[-1])) < _MOVED_S for a, b in pairs]
        frame_misfits, token_misfits = found.frame_misfits, found.token_misfits * is_unmoved
    edges_s = list(map(list, given_s))
    return Alignment(analysis, analysis.take.utterance, edges_s, frame_misfits, token_misfits)


def adapted_scorer(utterances: Sequence[Utterance], frames: Sequence[Floats]) -> Scorer:
    """Scores for any Mandarin state, by models of whoever says these utterances.

    They are the prior's if no recording can hold its words.
    """
    model_ids = dict(_FIRST_MODEL_IDS)
    graphs = [transcript_graph(utterance, "zh", model_ids) for utterance in utterances]
    for syllable, ending in product(sorted(all_syllables()), ("1", "r1")):
        for state in chain(*syllable_states(syllable + ending)):
            model_ids.setdefault(state, len(model_ids))
            model_ids.setdefault(state.without_context(), len(model_ids))
    states, prior = list(model_ids), prior_scorer(cepstral_mean(frames))
    jobs = [_job(graph, take, states, prior) for graph, take in zip(graphs, frames, strict=True)]
    models = _adapt(states, jobs, "zh", unwatched)
    if models is None:
        return prior

    def score(frames: Floats, states: Sequence[State]) -> Floats:
        # A syllable that no table has, such as a name may be given, is scored as any speech.
        ids = np.array([model_ids.get(state, _ANY_SPEECH_ID) for state in states])
        sloped = with_slopes(frames)
        scores = _combined_scores(sloped, ids, prior(frames, states), models)
        return np.minimum(scores - _best_rival_scores(sloped, models)[:, None], 0) / PRIOR_SCALE

    return score


def _job(graph: TranscriptGraph, frames: Floats, states: Sequence[State], prior: Scorer) -> _Job:
    scores = prior(frames, [states[model] for model in graph.models])
    return _Job(graph, with_slopes(frames), scores, find_lulls(frames[:, LEVEL]))


def _adapt(
    states: list[State], training: list[_Job], language: str, progress: Progress
) -> _SpeakerModels | None:
    """Viterbi training from the prior's alignment. None if no recording can hold its words."""
    models, depths = None, _NAME_DEPTHS[language]

    def owners_of(job: _Job) -> Ints | None:
        path = best_path(job.graph.graph, _scores(job, models))
        return None if path is None else job.graph.models[job.graph.graph.columns[path]]

    context_free = {state.without_context(): index for index, state in enumerate(states)}
    for number, depth in enumerate(depths):
        found = zip(training, for_each(owners_of, training), strict=True)
        aligned = [(job.frames, owners) for job, owners in found if owners is not None]
        if not aligned:
            return None
        frames, owners = map(np.concatenate, zip(*aligned, strict=True))
        pauses = np.flatnonzero(owners == _PAUSE_ID)  # the loudest of them train the breath
        by_level = pauses[np.argsort(frames[pauses, LEVEL], kind="stable")]
        owners[by_level[int(len(pauses) * (1 - _BREATH_SHARE)) :]] = _BREATH_ID
        axes = models.axes if models else np.eye(frames.shape[1], dtype=np.float32)
        if number == len(depths) - 2:
            axes = discriminant_axes(frames, owners, _DISCRIMINANT_AXES).astype(np.float32)
        seen = Moments.of(frames @ axes, owners, len(states))
        weight = len(frames) / (len(frames) + _HALF_ADAPTED_S / HOP_S)
        models = _SpeakerModels(
            _estimate(states, seen, depth),
            _estimate(states, seen, 3).take(np.array(list(context_free.values()))),
            axes,
            weight,
            weight * _PRIOR_WEIGHTS[language] + (1 - weight) * PRIOR_SCALE,
        )
        progress((number + 1) / len(depths))
    return models


def _scores(job: _Job, models: _SpeakerModels | None) -> Floats:
    scores = _combined_scores(job.frames, job.graph.models, job.prior_scores, models)
    # Where recordings hold little silence, the pause model would learn creaky endings instead.
    scores[:, 0] -= np.clip(job.frames[:, LEVEL] - LOUDEST_PAUSE_DB, 0, _MOST_LOUD_PAUSE_COST)
    scores[job.is_lull, 0] = scores[job.is_lull].max(axis=1)
    return scores


def _combined_scores(
    frames: Floats, model_ids: Ints, prior_scores: Floats, models: _SpeakerModels | None
) -> Floats:
    """The first of `model_ids` is the pause, for which a breath may stand."""
    if models is None:
        return PRIOR_SCALE * prior_scores
    gaussians = models.gaussians.take(np.append(model_ids, _BREATH_ID))
    adapted = gaussians.log_likelihoods(frames @ models.axes)
    adapted[:, 0] = np.maximum(adapted[:, 0], adapted[:, -1])
    return models.prior_weight * prior_scores + models.weight * adapted[:, :-1]


def _best_rival_scores(frames: Floats, models: _SpeakerModels) -> Floats:
    return models.weight * models.rivals.log_likelihoods(frames @ models.axes).max(axis=1)


def _estimate(states: list[State], seen: Moments, depth: int) -> Gaussians:
    """Estimate each ever longer beginning of the states' names with the one before as prior."""
    overall = seen.overall()
    models = overall.take(np.zeros(len(states), np.int64))
    for length in range(1, depth + 1):
        names: dict[tuple[str, ...], int] = {}
        groups = np.array([names.setdefault(state[:length], len(names)) for state in states])
        priors = models.take(np.unique(groups, return_index=True)[1])
        pooled = seen.pooled(groups, len(names))
        models = priors.adapted(pooled, _MEAN_PRIOR_FRAMES, _VARIANCE_PRIOR_FRAMES).take(groups)
    spoken = np.array([state.manner in (NOISE, VOICED) for state in states])
    speech = Moments(seen.counts[spoken], seen.sums[spoken], seen.squares[spoken]).overall()
    models.means[_ANY_SPEECH_ID] = speech.means[0]
    models.variances[_ANY_SPEECH_ID] = speech.variances[0]
    floor = _VARIANCE_FLOOR * (overall.variances + 1e-4)
    return Gaussians(models.means, np.maximum(models.variances, floor))
