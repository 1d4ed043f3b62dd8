"""A mesh's geometry as a gmsh script that a person can read and edit."""

import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

import numpy as np

from fem.arrays import Floats
from fem.mesh.data import Group, MeshData
from fem.mesh.drawing import Drawing
from fem.mesh.io.writing import numbered_groups

_KINDS = ("Point", "Curve", "Surface")
_WIDTH = 116
_MOST_MEANINGS = 3
_HEAD = """\
// Edit the values below and run the model again: it meshes this script. Lengths are in m, and y is up.
// Points that share a value move together. Keep the values in their order: to take one level past another,
// redraw the surfaces between them. Water levels and the levels of graded soil are in the model file, not here.
"""
_SIZES = """
// The elements' size
size_near = {near:.3g};  // at {where}
size_far = {far:.3g};
growth = 0.15;  // of the size, for each metre away from there
"""
_FIELD = """\
Field[1] = Distance;
Field[1].CurvesList = {curves};
Field[1].Sampling = 200;
Field[2] = Threshold;
Field[2].InField = 1;
Field[2].SizeMin = size_near;
Field[2].SizeMax = size_far;
Field[2].DistMin = size_near;
Field[2].DistMax = size_near + (size_far - size_near) / growth;
Background Field = 2;
Mesh.MeshSizeFromPoints = 0;
Mesh.MeshSizeExtendFromBoundary = 0;
"""


def geo_text(mesh: MeshData, fine: Sequence[str] = (), paired_sides: bool = False) -> str:
    """Elements are smallest at the curves `fine`. With `paired_sides`, both sides have nodes at the same levels."""
    mesh = MeshData(mesh.nodes, mesh.cells, numbered_groups(mesh.groups))
    drawing = Drawing(mesh, paired_sides)
    finest = [group for name in dict.fromkeys(fine) if (group := mesh.find(name, [1]))]
    values = _Values(drawing, finest)
    parts = [_HEAD, *values.lines(), _sizes(mesh, finest), *values.checks()]
    parts += [*_entities(drawing, values), *_physical_groups(drawing)]
    parts.append("\n// The size grows away from the finest curves\n" if finest else "\nMesh.MeshSizeMax = size;\n")
    if finest:
        curves = [abs(line) for group in finest for line in _members(drawing, group)]
        parts.append(_FIELD.format(curves=_listed(dict.fromkeys(curves))))
    if paired_sides:
        parts += _paired_sides(drawing)
    return "".join(parts)


class _Values:
    """A name for each x and y that the outline or a group gives a meaning, or that several points share."""

    def __init__(self, drawing: Drawing, first: Sequence[Group]) -> None:
        self._meanings: list[dict[float, list[str]]] = [{}, {}]
        soil = drawing.corners_of(2, range(1, len(drawing.surfaces) + 1))
        self._add(soil, "", (("left", "right"), ("base", "top")))
        others = sorted(drawing.groups, key=lambda group: (2, 0, 1).index(group.dim))
        named = [(group.name, drawing.corners_of(group.dim, _members(drawing, group))) for group in (*first, *others)]
        for words in ((("left", "right"), ("bottom", "")), (("", ""), ("", "top"))):
            for name, corners in named:
                self._add(corners, name, words)
        self._names: list[dict[float, str]] = [{}, {}]
        for axis, letter in enumerate("xy"):
            found, counts = np.unique(drawing.points[:, axis].round(9) + 0.0, return_counts=True)
            for value in found[(counts > 1) | np.isin(found, list(self._meanings[axis]))].tolist()[:: 1 - 2 * axis]:
                word = re.sub("[^a-z0-9]+", "_", self._meanings[axis].get(value, [""])[0].lower()).strip("_")[:40]
                is_free = word and f"{letter}_{word}" not in self._names[axis].values()
                self._names[axis][value] = f"{letter}_{word}" if is_free else f"{letter}{len(self._names[axis]) + 1}"

    def _add(self, corners: Floats, name: str, words: Sequence[tuple[str, str]]) -> None:
        for axis, pair in enumerate(words):
            ends = (corners[:, axis].min().round(9) + 0.0, corners[:, axis].max().round(9) + 0.0)
            for value, word in zip(ends, pair, strict=True):
                meaning = name if ends[0] == ends[1] else f"{name} {word}".strip()
                if word and meaning not in (known := self._meanings[axis].setdefault(float(value), [])):
                    known.append(meaning)

    def lines(self) -> Iterator[str]:
        for axis, title in enumerate(("Across, from left to right", "Levels, from the top down")):
            yield f"\n// {title}\n"
            for value, name in self._names[axis].items():
                meanings = self._meanings[axis].get(value, [])
                more = ", ..." * (len(meanings) > _MOST_MEANINGS)
                yield _commented(f"{name} = {value:.12g};", ", ".join(meanings[:_MOST_MEANINGS]) + more)

    def checks(self) -> Iterator[str]:
        """Values out of order fold lines back on themselves, which gmsh reports obscurely or not at all."""
        yield "\n// The order that the surfaces below are drawn for. If you redraw them, change these checks\n"
        for names, wrong, word in zip(self._names, (">=", "<="), ("left of", "above"), strict=True):
            for a, b in pairwise(names.values()):
                yield f'If ({a} {wrong} {b}) Error("keep {a} {word} {b}, or redraw the surfaces"); Abort; EndIf\n'

    def of(self, point: Floats) -> str:
        values = (point.round(9) + 0.0).tolist()
        return ", ".join(names.get(value, f"{value:.12g}") for names, value in zip(self._names, values, strict=True))


