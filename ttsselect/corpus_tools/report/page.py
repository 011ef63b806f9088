"""The build report as one HTML page that needs no other file and runs no script."""

from collections.abc import Sequence
from html import escape
from pathlib import Path
from string import Template
from typing import NamedTuple

from ttsselect.corpus_tools.problems import Problem, Words, shortened
from ttsselect.corpus_tools.report.advice import best_next_step, verdict
from ttsselect.corpus_tools.report.players import excerpt_player, player
from ttsselect.corpus_tools.report.summary import PITCH_BINS_HZ, Report, findings
from ttsselect.frontend.g2p.pinyin import all_syllables
from ttsselect.records.phones import INITIALS, split_pinyin
from ttsselect.records.utterance import Samples

_TEMPLATE_PATH = Path(__file__).with_name("static") / "report.html"
_SHADES_FROM = (1, 2, 5, 20)  # takes of a syllable
_NOISIEST_SHOWN = 5
_SHOWN_OPEN, _MOST_PLAYERS = 4, 100  # of one kind of problem
_QUOTED_CHARACTERS = 200
_QUANTITIES_IN_CHINESE = {
    "pitch": "音高",
    "initial": "声母时长",
    "final": "韵母时长",
    "pause": "停顿",
    "energy": "音强",
}


class SpokenSample(NamedTuple):
    """A sentence in the new voice."""

    text: str
    samples: Samples
    sample_rate: int


def report_page(report: Report, spoken: Sequence[SpokenSample] = ()) -> str:
    """What anyone can act on, in Chinese and English, and below it the figures."""
    grade, judgement = verdict(report)
    cards = [
        f"<div><dt>{_inline(title)}</dt><dd>{_both(text)}</dd></div>"
        for title, text in findings(report).items()
    ]
    shown_first = 2 if report.lost_s else 1  # what was used, and what was lost
    noisiest = sorted(report.speech_over_noise_db.items(), key=lambda item: item[1])
    markup = {
        "name": escape(report.name or "voice"),
        "grade": grade,
        "verdict": _both(judgement, "verdict"),
        "first_figures": "".join(cards[:shown_first]),
        "next_step": _both(best_next_step(report)),
        "left_out": _problems(report.left_out),
        "remarks": _problems(report.remarks),
        "samples": "".join(
            f'<li><q lang="zh">{escape(text)}</q>{player(samples, sample_rate)}</li>\n'
            for text, samples, sample_rate in spoken
        ),
        "other_figures": "".join(cards[shown_first:]),
        "coverage": _coverage(report) if report.syllable_counts else "",
        "pitch": _pitch_bars(report) if report.pitch_counts.any() else "",
        "noise": "".join(
            _row(escape(name), f"{margin_db:.0f} dB")
            for name, margin_db in noisiest[:_NOISIEST_SHOWN]
        ),
        "prosody": "".join(
            _row(_inline(Words(_QUANTITIES_IN_CHINESE.get(name, name), name)), f"{error:.2f}")
            for name, error in report.prosody_errors.items()
        ),
    }
    # Blank lines part the template's sections. One that has nothing to show is left out.
    sections = map(Template, _TEMPLATE_PATH.read_text("utf-8").split("\n\n"))
    shown = [section for section in sections if all(map(markup.get, section.get_identifiers()))]
    return "\n".join(section.substitute(markup) for section in shown)


def _inline(words: Words) -> str:
    return f'<span lang="zh">{escape(words.zh)}</span> · {escape(words.en)}'


def _both(words: Words, kind: str = "plain") -> str:
    return f'<p class="{kind}"><span lang="zh">{escape(words.zh)}</span><br>{escape(words.en)}</p>'


def _row(name: str, value: str) -> str:
    return f"<tr><td>{name}</td><td>{value}</td></tr>\n"


def _problems(problems: Sequence[Problem]) -> str:
    """Those of one fault stand together, under what to do about them."""
    blocks = []
    for fault in dict.fromkeys(problem.fault for problem in problems):
        alike = [problem for problem in problems if problem.fault == fault]
        items = [_problem(problem, place < _MOST_PLAYERS) for place, problem in enumerate(alike)]
        block = f"<h3>{_inline(fault.statement)} ({len(alike)})</h3>{_both(fault.advice)}"
        block += f"<ul>{''.join(items[:_SHOWN_OPEN])}</ul>"
        if rest := items[_SHOWN_OPEN:]:
            more = _inline(Words(f"还有 {len(rest)} 处", f"{len(rest)} more"))
            block += f"<details><summary>{more}</summary><ul>{''.join(rest)}</ul></details>"
        blocks.append(f'<div class="kind">{block}</div>')
    return "".join(blocks)


def _problem(problem: Problem, with_player: bool) -> str:
    shown, excerpt = f"<b>{escape(problem.name)}</b>", problem.excerpt
    words = escape(shortened(excerpt.text, _QUOTED_CHARACTERS)) if excerpt else ""
    if excerpt and problem.is_stretch:
        before, after = map(escape, excerpt.around)
        words = f"{before}<mark>{words or '…'}</mark>{after}"
    if words:
        shown += f'<q lang="zh">{words}</q>'
    if problem.detail:
        shown += f"<small>{_inline(Words(problem.fault.statement.zh, problem.detail))}</small>"
    sound = excerpt_player(excerpt) if excerpt and with_player else ""
    return f"<li><div>{shown}</div>{sound}</li>\n"


def _coverage(report: Report) -> str:
    """A row of syllables for each initial, with a square for each tone."""
    rows = dict.fromkeys(INITIALS, "")
    for syllable in all_syllables():
        squares = ""
        for tone in "12345":
            count = report.syllable_counts.get(syllable + tone, 0)
            shade = sum(count >= least for least in _SHADES_FROM)
            squares += f'<i class="s{shade}" title="{syllable}{tone}: {count}"></i>'
        rows[split_pinyin(syllable + "1").initial] += f"<span>{syllable}<br>{squares}</span>"
    return "".join(
        f'<div class="row"><b>{initial or "∅"}</b><div>{row}</div></div>\n'
        for initial, row in rows.items()
    )


def _pitch_bars(report: Report) -> str:
    """SVG: a bar for each semitone, and a label for each octave."""
    shapes = ""
    for index, height in enumerate(100 * report.pitch_counts / report.pitch_counts.max()):
        left, top = 10 + 7 * index, 105 - height
        shapes += f'<rect x="{left}" y="{top:.1f}" width="6" height="{height:.1f}"/>'
    for index in range(0, len(PITCH_BINS_HZ), 12):
        shapes += f'<text x="{10 + 7 * index}" y="120">{PITCH_BINS_HZ[index]:.0f}</text>'
    return shapes
