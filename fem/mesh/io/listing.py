"""Nodes, elements and sets as a text deck lists them, one by one, and their conversion to records."""

import contextlib
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np

from fem import limits
from fem.errors import InputError
from fem.files.paths import resolve
from fem.files.text import guess, read_bytes
from fem.mesh.io.records import HIGH_ORDER, NODE_COUNTS, Block, Records
from fem.mesh.shapes import SHAPES

ELEMENTARY_TAGS = (
    "gmsh wrote this file, so its group numbers are those of the curves and surfaces themselves, not of the physical "
    "groups, unless it was saved with Mesh.SaveElementTagType = 2; a .msh keeps the physical groups"
)
_CELLS = {NODE_COUNTS[name]: name for name in SHAPES}
_DEEPEST_INCLUDE = 20


class Line(NamedTuple):
    text: str
    place: str
    """For a message."""


@dataclass(eq=False)
class Element:
    kind: str
    nodes: Sequence[int]
    """Indexes of the listing's points."""
    groups: list[int | str] = field(default_factory=list)


class Listing:
    """What has been read so far."""

    def __init__(self) -> None:
        self.points: list[Sequence[float]] = []
        self.elements: list[Element] = []
        self.warnings: list[str] = []

    def lines(self, path: Path, within: Sequence[Path] = ()) -> Iterator[Line]:
        """Those of a file that are not blank. `within` are the files through which it is included."""
        text, doubt = guess(read_bytes(path, limits.MESH_BYTES))
        if doubt:
            self.warnings.append(f"{path.name} {doubt}")
        if len(within) > _DEEPEST_INCLUDE:
            raise InputError(f"{path.name} includes itself; remove that line")
        for number, line in enumerate(text.split("\n"), start=1):
            if line.strip():
                yield Line(line, f"line {number} of {path.name}" if within else f"line {number}")

    def add_point(self, coordinates: Iterable[float]) -> int:
        self.points.append([*coordinates, 0.0, 0.0, 0.0][:3])
        return len(self.points) - 1

    def add(self, kind: str, nodes: Sequence[int], groups: Iterable[int | str] = ()) -> Element:
        self.elements.append(element := Element(kind, nodes, list(groups)))
        return element

    def records(self) -> Records:
        records = Records(warnings=self.warnings)
        alike = defaultdict(list)
        for tag, element in enumerate(self._of_one_order()):
            alike[element.kind, tuple(dict.fromkeys(element.groups))].append([tag, *element.nodes])
        for (kind, groups), found in alike.items():
            rows = np.array(found, dtype=np.int64)
            records.blocks.append(Block(kind, rows[:, 0], rows[:, 1:], groups))
        records.add_nodes(np.arange(len(self.points)), np.array(self.points, dtype=np.float64).reshape(-1, 3))
        return records

    def _of_one_order(self) -> Iterator[Element]:
        """Edges take the order of the cells, since these programs let a linear beam lie on quadratic ones."""
        cells = [element for element in self.elements if element.kind in SHAPES and SHAPES[element.kind].is_quadratic]
        middles = {frozenset(side[:2]): side[2] for cell in cells for side in sides_of(cell)}
        for element in self.elements:
            nodes = self._ends_first(element.nodes) if element.kind == "line3" else element.nodes
            if element.kind == "line3" and not middles:
                yield from (Element("line", half, element.groups) for half in (nodes[::2], nodes[:0:-1]))
            elif element.kind == "line" and middles:
                if (ends := frozenset(nodes)) not in middles:
                    middles[ends] = self.add_point(np.mean([self.points[node] for node in nodes], axis=0))
                yield Element("line3", [*nodes, middles[ends]], element.groups)
            else:
                yield Element(element.kind, nodes, element.groups)

    def _ends_first(self, nodes: Sequence[int]) -> list[int]:
        """Programs list a line's middle node second or last; the ends are the two that lie farthest apart."""
        start, second, last = (self.points[node] for node in nodes)
        is_second = math.dist(start, second) < math.dist(start, last)
        return [nodes[0], nodes[2], nodes[1]] if is_second else list(nodes)


def sides_of(cell: Element) -> list[list[int]]:
    """Each side's start, end and any middle node, from the cell's first corner on."""
    return [[cell.nodes[index] for index in side] for side in SHAPES[cell.kind].sides.tolist()]


def kind_of(dimension: int, node_count: int) -> str:
    kind = {0: {1: "vertex"}, 1: {2: "line", 3: "line3"}, 2: _CELLS}[dimension].get(node_count)
    if kind is None and node_count > (1, 3, 9)[dimension]:
        raise InputError(HIGH_ORDER)
    if kind is None:
        raise InputError(f"has an element of {node_count} nodes; mesh it with plain triangles or quadrilaterals")
    return kind


def nodes_numbered(numbers: Iterable[int], known: dict[int, int]) -> list[int]:
    try:
        return [known[number] for number in numbers]
    except KeyError as error:
        raise InputError(f"uses node {error.args[0]}, which is not defined; export the mesh again") from None


def included(name: str, files: Sequence[Path]) -> Path:
    """The file that the last of `files` includes: beside that one, or else beside the first."""
    try:
        path = resolve(name, files[-1].parent)
        path = path if path.is_file() else resolve(name, files[0].parent)
    except ValueError as error:
        raise InputError(str(error)) from None
    if not path.is_file():
        raise InputError(f"includes '{name}', but there is no {path}; put it there")
    return path


@contextlib.contextmanager
def at(line: Line) -> Iterator[None]:
    """Name the line in any error that reading it causes."""
    try:
        yield
    except InputError as error:
        raise InputError(error.problem, error.key or line.place, error.file) from None
    except (ValueError, IndexError, OverflowError):
        problem = f"'{line.text.strip():.60}' lacks a number, or has something else for one; export the mesh again"
        raise InputError(problem, line.place) from None
