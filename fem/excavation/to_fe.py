"""From a site to an `fe` model."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from fem.excavation import strata
from fem.excavation.levels import from_layer_top
from fem.excavation.site_mesh import SiteGrid, extent, strips
from fem.excavation.wall import supports_in_use
from fem.model.arrays import Floats
from fem.model.errors import InputError
from fem.model.fe import FEModel, Load, Stage, Water, WaterLevel
from fem.model.site import Improvement, Layer, Site, Situation, improved_from_start, layer_name, situations
from fem.model.soil import Material, Profile, Residual, given_keys
from fem.model.structures import Beam, Joint, Prop, Section, Support

WALL = "wall"
_STEPS = 3
"""At least, in a stage: plastic flow depends on the path."""


class Translation(NamedTuple):
    model: FEModel
    stages: list[range]
    """For each stage of the site, those of the model that carry it out."""
    supports: dict[str, str]
    """The name in the model of each of the site's supports."""
    keys: dict[str, str]
    """From keys of the model to those of the site, for messages."""


def to_fe(site: Site) -> FEModel:
    """The mesh and the `fe` model by which a site is solved, to save or to take further."""
    return translate(site).model


def translate(site: Site) -> Translation:
    return _Translator(site if site.method == "fe" else site.changed({"method": "fe"})).translation()


class _Translator:
    def __init__(self, site: Site) -> None:
        self._site, self._grid = site, SiteGrid(site)
        self._materials: dict[str, Material] = {}
        self._keys = {"beams.wall": "wall", "fixities": "wall"}
        self._layers = strata.layer_at(site, self._grid.centre_depth)
        self._in_pit = self._grid.centre_x < 0
        # Groups and structures share one set of names, which a user's must not upset.
        self._supports = {support.name: f"support {support.name}" for support in site.supports}

    def translation(self) -> Translation:
        site, grid = self._site, self._grid
        regions = {}
        for index, layer in enumerate(site.layers):
            for region in grid.surface(f"layer {index + 1}", self._layers == index):
                regions[region] = self._material(layer_name(layer, index), _as_material(layer), f"layers.{index}")
        grid.wall(WALL, site.wall.length)
        table = site.ground.water_table
        stages = [Stage(name="at rest", initial="k0", regions=self._improving(improved_from_start(site)))]
        spans, before = [], None
        for index, now in enumerate(situations(site)):
            first = len(stages)
            stages += self._stages(index, now, before)
            spans.append(range(first if before else 0, len(stages)))
            self._keys |= {f"stages.{number}": f"stages.{index}" for number in spans[-1]}
            before = now
        stages[1] = stages[1].model_copy(update={"reset_displacements": True})
        model = FEModel(
            title=site.title,
            mesh=grid.mesh(),
            materials=self._materials,
            regions=regions,
            beams={WALL: Beam(on=WALL, **given_keys(site.wall, Section))},
            joints={WALL: Joint(on=WALL)},
            supports=self._placed_supports(),
            water=Water() if table is None else Water(level=-table),
            gamma_water=site.ground.gamma_water,
            stages=stages,
            solver=site.solver,
        )
        return Translation(model, spans, self._supports, self._keys)

    def _material(self, name: str, material: Material, key: str) -> str:
        while self._materials.setdefault(name, material) != material:
            name += "'"
        self._keys.setdefault(f"materials.{name}", key)
        return name

    def _placed_supports(self) -> dict[str, Support]:
        supports, in_use = {}, supports_in_use(self._site)
        for index, support in enumerate(self._site.supports):
            if support in in_use:
                angle = math.radians(support.angle)
                direction = (math.cos(angle) * (1 if support.type == "anchor" else -1), -math.sin(angle))
                at = (0.0, -self._grid.snapped(support.depth))
                supports[self._supports[support.name]] = Support(
                    at=at, direction=direction, **given_keys(support, Prop)
                )
                self._keys[f"supports.{self._supports[support.name]}"] = f"supports.{index}"
        return supports

    def _stages(self, index: int, now: Situation, before: Situation | None) -> list[Stage]:
        grid, stage = self._grid, now.stage
        dug = self._in_pit & (grid.centre_depth > (before.dig if before else 0)) & (grid.centre_depth < now.dig)
        installing: dict[str, Any] = {
            "activate": [self._supports[name] for name in stage.install if name in self._supports],
            "regions": self._improving(stage.install),
        }
        rest: dict[str, Any] = {
            "deactivate": [*grid.surface(f"dig {index + 1}", dug), *(self._supports[name] for name in stage.remove)],
            "loads": self._loads(now, before),
            "water": self._water(now)
            if now.water_front != (before.water_front if before else self._site.ground.water_table)
            else None,
            "kh": stage.kh,
        }
        installing, rest = ({key: value for key, value in keys.items() if value} for keys in (installing, rest))
        steps = max(stage.steps, _STEPS)
        last: dict[str, Any] = {"name": now.name, "steps": steps, **({"safety": True} if stage.safety else {})}
        if rest and any(support.preload for support in self._site.supports if support.name in stage.install):
            return [Stage(name=f"{now.name}: preload", steps=steps, **installing), Stage(**last, **rest)]
        return [Stage(**last, **installing, **rest)]

    def _loads(self, now: Situation, before: Situation | None) -> list[Load]:
        """Those that change. A surcharge has inertia as the ground has."""
        site, kh = self._site, now.stage.kh
        spans = {"ground": (0.0, extent(site), now.surcharge, before.surcharge if before else 0.0)}
        for number, strip in enumerate(strips(site), start=1):
            if strip.setback + strip.width > extent(site) + 1e-9:
                raise InputError("ends before a strip load does; increase it", "ground.extent")
            pressures = [strip.pressure * (when.strips.count(strip) if when else 0) for when in (now, before)]
            spans[f"strip {number}"] = (strip.setback, strip.setback + strip.width, pressures[0], pressures[1])
        return [
            Load(on=name, pressure=pressure, **({"fx": -kh * pressure} if kh else {}))
            for label, (start, end, pressure, earlier) in spans.items()
            if (pressure, kh * pressure) != (earlier, earlier * (before.stage.kh if before else 0))
            for name in self._grid.ground(label, start, end)
        ]

    def _water(self, now: Situation) -> Water | None:
        table, grid = self._site.ground.water_table, self._grid
        if table is None or now.water_front is None:
            return None
        if now.water_front == table:
            return Water(level=-table)
        # Fed from above alone, an aquifer under clay would lose the very head that lifts the pit's floor.
        depths = dict.fromkeys([*grid.surface("behind", ~self._in_pit), *grid.far_side("far side")], table)
        depths |= dict.fromkeys(grid.surface("in front", self._in_pit), now.water_front)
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
                for region in self._grid.surface(f"improvement {number + 1} in layer {index + 1}", cells):
                    material = _improved(site, zone, index, np.unique(depth[cells]))
                    regions[region] = self._material(zone.name, material, f"improvements.{number}")
        return regions


