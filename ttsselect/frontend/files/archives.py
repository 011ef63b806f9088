"""Zip files from anywhere: bounded in size, and never written outside their folder."""

import errno
import re
import shutil
import stat
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Self
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from ttsselect.errors import TtsselectError
from ttsselect.frontend.files.decoding import decode_markup, decode_text

_MOST_READ_BYTES = 100 * 10**6  # into memory, from one archive
_MOST_UNPACKED_BYTES = 20 * 10**9  # onto the disk
_MOST_MEMBERS = 500_000
_IS_ENCRYPTED, _IS_UTF8 = 0x1, 0x800
_UNICODE_PATH_FIELD = 0x7075
_LEADS_OUTSIDE = re.compile(r"^/|^[A-Za-z]:|(?:^|/)\.\.(?:/|$)|\0")
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, ValueError, struct.error)


class Archive:
    """An open zip, from which at most ``most_bytes`` are read in all.

    ``encoding`` is that of member names that are not marked as UTF-8; it is detected by default.
    """

    def __init__(
        self, path: str | Path, most_bytes: int = _MOST_READ_BYTES, encoding: str | None = None
    ) -> None:
        self.path = path
        self._most_bytes = most_bytes
        self._spent_bytes = 0
        with self._naming_damage():
            self._zip = zipfile.ZipFile(path)
        try:
            self.files = _files_by_name(self._zip.infolist(), path, encoding)
        except TtsselectError:
            self._zip.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._zip.close()

    def read(self, name: str) -> bytes:
        """One member's bytes."""
        if name not in self.files:
            raise TtsselectError(f"{self.path} lacks its part {name!r}; get a whole copy of it")
        size = self.files[name].file_size
        self._spend(size)
        with self._open(name) as member:
            return member.read(size + 1)  # with no size, zipfile inflates past the stated one

    def read_xml(self, name: str) -> Element:
        """One member as a tree whose tags and attributes have no namespace prefixes."""
        source_name = f"{self.path}: {name}"
        builder = TreeBuilder()

        def start(tag: str, attributes: dict[str, str]) -> None:
            unprefixed = {key.rpartition(":")[2]: value for key, value in attributes.items()}
            builder.start(tag.rpartition(":")[2], unprefixed | attributes)  # id wins over r:id

        def refuse_entity(*_: object) -> None:
            raise TtsselectError(f"{source_name} declares an XML entity; save it again without")

        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler = start
        parser.EndElementHandler = lambda tag: builder.end(tag.rpartition(":")[2])
        parser.CharacterDataHandler = builder.data
        parser.EntityDeclHandler = refuse_entity
        parser.UseForeignDTD(True)  # so that a stray &nbsp; is skipped; no DTD is ever fetched
        try:
            parser.Parse(decode_markup(self.read(name), source_name).lstrip(), True)
        except expat.ExpatError as error:
            raise TtsselectError(
                f"{source_name} is not well-formed XML ({error}); save the file again"
            ) from None
        return builder.close()

    def unpack(self, folder: Path) -> None:
        """Write every file under the folder. Nothing is written unless all names and sizes pass."""
        root = folder.resolve()
        for name in self.files:
            if _LEADS_OUTSIDE.search(name) or root not in (root / name).resolve().parents:
                raise TtsselectError(
                    f"{self.path}: {name!r} would be written outside the archive's folder; "
                    "make the zip again from inside the folder"
                )
        self._spend(sum(member.file_size for member in self.files.values()))
        for name in self.files:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            with self._open(name) as member, (folder / name).open("wb") as file:
                shutil.copyfileobj(member, file)

    def _spend(self, size_bytes: int) -> None:
        self._spent_bytes += size_bytes
        if self._spent_bytes > self._most_bytes:
            raise TtsselectError(
                f"{self.path} unpacks to more than the limit of {self._most_bytes / 1e6:,g} MB; "
                "split it, or unpack it yourself if you trust it"
            )

    @contextmanager
    def _open(self, name: str) -> Iterator[IO[bytes]]:
        member = self.files[name]
        if member.flag_bits & _IS_ENCRYPTED:
            raise TtsselectError(f"{self.path} needs a password; unpack it yourself first")
        # zipfile cannot bound what one block of bzip2 or LZMA swells to.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise TtsselectError(
                f"{self.path} is not compressed with Deflate; unpack it yourself first"
            )
        with self._naming_damage(), self._zip.open(member) as stream:
            yield stream

    @contextmanager
    def _naming_damage(self) -> Iterator[None]:
        try:
            yield
        except (*_DAMAGE, OSError) as error:
            if isinstance(error, OSError) and error.errno != errno.EINVAL:  # a seek out of the file
                raise
            raise TtsselectError(
                f"{self.path} is damaged or is not a zip archive ({error}); get a whole copy of it"
            ) from None


def unpack_zip(path: Path, folder: str | Path, encoding: str | None = None) -> None:
    """Unpack a zip into the folder."""
    with Archive(path, _MOST_UNPACKED_BYTES, encoding) as archive:
        archive.unpack(Path(folder))


def _files_by_name(
    members: list[zipfile.ZipInfo], path: str | Path, encoding: str | None
) -> dict[str, zipfile.ZipInfo]:
    """Names have forward slashes. Folders, links and macOS's resource forks are left out."""
    if len(members) > _MOST_MEMBERS:
        raise TtsselectError(f"{path} holds more than {_MOST_MEMBERS:,} files; split it")
    names = {member: _unicode_name(member) for member in members}
    if legacy := [member for member, name in names.items() if name is None]:
        # All at once, since one short name seldom tells GBK from Big5.
        raw = b"\n".join(re.sub(rb"[\r\n]", b"_", _raw_name(member)) for member in legacy)
        decoded = decode_text(raw, f"the list of names in {path}", encoding).split("\n")
        names.update(zip(legacy, decoded, strict=False))
    files = {}
    for member, given in names.items():
        name = (given or "").replace("\\", "/").removeprefix("./")
        is_link = stat.S_ISLNK(member.external_attr >> 16)
        if name and not (name.endswith("/") or name.startswith("__MACOSX/") or is_link):
            files[name] = member
    return files


def _raw_name(member: zipfile.ZipInfo) -> bytes:
    return member.orig_filename.encode("cp437")


def _unicode_name(member: zipfile.ZipInfo) -> str | None:
    """The name where the archive says what it is, by a flag or in Info-ZIP's extra field."""
    if member.flag_bits & _IS_UTF8 or member.orig_filename.isascii():
        return member.orig_filename
    extra = member.extra
    while len(extra) >= 4:
        kind, size = struct.unpack_from("<HH", extra)
        field, extra = extra[4 : 4 + size], extra[4 + size :]
        checksum = struct.pack("<I", zlib.crc32(_raw_name(member)))
        if kind == _UNICODE_PATH_FIELD and field[1:5] == checksum:
            return field[5:].decode(errors="replace")
    return None
