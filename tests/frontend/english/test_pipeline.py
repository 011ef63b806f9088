import subprocess
import sys
import warnings
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ttsselect.errors import TtsselectError, TtsselectWarning
from ttsselect.frontend.english import is_abbreviation, parse_pronunciation, read_english
from ttsselect.frontend.english.arpabet import is_vowel
from ttsselect.frontend.normalise.cleaning import fold
from ttsselect.frontend.normalise.traced import Traced
from ttsselect.records.utterance import Break, EnglishWord


def read(text, offset=0, **settings):
    return read_english(fold(Traced.at(text, offset)), **settings)


def said(text, **settings):
    """A letter with a Mandarin name is in angle brackets."""
    tokens = [token for token in read(text, **settings) if token.text]
    return " ".join(
        t.text.lower() if isinstance(t, EnglishWord) else f"<{t.text.upper()}>" for t in tokens
    )


@pytest.mark.parametrize(
    ("written", "spoken"),
    [
        ("0 13 40 101", "zero thirteen forty one hundred one"),
        ("1,200,005", "one million two hundred thousand five"),
        ("3.14 or .5", "three point one four or point five"),
        ("007", "zero zero seven"),
        ("-5°C", "minus five degrees celsius"),
        ("37.5%", "thirty seven point five percent"),
        ("1 kg and 2kg", "one kilogram and two kilograms"),
        ("$1", "one dollar"),
        ("$1,234.50", "one thousand two hundred thirty four dollars and fifty cents"),
        ("$0.01", "one cent"),
        ("£2.5m", "two point five million pounds"),
        ("$3 billion", "three billion dollars"),
        ("1st 22nd 30th 112th", "first twenty second thirtieth one hundred twelfth"),
        (
            "1905 2000 2007 2024",
            "nineteen oh five two thousand two thousand seven twenty twenty four",
        ),
        ("the 1990s", "the nineteen nineties"),
        ("2031-03-07", "march seventh twenty thirty one"),
        ("July 4, 1776", "july fourth seventeen seventy six"),
        ("3:05 p.m. or 7:00", "three oh five p m or seven o'clock"),
        ("at 9am", "at nine a m"),
        ("2 3/4 cups", "two and three quarters cups"),
        ("24/7", "twenty four seven"),
        ("15-20", "fifteen to twenty"),
        ("555-867-5309", "five five five eight six seven five three zero nine"),
        ("v1.2.10", "v one dot two dot ten"),
        ("No. 5 and #6", "number five and number six"),
        ("COVID-19", "covid nineteen"),
        ("Dr. Lee of Elm Dr. met Mrs Ray", "doctor lee of elm drive met missus ray"),
        ("St. Paul on Baker St.", "saint paul on baker street"),
        ("cats vs. dogs, etc.", "cats versus dogs etcetera"),
        ("e.g. the U.S. team", "for example the u s team"),
        ("C++ & C#", "c plus plus and c sharp"),
        ("tom@example.com", "tom at example dot com"),
        ("café don’t", "cafe don't"),
        ("Łukasz, Æsop or Straße", "lukasz aesop or strasse"),
        ("Henry VIII and World War II", "henry the eighth and world war two"),
        ("α", "alpha"),
    ],
)
def test_written_forms_become_words(written, spoken):
    assert said(written) == spoken


@pytest.mark.parametrize(
    ("written", "spoken"),
    [
        ("GPU", "<G> <P> <U>"),
        ("WHO", "<W> <H> <O>"),
        ("who", "who"),
        ("IT", "<I> <T>"),
        ("HDMI", "<H> <D> <M> <I>"),
        ("html", "<H> <T> <M> <L>"),
        ("AIDS NASA UNESCO SIM IEEE", "aids nasa unesco sim ieee"),
        ("OpenPDF", "open <P> <D> <F>"),
        ("getUserName", "get user name"),
        ("XMLParser", "<X> <M> <L> parser"),
        ("file_name", "file name"),
        ("MAX_BUFFER_SIZE", "max buffer size"),
        ("YouTube iPhone McFee O'Brien", "youtube iphone mcfee o'brien"),
        ("I LOVE MY DOG", "i love my dog"),
        ("A", "<A>"),
        ("I", "<I>"),
        ("Plan A is a plan I like", "plan <A> is a plan i like"),
        ("T-shirt", "t shirt"),
        ("GPUs", "g p us"),
    ],
)
def test_letters_are_left_to_the_mandarin_voice(written, spoken):
    assert said(written, among_chinese=True) == spoken


