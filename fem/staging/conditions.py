"""What holds and loads the model in a stage, as marks for its section."""

from collections.abc import Iterator

import numpy as np

from fem.arrays import Floats, Ints
from fem.elements.block import PER_NODE
from fem.model.fe import Load
from fem.model.soil import at_height
from fem.records.profiles import Condition
from fem.staging.assembly import Assembly
from fem.staging.setup.topology import is_along

_WET = 1e-6
"""In m: shallower water is none."""


def conditions(assembly: Assembly) -> tuple[Condition, ...]:
    """Only where they touch something that is present."""
    loads = (_load(assembly, key, load) for key, load in assembly.state.loads.items())
    found = (*_free_water(assembly), *_restraints(assembly), *loads)
    return tuple(each for each in found if len(each.segments) and each.label)


def _free_water(assembly: Assembly) -> Iterator[Condition]:
    if not assembly.state.water.is_dry:
        edges, level = assembly.water.free_water_faces(
            assembly.beams.values(), assembly.open_sides(), assembly.soil.cells
        )
        ends = assembly.topology.mesh.nodes[edges[:, :2]]
        is_bed = (ends[:, 1, 0] > ends[:, 0, 0]) & (level > ends[..., 1].min(axis=1) + _WET)
        yield Condition("water", "", "free water", ends[is_bed], level[is_bed, None] * [0, 1])


def _restraints(assembly: Assembly) -> Iterator[Condition]:
    topology = assembly.topology
    in_use = assembly.in_use[: PER_NODE * len(topology.origin) : PER_NODE]

    def mark(kind: str, name: str, label: str, nodes: Ints, vector: list[float]) -> Condition:
        nodes = np.unique(topology.origin[nodes[in_use[nodes]]])
        return Condition(kind, name, label, _points(assembly, nodes), np.tile(vector, (len(nodes), 1)))

    for name, (directions, nodes) in assembly.restraints.fixities.items():
        yield mark("fixity", name, directions, nodes, [float(axis in directions) for axis in "xy"])
    if assembly.model.tied_sides:
        yield mark("fixity", "sides", "tied", topology.facing_nodes.ravel(), [0.0, 0.0])
    for key, given in assembly.state.displacements.items():
        stated = {name: value for name in ("ux", "uy") if (value := getattr(given, name)) is not None}
        label = ", ".join(f"{name} = {1000 * value:g} mm" for name, value in stated.items())
        nodes = topology.constrained_nodes(topology.boundary(given.on, key))
        yield mark("displacement", given.on, label, nodes, [given.ux or 0.0, given.uy or 0.0])


def _load(assembly: Assembly, key: str, load: Load) -> Condition:
    topology = assembly.topology
    group, force = topology.mesh.group(load.on, [1, 0]), np.array([load.fx, load.fy])
    unit = "kPa" if group.dim else "kN/m"
    words = [f"{name} = {value:g} {unit}" for name, value in zip(("fx", "fy"), force, strict=True) if value]
    if not group.dim:
        nodes = group.members[assembly.in_use[PER_NODE * group.members]]
        words += [f"moment = {load.moment:g} kN·m/m"] if load.moment else []
        return Condition("load", load.on, ", ".join(words), _points(assembly, nodes), np.tile(force, (len(nodes), 1)))
    pressed = assembly.loading.pressed.get(key, group.members[:0])
    edges = group.members[~is_along(group.members, pressed)] if force.any() else pressed[:0]
    is_there = topology.is_present(topology.beside(edges), assembly.soil.cells).any(axis=0)
    edges = np.concatenate([pressed, edges[is_there | is_along(edges, *assembly.beams.values())]])
    ends, vectors = topology.mesh.nodes[edges[:, :2]], np.tile(force, (len(edges), 1))
    if len(pressed):
        chord, y = topology.chords(pressed), ends[: len(pressed), :, 1]
        pressure = at_height(load.pressure or 0.0, y.ravel(), topology.top).reshape(y.shape)
        inward = chord[:, ::-1] * [-1, 1] / np.linalg.norm(chord, axis=1, keepdims=True)
        vectors[: len(pressed)] += pressure.mean(axis=1, keepdims=True) * inward
        words.insert(0, " to ".join(dict.fromkeys(f"{end:.4g}" for end in (pressure.min(), pressure.max()))) + " kPa")
    return Condition("load", load.on, ", ".join(words), ends, vectors)


def _points(assembly: Assembly, nodes: Ints) -> Floats:
    return assembly.topology.mesh.nodes[np.column_stack([nodes, nodes])]
