import numpy as np
import pytest

from tests.engines.mixed.speakers import Speaker, praat_semitones, syllable, word
from ttsselect.engines.mixed import MixedEngine
from ttsselect.engines.mixed.measurement import frame_semitones
from ttsselect.engines.mixed.substitutes import substitute_for
from ttsselect.records.phones import split_pinyin
from ttsselect.records.utterance import Break, Style, Utterance

CHINESE = tuple(map(syllable, "无法连接"))
SERVER = word("Server", "ER1", "ER0", part_of_speech="n", break_after=Break.WORD)


def man(**more):
    return Speaker(22050, **{"f0_hz": 110, "formant_scale": 0.85, "level": 0.02, **more})


def mixed(mandarin):
    return MixedEngine(mandarin, Speaker(), mandarin.profile(), Speaker().profile(english=True))


def sound_of(spoken, first, last, rate=22050):
    start, end = spoken.spans_s[first, 0], spoken.spans_s[last, 1]
    return spoken.samples[round(start * rate) : round(end * rate)]


def semitones(samples):
    return np.median(praat_semitones(samples, 22050))


def level_db(samples):
    return 20 * np.log10(samples.std())


def test_the_mandarin_engine_speaks_one_whole_clause_with_a_substitute():
    mandarin = man()
    mixed(mandarin).speak(Utterance((*CHINESE, SERVER, *CHINESE), question=True))
    clause = mandarin.clauses[0]
    assert clause.question
    assert clause.tokens[:4] == clause.tokens[6:] == CHINESE
    assert [(t.part_of_speech, t.break_after) for t in clause.tokens[4:6]] == [
        ("n", Break.NONE), ("n", Break.WORD),
    ]  # fmt: skip


@pytest.mark.parametrize("length", range(1, 12))
@pytest.mark.parametrize(
    ("english", "chinese"), [("n", "n"), ("v", "v"), ("adj", "a"), ("adv", "d")]
)
def test_substitutes_have_the_class_and_length_of_the_english(english, chinese, length):
    substitute = substitute_for([word("x", *["AH1"] * length, part_of_speech=english)])
    assert len(substitute) == min(length, 8)
    assert {each.part_of_speech for each in substitute} == {chinese}
    assert all(split_pinyin(each.pinyin).tone != 3 for each in substitute)


@pytest.mark.parametrize("pattern", ["ec", "ce", "cec", "ece", "eecceec", "e", "ee"])
def test_every_token_has_its_span_and_no_gap_opens(pattern):
    tokens = tuple(SERVER if kind == "e" else CHINESE[0] for kind in pattern)
    spoken = mixed(man()).speak(Utterance(tokens))
    edges = np.concatenate([[0], spoken.spans_s.ravel(), [len(spoken.samples) / 22050]])
    assert np.diff(edges)[::2] == pytest.approx(0, abs=0.001)
    lengths = [0.42 if kind == "e" else 0.21 for kind in pattern]
    assert np.diff(edges)[1::2] == pytest.approx(lengths, abs=0.01)
    assert spoken.samples.dtype == np.float32


def test_the_chinese_keeps_its_own_samples():
    alone = man().speak(Utterance(CHINESE)).samples
    assert np.array_equal(mixed(man()).speak(Utterance(CHINESE)).samples, alone)
    mandarin = man()
    spoken = mixed(mandarin).speak(Utterance((*CHINESE, SERVER)))
    whole = man().speak(mandarin.clauses[0]).samples
    assert np.array_equal(spoken.samples[: len(alone) - 200], whole[: len(alone) - 200])


@pytest.mark.parametrize(
    ("tokens", "begins", "ends"),
    [((SERVER, *CHINESE), True, False), ((*CHINESE, SERVER), False, True), ((SERVER,), True, True)],
)
def test_english_only_begins_or_ends_a_clause_where_the_sentence_does(tokens, begins, ends):
    english = Speaker()
    MixedEngine(man(), english, man().profile(), english.profile(True)).speak(Utterance(tokens))
    texts = [token.text for token in english.clauses[-1].tokens]
    assert (texts[0] == "Server", texts[-1] == "Server") == (begins, ends)


@pytest.mark.parametrize("f0_hz", [90, 160, 320])
@pytest.mark.parametrize("around", [CHINESE, ()])
def test_english_takes_the_pitch_and_level_of_the_mandarin_voice(f0_hz, around):
    spoken = mixed(man(f0_hz=f0_hz)).speak(Utterance((*around, SERVER)))
    english = sound_of(spoken, -1, -1)
    assert semitones(english) == pytest.approx(12 * np.log2(f0_hz), abs=0.4)
    assert level_db(english) == pytest.approx(20 * np.log10(0.02), abs=0.7)


@pytest.mark.parametrize(
    ("first", "question", "rises"),
    [("Is", True, True), ("Is", False, False), ("Where's", True, False)],
)
def test_only_a_yes_no_question_ends_rising(first, question, rises):
    spoken = mixed(man()).speak(Utterance((word(first, "IH1"), SERVER), question))
    contour = praat_semitones(spoken.samples, 22050)
    assert (np.median(contour[-8:]) > np.median(contour) + 1) == rises


def test_english_follows_a_wider_range_and_a_slower_pace():
    plain, lively = (
        mixed(speaker).speak(Utterance((SERVER,))).samples
        for speaker in (man(), man(glide_semitones=4.5, syllable_s=0.25))
    )
    spreads = [praat_semitones(samples, 22050).std() for samples in (plain, lively)]
    assert spreads[1] / spreads[0] == pytest.approx(1.5, abs=0.15)
    assert len(lively) / len(plain) == pytest.approx(0.25 / 0.21, abs=0.03)


@pytest.mark.parametrize("styled_chinese", [False, True])
def test_a_style_counts_once(styled_chinese):
    style = Style(speed=0.5, pitch_semitones=5, volume_db=-6)
    chinese = tuple(syllable(text, style=style if styled_chinese else Style()) for text in "无法连")
    tokens = (*chinese, word("x", "AA1", "AH0", style=style))
    english = sound_of(mixed(man()).speak(Utterance(tokens)), -1, -1)
    assert len(english) / 22050 == pytest.approx(0.84, abs=0.02)
    assert semitones(english) == pytest.approx(12 * np.log2(110) + 5, abs=0.4)
    assert level_db(english) == pytest.approx(20 * np.log10(0.02) - 6, abs=0.7)


@pytest.mark.parametrize("f0_hz", [70, 130, 260, 480])
def test_the_quick_pitch_tracker_agrees_with_praat(f0_hz):
    spoken = man(f0_hz=f0_hz).speak(Utterance(CHINESE))
    heard = frame_semitones(spoken, CHINESE, 22050)
    assert np.nanmedian(heard) == pytest.approx(semitones(spoken.samples), abs=0.3)
