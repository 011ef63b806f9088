import re
import subprocess
import sys

import pytest

from ttsselect.cli import main


def test_no_arguments_show_the_commands(capsys):
    assert main([]) == 2
    assert "build-index" in capsys.readouterr().err


def test_version(capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["--version"])
    assert re.fullmatch(r"\d+\.\d+\.\d+\n", capsys.readouterr().out)


def test_a_mistyped_option_shows_its_commands_usage(capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["info", "--jsno"])
    assert "usage: ttsselect info" in capsys.readouterr().err


def test_an_option_before_the_command_is_bad_usage(capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["--json", "info"])
    assert "put the command first" in capsys.readouterr().err


def test_with_standard_error_closed_no_message_lands_in_the_output(monkeypatch, capsys):
    monkeypatch.setattr(sys, "stderr", None)
    assert main(["info", "absent.db"]) == 1
    assert not capsys.readouterr().out


@pytest.mark.parametrize(
    ("ending", "status"), [("0", 0), ("130", 130), ("sys.exit(2)", 2), ("1 / 0", 1)]
)
def test_the_program_keeps_its_status_and_runs_every_clean_up(ending, status):
    program = (
        "import atexit, sys; from ttsselect import __main__, cli\n"
        f"def run(): atexit.register(print, 'cleaned', flush=True); return {ending}\n"
        "cli.main = run; sys.exit(__main__.main())"
    )
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (status, "cleaned\n")


def test_a_closed_standard_output_is_no_failure(monkeypatch):
    monkeypatch.setattr(sys, "stdout", None)
    assert main(["voices"]) == 0
