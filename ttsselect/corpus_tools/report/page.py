"""The build report as one HTML page that needs no other file and runs no script."""

from collections.abc import Iterable, Sequence
from html import escape
from importlib.resources import files
from itertools import groupby
from typing import NamedTuple

import numpy as np

from ttsselect.corpus_tools.problems import Fault, Problem, Words
from ttsselect.corpus_tools.report.advice import best_next_step, verdict
from ttsselect.corpus_tools.report.players import excerpt_player, player
from ttsselect.corpus_tools.report.summary import PITCH_BINS_HZ, Report, findings
from ttsselect.frontend.g2p.pinyin import all_syllables
from ttsselect.records.phones import INITIALS, split_pinyin
from ttsselect.records.utterance import Samples

_TONES = "12345"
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
    style = (files(__package__) / "static" / "report.css").read_text("utf-8")
    grade, judgement = verdict(report)
    cards = [
        f"<div><dt>{_inline(title)}</dt><dd>{_both(text)}</dd></div>"
        for title, text in findings(report).items()
    ]
    shown_first = 2 if report.lost_s else 1  # what was used, and what was lost
    sections = [
        f'<header class="{grade}">{_both(judgement, "verdict")}'
        f"<dl>{''.join(cards[:shown_first])}</dl>"
        f"<h2>{_inline(Words('最有用的一步', 'What would help most'))}</h2>"
        f"{_both(best_next_step(report))}</header>",
        _problems(Words("没有采用的部分", "Left out"), report.left_out),
        _problems(Words("已采用，但值得听一下", "Used, but worth a listen"), report.remarks),
        _samples(spoken),
        f'<h2 class="details">{_inline(Words("技术细节", "Technical details"))}</h2>'
        f"<dl>{''.join(cards[shown_first:])}</dl>",
        _coverage(report),
        f'<div class="columns">{_pitch(report)}{_noise(report)}{_prosody(report)}</div>',
    ]
    return (
        '<!DOCTYPE html>\n<html lang="en">\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        '<meta http-equiv="Content-Security-Policy" '
        "content=\"default-src 'none'; style-src 'unsafe-inline'; media-src data:\">\n"
        f"<title>{escape(report.name)}: build report</title>\n<style>\n{style}</style>\n"
        f"<h1>{escape(report.name)}</h1>\n" + "\n".join(sections) + "\n</html>\n"
    )


def _inline(words: Words) -> str:
    return f'<span lang="zh">{escape(words.zh)}</span> · {escape(words.en)}'


def _both(words: Words, kind: str = "plain") -> str:
    return f'<p class="{kind}"><span lang="zh">{escape(words.zh)}</span><br>{escape(words.en)}</p>'


def _section(title: Words, note: Words | None, body: str) -> str:
    return (
        f"<section><h2>{_inline(title)}</h2>{_both(note, 'note') if note else ''}{body}</section>"
    )


def _table(headings: Sequence[Words], rows: Iterable[tuple[str, str]]) -> str:
    """The cells are HTML."""
    head = "".join(f"<th>{_inline(heading)}</th>" for heading in headings)
    body = "".join(f"<tr><td>{name}</td><td>{value}</td></tr>\n" for name, value in rows)
    return f"<table><tr>{head}</tr>\n{body}</table>"


def _problems(title: Words, problems: Sequence[Problem]) -> str:
    """Those of one fault stand together, under what to do about them."""
    by_fault: dict[Fault, list[Problem]] = {}
    for problem in problems:
        by_fault.setdefault(problem.fault, []).append(problem)
    blocks = []
    for fault, alike in by_fault.items():
        rows = [_problem(problem, place < _MOST_PLAYERS) for place, problem in enumerate(alike)]
        heading = f"<h3>{_inline(fault.statement)} ({len(alike)})</h3>{_both(fault.advice)}"
        blocks.append(f'<div class="kind">{heading}<ul>{"".join(rows[:_SHOWN_OPEN])}</ul>')
        if rest := rows[_SHOWN_OPEN:]:
            more = _inline(Words(f"还有 {len(rest)} 处", f"{len(rest)} more"))
            blocks.append(f"<details><summary>{more}</summary><ul>{''.join(rest)}</ul></details>")
        blocks.append("</div>")
    return _section(title, None, "".join(blocks)) if problems else ""


