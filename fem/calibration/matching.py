"""Matching a site's stages and supports to those of an `fe` run, and refusing what does not agree."""

import math

import numpy as np

from fem.errors import InputError
from fem.model.fe import FEModel, stage_name
from fem.model.site import Site
from fem.model.site_parts.state import SiteState, initial_state, site_states
from fem.records.profiles import MeshWall
from fem.records.stage import StageRecord

SAME = 0.011
"""In m: levels that differ by less agree. A site's own mesh may move one by 1 cm."""
_CLOSE = 0.01
"""The relative difference within which stiffnesses and preloads agree."""


def matched_stages(site: Site, model: FEModel) -> list[int]:
    """For each of the site's stages, the index of the model's: that of its name, or else the one in its place."""
    ours, theirs = [state.name for state in site_states(site)], [stage.name for stage in model.stages]
    named = {number: theirs.index(name) for number, name in enumerate(ours) if theirs.count(name) == 1}
    if len(named) == len(ours):
        for number in (n for n in range(1, len(ours)) if named[n] <= named[n - 1]):
            problem = f"'{ours[number]}' does not come after '{ours[number - 1]}' in the finite-element model"
            raise InputError(f"{problem}; put the stages in the same order", f"stages.{number}.name")
        return list(named.values())
    before = len(theirs) - len(ours)
    only_sets_up = not any(stage.deactivate or stage.kh for stage in model.stages[: max(before, 0)])
    is_in_place = all(index == before + n for n, index in named.items() if site.stages[n].name)
    if before < 0 or not only_sets_up or not is_in_place:
        number = next(n for n in range(len(ours)) if n not in named)
        listed = ", ".join(f"'{stage_name(stage, index)}'" for index, stage in enumerate(model.stages))
        problem = f"'{ours[number]}' matches no stage of the finite-element model, by name or by order: it has {listed}"
        raise InputError(f"{problem}. Give matching stages the same `name` in both files", f"stages.{number}.name")
    return list(range(before, len(theirs)))


def check_height(site: Site, name: str, head: float, toe: float) -> None:
    ours = site.wall.length - site.wall.top
    if abs(head - toe - ours) > SAME:
        problem = (
            f"the wall is {ours:g} m from head to toe, but '{name}' is {head - toe:g} m, from y = {head:g} to {toe:g}"
        )
        raise InputError(f"{problem}; set wall.length, and wall.top if it stands above the ground", "wall.length")


