"""What the page can ask for and do, apart from HTTP. Any thread may call any method."""

import shutil
import threading
from collections.abc import Mapping
from contextlib import closing, suppress
from dataclasses import asdict, replace
from datetime import date
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from ttsselect.catalogue import installed
from ttsselect.catalogue.naming import file_stamp, free_name
from ttsselect.corpus_tools.analysis.frames import frames_of_any_speaker
from ttsselect.corpus_tools.checks.word_check import WordCheck
from ttsselect.corpus_tools.report.advice import GOOD_MINUTES, USABLE_MINUTES
from ttsselect.corpus_tools.script_selection import (
    choose_script,
    new_sounds,
    sentence_sounds,
    sounds_in,
)
from ttsselect.errors import TtsselectError
from ttsselect.records.utterance import Samples
from ttsselect.server.refusal import Refusal, shown
from ttsselect.studio.building import Builder, BuildStatus
from ttsselect.studio.checks import Verdict, check_take
from ttsselect.studio.folder import SavedTake, StudioFolder, take_name
from ttsselect.studio.prompts import Prompt, own_sentences, read_prompt, shipped_sentences
from ttsselect.studio.settings import StudioSettings, parse_settings
from ttsselect.unitdb.atomic_write import replacing
from ttsselect.unitdb.reading import VoiceFile

_ANSWERS = ("name", "script", "readings", "own_text", "trust_text")
_SUGGESTED = 10
_sounds = lru_cache(8192)(sentence_sounds)


