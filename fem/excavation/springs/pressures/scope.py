"""What a site can say that springs cannot follow: it is refused or warned of, never dropped in silence."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from fem.excavation.springs.pressures.face_springs import RetainedFace
from fem.excavation.springs.states import is_propped
from fem.excavation.springs.wedges import seismic
from fem.hooks import registry
from fem.materials.law import check_parameters
from fem.model.site import Site
from fem.model.site_parts.ground import SiteSoil
from fem.model.site_parts.keys import soil_key, soils
from fem.model.site_parts.state import SiteState
from fem.model.soil import is_zero

BUILT_IN_MODELS = ("elastic", "drucker-prager", "mohr-coulomb")
"""Known by name, since asking the registry for them would load their compiled kernels."""

_STRIP_ON_CANTILEVER = (
    "Plane wedges carry the strip loads, and miss the curved slip under a heavy one. On cantilevers, finite elements"
    ' have given up to 7% more moment under 60 kPa, and 62% more under 150 kPa: use method = "fe"'
)
_SHAPED_CLAY = (
    "Clay (phi = 0) moves as a whole under a slope, a berm or fill, which springs cannot follow. They have given 0.4 to"
    ' 2.5 times the moment of finite elements, and down to 0.7 times the deflection: calibrate, or use method = "fe"'
)
_FILL_ON_SUPPORT = (
    "Fill, or a step in the original ground, arches onto a support, which springs cannot show. Behind quays they gave a"
    ' quarter to a half less force in the tie than finite elements: calibrate, or use method = "fe"'
)
_LOW = 0.5
"""In m: ground that is shaped or filled by less is of no account."""
_STRIP_SLIDES = "The ground under a strip load could not carry kh if the load were wide; check that it does not slide"
_ROUNDING = 1e-6
"""In kPa: a smaller pressure is none."""
_FELT = 0.02
"""Strips that add less than this fraction of the active thrust are of no account."""
_HEAVY = 0.5
"""Of a strip, over the vertical stress at formation level. Under lighter ones, moments were within 3% of FE's."""
_OF_THE_GROUND = {"back_above", "back_below", "front", "front_toe", "first_dig", "layers", "minimum", "maximum"}
"""The factors that a fit of the wall's deflection and moment sets."""


def check_soil_models(site: Site) -> None:
    """Refuse what finite elements would."""
    for index, layer in enumerate(soils(site)):
        key, is_built_in = soil_key(site, index), layer.model in BUILT_IN_MODELS
        wanted = () if is_built_in else registry().soil_models.named(layer.model, f"{key}.model").parameters
        check_parameters(layer.model, layer.parameters, wanted, key)


def left_out(site: Site, states: Sequence[SiteState]) -> Iterator[str]:
    """Warnings of what only finite elements can follow. `states` start with the initial one."""
    placed = states[-1].placed_soils
    beside_wall = {index for index, layer in enumerate(site.layers) if layer.top < site.wall.length}
    for layer in (soil for index, soil in enumerate(soils(site)) if index in beside_wall | placed):
        if layer.model not in BUILT_IN_MODELS:
            yield f"Springs do not run the soil model '{layer.model}': they take its layer's E, c and phi alone"
        if layer.model == "drucker-prager" and layer.cone != "plane-strain":
            yield f'Springs leave cone = "{layer.cone}" out, and take c and phi as Mohr-Coulomb\'s'
        if layer.drainage == "undrained":
            yield "Springs take undrained layers as drained; for the short term, give their undrained c with phi = 0"
        if layer.residual:
            yield "Springs keep a layer's peak strength and leave its residual out; give the residual c and phi instead"
        if layer.interface.kn or layer.interface.ks:
            yield "Springs leave an interface's kn and ks out; for a softer interface, lower the layer's k"
        if not layer.interface.opens and (layer.model != "elastic" or layer.phi or layer.c):
            yield "Springs leave opens = false out where a layer has strength: it never pulls on the wall"
    # Once springs are fitted, the fit says how near they come.
    if not site.springs.factors.model_dump(include=_OF_THE_GROUND, exclude_defaults=True):
        yield from _earthworks(site, states, [soils(site)[index] for index in beside_wall])
    if any(stage.safety for stage in site.stages):
        yield 'Springs give no factor of safety, only passive_used; for one, use method = "fe"'
    if any(stage.kh < 0 for stage in site.stages):
        yield "A negative kh relieves this wall and loads the one across the pit; for that one, run kh above zero too"
    is_given = site.method == "springs-one-sided" and isinstance(site.springs.pressure, list)
    if is_given and any(state.back.surcharge for state in states):
        yield "A surcharge is not added to the pressures listed in springs.pressure; include it in them"
    if is_given and any(state.back.terrain != states[0].front.terrain for state in states):
        yield "Slopes and fill behind the wall do not change the pressures listed in springs.pressure; include them"


def _earthworks(site: Site, states: Sequence[SiteState], beside_wall: Sequence[SiteSoil]) -> Iterator[str]:
    behind = [state.back.terrain.surface for state in states]
    shapes = [behind, *([state.front.terrain.surface] for state in states)]
    relief = max(max(each.lowest() for each in group) - min(each.highest() for each in group) for group in shapes)
    if relief > _LOW and any(not soil.phi and not is_zero(soil.c) for soil in beside_wall):
        yield _SHAPED_CLAY
    # A step in the original ground loads the wall in the first stage, as fill does.
    rises = zip(pairwise([states[0].front.terrain.surface, *behind[1:]]), states[1:], strict=True)
    if sum(max(before.at_wall - now.at_wall, 0) for (before, now), state in rises if is_propped(site, state)) > _LOW:
        yield _FILL_ON_SUPPORT


def wedge_warnings(site: Site, state: SiteState, behind: RetainedFace, is_highest: bool) -> Iterator[str]:
    """Of what plane wedges miss. `is_highest` says that the wall retains no greater height in any stage."""
    added = behind.by_strips["minimum"]
    if added.max() > _ROUNDING and any(seismic.slides(face, ratio).any() for face, _, ratio in behind.columns.values()):
        yield _STRIP_SLIDES
    face = behind.column.face
    is_felt = added.sum() > _FELT * behind.springs.values["minimum"].clip(0).sum()
    is_heavy = max(behind.columns) > _HEAVY * np.interp(face.dig, face.depth, face.sigma_v)
    if is_felt and is_heavy and is_highest and not is_propped(site, state):
        yield _STRIP_ON_CANTILEVER
