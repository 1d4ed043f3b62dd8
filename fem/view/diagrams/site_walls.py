"""Upright diagrams of a wall."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from fem.model.site import Site
from fem.model.site_parts.state import site_states
from fem.records.stage import StageRecord
from fem.records.staged import StagedRecord
from fem.records.tables import envelope
from fem.view.diagrams.depth_axis import depth_axes, mark_ground_and_supports
from fem.view.diagrams.panels import WATER, add_envelope, add_legend, label_levels, stage_styles

_WALL_PANELS = {
    "deflection": ("Deflection toward the pit (mm)", 1000),
    "moment": ("Moment, pit face in tension (kN·m/m)", 1),
    "shear": ("Shear (kN/m)", 1),
}
_OPPOSITE = "-."


def _depth_panels(figure: Figure, result: StagedRecord, labels: Sequence[str], stage: StageRecord) -> list[Axes]:
    """Panels side by side, with depth downward, the supports of every stage and the ground of `stage`."""
    figure.set_size_inches(9, 5.8)
    panels = list(figure.subplots(1, len(labels), sharey=True, squeeze=False)[0])
    for axes, label in zip(panels, labels, strict=True):
        axes.set_xlabel(label)
        axes.axvline(0, color="0.3", lw=0.8)
    if not isinstance(site := result.model, Site):  # a saved model that no longer passes the checks
        panels[0].set_ylabel("Depth (m)")
        panels[0].invert_yaxis()
        return panels
    states = list(site_states(site))[: result.stages.index(stage) + 1]
    marks = mark_ground_and_supports(panels, site, states[-1], {name for each in states for name in each.installed})
    depth_axes(panels, site)
    label_levels(panels[-1], marks, site.wall.top - site.wall.length)
    return panels


def _last_wall(result: StagedRecord) -> StageRecord:
    return [stage for stage in result.stages if stage.wall][-1]


def wall_chart(result: StagedRecord, figure: Figure) -> None:
    panels = _depth_panels(figure, result, [label for label, _ in _WALL_PANELS.values()], _last_wall(result))
    for stage, style in stage_styles(result.stages).items():
        for axes, (name, (_, factor)) in zip(panels, _WALL_PANELS.items(), strict=True):
            _plot_walls(axes, stage, name, style, factor)
    _key_to_opposite_wall(panels[0], result)
    add_legend(figure, panels[0])


def _plot_walls(axes: Axes, stage: StageRecord, name: str, style: dict[str, Any], factor: float = 1) -> None:
    if wall := stage.wall:
        axes.plot(factor * getattr(wall, name), wall.depth, **style)
    if wall := stage.opposite_wall:
        axes.plot(factor * getattr(wall, name), wall.depth, color=style["color"], lw=style["lw"], ls=_OPPOSITE)


def _key_to_opposite_wall(axes: Axes, result: StagedRecord) -> None:
    if any(stage.opposite_wall for stage in result.stages):
        axes.plot([], [], color="0.3", lw=1.3, ls=_OPPOSITE, label="Opposite wall")


def envelope_chart(result: StagedRecord, figure: Figure) -> None:
    panels = _depth_panels(figure, result, [label for label, _ in _WALL_PANELS.values()], _last_wall(result))
    depth, *bounds = envelope([wall for stage in result.stages for wall in stage.walls.values()]).values()
    for axes, (_, factor), least, most in zip(panels, _WALL_PANELS.values(), bounds[::2], bounds[1::2], strict=True):
        add_envelope(axes, depth, factor * least, factor * most)


def pressures_chart(result: StagedRecord, figure: Figure) -> None:
    labels = ["Total pressure in front (kPa)", "Total pressure behind (kPa)"]
    last = _last_wall(result)
    panels = _depth_panels(figure, result, labels, last)
    for axes, side in zip(panels, ("front", "back"), strict=True):
        for stage, style in stage_styles(result.stages).items():
            _plot_walls(axes, stage, f"pressure_{side}", style)
        if last.wall and (last.wall.water_back.any() or last.wall.water_front.any()):
            water = getattr(last.wall, f"water_{side}")
            axes.plot(water, last.wall.depth, color=WATER, ls="--", lw=1, label="Water, last stage")
    widest = max(axes.get_xlim()[1] for axes in panels)
    least = min(axes.dataLim.x0 for axes in panels)
    panels[0].set_xlim(widest, min(least, 0))
    panels[1].set_xlim(min(least, 0), widest)
    _key_to_opposite_wall(panels[0], result)
    add_legend(figure, panels[0])


def springs_chart(result: StagedRecord, figure: Figure) -> None:
    """The last stage's pressures between their limits, and its moduli."""
    stage = [stage for stage in result.stages if stage.springs and stage.wall][-1]
    assert stage.springs
    labels = ["Effective pressure in front (kPa)", "Effective pressure behind (kPa)", "Subgrade modulus (kN/m³)"]
    front, back, moduli = _depth_panels(figure, result, labels, stage)
    table = {heading.partition(" (")[0]: np.asarray(column) for heading, column in stage.springs.items()}
    for axes, side, style in ((front, "front", "-"), (back, "back", "--")):
        face = {name: column[table["side"] == side] for name, column in table.items()}
        axes.plot(face["pressure"], face["depth"], color="black", lw=1.6, label="Pressure")
        for limit, colour in (("minimum", "#2ca02c"), ("maximum", "#d62728")):
            axes.plot(face[limit], face["depth"], color=colour, lw=1, ls="--", label=limit.capitalize())
        moduli.plot(face["modulus"], face["depth"], color="#08519c", ls=style, label=side.capitalize())
        axes.set_xlim(0, min(axes.get_xlim()[1], 2.5 * face["pressure"].max(initial=1)))  # a far limit would flatten it
    front.invert_xaxis()
    moduli.xaxis.set_major_locator(MaxNLocator(4))
    moduli.legend()
    figure.suptitle(stage.label)
    add_legend(figure, front)
