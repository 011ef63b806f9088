"""Text that a file shows and a reader leaves out, and the warning that says so."""

import re
from collections import Counter
from collections.abc import Iterable
from enum import Enum
from typing import NamedTuple

from ttsselect.errors import warn
from ttsselect.frontend.records import HANZI

_WORD = re.compile(rf"[{HANZI}ぁ-ヿ]|[^\W_{HANZI}ぁ-ヿ]+")
_EXAMPLE_CHARACTERS = 12


class Reason(Enum):
    """Why a text is not spoken. The value is its name in the warning."""

    NOTES = "notes"
    RUBY = "readings above characters"
    CONTENTS = "contents and navigation"
    HIDDEN = "hidden or deleted text"
    CONTROLS = "controls and embedded media"
    OUT_OF_ORDER = "pages outside the reading order"
    MARGINS = "headers and footers"
    FRONT_MATTER = "front matter"
    TRANSLATION = "the other language of bilingual subtitles"
    JAPANESE = "Japanese"
    CAPTION = "captions of sounds"
    SPEAKER = "speakers' names"
    SIGN = "signs that the dialogue leaves no time for"
    EFFECT = "animated letters"
    COLUMNS = "further columns"


class Omission(NamedTuple):
    """A stretch of text that is not spoken."""

    reason: Reason
    text: str


def count_words(text: str) -> int:
    """Each Hanzi or kana counts as one, and so does each word of another script."""
    return len(_WORD.findall(text))


def warn_of_omissions(
    source_name: str, spoken: Iterable[str], omissions: Iterable[Omission], least_share: float = 0.2
) -> None:
    """Say how much is left out and why, if that is at least this share of all the words."""
    counts: Counter[Reason] = Counter()
    examples: dict[Reason, str] = {}
    for reason, text in omissions:
        # Ruby only repeats the words under it.
        if reason is not Reason.RUBY and (count := count_words(text)):
            counts[reason] += count
            examples.setdefault(reason, " ".join(text.split())[:_EXAMPLE_CHARACTERS])
    if not counts:
        return
    total = counts.total() + sum(map(count_words, spoken))
    if counts.total() < least_share * total:
        return
    causes = "; ".join(
        f"{reason.value} ({_percent(count / total)}, such as {examples[reason]!r})"
        for reason, count in counts.most_common()
    )
    warn(f"{source_name}: {_percent(counts.total() / total)} of the text is left out: {causes}")


def _percent(share: float) -> str:
    return f"{share:.0%}" if share >= 0.01 else "under 1%"
