"""How much of a site its drawings show."""

from collections.abc import Sequence

from fem.model.site import Site
from fem.model.site_parts.state import SIDES, SiteState
from fem.view.sections.site_parts.loads import TIER, ground_loads
from fem.view.sections.site_parts.sheet import Window
from fem.view.sections.site_parts.structures import support_line

_FARTHEST, _DEEPEST = 2.5, 2.0
"""In heights of the wall. Slopes, loads and aquifers beyond are cut off, or the wall would be too small to read."""
_HEADROOM, _BASE, _MARGIN = 16.0, 7.0, 5.0
"""In points: above all else, of the rigid base, and beyond the middle of the pit."""
_NARROW, _LABELS = 0.25, 0.23
"""Fractions of the width: a half pit that is too narrow for its labels, and the margin that then takes them."""


def window_of(site: Site, states: Sequence[SiteState], tiers: int, width: float, most_height: float) -> Window:
    """One window for all the states, `width` points wide, with room above the ground for `tiers` of loads."""
    wall, half = site.wall, site.pit.width / 2
    height = wall.length - wall.top
    installed = {name for state in states for name in state.installed}
    ends = [support_line(site, each, states)[-1] for each in site.supports if each.name in installed]
    behind, in_front = ({state.bank(side).terrain.surface for state in states} for side in SIDES)
    loads = [load for state in states for load in ground_loads(site, state) if load.far < float("inf")]

    bends = [x for outline in behind for x in outline.distances if x < _FARTHEST * height]
    bends += [load.far for load in loads if load.near < _FARTHEST * height]
    right = 1.1 * max(0.8 * height, min(max(bends), _FARTHEST * height), *(x for x, _ in ends))
    berms = min(1.15 * max(outline.distances[-1] for outline in in_front), _FARTHEST * height)
    left = max(0.9 * height, berms, *(-1.1 * x for x, _ in ends if -x < min(0.99 * half, _FARTHEST * height)))
    left = half if half < 1.3 * left else left
    deep = [site.layers[index].top for state in states for index, _ in state.front.heads]
    deep += [zone.bottom for zone in site.improvements] + [load.footing or 0 for load in loads]
    lowest = max(wall.length + 0.15 * height, min(max(deep, default=0), wall.top + _DEEPEST * height))
    bottom = min(site.ground.depth, 0.15 * height + max([lowest, *(depth for _, depth in ends)]))

    waters = [level for state in states for side in SIDES if (level := state.bank(side).water) is not None]
    heads = [head for state in states for side in SIDES for _, head in state.bank(side).heads]
    has_head_load = any(load.vertical or load.moment for state in states for load in state.loads)
    # Each level that must be in view, with the points that it needs above it.
    tops = [(min([wall.top, *waters, *(outline.highest() for outline in in_front)]), _HEADROOM + 18 * has_head_load)]
    tops += [(max(min(heads), wall.top - height), 1.5 * _HEADROOM)] if heads else []
    base = _BASE * (bottom == site.ground.depth)
    tops.append((min(outline.highest(0, _FARTHEST * height) for outline in behind), _HEADROOM + TIER * tiers))
    by_height = max((bottom - level) / (most_height - base - room) for level, room in tops)
    margin: float = _MARGIN * (left == half)
    if left == half and half / max(by_height, (left + right) / width) < _NARROW * width:
        margin = _LABELS * width
    point = max(by_height, (left + right) / (width - margin))
    left += margin * point
    tops.append((min(outline.highest(0, width * point - left) for outline in behind), tops[-1][1]))
    return Window(-left, width * point - left, min(z - room * point for z, room in tops), bottom + base * point, point)
