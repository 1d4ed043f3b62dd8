"""Reading a stage's results from the assembly."""

from dataclasses import replace
from typing import Any

import numpy as np

from fem.arrays import Floats, Ints
from fem.elements.block import PER_NODE, by_node
from fem.errors import InputError
from fem.mesh.locating import Spot, locate, place
from fem.mesh.sides import segments
from fem.records.profiles import BeamProfile, JointProfile, Member, Probe, Seepage
from fem.results.staged import StageResult
from fem.solver.collapse import farthest
from fem.solver.stepping import Outcome
from fem.staging.assembly import Assembly
from fem.staging.conditions import conditions
from fem.staging.diagrams.beams import beam_profiles, line_profile
from fem.staging.diagrams.network import Network
from fem.staging.diagrams.walls import Walls
from fem.staging.fields import soil_fields
from fem.staging.parts.interfaces import InterfaceLine
from fem.staging.sequence import outcome_entries

_ON_BEAM = 1e-3
"""Fraction of a segment's length within which a probe is on it."""


class Recorder:
    """Locates the probes once, and then records each stage."""

    def __init__(self, assembly: Assembly) -> None:
        self._assembly, self._nodes = assembly, assembly.topology.mesh.nodes
        self._probes = {name: self._find(name, np.array(point)) for name, point in assembly.model.probes.items()}
        self._network = Network(assembly) if assembly.model.beams else None
        self._walls = self._network and Walls(assembly, self._network)

    def _find(self, name: str, point: Floats) -> tuple[Floats, list[Spot], dict[str, tuple[Ints, Floats]]]:
        """The cells that hold a probe, and the beams that pass through it."""
        on_beams = {}
        for beam_name, beam in self._assembly.structures.beams.items():
            offset = point - self._nodes[beam.segments[:, 0]]
            share = ((offset * beam.along).sum(axis=1) / beam.length).clip(0, 1)
            miss = np.linalg.norm(offset - (share * beam.length)[:, None] * beam.along, axis=1)
            if miss[nearest := miss.argmin()] <= _ON_BEAM * beam.length[nearest]:
                on_beams[beam_name] = (beam.dofs_of(nearest), beam.interpolation(nearest, share[nearest]))
        spots = locate(self._assembly.topology.mesh, point)
        if not spots and not on_beams:
            raise InputError(f"{place(point)} is outside the mesh; move it", f"probes.{name}")
        return point, spots, on_beams

    def record(self, outcome: Outcome, plastic_strain_before: list[Floats], **more: Any) -> StageResult:
        assembly = self._assembly
        structures, present, system = assembly.structures, assembly.state.structures, assembly.system
        reactions = outcome.reactions + assembly.water_on_restraints()
        beams = beam_profiles(assembly, self._network) if self._network else {}
        stage = StageResult(
            name=assembly.state.name,
            **outcome_entries(outcome),
            max_displacement=farthest((system.displacement * assembly.in_use)[: PER_NODE * len(self._nodes)]),
            reactions=assembly.restraints.reactions(reactions, system.equations),
            probes={name: probe for name in self._probes if (probe := self._probe(name))},
            supports={name: placed.support.force for name, placed in structures.supports.items() if name in present},
            beams=beams,
            geogrids={name: self._geogrid(name) for name in structures.geogrids if name in present},
            joints={name: self._interface(line) for name, line in structures.interfaces.items() if name in present},
            seepage=None if assembly.water.inflow is None else Seepage(assembly.water.inflow),
            fields=soil_fields(
                assembly, plastic_strain_before, more.pop("mechanism", outcome.mechanism), self._members()
            ),
            conditions=conditions(assembly),
            **more,
        )
        return replace(stage, mesh_walls=self._walls.profiles(beams, stage.fields)) if self._walls else stage

    def _probe(self, name: str) -> Probe | None:
        """On a beam, the beam's displacement. A probe in soil that is absent gives nothing."""
        assembly, (point, spots, on_beams) = self._assembly, self._probes[name]
        spots = [spot for spot in spots if assembly.soil.cells[spot.cell]]
        displacement = assembly.system.displacement
        moved = [
            weights @ displacement[dofs]
            for beam, (dofs, weights) in on_beams.items()
            if beam in assembly.state.structures
        ]
        moved += [spot.weights @ by_node(displacement)[spot.nodes] for spot in spots]
        if not moved:
            return None
        stress, pore_pressure = np.zeros(4), 0.0
        if spots:
            effective, excess = assembly.soil.stress_at(
                np.array([s.cell for s in spots]), np.tile(point, (len(spots), 1, 1))
            )
            heads = np.array([spot.weights @ assembly.water.pore.of_cell(spot.cell) for spot in spots])
            pore_pressure = float(excess.mean() + assembly.water.pressure(heads, point[1]).mean())
            stress = effective.mean(axis=(0, 1)) - pore_pressure * np.array([1, 1, 1, 0])
        return Probe(*moved[0].tolist(), *stress.tolist(), pore_pressure)  # type: ignore[call-arg]

    def _geogrid(self, name: str) -> BeamProfile:
        tension = np.repeat(self._assembly.structures.geogrids[name].forces[:, None], 2, axis=1)
        pieces = segments(self._assembly.topology.geogrids[name])
        return line_profile(self._assembly, pieces, axial=tension, shear=0 * tension, moment=0 * tension)

    def _interface(self, interface: InterfaceLine) -> JointProfile:
        block, nodes, water = interface.block, interface.soil_nodes[interface.present].ravel(), self._assembly.water
        side = np.repeat(np.where(interface.faces.is_left[interface.present], 1.0, -1.0), interface.soil_nodes.shape[1])
        x, y = self._nodes[nodes].T
        shear, slip = -side * block.state["shear"], side * block.state["slip"]
        sides = interface.faces.sides[interface.present]
        is_shared = water.can_jump and not interface.faces.carriers & self._assembly.beams.keys()
        head = water.head_beyond(sides, self._assembly.soil.cells) if is_shared else water.pore.along(sides)
        steady = water.pressure(np.maximum(head, water.pore.along(sides)).ravel(), y)
        return JointProfile(x, y, block.length, side, block.pressure, steady, shear, slip, block.gap)

    def _members(self) -> tuple[Member, ...]:
        topology, structures = self._assembly.topology, self._assembly.structures
        members = [
            *(
                Member(name, "joint", self._nodes[segments(interface.soil_nodes[interface.present])])
                for name, interface in structures.interfaces.items()
                if not interface.faces.carriers
            ),
            *(Member(name, "geogrid", self._nodes[segments(edges)]) for name, edges in topology.geogrids.items()),
            *(Member(name, "beam", self._nodes[segments(edges)]) for name, edges in topology.beams.items()),
            *(member for placed in structures.supports.values() for member in placed.members),
        ]
        return tuple(
            member for member in members if member.name in self._assembly.state.structures and len(member.segments)
        )
