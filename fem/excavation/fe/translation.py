"""From a site to an `fe` model."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from fem.errors import InputError
from fem.excavation.fe.grid import OPPOSITE, SiteGrid, extent, strips
from fem.excavation.fe.materials import improved_material, layer_materials, straight_runs
from fem.excavation.free_water import HeadLoad, head_load
from fem.excavation.levels import meshed_tops, snapped
from fem.excavation.wall import supports_in_use
from fem.model.fe import FEModel, Fixity, Load, Stage, Water, WaterLevel
from fem.model.site import Site
from fem.model.site_parts.ground import layer_name
from fem.model.site_parts.state import SiteState, improved_from_start, site_states
from fem.model.site_parts.wall import WallSupport
from fem.model.soil import Material, given_keys
from fem.model.structures import Beam, Joint, Prop, Section, Support
from fem.records.profiles import WALL

_STEPS = 3
"""The fewest load steps in a stage: plastic flow depends on the path."""


class Translation(NamedTuple):
    model: FEModel
    stages: list[range]
    """For each stage of the site, those of the model that carry it out."""
    supports: dict[str, str]
    """The site's name for each support of the model."""
    keys: dict[str, str]
    """From keys of the model to those of the site, for messages."""


def to_fe(site: Site) -> FEModel:
    """The mesh and the `fe` model of a site, to save or to take further: half the pit, or all of it if it has `kh`."""
    return translate(site, both_walls=any(stage.kh for stage in site.stages)).model


def translate(site: Site, both_walls: bool) -> Translation:
    return _Translator(site if site.method == "fe" else site.changed({"method": "fe"}), both_walls).translation()


