"""A site's failed checks, by any method; above all the safety of its formation against rising water."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fem.arrays import Floats
from fem.excavation.as_drawn import as_drawn
from fem.excavation.levels import snapped
from fem.excavation.slab import buoyant_weight, flotation
from fem.excavation.strata import layer_at, weight_above
from fem.model.site import Site
from fem.model.site_parts.ground import layer_name
from fem.model.site_parts.heads import head_at, layer_heads
from fem.model.site_parts.keys import bottoms
from fem.model.site_parts.state import SiteState
from fem.model.soil import DEFAULT_PERMEABILITY, is_cohesionless
from fem.records.profiles import Fields, Seepage
from fem.records.result import FailedCheck
from fem.results.staged import StageResult
from fem.staging.checks.members import support_checks

CLAY_PERMEABILITY = 1e-9
_SAND_PERMEABILITY = 1e-4
"""Permeabilities in m/s, for layers that give none, by their kind."""
_ROUND_TOE = 1.8
"""The resistance of the way round the toe, over that of the embedment. It leaves the prism 0.36 of the head, as
conformal mapping does for a sheet pile in deep sand."""
_KEY = 0.1
"""In m. A wall that enters a tight layer by less is not sealed by it."""
_OF_WATER = ("uplift", "piping", "effective-stress")
_STILL = 1e-6
"""A rise of head below this, in m, is rounding: the wall has cut the flow off."""


class Rise(NamedTuple):
    """The head above the pit's own water level, in m."""

    depths: Floats
    across_pit: Floats
    """The mean at each depth."""
    under_prism: float
    """The mean at the toe's depth, over the width of Terzaghi's prism."""


def computed_rise(site: Site, state: SiteState, fields: Fields) -> Rise:
    """From the heads in the half of the pit that lies beside the wall at x = 0."""
    assert state.front.water is not None
    half_width, toe = site.pit.width / 2, site.wall.length
    corners = fields.cells["quad8"][:, :4]  # all cells below the formation are of this shape
    x, y = np.moveaxis(fields.points[corners], -1, 0)
    nodes = np.unique(corners[(x.mean(axis=1) < 0) & (x.max(axis=1) > -half_width + 1e-9) & (-y.mean(1) > state.dig)])
    nodes = nodes[np.argsort(fields.points[nodes, 0])]
    x, depth = fields.points[nodes, 0], -fields.points[nodes, 1]
    rise = fields.point_data["head"][nodes] + state.front.water
    rows = np.unique(depth)

    def mean(row: float, width: float) -> float:
        own, at = depth == row, np.linspace(-width, 0, 101)
        return float(np.trapezoid(np.interp(at, x[own], rise[own]), at) / width)

    under_prism = mean(snapped(rows, toe), min((toe - state.dig) / 2, half_width))
    return Rise(rows, np.array([mean(row, half_width) for row in rows]), under_prism)


def estimated_rises(site: Site, state: SiteState) -> list[Rise]:
    """One for the flow up from an aquifer with its own head; and for the flow round the toe above that, one for each
    guess at the permeabilities that are not given. There is none if no water flows to the pit."""
    front, toe = state.front.water, np.array([site.wall.length])
    if front is None:
        return []
    surface, base, rises = max(state.dig, front), site.ground.depth, []
    if aquifers := [site.layers[index].top for index, _ in state.front.heads if site.layers[index].top > surface]:
        base, table = aquifers[0], layer_heads(site, state.front)
        depths, heads = table[:, :2].ravel(), table[:, 2:].ravel()
        rises.append(Rise(depths, front - heads, front - float(head_at(site, state.front, toe, toe)[0])))
    behind = float(head_at(site, state.back, toe, toe)[0])
    if front <= behind or site.wall.length >= base:
        return rises
    by_kind = [_SAND_PERMEABILITY if is_cohesionless(layer) else CLAY_PERMEABILITY for layer in site.layers]
    guesses = (by_kind, [DEFAULT_PERMEABILITY] * len(site.layers))
    given = [(layer.horizontal_permeability, layer.vertical_permeability) for layer in site.layers]
    complete = {tuple((kh or k, kv or k) for (kh, kv), k in zip(given, ks, strict=True)) for ks in guesses}
    return rises + [_estimated_rise(site, surface, base, front - behind, ks) for ks in complete]


def _estimated_rise(
    site: Site, surface: float, base: float, head: float, permeabilities: Sequence[tuple[float, float]]
) -> Rise:
    """Darcy's law up through the layers in series. The water enters at or below the toe, wherever that is easiest,
    after half the pit's width of that layer: rise(z) = head R(z) / min(R(entry) + width / 2 k(entry)).
    The permeabilities are horizontal and vertical; k(entry) is their geometric mean, as in the transformed section."""
    toe = site.wall.length
    first_entry = max(toe - _KEY, surface)
    depths = np.unique(np.clip([surface, first_entry, toe, base, *(layer.top for layer in site.layers)], surface, base))
    kh, kv = np.array(permeabilities)[layer_at(site, depths)].T  # just below each depth
    resistance = np.append(0, np.cumsum(np.diff(depths) / kv[:-1]))
    total = np.where(depths >= first_entry, resistance + site.pit.width / 2 / np.sqrt(kh * kv), np.inf)
    share = np.maximum.accumulate(resistance / np.minimum.accumulate(total[::-1])[::-1])
    # Beside the wall, water also comes round the toe: a second path, in parallel with the first.
    lost_outside = 1 - float(np.interp(toe, depths, share))
    # The transformed prism is narrower. Its head nears the toe's, a half, as the root of its width.
    narrowing = min(float((kv / kh)[depths <= toe].min()), 1.0) ** 0.25
    round_toe = 1 / (0.5 - (0.5 - 1 / (1 + _ROUND_TOE)) * narrowing) - 1
    return Rise(depths, head * share, head * (1 - lost_outside / (1 + lost_outside / round_toe)))


