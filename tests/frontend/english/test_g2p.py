import pytest

from ttsselect.frontend.english import read_english
from ttsselect.frontend.english.arpabet import CONSONANTS, VOWELS, syllabify
from ttsselect.frontend.english.chinese_names import read_as_pinyin
from ttsselect.frontend.english.dictionary import DATA, all_entries, look_up
from ttsselect.frontend.english.g2p import pronounce
from ttsselect.frontend.english.letter_to_sound import guess_pronunciation, is_held_out
from ttsselect.frontend.g2p.pinyin import all_syllables
from ttsselect.frontend.normalise.traced import Traced
from ttsselect.frontend.records import data_rows


@pytest.fixture(scope="module")
def entries():
    return all_entries()


def test_binary_search_agrees_with_reading_every_line(entries):
    words = list(entries)
    for word in [*words[::500], words[-1]]:
        assert look_up(word) == entries[word]
    assert [look_up(word) for word in ("", "aaaaaa", "hell o", "zzzzzz")] == [None] * 4


@pytest.mark.parametrize("table", ["terms.tsv", "homographs.tsv"])
def test_our_own_tables_hold_only_arpabet(table):
    phones = CONSONANTS | {vowel + stress for vowel in VOWELS for stress in "012"}
    for row in data_rows(DATA / table):
        assert set(row[-1].split()) <= phones, row
        assert row[-1].count("1") == 1, row


@pytest.mark.parametrize(
    "syllables",
    ["S ER1|V ER0", "EH1 K|S T R AH0", "S IH1 S|T ER0", "M IH0|S T EY1 K", "S IH1 NG|ER0",
     "AE1 T|L AH0 S", "K EY1|AA0 S", "S T R EH1 NG K TH S", "HH M"],
)  # fmt: skip
def test_syllables(syllables):
    phones = tuple(syllables.replace("|", " ").split())
    assert "|".join(map(" ".join, syllabify(phones))) == syllables


@pytest.mark.parametrize(
    ("sentence", "word", "phones"),
    [
        ("We import rice", "import", "IH0 M P AO1 R T"),
        ("The import failed", "import", "IH1 M P AO2 R T"),
        ("Record the call", "Record", "R IH0 K AO1 R D"),
        ("She records it", "records", "R IH0 K AO1 R D Z"),
        ("Keep good records", "records", "R EH1 K ER0 D Z"),
        ("Can you read it", "read", "R IY1 D"),
        ("I have never read it", "read", "R EH1 D"),
        ("They live here", "live", "L IH1 V"),
        ("A live show", "live", "L AY1 V"),
        ("Please close it", "close", "K L OW1 Z"),
        ("It is very close", "close", "K L OW1 S"),
        ("An old lead pipe", "lead", "L EH1 D"),
        ("He took the lead", "lead", "L IY1 D"),
    ],
)
def test_homographs(sentence, word, phones):
    (token,) = (token for token in read_english(Traced.at(sentence)) if token.text == word)
    assert " ".join(token.phones) == phones


@pytest.mark.parametrize(
    ("word", "phones"),
    [
        ("regexes", "R EH1 JH EH2 K S IH0 Z"),
        ("Pearce's", "P IH1 R S IH0 Z"),
        ("vlogging", "V L AO1 G IH0 NG"),
        ("nightglow", "N AY1 T G L OW2"),
        ("unsubmit", "AH0 N S AH0 B M IH1 T"),
    ],
)
def test_unlisted_words_are_built_from_listed_ones(word, phones):
    assert look_up(word.lower()) is None
    assert " ".join(pronounce(word)) == phones


@pytest.mark.parametrize(
    ("word", "phones"),
    [("Xiaoqing", "SH AW2 CH IH1 NG"), ("Zhang", "JH AA1 NG"), ("Dixie", "D IH1 K S IY0")],
)
def test_pinyin_names_are_not_read_by_english_rules(word, phones):
    assert " ".join(pronounce(word)) == phones


def test_every_mandarin_syllable_has_english_sounds():
    for syllable in (each for each in all_syllables() if set(each) & set("aeiou")):
        phones = read_as_pinyin("zhu" + syllable) or read_as_pinyin(syllable + "zhu")
        assert {phone.rstrip("12") for phone in phones} <= CONSONANTS | VOWELS, syllable


def test_letter_to_sound_gets_most_unseen_words_right(entries):
    words = [word for word in entries if is_held_out(word)][::25]
    guesses = {word: guess_pronunciation(word) for word in words}
    right = sum(guess in entries[word].pronunciations for word, guess in guesses.items())
    assert right / len(words) > 0.58
    assert all(" ".join(guess).count("1") == 1 for guess in guesses.values())
