"""An `fe` model drawn to scale."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from fem.records.staged import StagedRecord
from fem.view import fields, flat, geometry
from fem.view.fields import MEMBER_STYLES, Lines

_MOST_EDGES = 200_000  # more would be a grey blur


def mesh_section(result: StagedRecord, figure: Figure) -> None:
    """The mesh and its materials, in the stage that has most soil, with the structures of all stages."""
    stages = [stage for stage in result.reached if fields.available(stage)]
    fullest = max(stages, key=lambda stage: sum(map(len, fields.soil_of(stage).cells.values())))
    soil = fields.soil_of(fullest)
    picture = fields.picture(fullest, "material", geometry.whole(stages), "")
    axes = flat.plane(figure, picture.frame)
    flat.colour_soil(axes, picture)
    if len(edges := geometry.edges(soil)) < _MOST_EDGES:
        broken = np.insert(soil.points[np.unique(edges, axis=0)], 2, np.nan, axis=1).reshape(-1, 2)
        axes.plot(*broken.T, color="0.4", lw=0.2)
    flat.add_lines(axes, picture.lines[0])
    used = np.unique(picture.values).astype(int)
    keys = {picture.ticks[index]: Patch(fc=picture.colours[index], ec="0.4") for index in used}
    members = {(member.kind, member.name): member for stage in stages for member in fields.soil_of(stage).members}
    for (kind, name), member in members.items():
        flat.add_lines(axes, Lines(member.segments, *MEMBER_STYLES[kind]))
        if kind not in ("joint", "bond") and len(member.segments):
            x, y = member.segments[len(member.segments) // 2].mean(axis=0)
            axes.annotate(name, (x, y), (4, 3), textcoords="offset points", fontsize=8)
    for name, (x, y) in getattr(result.model, "probes", {}).items():
        axes.plot(x, y, "k+", clip_on=False)
        axes.annotate(name, (x, y), (4, 3), textcoords="offset points", fontsize=8)
    figure.legend(keys.values(), [f" {name}" for name in keys], loc="outside lower center", ncols=5, frameon=False)
