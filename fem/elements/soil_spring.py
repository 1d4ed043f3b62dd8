"""The springs of a spring wall: the soil on both faces, between its active and passive limits, and the supports."""

import math
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from fem.arrays import Floats, Ints
from fem.elements.block import PER_NODE
from fem.elements.link import Links
from fem.model.site_parts.wall import WallSupport


class SpringValues(NamedTuple):
    """For each point of both faces, the back first: (2, points). All are zero where there is no soil."""

    at_rest: Floats
    modulus: Floats
    active_limit: Floats
    passive_limit: Floats


class SoilSprings(Links):
    """Pressure = at rest + modulus x the elastic part of the wall's movement into the soil, within the limits.

    The plastic part is settled once a stage, so that a stage's result does not depend on how it was stepped.
    """

    def __init__(self, nodes: Ints, lengths: Floats, at_rest: Floats, pressures: Floats) -> None:
        """The retained soil is toward +x. Each point stands for a length of wall, and starts from its `pressures`."""
        super().__init__(np.tile(PER_NODE * nodes, 2)[:, None], np.repeat([1.0, -1.0], len(nodes))[:, None], 0.0)
        self._lengths = lengths
        self.install(True)
        self.state = {"force": self._as_forces(pressures), "at_rest": self._as_forces(at_rest)}

    def _as_forces(self, pressures: Floats) -> Floats:
        return (pressures * self._lengths).ravel()

    @property
    def pressures(self) -> Floats:
        return self.forces.reshape(2, -1) / self._lengths

    @property
    def at_rest(self) -> Floats:
        return self.state["at_rest"].reshape(2, -1) / self._lengths

    def change(self, values: SpringValues) -> None:
        """A new modulus applies to further movement only, so by itself it moves nothing."""
        at_rest, self.stiffness, self.lower, self.upper = map(self._as_forces, values)
        self.state = {"force": self.state["force"] + at_rest - self.state["at_rest"], "at_rest": at_rest}

    def commit(self) -> None:
        self.state = {**self.state, "force": self._unlimited}

    def settle(self) -> None:
        """Make the movement beyond the limits permanent."""
        self.state = {**self.state, "force": self.forces}


class WallSupports(Links):
    """All supports in one block. One that is not in place has no stiffness, so every stage has the same equations."""

    def __init__(self, supports: Sequence[WallSupport], nodes: Ints, stiffnesses: Sequence[float]) -> None:
        # Movement toward the pit shortens a strut and stretches an anchor: the force of either grows.
        weights = np.array([-math.cos(math.radians(support.angle)) for support in supports])[:, None]
        self._one_way = np.array([support.type != "spring" for support in supports], dtype=bool)
        limit = np.array([support.strength for support in supports])  # with no soil around it, pull-out is a capacity
        super().__init__(PER_NODE * nodes[:, None], weights, 0.0, np.where(self._one_way, 0, -limit), limit)
        self._supports, self._stiffnesses = supports, stiffnesses
        self.install(True)

    def set_up(self, present: Collection[str], jacking: Collection[str]) -> None:
        """A preload is a force while it is jacked, and a spring afterwards."""
        force, self.stiffness = self.state["force"].copy(), np.zeros(len(self._supports))
        for index, support in enumerate(self._supports):
            if support.name in jacking:
                force[index] = support.preload
            elif support.name in present:
                self.stiffness[index] = self._stiffnesses[index]
            else:
                force[index] = 0.0
        self.state = {"force": force}

    def commit(self) -> None:
        """A strut or anchor that has gone slack remembers the gap."""
        self.state = {"force": np.where(self._one_way, np.minimum(self._unlimited, self.upper), self._force)}
