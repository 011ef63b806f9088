"""ASS and SSA subtitles, in which typesetters draw signs and karaoke as well as dialogue."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import groupby

from pysubs2 import SSAEvent, SSAFile

from ttsselect.frontend.files.cues import Cue, make_cue, warn_of_bad_times
from ttsselect.records.utterance import Seconds

_FIELDS = "layer,start,end,style,name,marginl,marginr,marginv,effect,text".split(",")  # noqa: SIM905
_EVENT = "0,{start},{end},{style},,0,0,0,{effect},{text}"
_DRAWING = re.compile(r"\{[^{}]*\\p[1-9][^{}]*\}.*?(?:\{[^{}]*\\p0[^{}]*\}|$)")
_LEAST_DIALOGUE_SHARE = 0.1
_SIGN_STYLE = re.compile(
    r"(?i)(?<![a-z])(?:sign|screen|title|staff|credit|note)|[注註][释釋]|[标標][题題]"
)
_PLACED = re.compile(r"\\(?:pos|move) ?\(")
# Aegisub turns each line of karaoke into a comment, and adds events for its syllables.
_KARAOKE_SOURCE, _KARAOKE_EFFECT = "karaoke", "fx"


def substation_cues(lines: list[str], source_name: str) -> list[Cue]:
    """A cue for each event that has text. A song is read from its lines, not from its effects."""
    events = list(_events(lines, source_name))
    sources = {_song(event) for event in events if _is_karaoke_source(event)}
    animated = sources & {_song(event) for event in events if event.effect == _KARAOKE_EFFECT}
    shown, number = [], 0
    for event in events:
        is_animated = _song(event) in animated
        if event.is_comment:
            is_read = is_animated and _is_karaoke_source(event)
        else:
            is_read = not (is_animated and event.effect == _KARAOKE_EFFECT)
            number += 1
        if is_read:
            shown.append(_cue(event, number))
    cues = list(_join_letters(shown))
    dialogue = {cue.text for cue in cues if cue.text and not cue.is_sign}
    signs = {cue.text for cue in cues if cue.is_sign and len(cue.text) > 1}
    if len(dialogue) < _LEAST_DIALOGUE_SHARE * len(signs):  # some programs place every line
        return [cue._replace(is_sign=False) for cue in cues]
    return cues


def _events(lines: list[str], source_name: str) -> Iterator[SSAEvent]:
    """pysubs2 gets a line at a time, since it ignores Format and refuses a file for one fault."""
    names = _FIELDS
    for line_number, line in enumerate(lines, 1):
        kind, _, rest = line.strip().partition(":")
        kind = kind.title()
        if kind == "Format" and rest.lower().endswith("text"):
            names = [name.strip() for name in rest.lower().split(",")]
        elif kind in ("Dialogue", "Comment"):
            fields = defaultdict(str, zip(names, rest.split(",", len(names) - 1), strict=False))
            try:
                yield from SSAFile.from_string(f"{kind}: {_EVENT.format_map(fields)}", "ass")
            except ValueError:
                if kind == "Dialogue":
                    warn_of_bad_times(source_name, line_number)


def _song(event: SSAEvent) -> str:
    return event.style.removesuffix("-furigana")


def _is_karaoke_source(event: SSAEvent) -> bool:
    return event.is_comment and event.effect == _KARAOKE_SOURCE


def _cue(event: SSAEvent, number: int) -> Cue:
    is_placed = _PLACED.search(event.text) or _SIGN_STYLE.search(event.style)
    is_sign = bool(is_placed) or event.effect == _KARAOKE_EFFECT
    event.text = _DRAWING.sub("", event.text)
    lines = event.plaintext.split("\n")
    cue = make_cue(max(event.start, 0) / 1000, event.end / 1000, number, lines)
    return cue._replace(style=event.style.strip(), is_sign=is_sign)


def _join_letters(cues: Iterable[Cue]) -> Iterator[Cue]:
    """A sign may be set a character to an event."""

    def setting(cue: Cue) -> tuple[Seconds, Seconds, str] | None:
        return (cue.start_s, cue.end_s, cue.style) if cue.is_sign and len(cue.text) == 1 else None

    for key, group in groupby(cues, setting):
        run = list(group)
        if key is None:
            yield from run
        else:
            text = "".join(cue.text for cue in run)
            yield run[0].with_lines([re.sub(r"^(.+?)\1+$", r"\1", text)])  # less its other layers
