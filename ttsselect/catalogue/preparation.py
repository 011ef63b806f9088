"""All the work that is done once: the dictionary, the compiled loops and the starter voice.

numba compiles a loop when it first runs, so preparing means using every part of the product.
"""

import os
import shutil
import tempfile
import warnings
from contextlib import suppress
from pathlib import Path

import numba

from ttsselect.catalogue.installed import BUILT_IN, find_voice, installed_voices
from ttsselect.catalogue.locks import holding
from ttsselect.dsp import cache
from ttsselect.dsp.kernel_cache import kernels_folder, prepared_mark
from ttsselect.errors import TtsselectError, TtsselectWarning, tell, warn
from ttsselect.voice import METHODS, Voice

_TEXTS = {
    "zh": ("你好，还有3天，请打开Wi-Fi好吗？", "请在下一个路口向左转。"),
    "en": ("Hello, there are 3 days.",),
}
_PRACTICE_SENTENCES = (
    "今天的天气很好，我们一起去公园散步。",
    "请在下一个路口向左转。",
    "他每天早上七点起床，然后坐车上班。",
    "这本书讲的是一个小女孩的故事。",
    "你明天还有时间来我家吃饭吗？",
    "火车马上就要进站了，请大家注意安全。",
)


def lock_path() -> Path:
    """Whoever prepares holds this."""
    return cache.cache_folder() / "prepare.lock"


def is_prepared() -> bool:
    """Whether `prepare` has run to its end, with this code and on this kind of processor."""
    return os.path.exists(prepared_mark(__file__))


def prepare(voice: str | None, *, with_starter: bool) -> None:
    """Do all the one-time work, and tell of each step."""
    folder = cache.cache_folder()
    if not cache.can_write(folder):
        raise TtsselectError(
            f"nothing can be kept in {folder}; set TTSSELECT_CACHE to a folder that can be written"
        )
    with holding(lock_path(), "another process is preparing"):
        tell("indexing the dictionary and compiling the speaking code")
        _exercise_voices(voice, with_starter)
        if not is_prepared():
            tell("compiling the building code")
            _exercise_build()
            if not numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
                kernels_folder().mkdir(exist_ok=True)
                prepared_mark(__file__).touch()
    tell(f"ready; the results are in {folder}")


def _exercise_voices(voice: str | None, with_starter: bool) -> None:
    """What `voice`, or the default, needs comes first, since someone may be waiting for it."""
    if voice:
        _exercise(find_voice(voice))
    for path in BUILT_IN.values():
        _exercise(path)
    if with_starter:
        find_voice()
    for name, path in installed_voices().items():
        try:
            _exercise(path)
        except TtsselectError as error:
            warn(f"skipped the voice {name}: {error}")


def share_with_other_users() -> None:
    """Copy the results into the installation, for a user with no HOME, if it can be written."""
    personal, shared = cache.cache_folder(), cache.SHARED_FOLDER
    if personal != shared and cache.can_write(shared):
        with suppress(OSError):
            shutil.rmtree(shared, ignore_errors=True)
            shutil.copytree(kernels_folder(), shared / kernels_folder().name)
            for table in personal.glob("*.table"):
                shutil.copy(table, shared)


def _exercise(path: Path) -> None:
    # Nobody asked for this speech, so nobody needs to hear what it lacks.
    quietly = warnings.catch_warnings(action="ignore", category=TtsselectWarning)
    with Voice.open(path) as voice, quietly:
        texts = _TEXTS[voice.info()["language"]]
        for engine in voice.engines:
            for method in METHODS if engine == "unit" else METHODS[:1]:
                for text in texts:
                    voice.say(text, engine=engine, method=method)
                voice.say(texts[0], engine=engine, method=method, speed=1.3, pitch=2, volume=12)


def _exercise_build() -> None:
    """Make a voice with both engines from what the built-in voice says, and speak with it."""
    from ttsselect.build import build_voice  # slow to load

    with tempfile.TemporaryDirectory(prefix="ttsselect-") as scratch:
        corpus, output = Path(scratch, "corpus"), Path(scratch, "practice.db")
        corpus.mkdir()
        with Voice.open(BUILT_IN["builtin-zh"]) as speaker:
            for number, text in enumerate(_PRACTICE_SENTENCES):
                speaker.say(text).save(corpus / f"{number}.wav")
                (corpus / f"{number}.txt").write_text(text, "utf-8")
        with warnings.catch_warnings(action="ignore", category=TtsselectWarning):
            build_voice(corpus, output, hmm=True).close()
        _exercise(output)
