"""The springs of a stage: a layer's own values where it has them, a plugin's rule elsewhere, and the fitted factors."""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fem.elements.soil_spring import SpringValues
from fem.excavation.faces import Conditions, Side, Soil, WallPoints, part_of
from fem.hooks import LimitRule, ModulusRule, registry
from fem.model.arrays import Floats, Ints, Mask
from fem.model.errors import InputError, unknown
from fem.model.face import WallFace
from fem.model.site import Site, Situation, SpringFactors

SpringQuantity = Literal["modulus", "minimum", "maximum"]
QUANTITIES: tuple[SpringQuantity, ...] = ("modulus", "minimum", "maximum")

_AUTO: dict[tuple[SpringQuantity, Side], tuple[str, str]] = {
    ("modulus", "back"): ("nakamura", "road-bridge"),
    ("modulus", "front"): ("road-bridge", "road-bridge"),
    ("minimum", "back"): ("nakamura", "slipline"),
    ("minimum", "front"): ("rankine", "slipline"),
    ("maximum", "back"): ("rankine", "slipline"),
    ("maximum", "front"): ("rankine", "slipline"),
}
"""The rules for clay (phi = 0), and for all other soil."""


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
    """The pressure that strip loads add behind the wall."""

    def values(self) -> SpringValues:
        faces = (self.back, self.front)
        limits = (np.array([face.values[quantity] for face in faces]) for quantity in QUANTITIES)
        return SpringValues(np.array([face.at_rest for face in faces]), *limits)


class _Unfactored(NamedTuple):
    springs: StageSprings
    face_behind: WallFace
    ground_behind: Soil