def _problem(problem: Problem, with_player: bool) -> str:
    excerpt, quotation, detail = problem.excerpt, "", ""
    if excerpt:
        text = excerpt.text[:_QUOTED_CHARACTERS] + "…" * (len(excerpt.text) > _QUOTED_CHARACTERS)
        before, after = map(escape, excerpt.around)
        words = (
            f"{before}<mark>{escape(text) or '…'}</mark>{after}"
            if problem.is_stretch
            else escape(text)
        )
        quotation = f'<q lang="zh">{words}</q>' if words else ""
    if problem.detail:
        detail = f"<small>{_inline(Words(problem.fault.statement.zh, problem.detail))}</small>"
    sound = excerpt_player(excerpt) if excerpt and with_player else ""
    return f"<li><div><b>{escape(problem.name)}</b>{quotation}{detail}</div>{sound}</li>\n"


def _samples(spoken: Sequence[SpokenSample]) -> str:
    rows = "".join(
        f'<li><q lang="zh">{escape(text)}</q>{player(samples, sample_rate)}</li>\n'
        for text, samples, sample_rate in spoken
    )
    return rows and _section(Words("听听新声音", "Hear the new voice"), None, f"<ul>{rows}</ul>")


def _coverage(report: Report) -> str:
    if not report.syllable_counts:
        return ""

    def initial(syllable: str) -> str:
        return split_pinyin(syllable + "1").initial

    def cell(pinyin: str) -> str:
        count = report.syllable_counts.get(pinyin, 0)
        shade = sum(count >= least for least in _SHADES_FROM)
        return f'<i class="s{shade}" title="{pinyin}: {count}"></i>'

    ordered = sorted(all_syllables(), key=lambda syllable: INITIALS.index(initial(syllable)))
    rows = "".join(
        f'<div class="row"><b>{name or "∅"}</b><div>'
        + "".join(
            f"<span>{syllable}<br>{''.join(cell(syllable + tone) for tone in _TONES)}</span>"
            for syllable in syllables
        )
        + "</div></div>\n"
        for name, syllables in groupby(ordered, initial)
    )
    key = "&emsp;".join(
        f'<i class="s{shade}"></i> {label}'
        for shade, label in enumerate(("0", "1", "2-4", "5-19", "20+"))
    )
    note = Words(
        "每个音节下的五个方格是一到四声和轻声，颜色越深录到的次数越多；普通话并不全用到。"
        "缺少的音节由其他音节拼成。",
        "Five squares under each syllable stand for tones 1 to 4 and the neutral tone, darker for "
        "more takes; not all occur in Mandarin. What is missing is pieced together from others.",
    )
    return _section(Words("各声调的音节", "Syllables by tone"), note, f"<p>{key}</p>{rows}")


def _pitch(report: Report) -> str:
    if not report.pitch_counts.any():
        return ""
    heights = 100 * report.pitch_counts / report.pitch_counts.max()
    bars = "".join(
        f'<rect x="{10 + 7 * index}" y="{105 - height:.1f}" width="6" height="{height:.1f}"/>'
        for index, height in enumerate(heights)
    )
    labels = "".join(
        f'<text x="{10 + 7 * index}" y="120">{PITCH_BINS_HZ[index]:.0f}</text>'
        for index in np.arange(0, len(PITCH_BINS_HZ), 12)
    )
    chart = f'<svg viewBox="0 0 360 125" role="img" aria-label="Pitch">{bars}{labels}</svg>'
    note = Words("每个半音上的发声时长，横轴单位为 Hz。", "Voiced time at each semitone, in Hz.")
    return _section(Words("音域", "Pitch range"), note, chart)


def _noise(report: Report) -> str:
    noisiest = sorted(report.speech_over_noise_db.items(), key=lambda item: item[1])
    rows = [(escape(name), f"{margin_db:.0f} dB") for name, margin_db in noisiest[:_NOISIEST_SHOWN]]
    note = Words(
        "语音比停顿处高出多少。40 dB 以上算干净。",
        "How far the speech stands above its pauses. Above 40 dB is clean.",
    )
    table = _table((Words("噪声最大的录音", "Noisiest recordings"), Words("差值", "Margin")), rows)
    return _section(Words("噪声", "Noise level"), note, table) if rows else ""


def _prosody(report: Report) -> str:
    rows = [
        (_inline(Words(_QUANTITIES_IN_CHINESE.get(name, name), name)), f"{error:.2f}")
        for name, error in report.prosody_errors.items()
    ]
    note = Words(
        "留出句子上的均方根误差除以标准差：0 为完全准确，1 为与取平均值相当。",
        "Held-out RMSE over standard deviation: 0 is exact, and 1 no better than the mean.",
    )
    table = _table((Words("预测项", "Predicted"), Words("误差", "Error")), rows)
    return _section(Words("韵律误差", "Prosody errors"), note, table) if rows else ""
