"""The springs of a stage: a layer's own values where it has them, a plugin's rule elsewhere, and the fitted factors."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fem.elements.soil_spring import SpringValues
from fem.excavation.faces import Conditions, Ground, Side, WallPoints, part_of
from fem.hooks import LimitRule, ModulusRule, registry
from fem.model.arrays import Floats, Mask
from fem.model.errors import InputError
from fem.model.face import WallFace
from fem.model.site import Site

Quantity = Literal["modulus", "minimum", "maximum"]
QUANTITIES: tuple[Quantity, ...] = ("modulus", "minimum", "maximum")

_AUTO: dict[tuple[Quantity, Side], tuple[str, str]] = {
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
    values: dict[Quantity, Floats]
    rules: dict[Quantity, NDArray[np.object_]]
    """Where each value came from."""
    is_brittle: Mask


class StageSprings(NamedTuple):
    back: FaceSprings
    front: FaceSprings
    strips: Floats
    """The pressure that strip loads add behind the wall."""

    def values(self) -> SpringValues:
        faces = (self.back, self.front)
        limits = (np.array([face.values[quantity] for face in faces]) for quantity in QUANTITIES)
        return SpringValues(np.array([face.at_rest for face in faces]), *limits)


class SpringRules:
    """Rules are named when the site is, so that a misspelt one is refused before anything is solved."""

    def __init__(self, site: Site, points: WallPoints) -> None:
        self._site, self._points = site, points
        self.cautions: dict[str, None] = {}
        self.used: dict[str, str] = {}
        """The description of each rule that has been applied."""
        for quantity in QUANTITIES:
            if (name := getattr(site.springs, quantity)) != "auto":
                _rule(quantity, name)

    def of(self, conditions: Conditions) -> StageSprings:
        back, face = self._face("back", conditions)
        strips = np.zeros(len(face.depth))
        for strip in conditions.now.strips:
            rule = registry().surcharges.named(self._site.springs.surcharge, "springs.surcharge")
            self.used[f"Strip loads, {rule.name}"] = rule.description
            strips += strip.pressure * _checked(
                rule.pressure(face, strip.setback, strip.width), face, "surcharge", rule.name
            )
        if self._site.method == "springs-one-sided":
            back = self._given_pressure(back)
        return StageSprings(back, self._face("front", conditions)[0], strips)

    def _face(self, side: Side, conditions: Conditions) -> tuple[FaceSprings, WallFace]:
        ground = self._points.ground(side, conditions)
        face = self._points.face(side, ground, conditions)
        in_soil, factors = self._points.in_soil(face.ground), self._site.springs.factors
        is_behind, has_springs = side == "back", side == "front" or self._site.method == "springs"
        arched = replace(face, sigma_v=factors.minimum * face.sigma_v) if is_behind else face
        values, rules = {}, {}
        for quantity in QUANTITIES:
            wanted = in_soil & (has_springs or (quantity == "minimum" and self._site.springs.pressure == "minimum"))
            values[quantity], rules[quantity] = self._evaluate(
                quantity, arched if quantity == "minimum" else face, ground, wanted
            )
        if is_behind:
            values["modulus"] *= np.where(self._points.in_soil(face.dig), factors.back_below, factors.back_above)
        else:
            down = (face.depth - face.dig) / (face.wall_length - face.dig)
            values["modulus"] *= factors.front * ((factors.front_toe or factors.front) / factors.front) ** down
            values["maximum"] *= factors.maximum
        values["maximum"] = np.maximum(values["maximum"], values["minimum"])
        return FaceSprings(
            in_soil, face.sigma_v, ground.K0 * face.sigma_v * in_soil, values, rules, ground.is_brittle
        ), face

    def _evaluate(
        self, quantity: Quantity, face: WallFace, ground: Ground, wanted: Mask
    ) -> tuple[Floats, NDArray[np.object_]]:
        own = _from_layer(quantity, face, ground)
        is_given = wanted & ~np.isnan(own)
        values, origins = np.where(is_given, own, 0.0), np.where(is_given, "layer", "").astype(object)
        if face.kh and quantity != "modulus" and is_given.any():
            self.cautions["kh does not change a layer's own Ka or Kp; leave them out, or give seismic values"] = None
        for name, points in self._choices(quantity, face, wanted & ~is_given):
            if quantity == "modulus" and np.isnan(face.E[points]).any():
                layer = self._points.layer[points & np.isnan(face.E)][0]
                raise InputError("the springs need a stiffness; give k, E or the blow count N", f"layers.{layer}.k")
            rule, function = _rule(quantity, name)
            part = part_of(face, points)
            values[points], origins[points] = _checked(function(part), part, quantity, name), name
            self.used[f"{quantity.capitalize()}, {name}"] = rule.description
            if rule.caution and (caution := rule.caution(part)):
                self.cautions[caution] = None
        return values, origins

    def _choices(self, quantity: Quantity, face: WallFace, points: Mask) -> Iterator[tuple[str, Mask]]:
        name = getattr(self._site.springs, quantity)
        for_clay, for_sand = _AUTO[quantity, face.side] if name == "auto" else (name, name)
        is_clay = (face.phi == 0) | (for_clay == for_sand)
        for chosen, own in ((for_clay, points & is_clay), (for_sand, points & ~is_clay)):
            if own.any():
                yield chosen, own

    def _given_pressure(self, back: FaceSprings) -> FaceSprings:
        """Springs whose limits meet are a given pressure."""
        given, rules = self._site.springs.pressure, back.rules["minimum"]
        if given == "minimum":
            pressure = back.values["minimum"]
        elif given == "at-rest":
            pressure, rules = back.at_rest, np.full(len(rules), "at rest", dtype=object)
        else:
            # Within a hair of each point's own segment, so that a depth listed twice is a step.
            inward = self._points.depth + 1e-9 * np.tile([1, -1], len(rules) // 2)
            pressure, rules = np.interp(inward, *np.array(given).T), np.full(len(rules), "given", dtype=object)
        return back._replace(
            values={**back.values, "minimum": pressure, "maximum": pressure},
            rules={**back.rules, "minimum": rules, "maximum": rules},
        )


def _from_layer(quantity: Quantity, face: WallFace, ground: Ground) -> Floats:
    if quantity == "modulus":
        return ground.k
    if quantity == "minimum":
        return np.maximum(ground.Ka * face.sigma_v - 2 * face.c * np.sqrt(ground.Ka), 0)
    return ground.Kp * face.sigma_v + 2 * face.c * np.sqrt(ground.Kp)


def _rule(quantity: Quantity, name: str) -> tuple[ModulusRule | LimitRule, Callable[[WallFace], Floats]]:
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
