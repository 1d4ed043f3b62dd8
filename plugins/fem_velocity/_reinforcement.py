"""The work that reinforcement absorbs where slip lines stretch it."""

from typing import NamedTuple

import numpy as np

from fem_velocity._motion import Floats, Ints, Lines, Motions
from fem_velocity._problem import Layers, Problem


class Crossings(NamedTuple):
    """One entry for each place at which a trial stretches a discrete layer."""

    trial: Ints
    layer: Ints
    x: Floats
    stretch: Floats
    pull_out: Floats


def dissipation(problem: Problem, motions: Motions) -> Floats:
    if motions.lines is None:
        return np.zeros(len(motions.rows))
    if not problem.layers:
        return problem.smeared * _smeared_stretch(problem, motions.lines)
    cut = crossings(problem, problem.layers, motions)
    force = np.minimum(problem.layers.strength[cut.layer], cut.pull_out)
    return np.bincount(cut.trial, force * cut.stretch, len(motions.rows)).astype(float)


def factor_needed(problem: Problem, motions: Motions, work: Floats) -> Floats:
    """The factor on rupture strength at which each trial absorbs `work`; infinite if none is enough."""
    if not problem.layers:
        return work / dissipation(problem, motions)
    cut = crossings(problem, problem.layers, motions)
    strength, count = problem.layers.strength[cut.layer], len(work)
    pulled = cut.pull_out <= 0
    # A higher factor makes more layers pull out, which raises it again: this ends within a pass for each layer.
    while True:
        friction = np.bincount(cut.trial, np.where(pulled, cut.pull_out * cut.stretch, 0), count)
        factor = (work - friction) / np.bincount(cut.trial, np.where(pulled, 0, strength * cut.stretch), count)
        more = ~pulled & (factor[cut.trial] * strength > cut.pull_out)
        if not more.any():
            return factor
        pulled |= more


def crossings(problem: Problem, layers: Layers, motions: Motions) -> Crossings:
    assert motions.lines is not None
    start, end, stretch_start, stretch_end = (part.ravel() for part in motions.lines)
    # A line that ends on a layer from above slides on it, and does not cut it.
    levels = layers.level - 1e-9 * problem.height
    at_start, at_end = np.searchsorted(levels, start.imag), np.searchsorted(levels, end.imag)
    count = np.abs(at_end - at_start)
    line = np.repeat(np.arange(len(start)), count)
    layer = (np.minimum(at_start, at_end) - np.cumsum(count) + count)[line] + np.arange(len(line))
    chord = (end - start)[line]
    share = (layers.level[layer] - start.imag[line]) / chord.imag
    x = start.real[line] + share * chord.real
    stretch = stretch_start[line] + share * (stretch_end - stretch_start)[line]
    trial = line // motions.lines.start.shape[1]
    if motions.dragged:
        kink, rate = motions.dragged
        trial = np.append(trial, np.arange(len(kink)))
        layer = np.append(layer, np.searchsorted(levels, kink.imag) - 1)
        x, stretch = np.append(x, kink.real), np.append(stretch, rate)
    taut = stretch > 0
    return Crossings(trial[taut], layer[taut], x[taut], stretch[taut], pull_out(problem, layers, layer[taut], x[taut]))


def pull_out(problem: Problem, layers: Layers, layer: Ints, x: Floats) -> Floats:
    """What both sides of a layer can hold beyond x, under the weight of the soil alone."""
    level, length = layers.level[layer], layers.length[layer]
    depth, endless = problem.height - level, np.isinf(length)
    run = depth * problem.batter
    far = np.where(endless, 0, length)
    near = np.minimum(x - level * problem.batter, far)

    def cover(distance: Floats) -> Floats:
        """The area of soil over the layer, from the face to this distance."""
        under_face = np.minimum(distance, run)
        return depth * (distance - under_face) + (under_face**2 / (2 * problem.batter) if problem.batter else 0)

    c, tan_phi = problem.interface
    return np.where(endless, np.inf, 2 * (c * (far - near) + problem.gamma * tan_phi * (cover(far) - cover(near))))


def _smeared_stretch(problem: Problem, lines: Lines) -> Floats:
    """The integral over height of the rate of stretch, where it is positive and inside the reinforced zone."""
    start, end, stretch_start, stretch_end = lines
    limits = [(stretch_start, stretch_end), (start.imag, end.imag)]
    if problem.length < np.inf:
        spare_start, spare_end = (problem.length + at.imag * problem.batter - at.real for at in (start, end))
        limits.append((spare_start, spare_end))
    first, last = np.zeros(start.shape), np.ones(start.shape)
    for before, after in limits:  # keep the part of each line on which all of these are positive
        zero = before / (before - after)
        first = np.maximum(first, np.where(before >= 0, 0, np.where(after < 0, 1, zero)))
        last = np.minimum(last, np.where(after >= 0, 1, np.where(before < 0, 0, zero)))
    mean = stretch_start + (stretch_end - stretch_start) * (first + last) / 2
    return (mean * np.maximum(last - first, 0) * np.abs(end.imag - start.imag)).sum(axis=1)
