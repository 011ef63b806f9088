"""Reading a folder of recordings, whatever its layout, a zip of one, or a single recording."""

import os
import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from ttsselect.corpus_tools.analysis.audio_files import AUDIO_SUFFIXES
from ttsselect.corpus_tools.entries import Entry, Excerpt
from ttsselect.corpus_tools.layouts.file_names import names_a_letter
from ttsselect.corpus_tools.layouts.folder import Folder
from ttsselect.corpus_tools.layouts.pairing import Pairing
from ttsselect.corpus_tools.layouts.speakers import choose_speaker, speaker_in_path
from ttsselect.corpus_tools.problems import Fault, Problem
from ttsselect.errors import TtsselectError
from ttsselect.frontend.files.archives import unpack_zip

_GENERIC_FOLDER_NAMES = {"train", "wav", "wavs", "ogg", "audio", "clips", "data"}
_PROBLEMS_QUOTED = 3
# The studio names its takes so, and keeps with each the pinyin that it showed.
_STUDIO_TAKE = re.compile(r"take-[0-9a-f]{10}")


@dataclass(frozen=True, slots=True)
class Corpus:
    """One speaker's entries, and the files that gave none."""

    name: str
    entries: tuple[Entry, ...]
    problems: tuple[Problem, ...]


def is_zip(path: Path) -> bool:
    """Whether a corpus is given as an archive."""
    return path.suffix.lower() == ".zip" and path.is_file()


@contextmanager
def unpacked(path: str | os.PathLike[str], encoding: str | None = None) -> Iterator[Path]:
    """A zip as a temporary folder of the same name, and anything else as it is."""
    root = Path(path)
    if not is_zip(root):
        yield root
        return
    with tempfile.TemporaryDirectory(prefix="ttsselect-") as scratch:
        folder = Path(scratch, corpus_name(root).strip(".") or "voice")
        folder.mkdir()
        unpack_zip(root, folder, encoding=encoding)
        try:
            yield folder
        except TtsselectError as error:
            if str(folder) not in str(error):
                raise
            raise TtsselectError(str(error).replace(str(folder), str(root))) from error


def read_corpus(
    path: str | os.PathLike[str],
    *,
    speaker: str | None = None,
    encoding: str | None = None,
    language: str = "zh",
) -> Corpus:
    """Pair one speaker's recordings with their transcripts."""
    root = Path(path)
    if not root.is_dir() and not (root.is_file() and root.suffix.lower() in AUDIO_SUFFIXES):
        state = "is not a recording" if root.exists() else "does not exist"
        raise TtsselectError(
            f"{root} {state}; give a recording, the folder that holds the recordings, or its zip"
        )
    folder = Folder(root)
    if not folder.recordings:
        raise TtsselectError(
            f"{root} holds no recordings; put WAV, FLAC, Ogg, MP3, M4A or MP4 files in it"
        )
    pairing = Pairing(folder, language, encoding, speaker)
    said = pairing.transcripts
    speakers = {
        file: (said[file].speaker if file in said else "") or speaker_in_path(file)
        for file in folder.recordings
    }
    entries, problems = [], folder.problems + pairing.problems
    for file in choose_speaker(speakers, speaker):
        if transcript := said.get(file):
            entry = Entry(
                file.name,
                file.path,
                transcript.text,
                transcript.pinyin,
                transcript.breaks,
                textgrid_path=pairing.textgrids.get(file),
                cues=transcript.cues,
                shares_text=transcript.is_shared,
                is_pinyin_shown=bool(_STUDIO_TAKE.fullmatch(file.relative.stem)),
            )
            entries.append(entry)
        elif not names_a_letter(file):
            problem = pairing.faults.get(file, Problem(file.name, Fault.NO_TRANSCRIPT))
            problems.append(replace(problem, excerpt=Excerpt(file.name, file.path)))
    if not entries:
        telling = [problem for problem in problems if problem.fault != Fault.NO_TRANSCRIPT]
        quoted = (telling or problems)[:_PROBLEMS_QUOTED]
        raise TtsselectError(
            f"no recording in {root} has a usable transcript; put the text of each in a .txt "
            "or .srt file of the same name, or list them all as name|text in metadata.csv"
            + "".join(f"\n  {problem.name}: {problem.reason}" for problem in quoted)
        )
    if root.is_file():
        problems = []  # they are of the other files in its folder
    return Corpus(corpus_name(root), tuple(entries), tuple(sorted(problems)))


def corpus_name(root: Path) -> str:
    """What a voice of this corpus is called by default."""
    whole = Path(os.path.abspath(root))
    if whole.is_file():
        whole = whole.with_suffix("")
    if whole.name.lower() in _GENERIC_FOLDER_NAMES and whole.parent.name:
        whole = whole.parent
    return os.fsencode(whole.name).decode(errors="replace") or "voice"
