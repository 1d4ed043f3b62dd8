"""The soil on both faces of a wall, as springs between a minimum and a maximum pressure."""

from typing import NamedTuple

import numpy as np

from fem.elements.block import PER_NODE
from fem.elements.link import Links
from fem.model.arrays import Floats, Ints


class SpringValues(NamedTuple):
    """For each point of both faces, the back first: (2, points). All are zero where there is no soil."""

    at_rest: Floats
    modulus: Floats
    minimum: Floats
    maximum: Floats


class SoilSprings(Links):
    """Pressure = at rest + modulus x the elastic part of the wall's movement into the soil, within the limits.

    The plastic part is settled once a stage, so that a stage's result does not depend on how it was stepped.
    """

    def __init__(self, nodes: Ints, lengths: Floats, at_rest: Floats) -> None:
        """The retained soil is toward +x. Each point stands for a length of wall."""
        super().__init__(np.tile(PER_NODE * nodes, 2)[:, None], np.repeat([1.0, -1.0], len(nodes))[:, None], 0.0)
        self._lengths = lengths
        self.install(True)
        self.state = {"force": self._as_forces(at_rest), "at_rest": self._as_forces(at_rest)}

    def _as_forces(self, pressures: Floats) -> Floats:
        return (pressures * self._lengths).ravel()

    @property
    def pressures(self) -> Floats:
        return self.forces.reshape(2, -1) / self._lengths

    def change(self, values: SpringValues) -> None:
        """A new modulus applies to further movement only, so by itself it moves nothing."""
        at_rest, self.stiffness, self.least, self.most = map(self._as_forces, values)
        self.state = {"force": self.state["force"] + at_rest - self.state["at_rest"], "at_rest": at_rest}

    def commit(self) -> None:
        self.state = {**self.state, "force": self._unlimited}

    def settle(self) -> None:
        """Make the movement beyond the limits permanent."""
        self.state = {**self.state, "force": self.forces}
