"""The springs of a stage: a layer's own values where it has them, a plugin's rule elsewhere, and the fitted factors."""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fem.arrays import Floats, Ints, Mask
from fem.elements.soil_spring import SpringValues
from fem.errors import InputError, unknown
from fem.excavation.springs import seismic
from fem.excavation.springs.faces import Side, SoilProfile, WallPoints, WallState, part_of
from fem.excavation.springs.scope import check_soil_models, left_out
from fem.excavation.springs.strip_loads import (
    Uniform,
    added_by_surcharge,
    added_by_wedge,
    bands_of,
    equivalent_surcharge,
    greater_thrust,
)
from fem.excavation.springs.wedges import Limit, Wedges
from fem.hooks import LimitRule, ModulusRule, registry
from fem.model.face import WallFace
from fem.model.site import Site
from fem.model.site_parts.springs import SpringFactors
from fem.model.site_parts.state import SiteState, site_states

SpringQuantity = Literal["modulus", "minimum", "maximum"]
QUANTITIES: tuple[SpringQuantity, ...] = ("modulus", "minimum", "maximum")
"""By their keys: the subgrade modulus, the active limit and the passive limit."""

_AUTO: dict[tuple[SpringQuantity, Side], tuple[str, str]] = {
    ("modulus", "back"): ("nakamura", "road-bridge"),
    ("modulus", "front"): ("road-bridge", "road-bridge"),
    ("minimum", "back"): ("nakamura", "slipline"),
    ("minimum", "front"): ("rankine", "slipline"),
    ("maximum", "back"): ("rankine", "slipline"),
    ("maximum", "front"): ("rankine", "slipline"),
}
"""The rules for clay (phi = 0) and for a deep-mixed slab, whole or crushed; and those for all other soil."""

_OWN_COEFFICIENTS = "A layer's own Ka and Kp are taken as static values, and changed for kh as a plane wedge's are"
_STRIP_ON_CANTILEVER = (
    "Plane wedges carry the strip loads, and miss the curved slip under a heavy one. On cantilevers, finite elements"
    ' have given up to 7% more moment under 60 kPa, and 62% more under 150 kPa: use method = "fe"'
)
_ROUNDING = 1e-6
"""In kPa: a smaller pressure is none."""
_FELT = 0.02
"""Strips that add less than this fraction of the active thrust are of no account."""
_STRIP_SLIDES = "The ground under a strip load could not carry kh if the load were wide; check that it does not slide"


class FaceSprings(NamedTuple):
    """One face, at every point of the wall."""

    in_soil: Mask
    sigma_v: Floats
    at_rest: Floats
    values: dict[SpringQuantity, Floats]
    rules: dict[SpringQuantity, NDArray[np.object_]]
    """Where each value came from."""
    is_brittle: Mask
    name: Ints


class StageSprings(NamedTuple):
    back: FaceSprings
    front: FaceSprings
    strips: Floats
    """What strip loads add to `back.at_rest`. The limits include them already."""

    def values(self) -> SpringValues:
        faces = (self.back, self.front)
        limits = (np.array([face.values[quantity] for face in faces]) for quantity in QUANTITIES)
        return SpringValues(np.array([self.back.at_rest + self.strips, self.front.at_rest]), *limits)


class _Column(NamedTuple):
    """The ground beside one face, under a uniform surcharge."""

    face: WallFace
    soil: SoilProfile
    weight_ratio: Floats
    """Total vertical stress over effective."""

    def arched(self, beta: float) -> "_Column":
        return self._replace(face=replace(self.face, sigma_v=beta * self.face.sigma_v))

    def loaded(self, surcharge: Floats) -> "_Column":
        sigma_v = self.face.sigma_v + surcharge
        soils_share = np.divide(self.face.sigma_v, sigma_v, out=np.ones_like(sigma_v), where=sigma_v > 0)
        return _Column(replace(self.face, sigma_v=sigma_v), self.soil, 1 + (self.weight_ratio - 1) * soils_share)


class _Unfactored(NamedTuple):
    springs: StageSprings
    """With no strip loads in the limits."""
    behind: dict[float, _Column]
    """With each pressure that the strips put on the ground, and 0, as a further surcharge."""
    added: dict[Limit, Floats]
    """What the strips add to each limit behind the wall."""


