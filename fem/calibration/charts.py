"""The charts of a calibration: the data, and the springs before and after."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, NullFormatter

from fem.calibration.forecast import Band, StageForecast
from fem.calibration.parameters import Estimate
from fem.calibration.readings.data import Datum, Readings
from fem.calibration.tables import PEAKS, RELATIVE
from fem.calibration.triggers import Passing, as_read, history
from fem.model.site import Site
from fem.model.site_parts.state import site_states
from fem.results.staged import StagedResult
from fem.view.diagrams.depth_axis import depth_axes, mark_ground_and_supports

_BLUE = "#08519c"
STYLES: dict[str, dict[str, Any]] = {
    "Finite elements": {"color": "black", "lw": 2.2},
    "Springs before": {"color": "#d95f02", "lw": 1.1, "ls": "--"},
    "Springs after": {"color": "#3182bd", "lw": 1.4},
}
_BAND: dict[str, Any] = {"fc": "#c6dbef", "lw": 0, "label": "95% band"}
_READ: dict[str, Any] = {"color": "black", "ls": "", "marker": "o", "ms": 2.5, "label": "Readings"}
_PEAK_READ: dict[str, Any] = _READ | {"ms": 4}
_LABELS = {"deflection": "Deflection toward the pit", "moment": "Moment"}
_MOST_PANELS, _MOST_LEVEL_PANELS = 8, 12
_LEVELS = {"red": "#cb181d", "amber": "#e08214", "green": "#238b45", "yellow": "#b8a000", "black": "black"}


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
    datum = readings.datum if readings and name == RELATIVE[0] else Datum()
    shown = np.unique(np.linspace(len(stages) - 1, 0, min(len(stages), _MOST_PANELS)).round().astype(int)).tolist()
    figure.set_size_inches(max(9, 1.45 * len(shown)), 5.4)
    panels = figure.subplots(1, len(shown), sharex=True, sharey=True, squeeze=False)[0]
    for axes, index in zip(panels, shown, strict=True):
        state = stages[index]
        mark_ground_and_supports([axes], site, state, state.installed)
        axes.axvline(0, color="0.3", lw=0.8)
        for label, run in data.runs.items():
            if max(index, datum.stage or 0) < len(run.stages) and (wall := run.stages[index].wall):
                values = wall.moment if name == "moment" else datum.deflections(run.stages, index, wall.depth)
                axes.plot(scale * values, wall.depth, label=label, **STYLES[label])
        for stage in data.forecast[index : index + 1]:
            band = _band(stage, name)
            axes.fill_betweenx(stage.depth, scale * band.lower, scale * band.upper, **_BAND)
        if readings and name != "moment" and datum == readings.datum:
            here = (readings.stage == index) & ~readings.is_force
            axes.plot(scale * readings.value[here], readings.depth[here], **_READ)
        is_forecast = readings and index >= readings.count
        axes.set_title(state.name[:22] + ("\n(forecast)" if is_forecast else ""), fontsize=9)
        axes.xaxis.set_major_locator(MaxNLocator(3))
    depth_axes(panels, site)
    label = _LABELS.get(name) or f"{_LABELS['deflection']}, relative to {datum.describe([s.name for s in stages])}"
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
        if data.readings and name == "deflection" and (read := as_read(data.readings, name)):
            axes.plot(np.array([*read]) + 1, scale * np.array([*read.values()]), **_PEAK_READ)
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


def trigger_levels(data: Data, levels: Sequence[Passing], figure: Figure) -> None:
    """A panel for each quantity that has a level. A ring marks the stage that passes it."""
    subjects = list({each.subject: each for each in levels}.values())[:_MOST_LEVEL_PANELS]
    columns = min(len(subjects), 3)
    rows = -(-len(subjects) // columns)
    figure.set_size_inches(max(7, 3.6 * columns), 0.6 + 3.5 * rows)
    labels = [stage.name[:18] + f"\n{stage.date}" * bool(stage.date) for stage in data.forecast]
    places, every = np.arange(len(labels)), -(-len(labels) // _MOST_PANELS)
    for number, subject in enumerate(subjects, start=1):
        axes, scale = figure.add_subplot(rows, columns, number), subject.scale
        band = history(data.forecast, subject.quantity, subject.support)
        axes.fill_between(places, scale * band.lower, scale * band.upper, **_BAND)
        if np.isfinite(band.best).sum() == 1:  # a band of one stage has no width
            axes.vlines(places, scale * band.lower, scale * band.upper, color=_BAND["fc"], lw=6, zorder=1)
        axes.plot(places, scale * band.best, marker="o", ms=3, label="Springs after", **STYLES["Springs after"])
        if data.readings and (read := as_read(data.readings, subject.quantity, subject.support)):
            axes.plot([*read], scale * np.array([*read.values()]), **_PEAK_READ)
        own = sorted((each for each in levels if each.subject == subject.subject), key=lambda each: -each.level)
        for rank, each in enumerate(own):
            colour = _LEVELS.get(each.name.lower(), list(_LEVELS.values())[min(rank, 1)])
            axes.axhline(scale * each.level, color=colour, lw=1.2, ls="--")
            where: dict[str, Any] = {
                "xycoords": axes.get_yaxis_transform(),
                "xytext": (3, 2),
                "textcoords": "offset points",
            }
            axes.annotate(each.name[:20], (0, scale * each.level), color=colour, fontsize=9, **where)
            if each.best is not None and each.best < len(labels):
                axes.plot(
                    each.best, scale * band.best[each.best], "o", ms=9 + 4 * rank, mfc="none", mec=colour, mew=1.5
                )
        axes.set_xticks(places[::every], labels[::every], fontsize=8, rotation=90 * (len(labels) * columns > 12))
        axes.margins(y=0.25)
        axes.set(ylabel=f"{subject.subject[0].upper()}{subject.subject[1:]} ({subject.unit})", ylim=(0, None))
        axes.set_xlim(-0.4, len(labels) - 0.6)
    _legend(figure)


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
