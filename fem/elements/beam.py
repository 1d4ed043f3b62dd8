"""Straight beams of two nodes, with plastic hinges at their ends."""

from collections.abc import Sequence

import numpy as np

from fem.arrays import Floats, Ints, Mask
from fem.elements.block import PER_NODE, Block
from fem.materials.law import ON_SURFACE
from fem.model.structures import Section

_HINGE_FLOOR = 1e-9
"""Fraction of the elastic stiffness left in a hinge's tangent: a node between two hinges would spin freely."""
_LEAST_BENDING = 1e-9
"""EI / (EA L²) of a beam that has no EI, whose rotations would otherwise be undetermined."""
_HINGE_SWEEPS = 30
"""Each divides the error of the return by 1 / carry_over², which is 4 for a slender beam."""
_HINGE_DAMPING = 1e-3
"""Fraction of the elastic stiffness that damps: a hinge turns within one element, far stiffer than the soil."""


def _released(stiffness: Floats, is_hinge: Mask) -> Floats:
    """The stiffness with the moment at some ends condensed out."""
    k = stiffness.copy()
    for end in (1, 2):
        hinged = np.flatnonzero(is_hinge[:, end - 1])
        column = k[hinged, :, end]
        k[hinged] -= column[:, :, None] * column[:, None, :] / k[hinged, end, end][:, None, None]
    return k + _HINGE_FLOOR * stiffness


