import errno
import os
import pickle
import sys

import pytest

from ttsselect import TtsselectError, TtsselectWarning, files
from ttsselect.catalogue.installed import BUILT_IN
from ttsselect.cli import main
from ttsselect.errors import as_file_error
from ttsselect.files import remove_partial_files, whole_file
from ttsselect.unitdb.atomic_write import check_target
from ttsselect.voice import Voice

on_windows = pytest.mark.skipif(sys.platform != "win32", reason="only Windows holds open files")


@pytest.fixture
def path(tmp_path):
    (tmp_path / "a.wav").write_bytes(b"old")
    return tmp_path / "a.wav"


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def write(path, content):
    with whole_file(path) as file:
        file.write(content)


def refuse_replacing(monkeypatch, times):
    refusals, replace = iter(range(times)), os.replace

    def refusing(source, target):
        if next(refusals, None) is not None:
            raise PermissionError(errno.EACCES, "Access is denied", str(source))
        replace(source, target)

    monkeypatch.setattr(os, "replace", refusing)


@pytest.mark.parametrize("durable", [False, True])
def test_the_old_file_stays_until_the_new_one_is_whole(path, durable):
    with whole_file(path, durable=durable) as file:
        file.write(b"new")
        file.flush()
        assert path.read_bytes() == b"old"
    assert contents(path.parent) == {"a.wav": b"new"}


def test_a_full_disk_names_the_file_and_is_both_kinds_of_error(path):
    with pytest.raises(TtsselectError, match=r"a\.wav: .*free some") as caught, whole_file(path):
        raise OSError(errno.ENOSPC, "No space left on device")
    assert isinstance(caught.value, OSError) and caught.value.errno == errno.ENOSPC
    assert contents(path.parent) == {"a.wav": b"old"}


def test_a_files_error_keeps_both_kinds_in_another_process():
    error = as_file_error(FileNotFoundError(errno.ENOENT, "No such file", "words.txt"))
    for same in (error, as_file_error(error), pickle.loads(pickle.dumps(error))):
        assert isinstance(same, TtsselectError) and isinstance(same, FileNotFoundError)
        assert str(same) == "words.txt: No such file; check the spelling of the path"


def test_a_folder_that_refuses_the_file_is_named_with_it(path, monkeypatch):
    def refuse(partial, mode):
        raise OSError(errno.EROFS, "Read-only file system", str(partial))

    monkeypatch.setattr(type(path), "open", refuse)
    with pytest.raises(TtsselectError, match=r"a\.wav: Read-only file system; choose another"):
        write(path, b"new")


def test_another_files_error_is_not_blamed_on_this_one(path):
    with pytest.raises(FileNotFoundError, match=r"missing\.txt"), whole_file(path):
        path.with_name("missing.txt").read_bytes()


def test_only_abandoned_partial_files_are_removed(path):
    for name in (".ttsselect-00.part", ".ttsselect-voice-00.partial"):
        path.with_name(name).touch()
    with whole_file(path) as file:
        remove_partial_files(path.parent)
        file.write(b"new")
    assert contents(path.parent) == {"a.wav": b"new"}


def test_a_file_that_is_held_for_a_moment_is_waited_for(path, monkeypatch):
    refuse_replacing(monkeypatch, times=2)
    write(path, b"new")
    assert contents(path.parent) == {"a.wav": b"new"}


@pytest.mark.parametrize(("is_open", "cause"), [(True, "has it open"), (False, "protected")])
def test_a_file_that_cannot_be_replaced_costs_no_file(path, monkeypatch, is_open, cause):
    refuse_replacing(monkeypatch, times=100)
    monkeypatch.setattr(files, "is_held_open", lambda path: is_open)
    with pytest.raises(TtsselectError, match=rf"{cause}.*a\.new\.wav"):
        write(path, b"first")
    with pytest.raises(PermissionError, match=r"a\.new2\.wav"):
        write(path, b"second")
    assert contents(path.parent) == {
        "a.wav": b"old",
        "a.new.wav": b"first",
        "a.new2.wav": b"second",
    }


@on_windows
def test_an_open_file_is_named_as_the_cause(path):
    with path.open("rb"), pytest.raises(TtsselectError, match="another program has it open"):
        write(path, b"new")
    assert contents(path.parent) == {"a.wav": b"old", "a.new.wav": b"new"}


@on_windows
def test_a_name_that_windows_forbids_is_the_one_in_the_message(tmp_path):
    with pytest.raises(TtsselectError, match=r"what\?\.wav"):
        write(tmp_path / "what?.wav", b"new")
    assert not contents(tmp_path)


@on_windows
@pytest.mark.filterwarnings("error")
def test_an_open_voice_is_pointed_out_before_a_build(tmp_path):
    path = tmp_path / "voice.db"
    path.write_bytes(BUILT_IN["builtin-zh"].read_bytes())
    check_target(path)
    with Voice.open(path), pytest.warns(TtsselectWarning, match="before the build ends"):
        check_target(path)


@on_windows
def test_a_voice_built_over_an_open_one_is_kept(small_corpus, tmp_path, capsys):
    path = tmp_path / "voice.db"
    path.write_bytes(BUILT_IN["builtin-zh"].read_bytes())
    with Voice.open(path):
        assert main(["build-index", str(small_corpus), "--no-hmm", "-o", str(path)]) == 1
    assert "kept as voice.new.db" in capsys.readouterr().err
    with Voice.open(tmp_path / "voice.new.db") as voice:
        assert voice.name == "small"
