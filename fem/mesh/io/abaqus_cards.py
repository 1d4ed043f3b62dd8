"""The keywords of an Abaqus `.inp` with their data lines, and its names for elements."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from fem.errors import InputError
from fem.mesh.io.listing import Line, Listing, at, included, kind_of
from fem.mesh.io.records import THREE_DIMENSIONAL

_FIELD = re.compile(r'(?:"[^"]*"|[^,])+')
_CELL = re.compile(r"(?:CPEG?|CPS|CG?AX|DCC?2D|DCC?AX|AC2D|ACAX|M3D|SFM3D|R3D|D?S)([34689])[A-Z]*5?|STRI([36])5?")
_LINE = re.compile(r"(?:T[23]D|RB?2D|RB3D|DCC?1D|RAX)([23])[A-Z]*")
_BEAM = re.compile(r"(?:(?:B|PIPE)[23]|SAX)([123])[A-Z]*")  # the digit is the order; a cubic beam has two nodes
_SOLID = re.compile(r"(?:[ADQ]?C+3D|SC|CSS|CCL|COH3D|CIN3D)[0-9].*")
_NO_SHAPE = re.compile(r"MASS|ROTARYI|HEATCAP|SPRING[12A]|DASHPOT[12A]|CONN[23]D2|GAP[A-Z]*|JOINT.*|DCOUP[23]D")


class Card(NamedTuple):
    """A keyword in capitals and without spaces, as are the names of its parameters."""

    keyword: str
    parameters: dict[str, str]
    line: Line
    data: list[Line]


def cards(path: Path, listing: Listing) -> list[Card]:
    found: list[Card] = []
    for line in _lines(path, listing, ()):
        if line.text.startswith("*"):
            found.append(_card(line))
        elif found:
            found[-1].data.append(line)
    return found


def fields(line: Line) -> list[str]:
    return [field.strip().replace('"', "") for field in _FIELD.findall(line.text) if field.strip()]


def element_kind(name: str) -> str | None:
    """None for springs, masses and connectors, which have no shape."""
    if found := _CELL.fullmatch(name):
        return kind_of(2, int(found[1] or found[2]))
    if found := _LINE.fullmatch(name):
        return kind_of(1, int(found[1]))
    if found := _BEAM.fullmatch(name):
        return "line3" if found[1] == "2" else "line"
    if _SOLID.fullmatch(name):
        raise InputError(THREE_DIMENSIONAL)
    if _NO_SHAPE.fullmatch(name):
        return None
    raise InputError(
        f"has elements of type '{name}', which are not plane cells, beams or trusses; "
        "remove them, and give interfaces as `joints` and the far field as `fixities`"
    )


def _lines(path: Path, listing: Listing, within: Sequence[Path]) -> Iterator[Line]:
    """Without comments, with continued keyword lines joined, and with other files' lines where they are named."""
    lines = (line._replace(text=line.text.strip()) for line in listing.lines(path, within))
    lines = (line for line in lines if not line.text.startswith("**"))
    waiting = next(lines, None)
    while line := waiting:
        waiting = next(lines, None)
        if not line.text.startswith("*"):
            yield line
            continue
        while line.text.endswith(",") and waiting and re.match(r"(?i)[a-z][a-z ]*=|generate|internal", waiting.text):
            line, waiting = line._replace(text=line.text + waiting.text), next(lines, None)
        card = _card(line)
        if card.keyword != "INCLUDE":
            yield line
        if card.keyword == "INCLUDE" or (card.keyword in ("NODE", "ELEMENT") and "INPUT" in card.parameters):
            with at(line):
                other = included(card.parameters.get("INPUT", ""), [*within, path])
            yield from _lines(other, listing, [*within, path])


def _card(line: Line) -> Card:
    keyword, *parameters = fields(line)
    pairs = (parameter.partition("=") for parameter in parameters)
    return Card(_plain(keyword[1:]), {_plain(name): value.strip() for name, _, value in pairs}, line, [])


def _plain(word: str) -> str:
    return "".join(word.split()).upper()
