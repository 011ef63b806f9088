from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from tests.signals import decibels, praat_f0
from ttsselect.catalogue.installed import BUILT_IN
from ttsselect.errors import TtsselectError
from ttsselect.frontend import read_transcript
from ttsselect.frontend.g2p.pinyin import all_syllables
from ttsselect.hmm.synthesis.engine import HmmEngine
from ttsselect.records.utterance import SPEECH_LEVEL_DB, Style, Syllable, Utterance
from ttsselect.unitdb.reading import VoiceFile

CLAUSE = read_transcript("明天我们一起去看电影")


@pytest.fixture(scope="module")
def arrays():
    file = VoiceFile(BUILT_IN["builtin-zh"])
    yield file.arrays("hmm")
    file.close()


@pytest.fixture(scope="module")
def engine(arrays):
    return HmmEngine(arrays)


def styled(style, chosen=range(100)):
    tokens = (replace(t, style=style) if k in chosen else t for k, t in enumerate(CLAUSE.tokens))
    return replace(CLAUSE, tokens=tuple(tokens))


def test_spans_tile_the_speech_and_it_is_the_same_every_time(engine, arrays):
    spoken = engine.speak(CLAUSE)
    edges_s = np.append(spoken.spans_s[:, 0], len(spoken.samples) / engine.sample_rate)
    assert edges_s[0] == 0
    assert spoken.spans_s[:, 1] == pytest.approx(edges_s[1:], abs=1e-4)
    assert 0.08 < np.diff(edges_s).min() < np.diff(edges_s).max() < 0.45
    assert spoken.samples[0] == spoken.samples[-1] == 0
    assert np.array_equal(spoken.samples, HmmEngine(arrays).speak(CLAUSE).samples)


@pytest.mark.parametrize("speed", [0.25, 0.7, 2, 4])
def test_speed(engine, speed):
    plain, changed = (engine.speak(styled(Style(s))).spans_s for s in (1, speed))
    assert changed[-1, 1] == pytest.approx(plain[-1, 1] / speed, rel=0.06)
    assert np.diff(changed).min() > 0


@pytest.mark.parametrize("semitones", [-5, 12])
def test_pitch(engine, semitones):
    times_s = np.arange(0.1, 1.5, 0.02)
    plain, changed = (
        praat_f0(engine.speak(styled(Style(1, s))).samples, times_s, engine.sample_rate)
        for s in (0, semitones)
    )
    assert np.nanmedian(12 * np.log2(changed / plain)) == pytest.approx(semitones, abs=0.1)


def test_a_style_reaches_only_its_own_token(engine):
    plain, louder = engine.speak(CLAUSE), engine.speak(styled(Style(volume_db=6), {3}))
    gains_db = [
        decibels(louder.samples[start:end]) - decibels(plain.samples[start:end])
        for start, end in (plain.spans_s * engine.sample_rate).astype(int)
    ]
    assert gains_db == pytest.approx(6 * np.eye(10)[3], abs=0.5)
    longer_s = np.diff(engine.speak(styled(Style(0.5), {3})).spans_s) / np.diff(plain.spans_s)
    assert longer_s[:, 0] == pytest.approx(1 + np.eye(10)[3], abs=0.07)


def test_retune_replaces_the_pitch(engine):
    spoken = engine.speak(CLAUSE, lambda f0_hz, spans_s: 200.0 * (f0_hz > 0))
    heard = praat_f0(spoken.samples, np.arange(0.1, 1.5, 0.02), engine.sample_rate)
    assert np.nanmedian(heard) == pytest.approx(200, rel=0.01)


