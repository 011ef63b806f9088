"""The portable bundle, unpacked from its zip and used under Wine as a person would use it."""

import base64
import io
import json
import os
import shutil
import signal
import subprocess
import sys
import time
import zipfile
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit

import pytest
import soundfile

import ttsselect
from tests.studio.takes import RATE, SENTENCES, SPEAKER, take
from ttsselect.cli import main
from ttsselect.studio.folder import take_name

pytestmark = pytest.mark.skipif(
    "TTSSELECT_WINE" not in os.environ or sys.platform == "win32",
    reason="scripts/windows/test-bundle sets up Wine and runs these",
)

MAKE_BUNDLE = Path(__file__).parents[2] / "scripts" / "windows" / "make_bundle.py"
LOCALES = {"cp1252": "C.UTF-8", "cp936": "zh_CN.UTF-8", "cp950": "zh_TW.UTF-8"}
PATIENCE_S = 900
# 声 is not in cp950, 𠮷 is not in cp936 either, and cp1252 has no Hanzi.
FIRST_VOICE = "声音𠮷"


@pytest.fixture(scope="module")
def bundle(small_corpus, tmp_path_factory):
    folder = tmp_path_factory.mktemp("bundle")
    whole, compact, archive = folder / "a.db", folder / f"{FIRST_VOICE}.db", folder / "bundle.zip"
    facts = {"name": FIRST_VOICE, "credit": "Edward Der-Hua Liu", "licence": "LGPL-3"}
    ttsselect.build_voice(small_corpus, whole, hmm=False, **facts).close()
    assert main(["export", str(whole), "--compact", "-o", str(compact)]) == 0
    python_zip = Path(os.environ["TTSSELECT_WINE"], "python.zip")
    subprocess.run([sys.executable, MAKE_BUNDLE, python_zip, compact, "-o", archive], check=True)
    place = folder / "我的 软件 (x64)"
    with zipfile.ZipFile(archive) as packed:
        packed.extractall(place)
    # Wine would start afresh for each command, and its services would hold that one's pipes.
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    subprocess.run(["wineserver", "--persistent=20"], **quiet)
    subprocess.run(["wine", "cmd", "/c", "exit"], check=True, **quiet)
    yield place / "ttsselect"
    shutil.rmtree(folder)  # half a gigabyte


def windows_path(path):
    return "Z:" + str(path).replace("/", "\\")


def start(bundle, script, *words, code_page="cp1252", **variables):
    """Run one of the bundle's scripts from the folder above it."""
    environment = dict(os.environ)
    del environment["TTSSELECT_HOME"], environment["TTSSELECT_CACHE"]
    environment["LOCPATH"] = os.path.join(os.environ["TTSSELECT_WINE"], "locales")
    environment |= {"LC_ALL": LOCALES[code_page], **variables}
    return subprocess.Popen(
        ["wine", "cmd", "/c", "call", f"ttsselect\\{script}", *words],
        cwd=bundle.parent,
        env=environment,
        start_new_session=True,
        **dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE),
    )


def command(bundle, *words, text=b"", status=0, **options):
    """Standard output and standard error, which must both be UTF-8."""
    with start(bundle, "ttsselect.bat", *words, **options) as process:
        output, messages = process.communicate(text, PATIENCE_S)
    assert process.returncode == status, messages.decode(errors="replace")
    return output.decode(), messages.decode()


@contextmanager
def double_clicked(bundle, script):
    """Yields the address that it opened in the browser."""
    browser, opened = bundle.with_name("browser.bat"), bundle.with_name("opened.txt")
    browser.write_bytes(b"@echo %1 >opened.txt\r\n")
    opened.write_text("")
    with start(bundle, script, BROWSER=browser.name) as process:
        process.stdin.close()  # or a failed script would wait for a key
        try:
            deadline = time.monotonic() + PATIENCE_S
            while not opened.read_text().endswith("\n"):
                assert process.poll() is None, process.stderr.read().decode(errors="replace")
                assert time.monotonic() < deadline, "no page was opened"
                time.sleep(0.2)
            yield opened.read_text().strip()
        finally:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)
        assert b"Traceback" not in process.stderr.read()


def fetch(url, body=None):
    address = urlsplit(url)
    headers = {"Content-Type": "application/json"} if isinstance(body, dict) else {}
    with closing(HTTPConnection(address.netloc, timeout=PATIENCE_S)) as connection:
        connection.request(
            "GET" if body is None else "POST",
            f"{address.path}?{address.query}",
            json.dumps(body) if headers else body,
            headers,
        )
        response = connection.getresponse()
        content = response.read()
    assert response.status == 200, content
    return content


def is_speech(wav):
    samples, rate = soundfile.read(io.BytesIO(wav))
    return len(samples) > rate and samples.std() > 0.01


