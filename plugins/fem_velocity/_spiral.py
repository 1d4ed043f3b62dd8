"""One block that rotates on a log spiral, which is a circle at phi = 0."""

import math

import numpy as np

from fem_velocity._motion import Floats, Lines, Mechanism, Motions, swept
from fem_velocity._problem import Problem

_CHORDS = np.linspace(0, 1, 25)  # only to find where layers are cut: weight and cohesion are in closed form


def rotate(problem: Problem, front: Floats, back: Floats, sweep: Floats) -> Motions:
    """Spirals that run clockwise through `sweep` radians, from the station `back` to the station `front`."""
    c, tan_phi = problem.soil
    growth = complex(tan_phi, -1)  # the ray from the centre is `ray * exp(growth * angle turned)`
    entry, turn = problem.point(back), np.exp(growth * sweep)
    ray = (problem.point(front) - entry) / (turn - 1)
    centre = entry - ray
    heading = np.angle(growth * ray)
    descent = np.minimum(heading + math.pi, sweep)
    lowest = (centre + ray * np.exp(growth * descent)).imag
    to_toe = -np.angle(-centre / ray) % math.tau
    rows = np.flatnonzero(
        (heading < 0)
        & (heading - sweep - problem.soil.phi > -1.5 * math.pi)  # the front moves outward
        & (lowest >= -problem.stratum - 1e-9 * problem.height)
        & ((front >= 0) | ((to_toe <= sweep) & (abs(centre) <= abs(ray) * np.exp(tan_phi * to_toe))))
    )
    front, back, sweep, ray, centre, descent = (part[rows] for part in (front, back, sweep, ray, centre, descent))

    # The first moment of area about the centre: the spiral's sector, and triangles to the ground.
    ground = problem.ground(front, back) - centre[:, None]
    moment = abs(ray) ** 2 * ray * np.expm1((growth + 2 * tan_phi) * sweep) / (3 * (growth + 2 * tan_phi))
    moment += (swept(ground[:, :-1], ground[:, 1:]) * (ground[:, :-1] + ground[:, 1:])).sum(axis=1) / 3
    spin = -1j / abs(ray)
    surcharge, strip = (length * spin * (middle - centre) for length, middle in problem.loaded(front, back))

    lines = None
    if problem.reinforced:  # past its lowest point the spiral only compresses layers
        rays = ray[:, None] * np.exp(growth * descent[:, None] * _CHORDS)
        points, velocity = centre[:, None] + rays, spin[:, None] * rays
        stretch = problem.counted(-velocity.real, growth * rays, velocity)
        lines = Lines(points[:, :-1], points[:, 1:], stretch[:, :-1], stretch[:, 1:])

    def first() -> Mechanism:
        rays = ray[0] * np.exp(growth * np.linspace(0, sweep[0], 61))
        outline = centre[0] + np.append(rays, ground[0])
        return Mechanism(slip_line=centre[0] + rays, outlines=[outline], velocities=spin[0] * rays, centre=centre[0])

    return Motions(
        rows=rows,
        weight=problem.gamma * problem.power(spin * moment),
        surcharge=problem.surcharge * problem.power(surcharge),
        strip=problem.power(strip),
        gross=problem.gamma * abs(spin * moment) + problem.surcharge * abs(surcharge) + problem.pressure * abs(strip),
        cohesion=c * abs(ray) * (np.expm1(2 * tan_phi * sweep) / (2 * tan_phi) if tan_phi else sweep),
        lines=lines,
        first=first,
    )
