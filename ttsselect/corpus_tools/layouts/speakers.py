"""Telling whose recordings are whose."""

import re
import unicodedata
from collections import Counter
from collections.abc import Mapping

from ttsselect.corpus_tools.layouts.folder import File
from ttsselect.errors import TtsselectError, warn

_SPEAKER_IN_FILE_NAME = re.compile(
    r"(SSB\d{4})\d{4}"  # AISHELL-3
    r"|BAC\d{3}(S\d{4})W\d{4}"  # AISHELL-1
)
_THCHS_FILE_NAME = re.compile(r"[A-D](\d{1,2})_\d{1,3}")
_SPEAKER_FOLDER = re.compile(
    r"(?:speaker|spkr?|说话人|說話人|发音人)[-_ ]?\w+|SSB\d{4}|S\d{4}", re.I
)
_GCIN_SPEAKERS = {"3", "5"}
_LISTED = 12


def speaker_in_path(recording: File) -> str:
    """The speaker where a well-known naming scheme gives one, else an empty string."""
    stem = recording.relative.stem
    if found := _SPEAKER_IN_FILE_NAME.fullmatch(stem):
        return found[1] or found[2]
    if _THCHS_FILE_NAME.fullmatch(stem) and recording.path.with_suffix(".wav.trn").exists():
        return stem.partition("_")[0]
    folders = recording.relative.parent.parts
    return next((name for name in folders if _SPEAKER_FOLDER.fullmatch(name)), "")


def choose_speaker(speakers: Mapping[File, str], wanted: str | None) -> list[File]:
    """The recordings of one speaker. `wanted` is a speaker, the name of a folder, or "all"."""
    if wanted == "all":
        return list(speakers)
    spellings: dict[str, str] = {}
    speakers = {file: spellings.setdefault(_loose(name), name) for file, name in speakers.items()}
    counts = Counter(name for name in speakers.values() if name)
    if wanted is None:
        if len(counts) <= 1:
            return list(speakers)
        if set(counts) != _GCIN_SPEAKERS or any(f.relative.stem not in counts for f in speakers):
            raise several_speakers(counts)
        wanted = "3"  # the other's syllables are cut too short to be understood
        warn("gcin-voice has two speakers, 3 and 5; using 3 (--speaker chooses)")
    names = [name for name in counts if _loose(name) == _loose(wanted)]
    names = names or [name for name in counts if _is_digest(name) and name.startswith(wanted)]
    if len(names) == 1:
        # A file of gcin's is named for its speaker, even where its folder spells no syllable.
        return [file for file, name in speakers.items() if (name or file.relative.stem) == names[0]]
    in_folder = [file for file in speakers if wanted in file.relative.parent.parts]
    if not in_folder:
        choice = f"choose from {_listing(counts)}" if counts else "it names no speakers"
        raise TtsselectError(f"the corpus has no speaker or folder {wanted!r}; {choice}")
    return in_folder


def several_speakers(counts: Counter[str]) -> TtsselectError:
    """The refusal of a corpus in which these speakers have so many recordings."""
    return TtsselectError(
        f"the corpus has {len(counts)} speakers and a voice takes one; "
        f"choose with --speaker: {_listing(counts)}"
    )


def _is_digest(name: str) -> bool:
    """Common Voice's speaker names are 128 digits long, so the start of one will do."""
    return len(name) > 32


def _loose(name: str) -> str:
    return unicodedata.normalize("NFKC", name).casefold()


def _listing(counts: Counter[str]) -> str:
    shown = [
        f"{name[:16] if _is_digest(name) else name} ({count} recordings)"
        for name, count in counts.most_common(_LISTED)
    ]
    more = f" and {len(counts) - _LISTED} more" if len(counts) > _LISTED else ""
    return ", ".join(shown) + more
