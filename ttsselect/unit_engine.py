"""The unit selection engine: targets, then units, then a waveform."""

from dataclasses import dataclass, replace

import numpy as np

from ttsselect.prosody_nn.network import ProsodyNetwork
from ttsselect.selection.search import Recipe, Search
from ttsselect.unitdb.reading import VoiceFile
from ttsselect.units import FIRST_FINAL_PART, PARTS, Choice, Targets
from ttsselect.utterance import Spoken, Syllable, Utterance, reading_key
from ttsselect.wsola.plan import Plan, plan_changes
from ttsselect.wsola.render import Rendering, render


@dataclass(frozen=True, slots=True)
class Working:
    """Every step of speaking one clause."""

    clause: Utterance
    targets: Targets
    choice: Choice
    plan: Plan
    rendering: Rendering


@dataclass(frozen=True, slots=True)
class UnitEngine:
    file: VoiceFile
    network: ProsodyNetwork
    search: Search
    method: str = "auto"
    recipe: Recipe | None = None
    workings: list[Working] | None = None  # if given, each clause's steps are added to it

    @classmethod
    def open(cls, file: VoiceFile) -> "UnitEngine":
        return cls(file, ProsodyNetwork(file.arrays("prosody")), Search(file))

    @property
    def sample_rate(self) -> int:
        return int(self.file.facts["sample_rate"])

    def has_recorded(self, sentence: Utterance) -> bool:
        return self.file.recorded(reading_key(sentence.tokens)) is not None

    def speak(self, clause: Utterance) -> Spoken:
        syllables = [token for token in clause.tokens if isinstance(token, Syllable)]
        targets = self.network.predict(syllables, clause.question)
        recorded = self.file.recorded(reading_key(syllables))
        is_whole = recorded is not None and len(recorded) == len(syllables)
        if recorded is not None and is_whole:
            choice = self._whole_recording(recorded, sum(s.ends_word for s in syllables))
            targets = replace(targets, pause_after_s=np.zeros(len(syllables)))
        else:
            choice = self.search.choose(syllables, targets, self.recipe)
        styles = [syllable.style for syllable in syllables]
        mend = self.method != "none" and not is_whole
        plan = plan_changes(choice, targets, styles, self.sample_rate, mend)
        method = "auto" if self.method == "none" else self.method
        rendering = render(plan, self.file.audio, self.sample_rate, method)
        if self.workings is not None:
            self.workings.append(Working(clause, targets, choice, plan, rendering))
        lasts = np.flatnonzero(choice.parts == PARTS - 1)
        spans = np.column_stack(
            [rendering.starts[np.append(0, lasts[:-1] + 1)], rendering.ends[lasts]]
        )
        if is_whole:
            spans[:, 1] -= self._pauses_kept(recorded, plan, lasts)
        return Spoken(rendering.samples, spans / self.sample_rate)

    def _whole_recording(self, recorded: range, word_count: int) -> Choice:
        """A recording as one piece: each pause in it is added to the final before it."""
        units = self.file.units[recorded.start : recorded.stop].copy()
        units["cuts"][:-1, -1] = units["cuts"][1:, 0]
        units["tail"][:-1] = 0
        has_part = (units["initial"] > 0)[:, None] | (np.arange(PARTS) >= FIRST_FINAL_PART)
        owners, parts = np.array(np.nonzero(has_part), np.int32)
        costs = np.zeros(len(owners))
        run_words = np.full(len(owners), word_count, np.int32)
        return Choice(
            owners, parts, owners + recorded.start, units[owners], costs, costs, run_words
        )

    def _pauses_kept(self, recorded: range, plan: Plan, lasts: np.ndarray) -> np.ndarray:
        """How many samples at the end of each syllable of a whole recording are really pause."""
        units = self.file.units[recorded.start : recorded.stop]
        pauses = np.maximum(plan.ends[lasts] - units["cuts"][:, -1] - units["tail"], 0)
        return pauses * plan.lengths[lasts] // (plan.ends - plan.starts)[lasts]