class SpringRules:
    """Rules are named when the site is, so that a misspelt one is refused before anything is solved.

    What they give is kept, so that a fit, which changes only the factors, asks each of them once.
    """

    def __init__(self, site: Site) -> None:
        check_soil_models(site)
        self._site, self.points = site, WallPoints(site)
        self._deepest = max(state.dig for state in site_states(site))
        self._known: dict[Hashable, _Unfactored] = {}
        never_fails = [layer.model == "elastic" and not layer.phi for layer in site.layers]
        self._is_elastic: Mask = np.array(never_fails)[self.points.layer]
        self.warnings: dict[str, None] = dict.fromkeys(left_out(site))
        self.used: dict[str, str] = {}
        """The description of each rule that has been applied."""
        for quantity in QUANTITIES:
            if (name := getattr(site.springs, quantity)) != "auto":
                _rule(quantity, name)
        if "surcharge" in site.springs.model_fields_set:
            registry().surcharges.named(site.springs.surcharge, "springs.surcharge")
        for name in site.springs.factors.layers.keys() - set(self.points.names):
            raise unknown("layer", name, self.points.names, "springs.factors.layers")

    def of(self, wall_state: WallState, factors: SpringFactors) -> StageSprings:
        state = wall_state.site_state
        loads = (state.back.surcharge, state.back.strips, state.front.water, state.stage.kh)
        key = (state.dig, state.installed, loads, wall_state.is_cantilever, wall_state.broken.tobytes())
        if key not in self._known:
            self._known[key] = self._unfactored(wall_state)
        (back, front, strips), behind, added = self._known[key]

        active = back.values["minimum"]
        if factors.minimum != 1:
            arched = {load: column.arched(factors.minimum) for load, column in behind.items()}
            active = self._evaluate("minimum", arched[0.0], back.rules["minimum"] != "")[0]
            added = added | {"minimum": self._added_by_strips("minimum", arched, back, state)}
        back = _with(
            back,
            minimum=active + factors.strips * added["minimum"],
            maximum=back.values["maximum"] + factors.strips * added["maximum"],
        )
        by_name = np.array([factors.layers.get(name, 1.0) for name in self.points.names])
        by_name *= factors.first_dig if wall_state.is_cantilever else 1.0
        at_back = np.where(front.in_soil, factors.back_below, factors.back_above)
        down = np.maximum(self.points.depth - state.dig, 0) / (self._site.wall.length - state.dig)
        in_front = factors.front * ((factors.front_toe or factors.front) / factors.front) ** down
        back = _with(back, modulus=back.values["modulus"] * at_back * by_name[back.name])
        front = _with(
            front,
            modulus=front.values["modulus"] * in_front * by_name[front.name],
            maximum=front.values["maximum"] * np.where(front.is_brittle, 1.0, factors.maximum),
        )
        springs = StageSprings(back, front, factors.strips * strips)
        if self._site.method == "springs":
            return springs
        return springs._replace(back=self._given_pressure(springs, behind[0.0], state))

    def _unfactored(self, wall_state: WallState) -> _Unfactored:
        state = wall_state.site_state
        loads = {0.0, *(band.load for band in bands_of(state.back.strips))}
        behind = {load: self._column("back", wall_state, load) for load in sorted(loads)}
        back, front = self._face(behind[0.0], state), self._face(self._column("front", wall_state), state)
        limits: tuple[Limit, ...] = ("minimum", "maximum")
        added = {limit: self._added_by_strips(limit, behind, back, state) for limit in limits}
        is_felt = added["minimum"].max() > _ROUNDING
        if is_felt and any(seismic.slides(column.face, column.weight_ratio).any() for column in behind.values()):
            self.warnings[_STRIP_SLIDES] = None
        is_propped = any(support.name in state.installed for support in self._site.supports)
        is_heavy = added["minimum"].sum() > _FELT * back.values["minimum"].clip(0).sum()
        if is_heavy and state.dig and not is_propped and state.dig == self._deepest:
            self.warnings[_STRIP_ON_CANTILEVER] = None
        return _Unfactored(StageSprings(back, front, self._strips_at_rest(behind[0.0], state)), behind, added)

    def _column(self, side: Side, wall_state: WallState, load: float = 0.0) -> _Column:
        state = wall_state.site_state
        state = replace(state, back=state.back._replace(surcharge=state.back.surcharge + load))
        soil = self.points.soil(side, wall_state)
        face = self.points.face(side, soil, wall_state._replace(site_state=state))
        return _Column(face, soil, self.points.weight_ratio(side, state))

    def _face(self, column: _Column, state: SiteState) -> FaceSprings:
        face, soil, weight_ratio = column
        in_soil, has_springs = self.points.in_soil(face.ground), face.side == "front" or self._site.method == "springs"
        if face.kh:
            key = f"stages.{list(site_states(self._site)).index(state)}.kh"
            seismic.refuse_sliding(face, weight_ratio, in_soil, key)
        values, rules = {}, {}
        for quantity in QUANTITIES:
            wanted = in_soil & (has_springs or (quantity == "minimum" and self._site.springs.pressure == "minimum"))
            values[quantity], rules[quantity] = self._evaluate(quantity, column, wanted)
        at_rest = (soil.K0 * face.sigma_v + self._inertia(column)) * in_soil
        return FaceSprings(in_soil, face.sigma_v, at_rest, values, rules, soil.is_brittle, soil.name)

    def _inertia(self, column: _Column) -> Floats:
        """What kh adds to the pressure at rest, so that it loads springs that are within their limits too.

        It acts over the retained height. Below that, the ground on both faces moves as one, and only the limits change.
        """
        return seismic.increment(column.face, "minimum", column.weight_ratio) * ~self.points.in_soil(column.face.dig)

    def _strips_as_surcharge(self, column: _Column, state: SiteState) -> Floats:
        rule = registry().surcharges.named(self._site.springs.surcharge, "springs.surcharge")
        self.used[f"Strip loads at rest, {rule.name}"] = rule.description

        def elastic(setback: float, width: float) -> Floats:
            return _checked(rule.pressure(column.face, setback, width), column.face, "surcharge", rule.name)

        return equivalent_surcharge(bands_of(state.back.strips), elastic, column.soil.K0)

    def _strips_at_rest(self, column: _Column, state: SiteState) -> Floats:
        if not state.back.strips:
            return np.zeros(len(column.face.depth))
        surcharge = self._strips_as_surcharge(column, state)
        return column.soil.K0 * surcharge + self._inertia(column.loaded(surcharge)) - self._inertia(column)

    def _added_by_strips(
        self, limit: Limit, behind: dict[float, _Column], back: FaceSprings, state: SiteState
    ) -> Floats:
        wanted = back.rules[limit] != ""
        if len(behind) == 1 or not wanted.any():
            return np.zeros(len(wanted))
        uniform = {}
        for load, column in behind.items():
            values = np.nan_to_num(self._evaluate(limit, column, wanted)[0], posinf=0.0, neginf=0.0)
            wedges = Wedges(column.face, limit, seismic.apparent_kh(column.face, column.weight_ratio))
            uniform[load] = Uniform(values, wedges)
        added = added_by_wedge(bands_of(state.back.strips), uniform, self.points.length)
        if self._site.method == "springs" or not any(each.name in state.installed for each in self._site.supports):
            return added
        # A support keeps the wall from shedding the load down to the wedge's depth, and here no spring can show that.
        spread = added_by_surcharge(self._strips_as_surcharge(behind[0.0], state), uniform)
        return greater_thrust(added, spread, self.points.length)

    def _evaluate(self, quantity: SpringQuantity, column: _Column, wanted: Mask) -> tuple[Floats, NDArray[np.object_]]:
        face, own = column.face, _from_layer(quantity, column)
        is_given = wanted & ~np.isnan(own)
        values, origins = np.where(is_given, own, 0.0), np.full(len(own), "", dtype=object)
        origins[is_given] = "layer"
        if face.kh and quantity != "modulus" and is_given.any():
            self.warnings[_OWN_COEFFICIENTS] = None
        wanted = wanted & ~is_given
        if quantity != "modulus" and (is_elastic := wanted & self._is_elastic & (face.c == 0)).any():
            least = np.array([0.0 if layer.interface.opens else -np.inf for layer in self._site.layers])
            values[is_elastic] = least[self.points.layer[is_elastic]] if quantity == "minimum" else np.inf
            origins[is_elastic] = "elastic"
            wanted &= ~is_elastic
        for name, points in self._choices(quantity, column, wanted):
            if quantity == "modulus" and np.isnan(face.E[points]).any():
                layer = self.points.layer[points & np.isnan(face.E)][0]
                raise InputError("the springs need a stiffness; give k, E or the blow count N", f"layers.{layer}.k")
            values[points] = self._by_rule(quantity, name, part_of(face, points), column.weight_ratio[points])
            origins[points] = name
        return values, origins

    def _by_rule(self, quantity: SpringQuantity, name: str, face: WallFace, weight_ratio: Floats) -> Floats:
        rule, function = _rule(quantity, name)
        self.used[f"{quantity.capitalize()}, {name}"] = rule.description

        def ask(part: WallFace) -> Floats:
            return _checked(function(part), part, quantity, name)

        if quantity == "modulus" or not face.kh:
            values, warning = ask(face), rule.caution and rule.caution(face)
        else:
            values = seismic.under_apparent_kh(ask, face, weight_ratio)
            warning = rule.caution and rule.caution(replace(face, kh=face.kh * float(weight_ratio.max())))
            if not warning and values.any() and np.allclose(values, ask(replace(face, kh=0.0)), rtol=1e-12, atol=0):
                warning = f"The rule '{name}' leaves kh out; for seismic limits name slipline or wedge"
        if warning:
            self.warnings[warning] = None
        return values

    def _choices(self, quantity: SpringQuantity, column: _Column, points: Mask) -> Iterator[tuple[str, Mask]]:
        name = getattr(self._site.springs, quantity)
        for_clay, for_sand = _AUTO[quantity, column.face.side] if name == "auto" else (name, name)
        is_clay = (column.face.phi == 0) | column.soil.is_brittle | (for_clay == for_sand)
        for chosen, own in ((for_clay, points & is_clay), (for_sand, points & ~is_clay)):
            if own.any():
                yield chosen, own

    def _given_pressure(self, springs: StageSprings, behind: _Column, state: SiteState) -> FaceSprings:
        """Springs whose limits meet are a given pressure."""
        back, front, strips = springs
        given, rules = self._site.springs.pressure, back.rules["minimum"]
        if given == "minimum":
            # Deep down, the active limit is below the pressure at rest in front, which would push the toe backward.
            water = self.points.water(state.front.water) - self.points.water(self._site.ground.water_table)
            balancing = np.minimum(front.at_rest + water, back.at_rest + strips) * front.in_soil
            pressure = np.maximum(back.values["minimum"], balancing)
            rules = np.where(pressure > back.values["minimum"], "at rest in front", rules)
        elif given == "at-rest":
            pressure, rules = back.at_rest + strips, np.full(len(rules), "at rest", dtype=object)
        else:
            pressure = np.maximum(self.points.sample(*np.array(given).T) + strips + self._inertia(behind), 0)
            rules = np.full(len(rules), "given", dtype=object)
        return back._replace(
            values={**back.values, "minimum": pressure, "maximum": pressure},
            rules={**back.rules, "minimum": rules, "maximum": rules},
        )


