"""Voice: runs the stages of `say`."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self, TypedDict, Unpack

import numpy as np

from ttsselect.catalogue.installed import BUILT_IN, find_voice
from ttsselect.dsp.blas import one_blas_thread
from ttsselect.dsp.limiter import limited
from ttsselect.engines.clauses import checked_style, clauses_of, pause_after_s, styled
from ttsselect.engines.protocol import Engine
from ttsselect.engines.room_tone import fill_pauses
from ttsselect.engines.unit import Trace, UnitEngine
from ttsselect.errors import TtsselectError
from ttsselect.frontend import Lexicon, read_text
from ttsselect.records.pauses import Pauses
from ttsselect.records.utterance import (
    EnglishWord,
    Samples,
    Seconds,
    Spoken,
    Syllable,
    Utterance,
    to_samples,
)
from ttsselect.speech import Speech, concatenate, from_spoken, tightened
from ttsselect.unitdb.reading import VoiceFile
from ttsselect.wsola import modification

if TYPE_CHECKING:
    from ttsselect.explain.explanation import Explanation
    from ttsselect.hmm.synthesis.engine import HmmEngine

METHODS = modification.METHODS
# Players and sound cards swallow the first and last moments of a stream.
_LEAD_IN_S, _LEAD_OUT_S = 0.05, 0.15
_SILENCE_FOR_NOTHING_S = 0.25
_LONGEST_QUIET_CHUNK_S = 10.0
_MOST_MIXED_ENGINES = 16

_Chunk = tuple[Speech, Trace | None]


class Settings(TypedDict, total=False):
    speed: float  # 1 is the voice's own pace
    pitch: float  # semitones
    volume: float  # dB
    engine: str | None  # "unit" or "hmm"; by default the first of Voice.engines
    method: str  # one of METHODS
    lexicon: "Lexicon | str | os.PathLike[str] | None"
    ssml: bool
    readings: str | None  # "cn" or "tw"; by default those that the voice was built with
    punctuation: str  # "none" or "all"
    brackets: str  # "speak" or "skip"
    english_voice: "Voice | str | os.PathLike[str] | None"


class Voice:
    """An open voice file. One may be used from several threads at once."""

    def __init__(self, file: VoiceFile) -> None:
        self._file = file
        self.name: str = file.facts["name"]
        self.sample_rate: int = file.facts["sample_rate"]
        models = {"unit": "units", "hmm": "hmm"}
        self.engines = tuple(name for name, model in models.items() if model in file.models)
        self._mixed_engines: dict[tuple[Engine, object], Engine] = {}

    @classmethod
    def open(cls, voice: str | os.PathLike[str] | None = None) -> Self:
        """Open a voice file or an installed voice; without either, the default voice."""
        return cls(VoiceFile(find_voice(voice)))

    def close(self) -> None:
        """Release the file. The voice cannot speak after this."""
        self._file.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def info(self) -> dict[str, Any]:
        """Its name, language, credit, licence, sample rate, corpus size, format and engines."""
        return {**self._file.facts, "format": self._file.format, "engines": list(self.engines)}

    def say(self, text: str, **settings: Unpack[Settings]) -> Speech:
        """Speak a whole text. Raises TtsselectError for a bad setting or bad markup.

        speed          0.25 to 4, where 1 is the speaker's own pace
        pitch          -12 to 12 semitones
        volume         -60 to 20 dB
        engine         "unit" joins recordings and "hmm" vocodes; by default the first of `engines`
        method         how units are changed: "auto", "none", "psola", "wsola" or "hnm"
        lexicon        the path of a file of words and their readings
        ssml           whether the text is SSML
        readings       "cn" for the mainland's or "tw" for Taiwan's; by default the voice's own
        punctuation    "all" names every mark; "none" names only a mark that stands alone
        brackets       "skip" leaves out stage directions in brackets or between asterisks
        english_voice  the Voice, or its name or path, that English words are made from
        """
        return concatenate(self.stream(text, **settings))

    def stream(self, text: str | Iterable[str], **settings: Unpack[Settings]) -> Iterator[Speech]:
        """A Speech for each clause as it is ready. An iterable is one text arriving in pieces.

        The settings are those of `say`.
        """
        return (tightened(chunk) for chunk, _ in self._stream(text, settings))

    def explain(self, text: str, **settings: Unpack[Settings]) -> "Explanation":
        """The speech, with where each piece of it came from and what was done to it."""
        from ttsselect.explain.explanation import explain

        chunks, traces = zip(*self._stream(text, settings), strict=True)
        return explain(chunks, traces, self._file)

    def _stream(self, text: str | Iterable[str], settings: Settings) -> Iterator[_Chunk]:
        """Not itself a generator, so that bad settings are refused at the call."""
        if unknown := settings.keys() - Settings.__annotations__.keys():
            raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
        style = checked_style(
            settings.get("speed", 1.0), settings.get("pitch", 0.0), settings.get("volume", 0.0)
        )
        name, english_voice = settings.get("engine"), settings.get("english_voice")
        engine = self._engine(name or self.engines[0], settings.get("method", "auto"))
        if english_voice is not None:
            self._mixed_engine(engine, english_voice)
        lexicon = settings.get("lexicon")
        if lexicon is not None and not isinstance(lexicon, Lexicon):
            lexicon = Lexicon.load(lexicon)
        sentences = read_text(
            text,
            lexicon=lexicon,
            ssml=settings.get("ssml", False),
            language=self._file.facts["language"],
            readings=settings.get("readings") or self._file.facts.get("readings", "cn"),
            punctuation=settings.get("punctuation", "none"),
            brackets=settings.get("brackets", "speak"),
        )
        return self._speak((styled(s, style) for s in sentences), engine, english_voice)

    def _speak(
        self, sentences: Iterable[Utterance], engine: Engine, english_voice: Any
    ) -> Iterator[_Chunk]:
        # A usual pause goes before the next clause, so that a text never ends in a long silence.
        owed_s, volume_db, is_silent = _LEAD_IN_S, 0.0, True
        for sentence in sentences:
            if sentence.pause_before_s:
                yield from self._quiet(sentence.pause_before_s, volume_db)
                owed_s, is_silent = 0.0, False
            clauses = list(clauses_of(sentence))
            if len(clauses) > 1 and engine.has_recorded(sentence):
                clauses = list(clauses_of(sentence, at_punctuation=False))
            for clause in clauses:
                with one_blas_thread():
                    spoken = self._engine_for(clause, engine, english_voice).speak(clause)
                pause_s = pause_after_s(clause, self._pauses)
                volume_db = clause.tokens[-1].style.volume_db
                after_s = min(pause_s, _LEAD_OUT_S)
                yield self._finished(clause, spoken, owed_s, after_s), spoken.trace
                owed_s, is_silent = pause_s - after_s, False
                if clause.tokens[-1].pause_after_s is not None:
                    yield from self._quiet(owed_s, volume_db)
                    owed_s = 0.0
        if is_silent:
            silence = np.zeros(to_samples(_SILENCE_FOR_NOTHING_S, self.sample_rate), np.float32)
            yield Speech(silence, self.sample_rate), None

    def _finished(
        self, clause: Utterance, spoken: Spoken, before_s: Seconds, after_s: Seconds
    ) -> Speech:
        rate = self.sample_rate
        before = to_samples(before_s, rate)
        samples = np.zeros(before + len(spoken.samples) + to_samples(after_s, rate), np.float32)
        samples[before:][: len(spoken.samples)] = spoken.samples
        spans_s = spoken.spans_s + before / rate
        fill_pauses(samples, spans_s, self._room_at(clause.tokens[0].style.volume_db), rate)
        return from_spoken(clause, Spoken(limited(samples, rate), spans_s), rate)

    def _quiet(self, length_s: Seconds, volume_db: float) -> Iterator[_Chunk]:
        while length_s > 0:
            count = to_samples(min(length_s, _LONGEST_QUIET_CHUNK_S), self.sample_rate)
            yield Speech(np.resize(self._room_at(volume_db), count), self.sample_rate), None
            length_s -= _LONGEST_QUIET_CHUNK_S

    def _room_at(self, volume_db: float) -> Samples:
        return self._room * np.float32(10 ** (volume_db / 20)) if volume_db else self._room

    @cached_property
    def _pauses(self) -> Pauses:
        return Pauses.from_arrays(self._file.arrays("pauses"))

    @cached_property
    def _room(self) -> Samples:
        quiet = self._file.arrays("room").get("quiet", np.zeros(1))
        return np.nan_to_num(quiet.astype(np.float32).ravel())

    @cached_property
    @one_blas_thread()
    def _unit_engine(self) -> UnitEngine:
        return UnitEngine.open(self._file)

    @cached_property
    @one_blas_thread()
    def _hmm_engine(self) -> "HmmEngine":
        from ttsselect.hmm.synthesis.engine import HmmEngine

        return HmmEngine(self._file.arrays("hmm"))

    def _engine(self, name: str, method: str) -> Engine:
        if method not in METHODS:
            raise TtsselectError(f"there is no method {method!r}; use {', '.join(METHODS)}")
        if name not in self.engines:
            cure = f"use {' or '.join(self.engines)}"
            if name == "hmm":
                cure = "build it again without --no-hmm"
            raise TtsselectError(f"the voice {self.name} has no {name!r} engine; {cure}")
        return self._hmm_engine if name == "hmm" else replace(self._unit_engine, method=method)

    def _engine_for(self, clause: Utterance, engine: Engine, english_voice: Any) -> Engine:
        if self._file.facts["language"] == "en":
            if any(isinstance(token, Syllable) for token in clause.tokens):
                raise TtsselectError(
                    f"the voice {self.name} speaks only English; for Chinese choose a Mandarin "
                    "voice, and give this one as --english-voice"
                )
        elif any(isinstance(token, EnglishWord) for token in clause.tokens):
            return self._mixed_engine(engine, english_voice or BUILT_IN["builtin-en"])
        return engine

    def _mixed_engine(self, engine: Engine, english_voice: Any) -> Engine:
        from ttsselect.engines.mixed import MixedEngine

        if mixed := self._mixed_engines.get((engine, english_voice)):
            return mixed
        english = english_voice if isinstance(english_voice, Voice) else Voice.open(english_voice)
        if english._file.facts["language"] != "en":
            raise TtsselectError(
                f"{english.name} is not an English voice; build one with --language en"
            )
        speakers = (voice._file.arrays("speaker") for voice in (self, english))
        mixed = MixedEngine(engine, english._hmm_engine, *speakers)
        if len(self._mixed_engines) < _MOST_MIXED_ENGINES:
            self._mixed_engines[engine, english_voice] = mixed
        return mixed
