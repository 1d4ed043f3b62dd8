"""A drawn phreatic line: the head is the line's height on each vertical, and it may step at a wall."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from fem.arrays import Floats, Ints
from fem.errors import InputError
from fem.mesh.locating import place
from fem.mesh.sides import nodes_by_cell
from fem.staging.setup.schedule import StageState
from fem.staging.setup.topology import Topology
from fem.staging.water.cell_heads import CellHeads, owners

_AT_STEP = 5e-3
"""In m: a node this near a step is on it, as a node this near a support's coordinates is at them."""
_PUDDLE = 0.05
"""In m: free water that is shallower, or that is out of level by less, is slack in the drawing."""
_BESIDE = 0.25
"""In m: a steep fall this near a wall was meant to be on it."""
_SAMPLES = 101


class PhreaticLine:
    """Level beyond its ends."""

    def __init__(self, points: Sequence[tuple[float, float]]) -> None:
        self.points = np.array(points[::-1] if points[-1][0] < points[0][0] else points, dtype=float)

    def level(self, x: Floats, seen_from: Floats | None = None) -> Floats:
        """On a step, the level on the side where the x of `seen_from` lies."""
        level = np.interp(x, *self.points.T)
        for (step, left), (next_x, right) in pairwise(self.points):
            if step == next_x and left != right and seen_from is not None:
                level = np.where(np.abs(x - step) <= _AT_STEP, np.where(seen_from < step, left, right), level)
        return level

    def in_cells(self, topology: Topology) -> CellHeads:
        mesh = topology.mesh
        return CellHeads(topology, self.level(mesh.nodes[nodes_by_cell(mesh), 0], mesh.centres()[owners(mesh), 0]))

    def to_left_of(self, nodes: Floats, edges: Ints) -> Floats:
        """The level of the free water on the left of some edges, at their nodes."""
        run, rise = (nodes[edges[:, 1]] - nodes[edges[:, 0]]).T
        x = nodes[edges, 0]
        return self.level(x, (x.mean(axis=1) - 3 * _AT_STEP * rise / np.hypot(run, rise))[:, None])


def drives_flow(state: StageState, topology: Topology) -> bool:
    """Whether real water would rise somewhere: the line falls steeply, or it falls at all and there is a beam."""
    if not state.water.phreatic:
        return False
    points, x = PhreaticLine(state.water.phreatic).points, topology.mesh.nodes[:, 0]
    is_within = (points[1:, 0] >= x.min()) & (points[:-1, 0] <= x.max())
    run, rise = np.abs(np.diff(points, axis=0))[is_within].T
    return bool(rise.sum() > _PUDDLE and ((rise > run).any() or topology.beams.keys() & state.structures))


def line_warnings(state: StageState, topology: Topology) -> Iterator[str]:
    """Where a stage's line does not fit its ground. A step that nothing holds up is refused."""
    points, key = PhreaticLine(state.water.phreatic).points, f"{state.water_key}.phreatic"
    beams = [edges[:, :2] for name, edges in topology.beams.items() if name in state.structures]
    outline = topology.mesh.nodes[np.concatenate([topology.sides.nodes[topology.exposed(state.cells), :2], *beams])]
    if not len(outline):
        return
    left, right = outline[..., 0].min(), outline[..., 0].max()
    for (end, before), falls_short in ((points[:2], points[0, 0] - left), (points[:-3:-1], right - points[-1, 0])):
        if falls_short > _PUDDLE and (end != before).all():
            yield f"{key} ends on a slope at {place(end)}, short of the mesh's side, and is taken as level from there"
    for start, end in pairwise(points):
        if start[1] == end[1] or end[0] < left - _AT_STEP or start[0] > right + _AT_STEP:
            continue
        samples = np.linspace(start, end, _SAMPLES)
        depth = samples[:, 1] - _highest(outline, samples[:, 0])
        run, rise = np.abs(end - start)
        if rise > run and (depth > _PUDDLE).any() and rise > _PUDDLE:
            problem = f"steps at {place(samples[depth.argmax()])}, where no wall or ground holds the water"
            raise InputError(
                f"{problem} in '{state.name}'; give both points of a step the wall's x, and keep them below its top",
                key,
            )
        for name in _missed_walls(start, end, state, topology) if rise > max(run, _PUDDLE) else ():
            yield (
                f"{key} falls steeply beside '{name}' at {place(start)}, so both its faces have the same water. Give"
                " both points of the step the wall's x; for a wall that leans, use levels"
            )
        free = samples[np.isfinite(depth) & (depth > _PUDDLE)]
        if len(free) and np.ptp(free[:, 1]) > _PUDDLE:
            yield (
                f"{key} lies above the ground near {place(free[len(free) // 2].round(2))}, so free water stands there"
                " with a sloping surface. Draw it level over open water, and along the ground where water seeps out"
            )


def _missed_walls(start: Floats, end: Floats, state: StageState, topology: Topology) -> Iterator[str]:
    """The beams that stand beside a steep piece of the line, but not on it."""
    for name in sorted(topology.beams.keys() & state.structures):
        edges = topology.beams[name]
        run, rise = np.abs(topology.chords(edges)).T
        x, y = topology.mesh.nodes[edges[rise > run].ravel()].T
        x = x[(x > start[0] - _BESIDE) & (x < end[0] + _BESIDE) & (y < max(start[1], end[1]))]
        if len(x) and (start[0] != end[0] or (np.abs(x - start[0]) > _AT_STEP).any()):
            yield name


def _highest(edges: Floats, x: Floats) -> Floats:
    """The greatest y of some edges (edges, 2, 2) on or beside each vertical; -inf where there is none."""
    (x0, y0), (x1, y1) = np.moveaxis(edges, 0, -1)[..., None]
    is_crossed = (np.minimum(x0, x1) - _AT_STEP <= x) & (x <= np.maximum(x0, x1) + _AT_STEP)
    run = np.where(x0 == x1, 1e-300, x1 - x0)
    heights = [y0 + ((x + aside - x0) / run).clip(0, 1) * (y1 - y0) for aside in (-_AT_STEP, _AT_STEP)]
    return np.where(is_crossed, np.maximum(*heights), -np.inf).max(axis=0)
