"""A wall's diagrams from head to toe, for a site and for any mesh."""

from collections.abc import Iterable, Sequence

import numpy as np

from fem.arrays import Floats
from fem.records.profiles import BeamProfile, Fields, WallProfile

_DECIMALS = 8
"""Levels that agree to so many are one."""


class Stations:
    """Joins values at both ends of each of the wall's segments into one list, top to toe."""

    def __init__(self, depths: Floats, jumps: Iterable[float]) -> None:
        """`depths` are those of the nodes. Both values are kept at the node nearest each jump."""
        is_jump = np.zeros(len(depths), dtype=bool)
        is_jump[[np.abs(depths - depth).argmin() for depth in jumps]] = True
        starts_anew = np.column_stack([is_jump[:-1], np.ones(len(depths) - 1, dtype=bool)])
        starts_anew[0, 0] = False
        self._station = np.cumsum(starts_anew.ravel())
        # Weighting by length keeps the integral of a pressure.
        lengths = np.repeat(np.diff(depths), 2)
        self._share = lengths / np.bincount(self._station, lengths)[self._station]
        self.depth: Floats = np.zeros(self._station[-1] + 1)
        self.depth[self._station] = np.repeat(depths, 2)[1:-1]

    def join(self, ends: Floats) -> Floats:
        return np.bincount(self._station, self._share * ends.ravel())

    def profile(self, **ends: Floats) -> WallProfile:
        return WallProfile(depth=self.depth, **{name: self.join(values) for name, values in ends.items()})


def wall_profile(
    beams: Sequence[BeamProfile], behind: int, jumps: Iterable[float], free_field: Fields | None = None
) -> WallProfile:
    """Upright beams as one wall, in any order and direction. Depth is -y; so are `jumps`.

    `behind` is the sign of x toward the retained ground. Deflection counts from the far side of `free_field`, if given.
    """
    columns = wall_columns(beams, behind, jumps, free_field)
    del columns["x"]
    return WallProfile(**columns)


def wall_columns(
    beams: Sequence[BeamProfile], behind: int, jumps: Iterable[float], free_field: Fields | None
) -> dict[str, Floats]:
    """The arrays of `wall_profile`, and `x`. Beams on one curve add their forces; a gap between beams is left out."""
    parts = [_downward(beam, behind) for beam in beams]
    ends = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    depth = ends.pop("depth")
    if free_field:
        ends["deflection"] = ends["deflection"] + behind * _far_side(free_field, -depth)
    _, first, node = np.unique(depth.round(_DECIMALS), return_index=True, return_inverse=True)
    depths, row = depth.ravel()[first], node.reshape(-1, 2)[:, 0]
    count = np.bincount(row, minlength=len(depths) - 1)
    stations = Stations(depths, [*jumps, *depths[:-1][count == 0], *depths[1:][count == 0]])
    columns = {"depth": stations.depth}
    for name, values in ends.items():
        total = np.column_stack([np.bincount(row, end, len(count)) for end in values.T])
        columns[name] = stations.join(total if name in ("moment", "shear", "axial") else total / count.clip(1)[:, None])
    is_wall = stations.join(count.repeat(2).astype(float)) > 0
    return {name: column[is_wall] for name, column in columns.items()}


def _downward(beam: BeamProfile, behind: int) -> dict[str, Floats]:
    """The values at the top and bottom of each segment, in a wall's signs."""
    falls = (beam.y[1::2] < beam.y[::2]).repeat(2)
    back_is_left = falls == (behind > 0)
    values = {
        "depth": 0.0 - beam.y,
        "x": beam.x,
        "deflection": -behind * beam.ux,
        "moment": np.where(back_is_left, beam.moment, -beam.moment),
        "shear": behind * beam.shear,
        "axial": beam.axial,
    }
    for kind in ("pressure", "water"):
        left, right = getattr(beam, f"{kind}_left"), getattr(beam, f"{kind}_right")
        values[f"{kind}_back"], values[f"{kind}_front"] = np.where(back_is_left, [left, right], [right, left])
    order = np.arange(len(falls)) ^ ~falls
    return {name: column[order].reshape(-1, 2) for name, column in values.items()}


def _far_side(fields: Fields, y: Floats) -> Floats:
    """The horizontal movement of the ground's far side, which is none but in an earthquake."""
    far = np.flatnonzero(fields.points[:, 0] == fields.points[:, 0].max())
    far = far[np.argsort(fields.points[far, 1])]
    return np.interp(y, fields.points[far, 1], fields.point_data["displacement"][far, 0])
