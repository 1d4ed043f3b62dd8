"""A plugin's result, drawn beside that of its finite-element counterpart."""

import dataclasses
import textwrap
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fem.arrays import Floats
from fem.records.comparison import Comparison
from fem.records.profiles import JointProfile
from fem.results.staged import StageResult
from fem.view.fields import flat, geometry
from fem.view.fields.picture import DEFORMED, Lines
from fem.view.fields.quantities import available, soil_of
from fem.view.fields.series import picture_of

_OWN, _FE = "#1f78b4", "black"


def section(
    stage: StageResult, comparisons: Sequence[Comparison], method: str, slip_lines: Sequence[Floats], figure: Figure
) -> None:
    """The finite elements' failure mechanism, under the method's own slip lines."""
    frame = geometry.whole([stage])
    name = "mechanism" if "mechanism" in available(stage) else "plastic_strain"
    if not slip_lines:  # nothing need fail, so the ground near the wall is shown by its stress
        name = "stress_xx"
        for heights in (each.pressures[0] for each in comparisons if each.pressures):
            height = float(np.ptp(heights))
            frame = frame._replace(right=frame.left + 3 * height, bottom=frame.top - 1.5 * height).within(frame)
    picture = picture_of(stage, name, frame, f"FE: {stage.label}")
    lines = [line for line in picture.lines if line.colour != DEFORMED]
    soil = soil_of(stage)
    mesh = Lines(soil.points[geometry.edges(soil)], "#00000018", 0.4)
    flat.field_chart(dataclasses.replace(picture, lines=[mesh, *lines], keys=[], unit=picture.unit.split()[0]), figure)
    for number, line in enumerate(slip_lines):
        label = None if number else f"Slip line by {method}"
        figure.axes[0].plot(*line.T, color=_OWN, lw=1.6, ls="--", label=label, zorder=4)
    if slip_lines:
        figure.legend(loc="outside lower center", frameon=False)


def comparison(stage: StageResult, comparisons: Sequence[Comparison], method: str, figure: Figure) -> None:
    """The differences, FE's load or strength-reduction curve, and the pressure on the wall."""
    pressures = [each.pressures for each in comparisons if each.pressures and stage.joints]
    has_path = bool(stage.safety_curve or (stage.load_curve and len(stage.load_curve.fraction) > 2))
    figure.set_size_inches(10, 4.2)
    panels = iter(figure.subplots(1, 1 + has_path + bool(pressures), squeeze=False)[0])
    _differences(next(panels), comparisons, method)
    if has_path:
        _path(next(panels), stage)
    if pressures:
        _pressures(next(panels), *pressures[0], next(iter(stage.joints.values())), method)


def _differences(axes: Axes, comparisons: Sequence[Comparison], method: str) -> None:
    for row, each in enumerate(comparisons):
        axes.barh(row, 200 * each.expected, left=-100 * each.expected, height=0.6, color="#d9ecd0")
        difference = 100 * (each.difference or 0)
        if each.difference is not None:
            axes.plot(difference, row, "o", color=_FE if each.agrees else "#c0392b")
        text = "FE found none" if each.difference is None else f"{difference:+.1f}%"
        axes.annotate(text, (difference, row), xytext=(0, 7), textcoords="offset points", ha="center")
    axes.axvline(0, color=_OWN)
    axes.use_sticky_edges = False
    axes.margins(x=0.15)
    axes.set_yticks(range(len(comparisons)), [textwrap.fill(each.quantity, 18) for each in comparisons])
    axes.set(ylim=(len(comparisons), -1), xlabel=f"FE differs from {method} (%)", title="Shaded: as expected")


def _path(axes: Axes, stage: StageResult) -> None:
    curve = stage.load_curve
    if stage.safety_curve:
        x, y = 1000 * stage.safety_curve.displacement, stage.safety_curve.factor
        axes.set(xlabel="Displacement (mm)", ylabel="Factor on strength")
    elif curve and curve.force.any():
        x, y = 100 * curve.fraction, np.abs(curve.force)
        axes.set(xlabel="Share of the movement (%)", ylabel="Reaction, summed over the directions moved (kN/m)")
    else:
        assert curve is not None
        x, y = 1000 * curve.displacement, 100 * curve.fraction
        axes.set(xlabel="Displacement (mm)", ylabel=f"Share of '{stage.name}' (%)")
    axes.plot(x, y, ".-", color=_FE)
    axes.set_title("FE's way to its limit")


def _pressures(axes: Axes, heights: Floats, pressure: Floats, interface: JointProfile, method: str) -> None:
    # The three nodal pressures of an interface element scatter about their mean.
    weights = interface.length.reshape(-1, 3)
    y, found = (
        np.average(values.reshape(-1, 3), axis=1, weights=weights) for values in (interface.y, interface.pressure)
    )
    beside = (y >= heights.min()) & (y <= heights.max())
    axes.plot(pressure, heights, color=_OWN, label=method)
    axes.plot(found[beside], y[beside], ".", color=_FE, label="FE")
    span = max(float(np.abs(pressure).max()), float(np.median(np.abs(found[beside]))))
    if span:  # the stress at a wall's foot is singular
        axes.set_xlim(min(pressure.min(), 0) - 0.05 * span, 1.4 * span)
    axes.set(xlabel="Normal pressure (kPa)", ylabel="y (m)", title="On the wall")
    axes.legend()
