"""All the soil: a block for each shape of cell, and the material in each cell."""

from collections.abc import Callable, Iterator

import numpy as np

from fem.arrays import Floats, Ints, Mask
from fem.elements.continuum import Continuum, Zone
from fem.elements.integration import extrapolation
from fem.errors import InputError
from fem.hooks import registry
from fem.materials.law import SoilModel, SoilPoints, check_parameters
from fem.mesh.data import blocks_of
from fem.mesh.shapes import SHAPES
from fem.model.fe import FEModel
from fem.model.soil import Material, at_height
from fem.staging.setup.topology import Topology


class SoilMass:
    """Arrays by cell cover the whole mesh, active or not."""

    def __init__(self, model: FEModel, topology: Topology) -> None:
        self.names, self.materials = list(model.materials), list(model.materials.values())
        self._models = [_soil_model(material, f"materials.{name}") for name, material in model.materials.items()]
        self._top = topology.top
        state_size = max(soil_model.state_size for soil_model in self._models)
        mesh = topology.mesh
        self.blocks = [Continuum(SHAPES[name], mesh.nodes, rows, state_size) for name, rows in mesh.cells.items()]
        self._spans = [among_all for _, _, among_all in blocks_of(mesh)]
        self.cells: Mask = np.zeros(mesh.cell_count, dtype=bool)
        self.material_of: Ints = np.full(mesh.cell_count, -1)
        self.has_undrained_soil = any(material.drainage == "undrained" for material in self.materials)

    def set_up(self, cells: Mask, material_of: Ints, drained: bool) -> None:
        is_changed = material_of != self.material_of
        self.cells, self.material_of, self._drained = cells, material_of, drained
        for block, span in zip(self.blocks, self._spans, strict=True):
            block.activate(cells[span])
            block.clear_history(is_changed[span][cells[span]])
        self.reduce_strength(1.0)

    def parts(self) -> Iterator[tuple[Continuum, Ints]]:
        """Each block that has active cells, and their numbers."""
        for block, span in zip(self.blocks, self._spans, strict=True):
            if block.active.any():
                yield block, span.start + np.flatnonzero(block.active)

    def reduce_strength(self, factor: float) -> None:
        """Divide c and tan phi by a factor."""
        for block, cells in self.parts():
            zones = []
            for number in np.unique(self.material_of[cells]):
                own = self.material_of[cells] == number
                y, broken = block.points[own, :, 1].ravel(), block.state["broken"][own].ravel()
                soil = self._soil_points(number, y, broken, factor)
                undrained = soil.material.drainage == "undrained" and not self._drained
                zones.append(Zone(own, self._models[number], soil, undrained))
            block.set_soil(zones)

    def _soil_points(self, number: int, y: Floats, broken: Floats, factor: float) -> SoilPoints:
        material = self.materials[number]
        E, c = at_height(material.E, y, self._top), at_height(material.c, y, self._top)
        for key, is_wrong, what in (("E", E <= 0, "is not above zero"), ("c", c < 0, "is below zero")):
            if is_wrong.any():
                problem = f"{what} at y = {y[is_wrong][0]:.4g} m; check its value, gradient and level"
                raise InputError(problem, f"materials.{self.names[number]}.{key}")
        phi = np.full(len(y), material.phi)
        if material.residual:
            c, phi = np.where(broken, material.residual.c, c), np.where(broken, material.residual.phi, phi)
        phi = np.radians(phi) if factor == 1 else np.arctan(np.tan(np.radians(phi)) / factor)
        return SoilPoints(material=material, E=E, c=c / factor, phi=phi, psi=np.minimum(np.radians(material.psi), phi))

    def break_where_yielded(self, plastic_strain_before: list[Floats]) -> bool:
        """Drop brittle soil that has yielded to its residual strength, and say whether there was any."""
        is_brittle = self.per_material(lambda material: material.residual is not None) > 0
        any_broke = False
        for (block, cells), before in zip(self.parts(), plastic_strain_before, strict=True):
            broken = block.state["broken"] > 0
            breaks = is_brittle[cells, None] & (block.state["plastic_strain"] > before) & ~broken
            if breaks.any():
                block.state, any_broke = {**block.state, "broken": 1.0 * (broken | breaks)}, True
        if any_broke:
            self.reduce_strength(1.0)
        return any_broke

    def plastic_strains(self) -> list[Floats]:
        return [block.state["plastic_strain"] for block, _ in self.parts()]

    def shear_moduli(self) -> Floats:
        return self.means([block.shear for block, _ in self.parts()])

    def per_material(self, value: Callable[[Material], float]) -> Floats:
        """A property of the materials, by cell."""
        return np.array([value(material) for material in self.materials], dtype=float)[self.material_of]

    def means(self, values: list[Floats]) -> Floats:
        """Values at the points of each of `parts`, as the mean of each cell; zero in those that are not active."""
        means = np.zeros((len(self.cells), *(values[0].shape[2:] if values else ())))
        for (block, cells), at_points in zip(self.parts(), values, strict=True):
            shares = block.volume / block.volume.sum(axis=1, keepdims=True)
            means[cells] = np.einsum("cp,cp...->c...", shares, at_points)
        return means

    def stress_at(self, cells: Ints, points: Floats) -> tuple[Floats, Floats]:
        """Effective stress and excess pore pressure at (cells, targets, 2) in some active cells."""
        found = np.zeros((*points.shape[:2], 5))
        for block, numbers in self.parts():
            own = np.isin(cells, numbers)
            rows = np.searchsorted(numbers, cells[own])
            known = np.concatenate([block.state["stress"][rows], block.state["excess"][rows, :, None]], axis=-1)
            found[own] = extrapolation(block.points[rows], points[own]) @ known
        return found[..., :4], found[..., 4]

    def traction(self, cells: Ints, points: Floats, normal: Floats) -> Floats:
        """(sigma' - excess pore pressure) n, tension-positive, at such points. It is scaled as `normal` is."""
        stress, excess = self.stress_at(cells, points)
        nx, ny = np.moveaxis(normal, -1, 0)
        xx, yy, xy = stress[..., 0] - excess, stress[..., 1] - excess, stress[..., 3]
        return np.stack([xx * nx + xy * ny, xy * nx + yy * ny], axis=-1)


def _soil_model(material: Material, key: str) -> SoilModel:
    model = registry().soil_models.named(material.model, f"{key}.model")
    check_parameters(model.name, material.parameters, model.parameters, key)
    return model