def speak_on_page(url, text):
    return fetch(f"{url}/v1/audio/speech", {"input": text, "response_format": "wav"})


def test_it_holds_every_licence_that_it_lists(bundle):
    listed = (bundle / "LICENCES.txt").read_text("utf-8-sig")
    assert "Edward Der-Hua Liu" in listed and "LGPL-3" in listed
    assert (bundle / "python" / "LICENSE.txt").is_file()
    site_packages = bundle / "python" / "Lib" / "site-packages"
    for folder in site_packages.glob("*.dist-info"):
        assert f"  {folder.name}/" in listed or folder.name.startswith("jieba-")
    assert "Sun Junyi" in listed and "license_notes.md" in listed
    assert "ttsselect/catalogue/data/CMU-ARCTIC.txt" in listed


def test_the_first_sentence_is_in_its_own_voice_and_a_served_voice_is_never_lost(bundle):
    path = bundle / "data" / "voices" / f"{FIRST_VOICE}.db"
    with double_clicked(bundle, "Speak 朗读.bat") as url:
        assert b"<html" in fetch(f"{url}/")
        assert is_speech(speak_on_page(url, "你好，欢迎光临。"))
        assert json.loads(fetch(f"{url}/v1/audio/voices"))["voices"][0]["name"] == FIRST_VOICE

        _, messages = command(bundle, "voices", "remove", FIRST_VOICE, status=1)
        assert "another program has it open" in messages
        _, messages = command(bundle, "export", "builtin-zh", "-o", windows_path(path), status=1)
        assert "another program has it open" in messages and "space" not in messages
        kept = path.with_suffix(".new.db")
        assert kept.name in messages
        assert main(["info", "--verify", str(kept)]) == main(["info", "--verify", str(path)]) == 0
        kept.unlink()


def test_takes_become_a_voice_that_speaks(bundle):
    with double_clicked(bundle, "Record 录音.bat") as url:
        fetch(f"{url}/api/settings", {**SPEAKER, "own_text": "".join(SENTENCES)})
        for text in SENTENCES:
            address = f"{url}/api/sentences/{take_name(text)}/take?rate={RATE}"
            assert json.loads(fetch(address, take(text).tobytes()))["saved"]
        build, deadline = json.loads(fetch(f"{url}/api/build", b"")), time.monotonic() + PATIENCE_S
        while build["state"] == "running" and time.monotonic() < deadline:
            time.sleep(0.5)
            build = json.loads(fetch(f"{url}/api/build"))
        assert (build["state"], build["error"], build["left_out"]) == ("done", "", [])
        spoken = json.loads(fetch(f"{url}/api/say", {"input": "我们在商店门口集合。"}))
        assert is_speech(base64.b64decode(spoken["audio"]))
        fetch(f"{url}/api/default", b"")
    assert len(list((bundle / "recordings").glob("take-*.wav"))) == len(SENTENCES)
    assert (bundle / "data" / "voices" / "小美.db").is_file()
    assert json.loads(command(bundle, "info", "--json")[0])["name"] == "小美"
    command(bundle, "say", "我们在商店门口集合。", "-o", "你好.wav")
    assert is_speech(bundle.with_name("你好.wav").read_bytes())


@pytest.mark.parametrize("code_page", LOCALES)
def test_pipes_carry_every_hanzi_under_each_code_page(bundle, code_page):
    def run(*words, **options):
        return command(bundle, *words, code_page=code_page, **options)

    program = "import locale; print(locale.getencoding())"
    with start(bundle, "python\\python.exe", "-c", program, code_page=code_page) as process:
        assert process.stdout.read().decode().strip() == code_page
    assert FIRST_VOICE in run("voices")[0]
    assert FIRST_VOICE in run("info", FIRST_VOICE)[0]
    assert "没有𠮷" in run("info", "没有𠮷", status=1)[1]
    sentence = "他明年將離開台北。".encode("utf-8" if code_page == "cp1252" else code_page)
    assert "他明年将离开台北" in run("phonemize", "--json", text=sentence)[0]


def test_a_reader_that_leaves_early_is_no_error(bundle):
    bundle.with_name("book.txt").write_text("今天的天气很好。\n" * 20_000, "utf-8")
    with start(bundle, "ttsselect.bat", "phonemize", "-f", "book.txt") as process:
        assert process.stdout.read(4) == b"jin1"
        process.stdout.close()
        assert (process.wait(PATIENCE_S), process.stderr.read()) == (0, b"")


def test_it_keeps_nothing_in_the_users_profile(bundle):
    command(bundle, "phonemize", "你好")
    assert list((bundle / "data" / "cache").glob("*.table"))
    assert not list(
        Path(os.environ["WINEPREFIX"], "drive_c", "users").glob("*/AppData/*/ttsselect")
    )
