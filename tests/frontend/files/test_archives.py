"""Zip files, well made and otherwise."""

import struct
import zipfile
import zlib

import pytest

from tests.documents import write_zip
from ttsselect.errors import TtsselectError
from ttsselect.frontend.files.archives import Archive, unpack_zip


def unpacked(path, folder):
    unpack_zip(path, folder)
    return {file.relative_to(folder).as_posix() for file in folder.rglob("*") if not file.is_dir()}


@pytest.mark.parametrize("encoding", ["gbk", "big5", "utf-8"])
def test_names_with_no_mark_of_their_encoding(tmp_path, encoding):
    names = ["錄音/成功.wav", "錄音/今天天氣很好.txt"]  # in Big5, 功 ends with a backslash
    stand_ins = {chr(81 + i) * len(name.encode(encoding)): name for i, name in enumerate(names)}
    path = write_zip(tmp_path / "a.zip", stand_ins)
    for stand_in, name in stand_ins.items():
        path.write_bytes(path.read_bytes().replace(stand_in.encode(), name.encode(encoding)))
    assert unpacked(path, tmp_path / "out") == set(names)
    assert (tmp_path / "out" / names[1]).read_text("utf-8") == names[1]


@pytest.mark.parametrize(("is_current", "name"), [(True, "さくら"), (False, "你好")])
def test_a_unicode_name_beside_the_old_one_wins_unless_it_is_stale(tmp_path, is_current, name):
    old_name = "你好".encode("gbk")
    field = struct.pack("<BI", 1, zlib.crc32(old_name) if is_current else 0) + "さくら".encode()
    member = zipfile.ZipInfo("QQQQ")
    member.extra = struct.pack("<HH", 0x7075, len(field)) + field
    path = write_zip(tmp_path / "a.zip", {member: "1"})
    path.write_bytes(path.read_bytes().replace(b"QQQQ", old_name))
    assert unpacked(path, tmp_path / "out") == {name}


def test_a_member_whose_size_cannot_be_bounded_is_refused(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w", zipfile.ZIP_BZIP2) as archive:
        archive.writestr("a", "1")
    with pytest.raises(TtsselectError, match="Deflate"):
        unpack_zip(tmp_path / "a.zip", tmp_path / "out")


@pytest.mark.parametrize("name", ["../x", "a/../../x", "..\\x", "{}/x", "C:/x"])
def test_nothing_is_written_outside_the_folder(tmp_path, name):
    path = write_zip(tmp_path / "a.zip", {"good": "1", name.format(tmp_path): "2"})
    with pytest.raises(TtsselectError, match="outside"):
        unpack_zip(path, tmp_path / "out")
    assert list(tmp_path.iterdir()) == [path]


def test_links_and_resource_forks_are_left_out(tmp_path):
    link = zipfile.ZipInfo("link")
    link.external_attr = 0o120777 << 16
    path = write_zip(tmp_path / "a.zip", {link: "..", "__MACOSX/._a": "", "d/": "", "a..b": "1"})
    assert unpacked(path, tmp_path / "out") == {"a..b"}


def test_the_limit_is_on_the_sum_and_is_stated(tmp_path):
    path = write_zip(tmp_path / "a.zip", {"a": "0" * 600_000, "b": "0" * 600_000})
    with pytest.raises(TtsselectError, match="limit of 1 MB"), Archive(path, 10**6) as archive:
        archive.unpack(tmp_path / "out")
    assert not (tmp_path / "out").exists()
    with Archive(path, 10**6) as archive:
        assert len(archive.read("a")) == 600_000
        with pytest.raises(TtsselectError, match="limit of 1 MB"):
            archive.read("b")


@pytest.mark.parametrize("fault", ["understated size", "cut short"])
def test_damage_is_named(tmp_path, fault):
    path = write_zip(tmp_path / "a.zip", {"a": "0" * 600_000})
    data = path.read_bytes()
    lie = data.replace(struct.pack("<I", 600_000), struct.pack("<I", 9))
    path.write_bytes(data[:-30] if fault == "cut short" else lie)
    with pytest.raises(TtsselectError, match="damaged"), Archive(path) as archive:
        archive.read("a")


def test_xml_has_no_prefixes_and_no_entities(tmp_path):
    members = {"a": '<w:a><w:b w:c="1">好</w:b></w:a>', "b": '<!DOCTYPE a [<!ENTITY e "x">]><a/>'}
    with Archive(write_zip(tmp_path / "a.zip", members)) as archive:
        assert archive.read_xml("a").findtext("b[@c='1']") == "好"
        with pytest.raises(TtsselectError, match="entity"):
            archive.read_xml("b")
