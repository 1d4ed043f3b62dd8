"""Which beams of a mesh are walls, what each wall is called, and which way it faces."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fem.arrays import Floats, Ints, Mask
from fem.errors import InputError
from fem.mesh.sides import reverse
from fem.staging.assembly import Assembly
from fem.staging.diagrams.network import Network
from fem.staging.setup.topology import is_along

_UPRIGHT, _STRAIGHT = np.radians([30.01, 10])
"""A wall leans no more than the first. Between corners it curves no more than the second, as a lining would."""
_UPRIGHT_IF_NAMED = np.radians(60.01)
_IN_LINE = np.radians(31)
"""The greatest turn from one part of a wall to the next."""
_SAME = 1e-3
"""In m: lengths and levels that differ by less are equal."""


class WallLine(NamedTuple):
    """A wall as it is in the mesh, whichever of its beams are present."""

    edges: Ints
    """Each running down, from head to toe."""
    beams: tuple[str, ...]
    front: int
    """The sign of x toward the pit."""


def find_walls(assembly: Assembly, network: Network) -> dict[str, WallLine]:
    """From left to right. Walls that would share a name are numbered in that order."""
    nodes, model = assembly.topology.mesh.nodes, assembly.model
    edges = np.where(assembly.topology.chords(network.edges)[:, 1:] > 0, reverse(network.edges), network.edges)
    run, rise = assembly.topology.chords(edges).T
    lean = np.arctan2(run, -rise)
    along = {name: is_along(edges, own) for name, own in assembly.topology.beams.items()}
    is_upright, given = _upright(lean, network.stretches()), np.full(len(edges), "", dtype=object)
    for name, beam in model.beams.items():
        if beam.wall:
            own = along[name] & (np.abs(lean) <= _UPRIGHT_IF_NAMED)
            if rivals := set(given[own]) - {"", beam.wall}:
                raise InputError(f"its curve is in the wall '{min(rivals)}' too; use one name", f"beams.{name}.wall")
            given[own], is_upright[own] = beam.wall, True
        if (beam.wall or beam.front) and not (along[name] & is_upright).any():
            key = "wall" if beam.wall else "front"
            raise InputError("this beam is too flat or curved to be a wall; remove the key", f"beams.{name}.{key}")

    def beams_of(chain: Ints) -> tuple[str, ...]:
        return tuple(
            sorted((name for name in along if along[name][chain].any()), key=lambda n: along[n][chain].argmax())
        )

    named: dict[str, list[Ints]] = defaultdict(list)
    for name, chain in _chains(edges, lean, is_upright, given):
        named[name].append(chain)
    walls = [
        (name, chain) for name, chains in named.items() for chain in _stacked(name, chains, nodes[edges[:, :2], 1])
    ]
    walls.sort(key=lambda wall: tuple(nodes[edges[wall[1], :2]].mean(axis=(0, 1)) * [1, -1]))
    names = _distinct([name or " + ".join(beams_of(chain)) for name, chain in walls])
    return {
        name: WallLine(edges[chain], beams_of(chain), _front(assembly, edges[chain], beams_of(chain)))
        for name, (_, chain) in zip(names, walls, strict=True)
    }


def _upright(lean: Floats, stretch: Ints) -> Mask:
    least, most = np.full(stretch.max() + 1, np.inf), np.full(stretch.max() + 1, -np.inf)
    np.minimum.at(least, stretch, lean)
    np.maximum.at(most, stretch, lean)
    return np.asarray(((np.maximum(most, -least) <= _UPRIGHT) & (most - least <= _STRAIGHT))[stretch])


def _chains(edges: Ints, lean: Floats, is_upright: Mask, given: np.ndarray) -> Iterator[tuple[str, Ints]]:
    """Upright edges end to end, with the name given to them. At a fork, the straightest way is the wall's."""
    starting = defaultdict(list)
    for edge in np.flatnonzero(is_upright).tolist():
        starting[edges[edge, 0]].append(edge)
    links = [
        (abs(lean[a] - lean[b]), a, b) for own in starting.values() for a in own for b in starting.get(edges[a, 1], ())
    ]
    below: dict[int, int] = {}
    above: dict[int, int] = {}
    for turn, upper, lower in sorted(links):
        if turn <= _IN_LINE and upper not in below and lower not in above:
            below[upper], above[lower] = lower, upper
    for head in (edge for own in starting.values() for edge in own if edge not in above):
        chain: list[int] = []
        name, edge = "", head
        while edge >= 0:
            if name and given[edge] not in ("", name):
                yield name, np.array(chain)
                chain = []
            chain.append(edge)
            name, edge = given[edge] or name, below.get(edge, -1)
        yield name, np.array(chain)


def _stacked(name: str, chains: list[Ints], y: Floats) -> list[Ints]:
    """Chains of one given name are one wall if each lies below the last, as the risers of a stepped wall do."""
    chains = sorted(chains, key=lambda chain: -y[chain[0], 0])
    if name and all(y[upper[-1], 1] > y[lower[0], 0] - 1e-9 for upper, lower in pairwise(chains)):
        return [np.concatenate(chains)]
    return chains


def _distinct(names: list[str]) -> list[str]:
    counts, found = Counter(names), list[str]()
    for name in names:
        numbered = (f"{name} {number}" for number in range(1, len(names) + 2))
        found.append(name if counts[name] == 1 else next(new for new in numbered if new not in (*names, *found)))
    return found


def _front(assembly: Assembly, edges: Ints, beams: tuple[str, ...]) -> int:
    """As given; or the face that the stages leave more of bare; or the side of the lower ground; or else -x."""
    given = {front: name for name in beams if (front := assembly.model.beams[name].front)}
    if len(given) > 1:
        problem = f"contradicts that of '{given['-x']}', in the same wall; give it once"
        raise InputError(problem, f"beams.{given['+x']}.front")
    if given:
        return 1 if "+x" in given else -1
    topology = assembly.topology
    sides, heights = topology.beside(edges), -topology.chords(edges)[:, 1]  # the left of an edge that runs down is +x
    bare = np.sum([~topology.is_present(sides, state.cells) @ heights for state in assembly.states], axis=0)
    if abs(bare[0] - bare[1]) > _SAME:
        return 1 if bare[0] > bare[1] else -1
    rise = sum(_rise_of_ground(assembly, state.cells, edges) for state in assembly.states)
    return 1 if rise < -_SAME else -1


def _rise_of_ground(assembly: Assembly, cells: Mask, wall: Ints) -> float:
    """The mean level of the ground within a wall's height on its +x side, less that on its -x side."""
    topology = assembly.topology
    head, toe = topology.mesh.nodes[[wall[0, 0], wall[-1, 1]]]
    ground = topology.sides.nodes[topology.exposed(cells)]
    width = -topology.chords(ground)[:, 0].clip(max=0)  # the ground's surface runs toward -x
    x, y = topology.mesh.nodes[ground[:, :2]].mean(axis=1).T
    ahead, back = (width * (distance > 0) * (distance < head[1] - toe[1]) for distance in (x - head[0], head[0] - x))
    return float(ahead @ y / ahead.sum() - back @ y / back.sum()) if ahead.any() and back.any() else 0.0
