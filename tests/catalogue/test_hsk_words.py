"""The fetching code, against a repository made here. No test names a host."""

import shutil
import subprocess

import pytest
import soundfile

from tests import gcin
from ttsselect import TtsselectError, TtsselectWarning, Voice
from ttsselect.catalogue import hsk_words
from ttsselect.cli import main

pytestmark = pytest.mark.skipif(not shutil.which("git"), reason="needs git")
WORDS = ["你好", "今天", "天气", "我们", "学生", "老师", "中国", "朋友", "明年", "离开"]


def git(folder, *words):
    command = ["git", "-c", "user.name=x", "-c", "user.email=x@example.org", *words]
    return subprocess.check_output(command, cwd=folder, text=True).strip()


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """The first commit has WORDS and another folder. The second adds one more word."""
    root = tmp_path_factory.mktemp("audio-cmn")
    for folder in ("64k/hsk", "96k/hsk"):
        (root / folder).mkdir(parents=True)
    for word in WORDS:
        path = root / f"64k/hsk/cmn-{word}.mp3"
        soundfile.write(path, gcin.splice(word).samples, gcin.SAMPLE_RATE)
    (root / "96k/hsk/cmn-大.mp3").write_bytes(b"large")
    git(root, "init", "-q", "--object-format=sha1")
    git(root, "config", "uploadpack.allowFilter", "true")
    for name in ("64k/hsk/cmn-新.mp3", "README"):
        git(root, "add", ".")
        git(root, "commit", "-qm", "x")
        (root / name).write_bytes(b"later")
    return root


@pytest.fixture(autouse=True)
def published(repository, tmp_path, monkeypatch):
    monkeypatch.setenv("TTSSELECT_HOME", str(tmp_path / "home"))
    monkeypatch.setenv("GIT_ALLOW_PROTOCOL", "file")
    monkeypatch.setattr(hsk_words, "REPOSITORY", repository.as_uri())
    monkeypatch.setattr(hsk_words, "COMMIT", git(repository, "rev-parse", "HEAD~"))


def words_in(folder):
    return {path.stem.removeprefix("cmn-") for path in folder.iterdir()}


def test_it_is_offered_then_announced_built_and_credited(capsys):
    assert main(["voices"]) == 0
    assert "92 MB (CC BY-SA)" in capsys.readouterr().out
    assert main(["voices", "add", "hsk-words"]) == 0
    shown = capsys.readouterr()
    assert "92 MB" in shown.err.splitlines()[0] and "CC BY-SA" in shown.err.splitlines()[0]
    assert "* hsk-words" in shown.out and "92 MB (" not in shown.out
    with Voice.open("hsk-words") as voice:
        assert voice.info()["credit"].startswith("Yue Tan")
        assert voice.info()["licence"] == "CC BY-SA"
        assert voice.info()["format"] == 3
        assert voice.say("你好").duration_s > 0.4


def test_only_that_folder_of_that_commit_is_downloaded(repository):
    with hsk_words.recordings(None, print) as folder:
        assert words_in(folder) == set(WORDS)
        absent = git(folder, "rev-list", "--objects", "--missing=print", "HEAD")
        assert f"?{git(repository, 'rev-parse', 'HEAD:96k/hsk/cmn-大.mp3')}" in absent
    assert not folder.exists()


@pytest.mark.parametrize("default_hash", ["sha1", "sha256"])
def test_the_users_default_hash_does_not_matter(default_hash, monkeypatch):
    monkeypatch.setenv("GIT_DEFAULT_HASH", default_hash)
    with hsk_words.recordings(None, print) as folder:
        assert words_in(folder) == set(WORDS)


def test_a_given_repository_may_use_sha256(repository, tmp_path):
    shutil.copytree(repository / "64k", tmp_path / "mirror/64k")
    for words in (["init", "-q", "--object-format=sha256"], ["add", "."], ["commit", "-qm", "x"]):
        git(tmp_path / "mirror", *words)
    with (
        pytest.warns(TtsselectWarning, match="newest"),
        hsk_words.recordings((tmp_path / "mirror").as_uri(), print) as folder,
    ):
        assert words_in(folder) == {*WORDS, "新"}


def test_only_a_given_repository_may_lack_the_commit(repository, monkeypatch):
    monkeypatch.setattr(hsk_words, "COMMIT", "1" * 40)
    with pytest.raises(TtsselectError, match="could not fetch"), hsk_words.recordings(None, print):
        pass
    with (
        pytest.warns(TtsselectWarning, match="newest"),
        hsk_words.recordings(repository.as_uri(), print) as folder,
    ):
        assert words_in(folder) == {*WORDS, "新"}


@pytest.mark.parametrize("inner", ["", "64k", "64k/hsk"])
def test_a_folder_is_used_where_it_is(repository, inner):
    with hsk_words.recordings(str(repository / inner), print) as folder:
        assert folder == repository / "64k/hsk"
    assert folder.exists()


def test_a_bare_repository_is_fetched_from(repository):
    with hsk_words.recordings(str(repository / ".git"), print) as folder:
        assert words_in(folder) == set(WORDS)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("{}", "is not hsk-words"),
        ("{}/absent", "not a folder or a git URL"),
        ("--upload-pack=x", "not a folder or a git URL"),
        ("file://{}/absent", "could not fetch"),
    ],
)
def test_from_something_else(source, message, tmp_path, capsys):
    assert main(["voices", "add", "hsk-words", f"--from={source.format(tmp_path)}"]) == 1
    assert message in capsys.readouterr().err
    assert not list(tmp_path.rglob("*.db"))
