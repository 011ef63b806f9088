"""Cut sentences into the clauses that engines speak, and set the pauses between them."""

from collections.abc import Iterator
from dataclasses import replace

from ttsselect.errors import TtsselectError
from ttsselect.records.pauses import Pauses
from ttsselect.records.utterance import Break, Seconds, Style, Utterance

SPEED_RANGE = (0.25, 4.0)
PITCH_RANGE_SEMITONES = (-12.0, 12.0)
VOLUME_RANGE_DB = (-60.0, 20.0)


def checked_style(speed: float, pitch_semitones: float, volume_db: float) -> Style:
    for name, value, (least, most), unit in (
        ("speed", speed, SPEED_RANGE, ""),
        ("pitch", pitch_semitones, PITCH_RANGE_SEMITONES, " semitones"),
        ("volume", volume_db, VOLUME_RANGE_DB, " dB"),
    ):
        if not least <= value <= most:
            raise TtsselectError(f"{name} is {value:g}; choose from {least:g} to {most:g}{unit}")
    return Style(float(speed), float(pitch_semitones), float(volume_db))


def styled(sentence: Utterance, style: Style) -> Utterance:
    """The sentence with a call's style laid over that of its markup, within the limits."""
    if style == Style() and all(token.style == style for token in sentence.tokens):
        return sentence
    tokens = (replace(token, style=_combined(token.style, style)) for token in sentence.tokens)
    return replace(sentence, tokens=tuple(tokens))


def _combined(inner: Style, outer: Style) -> Style:
    def within(value: float, limits: tuple[float, float]) -> float:
        return min(max(value, limits[0]), limits[1])

    return Style(
        within(inner.speed * outer.speed, SPEED_RANGE),
        within(inner.pitch_semitones + outer.pitch_semitones, PITCH_RANGE_SEMITONES),
        within(inner.volume_db + outer.volume_db, VOLUME_RANGE_DB),
    )


def clauses_of(sentence: Utterance, *, at_punctuation: bool = True) -> Iterator[Utterance]:
    start = 0
    for end, token in enumerate(sentence.tokens, 1):
        is_last = end == len(sentence.tokens)
        ends_clause = at_punctuation and token.break_after >= Break.CLAUSE
        if is_last or ends_clause or token.pause_after_s:
            yield Utterance(
                sentence.tokens[start:end],
                sentence.question and is_last,
                tokens_before=start,
                tokens_after=len(sentence.tokens) - end,
            )
            start = end


def pause_after_s(clause: Utterance, usual: Pauses) -> Seconds:
    last = clause.tokens[-1]
    if last.pause_after_s is not None:
        return last.pause_after_s
    pause_s = usual.sentence_s if last.break_after == Break.SENTENCE else usual.clause_s
    return pause_s / last.style.speed
