"""Drawing a chart in the house style, with no window and no global state."""

from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib.figure import Figure

from fem.model.writing import atomically
from fem.results.result import Chart

_STYLE: dict[Any, Any] = {
    "font.size": 9,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "0.9",
    "legend.framealpha": 0.9,
    "text.parse_math": False,  # users' names may hold dollar signs
}


def draw(chart: Chart, file: str | Path | None = None) -> Figure:
    """The chart on a new figure, saved if a file is named."""
    with mpl.rc_context(_STYLE):
        figure = Figure(figsize=(9, 5), dpi=130, layout="constrained")
        chart(figure)
        if file is not None:
            with atomically(Path(file)) as scratch:
                figure.savefig(scratch)
    return figure
