"""What a player shows of an audio file."""

import struct
from typing import NamedTuple

_ID3_FRAMES = {"title": b"TIT2", "album": b"TALB", "artist": b"TPE1", "tracknumber": b"TRCK"}
_LONGEST_CHARACTERS = 200  # the tags of a WAV or FLAC file must fit in the header that we keep


class Tags(NamedTuple):
    """The fields have libsndfile's names."""

    title: str
    album: str
    artist: str
    tracknumber: str

    def given(self) -> dict[str, str]:
        """Those that are not empty, as text that any file can hold."""
        cleaned = {
            name: "".join(filter(str.isprintable, " ".join(value.split())))[:_LONGEST_CHARACTERS]
            for name, value in self._asdict().items()
        }
        return {name: value for name, value in cleaned.items() if value}

    def as_id3(self) -> bytes:
        """An ID3v2.3 tag to go before an MP3. libsndfile's own would be read as Latin-1."""
        frames = b""
        for name, value in self.given().items():
            text = b"\1" + f"\ufeff{value}".encode("utf-16-le")  # 1 means UTF-16
            frames += struct.pack(">4sIH", _ID3_FRAMES[name], len(text), 0) + text
        size = bytes(len(frames) >> shift & 0x7F for shift in (21, 14, 7, 0))  # 7 bits a byte
        return b"ID3\3\0\0" + size + frames
