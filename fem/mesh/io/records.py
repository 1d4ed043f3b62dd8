"""What a mesh file holds, whatever its format, and its conversion to a plane mesh."""

from collections import defaultdict
from dataclasses import dataclass, field, replace

import numpy as np

from fem.arrays import Floats, Ints
from fem.errors import InputError
from fem.mesh.checking import checked, refuse_bad_coordinates
from fem.mesh.data import Group, MeshData
from fem.mesh.shapes import SHAPES
from fem.mesh.sides import reverse
from fem.mesh.warnings import mesh_warnings

GMSH_TYPES = {"vertex": 15, "line": 1, "line3": 8, "triangle": 2, "triangle6": 9, "quad": 3, "quad8": 16, "quad9": 10}
"""gmsh's number for each kind of element that can be used, by meshio's name."""
NODE_COUNTS = {"vertex": 1, "line": 2, "line3": 3} | {name: len(shape.nodes) for name, shape in SHAPES.items()}
DIMENSIONS = {"vertex": 0, "line": 1, "line3": 1} | dict.fromkeys(SHAPES, 2)

THREE_DIMENSIONAL = "is a 3-D mesh, but the analysis is plane strain; mesh a plane section of it in 2-D"
HIGH_ORDER = "has cubic or higher elements; mesh it with Mesh.ElementOrder = 1 or 2"

_KINDS = {number: kind for kind, number in GMSH_TYPES.items()}
_SOLIDS = {*range(4, 8), *range(11, 15), *range(17, 20), *range(29, 34), *range(71, 76), *range(79, 84)}
_SOLIDS |= {*range(90, 133), 137}
_FLATNESS = 1e-6  # fraction of the mesh's size: files in single precision are no flatter


def gmsh_kind(number: int) -> str:
    """The name of one of gmsh's element types."""
    if number in _KINDS:
        return _KINDS[number]
    if number in _SOLIDS:
        raise InputError(THREE_DIMENSIONAL)
    if 20 <= number <= 66 and number not in (34, 35):
        raise InputError(HIGH_ORDER)
    raise InputError(f"has elements of unknown type {number}; mesh it again with triangles or quadrilaterals")


@dataclass(frozen=True, eq=False)
class Block:
    """Elements of one kind that are in the same groups."""

    kind: str
    tags: Ints
    """The elements' own numbers, which give the cells their order."""
    rows: Ints
    """Node tags."""
    groups: tuple[int | str, ...] = ()
    """Numbers, or the names of groups that have none. A negative number reverses an edge."""


@dataclass(eq=False)
class Records:
    """Nodes and elements as a file numbers them, in three dimensions."""

    node_tags: list[Ints] = field(default_factory=list)
    points: list[Floats] = field(default_factory=list)
    blocks: list[Block] = field(default_factory=list)
    names: dict[tuple[int, int], str] = field(default_factory=dict)
    """By dimension and number."""
    warnings: list[str] = field(default_factory=list)
    missing: dict[tuple[int, int], list[int]] = field(default_factory=dict)
    """What a script put in a group but never drew, by the group's dimension and number."""

    def add_nodes(self, tags: Ints, points: Floats) -> None:
        self.node_tags.append(tags)
        self.points.append(points)

    def add_by_group(self, kind: str, tags: Ints, rows: Ints, numbers: Ints) -> None:
        """Add elements that each carry one group's number, or 0 for none."""
        order = np.argsort(numbers, kind="stable")
        distinct, starts = np.unique(numbers[order], return_index=True)
        for number, part in zip(distinct.tolist(), np.split(order, starts[1:]), strict=False):
            self.blocks.append(Block(kind, tags[part], rows[part], (number,) if number else ()))


def plane_mesh(records: Records) -> MeshData:
    """The checked mesh of the cells, and of the points and edges that are in groups."""
    blocks = [block for block in records.blocks if len(block.rows) and (block.groups or block.kind in SHAPES)]
    if not any(block.kind in SHAPES for block in blocks):
        raise InputError(
            "has no triangles or quadrilaterals; mesh it in 2-D, and add a Physical Surface, "
            "as gmsh saves only what is in a group once there is one"
        )
    points, blocks = _used_nodes(records, blocks)
    cells, members = _cells(blocks)
    groups = [
        replace(group, missing=tuple(records.missing.get((group.dim, group.number or 0), ())))
        for group in _groups(blocks, members, records.names)
    ]
    mesh = checked(MeshData(_in_plane(points), cells, groups))
    warnings = [*dict.fromkeys(records.warnings), *mesh_warnings(mesh)]
    if records.names and not mesh.groups:
        warnings.append(
            "the mesh names physical groups but puts nothing in them, as MSH 2 does with Mesh.SaveAll; "
            "save it as MSH 4.1, or without SaveAll"
        )
    return MeshData(mesh.nodes, mesh.cells, mesh.groups, warnings)


