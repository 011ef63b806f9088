import os

import pytest
import soundfile

import ttsselect
from tests import gcin
from tests.windows.skips import IS_WINE, reason_to_skip


def pytest_configure(config):
    """Before any kernel is imported. The dictionary and compiled code are kept between runs."""
    os.environ.setdefault("TTSSELECT_CACHE", str(config.rootpath / ".pytest_cache" / "ttsselect"))
    # The first command to run would otherwise fix this at its own test's folder.
    os.environ.setdefault("MPLCONFIGDIR", os.path.join(os.environ["TTSSELECT_CACHE"], "matplotlib"))
    os.environ["TTSSELECT_NO_BACKGROUND"] = "1"  # no command that a test runs may outlive it
    if IS_WINE:
        import _winapi

        del _winapi.CopyFile2  # Wine 8 crashes in it, and shutil can do without


class _SkippedModule(pytest.Module):
    def collect(self):
        pytest.skip(reason_to_skip(self.nodeid))


def pytest_pycollect_makemodule(module_path, parent):
    """A file that is skipped whole is not even imported."""
    if reason_to_skip(f"{parent.nodeid}/{module_path.name}"):
        return _SkippedModule.from_parent(parent, path=module_path)


def pytest_collection_modifyitems(items):
    for item in items:
        if reason := reason_to_skip(item.nodeid):
            item.add_marker(pytest.mark.skip(reason))


@pytest.fixture(scope="session", autouse=True)
def private_folders(tmp_path_factory):
    """No test sees or changes the user's own voices."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TTSSELECT_HOME", str(tmp_path_factory.mktemp("home")))
        patch.delenv("TTSSELECT_VOICE", raising=False)
        yield


@pytest.fixture(scope="session")
def small_corpus(tmp_path_factory):
    """gcin.SENTENCES, spliced from isolated syllables, as s00.wav and s00.txt and so on."""
    folder = tmp_path_factory.mktemp("corpora") / "small"
    folder.mkdir()
    for number, text in enumerate(gcin.SENTENCES):
        soundfile.write(folder / f"s{number:02}.wav", gcin.splice(text).samples, gcin.SAMPLE_RATE)
        (folder / f"s{number:02}.txt").write_text(text, encoding="utf-8")
    return folder


@pytest.fixture(scope="session")
def small_voice_path(small_corpus, tmp_path_factory):
    path = tmp_path_factory.mktemp("voices") / "small.db"
    ttsselect.build_voice(small_corpus, path).close()
    return path


@pytest.fixture(scope="session")
def plain_voice_path(small_corpus, tmp_path_factory):
    """Built with --no-hmm."""
    path = tmp_path_factory.mktemp("voices") / "plain.db"
    ttsselect.build_voice(small_corpus, path, hmm=False).close()
    return path


@pytest.fixture(scope="session")
def small_voice(small_voice_path):
    with ttsselect.Voice.open(small_voice_path) as voice:
        yield voice
