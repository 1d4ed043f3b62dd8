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
from fem.excavation.fe.grid import OPPOSITE
from fem.excavation.fe.materials import AQUIFER_CONTRAST, aquifers_without_permeability
from fem.excavation.fe.structures import SLAB
from fem.excavation.fe.translation import Translation, translate
from fem.excavation.fe.water import leaking_aquifers
from fem.excavation.levels import jumps, moved_levels
from fem.excavation.wall import peak_forces, stage_warnings, too_far
from fem.model.site import Site
from fem.model.site_parts.keys import soil_names
from fem.model.site_parts.state import initial_state, site_states
from fem.model.warnings import site_warnings
from fem.records.profiles import OPPOSITE_WALL, WALL, Fields, Seepage
from fem.results.staged import Checkpoint, StageResult
from fem.staging.analysis import StagedAnalysis
from fem.staging.checks.warnings import K0_SHIFTED
from fem.staging.diagrams.upright import wall_profile
from fem.staging.sequence import Method, Progress, no_progress

_BEHIND = {WALL: 1, OPPOSITE_WALL: -1}
"""The sign of x toward the ground that each wall retains."""
_FAR_SLIDE = 0.5
"""Fraction of a mechanism's greatest movement at which the free field counts as sliding."""


class SiteByElements(Method):
    """Runs the site's `fe` model, and describes it in the site's own terms.

    Half the pit serves until the first stage with `kh`. From there on both walls are modelled, in a free field.
    """

    def __init__(self, site: Site) -> None:
        super().__init__(site, site.stages)
        self._site, self._states = site, list(site_states(site))
        self.warnings += [*site_warnings(site), *moved_levels(site), *_pinned_in_moving_ground(site), *_assumed(site)]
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
        iterations = 0 if index else self._come_to_rest()
        for number in self._translation.stages[index]:
            if number == self._first_quake:
                self._mirror(number - 1)
            with self._in_site_terms():
                stage = self._analysis.solve(number, progress)
            iterations += stage.iterations
            if stage.status != "ok":
                break
        self._state = self._states[index]
        stage = self._as_site_stage(replace(stage, iterations=iterations))
        self.warnings += [*stage_warnings(self._site, stage), *_sliding_free_field(stage)]
        return stage

    def _come_to_rest(self) -> int:
        """Solve what comes before the first stage, and count its iterations."""
        site, iterations = self._site, 0
        for number in self._translation.before:
            with self._in_site_terms():
                stage = self._analysis.solve(number, no_progress)
            iterations += stage.iterations
            if stage.status != "ok":
                raise _cannot_stand(site, stage)
        assert stage.fields is not None
        self.warnings += leaking_aquifers(site, initial_state(site), stage.fields)
        return iterations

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
        parts = {wall: [beam for name, beam in stage.beams.items() if name.startswith(wall)] for wall in _BEHIND}
        walls = {
            name: wall_profile(beams, _BEHIND[name], jumps(site), free_field=fields)
            for name, beams in parts.items()
            if beams
        }
        slabs = {name: -float(stage.beams[name].axial[0]) for name in (SLAB, OPPOSITE + SLAB) if name in stage.beams}
        supports: dict[str, float] = {}
        for name, force in {**stage.supports, **slabs}.items():
            supports[names[name]] = max(supports.get(names[name], 0.0), force, key=abs)
        members = tuple(replace(member, name=names.get(member.name, member.name)) for member in fields.members)
        if stage.seepage and stage.seepage.inflow:
            is_cut_off = fields.points[:, 1].min() == -site.wall.length  # what is computed is then only rounding
            stage = replace(stage, seepage=Seepage(0.0 if is_cut_off else stage.seepage.inflow / len(walls)))
        stage = replace(
            stage,
            name=state.name,
            dig=state.dig,
            wall=walls[WALL],
            opposite_wall=walls.get(OPPOSITE_WALL),
            supports=supports,
            max_settlement=_greatest_settlement(site, fields),
            fields=replace(fields, members=members),
            beams={names[SLAB]: stage.beams[SLAB]} if SLAB in stage.beams else {},
            joints={},
            mesh_walls={},
            conditions=tuple(each for each in stage.conditions if each.kind == "water"),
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
        is_shaped = len(self._translation.before) > 1  # its K0 stresses are meant to be balanced
        found = [warning for warning in self._analysis.warnings if not (is_shaped and warning == K0_SHIFTED)]
        self.warnings += [re.sub("^'support ", "'", warning) for warning in found]
        entries = self._analysis.entries(stages)
        if self._translation.model.tied_sides:
            entries["method_notes"] += (
                "From the first stage with kh on, both walls are modelled. Deflection then counts from the free field,"
                " and a support's force is the greater of the two sides'.",
            )
        return {**entries, "design_forces": peak_forces(stages)}


def _cannot_stand(site: Site, stage: StageResult) -> InputError:
    ground = site.ground
    causes = {"ground.strips": ground.strips, "ground.surcharge": ground.surcharge, "ground.surface": ground.surface}
    causes["layers"] = any(layer.head is not None for layer in site.layers)
    given = [key for key, value in causes.items() if value] or ["layers"]
    problem = "collapses" if stage.status == "collapse" else "finds no equilibrium"
    advice = f"check the strengths against {' and '.join(given)}"
    if any(strip.depth is None for strip in ground.strips):
        advice += ". A heavy load on bare sand fails at its edges: give the footing its depth"
    return InputError(f"the ground {problem} before the first stage, so it cannot be as given; {advice}", given[0])


def _assumed(site: Site) -> Iterator[str]:
    for index in aquifers_without_permeability(site):
        yield (
            f"'{soil_names(site)[index]}' has a head but no permeability, and is taken as {AQUIFER_CONTRAST:g} times as"
            " permeable as the other layers; the inflow means little"
        )
    if site.wall.piles:
        yield (
            "Finite elements take soldier piles as a sheet in plane strain. Below the lagging its contact is limited to"
            " what passive_width can give, but its stiffness and the water's load are those of a sheet"
        )


def _greatest_settlement(site: Site, fields: Fields) -> float:
    """Of the highest node on each vertical behind the walls."""
    x, y = fields.points.T
    verticals, vertical = np.unique(x, return_inverse=True)
    highest = np.full(len(verticals), -np.inf)
    np.maximum.at(highest, vertical, y)
    retained = (y == highest[vertical]) & ((x >= 0) | (x <= -site.pit.width))
    return max(-float(fields.point_data["displacement"][retained, 1].min()), 0.0)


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
