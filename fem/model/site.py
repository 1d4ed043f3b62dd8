"""`analysis = "excavation"`: one site, for every method."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, Self

from pydantic import Field, model_validator

from fem import limits
from fem.errors import InputError, unknown
from fem.model.fe import Solver, stage_name
from fem.model.monitoring import Inclinometer, Trigger, check_dates, check_triggers
from fem.model.schema import Model
from fem.model.site_parts import Ground, Improvement, Layer, Pit, SiteMesh, SiteStage, Springs, Strip, Wall, WallSupport


@dataclass(frozen=True)
class SiteState:
    """The site as one stage leaves it."""

    name: str
    stage: SiteStage
    dig: float
    installed: tuple[str, ...]
    """Supports and improvements."""
    surcharge: float
    strips: tuple[Strip, ...]
    water_front: float | None


class Site(Model):
    """A symmetric braced excavation in level layers."""

    analysis: Literal["excavation"] = "excavation"
    method: Literal["fe", "springs", "springs-one-sided"] = Field(default="fe", description="How the site is solved")
    pit: Pit
    ground: Ground
    layers: list[Layer] = Field(min_length=1, max_length=200)
    wall: Wall
    supports: list[WallSupport] = Field(default=[], max_length=200)
    improvements: list[Improvement] = Field(default=[], max_length=50)
    stages: list[SiteStage] = Field(min_length=1, max_length=limits.STAGES)
    springs: Springs = Springs()
    mesh: SiteMesh = SiteMesh()
    solver: Solver = Solver()
    inclinometer: Inclinometer = Inclinometer()
    triggers: list[Trigger] = Field(default=[], max_length=20)

    @model_validator(mode="after")
    def _can_be_built(self) -> Self:
        """Refuse what no method could solve, and what the site's own method lacks."""
        _check_ground(self)
        _check_parts(self)
        check_dates([stage.date for stage in self.stages])
        check_triggers(self.triggers, [support.name for support in self.supports], self.wall.length)
        before: SiteState | None = None
        for index, state in enumerate(site_states(self)):
            _check_installing(self, state, before, f"stages.{index}")
            _check_digging(self, state, before.dig if before else 0.0, f"stages.{index}")
            before = state
        if self.method == "fe":
            _check_fe_keys(self)
        return self


def bottoms(site: Site) -> list[float]:
    return [*(layer.top for layer in site.layers[1:]), site.ground.depth]


def improved_from_start(site: Site) -> tuple[str, ...]:
    later = {name for stage in site.stages for name in stage.install}
    return tuple(zone.name for zone in site.improvements if zone.name not in later)


def site_states(site: Site) -> Iterator[SiteState]:
    """The site's state after each stage, with all that carries over from earlier stages filled in."""
    dig = surcharge = 0.0
    strips: tuple[Strip, ...] = ()
    installed = improved_from_start(site)
    table = site.ground.water_table
    for index, stage in enumerate(site.stages):
        dig = dig if stage.dig is None else stage.dig
        surcharge = surcharge if stage.surcharge is None else stage.surcharge
        strips = strips if stage.strips is None else tuple(stage.strips)
        installed = tuple(name for name in (*installed, *stage.install) if name not in stage.remove)
        water_front = stage.water_front
        if water_front is None and table is not None:
            water_front = max(dig, table) if dig else table
        yield SiteState(stage_name(stage, index), stage, dig, installed, surcharge, strips, water_front)


def _check_ground(site: Site) -> None:
    if site.layers[0].top:
        raise InputError("the first layer starts at the ground; set top = 0", "layers.0.top")
    for index, (upper, lower) in enumerate(pairwise(site.layers), start=1):
        if lower.top <= upper.top:
            raise InputError(f"is not below the layer before it, at {upper.top:g} m; order them", f"layers.{index}.top")
    if site.layers[-1].top >= site.ground.depth:
        problem = f"is at or below the rigid base, at {site.ground.depth:g} m; deepen ground.depth"
        raise InputError(problem, f"layers.{len(site.layers) - 1}.top")
    if site.wall.length > site.ground.depth:
        problem = f"reaches below the rigid base, at {site.ground.depth:g} m; shorten it or deepen ground.depth"
        raise InputError(problem, "wall.length")
    table = site.ground.water_table
    for index, (layer, bottom) in enumerate(zip(site.layers, bottoms(site), strict=True)):
        if table is not None and bottom > table and layer.saturated_weight <= site.ground.gamma_water:
            problem = "the layer would float; give its total unit weight under water, not the buoyant one"
            raise InputError(problem, f"layers.{index}.gamma_sat")


