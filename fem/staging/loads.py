"""The external forces of a stage: weight, water, inertia and the model's loads."""

import numpy as np

from fem.arrays import Floats, Ints, Mask
from fem.elements.block import PER_NODE, Block, by_node
from fem.errors import InputError
from fem.mesh.locating import place
from fem.mesh.sides import EdgeRule, reverse
from fem.model.fe import FEModel, Load
from fem.model.soil import at_height
from fem.staging.parts.structures import Structures
from fem.staging.setup.schedule import StageState
from fem.staging.setup.topology import Topology, is_along
from fem.staging.soil_mass import SoilMass
from fem.staging.water.groundwater import Groundwater
from fem.staging.water.westergaard import westergaard

_UPRIGHT = 1e-6
"""Run over rise of an edge that has no upper face."""


class Loading:
    """`total` has a force for each DOF. `in_use` marks the DOFs that belong to an active element."""

    def __init__(self, topology: Topology, state: StageState, structures: Structures, in_use: Mask) -> None:
        self._topology, self._state, self._in_use = topology, state, in_use.reshape(-1, PER_NODE)
        self._beams = {name: beam for name, beam in structures.beams.items() if name in state.structures}
        self._forces = np.zeros(len(in_use))
        self.body_forces: dict[Block, Floats] = {}
        """By cell and DOF, for each block of soil."""
        self.pressure_jumps: list[tuple[Ints, Floats]] = []
        """Sides, and the seepage forces at their nodes."""
        self.pressed: dict[str, Ints] = {}
        """By the key of a pressure, its edges, each with the loaded soil on its left."""
        self._along: list[tuple[Ints, Floats]] = []
        self._inertia: list[tuple[Ints, Floats]] = []
        for beam in self._beams.values():
            beam.line_load = np.zeros_like(beam.line_load)

    def total(self) -> Floats:
        forces = self._forces.copy()
        for beam in self._beams.values():
            np.add.at(forces, beam.dofs, beam.nodal_loads())
        return forces

    def on_edges(self, edges: Ints) -> Floats:
        """The forces at the nodes of some edges from all that acts along them, but for a beam's `line_load`."""
        return self._to_left(self._along, edges) + reverse(self._to_left(self._along, reverse(edges)))

    def free_water_inertia(self, edges: Ints) -> Floats:
        """The part of `on_edges` that is the inertia of free water on their left."""
        return self._to_left(self._inertia, edges)

    def _to_left(self, applied: list[tuple[Ints, Floats]], edges: Ints) -> Floats:
        """Those of the applied forces that were given for these edges, running this way."""
        found, origin = np.zeros((*edges.shape, 2)), self._topology.origin
        keys = edges[:, :2] @ [len(origin), 1]
        order = np.argsort(keys)
        for loaded, forces in applied:
            own = origin[loaded[:, :2]] @ [len(origin), 1]
            row = order[np.searchsorted(keys, own, sorter=order).clip(max=len(keys) - 1)]
            np.add.at(found, row[keys[row] == own], forces[keys[row] == own])
        return found

    def _apply(self, edges: Ints, forces: Floats) -> None:
        np.add.at(by_node(self._forces), edges, forces)
        self._along.append((edges, forces))

    def add_weights(self, model: FEModel, soil: SoilMass, water: Groundwater) -> None:
        kh = self._state.stage.kh
        dry = soil.per_material(lambda material: material.gamma)
        saturated = soil.per_material(lambda material: material.saturated_weight)
        for block, cells in soil.parts():
            force = water.body_force(block, dry[cells], saturated[cells], kh) * block.volume[..., None]
            self.body_forces[block] = (block.functions.T @ force).reshape(block.dofs.shape)
            self._forces += np.bincount(block.dofs.ravel(), self.body_forces[block].ravel(), len(self._forces))
        for name in self._beams:
            edges = self._topology.beams[name]
            self._spread(edges, -model.beams[name].weight * np.array([kh, 1.0]))
            if not water.is_dry:
                self._apply(edges, water.forces_on_beam(edges, soil.cells))

    def add_pressure_jumps(self, water: Groundwater, sides: Ints) -> None:
        self.pressure_jumps.append((sides, water.jump_forces(sides, self._state.cells)))
        np.add.at(by_node(self._forces), self._topology.side_nodes[sides], self.pressure_jumps[-1][1])

    def add_free_water_inertia(self, water: Groundwater, open_sides: Ints) -> None:
        beams = [self._topology.beams[name] for name in self._beams]
        edges, level = water.free_water_faces(beams, open_sides, self._state.cells)
        inertia = self._state.stage.kh * water.gamma
        self._inertia.append((edges, westergaard(self._topology.mesh.nodes, edges, level, inertia)))
        self._apply(*self._inertia[-1])

    def add(self, load: Load, key: str) -> None:
        group = self._topology.mesh.group(load.on, [1, 0])
        if load.moment and (group.dim or not self._in_use[group.members, 2].all()):
            raise InputError("acts only on a physical point of a beam that is present", f"{key}.moment")
        if group.dim == 0:
            acts = self._in_use[group.members, 0].all()  # an absent point would take its share with it
            share = np.array([load.fx, load.fy, load.moment]) / len(group.members)  # the load is the group's total
            np.add.at(self._forces.reshape(-1, PER_NODE), group.members, share)
        else:
            acts = self._spread(group.members, np.array([load.fx, load.fy]))
            if load.pressure:
                acts = self._press(group.members, load, key)
        if not acts and self._state.introduces(key) and (load.fx or load.fy or load.pressure):
            problem = f"{'' if group.dim else 'a point of '}'{load.on}' touches no soil or beam that is present"
            raise InputError(f"{problem}; load it once there is some, or embed it in the mesh", f"{key}.on")

    def _faces(self, edges: Ints) -> tuple[Ints, Mask, Mask]:
        """The side of an active cell on each edge, and whether there is one to the left, and to the right."""
        left, right = sides = self._topology.beside(edges)
        has_left, has_right = self._topology.is_present(sides, self._state.cells)
        return np.where(has_left, left, right), has_left, has_right

    def _spread(self, edges: Ints, per_metre: Floats) -> bool:
        """A force along some edges. Says whether any of them is there to take it."""
        sides, has_left, has_right = self._faces(edges)
        in_soil = has_left | has_right
        loaded = self._topology.outer_nodes(sides[in_soil])
        rule = EdgeRule(self._topology.mesh.nodes, loaded)
        self._apply(loaded, rule.lump(rule.lengths[..., None] * per_metre))
        in_air = edges[~in_soil]
        for name, beam in self._beams.items():
            own = self._topology.beams[name]
            beam.line_load[np.repeat(is_along(own, in_air), edges.shape[1] - 1)] += per_metre
            in_air = in_air[~is_along(in_air, own)]
        return len(in_air) < len(edges)

    def _press(self, edges: Ints, load: Load, key: str) -> bool:
        nodes = self._topology.mesh.nodes
        _, has_left, has_right = self._faces(edges)
        run, rise = self._topology.chords(edges).T
        buried = has_left & has_right
        if (upright := buried & (np.abs(run) <= _UPRIGHT * np.abs(rise))).any():
            problem = f"has soil on both sides at {place(nodes[edges[upright][0, 0]])}, and so no direction"
            raise InputError(f"{problem}; use fx instead", f"{key}.pressure")
        for name in self._beams if self._state.introduces(key) else ():
            if is_along(edges[~has_left & ~has_right], self._topology.beams[name]).any():
                problem = f"has no direction where '{name}' has no soil beside it"
                raise InputError(f"{problem}; use fx and fy instead", f"{key}.pressure")
        # A buried pressure acts on the soil beneath it.
        turned = np.where(np.where(buried, run < 0, has_left)[:, None], edges, reverse(edges))[has_left | has_right]
        self.pressed[key] = turned
        loaded = self._topology.outer_nodes(self._topology.sides.left_of(turned))
        rule = EdgeRule(nodes, loaded)
        pressure = at_height(load.pressure or 0.0, rule.points[..., 1], self._topology.top)
        self._apply(loaded, rule.lump(pressure[..., None] * rule.leftward))
        return len(loaded) > 0
