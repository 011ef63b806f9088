"""The unit selection engine: targets, then units, then a waveform, mended toward the targets."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ttsselect.engines.prompts import Prompts
from ttsselect.prosody_nn.acoustic import AcousticModel
from ttsselect.prosody_nn.network import ProsodyNetwork
from ttsselect.records.intonation import asks_yes_or_no, question_rise_semitones
from ttsselect.records.pauses import Pauses
from ttsselect.records.units import PARTS, POINTS, STEPS, Choice, Targets
from ttsselect.records.utterance import Floats, Spoken, Style, Syllable, Utterance
from ttsselect.selection.search import Recipe, Search
from ttsselect.selection.weights import Weights, mended_weights
from ttsselect.unitdb.reading import VoiceFile
from ttsselect.wsola.differential_filter import DifferentialFilter, Guide
from ttsselect.wsola.plan.changes import Plan, plan_changes
from ttsselect.wsola.render import Rendering, render


@dataclass(frozen=True, slots=True)
class Trace:
    """Every step of speaking one clause."""

    clause: Utterance
    targets: Targets
    choice: Choice
    plan: Plan
    rendering: Rendering
    mended_db: Floats  # for each half-phone, the RMS gain of the differential filter


@dataclass(frozen=True, slots=True)
class UnitEngine:
    file: VoiceFile
    network: ProsodyNetwork
    search: Search
    prompts: Prompts
    filter: DifferentialFilter | None  # where the voice has an acoustic model
    method: str = "auto"
    recipe: Recipe | None = None

    @classmethod
    def open(cls, file: VoiceFile) -> "UnitEngine":
        acoustic = differential = None
        if "acoustic" in file.models:
            acoustic = AcousticModel(file.arrays("acoustic"))
            bands = file.arrays("filter_bank").get("bands", np.zeros(0))
            differential = DifferentialFilter(file.facts["sample_rate"], bands, acoustic.speaker)
        pauses = Pauses.from_arrays(file.arrays("pauses"))
        network = ProsodyNetwork(file.arrays("prosody"), pauses, acoustic)
        return cls(file, network, Search(file), Prompts(file), differential)

    @property
    def sample_rate(self) -> int:
        return int(self.file.facts["sample_rate"])

    def has_recorded(self, sentence: Utterance) -> bool:
        return self._recording_of(sentence) is not None

    def _recording_of(self, sentence: Utterance) -> range | None:
        """A recorded statement will do for a question, where the method can give it the rise."""
        recorded = self.prompts.find(sentence)
        if recorded is None and sentence.question and self.method != "none":
            return self.prompts.find(replace(sentence, question=False))
        return recorded

    def speak(self, clause: Utterance) -> Spoken:
        syllables = [token for token in clause.tokens if isinstance(token, Syllable)]
        targets = self.network.predict(
            syllables,
            before=clause.tokens_before,
            after=clause.tokens_after,
            is_linear=self.method == "none",
        )
        differential = self.filter if self.method == "auto" else None
        recorded = self._recording_of(clause)
        needs_rise = clause.question and self.prompts.find(clause) is None
        # A question word marks a question by itself, and "none" moves no pitch.
        if needs_rise and not recorded and (self.method == "none" or not asks_yes_or_no(clause)):
            targets, needs_rise = _raised_targets(targets), False
        if recorded:
            choice, pauses = self.prompts.whole(recorded, sum(s.ends_word for s in syllables))
            targets, mend = replace(targets, pause_after_s=np.zeros(len(syllables))), False
        else:
            sizes = len(self.file.units), self.file.facts["recordings"]
            weights = mended_weights(*sizes) if differential else Weights()
            choice, pauses = self.search.choose(syllables, targets, weights, self.recipe), None
            mend = self.method != "none"
        styles = [syllable.style for syllable in syllables]
        method = "auto" if self.method == "none" else self.method
        plan = plan_changes(choice, targets, styles, self.sample_rate, method, mend)
        if needs_rise:  # laid over the finished statement, so that no choice of units can undo it
            targets, plan = _raised_targets(targets), _raised_plan(plan, choice)
        rendering = render(plan, self.file.audio, self.sample_rate, method)
        samples, mended_db = rendering.samples, np.zeros(len(choice.parts))
        if differential and plan.mending_shares.any():
            guide = _guide(targets, choice, plan, rendering, styles)
            samples, at_knots_db = differential.mend(samples, guide)
            mended_db = at_knots_db.reshape(-1, STEPS + 1).mean(axis=1)

        lasts = np.flatnonzero(choice.parts == PARTS - 1)
        starts = rendering.starts[choice.syllables.searchsorted(np.arange(len(syllables)))]
        ends = rendering.ends[lasts].astype(np.float64)
        if pauses is not None:
            last_steps = np.diff(plan.cuts.sources[lasts])[:, -1]
            ends -= pauses * plan.lengths[lasts, -1] / np.maximum(last_steps, 1)
        trace = Trace(clause, targets, choice, plan, rendering, mended_db)
        return Spoken(samples, np.array([starts, ends]).T / self.sample_rate, trace)


def _raised_targets(targets: Targets) -> Targets:
    edges = np.arange(len(targets.pitch) + 1)
    places = edges[:-1, None] + np.linspace(0, 1, POINTS)
    pitch = targets.pitch + question_rise_semitones(places, edges)
    return replace(targets, pitch=pitch.astype(np.float32))


def _raised_plan(plan: Plan, choice: Choice) -> Plan:
    step_ends = np.cumsum(plan.lengths).reshape(plan.lengths.shape)
    times = np.column_stack([step_ends - plan.lengths, step_ends[:, -1]])
    edges = np.append(0, times[choice.parts == PARTS - 1, -1])
    rise = question_rise_semitones(times, edges)
    return replace(plan, shift_semitones=plan.shift_semitones + rise)


def _guide(
    targets: Targets, choice: Choice, plan: Plan, rendering: Rendering, styles: Sequence[Style]
) -> Guide:
    """The trajectory at the chosen units' own points, so that no time warping is needed."""
    assert targets.trajectory is not None
    trajectory = targets.trajectory[choice.syllables[:, None], plan.cuts.places]
    volumes_db = np.array([style.volume_db for style in styles], np.float32)
    shares = plan.mending_shares.repeat(STEPS + 1).reshape(-1, STEPS + 1)
    # The dying tail before a pause is no part of the model, and nor is the pause.
    before_pauses = np.flatnonzero(plan.pause_after[:-1])
    shares[before_pauses, -1] = 0
    shares[before_pauses + 1, 0] = 0
    shares[-1, -1] = 0
    knots = np.maximum.accumulate(rendering.knots.ravel())
    volumes_db = volumes_db[choice.syllables].repeat(STEPS + 1)
    return Guide(knots, trajectory.reshape(len(knots), -1), shares.ravel(), volumes_db)
