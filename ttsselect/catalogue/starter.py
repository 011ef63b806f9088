"""The starter voice: built on the user's machine from Debian's gcin-voice, never shipped."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ttsselect.catalogue.ready_made import ReadyMade, run_tool
from ttsselect.errors import TtsselectError

INSTALLED_FOLDER = Path("/usr/share/gcin-voice/ogg")
_PACKAGE = "gcin-voice"
_SPEAKER = "3"
_BY_HAND = f"get the {_PACKAGE} .deb from Debian and give it to `voices add starter --from`"
VOICE = ReadyMade(
    name="starter",
    summary="a man, from 8 minutes of syllables in Debian's gcin-voice",
    credit="Edward Der-Hua Liu, gcin-voice",
    licence="GPL-3.0 or LGPL-3.0",
    speaker=_SPEAKER,
)


@contextmanager
def recordings(source: Path | None = None) -> Iterator[Path]:
    """The folder of syllables: from a folder or .deb, the installed package, or apt."""
    if source is None and INSTALLED_FOLDER.is_dir():
        source = INSTALLED_FOLDER
    if source is not None and source.is_dir():
        yield _syllable_folder(source, source)
        return
    if source is not None and not source.exists():
        raise TtsselectError(f"{source} does not exist; give {_PACKAGE}'s folder or .deb file")
    if source is None and not shutil.which("apt-get"):
        raise TtsselectError(f"{_PACKAGE} is not installed; {_BY_HAND}")
    with tempfile.TemporaryDirectory(prefix="ttsselect-") as scratch:
        package = source or _download(Path(scratch))
        yield _syllable_folder(_unpack(package, Path(scratch, "unpacked")), package)


def _syllable_folder(root: Path, source: Path) -> Path:
    found = min(root.rglob(f"[ㄅ-ㄩ]*/{_SPEAKER}.ogg"), default=None)
    if found is None:
        raise TtsselectError(
            f"{source} is not {_PACKAGE}: it has no files such as ㄅㄚ/{_SPEAKER}.ogg; "
            "for other recordings use build-index"
        )
    return found.parent.parent


def _download(scratch: Path) -> Path:
    apt = ["apt-get", "-q", "-o", "Acquire::Retries=0", "-o", "Acquire::http::Timeout=15"]
    download = ["download", _PACKAGE]
    failure = run_tool([*apt, *download], scratch)
    if failure:
        # A fresh container has no package lists, and without root they need a place of our own.
        (scratch / "lists" / "partial").mkdir(parents=True)
        apt += ["-o", f"Dir::State::Lists={scratch / 'lists'}", "-o", f"Dir::Cache={scratch}"]
        failure = run_tool([*apt, "update"], scratch) or run_tool([*apt, *download], scratch)
    package = next(scratch.glob("*.deb"), None)
    if failure or package is None:
        raise TtsselectError(f"apt-get could not download {_PACKAGE} ({failure}); {_BY_HAND}")
    return package


def _unpack(package: Path, folder: Path) -> Path:
    if not shutil.which("dpkg-deb"):
        raise TtsselectError(
            f"unpacking {package} needs dpkg-deb; instead run `ar x` on it and `tar xf` on its "
            "data.tar.xz, and give the folder"
        )
    if failure := run_tool(["dpkg-deb", "-x", str(package.absolute()), str(folder)], folder.parent):
        raise TtsselectError(f"{package} cannot be unpacked ({failure}); download it again")
    return folder
