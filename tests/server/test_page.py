import json
import re
from itertools import pairwise

import pytest
import soundfile
from playwright.sync_api import expect

from tests.browser import chromium, needs_chromium, page_opener
from tests.server.test_guards import ask

pytestmark = needs_chromium
PHONE = {"width": 320, "height": 640}


@pytest.fixture(scope="module")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture
def open_page(browser):
    with page_opener(browser) as opener:
        yield opener


def speak(page, text):
    expect(page.locator("#voice option")).to_have_count(1)
    page.fill("#text", text)
    with page.expect_response("**/explain"):
        page.keyboard.press("Control+Enter")


def test_text_is_spoken_lit_explained_and_downloaded(open_page, server, small_voice):
    text = "你好，綠色的球。"
    page = open_page(server)
    page.fill("#speed", "-1")
    page.fill("#pitch", "2")
    speak(page, text)
    expect(page.locator("rt")).to_have_text(["ní", "hǎo", "lǜ", "sè", "de", "qiú"])
    expect(page.locator("#reading .now")).to_have_count(1)

    expected = small_voice.say(text, speed=0.5, pitch=2)
    third = expected.timings[2]
    page.evaluate("document.getElementById('audio').pause()")
    page.fill("#position", f"{round((third.start_s + third.end_s) / 2, 2):g}")
    expect(page.locator("#reading .now")).to_have_text("綠lǜ")

    pieces = small_voice.explain(text, speed=0.5, pitch=2).to_json()["pieces"]
    expect(page.locator("#chart .piece")).to_have_count(len(pieces))
    page.locator("#chart .piece").first.hover()
    expect(page.locator("#piece")).to_contain_text(pieces[0]["recording"])
    expect(page.locator("#chart path.target")).to_be_visible()
    expect(page.locator("#chart path.actual")).to_be_visible()
    for kind, tolerance_s in (("wav", 0.001), ("mp3", 0.2)):
        with page.expect_download() as download:
            page.click(f"#save-{kind}")
        duration_s = soundfile.info(download.value.path()).duration
        assert duration_s == pytest.approx(expected.duration_s, abs=tolerance_s)


def test_a_polyphone_is_changed_and_freed_by_keyboard(open_page, server):
    page = open_page(server)
    speak(page, "😀银行")  # the emoji is two units in JavaScript and one in the offsets
    expect(page.locator("rt")).to_have_text(["yín", "háng"])
    page.focus("#save-vtt")
    for key in ("Tab", "ArrowRight", "Enter"):
        page.keyboard.press(key)
    expect(page.get_by_role("menuitemradio").first).to_be_focused()
    for _ in range(page.get_by_role("menuitemradio").all_inner_texts().index("xíng")):
        page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    expect(page.locator("#reading")).to_have_text("😀银yín行xíng")
    expect(page.locator("#text")).to_have_value("😀银[[行|xing2]]")
    expect(page.locator("#reading .forced")).to_be_focused()
    for key in ("Enter", "End", "Enter"):
        page.keyboard.press(key)
    expect(page.locator("#reading")).to_have_text("😀银yín行háng")
    expect(page.locator("#text")).to_have_value("😀银行")


def test_markup_in_the_text_stays_text(open_page, server):
    page = open_page(server)
    speak(page, "你<b>好</b><img>")
    expect(page.locator("#reading")).to_contain_text("好")
    assert page.locator("#result b, #result img, #explanation b, #message b").count() == 0


def test_a_chinese_phone_gets_chinese_that_fits(open_page, server):
    page = open_page(server, locale="zh-CN", viewport=PHONE)
    speak(page, "今天的天气很好，我们一起去公园散步吧。" * 2)
    page.click("#pieces summary")
    page.click("#legado summary")
    assert page.evaluate("document.documentElement.scrollWidth") <= 320
    expect(page.locator("#speak")).to_have_text("朗读")
    page.click("#language")
    expect(page.locator("#speak")).to_have_text("Speak")


def test_the_page_asks_for_the_key(open_page, strict_server):
    page = open_page(strict_server)
    page.fill("#key", "wrong")
    page.keyboard.press("Enter")
    expect(page.locator("#message")).to_contain_text("not accepted")
    page.fill("#key", "sesame")
    page.keyboard.press("Enter")
    speak(page, "好")
    expect(page.locator("rt")).to_have_text(["hǎo"])


