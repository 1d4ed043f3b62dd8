"""The section stage by stage: the ground on both sides, the water, the wall and the loads. Every method reads this."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal, NamedTuple

from fem.errors import unknown
from fem.model.fe import stage_name
from fem.model.site_parts.ground import Strip
from fem.model.site_parts.keys import SiteKeys, soil_names
from fem.model.site_parts.outline import Earthwork, Outline, Terrain
from fem.model.site_parts.stage import SiteStage, StageWater, WallChange, WallLoad
from fem.model.structures import Section

Side = Literal["back", "front"]
SIDES: tuple[Side, ...] = ("back", "front")
Heads = tuple[tuple[int, float], ...]
"""Layers, by index from the top down, with the depths of their piezometric levels."""

_NOTHING, _SAME_WATER = SiteStage.model_construct(), StageWater.model_construct()


class WallPart(NamedTuple):
    """A length of the wall with one section. The wall has the same parts in every stage."""

    top: float
    bottom: float
    section: Section


class Bank(NamedTuple):
    """One side of the wall."""

    terrain: Terrain
    water: float | None
    """The depth of the water table, or of free water."""
    heads: Heads
    surcharge: float
    strips: tuple[Strip, ...]


@dataclass(frozen=True)
class SiteState:
    """The site as one stage leaves it."""

    name: str
    stage: SiteStage
    dig: float
    installed: tuple[str, ...]
    """Supports, improvements and the slab."""
    back: Bank
    """Its loads include those that stood before the wall."""
    front: Bank
    """Its surcharge leaves out the slab's weight."""
    wall: tuple[WallPart, ...]
    loads: tuple[WallLoad, ...] = ()
    has_slab: bool = False
    is_sealed: bool = False
    """Whether the slab keeps the ground water down. `front.water` is then only that which stands on it."""

    def bank(self, side: Side) -> Bank:
        return self.back if side == "back" else self.front

    @property
    def placed_soils(self) -> set[int]:
        """The soils that have been placed as fill so far, on either side, by their index in `soils`."""
        earthworks = (*self.back.terrain.earthworks, *self.front.terrain.earthworks)
        return {work.soil for work in earthworks if work.soil is not None}


def confined(site: SiteKeys, bank: Bank) -> list[int]:
    """The layers that keep their own head on one side: neither its water nor its far ground comes down to them."""
    start = max(float("inf") if bank.water is None else bank.water, bank.terrain.surface.depths[-1])
    return [index for index, _ in bank.heads if index and site.layers[index].top > start]


def improved_from_start(site: SiteKeys) -> tuple[str, ...]:
    later = {name for stage in site.stages for name in stage.install}
    return tuple(zone.name for zone in site.improvements if zone.name not in later)


def initial_state(site: SiteKeys) -> SiteState:
    """Before the first stage."""
    ground, level = site.ground, Terrain((Earthwork(Outline.of()),))
    surface = Outline.of(ground.surface)
    behind = Terrain((Earthwork(surface),))
    if ground.fill is not None:
        behind = level.reshaped(surface, _soil_named(site, ground.fill, "ground.fill"))
    heads = tuple((index, layer.head) for index, layer in enumerate(site.layers) if layer.head is not None)
    table = ground.water_table
    if table is None and heads:  # the water stands at the uppermost head, but makes no pond
        table = max(heads[0][1], 0.0)
    back = Bank(behind, table, heads, ground.surcharge, tuple(ground.strips))
    front = Bank(level, table, heads, 0.0, ())
    return SiteState("at rest", _NOTHING, 0.0, improved_from_start(site), back, front, _parts_as_built(site))


