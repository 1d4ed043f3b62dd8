"""One numbering of an Abaqus mesh, with its sets: an instance of a part, or all that lies outside them."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from fem.arrays import Floats
from fem.errors import InputError, unknown
from fem.mesh.io.abaqus_cards import Card, element_kind, fields
from fem.mesh.io.listing import Element, Listing, at, nodes_numbered, sides_of
from fem.mesh.io.records import NODE_COUNTS
from fem.mesh.shapes import SHAPES

_GENERATORS = ("NGEN", "NFILL", "NCOPY", "NMAP", "ELGEN", "ELCOPY", "IMPORT")


class NamedSet(NamedTuple):
    name: str
    members: list[Any]
    """Elements; in a node set, indexes of points."""


class Instance:
    """`sets` go by their keyword (NSET, ELSET or SURFACE) and their name in capitals, as Abaqus ignores case."""

    def __init__(self, name: str, listing: Listing, instances: dict[str, "Instance"]) -> None:
        self.name = name
        self.nodes: dict[int, int] = {}
        self.elements: dict[int, Element | None] = {}
        self.sets: dict[tuple[str, str], NamedSet] = {}
        self._listing = listing
        self._instances = instances
        self._axes: tuple[Floats, Floats] | None = None

    def read(self, card: Card) -> None:
        """Keywords that do not describe the mesh are passed over."""
        readers = {"NODE": self._nodes, "ELEMENT": self._elements, "SURFACE": self._surface, "SYSTEM": self._system}
        with at(card.line):
            if card.keyword in _GENERATORS:
                problem = f"*{card.keyword} makes or moves nodes or elements, which fem does not do"
                raise InputError(f"{problem}; import the file into Abaqus/CAE and write it again, which lists them")
            if card.keyword in ("NSET", "ELSET"):
                self._set(card)
            elif card.keyword in readers:
                readers[card.keyword](card)

    def members(self, keyword: str, label: str) -> list[Any]:
        """What a number, a set's name, or either after an instance's name and a dot, stands for."""
        owner, _, rest = label.upper().partition(".")
        if label.isdecimal():
            numbered = self._numbered(keyword)
            if int(label) not in numbered:
                what = "node" if keyword == "NSET" else "element"
                raise InputError(f"lists {what} {label}, which is not defined; remove it, or export the mesh again")
            return [] if numbered[int(label)] is None else [numbered[int(label)]]
        if (keyword, label.upper()) in self.sets:
            return self.sets[keyword, label.upper()].members
        if rest and owner in self._instances:
            return self._instances[owner].members(keyword, rest)
        raise unknown("set", label, [found.name for (kind, _), found in self.sets.items() if kind == keyword])

    def _numbered(self, keyword: str) -> dict[int, Any]:
        return self.nodes if keyword == "NSET" else self.elements

    def _add(self, keyword: str, name: str | None, members: list[Any]) -> None:
        if name:
            self.sets.setdefault((keyword, name.upper()), NamedSet(name, [])).members.extend(members)

    def _system(self, card: Card) -> None:
        """The origin of the nodes that follow, then any point on their x axis, then any in their x-y plane."""
        given = np.array([float(value) for line in card.data for value in fields(line)]).reshape(-1, 3)
        self._axes = None
        if len(given):
            x = given[1] - given[0] if len(given) > 1 else np.array([1.0, 0, 0])
            z = np.cross(x, given[2] - given[0]) if len(given) > 2 else np.array([0, 0, 1.0])
            y = np.cross(z, x)
            if not y.any():
                raise InputError("gives points in one line for the axes; give three that are not")
            axes = np.array([np.cross(y, z), y, z])
            self._axes = given[0], axes / np.linalg.norm(axes, axis=1, keepdims=True)

    def _nodes(self, card: Card) -> None:
        if card.parameters.get("SYSTEM", "R").upper() != "R":
            raise InputError("gives nodes in cylindrical or spherical coordinates; write them as x and y")
        added = []
        for line in card.data:
            with at(line):
                number, *values = line.text.lower().replace("d", "e").split(",")
                added.append(self._listing.add_point(float(value.strip() or 0) for value in values[:3]))
                if self._axes:
                    self._listing.points[-1] = (self._axes[0] + self._listing.points[-1] @ self._axes[1]).tolist()
                if self.nodes.setdefault(int(number), added[-1]) != added[-1]:
                    raise InputError(f"defines node {number} twice; export the mesh again")
        self._add("NSET", card.parameters.get("NSET"), added)

    def _elements(self, card: Card) -> None:
        name = card.parameters.get("TYPE", "").upper()
        kind = element_kind(name)
        if kind is None:
            self._listing.warnings.append(f"the {name} elements are left out; give springs as `supports`")
            self.elements |= {int(row[0]): None for row in map(fields, card.data) if row}
            return self._add("ELSET", card.parameters.get("ELSET"), [])
        if "AX" in name:
            self._listing.warnings.append(f"the {name} elements are axisymmetric, but the analysis is plane strain")
        added: list[Element] = []
        row: list[int] = []
        for line in card.data:
            with at(line):
                row += [int(value) for value in line.text.split(",") if value.strip()]
                if len(row) <= NODE_COUNTS[kind] and line.text.endswith(",") and line is not card.data[-1]:
                    continue
                nodes = nodes_numbered(row[1 : 1 + NODE_COUNTS[kind]], self.nodes)  # a beam may add one to orient it
                if len(nodes) < NODE_COUNTS[kind] or row[0] in self.elements:
                    raise InputError(f"element {row[0]} lacks nodes, or is defined twice; export the mesh again")
                added.append(self._listing.add(kind, nodes))
                self.elements[row[0]], row = added[-1], []
        return self._add("ELSET", card.parameters.get("ELSET"), added)

    def _set(self, card: Card) -> None:
        keyword, owner = card.keyword, self
        if name := card.parameters.get("INSTANCE"):
            if name.upper() not in self._instances:
                raise unknown("instance", name, [instance.name for instance in self._instances.values()])
            owner = self._instances[name.upper()]
        members = []
        if keyword == "NSET" and (elements := card.parameters.get("ELSET")):
            members = [node for element in owner.members("ELSET", elements) for node in element.nodes]
        for line in card.data:
            with at(line):
                if "GENERATE" in card.parameters:
                    first, last, step = [*map(int, fields(line)), 1][:3]
                    wanted, numbered = range(first, last + 1, step), owner._numbered(keyword)
                    numbers = wanted if len(wanted) < len(numbered) else numbered  # a range may span gaps
                    members += [numbered[n] for n in numbers if n in wanted and numbered.get(n) is not None]
                else:
                    members += [member for label in fields(line) for member in owner.members(keyword, label)]
        self._add(keyword, card.parameters.get(keyword), members)

    def _surface(self, card: Card) -> None:
        kind, name = card.parameters.get("TYPE", "ELEMENT").upper(), card.parameters.get("NAME")
        if kind not in ("ELEMENT", "NODE") or card.parameters.keys() & {"COMBINE", "CROP"}:
            return self._listing.warnings.append(f"the surface '{name}' is left out, as it lists no faces or nodes")
        made = []
        for line in card.data:
            with at(line):
                label, face = [*fields(line), ""][:2]
                if kind == "NODE":
                    made += [self._listing.add("vertex", [node]) for node in self.members("NSET", label)]
                else:
                    edges = list(self._faces(self.members("ELSET", label), face.upper()))
                    made += [self._listing.add("line3" if len(edge) == 3 else "line", edge) for edge in edges]
        return self._add("SURFACE", name, made)

    def _faces(self, elements: list[Element], face: str) -> Iterator[list[int]]:
        """With no `face`, those on the mesh's outline."""
        if face and not re.fullmatch(r"[SE][1-4]|SPOS|SNEG", face):
            raise InputError(f"names the face '{face}', which a plane element does not have; use S1 to S4")
        cells = [] if face else [element for element in self._listing.elements if element.kind in SHAPES]
        uses = Counter(frozenset(side[:2]) for cell in cells for side in sides_of(cell))
        for element in elements:
            if element.kind not in SHAPES:
                yield list(element.nodes)
            elif face[1:].isdigit():
                yield sides_of(element)[int(face[1]) - 1]
            elif not face:
                yield from (side for side in sides_of(element) if uses[frozenset(side[:2])] == 1)
