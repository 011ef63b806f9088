"""Makes one user's speech-dispatcher load the module, and undoes that."""

import os
import re
import shlex
import sys
from pathlib import Path

from platformdirs.unix import Unix

from ttsselect.errors import TtsselectError
from ttsselect.files import whole_file

SYSTEM_CONFIGS = (
    Path("/etc/speech-dispatcher/speechd.conf"),
    Path("/usr/local/etc/speech-dispatcher/speechd.conf"),
    Path("/usr/share/speech-dispatcher/conf/speechd.conf"),
)
_BEGIN, _END = b"# Begin: written by `ttsselect speech-dispatcher`\n", b"# End: ttsselect\n"
_OUR_LINES = re.compile(
    re.escape(_BEGIN[:-1]) + b".*?" + re.escape(_END[:-1]) + rb"\r?\n?", re.DOTALL
)
_LANGUAGES = ("zh", "cmn")
# The daemon is not started from this shell, and would otherwise look in other folders.
_KEPT_VARIABLES = ("TTSSELECT_HOME", "TTSSELECT_CACHE")


def config_path() -> Path:
    """Where this exists, the daemon reads it in place of the system's."""
    return Unix("speech-dispatcher").user_config_path / "speechd.conf"


def launcher_path() -> Path:
    """The daemon loads every sd_* program in this folder."""
    data = Unix().user_data_path.resolve()
    return data.parent / "libexec" / "speech-dispatcher-modules" / "sd_ttsselect"


def system_config() -> Path:
    """Raises TtsselectError where there is no speech-dispatcher."""
    for path in SYSTEM_CONFIGS:
        if path.is_file():
            return path
    raise TtsselectError("speech-dispatcher is not installed; install that package first")


def register(arguments: list[str]) -> None:
    """`arguments` are those of ttsselect that run the module. The user's own lines are kept."""
    system = system_config()
    users_lines = _users_lines() if config_path().exists() else _include(system)
    lines = ["# The daemon's own reading of symbols turns -5 into 5.", 'SymbolsPreproc "no"']
    lines += [f'LanguageDefaultModule "{language}" "ttsselect"' for language in _LANGUAGES]
    # With one AddModule line the daemon stops looking for modules, so add ours only after others.
    included = system.read_bytes() if _include(system) in users_lines else b""
    if re.search(rb"(?im)^[ \t]*AddModule\b", users_lines + b"\n" + included):
        lines.append(f'AddModule "ttsselect" "{launcher_path().name}" "ttsselect.conf"')

    script = ["#!/bin/sh"]
    for name in filter(os.environ.get, _KEPT_VARIABLES):
        folder = os.path.abspath(os.path.expanduser(os.environ[name]))
        script.append(f"export {name}={shlex.quote(folder)}")
    script.append(f"exec {shlex.join([sys.executable, '-P', '-m', 'ttsselect', *arguments])}\n")
    # The daemon's path to the launcher leads through this folder, as share/../libexec.
    Unix().user_data_path.mkdir(parents=True, exist_ok=True)
    _write(launcher_path(), os.fsencode("\n".join(script)))
    launcher_path().chmod(0o755)
    gap = b"" if users_lines.endswith(b"\n") or not users_lines else b"\n"
    _write(config_path(), users_lines + gap + _BEGIN + "\n".join([*lines, ""]).encode() + _END)


def unregister() -> None:
    """Leaves whatever the user wrote."""
    launcher_path().unlink(missing_ok=True)
    if config_path().exists():
        users_lines = _users_lines()
        if users_lines in map(_include, SYSTEM_CONFIGS) and not config_path().is_symlink():
            config_path().unlink()
        else:
            _write(config_path(), users_lines)


def _include(system: Path) -> bytes:
    return b'Include "%s"\n' % os.fsencode(system)


def _users_lines() -> bytes:
    return _OUR_LINES.sub(b"", config_path().read_bytes())


def _write(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with whole_file(path) as file:
        file.write(content)
