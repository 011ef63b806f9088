"""Speak a short text at once after installing, and leave the one-time work to another process."""

import argparse
import os
import stat
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from typing import Any, BinaryIO

from ttsselect.catalogue import installed
from ttsselect.dsp.cache import cache_folder, can_write
from ttsselect.dsp.kernel import interpreting
from ttsselect.errors import tell

_SHORT_TEXT_BYTES = 300  # a hundred Hanzi
_PATIENCE_S = 20.0  # of plain Python; compiling takes about as long


@contextmanager
def speaking_at_once(args: argparse.Namespace, *, needs_units: bool) -> Iterator[None]:
    """Around `say` or `explain`. It may set `args.voice`, and does nothing once all is prepared."""
    chosen = args.voice
    wanted = installed.wanted_voice(chosen)
    can_prepare = can_write(cache_folder())
    awaits_starter = wanted is None and installed.can_build_starter()
    needs_units = needs_units or args.engine == "unit" or args.method != "auto"
    if wanted is None and needs_units and args.engine != "hmm":
        args.voice = str(installed.first_voice(may_download=True))
        must_wait = True
    elif wanted == installed.STARTER and wanted not in installed.installed_voices():
        must_wait = True
    elif can_prepare:
        must_wait = bool(os.environ.get("TTSSELECT_NO_BACKGROUND"))
    else:
        must_wait = awaits_starter
    patience_s = _PATIENCE_S if _may_be_short(args) and not must_wait else 0.0
    has_stand_in = awaits_starter and patience_s > 0
    if has_stand_in:
        args.voice = "builtin-zh"
    with interpreting(patience_s, _is_prepared, cache(_announce_compiling)) as interpretation:
        yield
    if has_stand_in:
        tell("that was the small built-in voice; the starter voice takes over once it is built")
    if interpretation.missing and not can_prepare:
        tell(
            f"speech is slow, as no compiled code can be kept in {cache_folder()}; set "
            "TTSSELECT_CACHE to a folder that can be written, or that `ttsselect prepare` filled"
        )
    elif interpretation.missing or has_stand_in:
        _prepare_in_background(chosen, with_starter=has_stand_in)


def _may_be_short(args: argparse.Namespace) -> bool:
    """The length of a pipe cannot be known, so that is left to the limit on patience."""
    if getattr(args, "batch", None) or getattr(args, "chapters", False):
        return False
    if args.text:
        return len("".join(args.text).encode(errors="replace")) <= _SHORT_TEXT_BYTES
    with suppress(OSError, ValueError):
        status = os.stat(0 if args.file in (None, "-") else args.file)
        return not stat.S_ISREG(status.st_mode) or status.st_size <= _SHORT_TEXT_BYTES
    return True


def _is_prepared() -> bool:
    """Then a missing kernel is a rare one, which is best compiled and kept."""
    from ttsselect.catalogue.preparation import is_prepared

    return can_write(cache_folder()) and is_prepared()


def _announce_compiling() -> None:
    if sys.stderr is not None and sys.stderr.isatty():
        tell("compiling for this machine; later runs skip this")


def _prepare_in_background(voice: str | None, *, with_starter: bool) -> None:
    from ttsselect.catalogue.locks import is_held
    from ttsselect.catalogue.preparation import lock_path

    log = cache_folder() / "prepare.log"
    # -P, so that no file in the current folder is taken for one of our modules.
    command = [sys.executable, "-P", "-m", "ttsselect", "prepare", "--background"]
    command += [f"--voice={voice}"] if voice else []
    command += [] if with_starter else ["--no-starter"]
    try:
        if is_held(lock_path()):
            tell("still preparing in the background; `ttsselect prepare` waits for that")
            return
        with log.open("wb") as output:
            process_id = _detach(command, output)
    except OSError as error:
        tell(f"cannot prepare in the background ({error.strerror}); run `ttsselect prepare`")
        return
    also = ", and building the starter from Debian's gcin-voice," if with_starter else ""
    tell(
        f"compiling{also} in the background for a few minutes, only this once "
        f"(process {process_id}, log {log})"
    )


def _detach(command: list[str], output: BinaryIO) -> int:
    """It holds none of our pipes, so that whoever reads them does not wait for it."""
    apart: dict[str, Any] = {"start_new_session": True}
    if sys.platform == "win32":
        flags = subprocess.CREATE_NO_WINDOW | subprocess.CREATE_NEW_PROCESS_GROUP
        apart = {"creationflags": flags | subprocess.BELOW_NORMAL_PRIORITY_CLASS}
    nothing = subprocess.DEVNULL
    return subprocess.Popen(command, stdin=nothing, stdout=output, stderr=output, **apart).pid
