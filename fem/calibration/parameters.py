"""The factors that a fit may change: which a site has, their bounds, and their prior."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from fem.arrays import Floats
from fem.excavation.springs.ground.water import grounds
from fem.excavation.springs.pressures.rules import SpringRules
from fem.excavation.springs.states import WallState, retained_height
from fem.excavation.wall import supports_in_use
from fem.model.site import Site
from fem.model.site_parts.keys import soils
from fem.model.site_parts.springs import SpringFactors

_MOST_LAYERS = 4
_LEAST_SHARE = 0.03
"""Fraction of the wall's length that a layer must touch to have a factor of its own."""
_AT_BOUND = 0.02
"""Standard deviations from a bound, within which a factor counts as having reached it."""
_SHARED_SPREAD = 0.9
"""The moduli of both faces come from one E, so they tend to be wrong together."""


class Parameter(NamedTuple):
    """`spread` is the prior standard deviation of log(factor); for `arching`, of the factor itself."""

    name: str
    least: float
    most: float
    spread: float


class Estimate(NamedTuple):
    """One factor. Only readings give it an interval, and say whether it is determined."""

    value: float
    before: float
    direct: float | None = None
    """As read straight from the finite-element run."""
    lower: float | None = None
    upper: float | None = None
    determined: bool | None = None


MODULI = ("back_above", "back_below", "front", "front_toe")
_PARAMETERS = (
    *(Parameter(name, 0.02, 50, 0.7) for name in MODULI),
    Parameter("first_dig", 0.1, 10, 0.5),
    Parameter("minimum", 0.5, 1.5, 0.2),
    Parameter("maximum", 0.5, 1.5, 0.2),
    Parameter("strips", 0.2, 2, 0.4),
    Parameter("supports", 0.05, 3, 0.6),
    Parameter("arching", 0, 3, 0.7),
)


class Parameters:
    """A site's factors as a vector: the logarithm of each, but `arching` itself, since it may be zero."""

    def __init__(self, site: Site, rules: SpringRules, *, fit_supports: bool) -> None:
        self._given = site.springs.factors
        supports = supports_in_use(site)
        two_sided = site.method == "springs"
        stages = zip(rules.is_cantilever, rules.states, strict=True)
        kinds_of_dig = {cantilever for cantilever, state in stages if retained_height(state) > 0}
        applies = {
            "back_above": two_sided,
            "back_below": two_sided,
            "first_dig": len(kinds_of_dig) == 2,
            "minimum": two_sided or site.springs.pressure == "minimum",
            "strips": any(state.back.strips for state in rules.states),
            # The ground around an anchor's grout gives way too.
            "supports": any(fit_supports or support.free_length for support in supports if not support.rigid),
            "arching": two_sided and any(support.type != "anchor" for support in supports),
        }
        self.all = [each for each in _PARAMETERS if applies.get(each.name, True)]
        self.all += [Parameter(f"layers.{name}", 0.1, 10, 0.5) for name in _lesser_layers(site, rules)]
        self.names = [each.name for each in self.all]
        self._is_linear = np.array([name == "arching" for name in self.names])
        self.least = self._encoded([each.least for each in self.all])
        self.most = self._encoded([each.most for each in self.all])
        shared = _SHARED_SPREAD * np.isin(self.names, MODULI)
        covariance = np.diag([each.spread**2 for each in self.all]) + np.outer(shared, shared)
        self.spread: Floats = np.sqrt(np.diag(covariance))
        self.prior: Floats = np.linalg.inv(np.linalg.cholesky(covariance))
        """The whitening matrix L⁻¹, where L Lᵀ is the prior covariance."""

    def _encoded(self, values: list[float]) -> Floats:
        return np.where(self._is_linear, values, np.log(np.maximum(values, 1e-9)))

    def given(self) -> dict[str, float]:
        """The site's own values."""
        given = self._given.model_dump() | {"front_toe": self._given.front_toe or self._given.front}
        layers = self._given.layers
        return {name: given.get(name, layers.get(name.removeprefix("layers."), 1.0)) for name in self.names}

    def vector(self, changes: Mapping[str, float] | None = None) -> Floats:
        """The vector of the site's own values with some changed, within the bounds."""
        values = [(changes or {}).get(name, value) for name, value in self.given().items()]
        return self._encoded(values).clip(self.least, self.most)

    def values(self, vector: Floats) -> dict[str, float]:
        return dict(zip(self.names, np.where(self._is_linear, vector, np.exp(vector)).tolist(), strict=True))

    def factors(self, values: Mapping[str, float]) -> SpringFactors:
        """The site's own factors, updated with these values."""
        changes: dict[str, Any] = {name: value for name, value in values.items() if "." not in name}
        layers = {name.removeprefix("layers."): value for name, value in values.items() if "." in name}
        return self._given.model_copy(update=changes | ({"layers": self._given.layers | layers} if layers else {}))

    def at_a_bound(self, vector: Floats) -> list[str]:
        gaps = np.minimum(vector - self.least, self.most - vector) / self.spread
        return [name for name, gap in zip(self.names, gaps, strict=True) if gap < _AT_BOUND and name != "arching"]


def _lesser_layers(site: Site, rules: SpringRules) -> list[str]:
    """The layers, fills and improvements that touch most of the wall, except the main soil, which needs no factor."""
    points, names, count = rules.faces.points, rules.names, len(soils(site))
    last = WallState(rules.states[-1], False, np.zeros(len(points.depth), dtype=bool))
    back, front = grounds(site, last.site_state)
    length = points.length * points.below(site.wall.top)
    retained = length * points.below(back.bank.terrain.surface.at_wall)
    touching = np.bincount(rules.faces.soil(back, last).name, retained, len(names))
    touching[count:] = np.bincount(rules.faces.soil(front, last).name, length, len(names))[count:]
    lengths = dict.fromkeys(names, 0.0)
    for name, touched in zip(names, touching, strict=True):
        lengths[name] += touched
    del lengths[max(names[:count], key=lengths.__getitem__)]
    longest = sorted(lengths, key=lengths.__getitem__, reverse=True)[:_MOST_LAYERS]
    return [name for name in lengths if name in longest and lengths[name] >= _LEAST_SHARE * length.sum()]