@pytest.mark.parametrize("small", [False, True])
def test_every_syllable_is_voiced_and_audible(engine, trained, small):
    engine = HmmEngine(trained) if small else engine
    syllables = sorted(all_syllables())
    readings = [*syllables, *(f"{s}r" for s in syllables[::4] if s not in ("e", "er", "r"))]
    tokens = [Syllable(text=r, lexical=r, pinyin=f"{r}{1 + k % 5}") for k, r in enumerate(readings)]
    for start in range(0, len(tokens), 12):
        clause = Utterance(tuple(tokens[start : start + 12]))
        (made, edges), spoken = engine.predict(clause), engine.speak(clause)
        for token, frames, span_s in zip(
            clause.tokens, pairwise(edges), spoken.spans_s, strict=True
        ):
            assert np.count_nonzero(made.f0_hz[slice(*frames)]) >= 6, token.pinyin
            level_db = decibels(spoken.samples[slice(*(span_s * engine.sample_rate).astype(int))])
            assert -22 < level_db - SPEECH_LEVEL_DB < 12, token.pinyin


def test_the_other_language_is_refused(engine):
    with pytest.raises(TtsselectError, match="speaks Mandarin and cannot say 'hello'"):
        engine.speak(read_transcript("hello", language="en"))


LATER_ARRAYS = ("fine_equaliser", "noise_amplitudes")


def test_a_model_from_before_the_later_arrays_speaks_with_its_old_excitation(arrays):
    older = HmmEngine({name: own for name, own in arrays.items() if name not in LATER_ARRAYS})
    clause = read_transcript("你好")
    old, new = (own.predict(clause)[0] for own in (older, HmmEngine(arrays)))
    amplitudes = np.exp((old.log_aperiodicity - new.log_aperiodicity) / 2)
    np.testing.assert_allclose(amplitudes.mean(axis=0), [0.1, 0.2, 0.5, 1, 1], rtol=1e-4)
    assert 0.01 < older.speak(clause).samples.std() < 0.5


def test_a_missing_or_misshapen_array_is_refused(arrays):
    for name, array in arrays.items():
        others = {other: value for other, value in arrays.items() if other != name}
        wrong = [array[None], np.zeros(array.shape, complex), *([array[:0]] if array.ndim else [])]
        if array.dtype.kind == "f":
            wrong.append(np.full_like(array, np.nan))
        missing = [] if name in LATER_ARRAYS else [others]
        for damaged in (*missing, *({**others, name: value} for value in wrong)):
            with pytest.raises(TtsselectError, match="damaged"):
                HmmEngine(damaged)


@pytest.mark.parametrize(
    ("name", "place", "value", "message"),
    [
        ("spectrum_nodes", (0, 1), 0, "damaged"),  # a loop
        ("spectrum_nodes", (0, 2), -30_000, "damaged"),
        ("pitch_nodes", (0, 0), 30_000, "damaged"),
        ("noise_roots", 0, 30_000, "damaged"),
        ("question_features", 0, 999, "damaged"),
        ("duration_deviations", (0, 0), 0, "damaged"),
        ("sample_rate", (), 10**9, "damaged"),
        ("format", (), 99, "upgrade"),
        ("features", (), "x\n" * 200, "upgrade"),
    ],
)
def test_stored_indexes_and_sizes_are_checked(arrays, name, place, value, message):
    changed = arrays[name].copy()
    changed[place] = value
    with pytest.raises(TtsselectError, match=message):
        HmmEngine({**arrays, name: changed}).speak(CLAUSE)


@pytest.mark.filterwarnings("error")
def test_wild_numbers_give_an_error_or_finite_speech_of_bounded_length(arrays):
    clause, refused = read_transcript("你好"), 0
    for name in (name for name, array in arrays.items() if array.dtype.kind == "f"):
        for value in (-9000, -9, 0.0003, 9, 9000):
            try:
                wild = HmmEngine({**arrays, name: np.full_like(arrays[name], value)})
                samples = wild.speak(clause).samples
            except TtsselectError:
                refused += 1
            else:
                assert np.isfinite(samples).all()
                assert len(samples) < 10 * wild.sample_rate
    assert refused
