"""What released programs may rely on. Add to these tables at a release; never take from them."""

import argparse
import inspect
from importlib.metadata import distribution
from operator import attrgetter

import pytest

import ttsselect
from ttsselect.cli import main
from ttsselect.server.catalogue import Catalogue
from ttsselect.server.guards import Access
from ttsselect.server.requests import read_request
from ttsselect.server.routes import make_app
from ttsselect.server.workload import Workload
from ttsselect.voice import Settings

SIGNATURES = {
    "Voice.open": "voice=None",
    "Voice.say": "self, text, **settings",
    "Voice.stream": "self, text, **settings",
    "Voice.explain": "self, text, **settings",
    "Voice.info": "self",
    "Voice.close": "self",
    "Speech": "samples, sample_rate, timings=()",
    "Speech.save": "self, path, *, format=None, sample_rate=None",
    "build_voice": "corpus, output, *, name=None, credit='', licence='', speaker=None, "
    "language='zh', encoding=None, readings='cn', trust_text=False, hmm=None, report=None, "
    "progress=False",
}
SETTINGS = (
    "speed pitch volume engine method lexicon ssml readings punctuation brackets english_voice"
)

READINGS = "--readings=cn,tw"
BRACKETS = "--brackets=speak,skip"
READING = f"-f --file --encoding --lexicon --ssml {READINGS} {BRACKETS} --punctuation=none,all"
SPEAKING = (
    f"{READING} -v --voice --english-voice --speed --pitch --volume "
    "--engine=unit,hmm --method=auto,none,psola,wsola,hnm"
)
CORPUS = f"-o --output --language=zh,en --speaker --encoding {READINGS} --trust-text"
# A bare word is a positional argument, and after = come the values that a flag must take.
COMMANDS = {
    "say": f"text {SPEAKING} --batch --chapters -o --output --sample-rate --timings -j --jobs "
    "--format=wav,flac,ogg,opus,mp3,pcm,ulaw,alaw,wav-ulaw,wav-alaw",
    "explain": f"text {SPEAKING} --json --plot",
    "phonemize": f"text {READING} --json",
    "build-index": f"corpus {CORPUS} --hmm --no-hmm --report --name --credit --licence --license",
    "align": f"corpus {CORPUS}",
    "info": "voice -v --voice --json --verify",
    "export": "voice -v --voice -o --output --compact",
    "script": "text -n -v --voice --ids --encoding",
    "voices": "action=add,default,remove",
    "voices add": "name --from",
    "voices default": "name",
    "voices remove": "name",
    "serve": "-v --voice --host --port --wyoming-port --api-key --allow-origin --workers "
    f"--max-requests --lexicon --english-voice --zeroconf --public-lists {READINGS} {BRACKETS}",
    "record": "folder --port",
    "prepare": "-v --voice --no-starter",
    # --module is hidden, but the launchers that users already have call it.
    "speech-dispatcher": f"-v --voice --english-voice --lexicon {READINGS} --remove --module",
}
ROUTES = {
    "POST": "/v1/audio/speech /v1/audio/explain /say",
    "GET": "/ /say /health /v1/audio/voices /v1/audio/models /v1/models",
}


def lacking(names, found):
    return set(names.split()) - set(found)


def keeps_calls_working(released, function):
    """Whether every released parameter is as it was, and any new one is optional."""
    promised = inspect.signature(eval(f"lambda {released}: None")).parameters
    now = inspect.signature(function).parameters
    kept = {
        name: one.replace(annotation=one.empty) for name, one in now.items() if name in promised
    }
    positional = [name for name, one in promised.items() if one.kind is one.POSITIONAL_OR_KEYWORD]
    added = [one for name, one in now.items() if name not in promised]
    return (
        kept == dict(promised)
        and list(now)[: len(positional)] == positional
        and all(one.default is not one.empty or one.kind is one.VAR_KEYWORD for one in added)
    )


@pytest.mark.parametrize("name", SIGNATURES)
def test_signatures(name):
    assert keeps_calls_working(SIGNATURES[name], attrgetter(name)(ttsselect))


def test_only_optional_arguments_may_be_added():
    released = "a, b=1, *, c=2"
    assert keeps_calls_working(released, lambda a, b=1, new=0, *, newer=0, c=2: None)
    assert not keeps_calls_working(released, lambda a, new=0, b=1, *, c=2: None)
    assert not keeps_calls_working(released, lambda a, b=1, *, c=2, new: None)
    assert not keeps_calls_working(released, lambda a, b=5, *, c=2: None)
    assert not keeps_calls_working(released, lambda a, b=1: None)


def test_settings_and_fields(small_voice):
    explanation = small_voice.explain("你好")
    speech, as_json = explanation.speech, explanation.to_json()
    assert not lacking(SETTINGS, Settings.__annotations__)
    assert not lacking("name sample_rate engines __enter__ __exit__", dir(small_voice))
    assert not lacking("samples sample_rate timings duration_s", dir(speech))
    assert not lacking(
        "text reading start_s end_s offset end_offset other_readings ends_word break_after",
        dir(speech.timings[0]),
    )
    assert not lacking(
        "name language credit licence sample_rate recordings seconds format engines",
        small_voice.info(),
    )
    assert not lacking("pieces target_f0 actual_f0", as_json)
    assert not lacking(
        "text phones start_s end_s recording source_start_s source_end_s level target_cost "
        "join_cost changes mended_db stretch shift_semitones gain_db method",
        as_json["pieces"][0],
    )


def test_info_names_taiwans_readings(small_corpus, tmp_path):
    with ttsselect.build_voice(small_corpus, tmp_path / "tw.db", readings="tw", hmm=False) as voice:
        assert voice.info()["readings"] == "tw"


def test_request_fields(small_voice):
    settings = {"speed": 2, "pitch": 1, "volume": -3, "method": "none", "readings": "tw"}
    fields = {"input": "你好", "model": "ttsselect-hmm", "ssml": True, "sample_rate": 8000}
    request = read_request(fields | settings, Catalogue({"small": small_voice}, {}))
    assert request.settings == settings | {"engine": "hmm", "ssml": True}
    assert (request.text, request.sample_rate) == ("你好", 8000)


def test_warnings_are_filtered_as_user_warnings():
    assert issubclass(ttsselect.TtsselectWarning, UserWarning)


@pytest.mark.parametrize("command", COMMANDS)
def test_commands_and_flags(command, monkeypatch):
    shown = []
    monkeypatch.setattr(argparse.ArgumentParser, "print_help", lambda parser: shown.append(parser))
    with pytest.raises(SystemExit, match="0"):
        main([*command.split(), "--help"])
    choices = {
        name: action.choices or ()
        for action in shown[0]._actions
        for name in action.option_strings or [action.dest]
    }
    for name, _, values in (word.partition("=") for word in COMMANDS[command].split()):
        assert name in choices
        assert not lacking(values.replace(",", " "), choices[name])


def test_programs():
    programs = distribution("ttsselect").entry_points
    assert all(callable(programs[name].load()) for name in ("ttsselect", "build-index"))


def test_routes(small_voice):
    app = make_app(Catalogue({"small": small_voice}, {}), Workload(1), Access())
    for method, paths in ROUTES.items():
        assert not lacking(paths, (route.path for route in app.routes if method in route.methods))