@pytest.mark.parametrize(
    ("text", "english", "chinese"),
    [
        ("你好ꙮ", "skipped what cannot be spoken: ꙮ", "已跳过无法朗读的内容：ꙮ"),
        ("你好[[hxo3]]", "[[hxo3]] is read as text", "[[hxo3]] 已按普通文字朗读"),
        (" ", "nothing here to speak", "没有可以朗读的内容"),
    ],
)
def test_warnings_follow_the_language(open_page, server, text, english, chinese):
    page = open_page(server, locale="zh-CN")
    speak(page, text)
    expect(page.locator("#message")).to_contain_text(chinese)
    expect(page.locator("#message")).not_to_contain_text(english)
    page.click("#language")
    expect(page.locator("#message")).to_contain_text(english)


def test_long_pinyin_stays_apart(open_page, server):
    page = open_page(server)
    speak(page, "上涨装窗双床")
    expect(page.locator("rt")).to_have_count(6)
    letters = page.locator("rt").evaluate_all("""(readings) => readings.map((reading) => {
        const range = new Range();
        range.selectNodeContents(reading);
        return range.getBoundingClientRect().toJSON();
    })""")
    assert all(after["left"] - before["right"] >= 4 for before, after in pairwise(letters))


def test_a_phone_shows_that_the_text_goes_on_and_keeps_the_pitch_scale(open_page, server):
    page = open_page(server, viewport=PHONE, has_touch=True)
    speak(page, "你好")
    expect(page.locator("rt")).to_have_count(2)
    expect(page.locator("#more")).to_be_hidden()
    speak(page, "今天的天气很好，我们一起去公园散步吧。" * 4)
    expect(page.locator("#more")).to_be_visible()
    page.evaluate("document.getElementById('audio').pause()")
    page.tap("#more")
    page.locator("#reading").evaluate("(box) => box.scrollBy(0, 1000)")
    expect(page.locator("#more")).to_be_hidden()
    page.locator("#chart").scroll_into_view_if_needed()
    assert page.locator("#chart").evaluate("(box) => (box.scrollBy(900, 0), box.scrollLeft)") > 800
    expect(page.locator("#chart .axis").first).to_be_in_viewport(ratio=0.9)


@pytest.mark.parametrize(
    ("fields", "cells"),
    [
        ({"mended_db": 2.5}, ["仅修补", "2.5 dB"]),
        ({"mended_db": 1, "gain_db": 1}, ["音量 +1.0 dB", "1.0 dB"]),
        ({}, ["未改动", "0.0 dB"]),
        ({"shift_semitones": -2}, ["音高 -2.0 半音", "0.0 dB"]),
    ],
)
def test_each_piece_shows_how_much_it_was_mended(open_page, server, fields, cells):
    def with_fields(route):
        answer = route.fetch().json()
        piece = answer["explanation"]["pieces"][0]
        piece.update(mended_db=0, stretch=1, shift_semitones=0, gain_db=0, method="none")
        piece.update(fields)
        route.fulfill(json=answer)

    page = open_page(server, locale="zh-CN")
    page.route("**/explain", with_fields)
    speak(page, "好")
    page.locator("#chart .piece").first.hover()
    expect(page.locator("#piece")).to_contain_text(f"模型修补 {cells[1]}")
    assert page.locator("tbody tr").first.locator("td").all_text_contents()[4:6] == cells


def test_the_settings_for_legado_make_a_request_that_speaks(open_page, strict_server):
    page = open_page(strict_server)
    page.fill("#key", "sesame")
    page.keyboard.press("Enter")
    expect(page.locator("#voice option")).to_have_count(1)
    page.click("#legado summary")
    expect(page.locator("#legado-unreachable")).to_be_visible()
    with page.expect_download() as download:
        page.click("#save-legado")
    engine = json.loads(download.value.path().read_text("utf-8"))

    # As Legado does: run what is in double braces, then split the address from its options.
    scope = "{speakText: '你好，1+1=2。', speakSpeed: 50, java: {encodeURI: encodeURIComponent}}"
    rule = re.sub(
        r"\{\{(.*?)\}\}",
        lambda code: page.evaluate(
            f"(({{speakText, speakSpeed, java}}) => '' + ({code[1]}))({scope})"
        ),
        engine["url"],
    )
    url, options = rule.split(",", 1)
    assert url == f"{strict_server.url}/say"
    headers = json.loads(engine["header"]) | {"Content-Type": "application/x-www-form-urlencoded"}
    method, body = json.loads(options).values()
    response = ask(strict_server, body, headers, method, "/say")
    assert response.headers["Content-Type"] == engine["contentType"]
    assert (
        response.body == ask(strict_server, json.dumps({"input": "你好，1+1=2。", "speed": 4})).body
    )
