"""The studio's folder: an ordinary corpus, in which each file appears whole or not at all."""

import hashlib
import io
import json
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass
from functools import lru_cache
from pathlib import Path

import soundfile

from ttsselect.catalogue.locks import holding
from ttsselect.corpus_tools.analysis.audio_files import probe_audio
from ttsselect.corpus_tools.layouts.transcripts import parse_transcript
from ttsselect.errors import TtsselectError
from ttsselect.files import remove_partial_files, whole_file
from ttsselect.frontend.files.decoding import read_text_file
from ttsselect.records.utterance import Samples, Seconds
from ttsselect.studio.prompts import Prompt, plain_text, read_prompt
from ttsselect.studio.settings import StudioSettings, parse_settings

_PREFIX = "take-"


@dataclass(frozen=True, slots=True)
class SavedTake:
    """A recording in the folder, and what its transcript says."""

    path: Path
    prompt: Prompt
    length_s: Seconds
    version: str  # changes when the recording is replaced


@lru_cache(8192)
def take_name(sentence: str) -> str:
    """A sentence has one name, wherever it stands in whichever script."""
    return _PREFIX + hashlib.sha256(plain_text(sentence).encode()).hexdigest()[:10]


class StudioFolder:
    """The files are the only record of what has been read, so a user may delete or mend any."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.voice_path = path / "voice.db"
        self._settings_path = path / ".studio.json"  # a build passes over hidden files

    @contextmanager
    def claimed(self) -> Iterator[None]:
        """Make the folder, keep other studios out, and clear what a killed one left."""
        if self.path.exists() and not self.path.is_dir():
            raise TtsselectError(f"{self.path} is a file; name a folder for the recordings")
        busy = f"another studio is recording into {self.path}; use its page, or stop it first"
        with holding(self.path / ".studio.lock", busy, waits=False):
            remove_partial_files(self.path)
            yield

    def load_settings(self) -> StudioSettings | None:
        """None in a new folder."""
        if not self._settings_path.exists():
            return None
        try:
            return parse_settings(dict(json.loads(self._settings_path.read_bytes())))
        except (ValueError, TypeError, TtsselectError) as error:
            raise TtsselectError(
                f"{self._settings_path} is damaged ({error}); delete it and fill in the first "
                "page again, which keeps every take"
            ) from None

    def save_settings(self, settings: StudioSettings) -> None:
        """The old ones stay if this fails."""
        content = json.dumps(asdict(settings), ensure_ascii=False, indent=2) + "\n"
        _write(self._settings_path, content.encode())

    def takes(self, readings: str) -> dict[str, SavedTake]:
        """By name. One that cannot be read counts as not recorded."""
        found = {}
        for path in sorted(self.path.glob(f"{_PREFIX}*.wav")):
            with suppress(TtsselectError, OSError):
                versions = _version(path), _version(path.with_suffix(".txt"))
                found[path.stem] = _read_take(path, readings, *versions)
        return found

    def save_take(self, name: str, prompt: Prompt, samples: Samples, sample_rate: int) -> None:
        """The transcript goes first, so that no recording is ever without one."""
        audio = io.BytesIO()
        soundfile.write(audio, samples.clip(-1, 1), sample_rate, "PCM_24", format="WAV")
        audio_path, text_path = self.path / f"{name}.wav", self.path / f"{name}.txt"
        try:
            _write(text_path, prompt.transcript().encode())
            _write(audio_path, audio.getvalue())
        finally:
            if not audio_path.exists():
                text_path.unlink(missing_ok=True)


def _version(path: Path) -> str:
    status = path.stat()
    return f"{status.st_ino}-{status.st_mtime_ns}-{status.st_size}"


@lru_cache(8192)
def _read_take(path: Path, readings: str, version: str, _text_version: str) -> SavedTake:
    """The versions are in the cache's key, so that a changed file is read again."""
    said = parse_transcript(read_text_file(path.with_suffix(".txt")).splitlines(), "zh")
    prompt = read_prompt(said.text, readings, said.pinyin)
    return SavedTake(path, prompt, probe_audio(path)[1], version)


def _write(path: Path, content: bytes) -> None:
    with whole_file(path, durable=True) as file:
        file.write(content)
