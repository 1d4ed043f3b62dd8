"""A stage's stresses and strains at its nodes. They are recovered when first asked for, so a solve does not pay."""

import weakref
from dataclasses import replace

import numpy as np

from fem.arrays import Floats, Ints
from fem.mesh.data import MeshData
from fem.mesh.sides import Sides, edge_keys, nodes_by_cell, reverse
from fem.records.profiles import Fields, GaussPoints

_NEVER_NEGATIVE = ("plastic_strain", "mechanism_strain")
_SAME_HEAD = 1e-6
_RECOVERED: "weakref.WeakKeyDictionary[Fields, Fields]" = weakref.WeakKeyDictionary()


def with_nodal_values(fields: Fields) -> Fields:
    """The same cells, with stresses, strains and pore pressures on points too.

    Where they may jump, each side has its own copy of a node. The copies come after the original points.
    Fields without Gauss points, as 0.1 saved them, come back as they are.
    """
    if fields.gauss is None:
        return fields
    if fields not in _RECOVERED:
        _RECOVERED[fields] = _recovered(fields, fields.gauss)
    return _RECOVERED[fields]


def steady_pressure(fields: Fields, head: Floats, y: Floats) -> Floats:
    """Suction above the water is left out, as in the analysis."""
    return fields.gamma_water * np.maximum(head - y, 0)


def _recovered(fields: Fields, gauss: GaussPoints) -> Fields:
    from fem.mesh.patches import recover

    mesh, origin = _split(fields, gauss)
    columns = {name: values.reshape(len(values), -1) for name, values in gauss.values.items()}
    ends = np.cumsum([values.shape[1] for values in columns.values()])
    parts = np.split(recover(mesh, np.hstack(list(columns.values()))), ends[:-1], axis=1)
    data = {name: values[origin] for name, values in fields.point_data.items()}
    data |= {name: part if part.shape[1] > 1 else part[:, 0] for name, part in zip(columns, parts, strict=True)}
    for name in data.keys() & _NEVER_NEGATIVE:
        data[name] = data[name].clip(min=0) * _touches(mesh, fields.cell_data[name] > 0)
    data["pore_pressure"] = data["excess_pore_pressure"].copy()
    nodes = nodes_by_cell(mesh)
    data |= {name: np.bincount(nodes, heads) / np.bincount(nodes) for name, heads in gauss.heads.items()}
    if "pore_head" in data:
        data["pore_pressure"] += steady_pressure(fields, data["pore_head"], mesh.nodes[:, 1])
    data["stress"] = data["effective_stress"] - data["pore_pressure"][:, None] * [1, 1, 1, 0]
    return replace(fields, points=mesh.nodes, cells=mesh.cells, point_data=data, gauss=None)


def _split(fields: Fields, gauss: GaussPoints) -> tuple[MeshData, Ints]:
    """The mesh cut between materials, along the seams and at steps in the water; and each node's original."""
    from fem.mesh.cutting import cut

    mesh = MeshData(fields.points, fields.cells)
    sides = Sides(mesh)
    material = fields.cell_data["material"][sides.cell]
    parted = (material != material[sides.twin]) | np.isin(edge_keys(sides.nodes), edge_keys(gauss.seams))
    if "head" in gauss.heads:
        heads = gauss.heads["head"][sides.positions]
        parted |= (np.abs(heads - reverse(heads[sides.twin])) > _SAME_HEAD).any(axis=1)
    return cut(mesh, sides, parted & (sides.twin >= 0), np.zeros_like(parted))


def _touches(mesh: MeshData, cells: Floats) -> Floats:
    """Which nodes belong to any of these cells."""
    touches, start = np.zeros(len(mesh.nodes), dtype=bool), 0
    for rows in mesh.cells.values():
        touches[rows[cells[start : (start := start + len(rows))]]] = True
    return touches
