"""The child process that reads other formats with meshio, which exits or loops for ever on some damaged files."""

import pickle
from pathlib import Path
from typing import Any

import meshio
import numpy as np

from fem.errors import InputError
from fem.files.text import composed
from fem.mesh.io.child import serve
from fem.mesh.io.records import DIMENSIONS, HIGH_ORDER, NODE_COUNTS, THREE_DIMENSIONAL, Block, Records

_GROUP_NUMBERS = (
    *("gmsh:physical", "medit:ref", "nastran:ref", "su2:tag", "netgen:index", "avsucd:material", "ugrid:ref"),
    *("cell_tags", "CellEntityIds", "MaterialIDs"),
)
"""The cell data in which formats and programs keep a group's number."""


def read_foreign(path: Path) -> Records:
    suffixes = [suffix.lower() for suffix in path.suffixes]
    known = meshio.extension_to_filetypes
    formats = known.get("".join(suffixes[-2:])) or known.get("".join(suffixes[-1:]))
    if not formats:
        raise InputError("has no extension of a mesh format; use .msh, .geo, or one that meshio reads, such as .vtu")
    try:
        return records_of(meshio.read(path, formats[0]))
    except InputError:
        raise
    except ImportError as error:
        raise InputError(f"needs a package to be read as {formats[0]}; run: pip install {error.name}") from None
    except (Exception, SystemExit):  # whatever its parsers happen to raise
        problem = f"cannot be read as {formats[0]}: it is damaged, or in a variant that meshio does not know"
        raise InputError(f"{problem}; save it as a gmsh .msh") from None


def records_of(mesh: Any) -> Records:
    """The nodes, cells and groups of a meshio mesh."""
    records = Records()
    points = np.asarray(mesh.points, dtype=np.float64)
    records.add_nodes(np.arange(len(points)), np.pad(points, [(0, 0), (0, 3 - points.shape[1])]))
    key = next((key for key in _GROUP_NUMBERS if key in mesh.cell_data), None)
    start = 0
    for index, block in enumerate(mesh.cells):
        kind = _kind(block)
        rows = np.asarray(block.data, dtype=np.int64).reshape(len(block.data), NODE_COUNTS[kind])
        tags = np.arange(start, start + len(rows))
        start += len(rows)
        labels = np.asarray(mesh.cell_data[key][index] if key else 0 * tags).astype(np.int64).reshape(len(rows))
        if key == "MaterialIDs":  # these count from 0
            records.blocks.append(Block(kind, tags[labels == 0], rows[labels == 0], ("0",)))
        if key == "cell_tags":  # MED numbers its families of cells downward
            labels = np.abs(labels)
        records.add_by_group(kind, tags, rows, np.where(labels == -1, 0, labels))  # -1 is "in no group"
        for name, parts in mesh.cell_sets.items():
            if not name.startswith("gmsh:") and index < len(parts) and parts[index] is not None:
                part = np.asarray(parts[index], dtype=np.int64)
                records.blocks.append(Block(kind, tags[part], rows[part], (composed(name),)))
    for name, members in mesh.point_sets.items():
        nodes = np.asarray(members, dtype=np.int64)
        records.blocks.append(Block("vertex", nodes, nodes.reshape(-1, 1), (composed(name),)))
    for name, value in mesh.field_data.items():
        if np.shape(value) == (2,) and value[1] in range(3):  # gmsh's number and dimension
            records.names[int(value[1]), int(value[0])] = composed(name)
    for number, names in getattr(mesh, "cell_tags", {}).items():  # MED's families
        for block in [block for block in records.blocks if block.groups == (abs(number),)]:
            records.blocks.remove(block)
            records.blocks.append(Block(block.kind, block.tags, block.rows, tuple(map(composed, names))))
    return records


def _kind(block: Any) -> str:
    if block.type in DIMENSIONS:
        return str(block.type)
    if block.dim == 3:
        raise InputError(THREE_DIMENSIONAL)
    if block.type.rstrip("0123456789") in ("line", "triangle", "quad") and block.type != "triangle7":
        raise InputError(HIGH_ORDER)
    raise InputError(f"has cells of the kind {block.type}; mesh it with plain triangles or quadrilaterals")


if __name__ == "__main__":
    serve(lambda path, output: output.write_bytes(pickle.dumps(read_foreign(path))))
