"""A modulus or a limit along one face: a layer's own value where it has one, and a plugin's rule elsewhere."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from fem.arrays import Floats, Mask
from fem.errors import InputError
from fem.excavation.springs.ground.faces import Column, part_of
from fem.excavation.springs.wedges import seismic
from fem.excavation.springs.wedges.coulomb import Wedges
from fem.hooks import LimitRule, ModulusRule, SurchargeRule, registry
from fem.model.face import WallFace
from fem.model.site import Site
from fem.model.site_parts.keys import soil_key, soils
from fem.model.site_parts.state import Side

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


class RuleBook:
    """Rules are named when the site is, so that a misspelt one is refused before anything is solved."""

    def __init__(self, site: Site) -> None:
        self._site = site
        self._never_fails: Mask = np.array([soil.model == "elastic" and not soil.phi for soil in soils(site)])
        self.warnings: dict[str, None] = {}
        self.used: dict[str, str] = {}
        """The description of each rule that has been applied."""
        for quantity in QUANTITIES:
            if (name := getattr(site.springs, quantity)) != "auto":
                _rule(quantity, name)
        if "surcharge" in site.springs.model_fields_set:
            registry().surcharges.named(site.springs.surcharge, "springs.surcharge")

    def evaluate(self, quantity: SpringQuantity, column: Column, wanted: Mask) -> tuple[Floats, NDArray[np.object_]]:
        """The values, and where each came from."""
        face, soil, own = column.face, column.soil.soil, _from_layer(quantity, column)
        is_given = wanted & ~np.isnan(own)
        values, origins = np.where(is_given, own, 0.0), np.full(len(own), "", dtype=object)
        origins[is_given] = "layer"
        if face.kh and quantity != "modulus" and is_given.any():
            self.warnings[_OWN_COEFFICIENTS] = None
        wanted = wanted & ~is_given
        if quantity != "modulus" and (is_elastic := wanted & self._never_fails[soil] & (face.c == 0)).any():
            least = np.array([0.0 if each.interface.opens else -np.inf for each in soils(self._site)])
            values[is_elastic] = least[soil[is_elastic]] if quantity == "minimum" else np.inf
            origins[is_elastic] = "elastic"
            wanted &= ~is_elastic
        for name, points in self._choices(quantity, column, wanted):
            if quantity == "modulus" and np.isnan(face.E[points]).any():
                key = soil_key(self._site, int(soil[points & np.isnan(face.E)][0]))
                raise InputError("the springs need a stiffness; give k, E or the blow count N", f"{key}.k")
            values[points] = self._by_rule(quantity, name, part_of(face, points), column.weight_ratio[points])
            origins[points] = name
        return values, origins

    def elastic_pressure(self, face: WallFace, setback: float, width: float, what: str) -> Floats:
        """For each kPa on a strip. `what` names the load in the method notes."""
        rule = registry().surcharges.named(self._site.springs.surcharge, "springs.surcharge")
        refuse_surface(rule, face, "springs.surcharge")
        self.used[f"{what} at rest, {rule.name}"] = rule.description
        return _checked(rule.pressure(face, setback, width), face, "surcharge", rule.name)

    def _by_rule(self, quantity: SpringQuantity, name: str, face: WallFace, weight_ratio: Floats) -> Floats:
        rule, function = _rule(quantity, name)
        refuse_surface(rule, face, f"springs.{quantity}")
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

    def _choices(self, quantity: SpringQuantity, column: Column, points: Mask) -> Iterator[tuple[str, Mask]]:
        name = getattr(self._site.springs, quantity)
        for_clay, for_sand = _AUTO[quantity, column.face.side] if name == "auto" else (name, name)
        is_clay = (column.face.phi == 0) | column.soil.is_brittle | (for_clay == for_sand)
        for chosen, own in ((for_clay, points & is_clay), (for_sand, points & ~is_clay)):
            if own.any():
                yield chosen, own


def refuse_surface(rule: LimitRule | ModulusRule | SurchargeRule, face: WallFace, key: str | None) -> None:
    if face.surface and not rule.takes_surface:
        where = "behind" if face.side == "back" else "in front of"
        problem = f"the rule '{rule.name}' is for level ground, and that {where} the wall is shaped; choose another"
        raise InputError(problem, key)


def _from_layer(quantity: SpringQuantity, column: Column) -> Floats:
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
