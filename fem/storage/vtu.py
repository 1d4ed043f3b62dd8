"""Stages as ParaView files. They are written here because meshio takes longer to import than a stage to write."""

import base64
import html
import io
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from fem.arrays import Ints
from fem.records.line_cells import CELL_TYPES, in_space
from fem.records.nodal import with_nodal_values
from fem.records.profiles import Fields

_TENSOR = ("XX", "YY", "ZZ", "XY", "YZ", "XZ")
"""VTK's order for a symmetric tensor."""
_BEAM_FORCES = ("axial", "shear", "moment")
COLLECTION = "stages.pvd"
_HEAD = '<?xml version="1.0"?>\n<VTKFile type="{}" version="1.0" byte_order="LittleEndian" header_type="UInt64">\n'


def vtu_bytes(fields: Fields) -> bytes:
    fields = with_nodal_values(fields)
    blocks = [(CELL_TYPES[shape], rows) for shape, rows in fields.cells.items()]
    sizes = np.concatenate([np.full(len(rows), rows.shape[1]) for _, rows in blocks])
    cells: dict[str, Ints] = {
        "connectivity": np.concatenate([rows.ravel() for _, rows in blocks]).astype(np.int32),
        "offsets": np.cumsum(sizes).astype(np.int32),
        "types": np.concatenate([np.full(len(rows), kind, dtype=np.uint8) for kind, rows in blocks]),
    }
    sections: dict[str, Mapping[str, Any]] = {
        "Points": {"points": fields.points},
        "Cells": cells,
        "PointData": fields.point_data,
        "CellData": fields.cell_data,
    }
    file = io.BytesIO()
    piece = f'<Piece NumberOfPoints="{len(fields.points)}" NumberOfCells="{len(sizes)}">'
    file.write(f"{_HEAD.format('UnstructuredGrid')}<UnstructuredGrid>\n{piece}\n".encode())
    for tag, arrays in sections.items():
        file.write(f"<{tag}>\n".encode())
        for name, values in arrays.items():
            file.writelines(_data_array(name, in_space(values)))
        file.write(f"</{tag}>\n".encode())
    file.write(b"</Piece>\n</UnstructuredGrid>\n</VTKFile>\n")
    return file.getvalue()


def _data_array(name: str, values: Any) -> tuple[bytes, ...]:
    values = values.astype(np.uint8 if values.dtype == bool else values.dtype.newbyteorder("<"), copy=False)
    kind = {"f": "Float", "i": "Int", "u": "UInt"}[values.dtype.kind] + str(8 * values.itemsize)
    if is_tensor := name.endswith(("stress", "strain")) and values.shape[1:] == (4,):
        values = np.pad(values, [(0, 0), (0, 2)])
    columns = f' NumberOfComponents="{values.shape[1]}"' if values.ndim == 2 else ""
    columns += "".join(f' ComponentName{index}="{part}"' for index, part in enumerate(_TENSOR) if is_tensor)
    data = base64.b64encode(values.nbytes.to_bytes(8, "little") + values.tobytes())
    opening = f'<DataArray type="{kind}" Name="{html.escape(name)}"{columns} format="binary">'
    return opening.encode(), data, b"</DataArray>\n"


def collection(steps: Sequence[Sequence[str]]) -> dict[str, str | bytes]:
    """`stages.pvd`, whose time is the stage's number, from each stage's files; and any empty part that it needs.

    ParaView takes the parts and their arrays from the first step, so every step lists every part.
    """
    by_part = [{"structures" if file.endswith("-structures.vtu") else "soil": file for file in step} for step in steps]
    parts = sorted({part for step in by_part for part in step})
    empty = {part: f"stages/no-{part}.vtu" for part in parts if not all(part in step for step in by_part)}
    entries = [
        f'<DataSet timestep="{number}" part="{index}" name="{part}" file="{(empty | step)[part]}"/>\n'
        for number, step in enumerate(by_part, start=1)
        for index, part in enumerate(parts)
    ]
    text = "".join([_HEAD.format("Collection"), "<Collection>\n", *entries, "</Collection>\n</VTKFile>\n"])
    return {COLLECTION: text} | {file: vtu_bytes(_nothing(part)) for part, file in empty.items()}


def _nothing(part: str) -> Fields:
    none, nowhere, cells = np.empty(0), np.empty((0, 2)), {"line": np.empty((0, 2), dtype=int)}
    if part == "soil":
        return Fields(nowhere, cells, {"displacement": nowhere}, {})
    return Fields(nowhere, cells, {"displacement": nowhere} | dict.fromkeys(_BEAM_FORCES, none), {"kind": none})
