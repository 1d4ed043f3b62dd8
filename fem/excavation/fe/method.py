"""A site solved by finite elements."""

import contextlib
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from fem.errors import InputError
from fem.excavation.checks import checked
from fem.excavation.fe.both_walls import can_be_mirrored, mirror_state
from fem.excavation.fe.translation import Translation, translate
from fem.excavation.levels import jumps, moved_levels
from fem.excavation.wall import peak_forces, stage_warnings, too_far
from fem.model.site import Site
from fem.model.site_parts.state import site_states
from fem.model.warnings import site_warnings
from fem.records.profiles import OPPOSITE_WALL, WALL, Seepage
from fem.results.staged import Checkpoint, StageResult
from fem.staging.analysis import StagedAnalysis
from fem.staging.diagrams.upright import wall_profile
from fem.staging.sequence import Method, Progress, no_progress

_FAR_SLIDE = 0.5
"""Fraction of a mechanism's greatest movement at which the free field counts as sliding."""


class SiteByElements(Method):
    """Runs the site's `fe` model, and describes it in the site's own terms.

    Half the pit serves until the first stage with `kh`. From there on both walls are modelled, in a free field.
    """

    def __init__(self, site: Site) -> None:
        super().__init__(site, site.stages)
        self._site, self._states = site, list(site_states(site))
        self.warnings += [*site_warnings(site), *moved_levels(site), *_pinned_in_moving_ground(site)]
        self._use(translate(site, both_walls=False))
        stages = self._translation.model.stages
        self._first_quake = next((number for number, stage in enumerate(stages) if stage.kh), None)
        if self._first_quake is not None and not can_be_mirrored(self._analysis.assembly):
            self._use(translate(site, both_walls=True))
            self._first_quake = None

    def _use(self, translation: Translation) -> None:
        self._translation = translation
        with self._in_site_terms():
            self._analysis = StagedAnalysis(translation.model, check_inputs=False, too_far=too_far(self._site))

    @contextlib.contextmanager
    def _in_site_terms(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            key = error.key or ""
            for old, new in self._translation.keys.items():
                if key == old or key.startswith(f"{old}."):
                    raise InputError(error.problem, new + key.removeprefix(old)) from None
            raise

    def solve(self, index: int, progress: Progress) -> StageResult:
        iterations = 0
        for number in self._translation.stages[index]:
            if number == self._first_quake:
                self._mirror(number - 1)
            with self._in_site_terms():
                stage = self._analysis.solve(number, progress if number else no_progress)
            iterations += stage.iterations
            if stage.status != "ok":
                break
        self._state = self._states[index]
        stage = self._as_site_stage(replace(stage, iterations=iterations))
        self.warnings += [*stage_warnings(self._site, stage), *_sliding_free_field(stage)]
        return stage

    def _mirror(self, last: int) -> None:
        half = self._analysis
        self._use(translate(self._site, both_walls=True))
        self._analysis.follow(half, last)
        mirror_state(half.assembly, self._analysis.assembly, axis=-self._site.pit.width / 2)

    def with_safety(self, collapsed: StageResult) -> StageResult:
        stage = self._analysis.with_safety(collapsed)
        return stage if stage is collapsed else self._as_site_stage(stage)

    def _as_site_stage(self, stage: StageResult) -> StageResult:
        site, state, fields, names = self._site, self._state, stage.fields, self._translation.supports
        assert fields is not None
        walls = {
            name: wall_profile([beam], 1 if name == WALL else -1, jumps(site), free_field=fields)
            for name, beam in stage.beams.items()
        }
        supports: dict[str, float] = {}
        for name, force in stage.supports.items():
            supports[names[name]] = max(supports.get(names[name], 0.0), force, key=abs)
        x, y = fields.points.T
        retained = (y == 0) & ((x >= 0) | (x <= -site.pit.width))
        members = tuple(replace(member, name=names.get(member.name, member.name)) for member in fields.members)
        if stage.seepage and stage.seepage.inflow:
            is_cut_off = y.min() == -site.wall.length  # what is computed is then only rounding
            stage = replace(stage, seepage=Seepage(0.0 if is_cut_off else stage.seepage.inflow / len(walls)))
        stage = replace(
            stage,
            name=state.name,
            dig=state.dig,
            wall=walls[WALL],
            opposite_wall=walls.get(OPPOSITE_WALL),
            supports=supports,
            max_settlement=max(-float(fields.point_data["displacement"][retained, 1].min()), 0.0),
            fields=replace(fields, members=members),
            beams={},
            joints={},
            mesh_walls={},
            conditions=(),
        )
        return checked(site, state, stage)

    def checkpoint(self) -> Checkpoint:
        return self._analysis.checkpoint()

    def resume(self, index: int, checkpoint: Checkpoint) -> None:
        last = self._translation.stages[index][-1]
        if self._first_quake is not None and self._first_quake <= last:
            self._use(translate(self._site, both_walls=True))
        self._analysis.resume(last, checkpoint)

    def entries(self, stages: Sequence[StageResult]) -> dict[str, Any]:
        self.warnings += [re.sub("^'support ", "'", warning) for warning in self._analysis.warnings]
        entries = self._analysis.entries(stages)
        if self._translation.model.tied_sides:
            entries["method_notes"] += (
                "From the first stage with kh on, both walls are modelled. Deflection then counts from the free field,"
                " and a support's force is the greater of the two sides'.",
            )
        return {**entries, "design_forces": peak_forces(stages)}


def _pinned_in_moving_ground(site: Site) -> Iterator[str]:
    if site.wall.toe != "free" and site.wall.length < site.ground.depth and any(stage.kh for stage in site.stages):
        yield (
            f"The {site.wall.toe} toe stands still while kh moves the ground around it, so the wall's forces grow with"
            " ground.depth. Let the wall reach the rigid base, or leave its toe free"
        )


def _sliding_free_field(stage: StageResult) -> Iterator[str]:
    """Level ground of little strength slides under kh with no pit at all, and the more readily the deeper it is."""
    fields = stage.fields
    if stage.opposite_wall and fields and (mechanism := fields.point_data.get("mechanism")) is not None:
        far = fields.points[:, 0] == fields.points[:, 0].max()
        if np.abs(mechanism[far, 0]).max() > _FAR_SLIDE:
            yield f"'{stage.name}': what fails under kh is the level ground itself, far from the pit, and not the wall"
