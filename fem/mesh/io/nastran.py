"""Nastran bulk data, in small, large or free fields. meshio fails on the files that gmsh writes."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from fem.errors import InputError
from fem.mesh.io.listing import ELEMENTARY_TAGS, Line, Listing, at, included, kind_of, nodes_numbered
from fem.mesh.io.records import THREE_DIMENSIONAL, Records

_CELLS = {"CTRIA3": 3, "CTRIAR": 3, "CTRIA6": 6, "CQUAD4": 4, "CQUADR": 4, "CQUAD8": 8, "CQUAD9": 9, "CQUAD": 9}
_CELLS |= {f"CPLST{state}{count}": count for state in "NS" for count in (3, 4, 6, 8)}
"""The most nodes that each card lists."""
_LINES = ("CBAR", "CBEAM", "CROD", "CTUBE")
_SOLIDS = ("CTETRA", "CHEXA", "CPENTA", "CPYRAM", "CPYRA")
_BARE_EXPONENT = re.compile(r"(?<=[0-9.])(?=[+-])")  # as in 1.5-3


def read_nastran(path: Path) -> Records:
    listing = Listing()
    lines = list(_lines(path, listing, ()))
    by_gmsh = bool(lines) and lines[0].text.startswith("$ Created by Gmsh")
    deck = list(_cards(lines))
    nodes: dict[int, int] = {}
    for line, (name, *values) in deck:
        with at(line):
            if name in ("GRID", "GRDSET") and values[1] not in ("", "0"):
                raise InputError(f"places nodes in coordinate system {values[1]}; export them in the basic one")
            if name == "GRID":
                nodes[int(values[0])] = listing.add_point(map(_real, values[2:5]))
    for line, (name, *values) in deck:
        with at(line):
            if name in _CELLS:
                dimension, listed = 2, values[2 : 2 + _CELLS[name]]
            elif name in _LINES:  # gmsh puts a middle node where Nastran has one that orients the beam
                dimension, listed = 1, values[2 : 5 if by_gmsh and values[4].isdigit() else 4]
            elif name in _SOLIDS:
                raise InputError(THREE_DIMENSIONAL)
            elif name.startswith(("CTRI", "CQUAD", "CSHEAR")):
                raise InputError(f"has {name} elements, which are not read; export CTRIA3, CTRIA6, CQUAD4 or CQUAD8")
            else:
                continue
            while not listed[-1]:
                listed.pop()
            group = abs(int(values[1] or 0))
            row = nodes_numbered(map(int, listed), nodes)
            listing.add(kind_of(dimension, len(row)), row, [group] if group else [])
    listing.warnings += [ELEMENTARY_TAGS] * by_gmsh
    return listing.records()


def _lines(path: Path, listing: Listing, within: Sequence[Path]) -> Iterator[Line]:
    for line in listing.lines(path, within):
        if found := re.match(r"(?i)include\s+(.+)", line.text):
            with at(line):
                other = included(found[1].strip().strip("'"), [*within, path])
            yield from _lines(other, listing, [*within, path])
        else:
            yield line


def _cards(lines: list[Line]) -> Iterator[tuple[Line, list[str]]]:
    """Each card's first line, and its name and fields, those of its continuation lines included."""
    card: tuple[Line, list[str]] | None = None
    for line in lines:
        text = line.text.partition("$")[0].expandtabs().upper()
        if text.startswith("ENDDATA"):
            break
        if not text.strip():
            continue
        name = text.partition(",")[0][:8].strip()
        count = 4 if "*" in name else 8
        if "," in text:
            values = [value.strip() for value in text.split(",")[1:]]
            values = [value for value in values if not re.fullmatch(r"[+*](?:[A-Z].*)?", value)]
            values = values[:count] if len(values) == count + 1 and values[-1][:1] in "+*" else values
        else:
            values = [text[start : start + 64 // count].strip() for start in range(8, 72, 64 // count)]
        values += [""] * (count - len(values))
        if name[:1].isalpha():
            if card:
                yield card
            card = line, [name.rstrip("* "), *values]
        elif card:
            card[1].extend(values)
    if card:
        yield card


def _real(text: str) -> float:
    return float(_BARE_EXPONENT.sub("E", text.replace("D", "E")) or 0)
