"""Rigid blocks that translate, parted by slip lines that radiate from an apex on the ground."""

import math

import numpy as np

from fem_velocity._motion import Floats, Lines, Mask, Mechanism, Motions, Points, swept
from fem_velocity._problem import Problem

# Thinner blocks, or speeds further apart, would leave only round-off in the work equation.
_THINNEST = 1e-7
_CONTRAST = 1e3


def translate(
    problem: Problem, front: Floats, back: Floats, apex: Floats, corners: Points, *, on_layer: bool = False
) -> Motions:
    """Blocks on a slip line from the station `back`, through `corners`, to the station `front`.

    With `on_layer`, the front block's base has the strength of the interface.
    """
    nodes = np.column_stack([problem.point(back), corners, problem.point(front)])
    top = problem.point(apex)[:, None]
    rays, bases = nodes - top, np.diff(nodes)
    area = swept(rays[:, :-1], rays[:, 1:])
    strengths = [problem.soil] * corners.shape[1] + [problem.interface if on_layer else problem.soil]
    c, tan_phi = np.array(strengths).T
    velocity, compatible = _hodograph(bases / abs(bases) * np.exp(-1j * np.arctan(tan_phi)), rays[:, 1:-1], problem)
    rows = np.flatnonzero(
        compatible
        & (area.min(axis=1) > _THINNEST * abs(rays).max(axis=1) ** 2)
        & problem.holds(corners).all(axis=1)
        & _clear_of_toe(nodes[:, :-1], nodes[:, 1:])
        & _clear_of_toe(top, corners)
    )
    front, back, apex, area = (part[rows] for part in (front, back, apex, area))
    nodes, top, rays, bases, velocity = (part[rows] for part in (nodes, top, rays, bases, velocity))

    # Only the two end blocks reach the ground, which may bend between the apex and their ends.
    behind, before = problem.ground(apex, back), problem.ground(front, apex)
    for block, ground in ((0, behind - top), (-1, before - top)):
        area[:, block] += swept(ground[:, :-1], ground[:, 1:]).sum(axis=1)
    ends = velocity[:, [0, -1]]
    (surcharged, _), (under_strip, _) = problem.loaded(np.column_stack([apex, front]), np.column_stack([back, apex]))
    load = problem.surcharge * surcharged + problem.pressure * under_strip
    jumps, radials = np.diff(velocity), rays[:, 1:-1]
    sliding = (velocity * bases.conj()).real  # V cos(phi) L

    lines = None
    if problem.reinforced:
        start = np.column_stack([nodes[:, :-1], np.broadcast_to(top, radials.shape)])
        chords = np.column_stack([bases, radials])
        stretch = problem.stretch(chords, np.column_stack([velocity, jumps]))
        lines = Lines(start, np.column_stack([nodes[:, 1:], nodes[:, 1:-1]]), stretch, stretch)

    def first() -> Mechanism:
        outlines = [np.append(top[0], nodes[0, block : block + 2]) for block in range(len(strengths))]
        outlines[0] = np.append(behind[0], outlines[0][2:])
        outlines[-1] = np.append(outlines[-1], before[0])
        return Mechanism(slip_line=nodes[0], outlines=outlines, velocities=velocity[0])

    dragged = on_layer and problem.tension
    return Motions(
        rows=rows,
        weight=problem.gamma * (area * problem.power(velocity)).sum(axis=1),
        surcharge=problem.surcharge * (surcharged * problem.power(ends)).sum(axis=1),
        strip=(under_strip * problem.power(ends)).sum(axis=1),
        gross=problem.gamma * (area * abs(velocity)).sum(axis=1) + (load * abs(ends)).sum(axis=1),
        cohesion=(sliding * c).sum(axis=1) + problem.soil.c * abs((jumps * radials.conj()).real).sum(axis=1),
        lines=lines,
        dragged=(nodes[:, -2], -problem.tension * velocity[:, -1].real) if dragged else None,
        first=first,
    )


def _hodograph(heading: Points, radials: Points, problem: Problem) -> tuple[Points, Mask]:
    """Each block's velocity, given its direction, and whether every jump between blocks can open at phi."""
    behind, ahead = heading[:, :-1], heading[:, 1:]
    turn, dilation = swept(ahead, behind), np.exp(1j * problem.soil.phi)
    ratio = np.full(radials.shape, math.nan)
    for jump in (radials / dilation, -radials * dilation):  # the block ahead slips down the line, or up it
        across = swept(jump, ahead)
        speed = swept(jump, behind) / across
        ratio = np.where((speed > 0) & (turn * across >= 0), speed, ratio)
    speeds = np.cumprod(np.column_stack([np.ones(len(heading)), ratio]), axis=1)
    return speeds * heading, speeds.max(axis=1) < _CONTRAST * speeds.min(axis=1)


def _clear_of_toe(start: Points, end: Points) -> Mask:
    """Whether no line between points of the soil passes through the air above the toe."""
    spans_toe = (start.real < 0) != (end.real < 0)
    return ~(spans_toe & (swept(start, end) * (end.real - start.real) > 0)).any(axis=1)
