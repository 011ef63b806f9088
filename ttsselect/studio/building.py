"""A build in a process of its own, so that takes are still checked at once while it runs."""

import multiprocessing
import os
import sys
import threading
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from pathlib import Path

from ttsselect.corpus_tools.problems import Fault
from ttsselect.errors import TtsselectError, describe_os_error
from ttsselect.output.workers import follow_parent
from ttsselect.studio.settings import StudioSettings

_NICENESS = 5
_MISREADINGS = (Fault.OTHER_WORD, Fault.OTHER_TEXT)
_BUILD_SHARE = 0.95  # of the progress bar; the rest is the first sentence


@dataclass(frozen=True, slots=True)
class BuildStatus:
    """How far the latest build has come."""

    state: str = "none"  # or "running", "done" or "failed"
    share: float = 0.0
    error: str = ""
    left_out: tuple[str, ...] = ()  # names of the recordings that were lost in whole or in part


class Builder:
    """Runs one build at a time. The last voice stays in place until the next is whole."""

    def __init__(self, corpus: Path, output: Path) -> None:
        self._corpus, self._output = corpus.absolute(), output.absolute()
        self._starting = threading.Lock()
        self.status = BuildStatus()

    def start(self, settings: StudioSettings) -> None:
        """Does nothing while a build is running."""
        with self._starting:
            if self.status.state == "running":
                return
            context = multiprocessing.get_context("spawn")  # a fork would copy held locks
            receiver, sender = context.Pipe(duplex=False)
            arguments = (self._corpus, self._output, settings, sender)
            process = context.Process(target=_build, args=arguments, daemon=True)
            with sender:
                process.start()
            self.status = BuildStatus("running")
        threading.Thread(target=self._follow, args=(process, receiver), daemon=True).start()

    def _follow(self, process: BaseProcess, receiver: Connection) -> None:
        with receiver, suppress(EOFError, OSError):
            # On Windows the pipe stays open if the process dies before it has taken its end.
            while receiver in wait([receiver, process.sentinel]):
                status = receiver.recv()
                self.status = status
                if status.state != "running":
                    return
        process.join()
        error = f"the build stopped with status {process.exitcode}; see the studio's terminal"
        self.status = BuildStatus("failed", error=error)


def _build(corpus: Path, output: Path, settings: StudioSettings, sender: Connection) -> None:
    follow_parent()
    if sys.platform != "win32":
        os.nice(_NICENESS)
    from ttsselect.build import speak_samples  # the studio's own process never loads the build
    from ttsselect.catalogue.builder import BuildOptions, run_build

    def send_progress(share: float) -> None:
        sender.send(BuildStatus("running", share * _BUILD_SHARE))

    name, readings, trust_text = settings.name, settings.readings, settings.trust_text
    options = BuildOptions(name=name, credit=name, readings=readings, trust_text=trust_text)
    try:
        report = run_build(corpus, output, options, on_progress=send_progress)
        speak_samples(output, ["你好，这是我的声音。"])  # compiles what the page would wait for
    except TtsselectError as error:
        sender.send(BuildStatus("failed", error=str(error)))
    except OSError as error:
        sender.send(BuildStatus("failed", error=describe_os_error(error)))
    else:
        misread = [remark for remark in report.remarks if remark.fault in _MISREADINGS]
        names = dict.fromkeys(problem.name for problem in (*report.left_out, *misread))
        sender.send(BuildStatus("done", share=1.0, left_out=tuple(names)))
