"""An explanation as a picture: spectrogram, joins and F0, in rows like lines of text."""

from pathlib import Path

import numpy as np

from ttsselect.errors import TtsselectError
from ttsselect.explain.explanation import Explanation
from ttsselect.explain.pieces import LEVELS
from ttsselect.files import whole_file
from ttsselect.records.utterance import Seconds, to_samples
from ttsselect.speech import Speech

try:
    from matplotlib import font_manager
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from matplotlib.ft2font import FT2Font
    from matplotlib.lines import Line2D
    from matplotlib.patches import Patch
except ImportError as error:
    message = "--plot needs matplotlib; in the clone, install again with the extra: '.[plot]'"
    raise TtsselectError(message) from error

_FORMATS = ("png", "svg", "pdf")
_ROW_S = 5.0
_LONGEST_S = 60.0
_ROW_INCHES = (16.0, 5.5)
_WINDOW_S, _HOP_S = 0.016, 0.002
_HIGHEST_HZ = 8000
_RANGE_DB = 70
_COLOURS = ("#2166ac", "#67a9cf", "#b8e0c8", "#fee08b", "#f4a261", "#d73027")
_LEVEL_COLOURS = dict(zip(LEVELS, _COLOURS, strict=True))
_JOIN_COLOUR, _TARGET_COLOUR, _ACTUAL_COLOUR = "#d73027", "#f08c00", "#2166ac"
_ROUNDING_S = 0.001


def save_picture(explanation: Explanation, path: Path) -> None:
    kind = path.suffix.lower().removeprefix(".")
    if kind not in _FORMATS:
        raise TtsselectError(f"cannot draw {path}: end its name in .png, .svg or .pdf")
    figure = draw(explanation)
    with whole_file(path) as file:
        figure.savefig(file, format=kind)


def draw(explanation: Explanation) -> Figure:
    length_s = explanation.speech.duration_s
    if length_s > _LONGEST_S:
        raise TtsselectError(
            f"{length_s:.0f} s of speech is too much for one picture; "
            f"plot a text of at most {_LONGEST_S:.0f} s"
        )
    rows = int(np.ceil(length_s / _ROW_S))
    figure = Figure(figsize=(_ROW_INCHES[0], _ROW_INCHES[1] * rows), layout="constrained")
    panels = figure.subplots(3 * rows, height_ratios=[8, 1, 5] * rows).reshape(rows, 3)
    font = _font_with_hanzi()
    for row, (spectrum, strip, pitch) in enumerate(panels):
        start_s, end_s = row * length_s / rows, (row + 1) * length_s / rows
        _draw_spectrogram(spectrum, explanation.speech, start_s, end_s)
        _name_syllables(spectrum, explanation.speech, start_s, end_s, font)
        _draw_pieces(strip, explanation, start_s, end_s)
        _draw_pitch(pitch, explanation)
        for panel in (spectrum, pitch):
            for piece in explanation.pieces[1:]:
                if start_s <= piece.start_s < end_s:
                    panel.axvline(piece.start_s, color=_JOIN_COLOUR, linewidth=0.7)
        for panel in (spectrum, strip, pitch):
            panel.set_xlim(start_s, end_s)
            panel.tick_params(labelbottom=panel is pitch, bottom=panel is pitch)
    panels[-1, -1].set_xlabel("seconds")
    keys = [
        Line2D([], [], color=_JOIN_COLOUR, linewidth=0.7, label="join"),
        Line2D([], [], color=_TARGET_COLOUR, linewidth=3, label="target F0"),
        Line2D([], [], color=_ACTUAL_COLOUR, linestyle="", marker=".", label="actual F0"),
        *(Patch(color=colour, label=level) for level, colour in _LEVEL_COLOURS.items()),
        Patch(fill=False, hatch="///", label="changed"),
    ]
    figure.legend(handles=keys, loc="outside lower center", ncols=len(keys), frameon=False)
    return figure


def _font_with_hanzi() -> str | None:
    """The file of an installed font that can write Simplified Chinese."""
    entries = font_manager.fontManager.ttflist
    for entry in sorted(entries, key=lambda entry: (entry.weight != 400, entry.name)):
        # matplotlib's own Last Resort font answers for every character, with a box.
        if Path(entry.fname).is_file() and "Last Resort" not in entry.name:
            font = FT2Font(entry.fname)
            if all(font.get_char_index(ord(character)) for character in "语这们"):
                return entry.fname
    return None


def _draw_spectrogram(axes: Axes, speech: Speech, start_s: Seconds, end_s: Seconds) -> None:
    rate = speech.sample_rate
    width = to_samples(_WINDOW_S, rate)
    centres = (np.arange(start_s, end_s, _HOP_S) * rate).astype(int)
    frames = np.pad(speech.samples, width)[centres[:, None] + np.arange(width) + width // 2]
    emphasised = np.diff(frames, prepend=0) + 0.1 * frames
    spectra = np.abs(np.fft.rfft(emphasised * np.hanning(width), 2 * width))
    level_db = 20 * np.log10(spectra.T + 1e-9)
    axes.imshow(
        level_db,
        cmap="gray_r",
        vmin=level_db.max() - _RANGE_DB,
        origin="lower",
        aspect="auto",
        extent=(start_s, end_s, 0, rate / 2),
    )
    axes.set(ylim=(0, min(rate / 2, _HIGHEST_HZ)), ylabel="Hz")


def _name_syllables(
    axes: Axes, speech: Speech, start_s: Seconds, end_s: Seconds, font: str | None
) -> None:
    """Above the panel. With no Chinese font, pinyin stands alone."""
    for timing in speech.timings:
        middle_s = (timing.start_s + timing.end_s) / 2
        if not start_s <= middle_s < end_s:
            continue
        if timing.reading.isupper():  # English
            label = timing.text
        else:
            label = f"{timing.text}\n{timing.reading}" if font else timing.reading
        axes.text(
            middle_s,
            1.02,
            label,
            transform=axes.get_xaxis_transform(),
            horizontalalignment="center",
            verticalalignment="bottom",
            fontproperties=font_manager.FontProperties(fname=font, size=10),
            parse_math=False,
        )


def _draw_pieces(axes: Axes, explanation: Explanation, start_s: Seconds, end_s: Seconds) -> None:
    for piece in explanation.pieces:
        if piece.end_s > start_s and piece.start_s < end_s:
            axes.axvspan(
                piece.start_s,
                piece.end_s,
                facecolor=_LEVEL_COLOURS[piece.level],
                edgecolor="#444444",
                linewidth=0.5,
                hatch="///" if piece.changes else "",
            )
    axes.set_yticks([0.5], ["pieces"])


def _draw_pitch(axes: Axes, explanation: Explanation) -> None:
    target = np.reshape(explanation.target_f0, (-1, 2))
    times_s = target[:, 0] - _ROUNDING_S  # a point on an edge belongs to the syllable that it ends
    for timing in explanation.speech.timings:
        points = target[(times_s > timing.start_s) & (times_s <= timing.end_s)]
        axes.plot(*points.T, color=_TARGET_COLOUR, linewidth=3, alpha=0.7)
    axes.plot(*np.reshape(explanation.actual_f0, (-1, 2)).T, ".", color=_ACTUAL_COLOUR, ms=3)
    axes.set_ylabel("F0, Hz")
    axes.grid(axis="y", alpha=0.3)
