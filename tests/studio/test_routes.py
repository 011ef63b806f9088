import json
import shlex
import sys
import time
from http.client import HTTPConnection
from urllib.parse import urlsplit

import numpy as np
import pytest

from tests.studio.takes import RATE, SENTENCES, SPEAKER, running_studio, take
from ttsselect.cli import main
from ttsselect.studio.folder import take_name

TAKE = f"/api/sentences/{take_name(SENTENCES[0])}/take"


@pytest.fixture(scope="module")
def studio(tmp_path_factory):
    """Its browser is a script that writes down the address."""
    folder = tmp_path_factory.mktemp("studio") / "mei"
    browser = folder.with_name("browser.py")
    browser.write_text("import sys; open(sys.argv[0] + '.url', 'w').write(sys.argv[1])")
    command = shlex.join([sys.executable, str(browser), "%s"])
    with running_studio(folder, BROWSER=command) as running:
        running.folder = folder
        ask(running, "/api/settings", json.dumps({**SPEAKER, "own_text": SENTENCES[0]}))
        yield running


def ask(studio, path, body=None, **headers):
    connection = HTTPConnection(urlsplit(studio.url).netloc, timeout=120)
    connection.request("GET" if body is None else "POST", path, body, headers)
    response = connection.getresponse()
    return response.status, json.loads(response.read()), response.headers


def test_it_listens_on_this_machine_and_opens_the_browser(studio):
    assert urlsplit(studio.url).hostname == "127.0.0.1"
    opened, deadline = studio.folder.with_name("browser.py.url"), time.monotonic() + 30
    while not (opened.exists() and opened.read_text()) and time.monotonic() < deadline:
        time.sleep(0.05)
    assert opened.read_text() == studio.url


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "https://other.example"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1:1"},
        {"Host": "other.example"},
        {"Host": "127.0.0.1.other.example", "Origin": "http://127.0.0.1.other.example"},
    ],
)
@pytest.mark.parametrize(("path", "body"), [("/", None), ("/api/state", None), ("/api/build", "")])
def test_other_origins_and_host_names_are_refused(studio, headers, path, body):
    status, answer, _ = ask(studio, path, body, **headers)
    assert (status, answer["error"]["code"]) == (403, "not_allowed")


@pytest.mark.parametrize("host", ["127.0.0.1:9000", "localhost:9000"])
def test_its_own_page_is_served_even_through_a_forwarded_port(studio, host):
    status, _, headers = ask(studio, "/api/state", Host=host, Origin=f"http://{host}")
    assert (status, headers["Cross-Origin-Resource-Policy"]) == (200, "same-origin")
    assert "frame-ancestors 'none'" in headers["Content-Security-Policy"]


@pytest.mark.parametrize(
    ("path", "body", "code"),
    [
        (f"/api/sentences/mine/take?rate={RATE}&keep=true", bytes(4), "unknown_sentence"),
        (f"{TAKE}?rate=fast&keep=true", bytes(4), "bad_audio"),
        (f"{TAKE}?rate={RATE}&keep=true", b"", "bad_audio"),
        (f"{TAKE}?rate={RATE}&keep=true", bytes(5), "bad_audio"),
        (f"{TAKE}?rate={RATE}&keep=true", np.float32("nan").tobytes(), "bad_audio"),
        ("/api/settings", "[]", "invalid_json"),
        ("/api/document?name=a.docx", b"PK\x03\x04", "bad_document"),
        ("/api/document?name=a.txt", b"", "bad_document"),
        ("/api/build", "", "no_takes"),
        ("/api/say", '{"input": "好"}'.encode(), "no_voice"),
        ("/api/voice", None, "no_voice"),
        ("/static/voice.db", None, "unknown_url"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_requests_write_nothing(studio, path, body, code):
    assert ask(studio, path, body)[1]["error"]["code"] == code
    assert not list(studio.folder.glob("[!.]*"))


def test_a_take_has_a_limit_whether_or_not_its_length_is_stated(studio):
    path, size = f"{TAKE}?rate=8000&keep=true", 62 * 8000 * 4
    assert ask(studio, path, b"", **{"Content-Length": size + 4})[0] == 413
    assert ask(studio, path, iter([bytes(size), bytes(4)]))[0] == 413


def test_a_failed_build_says_why_and_a_killed_server_loses_nothing(tmp_path):
    with running_studio(tmp_path / "mei") as studio:
        ask(studio, "/api/settings", json.dumps({**SPEAKER, "own_text": SENTENCES[0]}))
        assert ask(studio, f"{TAKE}?rate={RATE}", take(SENTENCES[0]).tobytes())[1]["saved"]
        (tmp_path / "mei" / "voice.db").write_text("not ours")
        build = ask(studio, "/api/build", "")[1]
        while build["state"] == "running":
            time.sleep(0.1)
            build = ask(studio, "/api/build")[1]
        assert build["state"] == "failed" and "is not a voice" in build["error"]
        studio.process.kill()
    with running_studio(tmp_path / "mei") as studio:
        assert ask(studio, "/api/state")[1]["progress"]["takes"] == 1


def test_the_command_refuses_a_file_a_busy_folder_and_a_busy_port(studio, tmp_path, capsys):
    (tmp_path / "file").touch()
    for folder, port, cure in (
        (tmp_path / "file", 0, "name a folder"),
        (studio.folder, 0, "another studio"),
        (tmp_path / "new", urlsplit(studio.url).port, "choose another with --port"),
    ):
        assert main(["record", str(folder), "--port", str(port)]) == 1
        assert cure in capsys.readouterr().err
