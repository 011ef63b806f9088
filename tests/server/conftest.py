import subprocess
import sys
from contextlib import contextmanager
from types import SimpleNamespace
from urllib.parse import urlsplit

import pytest


@contextmanager
def _running(voice_path, log_path, *options):
    command = [sys.executable, "-m", "ttsselect", "serve", "-v", voice_path, *options]
    command += ["--port", "0", "--wyoming-port", "0"]
    with (
        log_path.open("w") as log,
        subprocess.Popen(command, stdout=subprocess.PIPE, stderr=log, text=True) as process,
    ):
        try:
            url, wyoming_uri = (process.stdout.readline().strip() for _ in range(2))
            assert wyoming_uri, log_path.read_text()
            port = urlsplit(url).port
            yield SimpleNamespace(
                url=url, port=port, wyoming_uri=wyoming_uri, process=process, log_path=log_path
            )
        finally:
            process.terminate()
    assert "Traceback" not in log_path.read_text()


@pytest.fixture(scope="session")
def server(small_voice_path, tmp_path_factory):
    with _running(small_voice_path, tmp_path_factory.mktemp("server") / "log") as running:
        yield running


@pytest.fixture(scope="session")
def strict_server(small_voice_path, tmp_path_factory):
    """Wants the key "sesame", holds one request, trusts one other site, and reads as Taiwan."""
    options = ["--api-key=sesame", "--max-requests=1", "--allow-origin=https://chat.example"]
    options.append("--readings=tw")
    with _running(small_voice_path, tmp_path_factory.mktemp("server") / "log", *options) as running:
        yield running


@pytest.fixture
def two_workers(small_voice_path, tmp_path):
    with _running(small_voice_path, tmp_path / "log", "--workers=2") as running:
        yield running


@pytest.fixture(scope="session")
def chat_server(small_voice_path, tmp_path_factory):
    options = ["--api-key=sesame", "--public-lists", "--brackets=skip"]
    with _running(small_voice_path, tmp_path_factory.mktemp("server") / "log", *options) as running:
        yield running
