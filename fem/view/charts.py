"""Drawing a chart in the house style, with no window and no global state."""

import io
import threading
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib import font_manager
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.image import imread
from matplotlib.text import Text
from matplotlib.ticker import LogFormatter, LogFormatterMathtext

from fem.errors import InputError, unknown
from fem.files.writing import atomically
from fem.records.result import Chart
from fem.view import fonts

_ONE_AT_A_TIME = threading.RLock()  # all threads share matplotlib's settings and fonts
_DPI = 130
_STYLE: dict[Any, Any] = {
    "font.size": 9,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "0.9",
    "legend.framealpha": 0.9,
    "text.parse_math": False,  # users' names may hold dollar signs
}


class _Figure(Figure):
    def _repr_png_(self) -> bytes:
        """Lets a notebook show it, though pyplot was never asked."""
        return _encoded(self, "png")


class _PlainLogFormatter(LogFormatter):
    """Labels the ticks that matplotlib would, but without the mathematical text that the style turns off."""

    def __call__(self, x: float, pos: int | None = None) -> str:
        return f"{x:.7g}" if super().__call__(x, pos) else ""


def draw_named(charts: Mapping[str, Chart], name: str | None, file: str | Path | None) -> Figure:
    """Draw the chart of this name, by default the first."""
    name = name or next(iter(charts), "")
    if name not in charts:
        raise unknown("chart", name, charts)
    return draw(charts[name], file)


def draw(chart: Chart, file: str | Path | None = None) -> Figure:
    """The chart on a new figure, saved if a file is named."""
    with _ONE_AT_A_TIME, mpl.rc_context(_STYLE):
        figure = _drawn(chart)
        if letters := fonts.missing_letters("".join(text.get_text() for text in figure.findobj(Text))):
            if font := fonts.font_with(letters):
                font_manager.fontManager.addfont(font)
                mpl.rcParams["font.family"] = ["DejaVu Sans", font_manager.get_font(font).family_name]
                figure = _drawn(chart)
            else:
                fonts.warn_of_missing_font()
    if file is not None:
        kind = Path(file).suffix.lower().lstrip(".")
        if kind not in figure.canvas.get_supported_filetypes() or kind == "pgf":
            raise InputError("is not the name of a picture; end it in .png, .svg or .pdf", file=Path(file))
        with atomically(Path(file)) as scratch:
            scratch.write_bytes(_encoded(figure, kind))
    return figure


def png(chart: Chart) -> bytes:
    return _encoded(draw(chart), "png")


def paste(picture: bytes, figure: Figure) -> None:
    """A chart that is a PNG already."""
    pixels = imread(io.BytesIO(picture))
    figure.set_layout_engine("none")
    figure.figimage(pixels, resize=True)


def _drawn(chart: Chart) -> Figure:
    figure = _Figure(figsize=(9, 5), dpi=_DPI, layout="constrained")
    chart(figure)
    for axis in figure.findobj(Axis):
        if isinstance(axis.get_major_formatter(), LogFormatterMathtext):
            axis.set_major_formatter(_PlainLogFormatter())
        if isinstance(axis.get_minor_formatter(), LogFormatterMathtext):
            axis.set_minor_formatter(_PlainLogFormatter())
    return figure


def _encoded(figure: Figure, kind: str) -> bytes:
    file = io.BytesIO()
    with _ONE_AT_A_TIME, mpl.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # `draw` warns once, with the fix
        figure.savefig(file, format=kind)
    return file.getvalue()
