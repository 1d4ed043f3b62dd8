"""A plane mesh: arrays, and named sets that may overlap."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from fem.arrays import Floats, Ints, Mask
from fem.errors import InputError, unknown
from fem.mesh.shapes import SHAPES, determinants

GROUP_KINDS = ("point", "curve", "surface")


@dataclass(frozen=True, eq=False)
class Group:
    """A physical group. One that has only a number is named by it."""

    name: str
    dim: int
    members: Ints
    """Nodes (dim 0), edges (dim 1) or cells (dim 2). An edge is a row of nodes: start, end and, in a quadratic mesh,
    middle. Cells are counted through `Mesh.cells` in order."""
    number: int | None = None
    missing: tuple[int, ...] = ()
    """The points, curves or surfaces that a `.geo` lists in it but does not have. A model cannot use such a group."""


class MeshData:  # not a dataclass, which a model's dump would take apart
    """Nodes, cells and groups, as `Mesh` describes them. It reads and writes no file."""

    def __init__(
        self, nodes: Floats, cells: Mapping[str, Ints], groups: Sequence[Group] = (), warnings: Sequence[str] = ()
    ) -> None:
        self.nodes = nodes
        self.cells = dict(cells)
        self.groups = tuple(groups)
        self.warnings = tuple(warnings)

    def __repr__(self) -> str:
        return f"<Mesh of {self.cell_count} cells and {len(self.groups)} groups>"

    @property
    def cell_count(self) -> int:
        return sum(len(rows) for rows in self.cells.values())

    def areas(self) -> Floats:
        """Of each cell; negative if its nodes run clockwise."""
        parts = []
        for name, rows in self.cells.items():
            points, weights = SHAPES[name].gauss
            parts.append(determinants(SHAPES[name].jacobians(self.nodes[rows], points)) @ weights)
        return np.concatenate(parts)

    def centres(self) -> Floats:
        """The mean of each cell's nodes."""
        return np.concatenate([self.nodes[rows].mean(axis=1) for rows in self.cells.values()])

    def find(self, name: str | int, dims: Sequence[int]) -> Group | None:
        """The group with this name, or else this number, in the first of `dims` that has one."""
        candidates = [group for dim in dims for group in self.groups if group.dim == dim]
        by_name = (group for group in candidates if group.name == str(name))
        by_number = (group for group in candidates if str(group.number) == str(name))
        return next(by_name, None) or next(by_number, None)

    def group(self, name: str | int, dims: Sequence[int], key: str | None = None) -> Group:
        """As `find`, but a group that is not there is an error. At a model's `key`, so is one that lacks a part."""
        if found := self.find(name, dims):
            if found.missing and key:
                kind = GROUP_KINDS[found.dim]
                lost = f"physical {kind} '{name}' lists {kind} {', '.join(map(str, found.missing))}"
                raise InputError(f"{lost}, which the script does not have; correct that number, or remove it", key)
            return found
        wanted = " or ".join(GROUP_KINDS[dim] for dim in dims)
        if other := self.find(name, range(3)):
            raise InputError(f"'{name}' is a physical {GROUP_KINDS[other.dim]}; name a physical {wanted}", key)
        error = unknown(f"physical {wanted}", name, [group.name for group in self.groups if group.dim in dims], key)
        raise InputError(
            "\n  ".join([error.problem, *self.warnings]), key
        )  # the warnings may explain why groups are missing

    @property
    def summary(self) -> dict[str, Any]:
        """What `fem mesh` prints."""
        return {
            "nodes": len(self.nodes),
            "cells": self.cell_count,
            "area": float(np.abs(self.areas()).sum()),
            "shapes": {name: len(rows) for name, rows in self.cells.items()},
            "bounds": {"x": _span(self.nodes[:, 0]), "y": _span(self.nodes[:, 1])},
            "groups": [
                {"name": group.name, "number": group.number, "dim": group.dim, "cells": len(group.members)}
                for group in self.groups
            ],
            "warnings": list(self.warnings),
        }

    def fingerprint(self) -> str:
        """A SHA-256 of the nodes, cells and groups."""
        digest = hashlib.sha256(np.asarray(self.nodes, dtype=float).tobytes())
        sets = [(f"{group.name} {group.dim} {group.number}", group.members) for group in self.groups]
        for label, members in [*self.cells.items(), *sets]:
            digest.update(label.encode() + np.asarray(members, dtype=np.int64).tobytes())
        return digest.hexdigest()


def blocks_of(mesh: MeshData) -> Iterator[tuple[str, Ints, slice]]:
    """Each shape's name and rows, and the slice of those cells among all cells."""
    start = 0
    for name, rows in mesh.cells.items():
        yield name, rows, slice(start, start + len(rows))
        start += len(rows)


def part_of(mesh: MeshData, cells: Mask) -> MeshData:
    """Some of a mesh's cells and their nodes, without groups."""
    kept = {name: rows[cells[span]] for name, rows, span in blocks_of(mesh) if cells[span].any()}
    used = np.unique(np.concatenate([rows.ravel() for rows in kept.values()]))
    return MeshData(mesh.nodes[used], {name: np.searchsorted(used, rows) for name, rows in kept.items()})


def _span(values: Floats) -> list[float]:
    return [float(values.min()), float(values.max())]