def _as_material(layer: Layer, **changes: Any) -> Material:
    profiles = {key: from_layer_top(getattr(layer, key), layer) for key in ("E", "c")}
    keys = {**given_keys(layer, Material), **profiles, "interface": layer.interface, **changes}
    return Material(**{key: value for key, value in keys.items() if value is not None})


def _improved(site: Site, zone: Improvement, index: int, depths: Floats) -> Material:
    """Straight lines through the improved values at the depths of the zone's cells."""
    layer, layers = site.layers[index], np.full(len(depths), index)
    c, E = strata.improved(zone, *(strata.property_at(site, key, layers, depths) for key in ("c", "E")))

    def line(values: Floats) -> float | Profile:
        if np.ptp(values) <= 1e-9 * values.max():
            return float(values[0])
        gradient, at_ground = np.polyfit(depths, values, 1).tolist()
        top = max(zone.top, layer.top)
        return Profile(value=max(at_ground + gradient * top, 0.0), gradient=gradient, level=-top)

    changes: dict[str, Any] = {"c": line(c), "E": line(E), "K0": layer.at_rest}
    if zone.type == "deep-mixed":
        changes |= {"model": "mohr-coulomb", "parameters": None, "phi": 0.0, "psi": 0.0}
        changes["residual"] = Residual(phi=strata.RESIDUAL_PHI)
    return _as_material(layer, **changes)
