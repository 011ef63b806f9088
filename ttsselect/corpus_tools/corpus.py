"""Reading a folder of recordings, whatever its layout."""

import os
from pathlib import Path

from ttsselect.corpus_tools.entries import Corpus, Entry, Problem
from ttsselect.corpus_tools.layouts.file_names import names_a_letter
from ttsselect.corpus_tools.layouts.folder import Folder
from ttsselect.corpus_tools.layouts.pairing import Pairing
from ttsselect.corpus_tools.layouts.speakers import choose_speaker, speaker_in_path
from ttsselect.errors import TtsselectError

__all__ = ["Corpus", "Entry", "Problem", "corpus_name", "read_corpus"]

_GENERIC_FOLDER_NAMES = {"train", "wav", "wavs", "ogg", "audio", "clips", "data"}
_PROBLEMS_QUOTED = 3
_NO_TRANSCRIPT = "has no transcript"


def read_corpus(
    path: str | os.PathLike[str],
    *,
    speaker: str | None = None,
    encoding: str | None = None,
    language: str = "zh",
) -> Corpus:
    """Pair one speaker's recordings with their transcripts. No audio is read yet."""
    root = Path(path)
    if not root.is_dir():
        state = "is a file" if root.exists() else "does not exist"
        raise TtsselectError(f"{root} {state}; give the folder that holds the recordings")
    folder = Folder(root)
    if not folder.recordings:
        raise TtsselectError(
            f"{root} holds no recordings; put WAV, FLAC, Ogg, Opus or MP3 files in it"
        )
    pairing = Pairing(folder, language, encoding)
    said = pairing.transcripts
    speakers = {
        file: (said[file].speaker if file in said else "") or speaker_in_path(file)
        for file in folder.recordings
    }
    entries, problems = [], folder.problems + pairing.problems
    for file in choose_speaker(speakers, speaker):
        if file in said:
            own, grid = said[file], pairing.textgrids.get(file)
            grid_path = grid.path if grid else None
            entries.append(Entry(file.name, file.path, own.text, own.pinyin, own.breaks, grid_path))
        elif not names_a_letter(file):
            problems.append(Problem(file.name, pairing.faults.get(file, _NO_TRANSCRIPT)))
    if not entries:
        telling = [problem for problem in problems if problem.reason != _NO_TRANSCRIPT] or problems
        quoted = "".join(f"\n  {p.name}: {p.reason}" for p in telling[:_PROBLEMS_QUOTED])
        raise TtsselectError(
            f"no recording in {root} has a usable transcript; put the text of each in a .txt "
            f"file of the same name, or list them all as name|text in metadata.csv{quoted}"
        )
    return Corpus(corpus_name(root), tuple(entries), tuple(sorted(problems)))


def corpus_name(root: Path) -> str:
    whole = Path(os.path.abspath(root))
    if whole.name.lower() in _GENERIC_FOLDER_NAMES and whole.parent.name:
        whole = whole.parent
    return os.fsencode(whole.name).decode(errors="replace") or "voice"
