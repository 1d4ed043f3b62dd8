"""The wall and its loads to scale, in section and in plan, beside the pressure on the stem."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from fem_boussinesq._charts import STANDING, UNIFORM, WHEELS, face_grid, legend_below
from fem_boussinesq._model import WheelLoad
from fem_boussinesq._result import WheelLoadResult

_SOIL, _CONCRETE = "#efe4cd", "0.55"


def section(result: WheelLoadResult, figure: Figure) -> None:
    model = result.model
    figure.set_size_inches(10, 6.5)
    axes = figure.subplot_mosaic([["section", "pressure"], ["plan", "pressure"]], width_ratios=[1.5, 1])
    edges = [load.distance for loads in (model.all_wheels, model.points, model.lines) for load in loads]
    edges += [area.setback + area.width for area in (*model.strips, *model.patches)]
    extent = 1.25 * max(model.wall.height, *edges, 0)
    _elevation(axes["section"], model, extent)
    _plan(axes["plan"], model, extent)
    _pressures(axes["pressure"], result)
    legend_below(figure, axes["pressure"])


def _elevation(axes: Axes, model: WheelLoad, extent: float) -> None:
    height = model.wall.height
    thickness, arrow = height / 12, max(0.25 * height, 0.09 * extent)
    axes.add_patch(Rectangle((0, 0), extent, height + thickness, color=_SOIL))
    # The model has no thickness or heel: these only show which way the wall faces.
    axes.add_patch(Rectangle((-thickness, 0), thickness, height + thickness, color=_CONCRETE))
    axes.add_patch(Rectangle((0, height), 0.6 * height, thickness, color=_CONCRETE))

    arrows: dict[tuple[float, str], list[str]] = {}
    for loads, unit, colour in (
        (model.all_wheels, "kN", WHEELS),
        (model.points, "kN", STANDING),
        (model.lines, "kN/m", STANDING),
    ):
        for load in loads:
            arrows.setdefault((load.distance, colour), []).append(f"{load.load:g} {unit}")
    for (distance, colour), labels in arrows.items():
        counted = (f"{labels.count(label)} of {label}".removeprefix("1 of ") for label in dict.fromkeys(labels))
        axes.annotate(
            "\n".join(counted),
            (distance, 0),
            (distance, -arrow),
            arrowprops={"arrowstyle": "-|>", "color": colour, "shrinkB": 0},
            color=colour,
            ha="center",
            va="bottom",
        )
    for area in (*model.strips, *model.patches):
        axes.add_patch(Rectangle((area.setback, 0), area.width, -0.3 * arrow, color=STANDING, alpha=0.4))
        label = f"{area.pressure:g} kPa"
        axes.text(area.setback + area.width / 2, -0.4 * arrow, label, color=STANDING, ha="center", va="bottom")
    axes.set(xlim=(-0.1 * extent, extent), ylim=(height + thickness, -1.8 * arrow), aspect="equal")
    axes.set(title="Section", xlabel="Distance from the stem (m)", ylabel="Depth (m)")
    axes.grid(False)


def _plan(axes: Axes, model: WheelLoad, extent: float) -> None:
    wall = model.wall
    ends = [abs(point.along) for point in (*model.all_wheels, *model.points)]
    ends += [abs(patch.along) + min(patch.length / 2, extent) for patch in model.patches]
    half = 1.2 * max(wall.length / 2, *ends, 0)
    extent = max(extent, half)
    axes.add_patch(Rectangle((0, -half), extent, 2 * half, color=_SOIL))
    axes.add_patch(Rectangle((0, -wall.length / 2), -wall.height / 12, wall.length, color=_CONCRETE))
    for strip in model.strips:
        axes.add_patch(Rectangle((strip.setback, -half), strip.width, 2 * half, color=STANDING, alpha=0.4))
    for patch in model.patches:
        corner = (patch.setback, patch.along - patch.length / 2)
        axes.add_patch(Rectangle(corner, patch.width, patch.length, color=STANDING, alpha=0.4))
    for line in model.lines:
        axes.axvline(line.distance, color=STANDING)
    for points, marker, colour in ((model.all_wheels, "s", WHEELS), (model.points, "o", STANDING)):
        axes.plot([point.distance for point in points], [point.along for point in points], marker, color=colour)
    axes.set(xlim=(-0.1 * extent, extent), ylim=(-half, half), aspect="equal")
    axes.set(title="Plan", xlabel="Distance from the stem (m)", ylabel="Along the wall (m)")
    axes.grid(False)


def _pressures(axes: Axes, result: WheelLoadResult) -> None:
    model = result.model
    depth, along, pressure = face_grid(result)
    earth = result.earth_coefficient * model.soil.gamma * depth
    axes.fill_betweenx(depth, earth, color=_SOIL, label="Earth alone")
    axes.plot(np.trapezoid(pressure, along) / model.wall.length, depth, color=WHEELS, label="Mean over the unit")
    axes.plot(pressure.max(axis=1), depth, color=WHEELS, linewidth=0.7, label="Greatest along the unit")
    if result._traffic and result.factors:
        axes.plot(
            earth + result._traffic.residual_pressure(depth), depth, ":", color=WHEELS, label="Earth and residual"
        )
    uniform = earth + result.earth_coefficient * model.uniform
    axes.plot(uniform, depth, "--", color=UNIFORM, label=f"Uniform {model.uniform:g} kPa")
    axes.set(xlim=(0, None), ylim=(model.wall.height, 0))
    axes.set(title="Pressure on the stem", xlabel="Horizontal pressure (kPa)", ylabel="Depth (m)")
