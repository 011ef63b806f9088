"""ttsselect record"""

import argparse
import os
import sys
import threading
import webbrowser
from importlib.util import find_spec
from pathlib import Path
from socket import socket

from ttsselect.cli.serve import port_number
from ttsselect.corpus_tools.report.printable import printable
from ttsselect.errors import TtsselectError

_HOST = "127.0.0.1"
# A browser remembers permission to use the microphone by port, and an open page can carry on.
_USUAL_PORT = 8010


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The arguments of `record`."""
    add = parser.add_argument
    add("folder", type=Path, metavar="FOLDER", help="for the recordings; a used one is resumed")
    add("--port", type=port_number, metavar="N", help=f"default: {_USUAL_PORT}, or any free one")


def run(args: argparse.Namespace) -> None:
    """Serve the studio until interrupted."""
    if not all(map(find_spec, ("starlette", "uvicorn", "wyoming"))):
        raise TtsselectError(
            "the studio's libraries are missing; in the clone, run ./record, "
            "or install again with the extra: '.[server]'"
        )
    from ttsselect.studio.folder import StudioFolder
    from ttsselect.studio.routes import serve
    from ttsselect.studio.session import Session

    folder = StudioFolder(args.folder)
    with _listen(args.port) as listener, folder.claimed():
        session = Session(folder)
        url = f"http://{_HOST}:{listener.getsockname()[1]}"
        print(printable(f"ttsselect: recording into {args.folder}; Ctrl-C stops"), file=sys.stderr)
        print(url, flush=True)
        # A command in BROWSER may not return until its window is closed.
        threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()
        # So that the build's process takes no file in the current folder for a module.
        os.environ["PYTHONSAFEPATH"] = "1"
        serve(session, listener)


def _listen(port: int | None) -> socket:
    from ttsselect.server.service import listen

    try:
        return listen(_HOST, _USUAL_PORT if port is None else port, "--port")
    except TtsselectError:
        if port is not None:
            raise
        return listen(_HOST, 0, "--port")
