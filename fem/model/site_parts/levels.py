"""Elevations that were typed where a depth or a height belongs."""

import math
from collections.abc import Iterator

from fem.model.depths import FromElevation, levels_in
from fem.model.site_parts.keys import SiteKeys

_MOSTLY = 0.75
"""A site that gives this fraction of its levels as elevations is written in elevations."""
_ABOVE = 5.0
"""In m: how far above the wall's head and the site's elevations a level is still credible."""


def bare_elevations(site: SiteKeys) -> Iterator[str]:
    """Bare numbers that make sense as elevations, where the rest are elevations or as depths they are out of reach."""
    datum, base = site.ground.elevation, site.ground.depth
    if datum is None:
        return
    levels = {key: depth for key, depth in levels_in(site) if depth or isinstance(depth, FromElevation)}
    elevations = [depth for depth in levels.values() if isinstance(depth, FromElevation)]
    highest = min(0.0, site.wall.top, *elevations) - _ABOVE
    deepest_dig = max(stage.dig or 0.0 for stage in site.stages)
    ranges = {"ground.depth": (site.wall.length, math.inf), "wall.length": (deepest_dig, base)}
    for key, depth in levels.items():
        least, most = ranges.get(key, (0.0 if key.endswith(".dig") else highest, base))
        meant = datum - depth
        is_odd = len(elevations) >= _MOSTLY * len(levels) or (depth > base and not key.startswith("inclinometer"))
        if is_odd and least <= meant <= most and meant != depth and not isinstance(depth, FromElevation):
            yield (
                f"{key} = {depth:g} is a depth, and so at elevation {meant:g}. If it is an elevation, write"
                f" {{ elevation = {depth:g} }}; if not, {{ elevation = {meant:g} }}"
            )


def heights_as_elevations(site: SiteKeys) -> Iterator[str]:
    """Outlines of the retained ground whose height at the wall is the elevation of its head."""
    if not (datum := site.ground.elevation):
        return
    surfaces = {f"stages.{index}.surface": stage.surface for index, stage in enumerate(site.stages)}
    for key, points in ({"ground.surface": site.ground.surface} | surfaces).items():
        height = dict(points or ()).get(0)
        if height is None or height == -site.wall.top:
            continue
        at_head = abs(datum - height - site.wall.top) < 1e-6
        only_as_elevation = -height < min(site.wall.top, 0) - _ABOVE and site.wall.top <= datum - height
        if height and (at_head or only_as_elevation):
            yield (
                f"{key} gives heights above depth 0, so {height:g} is at elevation {datum + height:g}. For an elevation"
                f" of {height:g}, write {height - datum:g}"
            )


def mistyped_levels(site: SiteKeys) -> list[str]:
    return [*bare_elevations(site), *heights_as_elevations(site)]
