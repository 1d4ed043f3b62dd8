"""Springs read straight from a finite-element run: the subgrade modulus k = Δp / Δu, and beta."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np

from fem.arrays import Floats
from fem.calibration.parameters import MODULI
from fem.excavation.springs.pressures.face_springs import FaceSprings
from fem.excavation.springs.pressures.piles import shares
from fem.excavation.springs.pressures.rules import SpringRules
from fem.excavation.springs.states import WallState, formation, retained_height
from fem.model.site import Site
from fem.model.site_parts.springs import SpringFactors
from fem.results.staged import StageResult

_MOVED = 0.1
"""Fraction of a stage's greatest movement. Where the wall moves less, k = Δp / Δu is noise."""
_LEAST_MOVEMENT = 1e-6  # m
_ZONES = dict(
    zip(MODULI, ("behind, above base", "behind, below base", "front, upper half", "front, lower half"), strict=True)
)


class DirectReading:
    """`by_stage` and `by_depth` are tables; `factors` are the same values divided by the rules'."""

    def __init__(self, site: Site, rules: SpringRules, stages: Sequence[StageResult]) -> None:
        self._site, self._rules, self._points = site, rules, rules.points
        self.by_stage: dict[str, list[Any]] = defaultdict(list)
        self.by_depth: dict[str, list[Any]] = defaultdict(list)
        self._ratios: dict[str, list[float]] = defaultdict(list)
        points, unbroken = self._points, np.zeros(len(rules.points.depth), dtype=bool)
        mobilised, deflection = np.zeros((2, len(unbroken))), np.zeros(len(unbroken))
        for stage, state, cantilever in zip(stages, rules.states, rules.is_cantilever, strict=True):
            wall = stage.wall
            assert wall
            wall_state = WallState(state, cantilever, unbroken)
            back, front, strips = rules.of(wall_state, SpringFactors())
            back = back._replace(at_rest=back.at_rest + strips)
            behind = points.sample(wall.depth, wall.pressure_back - wall.water_back)
            in_front = points.sample(wall.depth, wall.pressure_front - wall.water_front)
            # Digging and surcharge change the pressure on a fixed wall too; only the remainder is the springs'.
            mobilised_before, mobilised = mobilised, np.array([back.at_rest - behind, in_front - front.at_rest])
            deflection_before, deflection = deflection, points.sample(wall.depth, wall.deflection)
            changes, moved = mobilised - mobilised_before, deflection - deflection_before
            below, lower = points.below(formation(state)), points.depth > (formation(state) + site.wall.length) / 2
            zones = (back.in_soil & ~below, back.in_soil & below, front.in_soil & ~lower, front.in_soil & lower)
            self.by_stage["stage"].append(stage.name)
            for name, zone in zip(MODULI, zones, strict=True):
                face, pressure, change = (back, behind, changes[0]) if "back" in name else (front, in_front, changes[1])
                moves = zone & (np.abs(moved) > max(_MOVED * np.abs(moved).max(), _LEAST_MOVEMENT))
                self._read_modulus(stage.name, name, face, pressure, change * moves, moved * moves)
            self._read_beta(wall_state, back, behind)

    @property
    def factors(self) -> dict[str, float]:
        """A negative modulus is arching, which springs lack. A pressure above the active limit does not locate it."""
        medians = {name: float(np.median(ratios)) for name, ratios in self._ratios.items()}
        return {name: min(ratio, 1.0) if name == "minimum" else ratio for name, ratio in medians.items() if ratio > 0}

    def _read_modulus(
        self, stage: str, name: str, face: FaceSprings, pressure: Floats, change: Floats, moved: Floats
    ) -> None:
        """The least-squares slope over a zone; for its factor, over the part that is within the limits."""
        weight = self._points.length * moved
        slope = float(weight @ change / (weight @ moved)) if moved.any() else None
        self.by_stage[f"{_ZONES[name]} (kN/m³)"].append(slope)
        weight = weight * ((pressure > face.values["minimum"]) & (pressure < face.values["maximum"]))
        if (by_rule := weight @ (face.values["modulus"] * moved)) > 0:
            self._ratios[name].append(float(weight @ change / by_rule))
        listed = np.flatnonzero(moved[::2]) * 2
        for heading, column in {
            "stage": np.full(len(listed), stage),
            "side": np.full(len(listed), name.partition("_")[0]),
            "depth (m)": self._points.depth[listed],
            "modulus read (kN/m³)": change[listed] / moved[listed],
            "modulus by rule (kN/m³)": face.values["modulus"][listed],
        }.items():
            self.by_depth[heading] += column.tolist()

    def _read_beta(self, wall_state: WallState, back: FaceSprings, pressure: Floats) -> None:
        """Where the pressure has dropped most: p = beta Ka sigma_v - 2c sqrt(Ka), with Rankine's Ka."""
        state, drop = wall_state.site_state, (back.at_rest - pressure) * (back.sigma_v > 0) * back.in_soil
        at = int(drop.argmax())
        has_dropped = bool(retained_height(state) > 0 and drop[at] > 0)
        ground = self._rules.faces.natural(state.back.terrain)
        c, phi = (values[at - len(drop)] for values in (ground.c, ground.phi))
        root, on_soil = np.tan(np.radians(45 - phi / 2)), pressure[at] / shares(self._site, self._points, state)[0][at]
        beta = (on_soil + 2 * c * root) / (root**2 * back.sigma_v[at]) if has_dropped else None
        self.by_stage["beta"].append(None if beta is None else float(beta))
        self.by_stage["at depth (m)"].append(float(self._points.depth[at]) if has_dropped else None)
        active = back.values["minimum"][at]
        if has_dropped and 0 < active < np.inf:
            raised = self._rules.of(wall_state, SpringFactors(minimum=1.1)).back.values["minimum"][at]
            if raised > active:
                self._ratios["minimum"].append(float(1 + 0.1 * (pressure[at] - active) / (raised - active)))
