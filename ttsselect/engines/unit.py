"""The unit selection engine: targets, then units, then a waveform, mended toward the targets."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ttsselect.engines.prompts import Prompt, Prompts
from ttsselect.prosody_nn.acoustic import AcousticModel
from ttsselect.prosody_nn.network import ProsodyNetwork
from ttsselect.records.intonation import asks_yes_or_no, question_rise_semitones
from ttsselect.records.pauses import Pauses
from ttsselect.records.units import POINTS, STEPS, Choice, Targets
from ttsselect.records.utterance import Floats, Ints, Spoken, Style, Syllable, Utterance
from ttsselect.selection.search import Search
from ttsselect.selection.weights import Weights, mended_weights
from ttsselect.unitdb.reading import VoiceFile
from ttsselect.wsola.differential_filter import DifferentialFilter, Guide
from ttsselect.wsola.hnm.durations import with_phone_rules
from ttsselect.wsola.plan.changes import Plan, plan_changes
from ttsselect.wsola.plan.cuts import LAST_PART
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
        return self._prompt(sentence) is not None

    def _prompt(self, sentence: Utterance) -> Prompt | None:
        """A recorded statement will do for a question, where the method can give it the rise."""
        return self.prompts.find(sentence, or_statement=self.method != "none")

    def speak(self, clause: Utterance) -> Spoken:
        syllables = [token for token in clause.tokens if isinstance(token, Syllable)]
        styles, as_recorded = [syllable.style for syllable in syllables], self.method == "none"
        targets = self.network.predict(
            syllables, before=clause.tokens_before, after=clause.tokens_after, is_linear=as_recorded
        )
        differential = self.filter if self.method == "auto" else None
        prompt, pauses = self._prompt(clause), None
        needs_rise = clause.question and not (prompt and prompt.is_question)
        if prompt:
            choice, pauses = self.prompts.whole(prompt.units, sum(s.ends_word for s in syllables))
            targets = replace(targets, pause_after_s=np.zeros(len(syllables)))
        else:
            # A question word marks a question by itself, and "none" moves no pitch, so for these
            # the search only aims higher.
            if needs_rise and (as_recorded or not asks_yes_or_no(clause)):
                targets, needs_rise = _raised_targets(targets), False
            sizes = len(self.file.units), self.file.facts["recordings"]
            weights = mended_weights(*sizes) if differential else Weights()
            choice = self.search.choose(syllables, targets, weights)
        mend = not (as_recorded or prompt)
        plan = plan_changes(choice, targets, styles, self.sample_rate, mend)
        if self.method == "hnm":
            plan = with_phone_rules(plan)
        if needs_rise:  # laid over the finished statement, so that no choice of units can undo it
            targets, plan = _raised_targets(targets), _raised_plan(plan)
        rendering = render(plan, self.file.joined_audio, self.sample_rate, self.method)
        samples, mended_db = rendering.samples, np.zeros(len(choice.parts))
        if differential and plan.mending_shares.any():
            guide = _guide(targets, plan, rendering, styles)
            samples, at_knots_db = differential.mend(samples, guide)
            mended_db = at_knots_db.reshape(-1, STEPS + 1).mean(axis=1)
        trace = Trace(clause, targets, choice, plan, rendering, mended_db)
        return Spoken(samples, _spans(plan, rendering, pauses) / self.sample_rate, trace)


def _spans(plan: Plan, rendering: Rendering, recorded_pauses: Ints | None) -> Floats:
    """Each syllable's start and end. In a whole recording, its last step also holds its pause."""
    (lasts,) = (plan.cuts.parts == LAST_PART).nonzero()
    firsts = plan.cuts.syllables.searchsorted(plan.cuts.syllables[lasts])
    spans = np.array([rendering.starts[firsts], rendering.ends[lasts]], np.float64).T
    if recorded_pauses is not None:
        last_steps = np.diff(plan.cuts.sources[lasts])[:, -1]
        spans[:, 1] -= recorded_pauses * plan.lengths[lasts, -1] / np.maximum(last_steps, 1)
    return spans


def _raised_targets(targets: Targets) -> Targets:
    edges = np.arange(len(targets.pitch) + 1)
    places = edges[:-1, None] + np.linspace(0, 1, POINTS)
    pitch = targets.pitch + question_rise_semitones(places, edges)
    return replace(targets, pitch=pitch.astype(np.float32))


def _raised_plan(plan: Plan) -> Plan:
    edges = np.append(0, plan.times[plan.cuts.parts == LAST_PART, -1])
    rise = question_rise_semitones(plan.times, edges)
    return plan._replace(shift_semitones=plan.shift_semitones + rise)


def _guide(targets: Targets, plan: Plan, rendering: Rendering, styles: Sequence[Style]) -> Guide:
    """The trajectory at the chosen units' own points, so that no time warping is needed."""
    assert targets.trajectory is not None
    cuts, knots = plan.cuts, np.maximum.accumulate(rendering.knots.ravel(), dtype=np.float64)
    trajectory = targets.trajectory[cuts.syllables[:, None], cuts.places].reshape(len(knots), -1)
    shares = plan.mending_shares.repeat(STEPS + 1).reshape(-1, STEPS + 1)
    # The dying tail before a pause is no part of the model, and nor is the pause.
    for slot in np.flatnonzero(cuts.pause_after[:-1]):
        shares[slot, -1], shares[slot + 1, 0] = 0, 0
    shares[-1, -1] = 0
    volumes_db = np.array([style.volume_db for style in styles])[cuts.syllables].repeat(STEPS + 1)
    return Guide(knots, trajectory, shares.ravel(), volumes_db)
