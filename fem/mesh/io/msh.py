"""gmsh's `.msh` files, of versions 1 to 4.1.

They are parsed here because gmsh itself runs a file without a header as a script, runs a `.opt` file beside a mesh,
and can crash on a damaged one; and meshio loses overlapping groups.
"""

import re
from collections.abc import Iterator

import numpy as np

from fem import limits
from fem.errors import InputError
from fem.files.text import guess, without_bom
from fem.mesh.io.msh_layouts import binary_layouts, text_layouts
from fem.mesh.io.msh_numbers import BinaryNumbers, DamagedError, Numbers, TextNumbers
from fem.mesh.io.msh_partitions import Partitions
from fem.mesh.io.records import DIMENSIONS, NODE_COUNTS, THREE_DIMENSIONAL, Block, Records, gmsh_kind

_OPENING = re.compile(rb"\$(\w{1,40})[ \t]*(?:\r?\n|\r)")
_NAME = re.compile(r'\s*(?:([0-3])\s+)?([0-9]{1,18})\s+"(.*)"\s*')
_RECORDS_PER_CELL = 3  # at most: edges are records too, and MSH 2 repeats a cell for each of its groups


def parse_msh(data: bytes, piece: int | None = None) -> Records:
    """The records of a whole file. `piece` is its number, if it is named as one of a partitioned mesh's files."""
    data = without_bom(data)
    if not re.match(rb"\s*\$(MeshFormat|NOD|Comments?)\s", data):
        raise InputError(
            "is not a gmsh mesh, which starts with $MeshFormat; save the mesh from gmsh, "
            "or name the file .geo if it is a geometry script"
        )
    parser = _Parser()
    sections = list(_sections(data))
    name = ""
    try:
        for name, span in sections:  # first what may refuse a huge file at once
            parser.preview(name, data[span.start : min(span.stop, span.start + 200)])
        for name, span in sections:
            parser.read(name, data[span])
    except DamagedError:
        raise InputError(f"is damaged in its ${name} section; save the mesh again") from None
    parser.partitions.refuse_a_piece(piece)
    return parser.records


def _sections(data: bytes) -> Iterator[tuple[str, slice]]:
    offset = 0
    while opening := _OPENING.search(data, offset):
        name = opening[1]
        closing = (b"$END" if name in (b"NOD", b"ELM") else b"$End") + name
        end = data.find(b"$EndNodes" if name == b"ParametricNodes" and closing not in data else closing, opening.end())
        if end < 0:
            raise InputError(f"is cut short: its ${name.decode()} section has no end; save or copy the mesh again")
        yield name.decode(), slice(opening.end(), end)
        offset = end + 1