def checked(site: Site, state: SiteState, stage: StageResult) -> StageResult:
    """The stage with the safety of its formation against water, and its failed checks, in the site's own terms."""
    stage = replace(as_drawn(site, state, stage), seepage=_formation_safety(site, state, stage))
    found = [failed._replace(stage=stage.name) for failed in stage.failed_checks]
    # The mesh's own checks of water add only what the formation's miss.
    water = list(_water_checks(site, state, stage)) or [
        failed for failed in found if failed.check in _OF_WATER and (failed.value or 0) < 1
    ]
    supports = support_checks(stage, {support.name: support for support in site.supports})
    others = [failed for failed in found if failed.check not in (*_OF_WATER, "capacity")]
    return replace(stage, failed_checks=(*water, *supports, *others))


def _water_checks(site: Site, state: SiteState, stage: StageResult) -> Iterator[FailedCheck]:
    if not stage.seepage:
        return
    if site.slab and state.is_sealed:
        safety, depth = flotation(site, state, stage)
        if safety < 1:
            ground = f", and the ground down to a depth of {depth:.3g} m" if depth > state.dig else ""
            lifted = f"'{site.slab.name}' and the wall with it{ground}"
            message = f"Water lifts {lifted}: the safety against flotation is {min(safety, 0.99):.2f}"
            yield FailedCheck("uplift", site.slab.name, message, safety, stage.name)
        return
    for what, factor in (("uplift", stage.seepage.uplift), ("piping", stage.seepage.piping)):
        if factor is not None and factor < 1:
            message = f"The formation has a safety against {what} of {factor:.2f}"
            yield FailedCheck(
                what, "formation", message + ("" if stage.fields else _basis(site, state)), factor, stage.name
            )


def _basis(site: Site, state: SiteState) -> str:
    guessed = [
        f"'{layer_name(layer, index)}'"
        for index, layer in enumerate(site.layers)
        if layer.permeability is None and not is_cohesionless(layer) and bottoms(site)[index] > state.dig
    ]
    if state.front.heads and all(layer.permeability is None for layer in site.layers):
        guessed = []
    guess = f", with a permeability of {CLAY_PERMEABILITY:g} m/s assumed for {', '.join(guessed)}" if guessed else ""
    return f', by a cautious estimate{guess}; method = "fe" computes the seepage'


def _formation_safety(site: Site, state: SiteState, stage: StageResult) -> Seepage | None:
    """From the stage's seepage, or on springs from an estimate. None where the water is still."""
    if state.is_sealed and stage.wall:
        safety = flotation(site, state, stage).safety
        return Seepage(uplift=safety) if safety < np.inf else None
    if stage.fields is None:
        rises, inflow = estimated_rises(site, state), None
    elif stage.seepage:
        rises, inflow = [computed_rise(site, state, stage.fields)], stage.seepage.inflow
    else:
        return None
    if not rises:
        return None
    uplift, piping = np.min([_safeties(site, state, rise) for rise in rises], axis=0).tolist()
    return Seepage(inflow, uplift if uplift < np.inf else None, piping if piping < np.inf else None)


def _safeties(site: Site, state: SiteState, rise: Rise) -> tuple[float, float]:
    """Uplift takes the whole formation down to its most critical depth. Piping takes Terzaghi's prism beside the wall,
    as deep as the embedment and half as wide; a prism that holds clay can only lift. Each is infinite where it does not
    apply. Free water in the pit presses on the ground and in its pores alike, and counts on neither side."""
    assert state.front.water is not None
    gamma, toe, surface = site.ground.gamma_water, site.wall.length, max(state.dig, state.front.water)
    rises = (rise.depths > surface + _STILL) & (rise.across_pit > _STILL)
    depths = rise.depths[rises]
    slab = buoyant_weight(site, state)
    weights = slab + weight_above(site, state.front, depths, site.pit.width / 2)
    uplift = float((weights / (gamma * (depths - surface + rise.across_pit[rises]))).min(initial=np.inf))
    if rise.under_prism <= _STILL:
        return uplift, np.inf
    weight = slab + float(weight_above(site, state.front, np.array([toe]), site.pit.width / 2)[0])
    hydrostatic, surplus = gamma * (toe - surface), gamma * rise.under_prism
    if _can_boil(site, state.dig, toe):
        # A silty seam above the toe can make a shallower prism the critical one.
        shallower = (weights - gamma * (depths - surface)) / (gamma * rise.across_pit[rises])
        return uplift, float(shallower[depths < toe].min(initial=(weight - hydrostatic) / surplus))
    return min(uplift, weight / (hydrostatic + surplus)), np.inf


def _can_boil(site: Site, top: float, bottom: float) -> bool:
    within = [layer for layer, end in zip(site.layers, bottoms(site), strict=True) if layer.top < bottom and end > top]
    return all(map(is_cohesionless, within))
