"""What the charts of a staged run share: a colour for each stage, and the legend."""

from collections.abc import Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fem.records.stage import StageRecord

_MOST_IN_LEGEND = 16


def stage_styles(stages: Sequence[StageRecord]) -> dict[StageRecord, dict[str, Any]]:
    """Light to dark in order of time, and labelled by number."""
    colours = mpl.colormaps["viridis_r"](np.linspace(0.1, 1, len(stages)) if len(stages) > 1 else [0.8])
    every = -(-len(stages) // _MOST_IN_LEGEND)
    return {
        stage: {"color": colour, "lw": 1.3, "label": None if (len(stages) - n) % every else f"{n}  {stage.label[:45]}"}
        for n, (stage, colour) in enumerate(zip(stages, colours, strict=True), start=1)
    }


def add_legend(figure: Figure, axes: Axes) -> None:
    handles, labels = axes.get_legend_handles_labels()
    columns = max(1, min(5, 110 // (8 + max(map(len, labels), default=0))))
    figure.legend(handles, labels, loc="outside lower center", ncols=columns, frameon=False)


def one_panel(figure: Figure, xlabel: str, ylabel: str) -> Axes:
    figure.set_size_inches(9, 4)
    return figure.add_subplot(xlabel=xlabel, ylabel=ylabel)