class SpringRules:
    """Rules are named when the site is, so that a misspelt one is refused before anything is solved.

    What they give is kept, so that a fit, which changes only the factors, asks each of them once.
    """

    def __init__(self, site: Site) -> None:
        self._site, self.points = site, WallPoints(site)
        self._known: dict[Hashable, _Unfactored] = {}
        never_fails = [layer.model == "elastic" and not layer.phi for layer in site.layers]
        self._is_elastic: Mask = np.array(never_fails)[self.points.layer]
        self.cautions: dict[str, None] = dict.fromkeys(_left_out(site))
        self.used: dict[str, str] = {}
        """The description of each rule that has been applied."""
        for quantity in QUANTITIES:
            if (name := getattr(site.springs, quantity)) != "auto":
                _rule(quantity, name)
        if "surcharge" in site.springs.model_fields_set:
            registry().surcharges.named(site.springs.surcharge, "springs.surcharge")
        for name in site.springs.factors.layers.keys() - set(self.points.names):
            raise unknown("layer", name, self.points.names, "springs.factors.layers")

    def of(self, conditions: Conditions, factors: SpringFactors) -> StageSprings:
        now = conditions.now
        loads = (now.surcharge, now.strips, now.water_front, now.stage.kh)
        key = (now.dig, now.installed, loads, conditions.first_dig, conditions.broken.tobytes())
        if key not in self._known:
            self._known[key] = self._unfactored(conditions)
        (back, front, strips), face, ground = self._known[key]

        if factors.minimum != 1:
            arched = replace(face, sigma_v=factors.minimum * face.sigma_v)
            back = _with(back, minimum=self._evaluate("minimum", arched, ground, back.rules["minimum"] != "")[0])
        by_name = np.array([factors.layers.get(name, 1.0) for name in self.points.names])
        by_name *= factors.first_dig if conditions.first_dig else 1.0
        behind = np.where(front.in_soil, factors.back_below, factors.back_above)
        down = np.maximum(self.points.depth - now.dig, 0) / (face.wall_length - now.dig)
        in_front = factors.front * ((factors.front_toe or factors.front) / factors.front) ** down
        back = _with(back, modulus=back.values["modulus"] * behind * by_name[back.name])
        front = _with(
            front,
            modulus=front.values["modulus"] * in_front * by_name[front.name],
            maximum=front.values["maximum"] * np.where(front.is_brittle, 1.0, factors.maximum),
        )
        back = back if self._site.method == "springs" else self._given_pressure(back, front, now)
        return StageSprings(back, front, factors.strips * strips)

    def _unfactored(self, conditions: Conditions) -> _Unfactored:
        back, face, ground = self._face("back", conditions)
        strips = np.zeros(len(face.depth))
        for strip in conditions.now.strips:
            rule = registry().surcharges.named(self._site.springs.surcharge, "springs.surcharge")
            self.used[f"Strip loads, {rule.name}"] = rule.description
            strips += strip.pressure * _checked(
                rule.pressure(face, strip.setback, strip.width), face, "surcharge", rule.name
            )
        return _Unfactored(StageSprings(back, self._face("front", conditions)[0], strips), face, ground)

    def _face(self, side: Side, conditions: Conditions) -> tuple[FaceSprings, WallFace, Soil]:
        ground = self.points.ground(side, conditions)
        face = self.points.face(side, ground, conditions)
        in_soil, has_springs = self.points.in_soil(face.ground), side == "front" or self._site.method == "springs"
        values, rules = {}, {}
        for quantity in QUANTITIES:
            wanted = in_soil & (has_springs or (quantity == "minimum" and self._site.springs.pressure == "minimum"))
            values[quantity], rules[quantity] = self._evaluate(quantity, face, ground, wanted)
        at_rest = ground.K0 * face.sigma_v * in_soil
        return FaceSprings(in_soil, face.sigma_v, at_rest, values, rules, ground.is_brittle, ground.name), face, ground

    def _evaluate(
        self, quantity: SpringQuantity, face: WallFace, ground: Soil, wanted: Mask
    ) -> tuple[Floats, NDArray[np.object_]]:
        own = _from_layer(quantity, face, ground)
        is_given = wanted & ~np.isnan(own)
        values, origins = np.where(is_given, own, 0.0), np.full(len(own), "", dtype=object)
        origins[is_given] = "layer"
        if face.kh and quantity != "modulus" and is_given.any():
            self.cautions["kh does not change a layer's own Ka or Kp; leave them out, or give seismic values"] = None
        wanted = wanted & ~is_given
        if quantity != "modulus" and (is_elastic := wanted & self._is_elastic & (face.c == 0)).any():
            least = np.array([0.0 if layer.interface.opens else -np.inf for layer in self._site.layers])
            values[is_elastic] = least[self.points.layer[is_elastic]] if quantity == "minimum" else np.inf
            origins[is_elastic] = "elastic"
            wanted &= ~is_elastic
        for name, points in self._choices(quantity, face, wanted):
            if quantity == "modulus" and np.isnan(face.E[points]).any():
                layer = self.points.layer[points & np.isnan(face.E)][0]
                raise InputError("the springs need a stiffness; give k, E or the blow count N", f"layers.{layer}.k")
            rule, function = _rule(quantity, name)
            part = part_of(face, points)
            values[points], origins[points] = _checked(function(part), part, quantity, name), name
            self.used[f"{quantity.capitalize()}, {name}"] = rule.description
            if rule.caution and (caution := rule.caution(part)):
                self.cautions[caution] = None
        return values, origins

    def _choices(self, quantity: SpringQuantity, face: WallFace, points: Mask) -> Iterator[tuple[str, Mask]]:
        name = getattr(self._site.springs, quantity)
        for_clay, for_sand = _AUTO[quantity, face.side] if name == "auto" else (name, name)
        is_clay = (face.phi == 0) | (for_clay == for_sand)
        for chosen, own in ((for_clay, points & is_clay), (for_sand, points & ~is_clay)):
            if own.any():
                yield chosen, own

    def _given_pressure(self, back: FaceSprings, front: FaceSprings, now: Situation) -> FaceSprings:
        """Springs whose limits meet are a given pressure."""
        given, rules = self._site.springs.pressure, back.rules["minimum"]
        if given == "minimum":
            # Deep down, the minimum is less than what stands at rest in front, and would push the toe out of the pit.
            water = self.points.water(now.water_front) - self.points.water(self._site.ground.water_table)
            balancing = np.minimum(front.at_rest + water, back.at_rest) * front.in_soil
            pressure = np.maximum(back.values["minimum"], balancing)
            rules = np.where(pressure > back.values["minimum"], "at rest in front", rules)
        elif given == "at-rest":
            pressure, rules = back.at_rest, np.full(len(rules), "at rest", dtype=object)
        else:
            pressure, rules = self.points.sample(*np.array(given).T), np.full(len(rules), "given", dtype=object)
        return back._replace(
            values={**back.values, "minimum": pressure, "maximum": pressure},
            rules={**back.rules, "minimum": rules, "maximum": rules},
        )


def _with(face: FaceSprings, **changes: Floats) -> FaceSprings:
    values = {quantity: changes.get(quantity, face.values[quantity]) for quantity in QUANTITIES}
    values["maximum"] = np.maximum(values["maximum"], values["minimum"])
    return face._replace(values=values)


def _left_out(site: Site) -> Iterator[str]:
    """What the site says that only finite elements can follow."""
    beside = [layer for layer in site.layers if layer.top < site.wall.length]
    if any(layer.drainage == "undrained" for layer in beside):
        yield "Springs take undrained layers as drained; for the short term, give their undrained c with phi = 0"
    if any(layer.residual for layer in beside):
        yield "Springs keep a layer's peak strength and leave its residual out; give the residual c and phi instead"
    if any(stage.safety for stage in site.stages):
        yield 'Springs give no factor of safety, only passive_used; for one, use method = "fe"'


def _from_layer(quantity: SpringQuantity, face: WallFace, ground: Soil) -> Floats:
    if quantity == "modulus":
        return ground.k
    if quantity == "minimum":
        return np.maximum(ground.Ka * face.sigma_v - 2 * face.c * np.sqrt(ground.Ka), 0)
    return ground.Kp * face.sigma_v + 2 * face.c * np.sqrt(ground.Kp)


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
