"""Uplift, piping and the loss of effective stress, in any mesh."""

from collections.abc import Iterator

import numpy as np

from fem.arrays import Floats, Ints, Mask
from fem.mesh.locating import place
from fem.model.soil import DEFAULT_PERMEABILITY, is_cohesionless
from fem.records.profiles import Fields
from fem.records.result import FailedCheck
from fem.staging.assembly import Assembly
from fem.staging.checks.verticals import Verticals, covers, verticals

_NEAR_CRITICAL = 1.1
"""A safety against piping below this fails: sand has no equilibrium below 1, and next to no strength just above it."""
_AQUIFER = 9.99
"""Ground ten times as permeable as that above it, horizontally or vertically, is an aquifer."""
_SKIN_SHARE, _THICKEST_SKIN = 0.1, 1.0
"""The gradient at a corner is infinite, so a prism is at least a tenth of the head difference deep, or 1 m."""
_PRISMS = 200
"""About so many prisms are tried in a bay, besides the worst of each vertical."""
_NO_STRESS, _BY_WATER = 0.05, 0.75
"""Fractions of the buoyant weight above: the effective stress that counts as none, and the water's part in its loss."""
_ROUNDING = 1e-6
"""In kPa: a smaller pressure is rounding."""


def water_checks(assembly: Assembly, fields: Fields) -> list[FailedCheck]:
    """The worst of each kind in each material."""
    cover, stage = covers(assembly), assembly.state.name
    failed = [
        _uplift(raft.name, raft.centre, max(raft.weight, 0) / raft.lift, stage)
        for raft in cover.rafts
        if raft.lift > max(raft.weight, 0) + _ROUNDING * raft.width
    ]
    if (lines := verticals(assembly, cover)) is not None:
        failed += _Heave(assembly, lines).checks(fields)
    worst: dict[tuple[str, str], FailedCheck] = {}
    for check in sorted(failed, key=lambda check: check.value or 0):
        worst.setdefault((check.check, check.member), check)
    return list(worst.values())


def _uplift(name: str, point: Floats, safety: float, stage: str) -> FailedCheck:
    message = f"Water lifts '{name}' at {place(point.round(2))}: the safety against uplift is {safety:.2f}"
    return FailedCheck("uplift", name, message, safety, stage)


def _piping(name: str, point: Floats, safety: float, stage: str) -> FailedCheck:
    boils = "boils" if safety < 1 else "is about to boil"
    message = f"'{name}' {boils} above {place(point.round(2))}: the safety against piping is {safety:.2f}"
    return FailedCheck("piping", name, message, safety, stage)


def _ratio(resistance: Floats, effect: Floats) -> Floats:
    return np.where(effect > _ROUNDING, (resistance + _ROUNDING) / np.maximum(effect, _ROUNDING), np.inf)


def _safeties(weight: Floats, pore_pressure: Floats, hydrostatic: Floats) -> tuple[Floats, Floats]:
    """The safety against uplift, and against piping. Both reach 1 together."""
    return _ratio(weight, pore_pressure), _ratio(weight - hydrostatic, pore_pressure - hydrostatic)