class Session:
    """One speaker recording into one folder."""

    def __init__(self, folder: StudioFolder) -> None:
        self._folder = folder
        self._settings = folder.load_settings()
        self._writing = threading.RLock()
        self._words = WordCheck()
        self.builder = Builder(folder.path, folder.voice_path)

    @property
    def settings(self) -> StudioSettings:
        """Raises Refusal until the speaker has given their name and consent."""
        if self._settings is None:
            raise Refusal("fill in the first page before recording", "not_set_up", status=409)
        return self._settings

    def warm_up(self) -> None:
        """Load the models and compiled code that the first take would wait for."""
        noise = np.random.default_rng(0).normal(0, 0.1, 48_000).astype(np.float32)
        check_take(noise, 48_000, None, None)
        frames = frames_of_any_speaker(noise, 48_000)
        WordCheck().learn(frames, read_prompt("你好", "cn").utterance)

    def state(self) -> dict[str, Any]:
        """All that the page shows."""
        state = {"folder": str(self._folder.path.absolute()), "settings": None}
        if self._settings is None:
            return state
        takes, skipped = self._takes(), set(self.settings.skipped)
        prompts = {take_name(sentence): self._read(sentence) for sentence in self._script()}
        prompts |= {name: take.prompt for name, take in takes.items()}
        sentences = [
            {
                "name": name,
                "text": prompt.text,
                "recorded": name in takes,
                "version": takes[name].version if name in takes else "",
                "skipped": name in skipped,
            }
            for name, prompt in prompts.items()
        ]
        progress = {
            "takes": len(takes),
            "seconds": round(sum(take.length_s for take in takes.values()), 2),
            "syllables": len({said for take in takes.values() for said in take.prompt.pinyin}),
            "all_syllables": len({said for prompt in prompts.values() for said in prompt.pinyin}),
        }
        return state | {
            "settings": self.settings,
            "sentences": sentences,
            "progress": progress,
            "build": self.builder.status,
            "voice": self._voice_facts(),
            "enough_minutes": {"usable": USABLE_MINUTES, "good": GOOD_MINUTES},
        }

    def set_up(self, fields: Mapping[str, Any]) -> dict[str, Any]:
        """Take the first page's answers, and return the new state."""
        with self._writing:
            old = self._settings
            kept = asdict(old) if old else {"consented_on": date.today().isoformat()}
            if fields.get("consent") is not True:
                kept["consented_on"] = ""
            new = parse_settings(kept | {name: fields.get(name, "") for name in _ANSWERS})
            if old and old.name != new.name:  # it may be another speaker
                new = replace(new, installed_as="")
            if old and (old.script, old.readings) != (new.script, new.readings) and self._takes():
                message = "the script and readings are fixed by the first take; use a new folder"
                raise Refusal(message, "settings_fixed", status=409)
            if new.own_text and not own_sentences(new.own_text, new.readings):
                raise Refusal("the text has no Chinese sentences; give some", "no_sentences")
            self._keep(new)
        return self.state()

    def prompt(self, name: str) -> Prompt:
        """A sentence that has been recorded is shown as it is stored."""
        if take := self.take(name):
            return take.prompt
        for sentence in self._candidates():
            if take_name(sentence) == name:
                return self._read(sentence)
        message = f"there is no sentence named {shown(name)}; reload the page"
        raise Refusal(message, "unknown_sentence", status=404)

    def submit(
        self, name: str, samples: Samples, rate: int, keep: bool, replaces: str | None = None
    ) -> tuple[Verdict, bool]:
        """Check a take, and save it if it is good or `keep` is set. Also tells whether it was.

        `replaces` is the version of the take that the page knows of, or empty if it knows of none.
        """
        prompt = self.prompt(name)
        words = None if self.settings.trust_text else self._words
        verdict = check_take(samples, rate, prompt.utterance, words)
        with self._writing:
            if replaces is not None and (old := self.take(name)) and old.version != replaces:
                return replace(verdict, faults=(*verdict.faults, "recorded_elsewhere")), False
            if verdict.faults and not keep:
                return verdict, False
            self._folder.save_take(name, prompt, verdict.samples, rate)
            if verdict.frames is not None:
                self._words.learn(verdict.frames, prompt.utterance)
        return verdict, True

    def take(self, name: str) -> SavedTake | None:
        """The sentence's recording, if it has one."""
        return self._takes().get(name)

    def skip(self, name: str) -> None:
        """The next start does not go back to this sentence."""
        self.prompt(name)
        with self._writing:
            skipped = tuple(dict.fromkeys([*self.settings.skipped, name]))
            self._keep(replace(self.settings, skipped=skipped))

    def build(self) -> BuildStatus:
        """Start a build of all that is in the folder."""
        if not self._takes():
            raise Refusal("record a sentence before building", "no_takes", status=409)
        self.builder.start(self.settings)
        return self.builder.status

    def voice_path(self) -> Path:
        """Of the latest voice."""
        if self._voice_facts() is None:
            raise Refusal("there is no voice yet; build one", "no_voice", status=409)
        return self._folder.voice_path

    def suggestions(self) -> list[dict[str, str]]:
        """The sentences not yet read that would help the voice most."""
        with closing(VoiceFile(self.voice_path())) as file:
            recorded = sounds_in(file.units.whole())
        done = {*self._takes(), *self.settings.skipped}
        left = [sentence for sentence in self._candidates() if take_name(sentence) not in done]
        candidates = new_sounds(left, recorded, lambda text: _sounds(text, self.settings.readings))
        best = choose_script(candidates, _SUGGESTED)
        return [{"name": take_name(text), "text": self._read(text).text} for text in best]

    def make_default(self) -> str:
        """Install a copy of the voice and return its name. No voice from elsewhere is replaced."""
        with self._writing:
            source, name = self.voice_path(), self.settings.installed_as
            if not name or file_stamp(installed.path_for(name)) != self.settings.installed_stamp:
                name = free_name(self.settings.name)
            target = installed.path_for(name)
            target.parent.mkdir(parents=True, exist_ok=True)
            with replacing(target) as partial:
                shutil.copyfile(source, partial)
            stamp = file_stamp(target)
            self._keep(replace(self.settings, installed_as=target.stem, installed_stamp=stamp))
            installed.set_default(target.stem)
        return target.stem

    def _keep(self, settings: StudioSettings) -> None:
        self._folder.save_settings(settings)
        self._settings = settings

    def _takes(self) -> dict[str, SavedTake]:
        return self._folder.takes(self.settings.readings)

    def _read(self, sentence: str) -> Prompt:
        return read_prompt(sentence, self.settings.readings)

    def _script(self) -> list[str]:
        given = own_sentences(self.settings.own_text, self.settings.readings)
        return given or shipped_sentences(self.settings.script)[0]

    def _candidates(self) -> list[str]:
        chosen, spare = shipped_sentences(self.settings.script)
        return [*self._script(), *chosen, *spare]

    def _voice_facts(self) -> dict[str, Any] | None:
        with suppress(TtsselectError, OSError), closing(VoiceFile(self._folder.voice_path)) as file:
            if "units" in file.models:
                facts = {fact: file.facts[fact] for fact in ("recordings", "seconds")}
                return facts | {"bytes": file.path.stat().st_size}
        return None
