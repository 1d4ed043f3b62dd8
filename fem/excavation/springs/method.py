"""A site solved as a beam on soil springs, by the same elements and solver as any other model."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from fem.arrays import Floats
from fem.elements.block import PER_NODE
from fem.elements.soil_spring import SoilSprings
from fem.errors import InputError
from fem.excavation.checks import checked
from fem.excavation.free_water import hydrodynamic_pressures
from fem.excavation.levels import jumps, moved_levels
from fem.excavation.springs.arching import Arching
from fem.excavation.springs.mobilised import passive_used
from fem.excavation.springs.pressures.cautions import masked_arching, sliding_in_clay
from fem.excavation.springs.pressures.rules import SpringRules
from fem.excavation.springs.pressures.starting import start_of
from fem.excavation.springs.reporting import method_notes, springs_table
from fem.excavation.springs.states import WallState, formation, while_installing
from fem.excavation.springs.structure import Structure
from fem.excavation.wall import stage_warnings, too_far
from fem.model.site import Site
from fem.model.site_parts.springs import SpringFactors
from fem.model.site_parts.state import SiteState
from fem.model.warnings import site_warnings
from fem.records.profiles import WALL, Reaction, WallProfile
from fem.records.result import FailedCheck
from fem.results.staged import Checkpoint, StageResult
from fem.solver.stepping import Outcome, solve_stage
from fem.solver.system import System, UnconstrainedError
from fem.staging.checks.members import hinge_checks
from fem.staging.diagrams.upright import Stations
from fem.staging.sequence import Method, Progress, checkpoint_of, no_progress, outcome_entries, restore

_TOLERANCE = 1e-8
"""The loosest tolerance. Springs are piecewise linear, so it costs little, and a fit needs smooth results."""
_LEAST_LOAD = 1e-3
"""Fraction of the forces present that a residual is measured against, in a stage that changes nothing."""
_AT_PEAK = 1 - 1e-9
"""Fraction of its passive limit at which a brittle slab crushes."""


class SiteOnSprings(Method):
    """Both spring methods."""

    def __init__(self, site: Site, rules: SpringRules | None = None) -> None:
        """A fit passes the `rules` of a site that differs only in its factors, and gets no tables of springs."""
        super().__init__(site, site.stages)
        self._site, self._is_trial = site, rules is not None
        self._rules = rules = rules or SpringRules(site)
        self._points = points = rules.points
        self._states, self._is_cantilever = rules.states, rules.is_cantilever
        self._stations = Stations(points.nodes, jumps(site))
        self._structure = structure = Structure(site, points, self._states, rules.initial)
        start = start_of(site, rules)
        self._soil = SoilSprings(points.node, points.length, start.at_rest, start.pressures)
        blocks = [*structure.beams.values(), self._soil, structure.supports]
        self._system = System(blocks, PER_NODE * len(points.nodes), site.wall.length - site.wall.top, too_far(site))
        self._constrained = np.tile([False, True, False], len(points.nodes))
        self._constrained[-PER_NODE:] = site.wall.toe != "free", True, site.wall.toe == "fixed"
        self._broken, self._unbalanced = np.zeros(len(points.depth), dtype=bool), start.unbalanced
        self.arching = Arching(site, [rules.initial, *self._states], self._stations.join(start.behind))
        self.warnings += [] if self._is_trial else [*site_warnings(site), *moved_levels(site)]

    def solve(self, index: int, progress: Progress) -> StageResult:
        state, iterations = self._states[index], self._system.iterations
        before = self._states[index - 1] if index else self._rules.initial
        if self._unbalanced and not index:
            self._balance(self._unbalanced)
        jacking = {prop.name for prop in self._site.supports if prop.name in state.stage.install and prop.preload}
        outcome, floor = None, self._points.first_below(formation(state))
        at_rest = self._soil.at_rest[0, floor]
        if jacking or state.has_slab != before.has_slab:
            installing, is_cantilever = while_installing(before, state), index == 0 or self._is_cantilever[index - 1]
            # A wet slab is jacked to no force.
            wet = {self._structure.props[-1].name} if state.has_slab != before.has_slab else set()
            outcome = self._equilibrate(installing, is_cantilever, jacking | wet, progress)
        if outcome is None or outcome.status == "ok":
            self._structure.take_sections(state)
            outcome = self._equilibrate(state, self._is_cantilever[index], set(), progress)
        stage = self._record(state, outcome, self._system.iterations - iterations)
        self.warnings += [*self._rules.warnings, *stage_warnings(self._site, stage)]
        self.warnings += masked_arching(self._site, before, state, (at_rest, self._soil.at_rest[0, floor]))
        if stage.status == "ok":
            self.warnings += sliding_in_clay(self._site, state, self._springs.front, stage.passive_used)
        return stage if self._is_trial else checked(self._site, state, stage)

    def _balance(self, before_the_wall: SiteState) -> None:
        """Movements count from after this. If the wall cannot stand even so, its first stage says so."""
        untouched = self._system.snapshot()
        if self._equilibrate(before_the_wall, True, set(), no_progress).status == "ok":
            self._system.displacement = untouched.displacement
        else:
            self._system.restore(untouched)

    def _equilibrate(self, state: SiteState, is_cantilever: bool, jacking: set[str], progress: Progress) -> Outcome:
        self._structure.supports.set_up(state.installed, jacking)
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
        points, system, site, (back, front, _) = self._points, self._system, self._site, self._springs
        try:
            system.arrange(self._constrained)
        except UnconstrainedError:
            raise InputError(
                f"nothing holds the wall in '{state.name}'; give the soil a modulus above zero", "layers"
            ) from None
        shaking = hydrodynamic_pressures(site, state, points.depth) * ~np.array([back.in_soil, front.in_soil])
        self._water = np.array([back.water, front.water]) + shaking
        self._loads = loads = self._structure.loads(state, self._water[0] - self._water[1])
        forces: Floats = np.bincount(PER_NODE * points.node, -loads.pressure * points.length, len(self._constrained))
        forces[::PER_NODE] -= loads.force
        forces[2::PER_NODE] += loads.moment
        least_load = _LEAST_LOAD * max(float(np.abs(self._soil.forces).max()), self._structure.greatest_force())
        tolerance = min(site.solver.tolerance, _TOLERANCE)
        external, steps = system.equations.gather(forces), state.stage.steps
        return solve_stage(system, external, tolerance=tolerance, steps=steps, least_load=least_load, progress=progress)

    def _record(self, state: SiteState, outcome: Outcome, iterations: int) -> StageResult:
        structure, pressures = self._structure, self._soil.pressures
        forces = structure.prop_forces(state)
        wall = self._profile(state, forces)
        hinges = {check for beam in structure.beams.values() for check in hinge_checks({WALL: beam}, state.name)}
        props = [prop for prop in structure.props if prop.name in forces]
        used = None
        if not self._is_trial:
            used = passive_used(self._site, self._points, self._springs.values(), pressures[1], self._loads, props)
        return StageResult(
            name=state.name,
            **outcome_entries(outcome),
            iterations=iterations,
            max_displacement=float(np.abs(wall.deflection).max()),
            reactions=self._reactions(state, outcome, wall),
            supports=forces,
            dig=state.dig,
            wall=wall,
            passive_used=used,
            springs=None if self._is_trial else springs_table(self._points, self._springs, pressures),
            failed_checks=(*self._crushed(state), *hinges),
        )

    def _reactions(self, state: SiteState, outcome: Outcome, wall: WallProfile) -> dict[str, Reaction]:
        if self._site.wall.toe == "free":
            return {}
        sideways = outcome.reactions[self._system.equations.number[-PER_NODE]]
        return {"toe": Reaction(float(sideways), self._structure.on_toe(state) - float(wall.axial[-1]))}

    def _crushed(self, state: SiteState) -> tuple[FailedCheck, ...]:
        """For as long as a crushed part of the slab is in the ground."""
        front = self._springs.front
        crushed = self._broken & front.in_soil & front.is_brittle
        names = [self._rules.names[index] for index in np.unique(front.name[crushed])]
        message = "The improved ground '{}' has crushed, and keeps only its residual strength"
        return tuple(FailedCheck("crushing", name, message.format(name), stage=state.name) for name in names)

    def _profile(self, state: SiteState, forces: dict[str, float]) -> WallProfile:
        points, (back, front) = self._points, self._soil.pressures
        shear, moment = self._structure.shear_and_moment()
        # An element's shear is constant; the true shear differs from it by the load that its ends take in lumps.
        end_loads = ((back - front + self._loads.pressure) * points.length).reshape(-1, 2)
        return self._stations.profile(
            deflection=-self._system.displacement[PER_NODE * points.node],
            moment=moment,
            shear=shear + end_loads * [1, -1],
            axial=self._structure.axial(state, forces),
            pressure_back=back + self._water[0],
            pressure_front=front + self._water[1],
            water_back=self._water[0],
            water_front=self._water[1],
        )

    def _mesh(self) -> str:
        """All that decides the layout of a checkpoint."""
        parts = [len(beam.length) for beam in self._structure.beams.values()]
        return str(self._points.nodes.tolist()) + (str(parts) if len(parts) > 1 else "")

    def checkpoint(self) -> Checkpoint:
        return {**checkpoint_of(self._system, self._mesh()), "broken": self._broken}

    def resume(self, index: int, checkpoint: Checkpoint) -> None:
        for state in self._states[: index + 1]:
            self._structure.take_sections(state)
        restore(self._system, self._mesh(), checkpoint)
        self._broken = checkpoint["broken"]
        for state, is_cantilever in zip(self._states[: index + 1], self._is_cantilever, strict=False):
            # Asked again, so that the method notes name the rules of the earlier stages too.
            self._rules.of(WallState(state, is_cantilever, self._broken), SpringFactors())

    def entries(self, stages: Sequence[StageResult]) -> dict[str, Any]:
        notes, forces = tuple(method_notes(self._site, self._rules.used)), self.arching.design_forces(stages)
        return {"unknowns": 2 * len(self._points.nodes), "design_forces": forces, "method_notes": notes}
