"""gmsh's warnings about a script, on their way from the child process to the user."""

import re
from pathlib import Path

from fem import limits
from fem.files.text import read_bytes, without_bom
from fem.mesh.data import GROUP_KINDS
from fem.mesh.io.records import Records

_MARK = b"\n$Log\n"
_SKIPPED = re.compile(r"Skipping unknown (point|curve|surface) ([0-9]+) in physical \1 ([0-9]+)")
_MOST_WARNINGS = 10


def append_log(mesh: Path, log: list[str]) -> None:
    with mesh.open("ab") as file:
        file.write(_MARK + "\n".join(" ".join(line.split()) for line in log).encode(errors="replace"))


def split_log(output: bytes) -> tuple[bytes, list[str]]:
    mesh, _, log = output.rpartition(_MARK)
    return mesh, log.decode().splitlines()


def with_warnings(records: Records, log: list[str], script: Path) -> Records:
    """The records, with the warnings and with what each group has lost."""
    skipped: dict[tuple[int, int], list[int]] = {}
    others = []
    for line in dict.fromkeys(log):
        if found := _SKIPPED.fullmatch(line):
            skipped.setdefault((GROUP_KINDS.index(found[1]), int(found[3])), []).append(int(found[2]))
        else:
            others.append(f"gmsh: {line}")
    for (dim, number), lost in skipped.items():
        kind, name = GROUP_KINDS[dim], records.names.get((dim, number), number)
        listed = ", ".join(map(str, lost[:_MOST_WARNINGS])) + ", ..." * (len(lost) > _MOST_WARNINGS)
        records.warnings.append(f"gmsh: physical {kind} '{name}' lists {kind} {listed}, which the script does not have")
        ranges = _ranges(script, kind)
        records.missing[dim, number] = [tag for tag in lost if not any(low < tag < high for low, high in ranges)]
    records.warnings += others[:_MOST_WARNINGS]
    if more := len(others[_MOST_WARNINGS:]):
        records.warnings.append(f"gmsh: {more} more warnings; open the script in gmsh to see them")
    return records


def _ranges(script: Path, kind: str) -> list[tuple[int, int]]:
    """Those in the script's groups, as in `{1:20}`. A gap within one is usual, and is no typing error."""
    word = b"(?:Curve|Line)" if kind == "curve" else kind.title().encode()
    groups = re.findall(rb"Physical\s+" + word + rb"[^;]*", without_bom(read_bytes(script, limits.MESH_BYTES)))
    return [(int(low), int(high)) for group in groups for low, high in re.findall(rb"([0-9]+)\s*:\s*([0-9]+)", group)]
