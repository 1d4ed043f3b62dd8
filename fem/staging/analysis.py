"""Solving the stages of an `fe` model."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from fem.arrays import Floats
from fem.errors import InputError
from fem.mesh.data import MeshData
from fem.model.fe import FEModel
from fem.model.warnings import model_warnings
from fem.records.profiles import SafetyCurve
from fem.records.result import FailedCheck
from fem.results.staged import Checkpoint, StageResult
from fem.solver import strength_reduction
from fem.solver.linear import norm
from fem.solver.newton import Tolerance
from fem.solver.stepping import Outcome, solve_stage
from fem.staging.assembly import Assembly
from fem.staging.checks import warnings
from fem.staging.checks.members import geogrid_checks, hinge_checks, support_checks
from fem.staging.recording import Recorder
from fem.staging.sequence import Method, Progress, checkpoint_of, no_progress, restore
from fem.staging.setup.schedule import StageState

_SAFETY_TOLERANCES = 5
"""Multiplies the tolerance in strength reduction, which only has to tell equilibrium from collapse."""
_STRONGER_GROUND = (0.7, 0.4, 0.15, 0.03)
"""The strength reduction factors tried in turn, to find ground in which a collapsed stage stands."""
_LEAST_LOAD, _LEAST_K0_LOAD = 1e-2, 1e-3
"""Floors on the load that a residual is measured against, where little changes: fractions of the greatest load so far
(or, in strength reduction, of the external forces), and of the external forces under K0."""


class StagedAnalysis(Method):
    """The finite-element method."""

    def __init__(
        self, model: FEModel, mesh: MeshData | None = None, check_inputs: bool = True, too_far: float = np.inf
    ) -> None:
        super().__init__(model, model.stages)
        self.assembly = Assembly(model, mesh)
        self._system, self._tolerance = self.assembly.system, model.solver.tolerance
        self._system.too_far = min(self._system.too_far, too_far)
        self._recorder = Recorder(self.assembly)
        self._unknowns = 0
        self._greatest_load = 0.0
        self.warnings += [*(model_warnings(model) if check_inputs else ()), *warnings.input_warnings(self.assembly)]

    def solve(self, index: int, progress: Progress) -> StageResult:
        assembly, system = self.assembly, self._system
        state = assembly.states[index]
        iterations = system.iterations
        if state.stage.reset_displacements:
            assembly.reset_displacements()
        settles_first = state.stage.initial == "k0" or (index == 0 and assembly.soil.has_undrained_soil)
        outcome = self._come_to_rest(state) if settles_first else Outcome()
        if outcome.status == "ok":
            assembly.set_up(state)
            if state.stage.relaxation < 1:
                assembly.keep_support(assembly.states[index - 1])
            outcome = self._equilibrate(state.stage.steps, progress)
        self._outcome = outcome
        self.warnings += [*assembly.topology.warnings, *warnings.restraint_warnings(assembly)]
        more = self._safety(1.0) if state.stage.safety and outcome.status == "ok" else {}
        stage = self._recorder.record(outcome, self._plastic_strain, iterations=system.iterations - iterations, **more)
        self.warnings += warnings.stage_warnings(stage, assembly)
        return replace(stage, failed_checks=tuple(self._failed_checks(stage)))

    def _failed_checks(self, stage: StageResult) -> Iterator[FailedCheck]:
        """The limits that a stage can reach while it still stands."""
        assembly = self.assembly
        if stage.fields and not assembly.water.is_dry:
            from fem.staging.checks.water import water_checks

            yield from water_checks(assembly, stage.fields)
        yield from support_checks(stage, assembly.model.supports)
        yield from hinge_checks(assembly.structures.beams, stage.name)
        yield from geogrid_checks(stage, assembly.model.geogrids)

    def _come_to_rest(self, state: StageState) -> Outcome:
        """Equilibrium with weight and water alone, which have had the time to drain."""
        assembly, is_k0 = self.assembly, state.stage.initial == "k0"
        static = state.stage.model_copy(update={"kh": 0.0})
        standing = state.structures - state.jacking
        # Under a key that is not this stage's, a displacement constrains its nodes without moving them.
        fixed = {f"fixed.{key}": displacement for key, displacement in state.displacements.items()}
        unloaded = replace(state, stage=static, structures=standing, jacking=frozenset(), loads={}, displacements=fixed)
        assembly.set_up(unloaded, at_rest=is_k0, drained=True)
        if not is_k0:
            return self._equilibrate(state.stage.steps, no_progress)
        self.warnings += warnings.at_rest_warnings(assembly)
        outcome = self._equilibrate(1, no_progress, least_load=_LEAST_K0_LOAD * norm(assembly.external))
        for block, _ in assembly.soil.parts():
            block.state = {**block.state, "plastic_strain": np.zeros_like(block.volume)}
        assembly.reset_displacements()
        return outcome

    def _equilibrate(self, steps: int, progress: Progress, least_load: float = 0.0) -> Outcome:
        assembly, system = self.assembly, self._system
        self._unknowns = max(self._unknowns, system.equations.count)
        self._start, self._plastic_strain = system.snapshot(), assembly.soil.plastic_strains()
        imposed = assembly.restraints.imposed(system.displacement, system.equations)
        outcome = self._ramp(imposed, steps, progress, least_load)
        while outcome.status == "ok" and assembly.soil.break_where_yielded(self._plastic_strain):
            outcome = outcome.followed_by(self._ramp(None, 1, no_progress, outcome.load))
        return outcome

    def _ramp(self, imposed: Floats | None, steps: int, progress: Progress, least_load: float) -> Outcome:
        outcome = solve_stage(
            self._system,
            self.assembly.external,
            imposed,
            steps=steps,
            tolerance=self._tolerance,
            least_load=max(least_load, _LEAST_LOAD * self._greatest_load),
            progress=progress,
        )
        self._greatest_load = max(self._greatest_load, outcome.load)
        return outcome

    def _safety(self, factor: float, ceiling: float | None = None) -> dict[str, Any]:
        """The entries of a stage's result that strength reduction gives. The system is left as it was."""
        assembly, system = self.assembly, self._system
        if assembly.state.jacking:  # preloads are locked off before the strength is reduced
            assembly.set_up(replace(assembly.state, jacking=frozenset()))
        before = system.snapshot()
        load = max(self._greatest_load, _LEAST_LOAD * norm(assembly.external[: system.free]))
        allowed = Tolerance.of(_SAFETY_TOLERANCES * self._tolerance, load)
        found = strength_reduction.find_factor_of_safety(
            system, assembly.external, assembly.reduce_strength, factor, allowed, ceiling
        )
        system.restore(before)
        assembly.reduce_strength(1.0)
        factor = found.factors[-1]
        is_lower_bound = found.status == "not-converged" or (found.status == "ok" and ceiling is None)
        if is_lower_bound:
            why = "nothing fails" if found.status == "ok" else "the search did not converge beyond"
            self.warnings.append(f"'{assembly.state.name}': the factor of safety is at least {factor:.3f}; {why} there")
        curve = SafetyCurve(np.array(found.factors), np.array(found.movements))
        return {
            "factor_of_safety": factor,
            "safety_is_lower_bound": is_lower_bound,
            "safety_curve": curve,
            "mechanism": found.mechanism,
        }

    def with_safety(self, collapsed: StageResult) -> StageResult:
        """Go through the stage again in ground strong enough to stand, and reduce the strength from there."""
        assembly, system = self.assembly, self._system
        last_equilibrium = system.snapshot()
        for factor in _STRONGER_GROUND:
            system.restore(self._start)
            assembly.reduce_strength(factor)
            imposed = assembly.restraints.imposed(system.displacement, system.equations)
            if self._ramp(imposed, 1, no_progress, 0.0).status == "ok":
                found = self._safety(factor, ceiling=1.0)
                system.restore(last_equilibrium)
                return self._recorder.record(
                    self._outcome, self._plastic_strain, iterations=collapsed.iterations, **found
                )
        self.warnings.append(f"'{collapsed.name}' has no factor of safety: it collapses in far stronger ground too")
        return collapsed

    def checkpoint(self) -> Checkpoint:
        state = checkpoint_of(self._system, self._mesh_hash, load=self._greatest_load, unknowns=self._unknowns)
        return {**state, "mesh_as_read": np.array(self._hash_as_read)}

    def resume(self, index: int, checkpoint: Checkpoint) -> None:
        if str(checkpoint.get("mesh_as_read", self._hash_as_read)) != self._hash_as_read:
            raise InputError("gives another mesh than in the earlier run; run without resuming to start afresh", "mesh")
        self.assembly.set_up(self.assembly.states[index])
        restore(self._system, self._mesh_hash, checkpoint)
        self._greatest_load, self._unknowns = float(checkpoint["load"]), int(checkpoint["unknowns"])

    def follow(self, other: "StagedAnalysis", index: int) -> None:
        """Go on after a stage that another model of the same ground has solved. The caller hands over its state."""
        self.assembly.set_up(self.assembly.states[index])
        self._greatest_load, self.warnings = other._greatest_load, [*other.warnings, *self.warnings]

    @cached_property
    def _hash_as_read(self) -> str:
        """Of a mesh from a file, with its groups: a script may compute the names of the files that it includes."""
        return self.assembly.topology.given.fingerprint() if isinstance(self.assembly.model.mesh, Path) else ""

    @cached_property
    def _mesh_hash(self) -> str:
        mesh = self.assembly.topology.mesh
        return MeshData(mesh.nodes, mesh.cells).fingerprint()

    def entries(self, stages: Sequence[StageResult]) -> dict[str, Any]:
        return {"unknowns": self._unknowns, "method_notes": warnings.method_notes(self.assembly)}
