"""Training examples: recordings cut at their pauses into clauses, as the engine will speak them."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from ttsselect.hmm.languages.contexts import Contexts, Language, describe
from ttsselect.hmm.vocoder.analysis import analyse
from ttsselect.hmm.vocoder.synthesis import Parameters
from ttsselect.records.pauses import gaps_s
from ttsselect.records.utterance import (
    FRAME_S,
    Break,
    Flags,
    Floats,
    Ints,
    LabelledRecording,
    Utterance,
)

_SHORTEST_PAUSE_S = 0.08  # a shorter gap goes to the phone after it
_SILENCE_FRAMES = 10  # kept on either side of a clause, so that its edges can move
_LEAST_PHONE_FRAMES = 5  # one for each state
_LONGEST_CLAUSE_S = 30.0  # memory grows with its square


@dataclass(frozen=True, slots=True)
class Example:
    clause: Utterance
    contexts: Contexts
    # Aperiodicity and log F0 are bridged where unvoiced, so that every voiced frame has dynamics.
    parameters: Parameters
    log_f0: Floats
    edges: Ints  # (phones + 1,) frames, as labelled
    trusted: Flags  # (phones,): it sounds like its label


def cut_examples(recording: LabelledRecording, language: Language) -> list[Example]:
    """Leaves out clauses with words of another language, and those with no voicing."""
    samples, tokens, edges_s = recording.samples, recording.utterance.tokens, recording.edges_s
    cuts = [0, *(k + 1 for k, gap_s in enumerate(gaps_s(recording)) if gap_s >= _SHORTEST_PAUSE_S)]
    examples = []
    for start, stop in pairwise([*cuts, len(tokens)]):
        said = tokens[start:stop]
        if not said or not all(isinstance(token, language.token_type) for token in said):
            continue
        if edges_s[stop - 1][-1] - edges_s[start][0] > _LONGEST_CLAUSE_S:
            continue
        ends_s = [end for k in range(start, stop) for end in language.phone_edges(edges_s[k])[1:]]
        edges = _frame_edges([edges_s[start][0], *ends_s])
        frames = np.arange(edges[0], edges[-1])
        inside = (frames >= 0) & (frames < len(recording.f0_hz))
        f0_hz = np.where(inside, recording.f0_hz.take(frames, mode="clip"), 0)
        voiced = f0_hz > 0
        if not voiced.any():
            continue
        closing = Break.SENTENCE if stop == len(tokens) else said[-1].break_after
        is_question = recording.utterance.question and closing == Break.SENTENCE
        clause = Utterance((*said[:-1], replace(said[-1], break_after=closing)), is_question)
        contexts = describe(clause, language)
        parameters = analyse(samples, recording.sample_rate, f0_hz, int(edges[0]))
        for band in parameters.log_aperiodicity.T:
            band[:] = np.interp(frames, frames[voiced], band[voiced])
        log_f0 = np.interp(frames, frames[voiced], np.log(f0_hz[voiced]))
        trusted = recording.doubts[start:stop][contexts.tokens] < 1
        examples.append(Example(clause, contexts, parameters, log_f0, edges - edges[0], trusted))
    return examples


def _frame_edges(edges_s: list[float]) -> Ints:
    """Add the silences, and move edges, evenly both ways, until every phone is long enough."""
    least = _LEAST_PHONE_FRAMES * np.arange(len(edges_s))
    slack = np.round(np.array(edges_s) / FRAME_S).astype(np.int64) - least
    later, earlier = np.maximum.accumulate(slack), np.minimum.accumulate(slack[::-1])[::-1]
    edges = (later + earlier) // 2 + least
    return np.concatenate([[edges[0] - _SILENCE_FRAMES], edges, [edges[-1] + _SILENCE_FRAMES]])
