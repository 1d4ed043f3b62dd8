"""Kratos `.mdpa` files. meshio's reader fails on most, and drops the sub-model parts that are their groups."""

import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from fem.errors import InputError
from fem.mesh.io.listing import Element, Line, Listing, at, kind_of, nodes_numbered
from fem.mesh.io.records import THREE_DIMENSIONAL, Records

_ENTITIES = ("Elements", "Conditions", "Geometries")  # each kind has numbers of its own
_LINE = re.compile(r"Line(?!ar)|Beam|Truss|Cable")
_FLAT = re.compile(r"Triangle|Quadrilateral|Shell|Membrane|Surface")


def read_kratos(path: Path) -> Records:
    listing = Listing()
    nodes: dict[int, int] = {}
    entities: dict[tuple[str, int], Element] = {}
    listed: dict[str, list[tuple[str, Line, list[str]]]] = defaultdict(list)
    for blocks, line, words in _rows(listing.lines(path)):
        block, name = blocks[-1]
        with at(line):
            if block == "Nodes":
                nodes[int(words[0])] = listing.add_point(map(float, words[1:4]))
            elif block in _ENTITIES:
                has_property = block != "Geometries"
                row = nodes_numbered(map(int, words[1 + has_property :]), nodes)
                groups = [int(words[1])] if has_property and int(words[1]) else []
                entities[block, int(words[0])] = listing.add(_kind(block, name, len(row)), row, groups)
            elif (what := block.removeprefix("SubModelPart")) in ("Nodes", *_ENTITIES):
                listed[".".join(name for _, name in blocks[:-1])].append((what, line, words))
    for part, rows in listed.items():
        has_only_nodes = all(what == "Nodes" for what, _, _ in rows)
        for what, line, words in rows:
            with at(line):
                for number in map(int, words):
                    if has_only_nodes:
                        listing.add("vertex", nodes_numbered([number], nodes), [part])
                    elif (what, number) in entities:
                        entities[what, number].groups.append(part)
                    elif what != "Nodes":
                        raise InputError(f"lists {number}, which is not among the {what}; export the mesh again")
    return listing.records()


def _rows(lines: Iterator[Line]) -> Iterator[tuple[list[tuple[str, str]], Line, list[str]]]:
    """Each line of data with its words, and the kinds and names of the blocks around it."""
    blocks: list[tuple[str, str]] = []
    for line in lines:
        words = line.text.partition("//")[0].split()
        if words[:1] == ["Begin"] and words[1:]:
            blocks.append((words[1], " ".join(words[2:])))
        elif words[:1] == ["End"] and blocks:
            blocks.pop()
        elif words and blocks:
            yield blocks, line, words
    if blocks:
        raise InputError(f"is cut short: its {blocks[-1][0]} block has no end; save or copy the mesh again")


def _kind(block: str, name: str, node_count: int) -> str:
    """Three nodes make a triangle or a line, and four a quadrilateral or a tetrahedron: the name tells which."""
    if re.search(r"Interface|Joint", name):
        raise InputError(f"has interface elements, {name}; export the mesh without them, and give them as `joints`")
    if node_count < 3:
        return kind_of(max(node_count - 1, 0), node_count)
    if _LINE.search(name) or (block == "Conditions" and "2D" in name):
        return kind_of(1, node_count)
    if "3D" in name and node_count > 3 and block != "Conditions" and not _FLAT.search(name):
        raise InputError(THREE_DIMENSIONAL)
    return kind_of(2, node_count)
