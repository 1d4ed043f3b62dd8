"""The soil as triangles and outlines, and the part of it that is worth a picture."""

from collections.abc import Sequence

import numpy as np

from fem.arrays import Floats, Ints
from fem.mesh.shapes import SHAPES
from fem.records.profiles import Fields
from fem.records.stage import StageRecord
from fem.view.fields.picture import Frame

_CORNERS_OF_QUAD = [[0, 4, 7], [1, 5, 4], [2, 6, 5], [3, 7, 6]]
_TRIANGLES = {
    "triangle": [[0, 1, 2]],
    "triangle6": [[0, 3, 5], [1, 4, 3], [2, 5, 4], [3, 4, 5]],
    "quad": [[0, 1, 2], [0, 2, 3]],
    "quad8": [*_CORNERS_OF_QUAD, [4, 5, 6], [4, 6, 7]],
    "quad9": [*_CORNERS_OF_QUAD, [4, 5, 8], [5, 6, 8], [6, 7, 8], [7, 4, 8]],
}
_REACH = np.array([1.4, 0.7])  # wall lengths shown beside a wall and below its toe
_MOVING = 0.1  # fraction of the largest movement above which ground is shown


def triangles(fields: Fields) -> tuple[Ints, Ints]:
    """Triangles through every node, and the cell that each is part of."""
    parts = [rows[:, _TRIANGLES[shape]] for shape, rows in fields.cells.items()]
    pieces = np.concatenate([np.full(len(part), part.shape[1]) for part in parts])
    return np.concatenate([part.reshape(-1, 3) for part in parts]), np.arange(len(pieces)).repeat(pieces)


def areas(corners: Floats) -> Floats:
    """Of triangles, from the three points of each."""
    return np.abs(np.linalg.det(corners[:, 1:] - corners[:, :1])) / 2


def edges(fields: Fields) -> Ints:
    """Every cell's sides as pairs of nodes, so that an inner side comes twice."""
    sides = [rows[:, SHAPES[shape].sides] for shape, rows in fields.cells.items()]
    halves = [side[..., [0, 2, 2, 1]] if side.shape[-1] == 3 else side for side in sides]
    return np.sort(np.concatenate([half.reshape(-1, 2) for half in halves]), axis=1).astype(np.int64)


def outline(fields: Fields) -> Ints:
    """The sides that only one cell has."""
    pairs = edges(fields)
    _, first, count = np.unique(pairs[:, 0] * len(fields.points) + pairs[:, 1], return_index=True, return_counts=True)
    return pairs[first[count == 1]]


def contour(corners: Floats, values: Floats, level: float) -> Floats:
    """Where a field passes a level, as segments. Both arrays are by triangle and corner.

    Any further columns of `corners`, after x and y, are interpolated too.
    """
    above = values > level
    crossed = above[:, 0] != above[:, 1]
    crossed |= above[:, 0] != above[:, 2]
    triangle, start = np.nonzero(above[crossed] != np.roll(above[crossed], -1, axis=1))
    corners, values, end = corners[crossed], values[crossed], (start + 1) % 3
    share = (level - values[triangle, start]) / (values[triangle, end] - values[triangle, start])
    ends = corners[triangle, start] + share[:, None] * (corners[triangle, end] - corners[triangle, start])
    return ends.reshape(-1, 2, corners.shape[-1])


def ponds(stage: StageRecord) -> Floats:
    """Standing water as upright strips: (strips, 4, 2), with two corners on the bed and then two on the surface."""
    strips = [np.empty((0, 4, 2))]
    for water in (each for each in stage.conditions if each.kind == "water"):
        bed, level = water.segments, water.vectors[:, None, 1:]
        height, fall = bed[..., 1:] - level, bed[..., 1:] - bed[:, ::-1, 1:]
        bed = bed + (bed[:, ::-1] - bed) * np.divide(height, fall, out=np.zeros_like(fall), where=height > 0)
        strips.append(np.concatenate([bed, bed[:, ::-1] * [1, 0] + level * [0, 1]], axis=1))
    return np.concatenate(strips)


def whole(stages: Sequence[StageRecord]) -> Frame:
    """All the soil, structures and standing water of all stages."""
    present = [stage.fields for stage in stages if stage.fields]
    parts = [points for fields in present for points in (fields.points, _members(fields))]
    return Frame.around(np.concatenate([*parts, *(ponds(stage).reshape(-1, 2) for stage in stages)]))


def zone_of_influence(stages: Sequence[StageRecord]) -> Frame:
    """The ground near an excavation's wall, or else where things move. One frame serves all stages."""
    everything = whole(stages)
    affected = []
    for stage in stages:
        if not (fields := stage.fields):
            continue
        affected.append(_members(fields))
        if stage.wall and len(wall := _members(fields, "beam")):
            affected.append(np.reshape(Frame.around(wall), (2, 2)).T + np.outer([-1, 1], _REACH * stage.wall.depth[-1]))
        else:
            for name in fields.point_data.keys() & {"displacement", "mechanism"}:
                size = np.hypot(*fields.point_data[name].T)
                affected.append(fields.points[size > _MOVING * size.max()])
    points = np.concatenate(affected)
    if not len(points) or not np.ptp(points, axis=0).max():
        return everything
    has_wall = any(stage.wall for stage in stages)
    frame = Frame.around(points, 0 if has_wall else 0.3 * np.ptp(points, axis=0).max()).within(everything)
    return frame if frame.width * frame.height < 0.7 * everything.width * everything.height else everything


def _members(fields: Fields, kind: str | None = None) -> Floats:
    ends = [member.segments.reshape(-1, 2) for member in fields.members if kind in (None, member.kind)]
    return np.concatenate([np.empty((0, 2)), *ends])