class Pairing:
    """A site beside one wall of a run. `datum` is the y of depth 0."""

    def __init__(self, site: Site, model: FEModel, name: str, datum: float) -> None:
        self._site, self._model, self._name, self.datum = site, model, name, float(datum)
        self.warnings: dict[str, None] = {}
        self._slab_depth = next((state.dig for state in site_states(site) if state.has_slab), 0.0)

    def checked_wall(self, state: SiteState, key: str, index: int, wall: MeshWall | None) -> MeshWall:
        """The wall of the model's stage `index`, if that stage is the site's."""
        site, stage = self._site, self._model.stages[index]
        there = f"'{stage_name(stage, index)}' of the finite-element run"
        if wall is None or abs(wall.level[0] - wall.level[-1] - site.wall.length + site.wall.top) > SAME:
            problem = f"'{self._name}' is not whole in {there}, as a site's wall is in every stage"
            raise InputError(f"{problem}; activate it earlier there, or leave this stage out", key)
        for side, level, fix in (("front", wall.ground_front, "dig"), ("back", wall.ground_back, "surface")):
            ours = max(getattr(state, side).terrain.surface.at_wall, site.wall.top)
            theirs = site.wall.length if level is None else self.datum - level
            if abs(ours - theirs) > SAME:
                problem = (
                    f"the ground at the wall's {side} is at depth {ours:g} m, but at {theirs + 0.0:.6g} m in {there}"
                )
                hint = "make them agree, or give matching stages the same `name`"
                raise InputError(f"{problem} (depth 0 is y = {self.datum:.10g}); {hint}", f"{key}.{fix}")
        if not math.isclose(state.stage.kh, kh := -wall.front * stage.kh + 0.0):
            problem = f"is {state.stage.kh:g}, but {kh:g} toward this wall's pit in {there}"
            raise InputError(f"{problem}; make them agree, or fit the other wall", f"{key}.kh")
        if key == "stages.0":
            self._check_stiffness(wall)
        return wall

    def _check_stiffness(self, wall: MeshWall) -> None:
        """Springs fitted to a wall of another stiffness would make up for the difference."""
        ours = [part.section.EI for part in initial_state(self._site).wall]
        theirs = [self._model.beams[name].EI for name in wall.beams]
        if np.allclose(ours, sum(theirs), rtol=_CLOSE):  # beams on one curve
            return
        ours, theirs = ([EI for n, EI in enumerate(each) if not n or each[n - 1] != EI] for each in (ours, theirs))
        if len(ours) != len(theirs) or not np.allclose(ours, theirs, rtol=_CLOSE):
            given, found = (", ".join(f"{EI:g}" for EI in each) for each in (ours, theirs))
            problem = f"is {given}, but {found} kN·m²/m down '{self._name}'"
            raise InputError(f"{problem}; make them agree, with wall.sections if the wall is stepped", "wall.EI")

    def support_forces(self, state: SiteState, key: str, stage: StageRecord, wall: MeshWall) -> dict[str, float]:
        """By the site's names: the force along each of its supports that holds the wall back as the run's does."""
        site, there = self._site, f"in '{stage.name}' of the finite-element run"
        ours = {each.name: (each.depth, each.angle) for each in site.supports if each.name in state.installed}
        if site.slab and state.has_slab:
            ours[site.slab.name] = (self._slab_depth, 0.0)
        theirs, forces = {name: self.datum - level for name, level in wall.supports.items()}, {}
        for name, (depth, angle) in ours.items():
            level = [other for other, at in theirs.items() if abs(at - depth) <= SAME]
            found = [other for other in level if other == name or other.endswith(f" {name}")] or level
            if len(found) != 1:
                listed = ", ".join(f"'{other}' at {at + 0.0:.6g} m" for other, at in theirs.items()) or "none"
                problem = f"'{name}', at depth {depth:g} m, matches no one support {there}, which has {listed}"
                raise InputError(f"{problem}; give the two the same depth, name and stage", f"{key}.install")
            del theirs[found[0]]
            forces[name] = self._restraint(name, found[0], stage, wall) / math.cos(math.radians(angle))
        for other, depth in theirs.items():
            problem = f"'{other}' holds the wall at depth {depth + 0.0:.6g} m {there}, but nothing does here"
            raise InputError(f"{problem}; add a support at that depth, and install it", f"{key}.install")
        return forces

    def _restraint(self, ours: str, name: str, stage: StageRecord, wall: MeshWall) -> float:
        """The horizontal force with which something holds the wall back. A slab's is the jump in the wall's shear."""
        at = np.flatnonzero(wall.level == wall.supports[name])
        if name not in stage.supports:
            shear = np.concatenate([[0], wall.shear, [0]])
            is_head, is_toe = at[0] == 0, at[-1] == len(wall.shear) - 1
            return float(shear[at[-1] + 1 + is_toe] - shear[at[0] + 1 - is_head])
        given = self._model.supports[name]
        assert stage.fields
        ends = next(member.segments[0] for member in stage.fields.members if member.name == name)
        near, far = ends[np.argsort(np.hypot(*(ends - [wall.x[at[0]], wall.level[at[0]]]).T))]
        share = float(wall.front * (far - near)[0] / math.dist(near, far)) * (-1 if given.type == "anchor" else 1)
        for index, own in ((index, own) for index, own in enumerate(self._site.supports) if own.name == ours):
            preload = given.preload * share / math.cos(math.radians(own.angle))
            if not math.isclose(own.preload, preload, rel_tol=_CLOSE):
                problem = (
                    f"is {own.preload:g} kN/m, but that of '{name}' in the finite-element run comes to {preload:g}"
                )
                raise InputError(f"{problem}; make them agree", f"supports.{index}.preload")
            stiffness = given.stiffness * (1 if given.to is None else 2)  # a site's strut ends on the centre line
            if not math.isclose(own.stiffness, stiffness, rel_tol=_CLOSE):
                warning = f"'{ours}' has a stiffness of {own.stiffness:g} kN/m/m, but '{name}' in the run comes to"
                self.warnings[f"{warning} {stiffness:g}: the fitted factors make up for the difference"] = None
        return stage.supports[name] * share
