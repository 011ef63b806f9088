"""Encodings."""

import io
import random

import pytest

from ttsselect.errors import TtsselectError
from ttsselect.frontend.files.decoding import decode_text, iter_text_stream

UNICODE = ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
SIMPLIFIED = ("您好", "目录", "联通", "今天天气很好。", "id1\tOK 再见\n")
TRADITIONAL = ("您好", "謝謝", "母親明年將離開台南。", "id1\tOK 再見\n")


@pytest.mark.parametrize(
    ("texts", "encoding"),
    [*((SIMPLIFIED + TRADITIONAL, name) for name in UNICODE), (SIMPLIFIED + TRADITIONAL, "gbk"),
     (("𠮷野家的饭",), "gb18030"), (TRADITIONAL, "big5"),
     (("a café, nǐ hǎo", "TS\xa029\xa0[4]", "© 2020"), "utf-8")],
)  # fmt: skip
def test_even_short_texts_are_recognised(texts, encoding):
    assert tuple(decode_text(text.encode(encoding), "x") for text in texts) == texts


class Trickle(io.BytesIO):
    def read1(self, size):
        return super().read1(1)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "gbk", "big5"])
def test_a_stream_may_arrive_a_byte_at_a_time(encoding):
    data = "abc\r\n今天天氣很好\r明天見\r\n".encode(encoding)
    assert "".join(iter_text_stream(Trickle(data), "x")) == "abc\n今天天氣很好\n明天見\n"


def test_a_true_ambiguity_is_reported_and_an_encoding_settles_it():
    data = b"\xc3\xf6"
    with pytest.raises(TtsselectError, match=r"could be .* --encoding"):
        decode_text(data, "a.txt")
    assert decode_text(data, "a.txt", "GBK") == "闽"


@pytest.mark.parametrize(
    ("data", "encoding", "message"),
    [(random.Random(0).randbytes(999), None, "not text"), (b"a", "hex", "unknown encoding"),
     (b"a\n\xff", "utf-8", "line 2"), ("你好\n".encode() * 50 + b"\xff\n", None, "line 51")],
    ids=["noise", "codec", "wrong codec", "damaged"],
)  # fmt: skip
def test_bad_bytes_name_their_cause(data, encoding, message):
    with pytest.raises(TtsselectError, match=message):
        decode_text(data, "a.txt", encoding)
