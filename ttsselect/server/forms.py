"""Query strings and forms, in which reader apps send their text."""

import re
from email import message_from_bytes, policy
from urllib.parse import parse_qsl, unquote_to_bytes

# Nothing but what an encoder writes, with at least one character beyond ASCII.
_STILL_ENCODED = re.compile(rb"(?=.*%[C-F][0-9A-F])(?:[\w.*+~!'()-]|%[0-9A-F]{2})+", re.IGNORECASE)


def parse_query(query: bytes) -> dict[str, bytes]:
    """Values stay bytes, so that text in another encoding can be refused and not garbled."""
    pairs = parse_qsl(query.decode("latin-1"), keep_blank_values=True, encoding="latin-1")
    return {name: value.encode("latin-1") for name, value in pairs}


def parse_form(body: bytes, content_type: str) -> dict[str, bytes]:
    """The fields of a form; none, for a body of any other type."""
    media_type = content_type.partition(";")[0].strip().lower()
    if media_type == "application/x-www-form-urlencoded":
        return parse_query(body)
    if media_type != "multipart/form-data":
        return {}
    header = f"Content-Type: {content_type}\r\n\r\n".encode("latin-1")
    parts = message_from_bytes(header + body, policy=policy.HTTP).iter_parts()
    return {
        str(part.get_param("name", header="content-disposition")): value
        for part in parts
        if isinstance(value := part.get_payload(decode=True), bytes)
    }


def decoded_again(text: bytes) -> bytes:
    """Legado's own example of an engine encodes the text twice, and its users copy that."""
    return unquote_to_bytes(text.replace(b"+", b" ")) if _STILL_ENCODED.fullmatch(text) else text
