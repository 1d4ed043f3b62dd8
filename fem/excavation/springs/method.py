"""A site solved as a beam on soil springs, by the same elements and solver as any other model."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from fem.arrays import Floats
from fem.elements.beam import Beams
from fem.elements.block import PER_NODE
from fem.elements.soil_spring import SoilSprings, WallSupports
from fem.errors import InputError
from fem.excavation.checks import checked
from fem.excavation.free_water import head_load, hydrodynamic_pressures
from fem.excavation.levels import jumps, moved_levels, nearest
from fem.excavation.springs.arching import Arching
from fem.excavation.springs.faces import WallPoints, WallState, cantilever_stages
from fem.excavation.springs.mobilised import passive_needed
from fem.excavation.springs.rules import QUANTITIES, SpringRules, StageSprings
from fem.excavation.wall import stage_warnings, too_far
from fem.model.site import Site
from fem.model.site_parts.springs import SpringFactors
from fem.model.site_parts.state import SiteState, initial_state, site_states
from fem.model.warnings import site_warnings
from fem.records.profiles import WALL, Reaction, WallProfile
from fem.records.result import FailedCheck, Table
from fem.results.staged import Checkpoint, StageResult
from fem.solver.stepping import Outcome, solve_stage
from fem.solver.system import System, UnconstrainedError
from fem.staging.checks.members import hinge_checks
from fem.staging.diagrams.upright import Stations
from fem.staging.sequence import Method, Progress, checkpoint_of, outcome_entries, restore

_TOLERANCE = 1e-8
"""The loosest tolerance. Springs are piecewise linear, so it costs little, and a fit needs smooth results."""
_LEAST_LOAD = 1e-3
"""Fraction of the forces present that a residual is measured against, in a stage that changes nothing."""
_AT_PEAK = 1 - 1e-9
"""Fraction of its passive limit at which a brittle slab crushes."""


class SiteOnSprings(Method):
    """Both spring methods. The wall runs down x = 0 with the pit toward -x, as in the finite-element model."""

    def __init__(self, site: Site, rules: SpringRules | None = None) -> None:
        """A fit passes the `rules` of a site that differs only in its factors, and gets no tables of springs."""
        super().__init__(site, site.stages)
        self._site, self._states, self._is_trial = site, list(site_states(site)), rules is not None
        self._rules = rules or SpringRules(site)
        self._points = points = self._rules.points
        self._is_cantilever = cantilever_stages(site)
        self._stations = Stations(points.nodes, jumps(site))
        self._beam = Beams(np.column_stack([0 * points.nodes, -points.nodes]), points.node.reshape(-1, 2), site.wall)
        self._beam.install(True)
        self._soil = SoilSprings(points.node, points.length, np.array([points.at_rest, points.at_rest]))
        self._given = {support.name: support for support in site.supports}
        self._support_nodes = np.array([nearest(points.nodes, support.depth) for support in site.supports], dtype=int)
        self._supports = WallSupports(site.supports, self._support_nodes, site.springs.factors.supports)
        self._system = System(
            [self._beam, self._soil, self._supports],
            PER_NODE * len(points.nodes),
            site.wall.length,
            too_far(site),
        )
        self._constrained = np.tile([False, True, False], len(points.nodes))
        self._constrained[-PER_NODE:] = site.wall.toe != "free", True, site.wall.toe == "fixed"
        self._broken = np.zeros(len(points.depth), dtype=bool)
        self._water_behind = points.water(site.ground.water_table)
        self.arching = Arching(site, self._stations.join(points.at_rest + self._water_behind))
        self.warnings += [] if self._is_trial else [*site_warnings(site), *moved_levels(site)]

    def solve(self, index: int, progress: Progress) -> StageResult:
        state, iterations = self._states[index], self._system.iterations
        jacking = {name for name in state.stage.install if name in self._given and self._given[name].preload}
        outcome = None
        if jacking:
            is_cantilever = index == 0 or self._is_cantilever[index - 1]
            outcome = self._equilibrate(self._before_digging(index), is_cantilever, jacking, progress)
        if outcome is None or outcome.status == "ok":
            outcome = self._equilibrate(state, self._is_cantilever[index], set(), progress)
        stage = self._record(state, outcome, self._system.iterations - iterations)
        self.warnings += [*self._rules.warnings, *stage_warnings(self._site, stage)]
        return stage if self._is_trial else checked(self._site, state, stage)

    def _before_digging(self, index: int) -> SiteState:
        """The earlier stage's ground, with this one's supports."""
        state = self._states[index]
        before = self._states[index - 1] if index else initial_state(self._site)
        static = state.stage.model_copy(update={"kh": 0.0})
        return replace(before, stage=static, installed=(*state.installed, *state.stage.remove))

    def _equilibrate(self, state: SiteState, is_cantilever: bool, jacking: set[str], progress: Progress) -> Outcome:
        self._supports.set_up(state.installed, jacking)
        while True:
            self._springs = self._rules.of(WallState(state, is_cantilever, self._broken), self._site.springs.factors)
            self._soil.change(self._springs.values())
            outcome = self._ramp(state, progress)
            front = self._springs.front
            at_peak = front.is_brittle & front.in_soil & (self._soil.pressures[1] >= _AT_PEAK * front.values["maximum"])
            if outcome.status != "ok" or not (at_peak & ~self._broken).any():
                self._soil.settle()
                return outcome
            self._broken = self._broken | at_peak

    def _ramp(self, state: SiteState, progress: Progress) -> Outcome:
        points, system, site = self._points, self._system, self._site
        try:
            system.arrange(self._constrained)
        except UnconstrainedError:
            raise InputError(
                f"nothing holds the wall in '{state.name}'; give the soil a modulus above zero", "layers"
            ) from None
        in_soil = np.array([self._springs.back.in_soil, self._springs.front.in_soil])
        self._water = np.array([self._water_behind, points.water(state.front.water)])
        self._water += hydrodynamic_pressures(site, state, points.depth) * ~in_soil
        self._load = self._water[0] - self._water[1] + state.stage.kh * site.wall.weight
        forces: Floats = np.bincount(PER_NODE * points.node, -self._load * points.length, len(self._constrained))
        head = head_load(site, state)
        forces[:PER_NODE] += -head.force, 0.0, head.moment
        bending = self._beam.state["forces"] / self._beam.length[:, None]
        least_load = _LEAST_LOAD * float(max(np.abs(self._soil.forces).max(), np.abs(bending).max()))
        tolerance = min(site.solver.tolerance, _TOLERANCE)
        external, steps = system.equations.gather(forces), state.stage.steps
        return solve_stage(system, external, tolerance=tolerance, steps=steps, least_load=least_load, progress=progress)

    def _record(self, state: SiteState, outcome: Outcome, iterations: int) -> StageResult:
        every_force = zip(self._given, self._supports.forces.tolist(), strict=True)
        forces = {name: force for name, force in every_force if name in state.installed}
        wall = self._profile(forces)
        return StageResult(
            name=state.name,
            **outcome_entries(outcome),
            iterations=iterations,
            max_displacement=float(np.abs(wall.deflection).max()),
            reactions=self._reactions(outcome, wall),
            supports=forces,
            dig=state.dig,
            wall=wall,
            passive_used=None if self._is_trial else self._mobilised_passive(state),
            springs=None if self._is_trial else _table(self._points, self._springs, self._soil.pressures),
            failed_checks=(*self._crushed(state), *hinge_checks({WALL: self._beam}, state.name)),
        )

    def _reactions(self, outcome: Outcome, wall: WallProfile) -> dict[str, Reaction]:
        if self._site.wall.toe == "free":
            return {}
        sideways = outcome.reactions[self._system.equations.number[-PER_NODE]]
        return {"toe": Reaction(float(sideways), 0.0 - float(wall.axial[-1]))}

    def _mobilised_passive(self, state: SiteState) -> float | None:
        """By force or by moment, whichever is more: a wall that turns cannot call on the soil beyond its pivot."""
        site, points, values = self._site, self._points, self._springs.values()
        if not (limit := float(values.passive_limit[1] @ points.length)):
            return None
        by_moment = passive_needed(site, points, values, self._load, head_load(site, state), state.installed)
        return min(max(float(self._soil.pressures[1] @ points.length) / limit, by_moment), 1.0)

    def _crushed(self, state: SiteState) -> tuple[FailedCheck, ...]:
        """For as long as a crushed part of the slab is in the ground."""
        front = self._springs.front
        names = [self._points.names[index] for index in np.unique(front.name[self._broken & front.in_soil])]
        message = "The improved ground '{}' has crushed, and keeps only its residual strength"
        return tuple(FailedCheck("crushing", name, message.format(name), stage=state.name) for name in names)

    def _profile(self, forces: dict[str, float]) -> WallProfile:
        points, (back, front) = self._points, self._soil.pressures
        _, shear, moment = self._beam.end_forces()
        # An element's shear is constant; the true shear differs from it by the load that its ends take in lumps.
        end_loads = ((back - front + self._load) * points.length).reshape(-1, 2)
        # Springs take no wall friction, so all vertical load goes down to the toe.
        downward = np.zeros(len(points.nodes))
        for given, node in zip(self._site.supports, self._support_nodes, strict=True):
            pull = forces.get(given.name, 0.0) * (1 if given.type == "anchor" else -1)
            downward[node] += pull * math.sin(math.radians(given.angle))
        return self._stations.profile(
            deflection=-self._system.displacement[PER_NODE * points.node],
            moment=moment,
            shear=shear + end_loads * [1, -1],
            axial=-np.repeat(np.cumsum(downward)[:-1], 2) - self._site.wall.weight * points.depth,
            pressure_back=back + self._water[0],
            pressure_front=front + self._water[1],
            water_back=self._water[0],
            water_front=self._water[1],
        )

    def checkpoint(self) -> Checkpoint:
        return {**checkpoint_of(self._system, str(self._points.nodes.tolist())), "broken": self._broken}

    def resume(self, index: int, checkpoint: Checkpoint) -> None:
        restore(self._system, str(self._points.nodes.tolist()), checkpoint)
        self._broken = checkpoint["broken"]
        for state, is_cantilever in zip(self._states[: index + 1], self._is_cantilever, strict=False):
            # Asked again, so that the method notes name the rules of the earlier stages too.
            self._rules.of(WallState(state, is_cantilever, self._broken), SpringFactors())

    def entries(self, stages: Sequence[StageResult]) -> dict[str, Any]:
        sides = "on both faces" if self._site.method == "springs" else "in front, and a given pressure behind"
        notes = [
            f"A beam with elasto-plastic soil springs {sides}; water is hydrostatic on each face.",
            *(f"{rule}: {description}." for rule, description in self._rules.used.items()),
        ]
        if changed := _factors_applied(self._site.springs.factors):
            notes.append(f"Factors on those values: {changed}.")
        forces = self.arching.design_forces(stages)
        return {"unknowns": 2 * len(self._points.nodes), "design_forces": forces, "method_notes": tuple(notes)}


def _factors_applied(factors: SpringFactors) -> str:
    changed = factors.model_dump(exclude_defaults=True)
    changed |= changed.pop("layers", {})
    return ", ".join(f"{name} {value:g}" for name, value in changed.items())


def _table(points: WallPoints, springs: StageSprings, pressures: Floats) -> Table:
    """Effective pressures at each point that has soil."""
    faces = (springs.back, springs.front)
    present = np.concatenate([face.in_soil for face in faces])

    def column(back: Floats, front: Floats) -> Floats:
        return np.concatenate([back, front])[present]

    units = {"modulus": "kN/m³", "minimum": "kPa", "maximum": "kPa"}
    table = {
        "side": np.repeat(["back", "front"], len(points.depth))[present],
        "depth (m)": column(points.depth, points.depth),
        "vertical stress (kPa)": column(*(face.sigma_v for face in faces)),
        "at rest (kPa)": column(*springs.values().at_rest),
        "pressure (kPa)": column(*pressures),
    }
    for quantity in QUANTITIES:
        table[f"{quantity} ({units[quantity]})"] = column(*(face.values[quantity] for face in faces))
        table[f"{quantity} rule"] = column(*(face.rules[quantity] for face in faces))
    return table
