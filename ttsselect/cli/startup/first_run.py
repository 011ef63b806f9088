"""Speak a short text at once after installing, and leave the one-time work to another process."""

import argparse
import os
import stat
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from ttsselect.catalogue import installed
from ttsselect.dsp.cache import cache_folder, can_write
from ttsselect.dsp.kernel import interpreting

_SHORT_TEXT_BYTES = 300  # a hundred Hanzi
_PATIENCE_S = 20.0  # of plain Python; compiling takes about as long
_STAND_IN = "builtin-zh"


@contextmanager
def speaking_at_once(args: argparse.Namespace, *, needs_units: bool) -> Iterator[None]:
    """Around `say` or `explain`. It may set `args.voice`, and does nothing once all is prepared."""
    wanted = installed.wanted_voice(args.voice)
    needs_units = needs_units or args.engine == "unit" or args.method != "auto"
    if wanted is None and needs_units and args.engine != "hmm":
        args.voice = str(installed.first_voice(may_download=True))
        yield
        return
    can_prepare = can_write(cache_folder())
    awaits_starter = wanted is None and installed.can_build_starter()
    names_unbuilt_starter = (
        wanted == installed.STARTER and wanted not in installed.installed_voices()
    )
    if (
        names_unbuilt_starter
        or not _may_be_short(args)
        or (can_prepare and os.environ.get("TTSSELECT_NO_BACKGROUND"))
        or (awaits_starter and not can_prepare)
    ):
        yield
        return
    chosen = args.voice
    if awaits_starter:
        args.voice = _STAND_IN
    with interpreting(_PATIENCE_S, unless=lambda: can_prepare and _is_prepared()) as interpretation:
        yield
    if interpretation.missing and not can_prepare:
        _tell(
            f"speech is slow, as no compiled code can be kept in {cache_folder()}; set "
            "TTSSELECT_CACHE to a folder that can be written, or that `ttsselect prepare` filled"
        )
    elif interpretation.missing or awaits_starter:
        _prepare_in_background(chosen, with_starter=awaits_starter)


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
    from ttsselect.catalogue.preparation import is_prepared

    return is_prepared()


def _prepare_in_background(voice: str | None, *, with_starter: bool) -> None:
    from ttsselect.catalogue.locks import is_held
    from ttsselect.catalogue.preparation import lock_path

    if with_starter:
        _tell("that was the small built-in voice; the starter voice takes over once it is built")
    log = cache_folder() / "prepare.log"
    # -P, so that no file in the current folder is taken for one of our modules.
    command = [sys.executable, "-P", "-m", "ttsselect", "prepare", "--background"]
    command += [f"--voice={voice}"] if voice else []
    command += [] if with_starter else ["--no-starter"]
    try:
        log.parent.mkdir(parents=True, exist_ok=True)
        if is_held(lock_path()):
            _tell("still preparing in the background; `ttsselect prepare` waits for that")
            return
        with log.open("wb") as output:
            process_id = _detach(command, output)
    except OSError as error:
        _tell(f"cannot prepare in the background ({error.strerror}); run `ttsselect prepare`")
        return
    work = "compiling, and building the starter from Debian's gcin-voice," if with_starter else ""
    _tell(
        f"{work or 'compiling'} in the background for a few minutes, only this once "
        f"(process {process_id}, log {log})"
    )


def _detach(command: list[str], output: Any) -> int:
    """It holds none of our pipes, so that whoever reads them does not wait for it."""
    apart: dict[str, Any] = {"start_new_session": True}
    if sys.platform == "win32":
        flags = subprocess.CREATE_NO_WINDOW | subprocess.CREATE_NEW_PROCESS_GROUP
        apart = {"creationflags": flags | subprocess.BELOW_NORMAL_PRIORITY_CLASS}
    streams = {"stdin": subprocess.DEVNULL, "stdout": output, "stderr": output}
    return subprocess.Popen(command, **streams, **apart).pid


def _tell(message: str) -> None:
    if sys.stderr is not None:
        print(f"ttsselect: {message}", file=sys.stderr)
