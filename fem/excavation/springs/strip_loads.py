"""Strip loads behind a spring wall: what they add to the pressure at rest, and to the active and passive limits."""

from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fem.arrays import Floats
from fem.excavation.springs.wedges import Wedges
from fem.model.site_parts.ground import Strip

_POWERS = np.arange(-60, 37) / 12
"""Trial slip surfaces reach 2 to these powers times as far from the wall as the critical one of unloaded ground."""
_DIGITS = 9
"""Edges and loads that agree to so many decimals are the same."""


class Band(NamedTuple):
    """A stretch of the retained ground under one pressure."""

    near: float
    far: float
    load: float


class Uniform(NamedTuple):
    """The face as it would be with one band's load on all the ground."""

    limit: Floats
    wedges: Wedges


def bands_of(strips: Sequence[Strip]) -> list[Band]:
    """All the ground from the wall outward, however its load is divided into strips."""
    spans = [Band(round(s.setback, _DIGITS), round(s.setback + s.width, _DIGITS), s.pressure) for s in strips]
    starts = [(0.0, 0.0)]
    for edge in sorted({edge for span in spans for edge in span[:2]}):
        load = round(sum(span.load for span in spans if span.near <= edge < span.far), _DIGITS)
        if load != starts[-1][1]:
            starts.append((edge, load))
    ends = [edge for edge, _ in starts[1:]] + [np.inf]
    return [Band(near, far, load) for (near, load), far in zip(starts, ends, strict=True) if far > near]


def equivalent_surcharge(bands: Sequence[Band], elastic: Callable[[float, float], Floats], K0: Floats) -> Floats:
    """The surcharge that gives the loads' elastic pressure at rest. No kPa of load counts for more than one of it."""
    loaded = [(band.load, elastic(band.near, band.far - band.near)) for band in bands if band.load]
    surcharge = np.zeros(len(K0))
    for less, more in pairwise(sorted({0.0, *(band.load for band in bands)})):
        pressure = np.sum([unit for load, unit in loaded if load >= more], axis=0)
        surcharge += (more - less) * np.divide(pressure, K0, out=np.ones_like(K0), where=pressure < K0)
    return surcharge


def added_by_surcharge(surcharge: Floats, uniform: Mapping[float, Uniform]) -> Floats:
    """What a surcharge that differs from point to point adds to a limit, interpolated between the bands' loads."""
    added = np.zeros(len(surcharge))
    for less, more in pairwise(sorted(uniform)):
        added += np.clip((surcharge - less) / (more - less), 0, 1) * (uniform[more].limit - uniform[less].limit)
    return added


def added_by_wedge(bands: Sequence[Band], uniform: Mapping[float, Uniform], length: Floats) -> Floats:
    """The rate at which the loads' part of the extreme wedge's force grows with depth. Each point has a `length`.

    A wedge is cut into vertical slices. Each gives the limit pressure at the depth of its base under the load on its
    top, less what the base loses by not lying at the critical angle. So a load on all the ground gives the rule's own
    value, and in uniform sand this is Coulomb's trial wedge. `uniform` has each band's load, and 0.
    """
    unloaded = uniform[0.0]
    sign, cotangent = unloaded.wedges.sign, unloaded.wedges.cotangent
    reach, stations = _integral(cotangent * length), np.arange(len(length) + 1.0)
    # The force has a kink where a surface comes out at the edge of a load, so those surfaces are tried too.
    through_edges = [np.log2(band.near / np.maximum(reach, 1e-12)) for band in bands[1:]]
    powers = np.vstack([_POWERS[:, None] + 0 * reach, *through_edges]).clip(_POWERS[0], _POWERS[-1])
    trial, steepness = np.interp(powers, _POWERS, np.arange(len(_POWERS))), 2**-powers

    tables = {load: _slices(each, cotangent, length) for load, each in uniform.items()}
    force, far = np.zeros_like(powers), np.zeros_like(powers)
    for band in reversed(bands):
        table, near = tables[band.load], np.interp(reach - band.near * steepness, reach, stations)
        to_near = _look_up(table, trial, near)
        force += to_near - _look_up(table, trial, far)
        if sign > 0:  # a tension crack cuts off the slices beyond it, if they would hold the wedge back
            crack = np.clip(table.argmin(axis=1)[trial.astype(int)], far, near)
            force = np.maximum(force, to_near - _look_up(table, trial, crack))
        far = near

    added = np.maximum(sign * force.max(axis=0) - _integral(unloaded.limit * length), 0)
    # No load lowers a limit: an active thrust that has been reached stays, and a resistance counts only if it lasts.
    added = np.maximum.accumulate(added) if sign > 0 else np.minimum.accumulate(added[::-1])[::-1]
    return np.diff(added) / length


def greater_thrust(first: Floats, second: Floats, length: Floats) -> Floats:
    """The pressure whose force, from the ground down to any depth, is the greater of two pressures' forces."""
    return np.diff(np.maximum(_integral(first * length), _integral(second * length))) / length


def _slices(uniform: Uniform, cotangent: Floats, length: Floats) -> Floats:
    """The force of all slices down to each station, negated if passive: (trial surfaces, stations)."""
    wedges = uniform.wedges
    loss = np.maximum(wedges.shortfall(2 ** _POWERS[:, None] * cotangent) - wedges.shortfall(cotangent), 0)
    return _integral((wedges.sign * uniform.limit - loss) * length)


def _integral(parts: Floats) -> Floats:
    return np.insert(np.cumsum(parts, axis=-1), 0, 0.0, axis=-1)


def _look_up(table: Floats, row: Floats, column: Floats) -> Floats:
    """Bilinear interpolation at fractional indices."""
    rows, columns = table.shape
    i, j = np.minimum(row.astype(int), rows - 2), np.minimum(column.astype(int), columns - 2)
    corner, across = i * columns + j, column - j
    upper, lower = (table.take(at) * (1 - across) + table.take(at + 1) * across for at in (corner, corner + columns))
    return upper + (row - i) * (lower - upper)
