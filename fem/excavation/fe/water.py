"""The water of a site's `fe` model: still, or the levels between which it seeps."""

from collections.abc import Iterator

import numpy as np

from fem.errors import InputError
from fem.excavation.fe.grid import SiteGrid
from fem.model.fe import Water, WaterLevel
from fem.model.site import Site
from fem.model.site_parts.heads import head_under_slab, layer_heads
from fem.model.site_parts.keys import soil_names
from fem.model.site_parts.state import SiteState
from fem.records.profiles import Fields

_EVEN = 0.02
"""A layer that loses less than this fraction of the ground's range of heads has one head, and is fed from afar."""
_LEAKED, _LEAST_LEAK = 0.05, 0.1
"""An aquifer has lost its head if it is this fraction of the way to the water table at the wall, and so many metres."""


def water_of(site: Site, grid: SiteGrid, state: SiteState) -> Water:
    back, front = state.back.water, state.front.water
    if back is None or front is None:
        return Water()
    beneath = head_under_slab(site, state) if state.is_sealed else front
    assert beneath is not None
    if {back, front, beneath, *(head for _, head in (*state.back.heads, *state.front.heads))} == {back}:
        return Water(level=-back)
    is_ground = grid.soil(state) >= 0
    depths = dict.fromkeys(grid.surface("behind", ~grid.in_pit), back)
    depths |= _far_side(site, grid, state)
    if not state.is_sealed:
        depths |= dict.fromkeys(grid.surface("in front", grid.in_pit), front)
    else:
        first_row = grid.centre_depth < grid.depths[grid.depths > grid.snapped(state.dig)][0]
        under = grid.in_pit & is_ground & (first_row | (beneath >= state.dig))
        depths |= dict.fromkeys(grid.surface("above the slab", grid.in_pit & ~is_ground), front)
        depths |= dict.fromkeys(grid.surface("under the slab", under), beneath)
    for index, head in set(state.front.heads) - set(state.back.heads):
        if site.layers[index].top > max(state.dig, front):
            depths |= dict.fromkeys(
                grid.surface(f"wells in layer {index + 1}", grid.in_pit & (grid.layer == index)), head
            )
    # A table lies on a line of the mesh.
    lines = {depth: grid.snapped(depth) for depth in (back, front) if depth >= grid.depths[0]}
    return Water(levels=[WaterLevel(on=on, level=-lines.get(depth, depth)) for on, depth in depths.items()])


def _far_side(site: Site, grid: SiteGrid, state: SiteState) -> dict[str, float]:
    """Fed from above alone, an aquifer under clay would lose the very head that lifts the formation."""
    table, heads = state.back.water, dict(state.back.heads)
    assert table is not None
    if not heads:
        return dict.fromkeys(grid.curve("far side", grid.far_side(grid.layer >= 0)), table)
    by_layer = layer_heads(site, state.back)
    even = np.abs(by_layer[:, 3] - by_layer[:, 2]) <= _EVEN * np.ptp([table, *heads.values()])
    every_node = grid.far_side(grid.layer >= 0).ravel()
    held = dict.fromkeys(every_node[-grid.points(every_node)[:, 1] <= grid.snapped(table)].tolist(), table)
    found: dict[str, float] = {}
    # Two levels cannot share a node, so the thicker of two aquifers gives up an edge.
    for index in sorted(np.flatnonzero(even).tolist(), key=lambda i: (i not in heads, np.ptp(by_layer[i, :2]))):
        top, bottom, upper, lower = by_layer[index].tolist()
        depth = table if upper == table else (upper + lower) / 2
        edges = grid.far_side(grid.layer == index)
        edges = edges[[all(held.get(node, depth) == depth for node in edge) for edge in edges.tolist()]]
        if index in heads and bottom > top and not len(edges):
            problem = "is too thin to hold a head beside another; raise mesh.fineness, or put a layer between them"
            raise InputError(problem, f"layers.{index}.head")
        held |= dict.fromkeys(edges.ravel().tolist(), depth)
        found |= dict.fromkeys(grid.curve(f"far side of layer {index + 1}", edges), depth)
    return found


def leaking_aquifers(site: Site, state: SiteState, fields: Fields) -> Iterator[str]:
    """From the fields at rest. A head is held at the far side, and leaks away toward the wall."""
    x, y = fields.points.T
    for index, head in state.back.heads if "head" in fields.point_data else ():
        assert state.back.water is not None
        top, bottom, given, _ = layer_heads(site, state.back)[index]
        beside_wall = np.flatnonzero(x == 0)
        found = -float(fields.point_data["head"][beside_wall[np.abs(y[beside_wall] + (top + bottom) / 2).argmin()]])
        if head < bottom and abs(found - given) > max(_LEAKED * abs(given - state.back.water), _LEAST_LEAK):
            yield (
                f"The head of '{soil_names(site)[index]}' is held at the far side, at a depth of {head:g} m, but leaks"
                f" to {found:.2f} m at the wall before any digging. Check the permeabilities, or lower ground.extent"
            )
