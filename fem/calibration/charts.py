"""The charts of a calibration: the data, and the springs before and after."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, NullFormatter

from fem.calibration.forecast import Band, StageForecast
from fem.calibration.parameters import Estimate
from fem.calibration.readings import Readings
from fem.calibration.readings_fit import deflections
from fem.calibration.tables import PEAKS, RELATIVE
from fem.model.site import Site
from fem.model.site_parts.state import site_states
from fem.results.staged import StagedResult

_BLUE = "#08519c"
STYLES: dict[str, dict[str, Any]] = {
    "Finite elements": {"color": "black", "lw": 2.2},
    "Springs before": {"color": "#d95f02", "lw": 1.1, "ls": "--"},
    "Springs after": {"color": "#3182bd", "lw": 1.4},
}
_BAND: dict[str, Any] = {"fc": "#c6dbef", "lw": 0, "label": "95% band"}
_READ: dict[str, Any] = {"color": "black", "ls": "", "marker": "o", "ms": 2.5, "label": "Readings"}
_LABELS = {"deflection": "Deflection toward the pit", "moment": "Moment"}
_MOST_PANELS = 8


class Data(NamedTuple):
    site: Site
    runs: Mapping[str, StagedResult]
    """By their labels in `STYLES`."""
    readings: Readings | None
    forecast: Sequence[StageForecast]


def _legend(figure: Figure) -> None:
    entries = {
        label: line for axes in figure.axes for line, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    figure.legend(entries.values(), entries, loc="outside upper center", ncols=5, frameon=False)


def profiles(data: Data, name: str, unit: str, scale: float, figure: Figure) -> None:
    site, readings, stages = data.site, data.readings, list(site_states(data.site))
    datum = readings.datum if readings and name == RELATIVE[0] else None
    shown = np.unique(np.linspace(len(stages) - 1, 0, min(len(stages), _MOST_PANELS)).round().astype(int)).tolist()
    figure.set_size_inches(max(9, 1.45 * len(shown)), 5.4)
    panels = figure.subplots(1, len(shown), sharex=True, sharey=True, squeeze=False)[0]
    for axes, index in zip(panels, shown, strict=True):
        state = stages[index]
        axes.axhspan(state.dig, site.wall.length, color="#f3ecdb", zorder=0)
        axes.axvline(0, color="0.3", lw=0.8)
        for support in (each for each in site.supports if each.name in state.installed):
            axes.axhline(support.depth, color="0.55", lw=0.6, ls=":")
        for label, run in data.runs.items():
            if index < len(run.stages) and (wall := run.stages[index].wall):
                values = wall.moment if name == "moment" else deflections(run.stages[index], wall.depth, datum)
                axes.plot(scale * values, wall.depth, label=label, **STYLES[label])
        for stage in data.forecast[index : index + 1]:
            band = _band(stage, name)
            axes.fill_betweenx(stage.depth, scale * band.lower, scale * band.upper, **_BAND)
        if readings and name != "moment" and datum == readings.datum:
            here = (readings.stage == index) & ~readings.is_force
            axes.plot(scale * readings.value[here], readings.depth[here], **_READ)
        is_forecast = readings and index > readings.stage.max()
        axes.set_title(state.name[:22] + ("\n(forecast)" if is_forecast else ""), fontsize=9)
        axes.xaxis.set_major_locator(MaxNLocator(3))
    panels[0].set(ylabel="Depth (m)", ylim=(site.wall.length, 0))
    label = _LABELS[name] if datum is None else f"{_LABELS['deflection']}, relative to depth {datum:g} m"
    figure.supxlabel(f"{label} ({unit})", fontsize=9)
    _legend(figure)


def _band(stage: StageForecast, name: str) -> Band:
    if name == RELATIVE[0] and stage.relative:
        return stage.relative.deflection
    return stage.moment if name == "moment" else stage.deflection


def peaks(data: Data, supports: list[str], figure: Figure) -> None:
    figure.set_size_inches(10, 3.8)
    panels = figure.subplots(1, 2 + bool(supports))
    for column, (axes, (name, unit, scale)) in enumerate(zip(panels, PEAKS, strict=False)):
        axes.set(xlabel="Stage", ylabel=f"Peak {name} ({unit})")
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
        for label, run in data.runs.items():
            values = [scale * getattr(stage, f"max_{name}") for stage in run.stages]
            axes.plot(np.arange(len(values)) + 1, values, marker="o", ms=3, label=label, **STYLES[label])
        if data.forecast:
            _, lower, upper = scale * np.array([stage.peaks for stage in data.forecast])[..., column].T
            axes.fill_between(np.arange(len(lower)) + 1, lower, upper, **_BAND)
        if (readings := data.readings) and name == "deflection" and readings.datum is None:
            read = np.unique(readings.stage[~readings.is_force])
            values = [np.abs(readings.value[(readings.stage == index) & ~readings.is_force]).max() for index in read]
            axes.plot(read + 1, scale * np.array(values), **_READ | {"ms": 4})
        axes.set_ylim(bottom=0)
    if supports:
        _design_forces(data, supports, panels[2])
    _legend(figure)


def _design_forces(data: Data, names: list[str], axes: Axes) -> None:
    for index, (label, run) in enumerate(data.runs.items()):
        forces = [run.design_forces.get(name, np.nan) for name in names]
        offset = 0.27 * (index - (len(data.runs) - 1) / 2)
        axes.barh(np.arange(len(names)) + offset, forces, 0.25, color=STYLES[label]["color"])
    if readings := data.readings:
        rows = [row for row, name in enumerate(readings.support) if name in names]
        axes.plot(readings.value[rows], [names.index(readings.support[row]) for row in rows], **_READ)
    axes.set_yticks(range(len(names)), [name[:16] for name in names])
    axes.set(xlabel="Design force (kN/m)", ylim=(len(names) - 0.5, -0.5))


def factors(estimates: Mapping[str, Estimate], figure: Figure) -> None:
    shown = {name: each for name, each in estimates.items() if name != "arching"}
    figure.set_size_inches(9, 1.2 + 0.3 * len(shown))
    axes = figure.add_subplot(xscale="log", xlabel="Factor, with its 95% interval")
    for row, each in enumerate(shown.values()):
        colour, label = (_BLUE, "Determined") if each.determined else ("0.6", "Not determined")
        axes.plot([each.lower or 0, each.upper or 0], [row, row], color=colour, lw=2)
        axes.plot(each.value, row, "o", color=colour, label=label)
        axes.plot(each.before, row, "|", ms=12, mew=1.5, color=STYLES["Springs before"]["color"], label="Before")
    axes.set_yticks(range(len(shown)), [name[:30] for name in shown])
    limits = axes.get_xlim()
    axes.set_xticks([0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50])
    axes.xaxis.set_major_formatter("{x:g}")
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.set(xlim=limits, ylim=(len(shown) - 0.5, -0.5))
    _legend(figure)
