import re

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
