"""The tests that cannot run on Windows or under Wine, each with what is lacking."""

import ctypes
import shutil
import sys
from fnmatch import fnmatchcase

IS_WINDOWS = sys.platform == "win32"
IS_WINE = IS_WINDOWS and hasattr(ctypes.windll.ntdll, "wine_get_version")

# Whether it is lacking, the reason, and patterns for the tests' ids below tests/.
_LACKS = (
    (
        IS_WINDOWS,
        "Windows cannot run the shell scripts that stand in for apt-get and the players",
        "catalogue/test_installed.py::test_a_plain_command_downloads_*",
        "catalogue/test_installed.py::test_opening_the_default_voice_downloads_*",
        "catalogue/test_installed.py::test_offline_speak_*",
        "catalogue/test_installed.py::test_what_names_the_starter_*",
        "cli/test_say.py::test_the_first_player_that_works_*",
        "output/test_playing.py::test_every_sample_*[[]darwin]",
        "output/test_playing.py::test_a_player_that_fails_*",
        "output/test_playing.py::test_an_interruption_*",
    ),
    (
        IS_WINDOWS,
        "Windows cannot send one process a signal that it can catch",
        "cli/test_documents.py::test_a_stopped_book_*",
        "cli/test_say.py::test_a_stopped_run_*",
    ),
    (
        IS_WINDOWS,
        "Windows gives arguments as text, and never as bytes in another encoding",
        "cli/test_explain.py::test_text_in_another_encoding_*",
        "cli/test_phonemize.py::test_an_argument_from_a_gbk_script",
        "cli/test_say.py::test_arguments_may_be_*",
    ),
    (
        IS_WINDOWS,
        "Windows cannot replace an open file; test_files.py has what happens instead",
        "unitdb/test_voice_file.py::test_an_open_voice_outlives_*",
        "unitdb/test_voice_file.py::test_many_processes_speak_alike_*",
    ),
    (
        IS_WINDOWS,
        "Windows has no mkfifo and no limit on a process's file size",
        "output/test_audio.py::test_links_and_named_pipes_*",
        "unitdb/test_voice_file.py::test_a_full_disk_*",
    ),
    (
        IS_WINDOWS,
        "Windows has no file names with < or >",
        "test_build.py::test_without_output_the_voice_becomes_*",
    ),
    (
        IS_WINDOWS,
        "Windows has no speech-dispatcher",
        "server/test_speech_dispatcher.py",
    ),
    (
        IS_WINDOWS and not shutil.which("ffmpeg"),
        "needs ffmpeg",
        "*::test_ffmpeg_*",
        "*::test_ffprobe_*",
        "output/test_audio.py::test_a_stream_is_whole_*",
        "output/test_audio.py::test_a_wav_too_long_*",
    ),
    (
        IS_WINE,
        "Wine has no sound card, and playing waits for ever",
        "cli/test_say.py::test_where_nothing_can_play_*",
    ),
    (
        IS_WINE,
        "Wine cannot load pydantic, which the OpenAI client needs",
        "server/test_openai.py",
    ),
    (
        IS_WINE,
        "Wine has no browser",
        "*/test_page.py",
    ),
)


def reason_to_skip(test_id):
    """For a test, or for a whole file by its path."""
    name = test_id.removeprefix("tests/")
    for is_lacking, reason, *patterns in _LACKS:
        if is_lacking and any(fnmatchcase(name, pattern) for pattern in patterns):
            return reason
    return None
