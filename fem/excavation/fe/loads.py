"""The loads of a site's `fe` model: on the ground, on the slab and on the wall."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fem.arrays import Ints
from fem.errors import InputError
from fem.excavation.fe.grid import SiteGrid
from fem.excavation.fe.grid_lines import extent, strips
from fem.excavation.free_water import head_load
from fem.excavation.levels import snapped
from fem.excavation.slab import buoyant_weight
from fem.model.fe import Load
from fem.model.site import Site
from fem.model.site_parts.state import SiteState

_Parts = Iterator[tuple[str, dict[str, float]]]
"""Groups, each with some keys of a load on it."""


def changed_loads(site: Site, grid: SiteGrid, state: SiteState, before: SiteState | None) -> list[Load]:
    """The total on each group whose load changes."""
    new, old = (_totals(site, grid, when) if when else {} for when in (state, before))
    return [Load(on=name, **new.get(name, {})) for name in new | old if new.get(name) != old.get(name)]


def _totals(site: Site, grid: SiteGrid, state: SiteState) -> dict[str, dict[str, float]]:
    totals: dict[str, dict[str, float]] = defaultdict(dict)
    for name, keys in (*_on_ground(site, grid, state), *_on_walls(site, grid, state)):
        for key, value in keys.items():
            if value:
                totals[name][key] = totals[name].get(key, 0.0) + value
    return totals


def _on_ground(site: Site, grid: SiteGrid, state: SiteState) -> _Parts:
    kh, is_ground = state.stage.kh, grid.soil(state) >= 0
    yield from _downward(grid, "ground", grid.tops(is_ground, 0, np.inf), state.back.surcharge, kh)
    for number, strip in enumerate(strips(site), start=1):
        if strip.setback + strip.width > extent(site) + 1e-9:
            raise InputError("ends before a strip load does; increase it", "ground.extent")
        start, end = (snapped(grid.x, edge) for edge in (strip.setback, strip.setback + strip.width))
        same_force = strip.pressure * strip.width / (end - start) * state.back.strips.count(strip)
        beneath = is_ground & (grid.centre_depth > (-np.inf if strip.depth is None else grid.snapped(strip.depth)))
        yield from _downward(grid, f"strip {number}", grid.tops(beneath, start, end), same_force, kh)
    formation = grid.tops(is_ground, -np.inf, 0)
    yield from _downward(grid, "formation", formation, state.front.surcharge, kh)
    if site.slab and state.has_slab:
        for name in grid.curve("formation", formation):
            yield name, {"fx": -kh * site.slab.weight, "fy": -buoyant_weight(site, state)}


def _downward(grid: SiteGrid, label: str, edges: Ints, pressure: float, kh: float) -> _Parts:
    """A pressure on plan, which has inertia as the ground has. A load is per metre of curve, so each slope has one."""
    if not pressure:
        return
    points = grid.points(edges)
    run, rise = (points[:, 1] - points[:, 0]).T
    length = np.hypot(run, rise)
    slopes = np.where(rise == 0, 2, (run / length).round(2))
    for slope in np.unique(slopes)[::-1]:
        own = slopes == slope
        (name,) = grid.curve(label if slope == 2 else f"{label}, sloping", edges[own])
        weight = pressure if slope == 2 else float(pressure * run[own].sum() / length[own].sum())
        yield name, {"fx": -kh * weight} | ({"pressure": weight} if slope == 2 else {"fy": -weight})


def _on_walls(site: Site, grid: SiteGrid, state: SiteState) -> _Parts:
    for side, x in grid.walls.items():
        behind = -1 if side else 1
        # To the opposite wall, inertia points away from the pit.
        head = head_load(site, replace(state, stage=state.stage.model_copy(update={"kh": behind * state.stage.kh})))
        for name in grid.point(f"{side}head", x, 0.0) if any(head) else ():
            yield name, {"fx": -behind * head.force, "moment": behind * head.moment}
        for load in state.loads:
            if load.depth is not None:
                (name,) = grid.point(f"{side}line load", x, load.depth)
                yield name, {"fx": -behind * load.force, "fy": -load.vertical, "moment": behind * load.moment}
                continue
            top, bottom = map(grid.snapped, load.depths)
            if top == bottom:
                raise InputError("has a pressure on less than 1 cm of the wall; give it as a force", "stages")
            (name,) = grid.curve(f"{side}wall pressure", grid.along_wall(side, top, bottom))
            yield name, {"fx": -behind * load.pressure * (load.depths[1] - load.depths[0]) / (bottom - top)}
