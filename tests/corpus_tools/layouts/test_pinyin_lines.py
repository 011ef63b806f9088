import pytest

from ttsselect.corpus_tools.layouts.transcripts import parse_transcript


@pytest.mark.parametrize(
    ("text", "pinyin", "readings"),
    [
        ("你们呢吧", "nǐmen neba", "ni3 men5 ne5 ba5"),
        ("你好", "ni6hao3", "ni2 hao3"),
        ("西安", "xī'ān", "xi1 an1"),
    ],
)
def test_syllables_that_run_together_are_parted(text, pinyin, readings):
    assert parse_transcript([text, pinyin], "zh").pinyin == tuple(readings.split())
