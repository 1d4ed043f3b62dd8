"""What the charts of a staged run share: a colour for each stage, the legend, and envelopes."""

from collections.abc import Iterable, Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fem.arrays import Floats
from fem.records.stage import StageRecord

GROUND, EARTH, WATER = "#f3ecdb", "#8c6d31", "#1f77b4"
_CLOSE = 0.025
"""Fraction of the wall's height within which labels would overlap."""
_MOST_IN_LEGEND = 16


def stage_styles(stages: Sequence[StageRecord]) -> dict[StageRecord, dict[str, Any]]:
    """Light to dark in order of time, and labelled by number."""
    colours = mpl.colormaps["viridis_r"](np.linspace(0.1, 1, len(stages)) if len(stages) > 1 else [0.8])
    every = -(-len(stages) // _MOST_IN_LEGEND)
    return {
        stage: {"color": colour, "lw": 1.3, "label": None if (len(stages) - n) % every else f"{n}  {stage.label[:45]}"}
        for n, (stage, colour) in enumerate(zip(stages, colours, strict=True), start=1)
    }


def add_legend(figure: Figure, *panels: Axes) -> None:
    keys = {text: key for axes in panels for key, text in zip(*axes.get_legend_handles_labels(), strict=True)}
    handles, labels = list(keys.values()), list(keys)
    columns = max(1, min(5, 110 // (8 + max(map(len, labels), default=0))))
    figure.legend(handles, labels, loc="outside lower center", ncols=columns, frameon=False)


def one_panel(figure: Figure, xlabel: str, ylabel: str) -> Axes:
    figure.set_size_inches(9, 4)
    return figure.add_subplot(xlabel=xlabel, ylabel=ylabel)


def label_levels(axes: Axes, marks: Iterable[tuple[str, float]], rise: float) -> None:
    """Names beside an upright diagram. `rise` is the axis's value at the head less that at the toe."""
    height = np.inf
    for text, level in sorted(marks, key=lambda mark: -mark[1] / rise):
        height = min(level / rise, height - _CLOSE)
        axes.text(1.03, height * rise, text[:20], transform=axes.get_yaxis_transform(), va="center", fontsize=8)


def add_envelope(axes: Axes, height: Floats, least: Floats, most: Floats) -> None:
    """The band between two upright diagrams, with the peak of each written beside it."""
    axes.fill_betweenx(height, least, most, fc="#c6dbef", ec="#08519c", lw=1.2, zorder=2)
    axes.margins(x=0.25 * len(axes.figure.axes) / 3)
    for sign, bound in ((-1, least), (1, most)):
        peak = int(np.nanargmax(sign * bound))
        if sign * bound[peak] > 0.02 * np.nanmax([-least, most]):
            _mark(axes, bound[peak], height[peak], sign)


def _mark(axes: Axes, value: float, height: float, sign: int) -> None:
    axes.plot(value, height, "o", color="#08519c", ms=3, clip_on=False)
    place: dict[str, Any] = {"textcoords": "offset points", "ha": "left" if sign > 0 else "right", "va": "center"}
    axes.annotate(f"{value:.0f}" if abs(value) >= 100 else f"{value:.3g}", (value, height), (4 * sign, 0), **place)