def _with(face: FaceSprings, **changes: Floats) -> FaceSprings:
    values = {quantity: changes.get(quantity, face.values[quantity]) for quantity in QUANTITIES}
    values["maximum"] = np.maximum(values["maximum"], values["minimum"])
    return face._replace(values=values)


def _from_layer(quantity: SpringQuantity, column: _Column) -> Floats:
    """NaN where the layer has no value of its own."""
    face, soil, weight_ratio = column
    if quantity == "modulus":
        return soil.k
    change = seismic.increment(face, quantity, weight_ratio)
    if quantity == "minimum":
        return np.maximum(soil.Ka * face.sigma_v - 2 * face.c * np.sqrt(soil.Ka) + change, 0)
    static = soil.Kp * face.sigma_v + 2 * face.c * np.sqrt(soil.Kp)
    if face.kh:  # a Kp that counts on wall friction changes in proportion to the smooth wedge's
        change *= np.maximum(static / Wedges(face, quantity, 0.0).pressure, 1)
    return np.maximum(static + change, 0)


def _rule(quantity: SpringQuantity, name: str) -> tuple[ModulusRule | LimitRule, Callable[[WallFace], Floats]]:
    key = f"springs.{quantity}"
    rule = registry().moduli.named(name, key) if quantity == "modulus" else registry().limits.named(name, key)
    if getattr(rule, quantity) is None:
        able = sorted(other.name for other in registry().limits.values() if getattr(other, quantity))
        raise InputError(f"'{name}' gives no {quantity} pressure; choose from {', '.join(able)}", key)
    return rule, getattr(rule, quantity)


def _checked(values: Floats, face: WallFace, quantity: str, name: str) -> Floats:
    values = np.asarray(values, dtype=float)
    if values.shape != face.depth.shape or not (np.isfinite(values) & (values >= 0)).all():
        problem = f"the rule '{name}' did not give a finite value of zero or more at every point; choose another"
        raise InputError(problem, f"springs.{quantity}")
    return values
