"""The hsk-words voice: Yue Tan's recordings of the HSK vocabulary, from a git repository."""

import os
import re
import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from ttsselect.catalogue.ready_made import ReadyMade, run_tool
from ttsselect.errors import TtsselectError, warn

REPOSITORY = "https://github.com/hugolpz/audio-cmn.git"
COMMIT = "ff9ed3d0c631195bd2c06f39450f3264c7124040"
VOICE = ReadyMade(
    name="hsk-words",
    summary="a woman, from 104 minutes of words; a download of 92 MB",
    credit="Yue Tan, from hugolpz/audio-cmn",
    licence="CC BY-SA",
    is_compact=True,
)
_FOLDER = "64k/hsk"
_URL = re.compile(r"\w[\w+.-]*://|[\w.-]+@[\w.-]+:")
_LONGEST_FETCH_S = 4 * 3600
_STALLED_S = 60
# Set inside another repository's hook, these would turn our commands on that repository.
_OTHER_REPOSITORY = re.compile("GIT_(DIR|WORK_TREE|INDEX_FILE|OBJECT_DIRECTORY|COMMON_DIR)")
_BY_HAND = f"or get the folder {_FOLDER} some other way and give it to --from"


@contextmanager
def recordings(source: str | None, announce: Callable[[str], None]) -> Iterator[Path]:
    """The folder of words: from a folder, a git URL, or else the public repository."""
    terms = f"{VOICE.credit}, under the licence {VOICE.licence}"
    url = REPOSITORY if source is None else source
    if not _URL.match(url):
        path = Path(os.path.expanduser(url))
        if not url or not path.is_dir():
            raise TtsselectError(f"{url} is not a folder or a git URL; check what follows --from")
        is_bare_repository = (path / "HEAD").is_file() and (path / "objects").is_dir()
        if not is_bare_repository:
            announce(f"building {VOICE.name} from {path}; the recordings are by {terms}")
            yield _word_folder(path, url)
            return
        url = path.resolve().as_uri()
    shown = re.sub(r"(?<=://)[^/@]*@", "", url)  # without a password
    announce(f"fetching about 92 MB from {shown}; the recordings are by {terms}")
    with tempfile.TemporaryDirectory(prefix="ttsselect-", ignore_cleanup_errors=True) as scratch:
        if failure := _fetch(url, Path(scratch), may_be_another_commit=source is not None):
            raise TtsselectError(
                f"git could not fetch {shown} ({failure}); "
                f"check the address and the network, {_BY_HAND}"
            )
        yield _word_folder(Path(scratch), shown)


def _word_folder(root: Path, source: str) -> Path:
    """`root` may be the repository, its folder of one bit rate, or the words themselves."""
    for folder in (root / _FOLDER, root / Path(_FOLDER).name, root):
        if any(folder.glob("cmn-*.mp3")):
            return folder
    raise TtsselectError(
        f"{source} is not {VOICE.name}: it has no files such as {_FOLDER}/cmn-你好.mp3; "
        "for other recordings use build-index"
    )


def _fetch(url: str, folder: Path, *, may_be_another_commit: bool) -> str:
    """Check out one folder of one commit, and download no other file. Returns any complaint."""
    if not shutil.which("git"):
        raise TtsselectError(f"fetching {VOICE.name} needs git; install it, {_BY_HAND}")
    environment = {k: v for k, v in os.environ.items() if not _OTHER_REPOSITORY.fullmatch(k)}
    environment |= {
        "GIT_TERMINAL_PROMPT": "0",
        "GIT_HTTP_LOW_SPEED_LIMIT": "1",
        "GIT_HTTP_LOW_SPEED_TIME": str(_STALLED_S),
    }
    git = partial(run_tool, folder=folder, timeout_s=_LONGEST_FETCH_S, environment=environment)
    shallow = ["--quiet", "--depth=1", "--filter=blob:none"]
    # A clone takes the repository's kind of hash, where `git init` would take the user's default.
    clone = ["git", "clone", *shallow, "--no-checkout", "--template=", "--origin=origin"]
    if failure := git([*clone, "--", url, "."]) or git(["git", "sparse-checkout", "set", _FOLDER]):
        return failure
    commit = COMMIT
    if failure := git(["git", "fetch", *shallow, "origin", COMMIT]):
        if not may_be_another_commit:
            return failure
        commit = "HEAD"
        warn(f"that repository does not offer commit {COMMIT[:7]}, so its newest is used")
    # As a plain file, a link in the repository cannot lead the build to this machine's own files.
    return git(["git", "-c", "core.symlinks=false", "checkout", "--quiet", commit])
