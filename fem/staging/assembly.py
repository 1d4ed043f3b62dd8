"""A model as a system of elements, set up for one stage at a time."""

import numpy as np

from fem.arrays import Floats, Ints, Mask
from fem.elements.block import PER_NODE, by_node
from fem.errors import InputError
from fem.mesh.data import MeshData
from fem.mesh.locating import place
from fem.model.fe import FEModel
from fem.solver.system import System, UnconstrainedError
from fem.staging.at_rest import set_at_rest
from fem.staging.loads import Loading
from fem.staging.parts.restraints import Restraints
from fem.staging.parts.structures import Structures
from fem.staging.setup.meshing import mesh_of
from fem.staging.setup.schedule import StageState, schedule
from fem.staging.setup.topology import Topology, is_along
from fem.staging.soil_mass import SoilMass
from fem.staging.water.groundwater import Groundwater
from fem.staging.water.overburden import with_ratios

_TOO_FAR = 1 / 20
"""Fraction of the mesh's size: a movement that counts as a collapse."""


class Assembly:
    """After `set_up`, `state` is the stage's, `beams` has the edges of its beams, `external` its forces by unknown."""

    def __init__(self, model: FEModel, mesh: MeshData | None = None) -> None:
        """`mesh` is the model's, if it has been read already."""
        self.model = model
        self.topology = Topology(model, mesh or mesh_of(model))
        self.states = schedule(model, self.topology)
        self.soil = SoilMass(model, self.topology)
        self.structures = Structures(model, self.topology, self.soil, self.states)
        dof_count = PER_NODE * self.structures.node_count
        blocks = [*self.soil.blocks, *self.structures.blocks]
        size = self.topology.size
        self.system = System(blocks, dof_count, size, _TOO_FAR * size, self.topology.mesh.nodes)
        self.in_use: Mask = np.zeros(dof_count, dtype=bool)

    def set_up(self, state: StageState, *, at_rest: bool = False, drained: bool = False) -> None:
        """Change over to a stage's elements, restraints, water and loads. Nothing is solved."""
        self.state = state
        self.beams = {name: edges for name, edges in self.topology.beams.items() if name in state.structures}
        self.soil.set_up(state.cells, state.materials, drained or state.stage.drained)
        self.restraints = Restraints(self.model, self.topology, state, self.structures.node_count)
        self.water = with_ratios(self.soil, self._groundwater())
        if at_rest:
            set_at_rest(self.soil, self.water)
        self.structures.set_up(state, self.water)
        self._arrange()
        self.loading = loading = Loading(self.topology, state, self.structures, self.in_use)
        loading.add_weights(self.model, self.soil, self.water)
        if self.water.can_jump:
            loading.add_pressure_jumps(self.water, np.append(self.open_sides(), self._inner_sides()))
        if state.stage.kh and not state.water.is_dry:
            loading.add_free_water_inertia(self.water, self.open_sides())
        for key, load in state.loads.items():
            loading.add(load, key)
        self.external: Floats = self.system.equations.gather(loading.total())

    def keep_support(self, before: StageState) -> None:
        """Leave on the faces dug since `before` the support that the stage's `relaxation` does not take away."""
        topology, equations = self.topology, self.system.equations
        nodes = topology.side_nodes[(before.cells & ~self.state.cells)[topology.sides.cell]]
        on_face = np.zeros(len(self.in_use))
        by_node(on_face)[np.flatnonzero(np.isin(topology.origin, topology.origin[nodes]))] = 1
        is_kept = (equations.gather(on_face) > 0) & (np.arange(equations.count) < self.system.free)
        released = self.external - self.system.internal_forces()
        self.external = self.external - (1 - self.state.stage.relaxation) * released * is_kept

    def reset_displacements(self) -> None:
        """Count displacements, and the total strains that go with them, from here."""
        self.system.displacement = np.zeros_like(self.system.displacement)
        for block in self.soil.blocks:
            block.state = block.state | {"strain": np.zeros_like(block.state["strain"])}
        for beam in self.structures.beams.values():
            beam.state = beam.state | {"moved": np.zeros_like(beam.state["moved"])}

    def soil_ages(self) -> Ints:
        """For each cell, the number of stages that it has been present for, up to this one."""
        age = np.zeros(len(self.state.cells), dtype=int)
        for earlier in self.states:
            age = (age + 1) * earlier.cells
            if earlier.key == self.state.key:
                break
        return age

    def reduce_strength(self, factor: float) -> None:
        self.soil.reduce_strength(factor)
        for interface in self.structures.interfaces.values():
            interface.reduce_strength(factor)

    def _arrange(self) -> None:
        tied = self.topology.facing_nodes if self.model.tied_sides else None
        masters = PER_NODE * self.structures.masters(self.state.structures, tied)[:, None] + np.arange(PER_NODE)
        masters[:, 2] = PER_NODE * np.arange(len(masters)) + 2
        self._check_supports(masters[:, 0] // PER_NODE)
        try:
            self.system.arrange(self.restraints.constrained, masters.ravel())
        except UnconstrainedError as error:
            raise self._unconstrained(error.mode) from None
        equations = self.system.equations
        was_in_use, self.in_use = self.in_use, equations.number < equations.count
        self.system.displacement = self.system.displacement * was_in_use  # new fill starts from where it is placed
        for key, nodes in self.restraints.moved.items():
            if not self.in_use[PER_NODE * nodes].any():
                raise InputError("touches no soil or beam that is present; move it once there is some", f"{key}.on")

    def _check_supports(self, masters: Ints) -> None:
        solid = np.zeros(len(masters), dtype=bool)
        for block in (*self.soil.blocks, *self.structures.beams.values(), *self.structures.geogrids.values()):
            solid[masters[block.dofs // PER_NODE]] = True
        for name, placed in self.structures.supports.items():
            if name in self.state.structures and not solid[masters[placed.ends]].all():
                problem = f"'{name}' has no soil or beam to hold in '{self.state.name}'"
                raise InputError(f"{problem}; activate it later, or deactivate it first", f"supports.{name}.at")

    def _unconstrained(self, mode: Floats) -> InputError:
        movement = by_node(mode)[: len(self.topology.mesh.nodes)]
        node = int(np.linalg.norm(movement, axis=1).argmax())
        axis = "xy"[int(np.abs(movement[node]).argmax())]
        where = place(self.topology.mesh.nodes[node])
        problem = f"nothing holds the model in '{self.state.name}': the part at {where} can move freely in {axis}"
        return InputError(f"{problem}. Add a fixity or a support, or join that part to the rest", "fixities")

    def _beam_sides(self) -> Mask:
        return is_along(self.topology.sides.nodes, *self.beams.values())

    def _constrained_sides(self) -> Mask:
        """For each side, whether it is constrained in x, and in y."""
        every_side = np.arange(len(self.topology.side_nodes))
        constrained = self.restraints.constrained.reshape(-1, PER_NODE)[self.topology.outer_nodes(every_side), :2]
        return np.asarray(constrained.all(axis=1))

    def _closed_sides(self) -> Mask:
        """The sides that a beam lines, or beyond which the ground is taken to go on."""
        closed = self._beam_sides() | self._constrained_sides().any(axis=1)
        if self.model.tied_sides:
            closed |= np.isin(self.topology.sides.nodes, self.topology.facing_nodes).all(axis=1)
        return closed

    def open_sides(self) -> Ints:
        exposed = self.topology.exposed(self.soil.cells)
        return exposed[~self._closed_sides()[exposed]]

    def _inner_sides(self) -> Ints:
        """Those between two active cells that no beam parts."""
        sides, cells = self.topology.sides, self.soil.cells
        return np.flatnonzero(cells[sides.cell] & self.topology.is_present(sides.twin, cells) & ~self._beam_sides())

    def _groundwater(self) -> Groundwater:
        water, topology, gamma = self.state.water, self.topology, self.model.gamma_water
        if not water.levels or not self.soil.cells.any():
            return Groundwater.standing(topology, water, gamma, self.soil.cells)
        from fem.staging.water.seepage import flood_levels, steady_flow

        lining = {name for name, faces in topology.interfaces.items() if faces.carriers & self.beams.keys()}
        watertight = lining & self.state.structures
        sealed = self._closed_sides()
        masters = self.structures.masters(watertight)[: len(topology.origin)]
        flood = flood_levels(self.state, topology, self._beam_sides())
        head, inflow = steady_flow(self.state, self.soil, topology, sealed, masters, flood)
        return Groundwater(topology, water, gamma, head, inflow, flood)

    def water_on_restraints(self) -> Floats:
        """By unknown: the part of the reactions that holds back the water, which the soil's own forces leave out."""
        forces, topology = np.zeros(len(self.in_use)), self.topology
        if not self.water.is_dry:
            sides = topology.exposed(self.soil.cells)
            sides = sides[~self._beam_sides()[sides]]
            edges = topology.outer_nodes(sides)
            on_sides = self.water.forces_from_left(edges, self.water.pore.along(sides))
            np.add.at(by_node(forces), edges, -on_sides * self._constrained_sides()[sides, None])
        return self.system.equations.gather(forces)