class _Heave:
    """Judges the points of the verticals. Each stands for the ground above it."""

    def __init__(self, assembly: Assembly, lines: Verticals) -> None:
        self._assembly, self._lines = assembly, lines
        soil = assembly.soil
        self._above = np.column_stack([lines.cell[:, 0], lines.cell[:, :-1]])
        along = soil.per_material(lambda material: material.horizontal_permeability or DEFAULT_PERMEABILITY)
        across = soil.per_material(lambda material: material.vertical_permeability or DEFAULT_PERMEABILITY)
        self._on_aquifer = np.any([k[lines.cell] > _AQUIFER * k[self._above] for k in (along, across)], axis=0)
        self._can_boil = np.logical_and.accumulate(soil.per_material(is_cohesionless)[self._above] > 0, axis=1)
        levels = [given.level for given in assembly.state.water.levels] or [0.0]
        self._is_deep = lines.depth >= min(_SKIN_SHARE * (max(levels) - min(levels)), _THICKEST_SKIN)

    def checks(self, fields: Fields) -> Iterator[FailedCheck]:
        """In each bay, the first that fails of: a layer over an aquifer, a prism, and the effective stress."""
        lines = self._lines
        uplift, piping = _safeties(lines.weight, lines.pore_pressure, lines.hydrostatic)
        fails = lines.is_open & self._fails(uplift, piping, self._can_boil)
        unstressed = self._unstressed(fields)
        for bay in np.unique(lines.bay[(fails | unstressed).any(axis=1)]):
            own = (lines.bay == bay)[:, None]
            lifted = np.argwhere(own & fails & self._on_aquifer)
            if len(lifted):
                yield self._worst(lifted, uplift[*lifted.T], piping[*lifted.T])
            elif check := self._worst_prism(own[:, 0], np.where(own & fails & self._is_deep, uplift, np.inf)):
                yield check
            elif (own & unstressed).any():
                yield self._no_stress(np.argwhere(own & unstressed))

    @staticmethod
    def _fails(uplift: Floats, piping: Floats, can_boil: Mask) -> Mask:
        return (uplift < 1) | (can_boil & (piping < _NEAR_CRITICAL))

    def _worst(self, points: Ints, uplift: Floats, piping: Floats) -> FailedCheck:
        """`points` are (vertical, point), and all fail."""
        can_boil, stage = self._can_boil[*points.T] & np.isfinite(piping) & (piping > 0), self._assembly.state.name
        if can_boil[worst := int(uplift.argmin())]:
            worst = int(np.where(can_boil, piping, np.inf).argmin())
            return _piping(*self._named(points[worst]), float(piping[worst]), stage)
        return _uplift(*self._named(points[worst]), float(uplift[worst]), stage)

    def _worst_prism(self, in_bay: Mask, uplift: Floats) -> FailedCheck | None:
        """Terzaghi's prism, half as wide as it is deep, above the points whose `uplift` is finite."""
        lines, points = self._lines, np.argwhere(np.isfinite(uplift))
        if not len(points):
            return None
        is_least = uplift.argmin(axis=1)[points[:, 0]] == points[:, 1]
        points = points[is_least | (np.arange(len(points)) % (1 + len(points) // _PRISMS) == 0)]
        depth = lines.depth[*points.T]
        left, right = (lines.x - lines.width / 2)[in_bay, None], (lines.x + lines.width / 2)[in_bay, None]
        start = np.maximum(np.minimum(lines.x[points[:, 0]] - depth / 4, right.max() - depth / 2), left.min())
        shares = (np.minimum(right, start + depth / 2) - np.maximum(left, start)).clip(min=0)
        shares *= lines.depth[in_bay, -1:] >= depth * (1 - 1e-9)
        means = np.zeros((3, len(points)))
        for vertical, share in zip(
            np.flatnonzero(in_bay), shares / np.maximum(shares.sum(axis=0), 1e-300), strict=True
        ):
            own = lines.is_open[vertical]
            if share.any():
                for mean, values in zip(means, (lines.weight, lines.pore_pressure, lines.hydrostatic), strict=True):
                    mean += share * np.interp(depth, lines.depth[vertical, own], values[vertical, own])
        uplift, piping = _safeties(*means)
        fails = self._fails(uplift, piping, self._can_boil[*points.T])
        return self._worst(points[fails], uplift[fails], piping[fails]) if fails.any() else None

    def _unstressed(self, fields: Fields) -> Mask:
        """At the bottom of each cell of frictional soil that water leaves with no compression in any direction."""
        lines, soil = self._lines, self._assembly.soil
        row = (np.cumsum(soil.cells) - 1)[lines.cell[:, 1::2]]
        xx, yy, _, xy = fields.cell_data["effective_stress"].T
        compression = (np.hypot((xx - yy) / 2, xy) - (xx + yy) / 2)[row]

        def in_cell(values: Floats) -> Floats:
            return (values[:, ::2] + values[:, 1::2]) / 2

        buoyant = in_cell(lines.weight - lines.hydrostatic)
        surplus = in_cell(lines.pore_pressure - lines.hydrostatic) + fields.cell_data["excess_pore_pressure"][row]
        is_lost = np.zeros_like(lines.is_open)
        is_lost[:, 1::2] = (buoyant > 0) & (compression < _NO_STRESS * buoyant) & (surplus > _BY_WATER * buoyant)
        is_frictional = soil.per_material(lambda material: material.phi)[lines.cell] > 0
        return is_lost & lines.is_open & self._is_deep & is_frictional

    def _no_stress(self, points: Ints) -> FailedCheck:
        name, point = self._named(points[self._lines.depth[*points.T].argmax()])
        message = (
            f"Pore pressure leaves '{name}' with no effective stress, and so no friction, at {place(point.round(2))}"
        )
        return FailedCheck("effective-stress", name, message, None, self._assembly.state.name)

    def _named(self, point: Ints) -> tuple[str, Floats]:
        """The material above a point, and its coordinates."""
        lines, soil = self._lines, self._assembly.soil
        where = np.array([lines.x[point[0]], lines.surface[point[0]] - lines.depth[*point]])
        return soil.names[soil.material_of[self._above[*point]]], where
