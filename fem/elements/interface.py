"""Interface elements (the key `joints`), which stick, slide and open, integrated at their nodes."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fem.arrays import Floats, Ints, Mask
from fem.elements.block import Block, translations
from fem.materials.law import ON_SURFACE

_ADHESION_LOSS = 0.5
"""Adhesion lost for each kPa of tension that a closed interface would have had. It is gone within a hair's breadth of
opening, yet not in one jump, which would leave no equilibrium to find."""
_TANGENT_FLOOR = 1e-6
"""Fraction of the soil's stiffness left in the tangent of an open or sliding interface."""


class InterfaceProperties(NamedTuple):
    """The properties of the active points."""

    kn: Floats
    ks: Floats
    adhesion: Floats
    friction: Floats
    """These two are (2, points), for the soil on either side. Whichever is weaker at the present pressure governs."""
    opens: Mask
    soil_stiffness: Floats
    """The stiffness of the cell beside the point, in the units of `kn`."""
    bearing: Floats | float = np.inf
    """The pressure at which a row of piles ploughs through the soil."""


class Interfaces(Block):
    """Pairs of nodes: one of the soil, one of whatever it touches.

    State: `pressure`, which when negative in an open interface stands for the gap; `shear`; and `slip`. Shear and slip
    run along the soil's side, which has the soil on its left; `shear` resists slip, so the soil feels its opposite.
    """

    properties: InterfaceProperties

    def __init__(self, soil: Ints, partner: Ints, inward: Floats) -> None:
        """`inward` points into the soil, and is as long as the piece of interface that a pair stands for."""
        super().__init__(translations(np.column_stack([soil, partner])), {"pressure": (), "shear": (), "slip": ()})
        self._all_inward = inward
        self.excess_pressure: Callable[[bool], Floats] | None = None
        """Reads the excess pore pressure beside the active points: as committed if told so, else in the soil's last
        trial. It takes no part in friction. The tangent leaves it out, so each iteration takes up the last's change."""
        self._is_lagging = False
        self._activated()

    def _activated(self) -> None:
        self.length: Floats = np.linalg.norm(self._all_inward[self.active], axis=1)
        self.normal: Floats = self._all_inward[self.active] / self.length[:, None]
        self.along: Floats = self.normal[:, ::-1] * [1, -1]
        axes = np.stack([-self.normal, self.along], axis=1)
        self._T = np.concatenate([axes, -axes], axis=2)  # from displacements to closing and slip
        self._last_direction = 0 * self.length

    def lag(self, lagging: bool) -> bool:
        self._is_lagging = lagging
        return self.excess_pressure is not None

    def begin_step(self) -> None:
        self._last_direction = 0 * self.length

    @property
    def pressure(self) -> Floats:
        return np.where(self.properties.opens, np.maximum(self.state["pressure"], 0), self.state["pressure"])

    @property
    def gap(self) -> Floats:
        return (self.pressure - self.state["pressure"]) / self.properties.kn

    def trial(self, increment: Floats) -> Floats:
        kn, ks, adhesion, friction, opens, _, bearing = self.properties
        closing, slip = np.einsum("pij,pj->ip", self._T, increment[self.dofs])
        if_closed, if_stuck = self.state["pressure"] + kn * closing, self.state["shear"] + ks * slip
        is_open, ploughs = opens & (if_closed < 0), if_closed > bearing
        if_closed = np.minimum(if_closed, bearing)
        pressure = np.where(is_open, 0, if_closed)
        effective = pressure - self.excess_pressure(self._is_lagging) if self.excess_pressure else pressure
        second_governs = np.diff(adhesion + friction * np.maximum(effective, 0), axis=0)[0] < 0
        adhesion, friction = (np.where(second_governs, pair[1], pair[0]) for pair in (adhesion, friction))
        strength = np.maximum(adhesion + friction * np.maximum(effective, 0) + _ADHESION_LOSS * is_open * if_closed, 0)
        shear = if_stuck.clip(-strength, strength)
        slides = (np.abs(if_stuck) > strength * (1 + ON_SURFACE)) | (strength == 0)

        gain = np.where(is_open, _ADHESION_LOSS * (strength > 0), friction * (effective > 0))
        self._D = np.zeros((len(kn), 2, 2))
        self._D[:, 0, 0] = kn * ~(is_open | ploughs)
        self._D[:, 1, 1] = ks * ~slides
        self._D[:, 1, 0] = slides * np.sign(if_stuck) * gain * kn * ~ploughs
        self._direction, self._overshoot = np.sign(if_stuck) * slides, (strength, if_stuck)
        self.symmetric = not self._D[:, 1, 0].any()
        self._trial = {"pressure": if_closed, "shear": shear, "slip": self.state["slip"] + slip}
        return self.length[:, None] * (pressure[:, None] * self._T[:, 0] + shear[:, None] * self._T[:, 1])

    def tangent(self) -> Floats:
        # A point that slid one way in the last iteration and the other way in this one probably sticks.
        # With no stiffness it would go on leaping to and fro; its secant brings it to rest between.
        flipped, (strength, if_stuck) = self._direction * self._last_direction < 0, self._overshoot
        self._D[flipped, 1, 1] = (self.properties.ks * strength)[flipped] / np.abs(if_stuck[flipped])
        self._last_direction = self._direction
        return self._matrices(self._D + _TANGENT_FLOOR * self._soft())

    def elastic(self) -> Floats:
        return self._matrices(np.column_stack([self.properties.kn, self.properties.ks])[:, None] * np.eye(2))

    def viscous(self) -> Floats:
        return self._matrices(self._soft())

    def _soft(self) -> Floats:
        kn, ks, soil = self.properties.kn, self.properties.ks, self.properties.soil_stiffness
        return np.minimum(np.column_stack([kn, ks]), soil[:, None])[:, None] * np.eye(2)

    def _matrices(self, D: Floats) -> Floats:
        return self._T.swapaxes(1, 2) @ (self.length[:, None, None] * D) @ self._T

    def commit(self) -> None:
        self.state, self._last_direction = self._trial, 0 * self._direction
