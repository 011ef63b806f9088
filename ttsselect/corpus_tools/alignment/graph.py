"""A transcript as a graph of HMM states, and a path through it as times."""

from dataclasses import dataclass, replace

import numpy as np

from ttsselect.corpus_tools.alignment.states import (
    ANY_SPEECH,
    PAUSE,
    PhoneStates,
    State,
    english_states,
    syllable_states,
)
from ttsselect.corpus_tools.analysis.frames import HOP_S
from ttsselect.hmm.trellis import START, StateGraph
from ttsselect.records.utterance import (
    Break,
    EnglishWord,
    Floats,
    Ints,
    Seconds,
    Syllable,
    Utterance,
)

NO_TOKEN = -1

# Costs are in units of log likelihood.
_PAUSE_FRAMES = 6  # anything shorter is a stop's closure
_PAUSE_COST, _PAUSE_IN_WORD_COST = 15.0, 60.0
_OTHER_READING_COST = 25.0
_FRAMES_FOR_A_FOREIGN_PHONE = 3
_MOST_READINGS = 6


@dataclass(frozen=True, slots=True)
class TranscriptGraph:
    """The paths of HMM states that a transcript allows, and what each state stands for."""

    graph: StateGraph
    models: Ints  # the model behind each score column; column 0 is the pause
    # For each state: its token, which of the token's readings it is in, and which phone of that.
    tokens: Ints
    readings: Ints
    phones: Ints


def _readings(syllable: Syllable) -> list[str]:
    """The expected reading, then the others that differ in more than tone."""
    by_sound: dict[str, str] = {}
    for reading in (syllable.pinyin, *syllable.other_readings):
        by_sound.setdefault(reading[:-1], reading)
    return list(by_sound.values())[:_MOST_READINGS]


def pronunciations(token: Syllable | EnglishWord, language: str) -> list[tuple[PhoneStates, ...]]:
    """The states of each way to say a token."""
    unknown = (ANY_SPEECH,) * _FRAMES_FOR_A_FOREIGN_PHONE
    if isinstance(token, EnglishWord):
        return [tuple(english_states(p) if language == "en" else unknown for p in token.phones)]
    if token.spelled or language != "zh":
        return [((), unknown * 2)]
    return [syllable_states(reading) for reading in _readings(token)]


class GraphBuilder:
    """Adds chains of states in order. States not yet in `model_ids` are added to it."""

    def __init__(self, model_ids: dict[State, int]) -> None:
        self._model_ids, self._columns = model_ids, {model_ids[PAUSE]: 0}
        self._rows: list[tuple[int, int, int, int]] = []
        self._entry_costs: list[float] = []
        self._predecessors: list[list[int]] = []

    def chain(
        self,
        phones: tuple[PhoneStates, ...],
        after: list[int],
        cost: float,
        token: int = NO_TOKEN,
        reading: int = 0,
    ) -> int:
        """Add phones that are entered from any of the states `after`. Returns their last state."""
        for phone, states in enumerate(phones):
            for state in states:
                model = self._model_ids.setdefault(state, len(self._model_ids))
                column = self._columns.setdefault(model, len(self._columns))
                self._rows.append((column, token, reading, phone))
                self._entry_costs.append(cost)
                self._predecessors.append(after)
                after, cost = [len(self._rows) - 1], 0.0
        return len(self._rows) - 1

    def finish(self, ends: list[int]) -> TranscriptGraph:
        """The graph whose paths end in one of these states."""
        columns, tokens, readings, phones = np.array(self._rows, np.int32).T
        graph = StateGraph.of(columns.copy(), self._entry_costs, self._predecessors, ends)
        return TranscriptGraph(graph, np.array(list(self._columns)), tokens, readings, phones)


def transcript_graph(
    utterance: Utterance, language: str, model_ids: dict[State, int]
) -> TranscriptGraph:
    """Every way to say the utterance. States not yet in `model_ids` are added to it."""
    builder = GraphBuilder(model_ids)
    chain = builder.chain
    ends = [START, chain(((PAUSE,),), [START], 0.0)]
    for index, token in enumerate(utterance.tokens):
        ends = [
            chain(phones, ends, _OTHER_READING_COST if reading else 0.0, index, reading)
            for reading, phones in enumerate(pronunciations(token, language))
        ]
        is_last = index == len(utterance.tokens) - 1
        cost = _PAUSE_COST if token.ends_word else _PAUSE_IN_WORD_COST
        if is_last or token.break_after >= Break.CLAUSE:
            cost = 0.0
        pause = (PAUSE,) * (1 if is_last else _PAUSE_FRAMES)
        ends = [*ends, chain((pause,), ends, cost)]
    return builder.finish(ends)


def token_means(owners: Ints, values: Floats) -> Floats:
    """Each token's mean of a value, given the token of each frame or NO_TOKEN."""
    return np.bincount(owners + 1, values)[1:] / np.bincount(owners + 1)[1:]


def read_path(
    utterance: Utterance, transcript: TranscriptGraph, path: Ints
) -> tuple[Utterance, list[list[Seconds]]]:
    """The utterance with the readings that the path took, and each token's phone edges."""
    owners = transcript.tokens[path]
    spoken = np.flatnonzero(owners != NO_TOKEN)
    tokens, edges_s = [], []
    for token, frames in zip(
        utterance.tokens, np.split(spoken, np.flatnonzero(np.diff(owners[spoken])) + 1), strict=True
    ):
        phone_count = len(token.phones) if isinstance(token, EnglishWord) else 2
        starts = np.searchsorted(transcript.phones[path[frames]], np.arange(phone_count + 1))
        edges_s.append(((frames[0] + starts) * HOP_S).tolist())
        reading = transcript.readings[path[frames[0]]]
        if reading and isinstance(token, Syllable):
            heard = _readings(token)[reading]
            token = replace(token, lexical=heard, pinyin=heard)
        tokens.append(token)
    return replace(utterance, tokens=tuple(tokens)), edges_s