def _members(drawing: Drawing, group: Group) -> list[int]:
    keys = [(each.dim, each.number) for each in drawing.groups]
    return drawing.members[keys.index((group.dim, group.number))]


def _sizes(mesh: MeshData, finest: Sequence[Group]) -> str:
    sizes = np.sqrt(np.abs(mesh.areas()))
    if not finest:
        return f"\nsize = {np.median(sizes):.3g};  // of the elements\n"
    ends = mesh.nodes[np.concatenate([group.members[:, :2] for group in finest])]
    near = float(np.median(np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)))
    return _SIZES.format(near=near, far=max(sizes.max(), 2 * near), where=", ".join(group.name for group in finest))


def _entities(drawing: Drawing, values: _Values) -> Iterator[str]:
    def groups(dim: int, number: int) -> str:
        pairs = zip(drawing.groups, drawing.members, strict=True)
        return ", ".join(group.name for group, own in pairs if group.dim == dim and {number, -number} & set(own))

    yield "\n// Points, row by row from the top\n"
    for number, point in enumerate(drawing.points, start=1):
        yield _commented(f"Point({number}) = {{{values.of(point)}, 0}};", groups(0, number))
    yield "\n// Lines: those of the physical curves, then the other boundaries\n"
    for number, ends in enumerate(drawing.lines, start=1):
        yield _commented(f"Line({number}) = {_listed(ends)};", groups(1, number))
    loops = 0
    for number, surface in enumerate(drawing.surfaces, start=1):
        yield f"\n// Surface {number}: {groups(2, number) or 'in no group'}\n"
        first, loops = loops + 1, loops + len(surface.loops)
        yield from (f"Curve Loop({tag}) = {_listed(loop)};\n" for tag, loop in enumerate(surface.loops, start=first))
        yield f"Plane Surface({number}) = {_listed(range(first, loops + 1))};\n"
        for kind, within in (("Curve", surface.lines), ("Point", surface.points)):
            if within:
                yield f"{kind}{_listed(within)} In Surface{{{number}}};\n"


def _physical_groups(drawing: Drawing) -> Iterator[str]:
    yield "\n// The groups that the model refers to\n" * bool(drawing.groups)
    for group, members in sorted(zip(drawing.groups, drawing.members, strict=True), key=lambda pair: -pair[0].dim):
        name = "" if group.name == str(group.number) else f'"{group.name}", '
        yield f"Physical {_KINDS[group.dim]}({name}{group.number}) = {_listed(members)};\n"


def _paired_sides(drawing: Drawing) -> Iterator[str]:
    yield "\n// Tied sides need their nodes at the same levels\n"
    ends = drawing.points[np.array(drawing.lines) - 1].round(6)
    downward = np.sign(ends[:, 0, 1] - ends[:, 1, 1]).astype(int) * np.arange(1, len(ends) + 1)
    order = np.argsort(-ends[..., 1].mean(axis=1))
    left, right = (order[(ends[order, :, 0] == x).all(axis=1)] for x in (ends[..., 0].min(), ends[..., 0].max()))
    if len(left) == len(right):
        yield f"Periodic Curve{_listed(downward[right])} = {_listed(downward[left])};\n"


def _listed(numbers: Iterable[int]) -> str:
    return "{" + "\n  ".join(textwrap.wrap(", ".join(map(str, numbers)), _WIDTH - 36)) + "}"


def _commented(statement: str, comment: str) -> str:
    return f"{statement}  // {comment}\n" if comment else f"{statement}\n"
