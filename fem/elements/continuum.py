"""Plane-strain soil elements of one shape."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fem.arrays import Floats, Ints, Mask
from fem.elements import integration, kernels
from fem.elements.block import Block, translations
from fem.materials.law import SoilModel, SoilPoints
from fem.mesh.shapes import Shape

_UNDRAINED_NU = 0.495
"""Poisson's ratio of skeleton and pore water together, which sets the water's bulk modulus."""
_TANGENT_FLOOR = 1e-9
"""Fraction of G added to the tangent: soil at the apex has no stiffness, and its nodes would float."""
_MEAN_STRESS_SHARE = 0.05
_LEAST_STRESS = 0.1
"""A fraction of the mean stress, and a floor in kPa: they give a stress level to soil that is under no shear."""


class Zone(NamedTuple):
    """Some of a block's active cells, and their soil."""

    cells: Mask
    model: SoilModel
    soil: SoilPoints
    undrained: bool = False


class _Law(NamedTuple):
    points: Ints | slice
    model: SoilModel
    constants: Floats


class Continuum(Block):
    """State, by cell and point: effective `stress`, `excess` pore pressure, total `strain`, equivalent
    `plastic_strain`, the soil model's `internal` variables, and whether brittle soil has `broken`."""

    def __init__(self, shape: Shape, nodes: Floats, rows: Ints, state_size: int = 0) -> None:
        count = len(shape.gauss[1])
        shapes = {"stress": (count, 4), "internal": (count, state_size), "offset": (2 * rows.shape[1],)}
        shapes |= {"strain": (count, 3)} | dict.fromkeys(("excess", "plastic_strain", "broken"), (count,))
        super().__init__(translations(rows), shapes)
        self.shape, self._nodes, self._all_rows = shape, nodes, rows
        self.functions = shape.values(shape.gauss[0])
        self._activated()

    def _activated(self) -> None:
        self.rows = self._all_rows[self.active]
        self.points: Floats = self.functions @ self._nodes[self.rows]
        gradient, self.volume = integration.gradients(self.shape, self._nodes[self.rows])
        self._B = integration.strain_matrices(gradient, self.volume, self.points)
        self._tributary = np.einsum("cp,cpn->cn", self.volume, np.linalg.norm(gradient, axis=-1)).repeat(2, axis=1)

    def gradients(self) -> Floats:
        return integration.gradients(self.shape, self._nodes[self.rows])[0]

    def set_soil(self, zones: Sequence[Zone]) -> None:
        """Give every active cell its soil. Stresses stay; excess pore pressure goes where the soil now drains."""
        self.shear, self.bulk, self._water_modulus = np.zeros((3, *self.volume.shape))
        for cells, _, soil, undrained in zones:
            self.shear[cells] = soil.shear_modulus.reshape(-1, self.volume.shape[1])
            self.bulk[cells] = soil.bulk_modulus.reshape(-1, self.volume.shape[1])
            if undrained:
                undrained_bulk = self.shear[cells] * 2 * (1 + _UNDRAINED_NU) / (3 * (1 - 2 * _UNDRAINED_NU))
                self._water_modulus[cells] = np.maximum(undrained_bulk - self.bulk[cells], 0)
        self.state = {**self.state, "excess": self.state["excess"] * (self._water_modulus > 0)}
        self.symmetric = all(zone.model.symmetric(zone.soil) for zone in zones)
        self._laws = []
        numbers = np.arange(self.volume.size).reshape(self.volume.shape)
        for model in dict.fromkeys(zone.model for zone in zones):  # one call for each model, however many its layers
            own = [zone for zone in zones if zone.model is model]
            points = np.concatenate([numbers[zone.cells].ravel() for zone in own])
            constants = np.concatenate([model.constants(zone.soil) for zone in own])[np.argsort(points)]
            self._laws.append(_Law(slice(None) if len(points) == numbers.size else np.sort(points), model, constants))

    def clear_history(self, cells: Mask) -> None:
        """Clear the history of the active cells whose material has changed."""
        cleared = {name: self.state[name].copy() for name in ("internal", "broken")}
        for values in cleared.values():
            values[cells] = 0
        self.state = self.state | cleared

    def set_stress(self, stress: Floats) -> None:
        """Start from these effective stresses."""
        # B-bar sees only a smoothed mean stress. The offset restores the rest, so that ground at rest stays so.
        plain = integration.plain_strain_matrices(self.gradients())
        offset = kernels.forces(plain - self._B, self.volume, stress, np.zeros_like(self.volume))
        self.state = {**self.state, "stress": stress, "offset": offset}

    def strains(self, displacement: Floats) -> Floats:
        return kernels.strains(self._B, self.dofs, displacement)

    def committed_forces(self) -> Floats:
        return kernels.forces(self._B, self.volume, self.state["stress"], self.state["excess"]) + self.state["offset"]

    def trial(self, increment: Floats) -> Floats:
        self._strain = self.strains(increment)
        self._stress, self._internal, self._D = self._update(self._strain.reshape(-1, 3))
        self.trial_excess = self.state["excess"] - self._water_modulus * (self._strain[..., 0] + self._strain[..., 1])
        return kernels.forces(self._B, self.volume, self._stress, self.trial_excess) + self.state["offset"]

    def _update(self, strain: Floats) -> tuple[Floats, Floats, Floats]:
        stress, internal = self.state["stress"], self.state["internal"]
        old_stress, old_internal = stress.reshape(-1, 4), internal.reshape(len(strain), internal.shape[-1])
        new_stress, new_internal, D = np.empty_like(old_stress), old_internal.copy(), np.empty((len(strain), 3, 3))
        for points, model, constants in self._laws:
            own = slice(model.state_size)
            updated = model.update(constants, strain[points], old_stress[points], old_internal[points, own])
            if isinstance(points, slice):
                new_stress, new_internal[:, own], D = updated
            else:
                new_stress[points], new_internal[points, own], D[points] = updated
        return (
            new_stress.reshape(stress.shape),
            new_internal.reshape(internal.shape),
            D.reshape(*self.volume.shape, 3, 3),
        )

    def would_yield(self, strain: Floats) -> Mask:
        """Which points would flow under this further strain. Nothing is changed."""
        stress = self._update(strain.reshape(-1, 3))[0]
        return kernels.plastic_strains(strain, self.state["stress"], stress, self.shear) > 0

    def tangent(self) -> Floats:
        return kernels.stiffnesses(self._B, self.volume, self._D, _TANGENT_FLOOR * self.shear, self._water_modulus)

    def elastic(self) -> Floats:
        return self._isotropic(self.bulk + self._water_modulus)

    def force_level(self, forces: Floats) -> Floats:
        """From the shear stress, which in yielding soil is the strength: residual / level is then the overstress."""
        xx, yy, _, xy = np.moveaxis(self._stress, -1, 0)
        stress = np.sqrt((xx - yy) ** 2 / 4 + xy**2) + _MEAN_STRESS_SHARE * np.abs(xx + yy) / 2
        return self._tributary * (stress.mean(axis=1, keepdims=True) + _LEAST_STRESS)

    def viscous(self) -> Floats:
        return self._isotropic(2 * self.shear)  # a nearly rigid volume would only slow the opening of cracks

    def _isotropic(self, bulk: Floats) -> Floats:
        no_tangent = np.zeros((*self.volume.shape, 3, 3))
        return kernels.stiffnesses(self._B, self.volume, no_tangent, self.shear, bulk - 2 * self.shear / 3)

    def commit(self) -> None:
        plastic = kernels.plastic_strains(self._strain, self.state["stress"], self._stress, self.shear)
        changed = {"stress": self._stress, "internal": self._internal, "excess": self.trial_excess}
        added = {
            "strain": self.state["strain"] + self._strain,
            "plastic_strain": self.state["plastic_strain"] + plastic,
        }
        self.state = self.state | changed | added
