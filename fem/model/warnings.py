"""Values that are possible, but unlikely to be meant."""

from collections.abc import Iterable, Iterator, Mapping

from fem.model.fe import FEModel
from fem.model.site import Site
from fem.model.site_parts.ground import layer_name
from fem.model.site_parts.keys import soil_key, soils
from fem.model.site_parts.warnings import section_warnings
from fem.model.soil import STIFFEST_SOIL, Profile, Soil, is_frictionless_clay, is_zero, typical

_LEAST_UNDRAINED_NU = 0.41
"""Just below the least that Nakamura, Suzuki and Hirashima use: K0 / (1 + K0) at K0 = 0.7."""
# Beyond these, a value is probably in the wrong unit.
_SOFTEST_SOIL, _STIFFEST_STEEL = 200, 2.5e8  # kPa
_STRONGEST_SOIL = 5000  # kPa
_HEAVIEST = 100  # kN/m³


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
    by_key = {soil_key(site, index): soil for index, soil in enumerate(soils(site))}
    for key, soil in by_key.items():
        yield from _soil(soil, key, STIFFEST_SOIL)
    if site.method == "fe":  # the staged analysis warns of K0 itself
        yield from _compressible(by_key)
    else:
        beside_wall = [layer for layer in site.layers if layer.top < site.wall.length]
        yield from unstated_K0((layer_name(layer, index), layer) for index, layer in enumerate(beside_wall))
    yield from section_warnings(site)


def unstated_K0(soils: Iterable[tuple[str, Soil]]) -> Iterator[str]:
    """For soils, by name, that start from K0 stresses."""
    clays = [f"'{name}'" for name, soil in soils if soil.K0 is None and is_frictionless_clay(soil) and soil.gamma]
    if clays:
        yield (
            f"No K0 is given for {', '.join(clays)}, and with phi = 0 it is taken as 1. For clay in total stresses,"
            " Nakamura, Suzuki and Hirashima propose 0.75 to 0.82; give K0"
        )


def _compressible(soils: Mapping[str, Soil]) -> Iterator[str]:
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
