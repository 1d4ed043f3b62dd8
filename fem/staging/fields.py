"""Reading the soil's fields from the assembly."""

from dataclasses import replace

import numpy as np

from fem.arrays import Floats, Ints
from fem.elements.block import by_node
from fem.elements.continuum import Continuum
from fem.mesh.sides import segments
from fem.records.profiles import SHEAR_POINT, TENSION_POINT, Fields, GaussPoints, Member
from fem.solver.collapse import farthest
from fem.staging.assembly import Assembly
from fem.staging.setup.topology import is_along
from fem.staging.water.cell_heads import CellHeads
from fem.staging.water.groundwater import Groundwater

_NEAR_FAILURE, _NO_STRESS = 0.01, 1e-3
"""A point is at its strength within this fraction of its shear stress, plus this in kPa."""


def soil_fields(
    assembly: Assembly, plastic_strain_before: list[Floats], mechanism: Floats | None, members: tuple[Member, ...]
) -> Fields | None:
    """Cell means, and the values at the Gauss points. Nodal stresses are left until something needs them."""
    soil, nodes = assembly.soil, assembly.topology.mesh.nodes
    blocks = [block for block, _ in soil.parts()]
    if not blocks:
        return None

    def means(values: list[Floats]) -> Floats:
        return soil.means(values)[soil.cells]

    used = np.zeros(len(nodes), dtype=bool)
    for block in blocks:
        used[block.rows] = True
    renumbered = np.cumsum(used) - 1
    at_points = {
        "effective_stress": [block.state["stress"] for block in blocks],
        "excess_pore_pressure": [block.state["excess"] for block in blocks],
        "strain": [block.state["strain"][..., [0, 1, 0, 2]] * [1, 1, 0, 0.5] for block in blocks],
        "plastic_strain": soil.plastic_strains(),
    }
    point_data = {"displacement": by_node(assembly.system.displacement)[: len(used)][used]}
    if not assembly.water.given.is_dry:
        point_data["head"] = assembly.water.head[used]
    if mechanism is not None and mechanism.any():
        mechanism = mechanism / farthest(mechanism)
        point_data["mechanism"] = by_node(mechanism)[: len(used)][used]
        strains = [block.strains(mechanism) for block in blocks]
        at_points["mechanism_strain"] = [np.hypot(e[..., 0] - e[..., 1], e[..., 2]) for e in strains]
    cell_data = {name: means(values) for name, values in at_points.items()}
    pore_pressure = cell_data["excess_pore_pressure"] + means([assembly.water.pressure_in(block) for block in blocks])
    pairs = zip(soil.plastic_strains(), plastic_strain_before, strict=True)
    cell_data |= {
        "stress": cell_data["effective_stress"] - pore_pressure[:, None] * [1, 1, 1, 0],
        "pore_pressure": pore_pressure,
        "yielding": means([1.0 * (after > before) for after, before in pairs]),
        "material": soil.material_of[soil.cells].astype(float),
    }
    tension = soil.per_material(lambda material: np.inf if material.tension is None else material.tension)
    gauss = GaussPoints(
        {name: _in_a_row(values) for name, values in at_points.items()},
        _in_a_row([_failure(block, tension[cells]) for block, cells in soil.parts()]),
        renumbered[_seams(assembly)],
        {name: _in_a_row([each.within(block) for block in blocks]) for name, each in _heads(assembly.water).items()},
    )
    shapes = zip(assembly.topology.mesh.cells, soil.blocks, strict=True)
    cells = {name: renumbered[block.rows] for name, block in shapes if len(block.rows)}
    members = tuple(_with_displacement(member, assembly) for member in members)
    return Fields(
        nodes[used], cells, point_data, cell_data, tuple(soil.names), members, gauss, assembly.model.gamma_water
    )


def _heads(water: Groundwater) -> dict[str, CellHeads]:
    return ({} if water.given.is_dry else {"head": water.table}) | ({} if water.is_dry else {"pore_head": water.pore})


def _in_a_row(by_block: list[Floats]) -> Floats:
    return np.concatenate([values.reshape(-1, *values.shape[2:]) for values in by_block])


def _failure(block: Continuum, tensile_strength: Floats) -> Ints:
    """How each point is failing, if it is. Its own soil model is asked, so a plugin's needs no yield function."""
    kinds = np.zeros(block.volume.shape, dtype=np.int8)
    if (has_yielded := block.state["plastic_strain"] > 0).any():
        xx, yy, _, xy = np.moveaxis(block.state["stress"], -1, 0)
        radius = np.hypot((xx - yy) / 2, xy)
        margin = _NEAR_FAILURE * radius + _NO_STRESS
        angle = np.arctan2(2 * xy, xx - yy)
        widening = np.stack([np.cos(angle), -np.cos(angle), 2 * np.sin(angle)], axis=-1)  # of Mohr's circle
        fails = has_yielded & block.would_yield(widening * (margin / (2 * block.shear))[..., None])
        is_torn = ((xx + yy) / 2 + radius + margin >= tensile_strength[:, None]) | (radius <= _NO_STRESS)
        kinds[fails] = np.where(is_torn[fails], TENSION_POINT, SHEAR_POINT)
    return kinds


def _seams(assembly: Assembly) -> Ints:
    """The inner sides along a beam or a geogrid, and those between soil that was placed in different stages."""
    topology, state, sides = assembly.topology, assembly.state, assembly.topology.sides
    age = assembly.soil_ages()
    lines = [edges for name, edges in (topology.beams | topology.geogrids).items() if name in state.structures]
    is_seam = is_along(sides.nodes, *lines) | (age[sides.cell] != age[sides.cell[sides.twin]])
    return topology.side_nodes[is_seam & state.cells[sides.cell] & topology.is_present(sides.twin, state.cells), :2]


def _with_displacement(member: Member, assembly: Assembly) -> Member:
    lines = {"beam": assembly.topology.beams, "geogrid": assembly.topology.geogrids}.get(member.kind)
    if lines is None:
        return member
    return replace(member, displacement=by_node(assembly.system.displacement)[segments(lines[member.name])])
