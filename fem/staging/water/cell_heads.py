"""Heads at the nodes of each cell, so that they can jump from one cell to the next."""

from dataclasses import dataclass

import numpy as np

from fem.arrays import Floats, Ints
from fem.elements.continuum import Continuum
from fem.mesh.data import MeshData
from fem.staging.setup.topology import Topology


@dataclass(frozen=True, eq=False)
class CellHeads:
    """`values` are in the order of `nodes_by_cell`, for every cell, active or not."""

    topology: Topology
    values: Floats

    def within(self, block: Continuum) -> Floats:
        """For a block's active cells: (cells, nodes)."""
        start = 0
        for rows in self.topology.mesh.cells.values():
            if rows.shape[1] == block.rows.shape[1]:
                break
            start += rows.size
        return self.values[start : start + rows.size].reshape(rows.shape)[block.active]

    def along(self, sides: Ints) -> Floats:
        """(sides, nodes)."""
        return self.values[self.topology.sides.positions[sides]]

    def of_cell(self, cell: int) -> Floats:
        return self.values[owners(self.topology.mesh) == cell]


def owners(mesh: MeshData) -> Ints:
    """The cell of each entry of `nodes_by_cell`."""
    counts = np.concatenate([np.full(len(rows), rows.shape[1]) for rows in mesh.cells.values()])
    return np.repeat(np.arange(len(counts)), counts)