def _used_nodes(records: Records, blocks: list[Block]) -> tuple[Floats, list[Block]]:
    """The points that the blocks use, in order of tag, and the blocks with indexes of those points for tags."""
    if not sum(map(len, records.node_tags)):
        raise InputError("has no nodes; save the mesh again")
    listed = np.concatenate(records.points)
    tags, first, inverse = np.unique(np.concatenate(records.node_tags), return_index=True, return_inverse=True)
    points = listed[first]
    if len(points) < len(listed) and not np.array_equal(points[inverse], listed):
        raise InputError("gives one number to two different nodes; save the mesh again")
    wanted = np.concatenate([block.rows.ravel() for block in blocks])
    is_dense = int(tags[-1]) - int(tags[0]) == len(tags) - 1
    indexes = (wanted - tags[0] if is_dense else np.searchsorted(tags, wanted)).clip(0, len(tags) - 1)
    missing = wanted[tags[indexes] != wanted]
    if len(missing):
        raise InputError(f"has an element on node {missing[0]}, which it does not define; save the mesh again")
    used = np.zeros(len(tags), dtype=bool)
    used[indexes] = True
    parts = np.split((used.cumsum() - 1)[indexes], np.cumsum([block.rows.size for block in blocks])[:-1])
    return points[used], [
        Block(block.kind, block.tags, part.reshape(block.rows.shape), block.groups)
        for block, part in zip(blocks, parts, strict=True)
    ]


def _in_plane(points: Floats) -> Floats:
    """Drop the coordinate that does not vary. The later of the other two points up."""
    refuse_bad_coordinates(points)
    spans = np.ptp(points, axis=0)
    for normal in (2, 1, 0):
        if spans[normal] <= _FLATNESS * spans.max():
            return np.delete(points, normal, axis=1)
    raise InputError("does not lie in the x-y, x-z or y-z plane; draw the section in one of them, with z = 0 for x-y")


def _cells(blocks: list[Block]) -> tuple[dict[str, Ints], dict[Block, Ints]]:
    """The rows of each shape, and the indexes of each block's cells among all cells."""
    cells: dict[str, Ints] = {}
    indexes: dict[Block, Ints] = {}
    for kind in SHAPES:
        if alike := [block for block in blocks if block.kind == kind]:
            order = np.argsort(np.concatenate([block.tags for block in alike]), kind="stable")
            ranks = np.argsort(order) + sum(map(len, cells.values()))
            indexes.update(zip(alike, np.split(ranks, np.cumsum([len(b.rows) for b in alike])[:-1]), strict=True))
            cells[kind] = np.concatenate([block.rows for block in alike])[order]
    return cells, indexes


def _groups(blocks: list[Block], cells: dict[Block, Ints], names: dict[tuple[int, int], str]) -> list[Group]:
    parts: dict[tuple[int, int | str], list[Ints]] = defaultdict(list)
    numbers: dict[tuple[int, int | str], int] = {}
    for block in blocks:
        dim = DIMENSIONS[block.kind]
        members = cells[block] if dim == 2 else block.rows if dim == 1 else block.rows[:, 0]
        for label in block.groups:
            if isinstance(label, str):
                parts[dim, label].append(members)
                continue
            key = dim, names.get((dim, abs(label))) or abs(label)  # groups that share a name are one
            numbers.setdefault(key, abs(label))
            parts[key].append(reverse(members) if dim == 1 and label < 0 else members)
    if len({part.shape[1:] for (dim, _), found in parts.items() if dim == 1 for part in found}) > 1:
        raise InputError("mixes linear and quadratic edges; mesh it again with one Mesh.ElementOrder")
    keys = sorted(parts, key=lambda key: (key[0], numbers.get(key, np.inf)))
    return [Group(str(key[1]), key[0], np.concatenate(parts[key]), numbers.get(key)) for key in keys]
