"""ttsselect serve"""

import argparse
import os
from contextlib import ExitStack
from importlib.util import find_spec
from pathlib import Path

from ttsselect.errors import TtsselectError, tell, warn
from ttsselect.frontend.options import BRACKETS, READINGS

_KEY_VARIABLE = "TTSSELECT_API_KEY"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The arguments of `serve`."""
    add = parser.add_argument
    add(
        "-v",
        "--voice",
        action="append",
        default=[],
        help="serve only this voice; repeat for more (default: all that are installed)",
    )
    add("--host", default="127.0.0.1", help="default: %(default)s, this machine only")
    add("--port", type=port_number, default=8000, metavar="N", help="for HTTP (default: 8000)")
    add("--wyoming-port", type=port_number, metavar="N", help="for Home Assistant, usually 10200")
    add("--zeroconf", action="store_true", help="let Home Assistant discover the Wyoming port")
    add("--api-key", metavar="KEY", help=f"require this of HTTP clients (or set {_KEY_VARIABLE})")
    add("--public-lists", action="store_true", help="list voices without the key, for Open WebUI")
    add(
        "--allow-origin",
        action="append",
        default=[],
        metavar="URL",
        help="let web pages from this address call the server",
    )
    add("--workers", type=_count, default=1, metavar="N", help="processes (default: 1)")
    add(
        "--max-requests",
        type=_count,
        default=64,
        metavar="N",
        help="how many a worker holds before it says it is busy (default: %(default)s)",
    )
    add("--lexicon", type=Path, metavar="FILE", help="your own readings of words")
    add("--readings", choices=READINGS, help="mainland or Taiwan (default: the voice's own)")
    add("--brackets", choices=BRACKETS, default="speak", help="words in brackets or *asterisks*")
    add("--english-voice", metavar="VOICE", help="for English words (default: built in)")


def run(args: argparse.Namespace) -> None:
    """Answer requests until interrupted."""
    if args.api_key == "":
        args.parser.error("--api-key is empty; give a key, or leave the option out")
    if args.zeroconf and args.wyoming_port is None:
        args.parser.error("--zeroconf announces the Wyoming port; add --wyoming-port 10200")
    libraries = ["starlette", "uvicorn", "wyoming"] + (["zeroconf"] if args.zeroconf else [])
    if not all(map(find_spec, libraries)):
        raise TtsselectError(
            "the server's libraries are missing; in the clone, install again with the extra: "
            "'.[server]'"
        )
    from ttsselect.server.guards import Access, is_loopback
    from ttsselect.server.service import Service, listen, run_worker, start_workers

    http = listen(args.host, args.port, "--port")
    wyoming = None
    if args.wyoming_port is not None:
        wyoming = listen(args.host, args.wyoming_port, "--wyoming-port")
    access = Access(
        api_key=args.api_key or os.environ.get(_KEY_VARIABLE) or None,
        origins=tuple(origin.rstrip("/") for origin in args.allow_origin),
        loopback_only=is_loopback(http.getsockname()[0]),
        public_lists=args.public_lists,
    )
    if args.zeroconf and access.loopback_only:
        args.parser.error(f"no other machine can reach {args.host}; add --host 0.0.0.0")
    if not access.loopback_only and (wyoming or not access.api_key):
        cure = "Wyoming has no keys, so use a firewall" if access.api_key else "consider --api-key"
        warn(f"anyone who can reach this machine can use these voices; {cure}")
    settings = {name: getattr(args, name) for name in ("english_voice", "readings", "brackets")}
    service = Service(http, wyoming, args.voice, args.lexicon, settings, access, args.max_requests)
    catalogue = start_workers(service, args.workers)
    with ExitStack() as until_stopped:
        if args.zeroconf and wyoming:
            from ttsselect.server.discovery import announcement, announcing

            until_stopped.enter_context(announcing(announcement(*wyoming.getsockname()[:2])))
        names = ", ".join(voice["name"] for voice in catalogue.descriptions)
        tell(f"serving {names}; Ctrl-C stops")
        for scheme, listener in (("http", http), ("tcp", wyoming)):
            if listener is not None:
                host, port = listener.getsockname()[:2]
                address = f"[{host}]" if ":" in host else host
                print(f"{scheme}://{address}:{port}", flush=True)
        run_worker(service, catalogue, is_alone=args.workers == 1)


def port_number(text: str) -> int:
    """An argparse type."""
    if not text.isdecimal() or int(text) > 65_535:
        raise argparse.ArgumentTypeError("must be from 1 to 65535, or 0 for any free port")
    return int(text)


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError("must be a whole number, 1 or more")
    return int(text)
