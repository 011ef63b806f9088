"""Who may ask, and how much they may send."""

import asyncio
import hmac
import ipaddress
from dataclasses import dataclass

from starlette.requests import Request

from ttsselect.server.refusal import Refusal, shown

LARGEST_REQUEST_BYTES = 128 * 1024  # holds the longest input even with every character escaped
_BODY_TIMEOUT_S = 30


def is_loopback(host: str | None) -> bool:
    """Whether a host name or address means this machine only."""
    try:
        return host == "localhost" or ipaddress.ip_address(host or "").is_loopback
    except ValueError:
        return False


@dataclass(frozen=True, slots=True)
class Access:
    """The API key and the origins that a request is checked against."""

    api_key: str | None = None
    origins: tuple[str, ...] = ()  # other sites whose pages may call us
    loopback_only: bool = True
    public_lists: bool = False  # voices and models are listed without the key

    def check(self, request: Request, *, is_list: bool = False) -> None:
        """Raises Refusal for a foreign origin, or a missing or wrong key."""
        self._check_origin(request, request.headers.get("origin"))
        if not (is_list and self.public_lists):
            self._check_key(request)

    def check_link(self, request: Request) -> None:
        """The same, for a GET that does work. A page's <audio> sends one with no Origin."""
        headers = request.headers
        origin = headers.get("origin") or "/".join(headers.get("referer", "").split("/")[:3])
        if not origin and headers.get("sec-fetch-site") in ("cross-site", "same-site"):
            origin = "null"  # a browser's own word for a page that it will not name
        if not origin and self.api_key is None:
            # A site that points its own name at this machine shows only in the Host header.
            host = headers.get("host", "")
            origin = f"https://{host}" if f"https://{host}" in self.origins else f"http://{host}"
        self._check_origin(request, origin or None)
        self._check_key(request)

    def _check_key(self, request: Request) -> None:
        if self.api_key is None:
            return
        scheme, _, given = request.headers.get("authorization", "").partition(" ")
        matches = hmac.compare_digest(given.strip().encode("latin-1"), self.api_key.encode())
        if scheme.lower() != "bearer" or not matches:
            message = "the API key is missing or wrong; send it as Authorization: Bearer KEY"
            raise Refusal(message, "invalid_api_key", status=401)

    def _check_origin(self, request: Request, origin: str | None) -> None:
        """Any site that the user visits can make their browser call this machine."""
        if origin is None or origin in self.origins or "*" in self.origins:
            return
        host = request.headers.get("host", "")
        name = host[1:].partition("]")[0] if host.startswith("[") else host.partition(":")[0]
        # A site can also point its own name at 127.0.0.1, and so seem to be our own page.
        if origin.partition("://")[2] != host or (self.loopback_only and not is_loopback(name)):
            raise Refusal(
                f"pages from {shown(origin)} may not call this server; "
                "start it with --allow-origin and that address",
                "origin_not_allowed",
                status=403,
            )


async def read_body(request: Request) -> bytes:
    """The body of a request that holds text."""
    return await read_within(request, LARGEST_REQUEST_BYTES, _too_large(), _BODY_TIMEOUT_S)


def read_query(request: Request) -> bytes:
    """The query string, which may hold text as a body does."""
    if len(request.scope["query_string"]) > LARGEST_REQUEST_BYTES:
        raise _too_large()
    return request.scope["query_string"]


def _too_large() -> Refusal:
    message = f"the request is larger than {LARGEST_REQUEST_BYTES} bytes; send the text in parts"
    return Refusal(message, "request_too_large", status=413)


async def read_within(
    request: Request, most_bytes: int, too_large: Refusal, timeout_s: int
) -> bytes:
    """The body. `too_large` is raised as soon as it is known to be."""
    if int(request.headers.get("content-length", 0)) > most_bytes:
        raise too_large
    body = bytearray()
    try:
        async with asyncio.timeout(timeout_s):
            async for piece in request.stream():
                body += piece
                if len(body) > most_bytes:
                    raise too_large
    except TimeoutError:
        message = f"the body did not arrive within {timeout_s} s"
        raise Refusal(message, "request_timeout", status=408) from None
    return bytes(body)
