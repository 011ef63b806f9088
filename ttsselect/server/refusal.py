"""A request that will not be served, and why."""

import logging

from ttsselect.errors import TtsselectError, VoiceFileError

_log = logging.getLogger(__name__)


class Refusal(TtsselectError):
    """Carries what OpenAI's error object needs. Wyoming uses the message and the code."""

    def __init__(
        self, message: str, code: str, *, status: int = 400, param: str | None = None
    ) -> None:
        super().__init__(message)
        self.code = code
        self.status = status
        self.param = param


def as_refusal(error: Exception, bad_text_code: str = "invalid_value") -> Refusal:
    """What a client is told of an error. Its type says whether the client or the server failed."""
    if isinstance(error, Refusal):
        return error
    if isinstance(error, VoiceFileError):
        # The message names a path on this machine, which is not for clients to see.
        _log.error("a voice cannot speak: %s", error)
        message = "the voice file is damaged or cannot be read; the server's log says why"
        return Refusal(message, "voice_damaged", status=500)
    if isinstance(error, TtsselectError):
        return Refusal(str(error), bad_text_code, param="input")
    return Refusal("the server failed; its log says why", "internal_error", status=500)


def shown(value: object) -> str:
    """A client's value, made short and harmless enough to quote in a message or a log."""
    text = repr(value)
    return text if len(text) <= 60 else f"{text[:60]}..."
