"""An excavation's methods and limit pressures, on one chart."""

from collections.abc import Mapping
from itertools import cycle

from matplotlib.figure import Figure

from fem.checking.limits import LIMITS, Limits, diagrams
from fem.model.site import Site
from fem.model.site_parts.state import site_states
from fem.results.staged import StagedResult
from fem.view.diagrams.depth_axis import depth_axes, mark_ground_and_supports

_COLOURS = {"fe": "black", "springs": "#1f78b4", "springs-one-sided": "#e6550d"}
_RULE_COLOURS = ("#1b9e77", "#7570b3", "#e7298a", "#66a61e", "#c99700", "#a6761d", "#17becf")
_DASHES = ((0, (5, 2)), (0, (1, 1.5)), (0, (4, 1.5, 1, 1.5)))
_LABELS = (
    "Deflection toward the pit (mm)",
    "Moment, pit face in tension (kN·m/m)",
    "Effective pressure behind,\nand its minimum (kPa)",
    "Effective pressure in front,\nand its maximum (kPa)",
)


def comparison(site: Site, finished: Mapping[str, StagedResult], limits: Mapping[str, Limits], figure: Figure) -> None:
    last = list(site_states(site))[-1]
    figure.set_size_inches(11, 6.5)
    panels = figure.subplots(1, 4, sharey=True)
    for name, run in finished.items():
        wall, faces = run.stages[-1].wall, diagrams(run)
        assert wall is not None
        curves = (1000 * wall.deflection, wall.moment, faces["back"].pressure, faces["front"].pressure)
        for axes, values in zip(panels, curves, strict=True):
            axes.plot(values, wall.depth, color=_COLOURS[name], lw=1.6, label=name, zorder=3)
        if opposite := run.stages[-1].opposite_wall:
            for axes, values in zip(panels, (1000 * opposite.deflection, opposite.moment), strict=False):
                axes.plot(values, opposite.depth, color=_COLOURS[name], ls="-.", label=f"{name}, opposite wall")
    for (name, rule), colour, dashes in zip(limits.items(), cycle(_RULE_COLOURS), cycle(_DASHES)):
        for axes, side in zip(panels[2:], LIMITS, strict=True):
            if face := rule.faces.get(side):
                axes.plot(face.pressure, face.depth, color=colour, ls=dashes, lw=1.2, label=f"limits by {name}")
    for axes, label in zip(panels, _LABELS, strict=True):
        axes.set_xlabel(label)
        axes.axvline(0, color="0.5", lw=0.6)
    mark_ground_and_supports(panels, site, last, last.installed)
    depth_axes(panels, site)
    lines = {line.get_label(): line for axes in panels for line in axes.get_legend_handles_labels()[0]}
    figure.legend(lines.values(), map(str, lines), loc="outside lower center", ncols=5, frameon=False)
    missing = [name for name in _COLOURS if name not in finished]
    figure.suptitle(f"The last stage, '{last.name}'" + (f". No answer by {', '.join(missing)}" if missing else ""))
