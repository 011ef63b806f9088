"""GET and forms on /say, as Legado and its kin send them, and Open WebUI's lists."""

import json
from urllib.parse import quote, quote_plus, urlencode

import pytest

from tests.server.test_guards import KEY, ask, refusal
from ttsselect.server.forms import decoded_again

TEXT = "湿度40%，A&B=1+2。"
FORM = {"Content-Type": "application/x-www-form-urlencoded"}


def get(server, headers=KEY, **fields):
    return ask(server, None, headers, "GET", f"/say?{urlencode(fields)}")


def as_json(server, text, **fields):
    response = ask(server, json.dumps({"input": text, "response_format": "wav", **fields}))
    assert response.status == 200
    return response.body


def test_every_way_of_sending_gives_the_same_audio(server):
    expected = as_json(server, TEXT, speed=1.5)
    assert get(server, text=TEXT, speed=1.5).body == expected
    for body in (f"text={quote_plus(TEXT)}&speed=1.5", f"speed=1.5&text={quote(quote_plus(TEXT))}"):
        assert ask(server, body, FORM, path="/say").body == expected
    assert ask(server, None, {}, path=f"/say?speed=1.5&text={quote(TEXT)}").body == expected
    multipart = f'--b\r\nContent-Disposition: form-data; name="text"\r\n\r\n{TEXT}\r\n--b--\r\n'
    headers = {"Content-Type": "multipart/form-data; boundary=b"}
    assert ask(server, multipart.encode(), headers, path="/say?speed=1.5").body == expected


def test_what_curl_sends(server):
    assert ask(server, TEXT.encode(), FORM, path="/say").body == as_json(server, TEXT)
    assert ask(server, "text=你好".encode(), FORM, path="/say").body == as_json(server, "你好")


@pytest.mark.parametrize(
    "text", ["100%25", "%E4%BD%A0 是编码", "https://a.example/%E4%BD%A0", "C++"]
)
def test_text_that_only_holds_an_escape_is_not_decoded_again(text):
    assert decoded_again(text.encode()) == text.encode()


def test_bad_text_is_refused(server):
    assert refusal(get(server)) == (400, "missing_required_parameter")
    assert refusal(get(server, text="你好".encode("gbk"))) == (400, "invalid_value")
    assert refusal(get(server, text="好" * 4097)) == (400, "string_above_max_length")
    assert refusal(get(server, text="好" * 15_000)) == (413, "request_too_large")


def test_a_get_needs_the_key(strict_server):
    assert refusal(get(strict_server, {}, text="好")) == (401, "invalid_api_key")
    assert get(strict_server, KEY | {"Referer": "https://chat.example/a"}, text="好").status == 200


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "http://other.example"},
        {"Referer": "http://other.example/page"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Host": "other.example"},
    ],
)
def test_another_site_cannot_embed_a_get(server, headers):
    assert refusal(get(server, headers, text="好")) == (403, "origin_not_allowed")


def test_the_address_bar_and_our_own_page_can_get(server):
    assert get(server, {"Sec-Fetch-Site": "none"}, text="好").status == 200
    assert get(server, {"Referer": f"{server.url}/"}, text="好").status == 200


def test_the_text_stays_out_of_the_log(server):
    assert get(server, text="秘密ꙮ[[hxo3]]").status == 200
    log = server.log_path.read_text("utf-8")
    assert "was skipped" in log
    assert not any(part in log for part in ("秘密", quote("秘密"), "ꙮ", "hxo3"))


def test_brackets_are_a_field_and_an_option(server, chat_server):
    text = "（笑）你好。"
    assert get(server, text=text, brackets="skip").body == as_json(server, "你好。")
    assert as_json(server, text) != as_json(server, "你好。")
    assert as_json(chat_server, text) == as_json(server, "你好。")
    assert as_json(chat_server, text, brackets="speak") == as_json(server, text)
    assert refusal(get(server, text=text, brackets="drop")) == (400, "invalid_value")


def test_thoughts_are_in_neither_the_speech_nor_the_subtitles(server):
    body = json.dumps({"input": "<think>先想想。</think>你好。"})
    answer = json.loads(ask(server, body, path="/v1/audio/explain").body)
    assert [word["written"] for word in answer["words"]] == ["你好"]
    assert answer["srt"].strip().splitlines()[2:] == ["你好。"]


def test_open_webui_gets_its_lists_without_the_key_but_no_speech(chat_server):
    for kind, first in (("voices", "small"), ("models", "ttsselect")):
        listed = json.loads(ask(chat_server, None, {}, "GET", f"/v1/audio/{kind}").body)[kind]
        assert (listed[0]["id"], listed[0]["name"]) == (first, first)
    assert refusal(ask(chat_server, headers={})) == (401, "invalid_api_key")
