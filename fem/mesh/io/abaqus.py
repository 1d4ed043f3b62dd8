"""Abaqus `.inp` files, flat or as an assembly of parts.

They are parsed here because meshio reads one part only, ignores instances, and knows few plane elements.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from fem.errors import InputError, unknown
from fem.mesh.io.abaqus_cards import Card, cards, fields
from fem.mesh.io.abaqus_instances import Instance
from fem.mesh.io.listing import Listing, at
from fem.mesh.io.records import Records

_GAP = 1e-6  # fraction of the mesh's size within which tied nodes coincide; Abaqus/CAE writes nine digits


def read_abaqus(path: Path) -> Records:
    listing = Listing()
    instances: dict[str, Instance] = {}
    outside = Instance("", listing, instances)
    parts: dict[str, tuple[Card, list[Card]]] = {}
    ties: list[Card] = []
    deck = iter(cards(path, listing))
    for card in deck:
        name = card.parameters.get("NAME", "")
        if card.keyword == "PART":
            parts[name.upper()] = card, list(_up_to_end(card, deck))
        elif card.keyword == "INSTANCE":
            part = card.parameters.get("PART", "")
            if part.upper() not in parts:
                raise unknown(
                    "part", part, [part.parameters.get("NAME", "") for part, _ in parts.values()], card.line.place
                )
            if name.upper() in instances:
                raise InputError(f"names a second instance '{name}'; rename it", card.line.place)
            instances[name.upper()] = _instance(card, [*parts[part.upper()][1], *_up_to_end(card, deck)], listing)
        elif card.keyword == "TIE":
            ties.append(card)
        else:
            outside.read(card)
    if not instances:  # some preprocessors write parts alone
        instances |= {name: _instance(card, inside, listing) for name, (card, inside) in parts.items()}
    _name_groups(outside, list(instances.values()), listing)
    for tie in ties:
        _join(tie, outside, listing)
    return listing.records()


def _up_to_end(opening: Card, deck: Iterator[Card]) -> Iterator[Card]:
    for card in deck:
        if card.keyword == f"END{opening.keyword}":
            return
        yield card
    raise InputError(f"is cut short: this has no *End {opening.keyword.title()}; write it again", opening.line.place)


def _instance(opening: Card, inside: Sequence[Card], listing: Listing) -> Instance:
    """A copy of a part, translated and then rotated as the opening's two data lines say."""
    from scipy.spatial.transform import Rotation

    instance = Instance(opening.parameters.get("NAME", ""), listing, {})
    start = len(listing.points)
    for card in inside:
        instance.read(card)
    points = np.array(listing.points[start:]).reshape(-1, 3)
    for line in opening.data:
        with at(line):
            values = [float(value.strip() or 0) for value in line.text.rstrip(",").split(",")]
            if len(values) <= 3:
                points += [*values, 0, 0][:3]
                continue
            origin, towards, (degrees,) = np.split(np.array(values), [3, 6])
            if not (length := np.linalg.norm(towards - origin)):
                raise InputError("gives one point twice for the axis of a rotation; give two")
            turn = Rotation.from_rotvec((towards - origin) / length * degrees, degrees=True)
            points = origin + (points - origin) @ turn.as_matrix().T
    listing.points[start:] = points.tolist()
    for tie in (card for card in inside if card.keyword == "TIE"):
        _join(tie, instance, listing)
    return instance


def _name_groups(outside: Instance, instances: list[Instance], listing: Listing) -> None:
    """A part's set has its instance's name before its own only where the name would stand for two sets."""
    owners = [outside, *instances]
    uses = Counter(name for owner in owners for name in {name for _, name in owner.sets})
    for owner in owners:
        for (keyword, key), found in owner.sets.items():
            name = found.name if owner is outside or uses[key] == 1 else f"{owner.name}.{found.name}"
            for member in found.members:
                (listing.add("vertex", [member]) if keyword == "NSET" else member).groups.append(name)
        if owner.name and owner.name.upper() not in uses:
            for element in filter(None, owner.elements.values()):
                element.groups.append(owner.name)


def _join(tie: Card, owner: Instance, listing: Listing) -> None:
    """Make one node of each pair that coincides across a tie."""
    from scipy.spatial import KDTree

    points = np.array(listing.points)
    for line in tie.data:
        with at(line):
            ours, theirs = (
                sorted({node for edge in owner.members("SURFACE", name) for node in edge.nodes})
                for name in fields(line)
            )
            gaps, nearest = KDTree(points[theirs]).query(points[ours])
        pairs = zip(ours, gaps <= _GAP * np.ptp(points, axis=0).max(), nearest.tolist(), strict=True)
        joined = {node: theirs[index] for node, coincides, index in pairs if coincides}
        if len(joined) < max(len(ours), len(theirs)):
            listing.warnings.append(
                f"the tie in {line.place} is kept only at the {len(joined)} nodes that its surfaces have in common; "
                "if that leaves a crack, mesh both with the same nodes"
            )
        for element in listing.elements:
            element.nodes = [joined.get(node, node) for node in element.nodes]
        for found in (found for (keyword, _), found in owner.sets.items() if keyword == "NSET"):
            found.members[:] = [joined.get(node, node) for node in found.members]
        owner.nodes = {number: joined.get(node, node) for number, node in owner.nodes.items()}
