"""LIST VOICES as speech-dispatcher 0.12 sends it, which Debian 12's daemon cannot."""

import io
from unittest.mock import Mock

import pytest

from ttsselect.speechd.module import Module

MEI, ANN = "200-mei\tzh-CN\tnone", "200-ann\ten-US\tnone"
SENT, NONE = "200 OK VOICE LIST SENT", "304 CANT LIST VOICES"


@pytest.mark.parametrize(
    ("wanted", "reply"),
    [
        ("", [MEI, ANN, SENT]),
        (" zh", [MEI, SENT]),
        (" ZH-cn none", [MEI, SENT]),
        (" en-US", [ANN, SENT]),
        (" fr", [NONE]),
        (" zh whisper", [NONE]),
    ],
)
def test_only_the_wanted_language_is_listed(wanted, reply):
    sent = io.BytesIO()
    asked = io.BytesIO(f"LIST VOICES{wanted}\n".encode())
    Module(asked, sent, Mock(languages=lambda: {"mei": "zh", "ann": "en"})).run()
    assert sent.getvalue().decode().splitlines() == reply
