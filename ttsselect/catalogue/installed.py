"""The voices in the user's data folder, and which one a command means."""

import os
import re
import shutil
from contextlib import closing, suppress
from pathlib import Path

import platformdirs

from ttsselect.dsp.cache import can_write
from ttsselect.errors import TtsselectError, warn
from ttsselect.unitdb.atomic_write import replacing
from ttsselect.unitdb.reading import VoiceFile

STARTER, HSK_WORDS = "starter", "hsk-words"
_DATA = Path(__file__).parent / "data"
BUILT_IN = {"builtin-zh": _DATA / "builtin-zh.db", "builtin-en": _DATA / "builtin-en.db"}
# A machine with no network must not wait for a download before every sentence.
_FAILED_DOWNLOAD_MARK = "starter-unavailable"
_UNSAFE_IN_A_NAME = re.compile(r'[\x00-\x1f/\\:*?"<>|]|^\.')


def data_folder() -> Path:
    """Where the user's voices and their choice of default are kept."""
    if home := os.environ.get("TTSSELECT_HOME"):
        return Path(home).expanduser()
    return platformdirs.user_data_path("ttsselect", appauthor=False)


def path_for(name: str) -> Path:
    """Where the voice of this name is kept, or would be."""
    if not name.strip():
        raise TtsselectError("a voice's name cannot be empty")
    return data_folder() / "voices" / f"{_UNSAFE_IN_A_NAME.sub('_', name)}.db"


def installed_voices() -> dict[str, Path]:
    """The file of each voice that the user has added, by name."""
    folder = data_folder() / "voices"
    # A service's HOME may be closed to it, and Path's own tests raise an error for that.
    paths = sorted(folder.glob("[!.]*.db")) if os.path.isdir(folder) else []
    return {path.stem: path for path in paths if path.is_file()}


def default_name() -> str | None:
    """The chosen default if it is still there, else the starter, else the first by name."""
    try:
        chosen = (data_folder() / "default-voice").read_text("utf-8-sig").strip()
    except (OSError, UnicodeError):
        chosen = ""
    installed = installed_voices()
    if chosen in installed or chosen in BUILT_IN:
        return chosen
    return STARTER if STARTER in installed else next(iter(installed), None)


def set_default(name: str) -> None:
    """Use this installed or built-in voice wherever none is named."""
    stem = _named(name).stem
    data_folder().mkdir(parents=True, exist_ok=True)
    (data_folder() / "default-voice").write_text(stem + "\n", "utf-8")


def install_file(source: Path) -> None:
    """Copy a voice file into the data folder, under its file's name."""
    target = path_for(source.stem)
    with closing(VoiceFile(source)) as file:
        file.verify()
    if target.exists():
        raise TtsselectError(
            f"a voice named {target.stem} is installed already; rename the file, "
            f"or run `ttsselect voices remove {target.stem}` first"
        )
    target.parent.mkdir(parents=True, exist_ok=True)
    with replacing(target) as partial:
        shutil.copyfile(source, partial)


def remove_voice(name: str) -> None:
    """Delete an installed voice's file."""
    if _named(name) != path_for(name):
        raise TtsselectError(f"{name} is part of the package and cannot be removed")
    path_for(name).unlink()


def find_voice(name_or_path: str | os.PathLike[str] | None = None) -> Path:
    """A voice file from its path or name; without either, TTSSELECT_VOICE or the default."""
    wanted = os.fspath(name_or_path or os.environ.get("TTSSELECT_VOICE", ""))
    if not wanted:
        name = default_name()
        return _named(name) if name else first_voice()
    path = Path(os.path.expanduser(wanted))
    if os.path.isfile(path):
        return path
    if wanted == STARTER and not os.path.isfile(path_for(STARTER)):
        return _built_starter()
    origin = "" if name_or_path else " (from TTSSELECT_VOICE)"
    if os.path.isdir(path) and wanted not in installed_voices():
        raise TtsselectError(
            f"{wanted}{origin} is a folder, not a voice; make one from it with build-index"
        )
    if path.name != wanted or (path.suffix == ".db" and wanted not in installed_voices()):
        raise TtsselectError(f"the voice file {wanted}{origin} does not exist; {_choices()}")
    return _named(wanted, origin)


def _named(name: str, origin: str = "") -> Path:
    if os.path.isfile(path_for(name)):
        return path_for(name)
    if name in BUILT_IN:
        return BUILT_IN[name]
    if name in (STARTER, HSK_WORDS):
        raise TtsselectError(f"{name} is not installed; `ttsselect voices add {name}` does it")
    raise TtsselectError(f"no voice is named {name!r}{origin}; {_choices()}")


def _choices() -> str:
    names = dict.fromkeys([*installed_voices(), STARTER, *BUILT_IN])
    return f"choose from {', '.join(names)}, or make one with build-index"


def wanted_voice(name_or_path: str | None) -> str | None:
    """What `find_voice` will look for, or None if nothing is chosen or installed."""
    return name_or_path or os.environ.get("TTSSELECT_VOICE") or default_name()


def can_build_starter(*, may_download: bool = False) -> bool:
    """Whether `first_voice` would try to build the starter."""
    from ttsselect.catalogue import starter  # only the first run needs this

    may_download = may_download or bool(os.environ.get("TTSSELECT_DOWNLOAD_STARTER"))
    has_failed = os.path.exists(data_folder() / _FAILED_DOWNLOAD_MARK)
    will_download = may_download and not has_failed and bool(shutil.which("apt-get"))
    is_at_hand = starter.INSTALLED_FOLDER.is_dir() or will_download
    return is_at_hand and can_write(path_for(STARTER).parent)


def first_voice(*, may_download: bool = False) -> Path:
    """For a user with no voice: the starter, built now, or else the voice inside the package."""
    reason = "no voice is installed"
    if can_build_starter(may_download=may_download):
        try:
            return _built_starter()
        except (TtsselectError, OSError) as error:
            reason = f"the starter cannot be built: {error}"
            with suppress(OSError):
                (data_folder() / _FAILED_DOWNLOAD_MARK).touch()
    better = STARTER if shutil.which("apt-get") else HSK_WORDS
    warn(
        f"speaking with the small built-in voice, as {reason}. "
        f"`ttsselect voices add {better}` gets a better one"
    )
    return BUILT_IN["builtin-zh"]


def _built_starter() -> Path:
    from ttsselect.catalogue import starter  # only the first run needs these
    from ttsselect.catalogue.locks import holding

    path = path_for(STARTER)
    with holding(path.with_name(".starter.lock"), "another process is building the starter voice"):
        if not path.is_file():
            with starter.recordings() as folder:
                warn("building the starter voice from Debian's gcin-voice; this happens only once")
                starter.VOICE.build(folder, path)
    return path
