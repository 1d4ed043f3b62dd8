"""Charts of the pressure on the face, the forces in the stem, the wheels' position and the fitted factors."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fem_boussinesq._forces import places
from fem_boussinesq._loads import StandingLoads
from fem_boussinesq._model import least_distance
from fem_boussinesq._result import WheelLoadResult
from fem_boussinesq._searches import excess
from fem_boussinesq._stresses import Floats

WHEELS, STANDING, UNIFORM = "#b2182b", "#1b7837", "#2166ac"


def legend_below(figure: Figure, axes: Axes) -> None:
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=5, frameon=False)


def face_grid(result: WheelLoadResult) -> tuple[Floats, Floats, Floats]:
    """Depths, places along the unit, and the pressure at each."""
    foci = StandingLoads(result.model).foci() + (result._traffic.foci() if result._traffic else [])
    along = places(result.model.wall, foci)
    return result._depth, along, result.pressure(result._depth, along)


def face(result: WheelLoadResult, figure: Figure) -> None:
    model, wall = result.model, result.model.wall
    depth, along, pressure = face_grid(result)
    added = np.maximum(pressure - result.earth_coefficient * model.soil.gamma * depth[:, None], 0)
    figure.set_size_inches(10, 4.5)
    for axes, values, title in zip(
        figure.subplots(1, 2, sharey=True), (added, pressure), ("From the loads", "With earth pressure"), strict=True
    ):
        # An unloaded face still needs a range of colours.
        bands = axes.contourf(along, depth, values, levels=12 if values.any() else [0, 1], cmap="YlOrRd")
        figure.colorbar(bands, label="Horizontal pressure (kPa)")
        opposite = [wheel.along for wheel in model.all_wheels if abs(wheel.along) <= wall.length / 2]
        axes.plot(opposite, np.zeros(len(opposite)), "kv", clip_on=False, in_layout=False)
        axes.set(ylim=(wall.height, 0), xlabel="Along the wall (m)")
        axes.set_title(f"{title}: up to {values.max():.3g} kPa", pad=10)
    figure.axes[0].set_ylabel("Depth (m)")


def forces(result: WheelLoadResult, figure: Figure) -> None:
    styles = {
        "given": ("Loads as given", WHEELS, "-"),
        "worst": ("Worst position", "black", ":"),
        "uniform": (f"Uniform {result.model.uniform:g} kPa", UNIFORM, "--"),
        "code": ("Code formulas", "#e08214", "-."),
        "earth": ("Earth alone", "0.6", "-"),
    }
    shear, moment = figure.subplots(1, 2, sharey=True)
    for name, curve in result._curves.items():
        label, colour, line = styles[name]
        shear.plot(curve.shear, result._depth, line, color=colour, label=label)
        moment.plot(curve.moment, result._depth, line, color=colour)
    shear.set(xlim=(0, None), ylim=(result.model.wall.height, 0), xlabel="Shear (kN)", ylabel="Depth (m)")
    moment.set(xlim=(0, None), xlabel="Moment (kN·m)")
    figure.suptitle(f"Forces in the stem of a {result.model.wall.length:g} m unit")
    legend_below(figure, shear)


def position(result: WheelLoadResult, figure: Figure) -> None:
    model, traffic, passage = result.model, result._traffic, result._passage
    worst, safe = result.worst, result.safe_distance
    assert traffic and passage and worst and safe is not None
    rule = f"{model.uniform:g} kPa"
    along, across = figure.subplots(1, 2)

    along.plot(passage.shifts, result.moment + passage.base.moment, color=WHEELS)
    along.axhline(result.uniform.moment, linestyle="--", color=UNIFORM, label=f"Uniform {rule}")
    along.plot(0, result.moment, "o", color=WHEELS, label="As given")
    along.plot(worst.shift, worst.moment, "kx", markersize=9, label=f"Worst: {worst.moment:.3g} kN·m")
    along.set(title="Driving by", xlabel="Shift along the wall (m)", ylabel="Moment at the base (kN·m)")
    along.set_ylim(0, 1.1 * max(worst.moment, result.uniform.moment))
    along.legend(loc="lower center")

    near = max(0.6 * min(safe or traffic.nearest, traffic.nearest), least_distance(model.wall))
    distances = np.unique([*np.geomspace(near, 1.6 * max(safe, traffic.nearest), 24), traffic.nearest])
    allowed = result.earth_coefficient * model.uniform
    ratios = np.array([excess(traffic.at_distance(distance), model.wall, allowed) for distance in distances])
    across.plot(distances, ratios, color=WHEELS)
    across.axhline(1, linestyle="--", color=UNIFORM)
    across.plot(traffic.nearest, np.interp(traffic.nearest, distances, ratios), "o", color=WHEELS, label="As given")
    across.axvline(safe, color="black", linewidth=0.8, label=f"Safe from {safe:.3g} m")
    across.set(title="Keeping clear", xlabel="Distance of the nearest wheel (m)")
    across.set_ylabel(f"Shear from the wheels / shear from {rule}, at worst")
    if ratios.max() > 10:
        across.set_yscale("log")
        across.yaxis.set_major_formatter("{x:g}")
    else:
        across.set_ylim(bottom=0)
    across.legend()


def fit(result: WheelLoadResult, figure: Figure) -> None:
    panels = figure.subplots(1, len(result.fit), squeeze=False)[0]
    for axes, (name, found) in zip(panels, result.fit.items(), strict=True):
        readings = result._readings[name]
        elastic = readings.elastic(result.model.soil.nu)
        line = np.array([0, 1.05 * elastic.max()])
        axes.plot(elastic, readings.pressure, "o", color=UNIFORM, markersize=4, label=f"{found.count} readings")
        axes.plot(line, found.factor * line, color=WHEELS, label=f"Factor {found.factor:.2f}")
        axes.set(title=name.capitalize(), xlabel="Boussinesq's stress (kPa)", ylabel="Measured pressure (kPa)")
        axes.legend()
