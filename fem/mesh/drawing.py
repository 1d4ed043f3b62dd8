"""The geometry behind a mesh: the fewest points, straight lines and plane surfaces that keep all its groups."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fem.arrays import Floats, Ints
from fem.mesh.data import Group, MeshData
from fem.mesh.graphs import components
from fem.mesh.promotion import promoted
from fem.mesh.sides import Sides, edge_keys, segments

_STRAIGHT = 1e-7
"""The sine of a turn that is only rounding."""
_LEVEL = 1e-6  # m


class Surface(NamedTuple):
    loops: list[list[int]]
    """The outer one first. A line's number, from 1, is negative where the loop runs against it."""
    lines: list[int]
    """Those that lie within it, as do `points`."""
    points: list[int]


class Drawing:
    """Points, lines and surfaces are numbered from 1. `members` has those of each group, in the order of `groups`."""

    def __init__(self, given: MeshData, paired_sides: bool = False) -> None:
        """With `paired_sides`, the left and right sides get their points at the same levels."""
        mesh = promoted(given)
        self._nodes, self._sides, self.groups = mesh.nodes, Sides(mesh), mesh.groups
        curves = [group for group in mesh.groups if group.dim == 1]
        patch = _patches(mesh, self._sides, curves)
        sides = self._sides
        bounds = np.flatnonzero((sides.twin < 0) | (patch[sides.cell] != patch[sides.cell[sides.twin]]))
        left_of = zip(
            _pairs(sides.nodes[bounds]), patch[sides.cell[bounds]].repeat(sides.nodes.shape[1] - 1), strict=True
        )
        self._left = dict(left_of)
        self._curves = [dict.fromkeys(_pairs(curve.members)) for curve in curves]
        marked = {node for group in mesh.groups if group.dim == 0 for node in group.members.tolist()}
        runs = self._runs(marked, paired_sides)

        corners = sorted(marked | {run[end] for run in runs for end in (0, -1)}, key=self._reading_order)
        number = {node: index for index, node in enumerate(corners, start=1)}
        self.points: Floats = mesh.nodes[corners]
        self.lines = [(number[run[0]], number[run[-1]]) for run in runs]
        self._signed = {pair: line for line, run in enumerate(runs, start=1) for pair in pairwise(run)}
        self._signed |= {(end, start): -line for (start, end), line in self._signed.items()}

        patch_at = np.full(len(mesh.nodes), -1)
        patch_at[sides.nodes] = patch[sides.cell, None]
        self.surfaces = [Surface(self._loops(own), [], []) for own in range(patch.max() + 1)]
        for line, run in enumerate(runs, start=1):
            if self._faces(run[0], run[1]) == (None, None) and (own := self._within(run, patch)) is not None:
                self.surfaces[own].lines.append(line)
        for node in sorted(marked - {node for run in runs for node in run}):
            if patch_at[node] >= 0:
                self.surfaces[patch_at[node]].points.append(number[node])
        self.members = [self._members(group, number, patch) for group in mesh.groups]

    def _reading_order(self, node: int) -> tuple[float, float]:
        x, y = self._nodes[node].round(6)
        return -y, x

    def _faces(self, start: int, end: int) -> tuple[int | None, int | None]:
        return self._left.get((start, end)), self._left.get((end, start))

    def _runs(self, marked: set[int], paired_sides: bool) -> list[list[int]]:
        """The nodes of each line. One on a physical curve runs as the first such curve does."""
        pieces = [*(pair for curve in self._curves for pair in curve), *self._left]
        around: dict[int, set[int]] = defaultdict(set)
        for start, end in pieces:
            around[start].add(end)
            around[end].add(start)
        corners = marked | {node for node, others in around.items() if not self._goes_through(node, others)}
        if paired_sides:
            x = self._nodes[list(around), 0]
            on_side = np.array(list(around))[(x < x.min() + _LEVEL) | (x > x.max() - _LEVEL)]
            levels = self._nodes[[node for node in on_side if node in corners], 1]
            corners |= {node for node in on_side.tolist() if np.abs(levels - self._nodes[node, 1]).min() < _LEVEL}
        runs, done = [], set()
        for piece in pieces:
            if frozenset(piece) not in done:
                run = list(piece)
                for _ in range(2):
                    while run[-1] not in corners:
                        run += around[run[-1]] - {run[-2]}
                    run.reverse()
                done |= {frozenset(pair) for pair in pairwise(run)}
                runs.append(run)
        return runs

    def _goes_through(self, node: int, others: set[int]) -> bool:
        """Whether one straight line passes the node, with the same things on and beside it."""
        if len(others) != 2:
            return False
        before, after = others
        (ax, ay), (bx, by) = self._nodes[[before, after]] - self._nodes[node]
        curves = [[(node, end) in curve or (end, node) in curve for curve in self._curves] for end in others]
        is_straight = abs(ax * by - ay * bx) <= -_STRAIGHT * (ax * bx + ay * by)
        return bool(is_straight) and curves[0] == curves[1] and self._faces(before, node) == self._faces(node, after)

    def _within(self, run: list[int], patch: Ints) -> int | None:
        """The patch around a line that bounds none, unless it lies clear of the soil."""
        (found,) = np.nonzero(np.isin(self._sides.nodes, run[:2]).sum(axis=1) == 2)
        return int(patch[self._sides.cell[found[0]]]) if len(found) else None

    def _loops(self, patch: int) -> list[list[int]]:
        waiting = {self._signed[pair] for pair, own in self._left.items() if own == patch}
        ends = {line: self.lines[abs(line) - 1][:: np.sign(line)] for line in waiting}
        loops = []
        while waiting:
            loop = [min(waiting, key=abs)]
            while ends[loop[-1]][1] != ends[loop[0]][0]:
                loop.append(min(line for line in waiting - {*loop} if ends[line][0] == ends[loop[-1]][1]))
            waiting -= {*loop}
            loops.append(loop)

        def area(loop: list[int]) -> float:
            corners = self.points[np.array([ends[line] for line in loop]) - 1]
            return float(np.linalg.det(corners - corners[0, 0]).sum())

        return sorted(loops, key=area, reverse=True)

    def _members(self, group: Group, number: dict[int, int], patch: Ints) -> list[int]:
        if group.dim == 0:
            return [number[node] for node in group.members.tolist()]
        if group.dim == 1:
            return list(dict.fromkeys(self._signed[pair] for pair in _pairs(group.members)))
        return [int(own) + 1 for own in np.unique(patch[group.members])]

    def corners_of(self, dim: int, members: Sequence[int]) -> Floats:
        """The coordinates of the points of some entities."""
        if dim == 2:
            members = [line for surface in members for line in self.surfaces[surface - 1].loops[0]]
        numbers = [point for line in members for point in self.lines[abs(line) - 1]] if dim else members
        return self.points[np.array(numbers, dtype=int) - 1]


def _pairs(edges: Ints) -> Iterator[tuple[int, int]]:
    return ((start, end) for start, end in segments(edges).tolist())


def _patches(mesh: MeshData, sides: Sides, curves: Sequence[Group]) -> Ints:
    """A label for each cell, from the top down: cells of the same groups share one, unless a curve parts them."""
    joined = (sides.twin >= 0) & ~np.isin(edge_keys(sides.nodes), [key for c in curves for key in edge_keys(c.members)])
    here, there = sides.cell, sides.cell[sides.twin]
    for group in (group for group in mesh.groups if group.dim == 2):
        joined &= np.isin(here, group.members) == np.isin(there, group.members)
    patch = components(here[joined], there[joined], mesh.cell_count)
    x, y = (np.bincount(patch, values) / np.bincount(patch) for values in mesh.centres().T)
    return np.argsort(np.lexsort([x, -y.round(6)]))[patch]
