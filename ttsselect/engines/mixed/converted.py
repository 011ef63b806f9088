"""English from the vocoder, with the Mandarin speaker's vocal tract length and spectrum."""

from collections.abc import Callable
from dataclasses import replace
from typing import Protocol, TypeAlias

import numpy as np

from ttsselect.engines.mixed.carriers import english_probe
from ttsselect.engines.mixed.measurement import measure
from ttsselect.engines.mixed.speaker_profile import measure_spectrum
from ttsselect.engines.mixed.timbre import Timbre
from ttsselect.records.utterance import Arrays, Floats, Spoken, Utterance, to_samples

# From an F0 track in Hz and each token's span in seconds, to the F0 track to speak with.
Retune: TypeAlias = Callable[[Floats, Floats], Floats]


class RetunableEngine(Protocol):
    sample_rate: int

    def speak(self, clause: Utterance, retune: Retune | None = None) -> Spoken: ...


class ConvertedEnglish:
    def __init__(
        self,
        engine: RetunableEngine,
        english_speaker: Arrays,
        mandarin_speaker: Arrays,
        sample_rate: int,
        mandarin_semitones: float,
    ) -> None:
        self._engine = engine
        self.sample_rate = sample_rate
        # A statistical voice is duller than its recordings, so what it says is measured.
        probe = english_probe()
        spoken = engine.speak(probe)
        spectrum_db = measure_spectrum(spoken.samples, engine.sample_rate)
        source = {**english_speaker, "spectrum_db": spectrum_db}
        semitones = measure(spoken, probe.tokens, engine.sample_rate).semitones
        shift = 0.0
        if np.isfinite(semitones).any():
            shift = mandarin_semitones - float(np.nanmedian(semitones))
        self._timbre = Timbre(source, engine.sample_rate, mandarin_speaker, sample_rate, shift)

    def speak(self, clause: Utterance, wanted: slice, retune: Retune) -> Spoken:
        # The conversion will multiply pitch and pace by the warp.
        warp = self._timbre.warp
        tokens = tuple(
            replace(token, style=replace(token.style, speed=token.style.speed / warp))
            for token in clause.tokens
        )
        whole = self._engine.speak(
            replace(clause, tokens=tokens), lambda f0_hz, spans_s: retune(f0_hz, spans_s) / warp
        )
        spans_s = whole.spans_s[wanted] / warp
        start = to_samples(spans_s[0, 0], self.sample_rate)
        end = to_samples(spans_s[-1, 1], self.sample_rate)
        samples = self._timbre.convert(whole.samples)[start:end]
        return Spoken(samples, np.minimum(spans_s - spans_s[0, 0], len(samples) / self.sample_rate))
