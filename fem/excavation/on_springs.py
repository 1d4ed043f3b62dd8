"""A site solved as a beam on soil springs, by the same elements and solver as any other model."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from fem.elements.beam import Beams
from fem.elements.block import PER_NODE
from fem.elements.soil_spring import SoilSprings
from fem.elements.support import Support
from fem.excavation.arching import design_forces
from fem.excavation.faces import Conditions, WallPoints
from fem.excavation.levels import jumps, nearest
from fem.excavation.spring_rules import QUANTITIES, SpringRules, StageSprings
from fem.excavation.wall import Stations
from fem.model.arrays import Floats
from fem.model.doubts import doubts_about_site
from fem.model.errors import InputError
from fem.model.site import Site, Situation, WallSupport, situations
from fem.results.result import Table
from fem.results.stage import StageResult, WallProfile
from fem.results.watcher import Checkpoint
from fem.solver.stepping import Outcome, solve_stage
from fem.solver.system import NotHeldError, System
from fem.staging import checkpoints
from fem.staging.sequence import Method, Progress, outcome_entries

_TOLERANCE = 1e-8
"""At most. Springs are piecewise linear, so this costs little, and a fit needs results that vary smoothly."""


class SiteOnSprings(Method):
    """Both spring methods. The wall runs down x = 0 with the pit toward -x, as in the finite-element model."""

    def __init__(self, site: Site) -> None:
        super().__init__(site, site.stages)
        self._site, self._situations = site, list(situations(site))
        self._points = points = WallPoints(site)
        self._rules, self._stations = SpringRules(site, points), Stations(points.nodes, jumps(site))
        self._beam = Beams(np.column_stack([0 * points.nodes, -points.nodes]), points.node.reshape(-1, 2), site.wall)
        self._beam.install(True)
        at_rest = points.natural.K0 * points.effective_weight(0.0, site.ground.water_table)
        self._soil = SoilSprings(points.node, points.length, np.array([at_rest, at_rest]))
        self._supports = {support.name: self._support(support) for support in site.supports}
        blocks = [self._beam, self._soil, *self._supports.values()]
        self._system = System(blocks, PER_NODE * len(points.nodes), site.wall.length)
        self._held = np.tile([False, True, False], len(points.nodes))
        self._broken = np.zeros(len(points.depth), dtype=bool)
        self.warnings += doubts_about_site(site)
        if any(stage.safety for stage in site.stages):
            self.warnings.append('Springs give no factor of safety, only passive_used; for one, use method = "fe"')

    def _support(self, given: WallSupport) -> Support:
        across = math.cos(math.radians(given.angle)) * (1 if given.type == "anchor" else -1)
        prop = given.model_copy(update={"capacity": given.strength})  # with no soil around it, pull-out is a capacity
        return Support(prop, np.array([PER_NODE * nearest(self._points.nodes, given.depth)]), np.array([across]))

    def solve(self, index: int, progress: Progress) -> StageResult:
        now, iterations = self._situations[index], self._system.iterations
        jacking = {name for name in now.stage.install if name in self._supports and self._supports[name].prop.preload}
        outcome = None
        if jacking:
            outcome = self._equilibrate(self._before_digging(index), self._is_first_dig(index - 1), jacking, progress)
        if outcome is None or outcome.status == "ok":
            outcome = self._equilibrate(now, self._is_first_dig(index), set(), progress)
        stage = self._record(now, outcome, self._system.iterations - iterations)
        self.warnings += [*self._rules.cautions, *self._doubts(stage)]
        return stage

    def _before_digging(self, index: int) -> Situation:
        """The earlier stage's ground, with this one's supports."""
        now, table = self._situations[index], self._site.ground.water_table
        before = (
            self._situations[index - 1] if index else replace(now, dig=0.0, surcharge=0.0, strips=(), water_front=table)
        )
        quiet = now.stage.model_copy(update={"kh": 0.0})
        return replace(before, stage=quiet, installed=(*now.installed, *now.stage.remove))

    def _is_first_dig(self, index: int) -> bool:
        """Whether all digging up to a stage was done with no support."""
        return not any(
            now.dig > (self._situations[number - 1].dig if number else 0) and self._supports.keys() & now.installed
            for number, now in enumerate(self._situations[: index + 1])
        )

    def _equilibrate(self, now: Situation, first_dig: bool, jacking: set[str], progress: Progress) -> Outcome:
        for name, support in self._supports.items():
            support.set_up(name in now.installed, name in jacking)
        while True:
            self._springs = self._rules.of(Conditions(now, first_dig, self._broken))
            self._soil.change(self._springs.values())
            outcome = self._ramp(now, progress)
            front = self._springs.front
            at_peak = (
                front.is_brittle & front.in_soil & (self._soil.pressures[1] >= (1 - 1e-9) * front.values["maximum"])
            )
            if outcome.status != "ok" or not (at_peak & ~self._broken).any():
                self._soil.settle()
                return outcome
            self._broken = self._broken | at_peak

    def _ramp(self, now: Situation, progress: Progress) -> Outcome:
        points, system, site = self._points, self._system, self._site
        try:
            system.arrange(self._held)
        except NotHeldError:
            raise InputError(
                f"nothing holds the wall in '{now.name}'; give the soil a modulus above zero", "layers"
            ) from None
        self._water = np.array([points.water(site.ground.water_table), points.water(now.water_front)])
        self._load = self._water[0] - self._water[1] + self._springs.strips + now.stage.kh * site.wall.weight
        forces = np.bincount(PER_NODE * points.node, -self._load * points.length, len(self._held))
        least_load = 1e-3 * float(np.abs(self._soil.forces).max())
        tolerance = min(site.solver.tolerance, _TOLERANCE)
        return solve_stage(
            system, system.equations.gather(forces), tolerance=tolerance, least_load=least_load, progress=progress
        )

    def _record(self, now: Situation, outcome: Outcome, iterations: int) -> StageResult:
        forces = {name: support.force for name, support in self._supports.items() if len(support.dofs)}
        wall, length = self._profile(forces), self._points.length
        most = float(self._springs.front.values["maximum"] @ length)
        return StageResult(
            name=now.name,
            **outcome_entries(outcome),
            iterations=iterations,
            max_displacement=float(np.abs(wall.deflection).max()),
            supports=forces,
            dig=now.dig,
            wall=wall,
            passive_used=float(self._soil.pressures[1] @ length) / most if most else None,
            springs=_table(self._points, self._springs, self._soil.pressures),
        )

    def _profile(self, forces: dict[str, float]) -> WallProfile:
        points, (back, front) = self._points, self._soil.pressures
        _, shear, moment = self._beam.end_forces()
        # An element's shear is constant; the true shear differs from it by the load that its ends take in lumps.
        end_loads = ((back - front + self._load) * points.length).reshape(-1, 2)
        # Springs take no wall friction, so all vertical load goes down to the toe.
        downward = np.zeros(len(points.nodes))
        for given in self._site.supports:
            pull = forces.get(given.name, 0.0) * (1 if given.type == "anchor" else -1)
            downward[nearest(points.nodes, given.depth)] += pull * math.sin(math.radians(given.angle))
        return self._stations.profile(
            deflection=-self._system.displacement[PER_NODE * points.node],
            moment=moment,
            shear=shear + end_loads * [1, -1],
            axial=-np.repeat(np.cumsum(downward)[:-1], 2) - self._site.wall.weight * points.depth,
            pressure_back=back + self._water[0] + self._springs.strips,
            pressure_front=front + self._water[1],
            water_back=self._water[0],
            water_front=self._water[1],
        )

    def _doubts(self, stage: StageResult) -> list[str]:
        wall = self._site.wall
        doubts = {
            f"'{stage.name}' deflects {stage.max_deflection:.3g} m: the wall has all but failed": stage.status == "ok"
            and stage.max_deflection > 0.05 * wall.length,
            "'wall' has formed a plastic hinge": stage.max_moment >= 0.999 * (wall.plastic_moment or np.inf),
        }
        for name, force in stage.supports.items():
            doubts[f"'{name}' is at its capacity of {abs(force):.4g} kN/m"] = (
                abs(force) >= 0.999 * self._supports[name].prop.strength
            )
        return [doubt for doubt, holds in doubts.items() if holds]

    def checkpoint(self) -> Checkpoint:
        return {**checkpoints.pack(self._system, str(self._points.nodes.tolist())), "broken": self._broken}

    def resume(self, index: int, checkpoint: Checkpoint) -> None:
        for name, support in self._supports.items():
            support.set_up(name in self._situations[index].installed, jacking=False)
        checkpoints.unpack(self._system, str(self._points.nodes.tolist()), checkpoint)
        self._broken = checkpoint["broken"]

    def entries(self, stages: Sequence[StageResult]) -> dict[str, Any]:
        sides = "on both faces" if self._site.method == "springs" else "in front, and a given pressure behind"
        notes = [
            f"A beam with elasto-plastic soil springs {sides}; water is hydrostatic on each face.",
            *(f"{rule}: {description}." for rule, description in self._rules.used.items()),
        ]
        forces = design_forces(self._site, stages)
        return {"unknowns": 2 * len(self._points.nodes), "design_forces": forces, "method_notes": tuple(notes)}


def _table(points: WallPoints, springs: StageSprings, pressures: Floats) -> Table:
    """Effective pressures, without water or strip loads, at each point that has soil."""
    faces = (springs.back, springs.front)
    present = np.concatenate([face.in_soil for face in faces])

    def column(back: Floats, front: Floats) -> Floats:
        return np.concatenate([back, front])[present]

    units = {"modulus": "kN/m³", "minimum": "kPa", "maximum": "kPa"}
    table = {
        "side": np.repeat(["back", "front"], len(points.depth))[present],
        "depth (m)": column(points.depth, points.depth),
        "vertical stress (kPa)": column(*(face.sigma_v for face in faces)),
        "at rest (kPa)": column(*(face.at_rest for face in faces)),
        "pressure (kPa)": column(*pressures),
    }
    for quantity in QUANTITIES:
        table[f"{quantity} ({units[quantity]})"] = column(*(face.values[quantity] for face in faces))
        table[f"{quantity} rule"] = column(*(face.rules[quantity] for face in faces))
    return table
