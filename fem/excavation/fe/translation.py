"""From a site to an `fe` model."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from fem.arrays import Ints, Mask
from fem.excavation.fe.grid import SiteGrid
from fem.excavation.fe.loads import changed_loads
from fem.excavation.fe.materials import improved_material, soil_material, straight_runs
from fem.excavation.fe.structures import SiteStructures
from fem.excavation.fe.water import water_of
from fem.model.fe import Displacement, FEModel, Stage
from fem.model.site import Site
from fem.model.site_parts.keys import soil_key, soil_names
from fem.model.site_parts.state import SiteState, every_state
from fem.model.soil import Material

_STEPS = 3
"""The fewest load steps in a stage: plastic flow depends on the path."""
_HELD_DEPTH = 2
"""A step in the original ground is held until the wall takes it, down to so many times its height below its foot."""


class Translation(NamedTuple):
    model: FEModel
    before: range
    """The stages of the model that come before the site's first."""
    stages: list[range]
    """For each stage of the site, those of the model that carry it out."""
    supports: dict[str, str]
    """The site's name for each support and slab of the model."""
    keys: dict[str, str]
    """From keys of the model to those of the site, for messages."""


def to_fe(site: Site) -> FEModel:
    """The mesh and the `fe` model of a site, to save or to take further: half the pit, or all of it if it has `kh`."""
    return translate(site, both_walls=any(stage.kh for stage in site.stages)).model


def translate(site: Site, both_walls: bool) -> Translation:
    return _Translator(site if site.method == "fe" else site.changed({"method": "fe"}), both_walls).translation()


