"""Which charts a staged run has."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from fem.model.site import Site
from fem.records.result import Chart
from fem.records.slabs import slab_history
from fem.records.stage import StageRecord
from fem.records.staged import StagedRecord
from fem.records.walls import wall_names
from fem.view.diagrams.beams import beam_chart
from fem.view.diagrams.curves import load_chart, reaction_chart, safety_chart, supports_chart
from fem.view.diagrams.mesh_walls import mesh_envelope_chart, mesh_pressures_chart, mesh_wall_chart
from fem.view.diagrams.site_walls import envelope_chart, pressures_chart, springs_chart, wall_chart
from fem.view.diagrams.slab import slab_chart
from fem.view.fields.quantities import available
from fem.view.sections.mesh import STAGES_ON_A_PAGE, mesh_section, stage_sections
from fem.view.sections.site import site_section, site_stages

_OF_A_WALL = {"wall": mesh_wall_chart, "envelope": mesh_envelope_chart, "pressures": mesh_pressures_chart}
_MOST_BEAMS = 12
_MOST_PAGES = 8


def charts_of(result: StagedRecord) -> dict[str, Chart]:
    """Those for which the run has data, most informative first."""
    stages = result.stages
    drawers: dict[str, Any] = {}
    if any(stage.wall for stage in stages):
        drawers |= {"wall": wall_chart, "envelope": envelope_chart, "pressures": pressures_chart}
    walls = wall_names(stages)
    for name in walls[:_MOST_BEAMS]:
        for kind, drawer in _OF_A_WALL.items():
            drawers[f"{kind} {name}" if len(walls) > 1 else kind] = functools.partial(drawer, name)
    if isinstance(result.model, Site):
        drawers["section"] = lambda _, figure: site_section(result.model, figure)
        drawers |= _pages(site_stages, len(result.model.stages))
    elif any("material" in available(stage) for stage in result.reached):
        drawers["section"] = mesh_section
        if len(result.reached) > 1:
            drawers |= _pages(stage_sections, min(len(result.reached), _MOST_PAGES * STAGES_ON_A_PAGE))
    if any(stage.supports for stage in stages):
        drawers["supports"] = supports_chart
    if slab_history(stages):
        drawers["slab"] = slab_chart
    if not any(stage.wall for stage in stages):
        names = dict.fromkeys(
            (kind, name) for s in stages for kind in ("beams", "geogrids") for name in getattr(s, kind)
        )
        for kind, name in list(names)[:_MOST_BEAMS]:
            drawers[f"{kind[:-1]} {name}"] = functools.partial(beam_chart, kind, name)
    if any(stage.springs and stage.wall for stage in stages):
        drawers["springs"] = springs_chart
    if any(stage.safety_curve for stage in result.reached):
        drawers["safety"] = safety_chart
    if any(map(_has_curved_path, result.reached)):
        drawers["load"] = load_chart
    if any(stage.load_curve and stage.load_curve.force.any() for stage in result.reached):
        drawers["reaction"] = reaction_chart
    return {name: functools.partial(drawer, result) for name, drawer in drawers.items()}


def _pages(drawer: Callable[[int, StagedRecord, Figure], None], stages: int) -> dict[str, Any]:
    firsts = range(0, stages, STAGES_ON_A_PAGE)
    return {f"stages from {first + 1}" if first else "stages": functools.partial(drawer, first) for first in firsts}


def _has_curved_path(stage: StageRecord) -> bool:
    """An elastic stage, or one driven by a displacement, gives a straight line that shows nothing."""
    if not (curve := stage.load_curve) or len(curve.fraction) < 2:
        return False
    return not np.allclose(curve.displacement * curve.fraction[-1], curve.fraction * curve.displacement[-1], rtol=0.02)
