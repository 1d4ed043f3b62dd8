"""Reading the soil's fields from the assembly."""

import numpy as np

from fem.arrays import Floats
from fem.elements.block import by_node
from fem.records.profiles import Fields, Member
from fem.solver.collapse import farthest
from fem.staging.assembly import Assembly


def soil_fields(
    assembly: Assembly, plastic_strain_before: list[Floats], mechanism: Floats | None, members: tuple[Member, ...]
) -> Fields | None:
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
    effective, excess = (means([block.state[name] for block in blocks]) for name in ("stress", "excess"))
    pore_pressure = excess + means([assembly.water.pressure_in(block) for block in blocks])
    plastic_strain = soil.plastic_strains()
    cell_data = {
        "stress": effective - pore_pressure[:, None] * [1, 1, 1, 0],
        "effective_stress": effective,
        "pore_pressure": pore_pressure,
        "excess_pore_pressure": excess,
        "plastic_strain": means(plastic_strain),
        "yielding": means(
            [1.0 * (after > before) for after, before in zip(plastic_strain, plastic_strain_before, strict=True)]
        ),
        "material": soil.material_of[soil.cells].astype(float),
    }
    point_data = {"displacement": by_node(assembly.system.displacement)[: len(used)][used]}
    if not assembly.water.given.is_dry:
        point_data["head"] = assembly.water.head[used]
    if mechanism is not None and mechanism.any():
        mechanism = mechanism / farthest(mechanism)
        point_data["mechanism"] = by_node(mechanism)[: len(used)][used]
        strains = [block.strains(mechanism) for block in blocks]
        cell_data["mechanism_strain"] = means([np.hypot(e[..., 0] - e[..., 1], e[..., 2]) for e in strains])
    shapes = zip(assembly.topology.mesh.cells, soil.blocks, strict=True)
    cells = {name: renumbered[block.rows] for name, block in shapes if len(block.rows)}
    return Fields(nodes[used], cells, point_data, cell_data, tuple(soil.names), members)
