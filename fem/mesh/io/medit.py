"""Medit's text `.mesh`. meshio reads none with quadratic cells, and cannot tell that gmsh wrote one."""

import re
from pathlib import Path

import numpy as np

from fem import limits
from fem.errors import InputError
from fem.files.text import guess, read_bytes
from fem.mesh.io.listing import ELEMENTARY_TAGS, kind_of
from fem.mesh.io.msh_numbers import DamagedError, TextNumbers
from fem.mesh.io.records import THREE_DIMENSIONAL, Records

_KEYWORD = re.compile(r"(?<!\S)([A-Z][A-Za-z0-9]{2,})")
_ELEMENTS = re.compile(r"(Edges|Triangles|Quadrilaterals|Tetrahedra|Hexahedra|Prisms|Pyramids)(?:[PQ][0-9])?")
_DIMENSIONS = {"Edges": 1, "Triangles": 2, "Quadrilaterals": 2}
_BY_GMSH = " MeshVersionFormatted 2\n Dimension\n"  # no other program indents them


def read_medit(path: Path) -> Records:
    text, _ = guess(read_bytes(path, limits.MESH_BYTES))
    parts = _KEYWORD.split(re.sub(r"#.*", "", text))
    if parts[1:2] != ["MeshVersionFormatted"]:
        raise InputError("is not a Medit mesh, which starts with MeshVersionFormatted; save it as a gmsh .msh")
    records = Records(warnings=[ELEMENTARY_TAGS] * text.startswith(_BY_GMSH))
    for keyword, body in zip(parts[1::2], parts[2::2], strict=True):
        try:
            if keyword == "Vertices" or _ELEMENTS.fullmatch(keyword):
                _read(keyword, body, records)
        except DamagedError:
            raise InputError(f"is damaged in its {keyword}; save the mesh again") from None
    return records


def _read(keyword: str, body: str, records: Records) -> None:
    """A count, then rows that each end in a reference number."""
    numbers, size = TextNumbers(body.encode(), whole=keyword != "Vertices"), len(body.split()) - 1
    if not (count := numbers.one_int()):
        return
    if count < 0 or size % count or size // count < 3:
        raise DamagedError
    rows = numbers.floats(size).reshape(count, -1)
    if keyword == "Vertices":
        if rows.shape[1] > 4:
            raise DamagedError
        records.add_nodes(np.arange(1, count + 1), np.pad(rows[:, :-1], [(0, 0), (0, 4 - rows.shape[1])]))
        return
    dimension = _DIMENSIONS.get(re.sub(r"[PQ][0-9]", "", keyword))
    if dimension is None:
        raise InputError(THREE_DIMENSIONAL)
    elements = rows.astype(np.int64)
    kind = kind_of(dimension, rows.shape[1] - 1)
    if dimension == 2 and kind.startswith("triangle") != keyword.startswith("Triangles"):
        raise DamagedError
    start = sum(len(block.tags) for block in records.blocks)
    records.add_by_group(kind, start + np.arange(count), elements[:, :-1], np.abs(elements[:, -1]))
