"""Active and passive limits on a spring wall. Each point is taken to lie in uniform ground of its own soil."""

import functools
import math
from dataclasses import replace

import numpy as np

import fem
from fem_slipline._field import Field
from fem_slipline._net import Floats, march
from fem_slipline._solve import sand_coefficient

_ADHESION_STEPS = 20  # where each ratio of adhesion to c needs a net of its own, it is rounded down to twentieths


def limit_pressure(face: fem.WallFace, *, passive: bool) -> Floats:
    """The horizontal pressure at each point of a face, never below 0."""
    kh = face.kh if face.side == "front" else -face.kh
    c, sigma_v = np.asarray(face.c, dtype=float), np.maximum(face.sigma_v, 0.0, dtype=float)
    # An interface stronger than the soil fails in the soil beside it.
    delta = np.clip(face.delta, 0.0, face.phi)
    share = np.divide(np.clip(face.adhesion, 0.0, c), c, out=np.zeros_like(c), where=c > 0).round(9)
    pressure = np.empty_like(c)
    for phi, friction in set(zip(face.phi.tolist(), delta.tolist(), strict=True)):
        here = (face.phi == phi) & (delta == friction)
        soil = Field(c=1.0, phi=math.radians(phi), delta=math.radians(friction), kh=kh)
        if math.isinf(soil.limit_load):
            surcharge = np.minimum(face.surcharge, sigma_v[here])
            pressure[here] = _added(soil, passive, c[here], share[here], sigma_v[here] - surcharge, surcharge)
        else:
            pressure[here] = _from_net(soil, passive, c[here], share[here], sigma_v[here], face.depth[here])
    return np.maximum(pressure, 0.0)


def _added(soil: Field, passive: bool, c: Floats, share: Floats, weight: Floats, surcharge: Floats) -> Floats:
    """The sum of three fields, for cohesion, surcharge and weight: the paper's simplified method."""
    ratios, which = np.unique(share, return_inverse=True)
    cohesion = c * np.array([_cohesion_coefficient(soil, passive, ratio) for ratio in ratios.tolist()])[which]
    if not soil.phi:
        return cohesion + surcharge + weight
    sand = replace(soil, c=0.0) if passive else replace(soil, c=0.0).negated()
    coefficient = sand_coefficient(replace(sand, gamma=1.0))
    if coefficient is None:
        raise fem.InputError(
            f"the slip-line rule has no solution for phi = {math.degrees(soil.phi):g}° with wall friction "
            f"{math.degrees(soil.delta):g}° and kh = {abs(soil.kh):g}; "
            "lower the wall friction or give the layer Ka and Kp",
            "kh",
        )
    return cohesion + _surcharge_coefficient(sand) * surcharge + coefficient * weight


@functools.lru_cache(maxsize=1024)
def _surcharge_coefficient(sand: Field) -> float:
    return replace(sand, surcharge=1.0).top_pressure


@functools.lru_cache(maxsize=8192)
def _cohesion_coefficient(soil: Field, passive: bool, share: float) -> float:
    field = replace(soil, adhesion=share, kh=0.0)
    if passive:
        return field.top_pressure
    # Cohesion alone pulls on the wall, which hides the friction. Measure its effect where the crack closes instead.
    closing = replace(field, surcharge=2 / math.tan(field.mu)).negated()
    sand = replace(closing, c=0.0, adhesion=0.0).top_pressure if soil.phi else closing.surcharge
    return closing.top_pressure - sand


def _from_net(soil: Field, passive: bool, c: Floats, share: Floats, sigma_v: Floats, depth: Floats) -> Floats:
    """Where inertia exceeds phi sand has no coefficient, so the pressure is read from the cohesive soil's own net."""
    steps = np.floor(share * _ADHESION_STEPS + 1e-6)
    pressure = np.zeros_like(c)
    for step in np.unique(steps).tolist():
        field = replace(soil, adhesion=step / _ADHESION_STEPS, gamma=1.0)
        load, stress = _unit_profile(field if passive else field.negated())
        here = steps == step
        if (sliding := here & (sigma_v > c * load[-1])).any():
            raise fem.InputError(
                f"{abs(soil.kh):g} is more than tan(phi) at a depth of {depth[sliding][0]:g} m, and the cohesion there "
                "is too low for the slip-line rule to have a solution; lower kh or give the layer Ka and Kp",
                "kh",
            )
        here &= c > 0
        pressure[here] = c[here] * np.interp(sigma_v[here] / c[here], load, stress)
    return pressure


@functools.lru_cache(maxsize=256)
def _unit_profile(field: Field) -> tuple[Floats, Floats]:
    """Pressure over c against vertical stress over c, as deep as there is a solution."""
    depth, pressure, _ = march(field, 3 * field.limit_load, 24).profile
    return depth, pressure