def _check_parts(site: Site) -> None:
    keys = [(support.name, f"supports.{index}.name") for index, support in enumerate(site.supports)]
    keys += [(zone.name, f"improvements.{index}.name") for index, zone in enumerate(site.improvements)]
    first = dict(reversed(keys))
    for name, key in keys:
        if first[name] != key:
            raise InputError(f"'{name}' is used twice; give each its own name", key)
    for index, support in enumerate(site.supports):
        if support.depth > site.wall.length:
            problem = f"'{support.name}' is below the wall's toe, at {site.wall.length:g} m; raise it"
            raise InputError(problem, f"supports.{index}.depth")
    for index, zone in enumerate(site.improvements):
        if zone.bottom > site.ground.depth:
            raise InputError("is below the rigid base; raise it", f"improvements.{index}.bottom")
        for other in site.improvements[:index]:
            if zone.top < other.bottom and other.top < zone.bottom:
                raise InputError(f"'{zone.name}' overlaps '{other.name}'; separate them", f"improvements.{index}.top")


def _check_installing(site: Site, state: SiteState, before: SiteState | None, key: str) -> None:
    supports = {support.name: support for support in site.supports}
    known = [*supports, *(zone.name for zone in site.improvements)]
    in_place = list(before.installed if before else ())
    dug = before.dig if before else 0.0
    for name in state.stage.install:
        if name not in known:
            raise unknown("support", name, known, f"{key}.install")
        if name in in_place:
            raise InputError(f"'{name}' is installed already; list it once", f"{key}.install")
        if name in supports and supports[name].type == "strut" and supports[name].depth > dug:
            problem = (
                f"'{name}' is at {supports[name].depth:g} m, but the pit is {dug:g} m deep by then; dig to it first"
            )
            raise InputError(problem, f"{key}.install")
        in_place.append(name)
    for name in state.stage.remove:
        if name not in supports:
            raise unknown("support", name, supports, f"{key}.remove")
        if name not in in_place or name in state.stage.install:
            raise InputError(f"'{name}' is not in place; install it in an earlier stage", f"{key}.remove")


def _check_digging(site: Site, state: SiteState, dug: float, key: str) -> None:
    if state.dig < dug:
        raise InputError(
            f"is above the earlier formation level, at {dug:g} m; dig is a depth from the ground", f"{key}.dig"
        )
    if state.dig >= site.wall.length:
        problem = f"{state.dig:g} m reaches the wall's toe, at {site.wall.length:g} m; dig less or raise wall.length"
        raise InputError(problem, f"{key}.dig")
    table, front = site.ground.water_table, state.stage.water_front
    if front is None:
        return
    if table is None:
        raise InputError("the ground has no water; give ground.water_table too", f"{key}.water_front")
    if front < min(table, 0):
        raise InputError("is above the wall's top; it is a depth below the original ground", f"{key}.water_front")
    if front != table and max(front, table) >= site.wall.length:
        problem = f"the wall cannot keep water at {front:g} and {table:g} m apart, as one is below its toe"
        raise InputError(f"{problem}; lengthen the wall or change the levels", f"{key}.water_front")


def _check_fe_keys(site: Site) -> None:
    needed: dict[str, object] = {"wall.EA": site.wall.EA}
    for index, layer in enumerate(site.layers):
        needed |= {f"layers.{index}.E": layer.E, f"layers.{index}.nu": layer.nu}
    for key, value in needed.items():
        if value is None:
            raise InputError('is required by method = "fe"; add it', key)
