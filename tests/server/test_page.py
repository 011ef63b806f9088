import shutil

import pytest
import soundfile
from playwright.sync_api import expect, sync_playwright

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
pytestmark = pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")
expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=["--no-proxy-server"])


@pytest.fixture
def open_page(browser):
    faults, pages = [], []

    def opened(server, **options):
        page = browser.new_page(**options)
        pages.append(page)
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda line: "Security Policy" in line.text and faults.append(line.text))
        page.on("request", lambda request: server.url in request.url or faults.append(request.url))
        page.goto(server.url)
        return page

    yield opened
    for page in pages:
        page.close()
    assert not faults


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
    page = open_page(server, locale="zh-CN", viewport={"width": 320, "height": 640})
    speak(page, "今天的天气很好，我们一起去公园散步吧。" * 2)
    page.click("summary")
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
