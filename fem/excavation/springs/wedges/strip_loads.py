"""Strip loads behind a spring wall: what they add to the active and passive limits of level ground."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fem.arrays import Floats
from fem.excavation.springs.points import integral
from fem.excavation.springs.wedges.coulomb import Wedges, lasting
from fem.model.site_parts.ground import Strip

_POWERS = np.arange(-60, 37) / 12
"""Trial slip surfaces reach 2 to these powers times as far from the wall as the critical one of unloaded ground."""
_DIGITS = 9
"""Edges and loads that agree to so many decimals are the same."""


Stack = tuple[tuple[float, float], ...]
"""The loads over one place, from the top down: each one's depth, and the sum of all down to it."""
ON_SURFACE = -np.inf
"""The depth of a load that is not buried."""


class Band(NamedTuple):
    """A stretch of the retained ground under one set of loads."""

    near: float
    far: float
    stack: Stack


class Uniform(NamedTuple):
    """The face as it would be with one band's load on all the ground."""

    limit: Floats
    wedges: Wedges


def bands_of(strips: Sequence[Strip]) -> list[Band]:
    """All the ground from the wall outward, however its load is divided into strips."""
    spans = [(round(strip.setback, _DIGITS), round(strip.setback + strip.width, _DIGITS), strip) for strip in strips]
    starts: list[tuple[float, Stack]] = [(0.0, ())]
    for edge in sorted({edge for span in spans for edge in span[:2]}):
        here = [strip for near, far, strip in spans if near <= edge < far and strip.pressure]
        loads = [(ON_SURFACE if strip.depth is None else float(strip.depth), strip.pressure) for strip in here]
        depths = sorted({depth for depth, _ in loads})
        stack = tuple((depth, round(sum(load for at, load in loads if at <= depth), _DIGITS)) for depth in depths)
        if stack != starts[-1][1]:
            starts.append((edge, stack))
    ends = [edge for edge, _ in starts[1:]] + [np.inf]
    return [Band(near, far, stack) for (near, stack), far in zip(starts, ends, strict=True) if far > near]


def loads_of(bands: Sequence[Band]) -> list[float]:
    """Every pressure that the strips put on some of the ground, and 0."""
    return sorted({0.0, *(load for band in bands for _, load in band.stack)})


def added_by_surcharge(surcharge: Floats, limits: Mapping[float, Floats]) -> Floats:
    """What a surcharge that differs from point to point adds to a limit, interpolated between some loads' limits."""
    added = np.zeros(len(surcharge))
    for less, more in pairwise(sorted(limits)):
        added += np.clip((surcharge - less) / (more - less), 0, 1) * (limits[more] - limits[less])
    return added


def added_by_wedge(bands: Sequence[Band], uniform: Mapping[Stack, Uniform], top: float, length: Floats) -> Floats:
    """The rate at which the loads' part of the extreme wedge's force grows with depth.

    A wedge is cut into vertical slices. Each gives the limit pressure at the depth of its base under the load on its
    top, less what the base loses by not lying at the critical angle. So a load on all the ground gives the rule's own
    value, and in uniform sand this is Coulomb's trial wedge. `uniform` has each band's stack, and the empty one.
    The points run down from the depth `top`, each for its `length`.
    """
    unloaded = uniform[()]
    sign, cotangent = unloaded.wedges.sign, unloaded.wedges.cotangent
    reach, stations = integral(cotangent * length), np.arange(len(length) + 1.0)
    # The force has a kink where a surface comes out at the edge of a load, so those surfaces are tried too.
    edges = {(band.near, ON_SURFACE) for band in bands[1:]}
    edges |= {(x, depth) for band in bands for x in band[:2] for depth, _ in band.stack if depth > top and x}
    depths = top + integral(length)
    through_edges = [np.log2(x / np.maximum(reach - np.interp(z, depths, reach), 1e-12)) for x, z in sorted(edges)]
    powers = np.vstack([_POWERS[:, None] + 0 * reach, *through_edges]).clip(_POWERS[0], _POWERS[-1])
    trial, steepness = np.interp(powers, _POWERS, np.arange(len(_POWERS))), 2**-powers

    tables = {stack: _slices(each, cotangent, length) for stack, each in uniform.items()}
    force, far = np.zeros_like(powers), np.zeros_like(powers)
    for band in reversed(bands):
        table, near = tables[band.stack], np.interp(reach - band.near * steepness, reach, stations)
        to_near = _look_up(table, trial, near)
        force += to_near - _look_up(table, trial, far)
        if sign > 0:  # a tension crack cuts off the slices beyond it, if they would hold the wedge back
            crack = np.clip(table.argmin(axis=1)[trial.astype(int)], far, near)
            force = np.maximum(force, to_near - _look_up(table, trial, crack))
        far = near

    return np.diff(lasting(sign * force.max(axis=0) - integral(unloaded.limit * length), sign)) / length


def greater_thrust(first: Floats, second: Floats, length: Floats) -> Floats:
    """The pressure whose force, from the ground down to any depth, is the greater of two pressures' forces."""
    return np.diff(np.maximum(integral(first * length), integral(second * length))) / length


def _slices(uniform: Uniform, cotangent: Floats, length: Floats) -> Floats:
    """The force of all slices down to each station, negated if passive: (trial surfaces, stations)."""
    wedges = uniform.wedges
    loss = np.maximum(wedges.shortfall(2 ** _POWERS[:, None] * cotangent) - wedges.shortfall(cotangent), 0)
    return integral((wedges.sign * uniform.limit - loss) * length)


def _look_up(table: Floats, row: Floats, column: Floats) -> Floats:
    """Bilinear interpolation at fractional indices."""
    rows, columns = table.shape
    i, j = np.minimum(row.astype(int), rows - 2), np.minimum(column.astype(int), columns - 2)
    corner, across = i * columns + j, column - j
    upper, lower = (table.take(at) * (1 - across) + table.take(at + 1) * across for at in (corner, corner + columns))
    return upper + (row - i) * (lower - upper)