class _Translator:
    def __init__(self, site: Site, both_walls: bool) -> None:
        self._site, self._grid, self._states = site, SiteGrid(site, both_walls), every_state(site)
        self._structures = SiteStructures(site, self._grid)
        self._materials: dict[str, Material] = {}
        self._keys = dict(self._structures.keys)
        self._step: list[str] = []

    def translation(self) -> Translation:
        site, grid, structures, initial = self._site, self._grid, self._structures, self._states[0]
        soil = grid.soil(initial)
        is_fill = (soil >= 0) & (soil != grid.layer)
        regions: dict[str, str] = {}
        for index in range(len(site.layers)):
            cells = (grid.layer == index) & ~is_fill
            regions |= {name: self._soil(index) for name in grid.surface(f"layer {index + 1}", cells)}
        regions |= self._filling("fill", soil, is_fill)
        stages, spans = self._before_first_stage(), []
        before = range(len(stages))
        self._keys |= {f"stages.{number}": "ground" for number in before}
        for index, (earlier, state) in enumerate(pairwise(self._states)):
            first = len(stages)
            stages += self._stages(index, state, earlier)
            spans.append(range(first, len(stages)))
            self._keys |= {f"stages.{number}": f"stages.{index}" for number in spans[-1]}
        stages[len(before)] = stages[len(before)].model_copy(update={"reset_displacements": True})
        fixities, water = structures.fixities(), water_of(site, grid, initial)
        model = FEModel(
            title=site.title,
            mesh=grid.mesh(),
            materials=self._materials,
            regions=regions,
            fixities=fixities,
            tied_sides=len(grid.walls) > 1,
            beams=structures.beams,
            joints=structures.joints,
            supports=structures.supports,
            water=water,
            gamma_water=site.ground.gamma_water,
            stages=stages,
            solver=site.solver,
        )
        return Translation(model, before, spans, structures.site_names, self._keys)

    def _soil(self, index: int) -> str:
        site = self._site
        return self._material(soil_names(site)[index], soil_material(site, index), soil_key(site, index))

    def _material(self, name: str, material: Material, key: str) -> str:
        while self._materials.setdefault(name, material) != material:
            name += "'"
        self._keys.setdefault(f"materials.{name}", key)
        return name

    def _before_first_stage(self) -> list[Stage]:
        """In level ground with nothing on it the wall is there from the start. Elsewhere the ground settles first."""
        site, grid, initial = self._site, self._grid, self._states[0]
        is_ever_ground = np.any([grid.soil(state) >= 0 for state in self._states], axis=0)
        keys = {
            "deactivate": grid.surface("air", ~is_ever_ground),
            "regions": self._improving(initial.installed, initial),
        }
        at_rest = Stage(name="at rest", initial="k0", **_given(keys))
        surface = initial.back.terrain.surface
        if surface == initial.front.terrain.surface and not (initial.back.surcharge or initial.back.strips):
            return [at_rest]
        top, foot = sorted((grid.snapped(surface.at_wall), 0.0))
        bottom = min(foot + _HELD_DEPTH * (foot - top), site.wall.length)
        self._step = [
            name for side in grid.walls for name in grid.curve(f"{side}step", grid.along_wall(side, top, bottom))
        ]
        loads = changed_loads(site, grid, initial, None)
        held = [Displacement(on=name, ux=0.0) for name in self._step]
        return [
            Stage(**at_rest.model_dump(exclude_unset=True), drained=True, **_given({"loads": loads, "displace": held})),
            Stage(name="wall built", drained=True, activate=list(self._structures.wall_parts)),
        ]

    def _stages(self, index: int, state: SiteState, before: SiteState) -> list[Stage]:
        site, grid, stage, structures = self._site, self._grid, state.stage, self._structures
        steps = max(stage.steps, _STEPS)
        stages = []
        loaded = before
        if state.has_slab and not before.has_slab:
            wet = replace(loaded, has_slab=True, stage=stage.model_copy(update={"kh": 0.0}))
            stages.append(
                Stage(name=f"{state.name}: wet concrete", steps=steps, loads=changed_loads(site, grid, wet, loaded))
            )
            loaded = wet
        soil, earlier, water = grid.soil(state), grid.soil(before), water_of(site, grid, state)
        gone = (soil < 0) & (earlier >= 0)
        fills = self._filling(f"fill in stage {index + 1}", soil, (soil >= 0) & (earlier < 0))
        installing = _given(
            {"activate": structures.in_model(stage.install), "regions": self._improving(stage.install, before)}
        )
        rest = _given(
            {
                "activate": list(fills),
                "regions": fills,
                "deactivate": [
                    *grid.surface(f"dig {index + 1}", gone & grid.in_pit),
                    *grid.surface(f"cut {index + 1}", gone & ~grid.in_pit),
                    *structures.in_model(stage.remove),
                ],
                "loads": changed_loads(site, grid, state, loaded),
                "displace": [] if index else [Displacement(on=name) for name in self._step],
                "water": None if water == water_of(site, grid, before) else water,
                "beams": structures.changes(state, before),
                "kh": stage.kh,
            }
        )
        last: dict[str, Any] = {"name": state.name, "steps": steps, **({"safety": True} if stage.safety else {})}
        if rest and any(support.preload for support in site.supports if support.name in stage.install):
            return [*stages, Stage(name=f"{state.name}: preload", steps=steps, **installing), Stage(**last, **rest)]
        both = {"activate": [*installing.get("activate", ()), *fills], "regions": installing.get("regions", {}) | fills}
        return [*stages, Stage(**last | rest | _given(both))]

    def _filling(self, label: str, soil: Ints, is_new: Mask) -> dict[str, str]:
        """A stage places one soil."""
        return {name: self._soil(int(soil[is_new][0])) for name in self._grid.surface(label, is_new)}

    def _improving(self, names: Sequence[str], state: SiteState) -> dict[str, str]:
        site, grid, depth, regions = self._site, self._grid, self._grid.centre_depth, {}
        is_natural = ((soil := grid.soil(state)) == grid.layer) | (soil < 0)
        for number, zone in enumerate(site.improvements):
            for index in range(len(site.layers)) if zone.name in names else ():
                cells = grid.in_pit & is_natural & (depth > zone.top) & (depth < zone.bottom) & (grid.layer == index)
                runs = straight_runs(site, zone, index, np.unique(depth[cells]))
                for part, run in enumerate(runs, start=1):
                    name = f"improvement {number + 1} in layer {index + 1}" + f", part {part}" * (part > 1)
                    for region in grid.surface(name, cells & np.isin(depth, run)):
                        material = improved_material(site, zone, index, run, soil_material(site, index))
                        regions[region] = self._material(zone.name, material, f"improvements.{number}")
        return regions


def _given(keys: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in keys.items() if value}
