import json
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager, suppress
from http.client import HTTPConnection

import psutil
import pytest

KEY = {"Authorization": "Bearer sesame"}
SHORT = json.dumps({"input": "你好", "response_format": "wav"})
LONG = json.dumps({"input": "今天的天气很好。" * 512, "response_format": "pcm", "speed": 0.25})


def connect(server, timeout_s=60):
    return closing(HTTPConnection("127.0.0.1", server.port, timeout=timeout_s))


def ask(server, body=SHORT, headers=KEY, method="POST", path="/v1/audio/speech", timeout_s=60):
    with connect(server, timeout_s) as connection:
        connection.request(method, path, body, headers)
        response = connection.getresponse()
        response.body = response.read()
        return response


def refusal(response):
    return response.status, json.loads(response.body)["error"]["code"]


def wait_for_requests(server, count):
    for _ in range(600):
        if json.loads(ask(server, None, {}, "GET", "/health").body)["requests"] == count:
            return
        time.sleep(0.05)
    pytest.fail(f"the server never held {count} requests")


def test_it_listens_only_on_loopback(server):
    sockets = psutil.Process(server.process.pid).net_connections()
    assert [one.laddr.ip for one in sockets if one.status == "LISTEN"] == ["127.0.0.1"] * 2


@pytest.mark.parametrize("given", ["", "Bearer", "Bearer wrong", "Basic sesame", "Bearer sésame"])
def test_the_key_is_required(strict_server, given):
    for method, path in [
        ("POST", "/v1/audio/speech"),
        ("POST", "/v1/audio/explain"),
        ("POST", "/say"),
        ("GET", "/v1/audio/voices"),
        ("GET", "/v1/models"),
    ]:
        response = ask(strict_server, SHORT, {"Authorization": given}, method, path)
        assert refusal(response) == (401, "invalid_api_key")


def test_a_voice_is_never_opened_by_path(server, small_voice_path):
    response = ask(server, json.dumps({"input": "你好", "voice": str(small_voice_path)}))
    assert refusal(response) == (400, "voice_not_found")


def test_an_oversized_body_is_refused_before_it_is_sent(server):
    response = ask(server, None, {"Content-Length": str(10**9)})
    assert refusal(response) == (413, "request_too_large")


def test_an_oversized_body_of_unstated_length_is_refused_too(server):
    assert refusal(ask(server, (b" " * 10_000 for _ in range(14)))) == (413, "request_too_large")


@pytest.mark.parametrize("body", [b"", b"{", b"[]", b"[" * 50_000, '{"input":"好"}'.encode("gbk")])
def test_a_body_that_is_no_json_object_is_refused(server, body):
    assert refusal(ask(server, body)) == (400, "invalid_json")


def test_odd_json_values_do_no_harm(server):
    assert refusal(ask(server, '{"input": "a", "speed": NaN}')) == (400, "invalid_value")
    assert refusal(ask(server, r'{"input": "a", "voice": "\ud83d"}')) == (400, "voice_not_found")
    assert ask(server, r'{"input": "\u597d\ud83d\u0000"}', path="/v1/audio/explain").status == 200


def test_plain_text_gives_the_same_audio_as_json(server):
    as_json = ask(server, json.dumps({"input": "你好", "response_format": "wav", "speed": 2}))
    assert ask(server, "你好".encode(), path="/say?voice=&speed=2").body == as_json.body
    assert refusal(ask(server, b"a", path="/say?speed=fast")) == (400, "invalid_value")


def test_pages_of_other_sites_need_permission(strict_server):
    allowed = ask(strict_server, headers=KEY | {"Origin": "https://chat.example"})
    assert allowed.status == 200
    assert allowed.headers["Access-Control-Allow-Origin"] == "https://chat.example"
    assert ask(strict_server, headers=KEY | {"Origin": strict_server.url}).status == 200
    stranger = KEY | {"Origin": "http://other.example"}
    for headers in (stranger, stranger | {"Host": "other.example"}):
        assert refusal(ask(strict_server, headers=headers)) == (403, "origin_not_allowed")


def test_a_full_server_says_so_and_recovers_when_the_client_leaves(strict_server):
    wait_for_requests(strict_server, 0)
    with connect(strict_server) as connection:
        connection.request("POST", "/v1/audio/speech", LONG, KEY)
        wait_for_requests(strict_server, 1)
        busy = ask(strict_server)
        assert refusal(busy) == (503, "server_busy")
        assert busy.headers["Retry-After"] == "1"
    wait_for_requests(strict_server, 0)
    assert ask(strict_server).status == 200


def test_a_client_that_leaves_in_mid_body_is_forgotten(server):
    with connect(server) as connection:
        connection.request("POST", "/v1/audio/speech", b"{", {"Content-Length": "100"})
    assert ask(server).status == 200


def test_requests_at_once_get_what_each_gets_alone(server):
    bodies = [
        json.dumps({"input": f"第{n}号，请到{n + 3}号窗口。", "speed": 1 + n / 8}) for n in range(8)
    ]
    alone = [ask(server, body).body for body in bodies]
    with ThreadPoolExecutor(16) as pool:
        together = list(pool.map(lambda body: ask(server, body).body, bodies * 2))
    assert len(set(alone)) == 8
    assert together == alone * 2


@contextmanager
def suspended(process):
    process.suspend()
    try:
        yield
    finally:
        process.resume()


def test_another_worker_answers_alike_and_ends_with_the_first(two_workers):
    first = psutil.Process(two_workers.process.pid)
    others = first.children()
    # On Windows a new worker fetches its sockets from the first, which must be running for that.
    for _ in range(30):
        with suspended(first), suppress(TimeoutError):
            from_another = ask(two_workers, timeout_s=3)
            break
        time.sleep(1)
    else:
        pytest.fail("no other worker answered")
    assert (from_another.status, from_another.body) == (200, ask(two_workers).body)
    first.terminate()
    two_workers.process.stdout.read()  # ends when the last process that shares it has gone
    assert others
    with pytest.raises(ConnectionRefusedError):
        ask(two_workers)


def test_a_port_in_use_is_explained(small_voice_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        options = ["-v", small_voice_path, "--port", str(taken.getsockname()[1])]
        command = [sys.executable, "-m", "ttsselect", "serve", *options]
        result = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert result.returncode == 1
    assert "in use; choose another with --port" in result.stderr
