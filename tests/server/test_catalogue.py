import shutil

import pytest

from ttsselect.catalogue import installed as voices
from ttsselect.server.catalogue import Catalogue, open_voices


@pytest.fixture
def install(tmp_path, monkeypatch):
    monkeypatch.setenv("TTSSELECT_HOME", str(tmp_path))
    (tmp_path / "voices").mkdir()
    return lambda source, name: shutil.copy(source, voices.path_for(name))


@pytest.mark.parametrize("default", ["renamed", "elsewhere/small.db"])
def test_the_default_voice_never_hides_an_installed_one(
    install, small_voice_path, default, tmp_path, monkeypatch
):
    install(voices.BUILT_IN["builtin-en"], "small")  # the name inside the default's file
    install(small_voice_path, "renamed")
    shutil.copytree(small_voice_path.parent, tmp_path / "elsewhere")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TTSSELECT_VOICE", default)
    catalogue = Catalogue(open_voices([]), {})
    assert catalogue.find("small").info()["language"] == "en"
    assert catalogue.find("renamed").name == catalogue.find("default").name == "small"


def test_a_damaged_voice_costs_only_itself(install, small_voice_path):
    install(small_voice_path, "small")
    voices.set_default("small")
    voices.path_for("damaged").write_bytes(b"not a voice")
    with pytest.warns(UserWarning, match="not serving damaged"):
        assert list(open_voices([])) == ["small"]