class _Translator:
    def __init__(self, site: Site, both_walls: bool) -> None:
        self._site, self._grid, self._both_walls = site, SiteGrid(site, both_walls), both_walls
        self._materials: dict[str, Material] = {}
        self._natural = layer_materials(site)
        self._keys = {"beams.wall": "wall", "fixities": "wall"}
        self._layers = np.searchsorted(meshed_tops(site), self._grid.centre_depth, side="right") - 1
        self._in_pit = self._grid.in_pit
        self._supports: dict[str, Support] = {}
        self._site_names: dict[str, str] = {}
        for index, support in enumerate(site.supports):
            for name, placed in self._placed(support).items() if support in supports_in_use(site) else ():
                self._supports[name], self._site_names[name] = placed, support.name
                self._keys[f"supports.{name}"] = f"supports.{index}"

    def translation(self) -> Translation:
        site, grid = self._site, self._grid
        regions = {}
        for index, layer in enumerate(site.layers):
            for region in grid.surface(f"layer {index + 1}", self._layers == index):
                regions[region] = self._material(layer_name(layer, index), self._natural[index], f"layers.{index}")
        walls = [name for side, x in grid.walls.items() for name in grid.wall(side + WALL, x, site.wall.length)]
        fixities = self._fixities()
        table = site.ground.water_table
        stages = [Stage(name="at rest", initial="k0", regions=self._improving(improved_from_start(site)))]
        spans, before = [], None
        for index, state in enumerate(site_states(site)):
            first = len(stages)
            stages += self._stages(index, state, before)
            spans.append(range(first if before else 0, len(stages)))
            self._keys |= {f"stages.{number}": f"stages.{index}" for number in spans[-1]}
            before = state
        stages[1] = stages[1].model_copy(update={"reset_displacements": True})
        model = FEModel(
            title=site.title,
            mesh=grid.mesh(),
            materials=self._materials,
            regions=regions,
            fixities=fixities,
            tied_sides=self._both_walls,
            beams={name: Beam(on=name, **given_keys(site.wall, Section)) for name in walls},
            joints={name: Joint(on=name) for name in walls},
            supports=self._supports,
            water=Water() if table is None else Water(level=-table),
            gamma_water=site.ground.gamma_water,
            stages=stages,
            solver=site.solver,
        )
        return Translation(model, spans, self._site_names, self._keys)

    def _material(self, name: str, material: Material, key: str) -> str:
        while self._materials.setdefault(name, material) != material:
            name += "'"
        self._keys.setdefault(f"materials.{name}", key)
        return name

    def _fixities(self) -> dict[str, Fixity] | None:
        site, grid = self._site, self._grid
        is_free, reaches_base = site.wall.toe == "free", grid.depths[-1] == site.wall.length
        if is_free and not reaches_base:
            return None
        fixities: dict[str, Fixity] = {"base": "xy"}
        if is_free:  # the base bears the wall, but must not pin it: not even through the soil at its corners
            grid.bottom("base", at_walls=False)
            fixities |= dict.fromkeys(grid.bottom("base at the toe", at_walls=True), "y")
        else:
            toes = [name for side, x in grid.walls.items() for name in grid.point(f"{side}toe", x, site.wall.length)]
            fixities = dict.fromkeys(toes, "xy" if site.wall.toe == "pinned" else "xyr") | fixities
        return fixities if self._both_walls else fixities | {"sides": "x"}

    def _placed(self, support: WallSupport) -> dict[str, Support]:
        """By their names in the model. Groups and structures share one set of names, which a user's must not upset."""
        name, keys, y = f"support {support.name}", given_keys(support, Prop), -self._grid.snapped(support.depth)
        if self._both_walls and support.type != "anchor" and not support.angle:
            keys["stiffness"] = support.stiffness / 2  # which was given for half its length
            return {name: Support(at=(0.0, y), to=(self._grid.walls[OPPOSITE], y), **keys)}
        if self._both_walls and not support.free_length:
            keys["moves_with"] = (extent(self._site), y)
        angle = math.radians(support.angle)
        across, down = math.cos(angle) * (1 if support.type == "anchor" else -1), -math.sin(angle)
        return {
            side + name: Support(at=(x, y), direction=(-across if side else across, down), **keys)
            for side, x in self._grid.walls.items()
        }

    def _in_model(self, names: Sequence[str]) -> list[str]:
        return [name for name, in_site in self._site_names.items() if in_site in names]

    def _stages(self, index: int, state: SiteState, before: SiteState | None) -> list[Stage]:
        grid, stage = self._grid, state.stage
        dug = self._in_pit & (grid.centre_depth > (before.dig if before else 0)) & (grid.centre_depth < state.dig)
        installing: dict[str, Any] = {
            "activate": self._in_model(stage.install),
            "regions": self._improving(stage.install),
        }
        rest: dict[str, Any] = {
            "deactivate": [*grid.surface(f"dig {index + 1}", dug), *self._in_model(stage.remove)],
            "loads": [*self._surcharges(state, before), *self._head_loads(state, before)],
            "water": self._water(state)
            if state.front.water != (before.front.water if before else self._site.ground.water_table)
            else None,
            "kh": stage.kh,
        }
        installing, rest = ({key: value for key, value in keys.items() if value} for keys in (installing, rest))
        steps = max(stage.steps, _STEPS)
        last: dict[str, Any] = {"name": state.name, "steps": steps, **({"safety": True} if stage.safety else {})}
        if rest and any(support.preload for support in self._site.supports if support.name in stage.install):
            return [Stage(name=f"{state.name}: preload", steps=steps, **installing), Stage(**last, **rest)]
        return [Stage(**last, **installing, **rest)]

    def _surcharges(self, state: SiteState, before: SiteState | None) -> list[Load]:
        """The surcharges that change. A surcharge has inertia as the ground has."""
        site, kh = self._site, state.stage.kh
        spans = {"ground": (0.0, extent(site), state.back.surcharge, before.back.surcharge if before else 0.0)}
        for number, strip in enumerate(strips(site), start=1):
            if strip.setback + strip.width > extent(site) + 1e-9:
                raise InputError("ends before a strip load does; increase it", "ground.extent")
            start, end = (snapped(self._grid.x, edge) for edge in (strip.setback, strip.setback + strip.width))
            same_force = strip.pressure * strip.width / (end - start)
            pressures = [same_force * (when.back.strips.count(strip) if when else 0) for when in (state, before)]
            spans[f"strip {number}"] = (start, end, pressures[0], pressures[1])
        return [
            Load(on=name, pressure=pressure, **({"fx": -kh * pressure} if kh else {}))
            for label, (start, end, pressure, earlier) in spans.items()
            if (pressure, kh * pressure) != (earlier, earlier * (before.stage.kh if before else 0))
            for name in self._grid.ground(label, start, end)
        ]

    def _head_loads(self, state: SiteState, before: SiteState | None) -> list[Load]:
        """The head loads that change. To the opposite wall, inertia points away from the pit."""
        loads = []
        for side, x in self._grid.walls.items():
            behind = -1 if side else 1
            new, old = (self._head_load(when, behind) for when in (state, before))
            for name in self._grid.point(f"{side}head", x, 0.0) if new != old else ():
                loads.append(Load(on=name, fx=-behind * new.force, moment=behind * new.moment))
        return loads

    def _head_load(self, state: SiteState | None, behind: int) -> HeadLoad:
        if state is None:
            return HeadLoad(0.0, 0.0)
        return head_load(
            self._site, replace(state, stage=state.stage.model_copy(update={"kh": behind * state.stage.kh}))
        )

    def _water(self, state: SiteState) -> Water | None:
        table, grid = self._site.ground.water_table, self._grid
        if table is None or state.front.water is None:
            return None
        if state.front.water == table:
            return Water(level=-table)
        # Fed from above alone, an aquifer under clay would lose the very head that lifts the formation.
        depths = dict.fromkeys([*grid.surface("behind", ~self._in_pit), *grid.far_side("far side")], table)
        depths |= dict.fromkeys(grid.surface("in front", self._in_pit), state.front.water)
        return Water(
            levels=[
                WaterLevel(on=on, level=-(depth if depth < 0 else grid.snapped(depth))) for on, depth in depths.items()
            ]
        )

    def _improving(self, names: Sequence[str]) -> dict[str, str]:
        site, depth, regions = self._site, self._grid.centre_depth, {}
        for number, zone in enumerate(site.improvements):
            for index in range(len(site.layers)) if zone.name in names else ():
                cells = self._in_pit & (depth > zone.top) & (depth < zone.bottom) & (self._layers == index)
                runs = straight_runs(site, zone, index, np.unique(depth[cells]))
                for part, run in enumerate(runs, start=1):
                    name = f"improvement {number + 1} in layer {index + 1}" + f", part {part}" * (part > 1)
                    for region in self._grid.surface(name, cells & np.isin(depth, run)):
                        material = improved_material(site, zone, index, run, self._natural[index])
                        regions[region] = self._material(zone.name, material, f"improvements.{number}")
        return regions
