"""Values that are possible, but unlikely to be meant."""

from collections.abc import Iterable, Iterator
from itertools import pairwise

from fem.model.fe import FEModel
from fem.model.messages import SOLDIER_PILES
from fem.model.site import Site
from fem.model.site_parts.ground import layer_name
from fem.model.site_parts.state import SiteState, site_states
from fem.model.soil import STIFFEST_SOIL, Profile, Soil, is_frictionless_clay, is_zero, typical

_LEAST_UNDRAINED_NU = 0.41
"""Just below the least that Nakamura, Suzuki and Hirashima use: K0 / (1 + K0) at K0 = 0.7."""
# Beyond these, a value is probably in the wrong unit.
_SOFTEST_SOIL, _STIFFEST_STEEL = 200, 2.5e8  # kPa
_STRONGEST_SOIL = 5000  # kPa
_HEAVIEST = 100  # kN/m³
_STIFFEST_WALL = 1e8  # kN·m²/m


def model_warnings(model: FEModel) -> Iterator[str]:
    """About the materials of an `fe` model. A site's layers are covered by `site_warnings`."""
    for name, material in model.materials.items():
        # An elastic material may well be concrete or steel.
        yield from _soil(
            material, f"materials.{name}", _STIFFEST_STEEL if material.model == "elastic" else STIFFEST_SOIL
        )
    reads_movement = model.beams or model.supports or model.geogrids or model.probes
    if reads_movement or not any(stage.safety for stage in model.stages):  # nu hardly alters a factor of safety
        used = {*model.regions.values(), *(name for stage in model.stages for name in stage.regions.values())}
        yield from _compressible({f"materials.{name}": soil for name, soil in model.materials.items() if name in used})


def site_warnings(site: Site) -> Iterator[str]:
    for index, layer in enumerate(site.layers):
        yield from _soil(layer, f"layers.{index}", STIFFEST_SOIL)
    if site.method == "fe":  # the staged analysis warns of K0 itself
        yield from _compressible({f"layers.{index}": layer for index, layer in enumerate(site.layers)})
    else:
        beside_wall = [layer for layer in site.layers if layer.top < site.wall.length]
        yield from unstated_K0((layer_name(layer, index), layer) for index, layer in enumerate(beside_wall))
    yield from _structure(site)
    yield from _water(site)


def unstated_K0(soils: Iterable[tuple[str, Soil]]) -> Iterator[str]:
    """For soils, by name, that start from K0 stresses."""
    clays = [f"'{name}'" for name, soil in soils if soil.K0 is None and is_frictionless_clay(soil) and soil.gamma]
    if clays:
        yield (
            f"No K0 is given for {', '.join(clays)}, and with phi = 0 it is taken as 1. For clay in total stresses,"
            " Nakamura, Suzuki and Hirashima propose 0.75 to 0.82; give K0"
        )


def _compressible(soils: dict[str, Soil]) -> Iterator[str]:
    low = [
        f"{key}.nu is {soil.nu:g}"
        for key, soil in soils.items()
        if is_frictionless_clay(soil) and not is_zero(soil.c) and soil.drainage == "drained"
        if soil.nu is not None and soil.nu < _LEAST_UNDRAINED_NU
    ]
    if low:
        yield (
            f"{', '.join(low)}, but clay with phi = 0 is undrained and keeps its volume, so movements will be wrong."
            ' Give nu = 0.49 with the undrained E, or drainage = "undrained"'
        )


def _structure(site: Site) -> Iterator[str]:
    if site.wall.EI > _STIFFEST_WALL:
        yield f"wall.EI is {site.wall.EI:g} kN·m²/m, stiffer than 3 m of concrete. Is it in N·m² or N·mm²?"
    words = " ".join([site.title, *(stage.name for stage in site.stages)])
    if site.wall.type == "column" and not site.wall.piles and (mention := SOLDIER_PILES.search(words)):
        yield (
            f"The model speaks of '{mention[0]}', but wall.type = \"column\" is a continuous wall. Soldier piles have"
            " less passive resistance: give wall.piles"
        )
    installed = {name for stage in site.stages for name in stage.install}
    for support in site.supports:
        if support.name not in installed:
            yield f"No stage installs '{support.name}', so it holds nothing"
    dug = 0.0
    for state in site_states(site):
        for support in site.supports:
            if support.type == "anchor" and support.name in state.stage.install and support.depth > dug:
                yield f"'{support.name}' is installed at {support.depth:g} m, before the pit has been dug that deep"
        dug = state.dig


def _water(site: Site) -> Iterator[str]:
    table, stages = site.ground.water_table, list(site_states(site))
    if table is None:
        return
    if table < 0:
        yield (
            f"ground.water_table = {table:g} puts free water {-table:g} m above the ground. The wall is taken to stand"
            " up to that level, and its head takes the water's force and moment"
        )
    if high := [state.name for state in stages if state.front.water is not None and state.front.water < table]:
        yield f"The water in the pit stands above the water table, and seeps out of it, first in '{high[0]}'"
    reverting = [(index, *pair) for index, pair in enumerate(pairwise(stages), start=1) if _level_reverts(*pair, table)]
    if reverting:
        (index, before, state), others = reverting[0], ", ".join(f"'{later.name}'" for _, _, later in reverting[1:])
        yield (
            f"water_front holds for one stage only, so in '{state.name}' the pit's water goes from a depth of"
            f" {before.front.water:g} m to {state.front.water:g} m. Set stages.{index}.water_front ="
            f" {before.front.water:g} to keep it, or {state.front.water:g} if that is meant"
            + (f"; likewise in {others}" if others else "")
        )


def _level_reverts(before: SiteState, state: SiteState, table: float) -> bool:
    """Whether a stage that gives no level pumps free water away, or lets water that was drawn down rise again."""
    if state.stage.water_front is not None or before.front.water is None or state.front.water is None:
        return False
    was_flooded = before.front.water < max(before.dig, table)
    return state.front.water < before.front.water or (was_flooded and state.front.water > before.front.water)


def _soil(soil: Soil, key: str, stiffest: float) -> Iterator[str]:
    E = typical(soil.E)
    if stiffest < E:
        yield f"{key}.E is {E:g} kPa, far stiffer than soil. Is it in pascals?"
    if 0 < E < _SOFTEST_SOIL:
        yield f"{key}.E is {E:g} kPa, softer than peat. Is it in MPa?"
    if 0 < soil.phi < 1:
        yield f"{key}.phi is {soil.phi:g}°, next to no friction. Is it in radians, or tan phi?"
    if soil.gamma > _HEAVIEST:
        yield f"{key}.gamma is {soil.gamma:g} kN/m³, heavier than steel. Is it in N/m³ or kg/m³?"
    if not isinstance(soil.c, Profile) and soil.c >= _STRONGEST_SOIL and stiffest == STIFFEST_SOIL:
        yield f"{key}.c is {soil.c:g} kPa, far stronger than soil. Is it in pascals?"
