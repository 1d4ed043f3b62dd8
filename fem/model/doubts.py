"""Values that are possible, but unlikely to be meant."""

from collections.abc import Iterator

from fem.model.fe import FEModel
from fem.model.site import Site, situations
from fem.model.soil import Profile, Soil


def doubtful_units(model: FEModel) -> Iterator[str]:
    for name, material in model.materials.items():
        # An elastic material may well be concrete or steel.
        yield from _soil(material, f"materials.{name}", 2.5e8 if material.model == "elastic" else 5e6)


def doubts_about_site(site: Site) -> Iterator[str]:
    for index, layer in enumerate(site.layers):
        yield from _soil(layer, f"layers.{index}", 5e6)
    if site.wall.EI > 1e8:
        yield f"wall.EI is {site.wall.EI:g} kN·m²/m, stiffer than 3 m of concrete. Is it in N·m² or N·mm²?"
    installed = {name for stage in site.stages for name in stage.install}
    for support in site.supports:
        if support.name not in installed:
            yield f"No stage installs '{support.name}', so it holds nothing"
    table = site.ground.water_table
    dug = 0.0
    for now in situations(site):
        for support in site.supports:
            if support.type == "anchor" and support.name in now.stage.install and support.depth > dug:
                yield f"'{support.name}' is installed at {support.depth:g} m, before the pit has been dug that deep"
        dug = now.dig
        if table is not None and now.water_front is not None and now.water_front < table:
            yield f"'{now.name}': the water in the pit stands above the water table, and seeps out of it"


def _soil(soil: Soil, key: str, stiffest: float) -> Iterator[str]:
    E = soil.E.value + 5 * soil.E.gradient if isinstance(soil.E, Profile) else soil.E
    if E is not None and stiffest < E:
        yield f"{key}.E is {E:g} kPa, far stiffer than soil. Is it in pascals?"
    if E is not None and 0 < E < 200:
        yield f"{key}.E is {E:g} kPa, softer than peat. Is it in MPa?"
    if 0 < soil.phi < 1:
        yield f"{key}.phi is {soil.phi:g}°, next to no friction. Is it in radians, or tan phi?"
    if soil.gamma > 100:
        yield f"{key}.gamma is {soil.gamma:g} kN/m³, heavier than steel. Is it in N/m³ or kg/m³?"
    if not isinstance(soil.c, Profile) and soil.c >= 5000 and stiffest < 1e8:
        yield f"{key}.c is {soil.c:g} kPa, far stronger than soil. Is it in pascals?"
