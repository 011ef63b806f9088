import numpy as np

from ttsselect.frontend.g2p.pinyin import all_syllables
from ttsselect.hmm.languages import ENGLISH, MANDARIN
from ttsselect.hmm.languages.contexts import describe
from ttsselect.hmm.trees import Questions
from ttsselect.records.utterance import Break, EnglishWord, Syllable, Utterance


def mandarin(readings, breaks=""):
    marks = breaks or "0" * len(readings.split())
    tokens = (
        Syllable(text=p, lexical=p, pinyin=p, break_after=Break(int(b)), ends_word=b != "0")
        for p, b in zip(readings.split(), marks, strict=True)
    )
    return describe(Utterance(tuple(tokens)), MANDARIN)


def column(contexts, name):
    return contexts.values[1:-1, contexts.names.index(name)].tolist()


def symbols(contexts, language, trait):
    names = {min(v): k[3:] for k, v in language.classes[trait].items() if k.startswith("is ")}
    return " ".join(names[value] for value in column(contexts, trait))


def test_a_mandarin_syllable_is_an_initial_and_two_marked_halves():
    contexts = mandarin("hui4 shi2 you3 an1 ba5")
    assert symbols(contexts, MANDARIN, "phone") == (
        "h uei.1 uei.2 sh iii.1 iii.2 y iou.1 iou.2 glottal an.1 an.2 b a.1 a.2"
    )
    assert (
        symbols(contexts, MANDARIN, "level").replace("none", "-") == "- H L - L H - L L - H H - M M"
    )
    assert contexts.tokens.tolist() == [0, *np.repeat(range(5), 3), 4]


def test_erhua_is_made_of_phones_that_plain_syllables_have():
    assert symbols(mandarin("dianr3"), MANDARIN, "phone") == "d ia.1 er.2"


def test_positions_at_every_level():
    contexts = mandarin("yi1 er4 san1 si4 wu3 liu4", "010024")
    for name, wanted in {
        "syllable_from_start_of_prosodic_word": [1, 2, 1, 2, 3, 1],
        "syllable_from_end_of_phrase": [5, 4, 3, 2, 1, 1],
        "prosodic_word_from_end_of_clause": [3, 3, 2, 2, 2, 1],
        "syllables_in_prosodic_word@+1": [3, 3, 1, 1, 1, 0],
        "prosodic_words_in_phrase@-1": [0, 0, 0, 0, 0, 2],
        "phrases_in_clause@+0": [2] * 6,
        "tone@-1": [0, 1, 4, 1, 4, 3],
    }.items():
        assert column(contexts, name)[::3] == wanted, name


def test_the_english_features_of_the_thesis():
    words = (
        EnglishWord(text="a", syllables=(("AH0",),), part_of_speech="det", break_after=Break.WORD),
        EnglishWord(
            text="canoe",
            syllables=(("K", "AH0"), ("N", "UW1")),
            part_of_speech="n",
            accented=True,
            break_after=Break.PHRASE,
        ),
        EnglishWord(text="sunk", syllables=(("S", "AH1", "NG", "K"),), part_of_speech="v"),
    )
    contexts = describe(Utterance(words), ENGLISH)
    assert symbols(contexts, ENGLISH, "phone") == "AX K AX N UW S AH NG K"
    assert column(contexts, "phone@+2") == [*column(contexts, "phone")[2:], 0, 0]
    assert column(contexts, "phones_after") == [1, 2, 1, 2, 1, 4, 3, 2, 1]
    for name, wanted in {
        "accent": [0, 0, 1, 0],
        "until_stressed": [2, 1, 0, 0],
        "content_after": [1, 0, 0, 0],
        "size@+1": [2, 2, 4, 0],
        "syllable_from_end_of_word": [1, 2, 1, 1],
        "phrase_from_start_of_clause": [1, 1, 1, 2],
    }.items():
        assert np.take(column(contexts, name), [0, 1, 3, 5]).tolist() == wanted, name


def test_questions_are_all_different_and_tell_every_phone_apart():
    contexts = mandarin(" ".join(f"{s}{1 + k % 5}" for k, s in enumerate(sorted(all_syllables()))))

    def ask(values, names):
        features, accepted = Questions.that_divide(values, names, MANDARIN)
        return accepted[range(len(features)), values[:, features]]

    answers = ask(contexts.values, contexts.names)
    assert len(np.unique(answers, axis=1).T) == answers.shape[1]
    phones = contexts.values[:, :1]
    answers = ask(phones, contexts.names[:1])
    assert len(np.unique(answers, axis=0)) == len(np.unique(phones)) > 90
