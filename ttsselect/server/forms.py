"""Query strings and forms, in which reader apps send their text."""

import re
from email import message_from_bytes, policy
from typing import Any
from urllib.parse import parse_qsl, unquote_to_bytes

from ttsselect.server.refusal import Refusal

# Nothing but what an encoder writes, with at least one character beyond ASCII.
_STILL_ENCODED = re.compile(rb"(?=.*%[C-F][0-9A-F])(?:[\w.*+~!'()-]|%[0-9A-F]{2})+", re.IGNORECASE)
_TRUTHS = {"true": True, "1": True, "false": False, "0": False}
_NUMBER_TYPES = {"speed": float, "pitch": float, "volume": float, "sample_rate": int}


def say_fields(method: str, query: bytes, body: bytes, content_type: str) -> dict[str, Any]:
    """The fields of a call of /say, as they would be in JSON."""
    form = _parse_form(body, content_type)
    given = _parse_query(query)
    if "text" in form:
        given |= form
        text = decoded_again(form["text"])
    elif body:  # curl calls plain text a form too
        text = body
    elif "text" in given or method == "POST":
        text = decoded_again(given.get("text", b""))
    else:
        raise Refusal("give the text, as in /say?text=你好", "missing_required_parameter")
    fields = {name: _typed(name, value.decode(errors="replace")) for name, value in given.items()}
    try:
        return {"response_format": "wav", **fields, "input": text.decode()}
    except UnicodeDecodeError:
        raise Refusal("the text must be in UTF-8", "invalid_value", param="input") from None


def _typed(name: str, text: str) -> object:
    """Text that is no value of the field's type stays text, for `read_request` to refuse."""
    if text == "null" and name in ("ssml", *_NUMBER_TYPES):
        return None
    if name == "ssml":
        return _TRUTHS.get(text.strip().lower(), text)
    try:
        return _NUMBER_TYPES.get(name, str)(text)
    except ValueError:
        return text


def _parse_query(query: bytes) -> dict[str, bytes]:
    """Values stay bytes, so that text in another encoding can be refused and not garbled."""
    pairs = parse_qsl(query.decode("latin-1"), keep_blank_values=True, encoding="latin-1")
    return {name: value.encode("latin-1") for name, value in pairs}


def _parse_form(body: bytes, content_type: str) -> dict[str, bytes]:
    """The fields of a form; none, for a body of any other type."""
    media_type = content_type.partition(";")[0].strip().lower()
    if media_type == "application/x-www-form-urlencoded":
        return _parse_query(body)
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
