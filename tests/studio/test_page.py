"""The microphone is a file, which Chromium plays from its start each time that it is opened."""

import re

import pytest
import soundfile
from playwright.sync_api import expect

import ttsselect
from tests.browser import chromium, needs_chromium, page_opener
from tests.studio.takes import RATE, SENTENCES, running_studio, take
from ttsselect.dsp.level import active_level_db
from ttsselect.studio.folder import take_name

pytestmark = needs_chromium
SLOW_MS = 300_000  # a cold cache has the whole build to compile
UNTIL_SPEECH_ENDS = """() => new Promise((resolve) => {
    let loudAt = Infinity;
    setInterval(() => {
        if (document.querySelector("#booth meter").value > -40) loudAt = performance.now();
        if (performance.now() - loudAt > 300) resolve();
    }, 20);
    setTimeout(resolve, 30000);
})"""


def test_from_an_empty_folder_to_hearing_the_voice(tmp_path):
    folder, microphone = tmp_path / "mei", tmp_path / "microphone.wav"
    flags = ["--use-fake-device-for-media-stream", "--use-fake-ui-for-media-stream"]
    flags.append(f"--use-file-for-fake-audio-capture={microphone}%noloop")

    def reload_and_read(text, meanwhile=lambda: None):
        soundfile.write(microphone, take(text, before_s=1.2, after_s=5), RATE)
        page.reload()
        expect(page.locator("#record")).to_be_focused()
        meanwhile()
        page.keyboard.press("Space")
        expect(page.locator("#record")).to_have_text("Done, next")
        page.evaluate(UNTIL_SPEECH_ENDS)
        page.keyboard.press("Space")

    with (
        running_studio(folder, TTSSELECT_HOME=str(tmp_path / "home")) as studio,
        chromium(*flags) as browser,
        page_opener(browser) as open_page,
    ):
        soundfile.write(microphone, take(SENTENCES[2], before_s=2.5, after_s=5), RATE)
        page = open_page(studio, viewport={"width": 360, "height": 700})
        expect(page.locator("#name")).to_be_focused()
        page.keyboard.type("Mei <b>")
        page.check("#consent")
        page.click("#own summary")
        file = {"name": "a.txt", "mimeType": "", "buffer": "\n".join(SENTENCES).encode("gb18030")}
        page.set_input_files("#own-file", file)
        expect(page.locator("#own-text")).to_have_value("\n".join(SENTENCES))
        page.click("#sound-check")
        expect(page.locator("#room")).to_contain_text("will do", timeout=SLOW_MS)
        page.click("#start")
        expect(page.locator("#sentence rt").first).to_have_text("wǒ")

        reload_and_read(SENTENCES[2])
        expect(page.locator("#verdict")).to_contain_text("not sound like", timeout=SLOW_MS)
        assert not list(folder.glob("*.wav"))
        page.keyboard.press("l")
        expect(page.locator("#playback")).not_to_have_js_property("currentTime", 0)

        # One key ends a sentence and starts the next.
        reload_and_read(SENTENCES[0])
        expect(page.locator("#place")).to_have_text("Sentence 2 of 3")
        expect(page.locator("#record")).to_have_text("Done, next")
        assert [path.stem for path in folder.glob("*.wav")] == [take_name(SENTENCES[0])]
        level_db = active_level_db(*soundfile.read(next(folder.glob("*.wav"))))
        assert level_db == pytest.approx(active_level_db(take(SENTENCES[0]), RATE), abs=0.5)
        page.keyboard.press("Space")
        expect(page.locator("#verdict")).to_contain_text("No speech")
        page.keyboard.press("ArrowLeft")
        expect(page.locator("#place")).to_have_text("Sentence 1 of 3 · recorded")

        # Another tab records the sentence that this one shows.
        other = f"{studio.url}/api/sentences/{take_name(SENTENCES[1])}/take?rate={RATE}"
        sound = take(SENTENCES[1]).tobytes()
        reload_and_read(SENTENCES[1], lambda: page.request.post(other, data=sound))
        expect(page.locator("#verdict")).to_contain_text("another tab")
        path = folder / f"{take_name(SENTENCES[1])}.wav"
        others = path.read_bytes()
        page.keyboard.press("k")
        expect(page.locator("#place")).to_have_text("Sentence 3 of 3")
        assert path.read_bytes() != others
        path.unlink()

        # A take that cannot be sent is held until it can.
        page.route("**/take?*", lambda route: route.abort(), times=1)
        reload_and_read(SENTENCES[1])
        expect(page.locator("#verdict")).to_contain_text("not saved yet")
        page.keyboard.press("k")
        expect(page.locator("#place")).to_have_text("Sentence 3 of 3")
        expect(page.locator("#minutes")).to_contain_text("2 of 3 sentences")

        page.click("#build")
        expect(page.locator("#build-bar")).to_be_visible()
        page.select_option("#above", "zhuyin")
        expect(page.locator("#sentence rt").first).to_have_text("ㄓㄜˋ")
        expect(page.locator("#outcome")).to_contain_text("only a trial", timeout=SLOW_MS)
        expect(page.locator("#outcome")).to_contain_text(re.compile(r"about \d\d more sentences"))
        page.fill("#text", "我们在商店门口吃饭。")
        page.keyboard.press("Control+Enter")
        expect(page.locator("#speech")).not_to_have_js_property("currentTime", 0, timeout=SLOW_MS)
        assert page.locator("#speech").evaluate("(audio) => audio.duration") > 1.5
        expect(page.locator("#spoken")).to_contain_text("similar sounds stand in")

        with page.expect_download() as download:
            page.click("#download")
        with ttsselect.Voice.open(download.value.path()) as voice:
            assert (voice.name, voice.info()["recordings"]) == ("Mei <b>", 2)
        with page.expect_download(timeout=SLOW_MS) as compact:
            page.click("#download-compact")
        assert compact.value.suggested_filename == "Mei _b_-compact.db"
        page.click("#make-default")
        expect(page.locator("#spoken")).to_contain_text("Installed as Mei _b_")
        assert (tmp_path / "home" / "default-voice").read_text() == "Mei _b_\n"

        expect(page.locator("#suggestions li")).to_have_count(10)
        suggested = page.locator("#suggestions li").all_inner_texts()
        page.select_option("#above", "none")
        page.click("#record-these")
        expect(page.locator("#sentence")).to_have_text(suggested[0])
        page.keyboard.press("ArrowRight")
        expect(page.locator("#sentence")).to_have_text(suggested[1])
        assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_a_microphone_that_is_refused_or_missing_is_explained(tmp_path):
    with (
        running_studio(tmp_path / "mei") as studio,
        chromium("--use-fake-device-for-media-stream", "--deny-permission-prompts") as browser,
        page_opener(browser) as open_page,
    ):
        page = open_page(studio, locale="zh-TW")
        expect(page.locator("#script")).to_have_value("traditional")
        page.click("#sound-check")
        expect(page.locator("#room")).to_contain_text("没有使用麦克风的权限")
        # No flag hides the microphone of the machine that runs the tests.
        page.evaluate("""() => { navigator.mediaDevices.getUserMedia = async () => {
            throw new DOMException("", "NotFoundError");
        } }""")
        page.click("#sound-check")
        expect(page.locator("#room")).to_contain_text("没有找到麦克风")
        page.click("#language")
        expect(page.locator("#room")).to_contain_text("No microphone was found")