class Beams(Block):
    """One section along some segments.

    State: `forces`, the axial force and the two counter-clockwise end moments; whether each end has ever `hinged`;
    and how far its six DOFs have `moved` since it was installed.
    """

    def __init__(self, nodes: Floats, segments: Ints, section: Section, pinned: Sequence[int] = ()) -> None:
        """The beam passes no moment to the nodes `pinned`."""
        dofs = (PER_NODE * segments[..., None] + np.arange(3)).reshape(-1, 6)
        super().__init__(dofs, {"forces": (3,), "hinged": (2,), "moved": (6,)})
        self.segments, self._limit = segments, section.plastic_moment
        chord = nodes[segments[:, 1]] - nodes[segments[:, 0]]
        self.length: Floats = np.linalg.norm(chord, axis=1)
        self.along: Floats = chord / self.length[:, None]
        self.leftward: Floats = self.along[:, ::-1] * [-1, 1]
        self.line_load: Floats = np.zeros_like(chord)
        """The load per metre, in x and y, on segments that have no soil beside them."""

        # From displacements to the stretch and the two end rotations from the chord.
        self._T = np.zeros((len(chord), 3, 6))
        self._T[:, 0, 0:2], self._T[:, 0, 3:5] = -self.along, self.along
        turning = (self.leftward / self.length[:, None])[:, None]
        self._T[:, 1:, 0:2], self._T[:, 1:, 3:5] = turning, -turning
        self._T[:, 1, 2] = self._T[:, 2, 5] = 1

        self._is_pinned = np.isin(segments, pinned)
        self._section = section
        self._stiffen(section)

    def change(self, section: Section) -> None:
        """Take a new stiffness. A lower one relaxes the forces in proportion, as creep or cracking does."""
        old, self._section = self._section, section
        if section != old:
            ratios = [(new or 1) / (before or 1) for new, before in ((section.EA, old.EA), (section.EI, old.EI))]
            self.state = {**self.state, "forces": self.state["forces"] * np.minimum(ratios, 1)[[0, 1, 1]]}
            self._stiffen(section)

    def _stiffen(self, section: Section) -> None:
        EA = section.EA or section.EI  # a wall on springs is constrained axially, so any value serves
        EI = section.EI or _LEAST_BENDING * EA * self.length**2
        shear = 12 * EI / (section.GA * self.length**2) if section.GA else 0
        self._k = np.zeros((len(self.length), 3, 3))
        self._k[:, 0, 0] = EA / self.length
        self._k[:, 1, 1] = self._k[:, 2, 2] = EI / self.length * (4 + shear) / (1 + shear)
        self._k[:, 1, 2] = self._k[:, 2, 1] = EI / self.length * (2 - shear) / (1 + shear)
        self._k = _released(self._k, self._is_pinned) if self._is_pinned.any() else self._k
        self._kT = self._k @ self._T
        self._elastic = self._T.swapaxes(1, 2) @ self._kT

    def trial(self, increment: Floats) -> Floats:
        self._step = increment[self.dofs]
        self._forces = self.state["forces"] + np.einsum("eij,ej->ei", self._kT, self._step)
        if self._limit:
            self._forces[:, 1:], self._hinged = self._return_moments(self._forces[:, 1:], self._limit)
        return np.einsum("eij,ei->ej", self._T, self._forces)

    def _return_moments(self, trial: Floats, limit: float) -> tuple[Floats, Floats]:
        """The nearest moments within the limit, in the energy norm, and the ends that have hinged."""
        fixed_end = self._fixed_end_moments()
        trial, carry_over = trial + fixed_end, self._k[:, 1, 2:] / self._k[:, 1, 1:2]
        hinge = np.zeros_like(trial)  # the moment that each hinge's own rotation takes off its end
        for _ in range(_HINGE_SWEEPS):
            before = hinge.copy()
            for end in range(2):
                moment = trial[:, end] - carry_over[:, 0] * hinge[:, 1 - end]
                hinge[:, end] = moment - moment.clip(-limit, limit)
            if np.array_equal(before, hinge):
                break
        return trial - hinge - carry_over * hinge[:, ::-1] - fixed_end, np.abs(hinge) > ON_SURFACE * limit

    def tangent(self) -> Floats:
        if not self._limit or not self._hinged.any():
            return self._elastic
        return self._T.swapaxes(1, 2) @ _released(self._k, self._hinged) @ self._T

    def elastic(self) -> Floats:
        return self._elastic

    def viscous(self) -> Floats:
        return _HINGE_DAMPING * self._elastic

    def commit(self) -> None:
        hinged = np.maximum(self.state["hinged"], self._hinged) if self._limit else self.state["hinged"]
        self.state = {"forces": self._forces, "hinged": hinged, "moved": self.state["moved"] + self._step}

    def _fixed_end_moments(self) -> Floats:
        across = (self.line_load * self.leftward).sum(axis=1)
        # A pin passes half of its end's moment to the other end.
        share = ~self._is_pinned * (1 + self._is_pinned[:, ::-1] / 2)
        return (across * self.length**2 / 12)[:, None] * [-1, 1] * share

    def dofs_of(self, segment: int) -> Ints:
        return self._all_dofs[segment]

    def interpolation(self, segment: int, s: float) -> Floats:
        """From a segment's six displacements to x and y at the fraction `s` of its length."""
        along, left, length = self.along[segment], self.leftward[segment], self.length[segment]
        bend = s * s * (3 - 2 * s)
        ends = ((1 - s, 1 - bend, s * (1 - s) ** 2), (s, bend, s * s * (s - 1)))
        parts = [[a * np.outer(along, along) + b * np.outer(left, left), c * length * left] for a, b, c in ends]
        return np.column_stack(parts[0] + parts[1])

    def nodal_loads(self) -> Floats:
        """The line load as forces and moments at the ends: (elements, 6)."""
        half, moments = self.line_load * self.length[:, None] / 2, -self._fixed_end_moments()
        couple = (moments.sum(axis=1) / self.length)[:, None] * self.leftward  # only beside a pin
        return np.hstack([half + couple, moments[:, :1], half - couple, moments[:, 1:]])

    def end_forces(self) -> tuple[Floats, Floats, Floats]:
        """Axial force, shear and moment at both ends: (elements, 2) each. Sagging is positive, seen from the left."""
        axial, first, second = self.state["forces"].T
        half = self.line_load * self.length[:, None] / 2
        along, across = ((half * axis).sum(axis=1, keepdims=True) for axis in (self.along, self.leftward))
        moments = (np.column_stack([first, second]) + self._fixed_end_moments()) * [-1, 1]
        shear = np.diff(moments, axis=1) / self.length[:, None] + across * [-1, 1]
        return axial[:, None] + along * [1, -1], shear, moments
