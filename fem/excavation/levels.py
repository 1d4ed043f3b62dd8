"""The depths at which something changes along a site's wall, and the lines of a mesh that stand for them."""

from collections.abc import Iterator

import numpy as np

from fem.arrays import Floats
from fem.mesh.grids import spaced_out
from fem.model.depths import FromElevation
from fem.model.site import Site
from fem.model.site_parts.state import SIDES, every_state, outlines, site_states
from fem.model.soil import Profile

_THINNEST = 0.01
CLOSEST = _THINNEST - 1e-9
"""Depths nearer than this, in m, share one line of the mesh: a sliver of a beam would spoil the equations."""
_SAME = 1e-6
"""In m: a smaller move of a depth is rounding."""


def jumps(site: Site) -> list[float]:
    """Where shear or pressure may jump, most important first."""
    states = every_state(site)
    return [
        *(support.depth for support in site.supports),
        *(state.dig for state in states[1:]),
        *(depth for state in states for load in state.loads for depth in load.depths),
        *(state.bank(side).terrain.surface.at_wall for state in states for side in SIDES),
        *(layer.top for layer in site.layers[1:]),
        *(depth for zone in site.improvements for depth in (zone.top, zone.bottom)),
        *(part.top for part in states[0].wall),
    ]


def summit(site: Site) -> float:
    """The least depth that the wall or the ground ever reaches."""
    return min(site.wall.top, *(outline.highest() for side in SIDES for outline in outlines(site, side)))


def key_depths(site: Site) -> list[float]:
    """The depths that a mesh must have a line at, from the top down."""
    return _lines_and_tops(site)[0]


def meshed_tops(site: Site) -> list[float]:
    """The line at which each layer starts. No layer is lost between two: one that is too thin is given a whole row."""
    return _lines_and_tops(site)[1]


def _lines_and_tops(site: Site) -> tuple[list[float], list[float]]:
    states, highest = every_state(site), summit(site)
    further = [
        *(strip.depth for state in states for strip in state.back.strips),
        *(state.back.water for state in states),
        *(state.front.water for state in states),
        *(outline.depths[-1] for side in SIDES for outline in outlines(site, side)),
    ]
    depths = (0.0, site.wall.length, site.ground.depth, site.wall.top, *jumps(site), *further, highest)
    lines = spaced_out((z for z in depths if z is not None and highest <= z <= site.ground.depth), CLOSEST)
    tops = [min(lines)]
    for layer in site.layers[1:]:
        top = snapped(np.array(lines), layer.top)
        if top <= tops[-1] and layer.top > highest:
            top = min((line for line in lines if line > tops[-1]), default=tops[-1])
            if top - tops[-1] >= 2 * _THINNEST:
                lines.append(top := tops[-1] + _THINNEST)
        tops.append(top)
    return sorted(lines), tops


def moved_levels(site: Site) -> Iterator[str]:
    """A warning, if the mesh cannot have some depth just where it was given."""
    lines, tops = _lines_and_tops(site)
    given = {
        "wall.top": site.wall.top,
        "ground.depth": site.ground.depth,
        "ground.water_table": site.ground.water_table,
    }
    given |= {f"supports.{index}.depth": support.depth for index, support in enumerate(site.supports)}
    for index, stage in enumerate(site.stages):
        given |= {f"stages.{index}.dig": stage.dig, f"stages.{index}.water_front": stage.water_front}
    for index, zone in enumerate(site.improvements):
        given |= {f"improvements.{index}.top": zone.top, f"improvements.{index}.bottom": zone.bottom}
    for index, section in enumerate(site.wall.sections):
        given[f"wall.sections.{index}.top"] = section.top
    for index, state in enumerate(site_states(site)):
        key, stage = f"stages.{index}", state.stage
        for number, load in enumerate(stage.loads or ()):
            given |= {f"{key}.loads.{number}.{name}": getattr(load, name) for name in ("depth", "top", "bottom")}
        for side in SIDES if stage.water else ():
            given[f"{key}.water.{side}"] = None if getattr(stage.water, side) is None else state.bank(side).water
    moves = [
        (key, depth, snapped(np.array(lines), depth))
        for key, depth in given.items()
        if depth is not None and lines[0] <= depth <= site.ground.depth
    ]
    moves += [(f"layers.{index}.top", site.layers[index].top, top) for index, top in enumerate(tops) if top > lines[0]]
    if moved := [f"{key} = {depth:g} at {line:.6g} m" for key, depth, line in moves if abs(depth - line) > _SAME]:
        yield f"Lines of the mesh are at least 1 cm apart, so it has {', '.join(moved)}"


def nearest(lines: Floats, depth: float) -> int:
    return int(np.abs(lines - depth).argmin())


def snapped(lines: Floats, depth: float) -> float:
    return float(lines[nearest(lines, depth)])


def from_layer_top(site: Site, graded: float | Profile, soil: int) -> float | Profile:
    """A soil's value with its level as a y coordinate. In a layer, 5 and -5 both mean 5 m down."""
    if not isinstance(graded, Profile):
        return graded
    if graded.level is None:
        depth = site.layers[soil].top if soil < len(site.layers) else site.wall.top
    else:
        depth = graded.level if isinstance(graded.level, FromElevation) else abs(graded.level)
    return graded.model_copy(update={"level": -depth})
