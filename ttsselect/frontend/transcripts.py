"""Reads what a recording says, so that its labels agree with those of spoken text."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from ttsselect.errors import TtsselectError
from ttsselect.frontend.g2p.pinyin import parse_reading
from ttsselect.frontend.normalise.cleaning import close_gaps
from ttsselect.frontend.normalise.traced import Traced
from ttsselect.frontend.options import ReadingOptions
from ttsselect.frontend.pipeline import read_sentence
from ttsselect.frontend.records import BREAK_MARKS, ERHUA, Tokens
from ttsselect.records.phones import split_pinyin
from ttsselect.records.utterance import Break, EnglishWord, Syllable, Utterance

_GAP = r"(?<![A-Za-z0-9])_+|_+(?![A-Za-z0-9])"  # as in the pattern 越_越_


def read_transcript(
    text: str,
    *,
    pinyin: Sequence[str] | None = None,
    breaks: Mapping[int, Break] | None = None,
    language: str = "zh",
    readings: str = "cn",
) -> Utterance:
    """The whole transcript as one utterance, without warnings.

    ``pinyin`` is what was really said, and wins; it may leave out the Latin letters of the text,
    and the text may be empty. ``breaks`` maps an offset in the text to the boundary after it.
    """
    options = ReadingOptions(language=language, readings=readings)
    said = [parse_reading(syllable) for syllable in pinyin or ()]
    traced = _with_break_marks(text, breaks or {}).sub(_GAP, BREAK_MARKS[Break.CLAUSE])
    reading = read_sentence(close_gaps(traced), options, is_transcript=True)
    tokens = reading.tokens
    if said and not tokens:
        tokens = [Syllable(text=s, lexical=s, pinyin=s, break_after=Break.WORD) for s in said]
        tokens[-1] = replace(tokens[-1], break_after=Break.SENTENCE)
    elif said:
        tokens = _as_said(tokens, said, text)
    if breaks and Break.WORD in breaks.values():
        # A corpus that marks even prosodic words has marked every boundary.
        tokens[:-1] = [_keep_marked_break(token, breaks) for token in tokens[:-1]]
    return Utterance(tuple(tokens), question=reading.question)


def _with_break_marks(text: str, breaks: Mapping[int, Break]) -> Traced:
    whole, parts, done = Traced.at(text), [], 0
    for offset, strength in sorted(breaks.items()):
        parts.append(whole.slice(done, offset + 1))
        parts.append(Traced.standing_for(BREAK_MARKS[Break(strength)], offset, offset + 1))
        done = offset + 1
    return Traced.join([*parts, whole.slice(done)])


def _keep_marked_break(
    token: Syllable | EnglishWord, breaks: Mapping[int, Break]
) -> Syllable | EnglishWord:
    is_marked = token.end_offset - 1 in breaks or token.break_after >= Break.CLAUSE
    if is_marked or isinstance(token, EnglishWord):
        return token
    return replace(token, break_after=Break.NONE)


def _as_said(tokens: Tokens, said: list[str], text: str) -> Tokens:
    for skip_letters in (True, False):
        if matched := _match(tokens, said, skip_letters):
            return matched
    expected = sum(isinstance(token, Syllable) and not token.spelled for token in tokens)
    raise TtsselectError(
        f"{text!r} has {expected} syllables but its pinyin has {len(said)}; make them agree"
    )


def _match(tokens: Tokens, said: list[str], skip_letters: bool) -> Tokens | None:
    """Pair tokens with pinyin, whichever of the two takes a 儿 as a syllable of its own."""
    matched: Tokens = []
    waiting, rest = tokens[::-1], said[::-1]
    while waiting:
        token = waiting.pop()
        if isinstance(token, EnglishWord) or (token.spelled and skip_letters):
            matched.append(token)
            continue
        if not rest:
            return None
        syllable = rest.pop()
        if rest and rest[-1] == ERHUA:
            rest.pop()
            syllable = f"{syllable[:-1]}r{syllable[-1]}"
        has_r, is_merged = split_pinyin(syllable).erhua, token.text[1:] == "儿"
        following = waiting[-1] if waiting else None
        if has_r and not is_merged and following and following.text == "儿":
            ending = waiting.pop()
            token = replace(
                token,
                text=token.text + "儿",
                end_offset=ending.end_offset,
                ends_word=ending.ends_word,
                break_after=ending.break_after,
            )
        elif is_merged and not has_r and rest and rest[-1][:-1] in ("er", "e"):
            last = token.end_offset - 1
            waiting.append(replace(token, text="儿", offset=last, lexical="er2"))
            token = replace(
                token, text=token.text[0], end_offset=last, ends_word=False, break_after=Break.NONE
            )
        lexical = token.lexical if _comes_by_sandhi(token, syllable) else syllable
        matched.append(replace(token, lexical=lexical, pinyin=syllable, other_readings=()))
    return None if rest else matched


def _comes_by_sandhi(token: Syllable, said: str) -> bool:
    tones = token.lexical[-1] + said[-1]
    changes = tones == "32" or said[-1] == "5" or token.text in ("一", "不")
    return token.lexical[:-1] == said[:-1] and changes
