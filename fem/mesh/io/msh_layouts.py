"""Finding the elements of a `.msh` before version 4, in which records of all lengths follow each other."""

from collections import defaultdict

from fem.arrays import Ints
from fem.mesh.io.msh_numbers import DamagedError
from fem.mesh.io.records import NODE_COUNTS, gmsh_kind


def text_layouts(values: Ints, version: float) -> dict[tuple[str, int, int], list[int]]:
    """Where records start, by their kind and the offsets of their label (0 if none) and of their first node."""
    flat = values.data
    layouts = defaultdict(list)
    offset = 0
    while offset < len(flat):
        kind = gmsh_kind(flat[offset + 1])
        nodes = NODE_COUNTS[kind]
        if version < 2:
            label, first_node, width = 2, 5, 5 + nodes
        elif version < 3:
            label, first_node = 3 if flat[offset + 2] else 0, 3 + flat[offset + 2]
            width = first_node + nodes
        else:
            label, first_node, width = 2, 4, 4 + flat[offset + 3]
        if first_node < 3 or not first_node + nodes <= width <= len(flat) - offset:
            raise DamagedError
        layouts[kind, label, first_node].append(offset)
        offset += width
    return layouts


def binary_layouts(values: Ints) -> dict[tuple[str, int, int], list[int]]:
    """The same for binary version 2, in which a header stands before each run of like records."""
    flat = values.data
    layouts: dict[tuple[str, int, int], list[int]] = defaultdict(list)
    offset = 0
    while offset < len(flat):
        kind, count, labels = gmsh_kind(flat[offset]), flat[offset + 1], flat[offset + 2]
        width = 1 + labels + NODE_COUNTS[kind]
        end = offset + 3 + count * width
        if count < 1 or labels < 0 or end > len(flat):
            raise DamagedError
        layouts[kind, min(labels, 1), 1 + labels].extend(range(offset + 3, end, width))
        offset = end
    return layouts
