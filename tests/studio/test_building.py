import multiprocessing
import queue
import subprocess
import sys
import time
from contextlib import suppress
from types import SimpleNamespace
from unittest.mock import Mock

import psutil

from tests.studio.takes import SPEAKER
from ttsselect import Voice
from ttsselect.output import workers
from ttsselect.studio.building import Builder
from ttsselect.studio.settings import StudioSettings

SETTINGS = StudioSettings(SPEAKER["name"], "2026-01-01", "simplified", "cn")
STUDIO = """
import multiprocessing, pathlib, sys, time
from ttsselect.studio.building import Builder
from ttsselect.studio.settings import StudioSettings
builder = Builder(*map(pathlib.Path, sys.argv[1:]))
builder.start(StudioSettings("Mei", "2026-01-01", "simplified", "cn"))
while builder.status.state == "running" and not builder.status.share:
    time.sleep(0.01)
print(multiprocessing.active_children()[0].pid, flush=True)
input()
"""


def statuses(builder):
    while (status := builder.status).state == "running":
        yield status
        time.sleep(0.01)
    yield status


def test_progress_rises_until_the_voice_is_there(small_corpus, tmp_path):
    builder = Builder(small_corpus, tmp_path / "声音.db")
    builder.start(SETTINGS)
    shares = [status.share for status in statuses(builder)]
    assert (builder.status.state, builder.status.error) == ("done", "")
    assert shares == sorted(shares) and len(set(shares)) > 5 and shares[-1] == 1
    with Voice.open(tmp_path / "声音.db") as voice:
        assert voice.name == SETTINGS.name


def test_a_killed_build_has_failed(small_corpus, tmp_path):
    builder, others = Builder(small_corpus, tmp_path / "a.db"), multiprocessing.active_children()
    builder.start(SETTINGS)
    (process,) = set(multiprocessing.active_children()) - set(others)
    process.kill()
    *_, last = statuses(builder)
    assert last.state == "failed" and "stopped with status" in last.error


def test_a_build_ends_with_its_studio(small_corpus, tmp_path):
    command = [sys.executable, "-c", STUDIO, small_corpus, tmp_path / "a.db"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as studio:
        build = psutil.Process(int(studio.stdout.readline()))
        studio.kill()
    with suppress(psutil.NoSuchProcess):
        while build.is_running() and build.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.05)
    assert not (tmp_path / "a.db").exists()


def test_no_thread_of_a_build_waits_for_standard_input(monkeypatch):
    """On Windows that would hang the import of numpy, though Wine lets it pass."""
    waited_for = queue.Queue()
    parent = SimpleNamespace(join=lambda: waited_for.put("parent"))
    monkeypatch.setattr(multiprocessing, "parent_process", lambda: parent)
    monkeypatch.setattr(workers, "signal", Mock())
    monkeypatch.setattr(workers, "os", SimpleNamespace(_exit=waited_for.put))
    workers.follow_parent()
    assert [waited_for.get(timeout=60) for _ in range(2)] == ["parent", 1]
