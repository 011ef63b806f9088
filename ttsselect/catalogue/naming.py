"""The name that a new voice is installed under, so that it replaces only its own earlier build.

Many folders are called `recordings`, and two people may read one script into files of the same
names. So a voice counts as an earlier build only if it holds the same sound.
"""

import hashlib
import itertools
import re
import shutil
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

import numpy as np
from scipy.signal import correlate

from ttsselect.catalogue import installed
from ttsselect.catalogue.locks import holding
from ttsselect.corpus_tools.analysis.audio_files import resampled
from ttsselect.corpus_tools.labelling import LabelledCorpus
from ttsselect.errors import TtsselectError, warn
from ttsselect.records.utterance import LabelledRecording, Samples
from ttsselect.unitdb.atomic_write import replacing
from ttsselect.unitdb.reading import VoiceFile

_LEAST_SHARED = 1 / 3  # of the recordings of the smaller corpus
_COMPARED_RECORDINGS, _COMPARED_UNITS = 30, 4  # and so many units of each
_SAME_SOUND_CORRELATION = 0.9


@contextmanager
def installing(corpus: LabelledCorpus, given_name: str | None) -> Iterator[tuple[str, Path]]:
    """The name and file under which the block is to write the corpus's voice.

    A given name is always used, since scripts rely on it; a voice that had it gets another.
    """
    name = given_name or corpus.name
    path = installed.path_for(name)
    with holding(path.with_name(f".{path.stem}.lock"), f"another {name} is being built"):
        rivals = [name] if given_name else _numbered_names(name)
        earlier = next((rival for rival in rivals if _is_made_of(rival, corpus)), None)
        if earlier:
            name = earlier
        elif path.exists() and given_name:
            new_name = free_name(name)
            with replacing(installed.path_for(new_name)) as copy:
                shutil.copyfile(path, copy)
            warn(f"the voice that was {name} is of other recordings, and is kept as {new_name}")
        elif path.exists():
            name = free_name(name)
            warn(f"the voice {corpus.name} is of other recordings and is kept; this one is {name}")
        yield name, installed.path_for(name)
        _note_files(installed.path_for(name), corpus)


def _numbered_names(name: str) -> list[str]:
    """Those of `name`, `name-2` and so on that are installed."""
    numbered = re.compile(re.escape(installed.path_for(name).stem) + r"(-\d+)")
    matches = filter(None, map(numbered.fullmatch, installed.installed_voices()))
    return [name, *(name + match[1] for match in matches)]


def _is_made_of(name: str, corpus: LabelledCorpus) -> bool:
    """A voice that is missing, damaged or of a later release is not."""
    path = installed.path_for(name)
    with suppress(TtsselectError, OSError), closing(VoiceFile(path)) as voice:
        if "units" in voice.models:
            smaller = min(voice.facts["recordings"], len(corpus.recordings))
            return _shared_recordings(voice, corpus) > _LEAST_SHARED * smaller
        stamp, _, rest = _note_path(path).read_text("ascii", "replace").partition("\n")
        noted, digests = set(rest.split()), _file_digests(corpus)
        smaller = min(len(noted), len(digests))
        return stamp == file_stamp(path) and len(digests & noted) > _LEAST_SHARED * smaller
    return False


def _shared_recordings(voice: VoiceFile, corpus: LabelledCorpus) -> float:
    """About how many: of those with a name or a text in common, a sample is compared."""
    units = voice.units.whole()
    numbers, firsts, counts = np.unique(units["recording"], return_index=True, return_counts=True)
    by_name = {
        voice.source_of(number, 0)[0]: range(first, first + count)
        for number, first, count in zip(numbers.tolist(), firsts, counts, strict=True)
    }

    def candidates(recording: LabelledRecording) -> list[range]:
        named = [by_name[recording.name]] if recording.name in by_name else []
        return named + (voice.recorded(recording.prompt) if recording.prompt else [])

    def is_in_voice(recording: LabelledRecording) -> bool:
        samples = resampled(recording.samples, recording.sample_rate, voice.facts["sample_rate"])
        for span in candidates(recording):
            cuts = units["cuts"][span[:_COMPARED_UNITS]]
            piece, _ = voice.joined_audio([(int(cuts[0, 0]), int(cuts[-1, -1]))])
            if _best_correlation(piece, samples) > _SAME_SOUND_CORRELATION:
                return True
        return False

    paired = [index for index, recording in enumerate(corpus.recordings) if candidates(recording)]
    sample = paired[:: len(paired) // _COMPARED_RECORDINGS + 1]
    found = sum(is_in_voice(corpus.recordings[index]) for index in sample)
    return found * len(paired) / max(len(sample), 1)


def _best_correlation(piece: Samples, samples: Samples) -> float:
    """Normalised, at the place in the samples where the piece fits best."""
    padded = np.pad(samples, len(piece))
    start = int(correlate(padded, piece, "valid").argmax())
    found = padded[start : start + len(piece)]
    return float(found @ piece / (np.linalg.norm(found) * np.linalg.norm(piece) + 1e-9))


def _note_files(path: Path, corpus: LabelledCorpus) -> None:
    """An English voice holds no sound to compare, so its files' digests are kept beside it."""
    with suppress(OSError), closing(VoiceFile(path)) as voice:
        if "units" not in voice.models:
            lines = [file_stamp(path), *_file_digests(corpus)]
            _note_path(path).write_text("\n".join(lines), "ascii")


def _note_path(path: Path) -> Path:
    return path.with_name(f".{path.stem}.recordings")


def file_stamp(path: Path) -> str:
    """Tells a voice from another that has since taken its name."""
    return f"{path.stat().st_size}-{path.stat().st_mtime_ns}" if path.exists() else "missing"


def _file_digests(corpus: LabelledCorpus) -> set[str]:
    digests = set()
    for audio_path in {excerpt.audio_path for excerpt in corpus.excerpts.values()}:
        with audio_path.open("rb") as file:
            digests.add(hashlib.file_digest(file, "sha256").hexdigest()[:16])
    return digests


def free_name(name: str) -> str:
    """The first of `name`, `name-2` and so on that no voice has or is kept for."""
    reserved = {installed.STARTER, installed.HSK_WORDS, *installed.BUILT_IN}
    names = itertools.chain([name], (f"{name}-{number}" for number in itertools.count(2)))
    return next(n for n in names if n not in reserved and not installed.path_for(n).exists())
