import ttsselect
from ttsselect.catalogue.export import export_voice


def test_a_voice_credits_share_alike_weights_only_where_it_holds_them(
    small_voice, small_voice_path, plain_voice_path, tmp_path
):
    assert "Yue Tan" in small_voice.info()["weights"]
    assert "CC BY-SA" in small_voice.info()["weights"]
    export_voice(small_voice_path, tmp_path / "hmm.db")
    for path in (plain_voice_path, tmp_path / "hmm.db"):
        with ttsselect.Voice.open(path) as voice:
            assert "weights" not in voice.info()
