"""A request that will not be served, and why."""

from ttsselect.errors import TtsselectError


class Refusal(TtsselectError):
    """Carries what OpenAI's error object needs. Wyoming uses the message and the code."""

    def __init__(
        self, message: str, code: str, *, status: int = 400, param: str | None = None
    ) -> None:
        super().__init__(message)
        self.code = code
        self.status = status
        self.param = param


def shown(value: object) -> str:
    """A client's value, made short and harmless enough to quote in a message or a log."""
    text = repr(value)
    return text if len(text) <= 60 else f"{text[:60]}..."