def site_states(site: SiteKeys) -> Iterator[SiteState]:
    """The site's state after each stage, with all that carries over from earlier stages filled in."""
    state = initial = initial_state(site)
    fill, berm, kept_front, relief, wells = 0, list[tuple[float, float]](), None, False, dict[int, float]()
    for index, stage in enumerate(site.stages):
        key, water, back, front = f"stages.{index}", stage.water or _SAME_WATER, state.back, state.front
        dig = state.dig if stage.dig is None else stage.dig
        fill = fill if stage.fill is None else _soil_named(site, stage.fill, f"{key}.fill")
        berm = berm if stage.berm is None else stage.berm
        if water.front is not None:
            kept_front = None if isinstance(water.front, str) else water.front
        relief = relief if water.relief is None else water.relief
        heads = dict(back.heads) | _by_layer(site, water.heads, f"{key}.water.heads")
        wells |= _by_layer(site, water.wells, f"{key}.water.wells")
        back = Bank(
            back.terrain if stage.surface is None else back.terrain.reshaped(Outline.of(stage.surface), fill),
            back.water if water.back is None else water.back,
            tuple(sorted(heads.items())),
            back.surcharge if stage.surcharge is None else site.ground.surcharge + stage.surcharge,
            back.strips if stage.strips is None else (*site.ground.strips, *stage.strips),
        )
        tables = [depth for depth in (initial.back.water, back.water) if depth is not None]
        formation = Outline.of(berm, dig)
        pumped = max([*tables, formation.lowest()] if dig else tables) if tables else None
        front = Bank(
            front.terrain.reshaped(formation, fill),
            next((depth for depth in (stage.water_front, kept_front) if depth is not None), pumped),
            tuple(sorted((heads | wells).items())),
            front.surcharge if stage.surcharge_front is None else stage.surcharge_front,
            (),
        )
        installed = tuple(name for name in (*state.installed, *stage.install) if name not in stage.remove)
        has_slab = site.slab is not None and site.slab.name in installed
        state = replace(
            state,
            name=stage_name(stage, index),
            stage=stage,
            dig=dig,
            installed=installed,
            back=back,
            front=front,
            wall=_changed(state.wall, initial.wall, stage.wall) if stage.wall else state.wall,
            loads=state.loads if stage.loads is None else tuple(stage.loads),
            has_slab=has_slab,
            is_sealed=has_slab and not relief,
        )
        yield state


def every_state(site: SiteKeys) -> list[SiteState]:
    """The initial state, and then each stage's."""
    return [initial_state(site), *site_states(site)]


def outlines(site: SiteKeys, side: Side) -> list[Outline]:
    """Each outline that the ground on one side ever has, once."""
    return list(dict.fromkeys(work.outline for work in every_state(site)[-1].bank(side).terrain.earthworks))


def _soil_named(site: SiteKeys, name: str, key: str) -> int:
    if name not in (names := soil_names(site)):
        raise unknown("layer or fill", name, names, key)
    return names.index(name)


def _by_layer(site: SiteKeys, heads: Mapping[str, float], key: str) -> dict[int, float]:
    names = soil_names(site)[: len(site.layers)] if heads else []
    for name in heads.keys() - set(names):
        raise unknown("layer", name, names, key)
    return {index: heads[name] for index, name in enumerate(names) if name in heads}


def _parts_as_built(site: SiteKeys) -> tuple[WallPart, ...]:
    wall = site.wall
    changes = [depth for stage in site.stages if stage.wall for depth in (stage.wall.top, stage.wall.bottom)]
    inner = {depth for depth in (*(each.top for each in wall.sections), *changes) if depth is not None}
    parts = []
    for top, bottom in pairwise([wall.top, *sorted(z for z in inner if wall.top < z < wall.length), wall.length]):
        keys = {key: getattr(wall, key) for key in Section.model_fields}
        for section in wall.sections:
            keys |= {key: value for key, value in section if section.top <= top and key in keys and value is not None}
        parts.append(WallPart(top, bottom, Section.model_construct(**keys)))
    return tuple(parts)


def _changed(parts: tuple[WallPart, ...], as_built: tuple[WallPart, ...], change: WallChange) -> tuple[WallPart, ...]:
    top = parts[0].top if change.top is None else change.top
    bottom = parts[-1].bottom if change.bottom is None else change.bottom

    def new(part: WallPart, built: WallPart) -> WallPart:
        EI = change.factor * built.section.EI if change.factor else change.EI or part.section.EI
        return part._replace(section=part.section.model_copy(update={"EI": EI, "EA": change.EA or part.section.EA}))

    pairs = zip(parts, as_built, strict=True)
    return tuple(new(part, built) if top <= part.top < bottom else part for part, built in pairs)
