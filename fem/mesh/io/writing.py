"""Saving a mesh as text in gmsh's MSH 4.1, the version in which groups may overlap."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fem.arrays import Ints
from fem.errors import InputError
from fem.files.writing import atomically, refuse_to_overwrite
from fem.mesh.checking import checked
from fem.mesh.data import Group, MeshData, blocks_of
from fem.mesh.io.records import GMSH_TYPES

_CHUNK = 50_000  # rows formatted at a time


@dataclass(frozen=True)
class _Entity:
    """A point, curve or surface: gmsh puts whole entities in groups."""

    groups: list[int | None]
    blocks: list[tuple[str, Ints, Ints]]
    """The kind, the tags and the nodes of its elements."""


def write_msh(mesh: MeshData, path: Path, *, overwrite: bool = False) -> None:
    """Write every group, each edge's direction and every digit. A group without a number gets a free one."""
    if not overwrite:
        refuse_to_overwrite(path)
    mesh = checked(mesh)
    with atomically(path) as scratch, scratch.open("w", encoding="utf-8", newline="\n") as file:
        file.writelines(_text(mesh, numbered_groups(mesh.groups)))


def numbered_groups(groups: tuple[Group, ...]) -> list[Group]:
    """Those that have members, each with a number of its own."""
    free = count(max((group.number or 0 for group in groups), default=0) + 1)
    numbered: dict[tuple[int, int], Group] = {}
    for group in groups:
        if set(group.name) & set('"\r\n'):
            raise InputError(f"gmsh cannot name a group {group.name!r}; leave out quotes and line breaks")
        number = group.number or 0
        if number < 1 or (group.dim, number) in numbered:
            number = next(free)
        numbered[group.dim, number] = replace(group, number=number)
    return [group for group in numbered.values() if len(group.members)]


def _entities(mesh: MeshData, groups: list[Group]) -> list[list[_Entity]]:
    """By dimension. A cell's tag is its index in the mesh, so that it is read back there."""
    points, curves, surfaces = ([group for group in groups if group.dim == dim] for dim in range(3))
    entities: list[list[_Entity]] = [[], [], []]
    at_node: dict[int, list[int | None]] = {}
    for group in points:
        for node in group.members.tolist():
            at_node.setdefault(node, []).append(group.number)
    tag = mesh.cell_count + 1
    for node, numbers in at_node.items():
        entities[0].append(_Entity(numbers, [("vertex", np.array([tag]), np.array([[node]]))]))
        tag += 1
    for group in curves:  # one each, since two groups may run along an edge in opposite directions
        edges = group.members
        kind = "line" if edges.shape[1] == 2 else "line3"
        entities[1].append(_Entity([group.number], [(kind, tag + np.arange(len(edges)), edges)]))
        tag += len(edges)
    patches = np.zeros(mesh.cell_count, dtype=np.int64)  # cells in the same groups share a patch
    numbers_of: list[list[int | None]] = [[]]
    for group in surfaces:
        split, parts = np.unique(patches[group.members], return_inverse=True)
        patches[group.members] = len(numbers_of) + parts
        numbers_of += [[*numbers_of[patch], group.number] for patch in split]
    for patch in np.unique(patches):
        found = [(kind, np.flatnonzero(patches[span] == patch), rows, span) for kind, rows, span in blocks_of(mesh)]
        blocks = [(kind, span.start + own + 1, rows[own]) for kind, own, rows, span in found if len(own)]
        entities[2].append(_Entity(numbers_of[patch], list(blocks)))
    return entities


def _text(mesh: MeshData, groups: list[Group]) -> Iterator[str]:
    yield "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n"
    if named := [group for group in groups if group.name != str(group.number)]:
        yield f"$PhysicalNames\n{len(named)}\n"
        yield from (f'{group.dim} {group.number} "{group.name}"\n' for group in named)
        yield "$EndPhysicalNames\n"

    by_dim = _entities(mesh, groups)
    entities = [(dim, tag, entity) for dim in range(3) for tag, entity in enumerate(by_dim[dim], start=1)]
    points = np.pad(mesh.nodes, [(0, 0), (0, 1)])
    yield "$Entities\n" + _line(*map(len, by_dim), 0)
    for dim, tag, entity in entities:
        own = points[np.concatenate([rows for _, _, rows in entity.blocks], axis=None)]
        box = own[0].tolist() if dim == 0 else own.min(axis=0).tolist() + own.max(axis=0).tolist()
        yield _line(tag, *box, len(entity.groups), *entity.groups, *([0] if dim else []))
    yield "$EndEntities\n"

    yield "$Nodes\n" + _line(1, len(points), 1, len(points)) + _line(2, 1, 0, len(points))
    yield from _lines(np.arange(1, len(points) + 1)[:, None])
    yield from _lines(points)
    yield "$EndNodes\n"

    blocks = [(dim, tag, *block) for dim, tag, entity in entities for block in entity.blocks]
    total = sum(len(rows) for *_, rows in blocks)
    yield "$Elements\n" + _line(len(blocks), total, 1, total)
    for dim, tag, kind, tags, rows in blocks:
        yield _line(dim, tag, GMSH_TYPES[kind], len(rows))
        yield from _lines(np.column_stack([tags, rows + 1]))
    yield "$EndElements\n"


def _line(*values: object) -> str:
    return " ".join(map(str, values)) + "\n"


def _lines(rows: NDArray[Any]) -> Iterator[str]:
    pattern = _line(*["%r"] * rows.shape[1])
    for start in range(0, len(rows), _CHUNK):
        part = rows[start : start + _CHUNK]
        yield pattern * len(part) % tuple(part.ravel().tolist())
