"""Fixities and prescribed displacements, and the reactions that each group takes."""

import numpy as np

from fem.arrays import Floats, Ints, Mask
from fem.elements.block import PER_NODE
from fem.errors import InputError
from fem.mesh.data import Group
from fem.mesh.locating import place
from fem.model.fe import FEModel
from fem.records.profiles import Reaction
from fem.solver.equations import Equations
from fem.staging.setup.schedule import StageState
from fem.staging.setup.topology import Topology


class Restraints:
    """A stage's constrained DOFs. One that two groups share belongs to a displacement, or else to the first."""

    def __init__(self, model: FEModel, topology: Topology, state: StageState, node_count: int) -> None:
        self._topology = topology
        self.groups: list[str] = []
        self._owner = np.full((node_count, PER_NODE), -1)
        self._target = np.full((node_count, PER_NODE), np.nan)
        self._is_driven = np.zeros((node_count, PER_NODE), dtype=bool)
        self.moved: dict[str, Ints] = {}
        """The nodes of each displacement that this stage states."""
        for key, given in state.displacements.items():
            for axis, value in enumerate((given.ux, given.uy)):
                if value is not None:
                    nodes = self._constrain(given.on, topology.boundary(given.on, key), "xy"[axis])
                    self._is_driven[nodes, axis] |= value != 0
                    if state.introduces(key):
                        self._move(nodes, axis, value, key)
        if model.fixities is None:
            default = {"base": "xy"} if model.tied_sides else {"base": "xy", "sides": "x"}
            held = {name: (topology.outline(name), axes) for name, axes in default.items()}
        else:
            held = {name: (topology.boundary(name, f"fixities.{name}"), axes) for name, axes in model.fixities.items()}
        self.fixities = {name: (axes, self._constrain(name, group, axes)) for name, (group, axes) in held.items()}
        """The directions and the nodes of each."""

    def _constrain(self, name: str, group: Group, directions: str) -> Ints:
        if name not in self.groups:
            self.groups.append(name)
        nodes = self._topology.constrained_nodes(group)
        for axis in map("xyr".index, directions):
            # Where a wall with interfaces is driven past a fixity, the soil at their corner must be free to give way.
            is_free = (self._owner[nodes, axis] < 0) & ~self._is_driven[self._topology.origin[nodes], axis]
            self._owner[nodes[is_free], axis] = self.groups.index(name)
        return nodes

    def _move(self, nodes: Ints, axis: int, value: float, key: str) -> None:
        if len(clash := nodes[np.abs(self._target[nodes, axis] - value) > 0]):
            where = place(self._topology.mesh.nodes[clash[0]])
            raise InputError(f"moves the node at {where} otherwise than an earlier entry; make them agree", key)
        self._target[nodes, axis] = value
        self.moved[key] = nodes

    @property
    def constrained(self) -> Mask:
        return self._owner.ravel() >= 0

    def imposed(self, displacement: Floats, equations: Equations) -> Floats:
        """By unknown: how far each has yet to be moved."""
        stated = np.flatnonzero(~np.isnan(self._target.ravel()))
        imposed = np.zeros(equations.count + 1)
        imposed[equations.number[stated]] = self._target.ravel()[stated] - displacement[stated]
        return imposed[:-1]

    def reactions(self, forces: Floats, equations: Equations) -> dict[str, Reaction]:
        """From the forces by unknown."""
        owner = np.full(equations.count + 1, len(self.groups))
        np.minimum.at(owner, equations.number[self.constrained], self._owner.ravel()[self.constrained])
        totals = np.zeros((len(self.groups) + 1, PER_NODE))
        np.add.at(totals, (owner[:-1], equations.dof_of % PER_NODE), forces)
        return {name: Reaction(*totals[number, :2].tolist()) for number, name in enumerate(self.groups)}