class _Parser:
    def __init__(self) -> None:
        self.records = Records()
        self.partitions = Partitions()
        self.version = 1.0
        self.binary: tuple[str, int] | None = None
        """The order of bytes and the width of a size."""
        self.groups: dict[tuple[int, int], tuple[int, ...]] = {}
        """The physical numbers of each entity, by its dimension and tag."""

    def preview(self, name: str, start: bytes) -> None:
        if name == "MeshFormat":
            self._format(start)
        elif name in ("Elements", "ELM"):
            if self.binary and self.version >= 4:
                counts = BinaryNumbers(start, *self.binary).sizes(2)
            else:
                counts = TextNumbers(start.lstrip().partition(b"\n")[0], whole=True).ints(1 + (self.version >= 4))
            if counts[-1] > _RECORDS_PER_CELL * limits.CELLS:
                raise InputError(
                    f"lists {counts[-1]:,} elements, above the limit of {limits.CELLS:,} cells; make it coarser"
                )

    def read(self, name: str, body: bytes) -> None:
        is_modern = self.version >= 4
        readers = {
            "Entities": self._entities if is_modern else self._entities_3,
            "PartitionedEntities": self._partitioned_entities,
            "Nodes": self._node_blocks if is_modern else self._node_list,
            "NOD": self._node_list,
            "ParametricNodes": self._parametric_node_list,
            "Elements": self._element_blocks if is_modern else self._element_list,
            "ELM": self._element_list,
        }
        if name == "PhysicalNames":
            self._names(body)
        elif name in readers:
            numbers: Numbers
            if self.binary and (is_modern or name != "Entities"):  # version 3 lists entities as text
                numbers = BinaryNumbers(body, *self.binary)
            else:
                numbers = TextNumbers(body, whole=name in ("Elements", "ELM"))
            readers[name](numbers)
            numbers.finish()

    def _format(self, body: bytes) -> None:
        found = re.match(rb"\s*([0-9]{1,3}(?:\.[0-9]{1,20})?)\s+([01])\s+([48])[ \t\r]*\n?", body)
        if not found:
            raise DamagedError
        self.version = float(found[1])
        if not 1 <= self.version <= 4.1:
            raise InputError(f"is in MSH version {self.version:g}; save it with Mesh.MshFileVersion = 4.1")
        if found[2] == b"1":
            order = {b"\1\0\0\0": "<", b"\0\0\0\1": ">"}.get(body[found.end() : found.end() + 4])
            if not order:
                raise DamagedError
            self.binary = order, int(found[3])

    def _names(self, body: bytes) -> None:
        text, doubt = guess(body)
        self.records.warnings += [f"the list of physical names {doubt}"] if doubt else []
        for line in re.split(r"[\r\n]+", text.strip())[1:]:
            if not (found := _NAME.fullmatch(line)):
                raise DamagedError
            for dim in [int(found[1])] if found[1] else range(3):  # version 2.0 gives no dimension
                self.records.names[dim, int(found[2])] = found[3]

    def _entities(self, numbers: Numbers, *, partitioned: bool = False) -> None:
        for dim, count in enumerate(numbers.sizes(4).tolist()):
            for _ in range(count):
                tag, parent_dim = numbers.one_int(), dim
                if partitioned:
                    parent_dim = int(numbers.ints(2)[0])
                    owners = numbers.ints(numbers.one_size()).tolist()
                    if dim == 2:
                        self.partitions.of_surface[tag] = owners
                        self.partitions.named.update(owners)
                numbers.floats(3 if dim == 0 and self.version > 4 else 6)
                groups = tuple(numbers.ints(numbers.one_size()).tolist())
                self.groups[dim, tag] = groups if parent_dim == dim else ()  # a seam carries its surface's numbers
                if dim:
                    numbers.ints(numbers.one_size())

    def _partitioned_entities(self, numbers: Numbers) -> None:
        numbers.one_size()
        self.partitions.ghosts.update(numbers.ints(2 * numbers.one_size())[::2].tolist())
        self._entities(numbers, partitioned=True)

    def _entities_3(self, numbers: Numbers) -> None:
        for dim, count in enumerate(numbers.ints(4).tolist()):
            for _ in range(count):
                tag = numbers.one_int()
                if dim:
                    numbers.ints(numbers.one_int())
                self.groups[dim, tag] = tuple(numbers.ints(numbers.one_int()).tolist())

    def _block_headers(self, numbers: Numbers) -> Iterator[tuple[int, int, int, int]]:
        """Version 4: each block's dimension, entity, type (for nodes, whether parametric) and count."""
        blocks, total = numbers.sizes(4 if self.version > 4 else 2)[:2].tolist()
        for _ in range(blocks):
            first, second, kind = numbers.ints(3).tolist()
            dim, entity = (first, second) if self.version > 4 else (second, first)
            count = numbers.one_size()
            if dim not in range(4):
                raise DamagedError
            total -= count
            yield dim, entity, kind, count
        if total > 0:
            raise DamagedError

    def _node_blocks(self, numbers: Numbers) -> None:
        for dim, _, is_parametric, count in self._block_headers(numbers):
            width = 3 + dim if is_parametric and dim < 3 else 3
            if self.version > 4:
                tags, reals = numbers.sizes(count), numbers.floats(count * width).reshape(count, width)
            else:
                tags, reals = numbers.tagged(count, width)
            self.records.add_nodes(tags, reals[:, :3])

    def _element_blocks(self, numbers: Numbers) -> None:
        for dim, entity, number, count in self._block_headers(numbers):
            if dim == 3:
                raise InputError(THREE_DIMENSIONAL)
            kind = gmsh_kind(number)
            if DIMENSIONS[kind] != dim:
                raise DamagedError
            width = 1 + NODE_COUNTS[kind]
            rows = (numbers.sizes if self.version > 4 else numbers.ints)(count * width).reshape(count, width)
            if dim == 2 and entity in self.partitions.ghosts:
                continue
            self.partitions.present.update(self.partitions.of_surface.get(entity, ()) if dim == 2 and count else ())
            self.records.blocks.append(Block(kind, rows[:, 0], rows[:, 1:], self.groups.get((dim, entity), ())))

    def _node_list(self, numbers: Numbers) -> None:
        if self.version >= 3:
            self._parametric_node_list(numbers)
        else:
            self.records.add_nodes(*numbers.tagged(numbers.total(), 3))

    def _parametric_node_list(self, numbers: Numbers) -> None:
        tags, points = [], []
        for _ in range(numbers.total()):
            tags.append(numbers.one_int())
            points.append(numbers.floats(3))
            if self.version < 3:
                dim, _ = numbers.ints(2).tolist()
                numbers.floats(dim if dim < 3 else 0)
            elif numbers.one_int():  # it lies on an entity
                numbers.floats(numbers.one_int())
        self.records.add_nodes(np.array(tags, dtype=np.int64), np.array(points).reshape(-1, 3))

    def _element_list(self, numbers: Numbers) -> None:
        """Before version 4, elements of all kinds follow each other, each with its own labels."""
        total = numbers.total()
        values = numbers.remaining_ints()
        try:
            layouts = binary_layouts(values) if self.binary and self.version < 3 else text_layouts(values, self.version)
        except IndexError:
            raise DamagedError from None
        if sum(map(len, layouts.values())) != total:
            raise DamagedError
        for (kind, label, first_node), found in layouts.items():
            starts = np.array(found, dtype=np.int64)
            rows = values[starts[:, None] + first_node + np.arange(NODE_COUNTS[kind])]
            labels = values[starts + label] if label else np.zeros_like(starts)
            if 2 <= self.version < 3 and DIMENSIONS[kind] == 2:
                self.partitions.add_labels(values[starts[:, None] + np.arange(label + 2, first_node)])
            if self.version < 3:
                self.records.add_by_group(kind, values[starts], rows, labels)
                continue
            for entity in np.unique(labels).tolist():
                groups = self.groups.get((DIMENSIONS[kind], entity), ())
                self.records.blocks.append(
                    Block(kind, values[starts[labels == entity]], rows[labels == entity], groups)
                )