def test_letters_have_their_english_names_in_english():
    tokens = read("USA PDFs")
    assert [" ".join(token.phones) for token in tokens] == [
        "Y UW1", "EH1 S", "EY1", "P IY1", "D IY1", "EH1 F S",
    ]  # fmt: skip
    assert [token.ends_word for token in tokens] == [False, False, True] * 2


def test_tokens_point_at_what_they_are_read_from():
    text = "Pay $25 to myBank."
    spans = [text[t.offset - 100 : t.end_offset - 100] for t in read(text, 100)]
    assert spans == ["Pay", "$25", "$25", "$25", "to", "my", "Bank"]


def test_classes_accents_and_breaks():
    tokens = read("Well, she will quickly open the old door.")
    assert [t.part_of_speech for t in tokens[1:]] == ["pro", "md", "adv", "v", "det", "adj", "n"]
    assert [t.text for t in tokens if not t.accented] == ["she", "will", "the"]
    assert [t.break_after for t in tokens] == [Break.CLAUSE, *[Break.WORD] * 6, Break.SENTENCE]


def test_a_long_clause_breaks_before_a_function_word():
    tokens = read("The tired old farmer walked slowly home with his dog and two grey sheep")
    assert [t.text for t in tokens if t.break_after == Break.PHRASE] == ["home"]


def test_the_changes_before_a_vowel():
    tokens = read("the apple the pear")
    assert (tokens[0].phones, tokens[2].phones) == (("DH", "IY0"), ("DH", "AH0"))


def test_only_some_dots_belong_to_their_word():
    assert all(map(is_abbreviation, ["Mr", "e.g", "U.S", "J"]))
    assert not any(map(is_abbreviation, ["home", "I", "etc"]))


@pytest.mark.parametrize(
    ("key", "text", "words"),
    [
        ("kubectl", "run Kubectl now", ["run", "Kubectl", "now"]),
        ("C++", "in C++ code", ["in", "C++", "code"]),
        ("new york", "to New York now", ["to", "New York", "now"]),
        ("SQL", "mySQL", ["my", "SQL"]),
    ],
)
def test_entries_win_over_every_rule(key, text, words):
    phones = ("Z", "UW1")
    tokens = read(text, entries={key: phones}, among_chinese=True)
    assert [token.text for token in tokens] == words
    assert [token.phones == phones for token in tokens] == [i == 1 for i in range(len(words))]


def test_an_entry_does_not_match_inside_a_word():
    assert read("catalog", entries={"cat": ("Z", "UW1")}) == read("catalog")


def test_pronunciations_are_arpabet_or_respelled():
    cube = ("K", "Y", "UW1", "B")
    assert parse_pronunciation("K Y UW1 B") == parse_pronunciation("cube") == cube


@pytest.mark.parametrize("written", ["", "K Y UW B", "K Y UW3 B", "ni3 hao3", "你好"])
def test_a_bad_pronunciation_is_refused(written):
    with pytest.raises(TtsselectError, match="stress digit"):
        parse_pronunciation(written)


def test_a_letter_with_no_reading_is_reported():
    with pytest.warns(TtsselectWarning, match="ж"):
        assert said("one ж two") == "one two"


PIECES = [*"aAIszXé'._-/:,$%#+ 019", "Mr", "the", "GPU", "ing", "am", "2024", "ß", "ŋ", "\u0301"]


@settings(max_examples=300, deadline=None, derandomize=True, database=None)
@given(st.lists(st.sampled_from(PIECES), max_size=14).map("".join))
def test_any_text_is_read_in_order_and_whole(text):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", TtsselectWarning)
        tokens = read(text)
    assert all(left.offset <= right.offset for left, right in pairwise(tokens))
    assert all(0 <= token.offset < token.end_offset <= len(text) for token in tokens)
    covered = {place for token in tokens for place in range(token.offset, token.end_offset)}
    assert covered >= {i for i, each in enumerate(text) if each.isascii() and each.isalnum()}
    assert all(sum(map(is_vowel, each)) <= 1 for t in tokens for each in t.syllables)
    assert all(token.phones for token in tokens)


def test_chinese_text_never_loads_english():
    program = (
        "import sys; from ttsselect.frontend import read_text;"
        "assert list(read_text('今天有3个人，气温25℃。'));"
        "assert 'ttsselect.frontend.english' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", program], check=True)
