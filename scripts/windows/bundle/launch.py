"""What the bundle's scripts start: ttsselect, with its voices and cache in the bundle's folder."""

import os
import socket
import sys
import threading
import time
import webbrowser
from contextlib import closing, suppress
from http.client import HTTPConnection
from pathlib import Path

from ttsselect.cli import main

BUNDLE = Path(__file__).absolute().parents[1]
HOST, USUAL_PORT = "127.0.0.1", 8000
EXIT_INTERRUPTED = 130
STARTING = """\
Starting; the first time takes a minute or two. Keep this window open while you use the page.
正在启动，第一次需要一两分钟。使用网页期间请不要关闭这个窗口。"""


def launch(words: list[str]) -> int:
    """--record and --speak are the two double-clicks. Anything else is a command of ttsselect."""
    os.environ["TTSSELECT_HOME"] = str(BUNDLE / "data")
    os.environ["TTSSELECT_CACHE"] = str(BUNDLE / "data" / "cache")
    if words[:1] == ["--record"]:
        command = ["record", *(words[1:] or [str(BUNDLE / "recordings")])]
    elif words[:1] == ["--speak"]:
        port = free_port()
        threading.Thread(target=open_page_when_ready, args=(port,), daemon=True).start()
        command = ["serve", "--port", str(port)]
    else:
        return main(words)
    if sys.stderr.isatty():
        print(STARTING, file=sys.stderr)
    status = main(command)
    return 0 if status == EXIT_INTERRUPTED else status


def free_port() -> int:
    """The usual one if possible, since the page and other apps remember their settings by it."""
    with socket.socket() as trial:
        try:
            trial.bind((HOST, USUAL_PORT))
        except OSError:
            trial.bind((HOST, 0))
        return trial.getsockname()[1]


def open_page_when_ready(port: int) -> None:
    while True:
        with suppress(OSError), closing(HTTPConnection(HOST, port)) as connection:
            connection.request("GET", "/")
            connection.getresponse().read()
            break
        time.sleep(0.2)
    webbrowser.open(f"http://{HOST}:{port}")


if __name__ == "__main__":
    sys.exit(launch(sys.argv[1:]))
