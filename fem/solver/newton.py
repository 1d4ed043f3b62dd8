"""Newton's method with a line search, for one increment."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fem.model.arrays import Floats
from fem.solver.linear import SingularMatrixError, dot, norm
from fem.solver.system import System

_ROUNDING = 4e-16
_SEARCHES = 6


class Attempt(NamedTuple):
    """Where the iterations ended. It is the system's last trial, and has not been committed."""

    converged: bool
    increment: Floats
    internal: Floats
    iterations: int


class _Point(NamedTuple):
    increment: Floats
    internal: Floats
    residual: Floats
    error: float


def newton(
    system: System, external: Floats, guess: Floats, allowed: float, viscosity: float = 0, patience: int = 5
) -> Attempt:
    """Seek the increment that balances `external` to within `allowed`. The held part of `guess` is kept.

    With a viscosity, dashpots resist the increment. It gives up after `patience` iterations without clear progress.
    """

    def evaluate(increment: Floats) -> _Point:
        internal = system.trial(increment)
        residual = (external - internal)[: system.free]
        if viscosity:
            residual -= viscosity * (system.dashpots @ increment)
        return _Point(increment, internal, residual, norm(residual))

    point = evaluate(guess)
    reach = max(system.size / 10, np.abs(guess).max(initial=0))
    best, waited, iterations = point.error, 0, 0
    while not point.error <= allowed + _ROUNDING * norm(system.diagonal * point.increment[: system.free]):
        if waited >= patience or not np.isfinite(point.error):
            return Attempt(False, point.increment, point.internal, iterations)
        iterations += 1
        try:
            direction = system.factor_tangent(viscosity)(point.residual)
        except SingularMatrixError:
            return Attempt(False, point.increment, point.internal, iterations)
        # A mechanism has only the floor of a stiffness, and would be sent so far that rounding hides every force.
        direction *= min(reach / max(np.abs(direction).max(), 1e-300), 1.0)
        point = _search(evaluate, point, direction, system.with_held(direction))
        best, waited = (point.error, 0) if point.error < 0.7 * best else (best, waited + 1)
    return Attempt(True, point.increment, point.internal, iterations)


def _search(evaluate: Callable[[Floats], _Point], start: _Point, direction: Floats, step: Floats) -> _Point:
    """A point along the step at which the residual does little work on it: the least energy, if there is an energy."""
    point = evaluate(start.increment + step)
    first = dot(direction, start.residual)
    if first <= 0:  # non-associated flow has no energy, and its step may point uphill: watch the residual instead
        for halvings in range(1, 4):
            if point.error < start.error:
                break
            point = evaluate(start.increment + step / 3**halvings)
        return point
    low, high, work_low, work_high = 0.0, 1.0, first, dot(direction, point.residual)
    if work_high >= -0.5 * first or point.error < 0.5 * start.error:
        return point
    for _ in range(_SEARCHES):
        share = work_low / (work_low - work_high) if np.isfinite(work_high) else 0.0
        length = low + (high - low) * min(max(share, 0.1), 0.9)
        point = evaluate(start.increment + length * step)
        work = dot(direction, point.residual)
        if abs(work) <= 0.5 * first:
            break
        if work > 0:
            low, work_low = length, work
        else:
            high, work_high = length, work
    return point
