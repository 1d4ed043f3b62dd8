"""Upright diagrams of a wall on an own mesh, against level."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from fem.records.staged import StagedRecord, last_reset
from fem.records.walls import wall_envelope, wall_history
from fem.view.diagrams.panels import EARTH, GROUND, WATER, add_envelope, add_legend, label_levels, stage_styles

_PANELS = {
    "deflection": ("Deflection toward\nthe front (mm)", 1000),
    "moment": ("Moment, front face in\ntension (kN·m/m)", 1),
    "shear": ("Shear (kN/m)", 1),
    "axial": ("Axial force,\ntension + (kN/m)", 1),
}
_LEAST_SPAN = 1e-3
"""Of an axis, in its own unit, so that rounding does not fill it."""


def mesh_wall_chart(name: str, result: StagedRecord, figure: Figure) -> None:
    panels = _level_panels(figure, result, name, [label for label, _ in _PANELS.values()])
    styles = stage_styles(result.stages)
    for stage, wall in wall_history(result.stages, name).items():
        for axes, (quantity, (_, factor)) in zip(panels, _PANELS.items(), strict=True):
            axes.plot(factor * getattr(wall, quantity), wall.level, **styles[stage])
    add_legend(figure, panels[0])


def mesh_envelope_chart(name: str, result: StagedRecord, figure: Figure) -> None:
    panels = _level_panels(figure, result, name, [label for label, _ in _PANELS.values()])
    bounds = wall_envelope(result.stages, name, last_reset(result))
    for axes, (quantity, (_, factor)) in zip(panels, _PANELS.items(), strict=True):
        least, greatest = (factor * bounds[f"{bound}_{quantity}"] for bound in ("least", "greatest"))
        add_envelope(axes, bounds["level"], least, greatest)


def mesh_pressures_chart(name: str, result: StagedRecord, figure: Figure) -> None:
    """The faces lie as they do in the section, and share one scale."""
    walls, styles = wall_history(result.stages, name), stage_styles(result.stages)
    is_wet = any(wall.water_back.any() or wall.water_front.any() for wall in walls.values())
    left, right = ("front", "back")[:: -[*walls.values()][-1].front]
    parts = [("water", left), ("earth", left), ("earth", right), ("water", right)][
        slice(None) if is_wet else slice(1, 3)
    ]
    labels = [
        f"{kind.capitalize()} pressure\n{'behind' if face == 'back' else 'in front'} (kPa)" for kind, face in parts
    ]
    panels = _level_panels(figure, result, name, labels)
    for axes, (kind, face) in zip(panels, parts, strict=True):
        axes.xaxis.label.set_color(WATER if kind == "water" else "black")
        for stage, wall in walls.items():
            total, water = getattr(wall, f"pressure_{face}"), getattr(wall, f"water_{face}")
            axes.plot(water if kind == "water" else total - water, wall.level, **styles[stage])
    least, most = min(axes.dataLim.x0 for axes in panels), max(axes.dataLim.x1 for axes in panels)
    for axes, (_, face) in zip(panels, parts, strict=True):
        axes.set_xlim((1.05 * least, 1.05 * most)[:: -1 if face == left else 1])
    add_legend(figure, panels[0])


def _level_panels(figure: Figure, result: StagedRecord, name: str, labels: list[str]) -> list[Axes]:
    """Panels side by side, with the supports of every stage and the ground of the last."""
    walls = list(wall_history(result.stages, name).values())
    last, toe, head = walls[-1], min(wall.level[-1] for wall in walls), max(wall.level[0] for wall in walls)
    supports = {support: level for wall in walls for support, level in wall.supports.items()}
    figure.set_size_inches(9, 6.2)
    panels = list(figure.subplots(1, len(labels), sharey=True, squeeze=False)[0])
    for axes, label in zip(panels, labels, strict=True):
        axes.set_xlabel(label)
        axes.xaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 2.5, 5, 10]))
        axes.axvline(0, color="0.3", lw=0.8)
        axes.update_datalim([(-_LEAST_SPAN, toe), (_LEAST_SPAN, toe)])
        if last.ground_front is not None:
            axes.axhspan(toe, last.ground_front, color=GROUND, zorder=0)
        if last.ground_back is not None:
            axes.axhline(last.ground_back, color=EARTH, lw=0.9, ls="--")
        for level in supports.values():
            axes.axhline(level, color="0.55", lw=0.6, ls=":")
    panels[0].set(ylabel="Level, y (m)", ylim=(toe, head))
    panels[0].ticklabel_format(axis="y", style="plain")
    grounds = {"ground behind": last.ground_back, "ground in front": last.ground_front}
    marks = [*supports.items(), *((text, level) for text, level in grounds.items() if level is not None)]
    label_levels(panels[-1], marks, head - toe)
    datum = ". Deflection counts from the free field" * getattr(result.model, "tied_sides", False)
    title = f"{name[:60]}, at x = {last.x[0]:.10g} m: its front faces {'+x' if last.front > 0 else '-x'}{datum}"
    figure.suptitle(title, fontsize=10)
    return panels
