"""Newton's method with a line search, for one increment."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fem.model.arrays import Floats
from fem.solver.linear import SingularMatrixError, dot, norm
from fem.solver.system import System

_ROUNDING = 4e-16
_SEARCHES = 6
_CAUTION = 3e-3
"""Of the elastic stiffness. Added to the tangent alone, it keeps a few yielding points from steering the whole step
(Levenberg and Marquardt). It fades as full steps succeed, and never alters the answer."""


class Attempt(NamedTuple):
    """Where the iterations ended. It is the system's last trial, and has not been committed."""

    converged: bool
    increment: Floats
    internal: Floats
    iterations: int

    def __str__(self) -> str:
        return f"{'converged' if self.converged else 'failed'} in {self.iterations}"


class _Point(NamedTuple):
    increment: Floats
    internal: Floats
    residual: Floats
    error: float


def newton(system: System, external: Floats, guess: Floats, allowed: float, viscosity: float = 0.0) -> Attempt:
    """Seek the increment that balances `external` to within `allowed`. The held part of `guess` is kept.

    With a viscosity, dashpots resist the increment. It gives up after a few iterations without clear progress.
    """

    def evaluate(increment: Floats) -> _Point:
        internal = system.trial(increment)
        residual = (external - internal)[: system.free]
        if viscosity:
            residual -= viscosity * (system.dashpots @ increment)
        return _Point(increment, internal, residual, norm(residual))

    point = evaluate(guess)
    reach = max(system.size / 10, np.abs(guess).max(initial=0))
    least_caution, patience = (min(viscosity, _CAUTION), 3) if viscosity else (_CAUTION, 6)
    caution = viscosity or (0.0 if system.is_symmetric else _CAUTION)
    best, waited, iterations = point.error, 0, 0
    while not point.error <= allowed + _ROUNDING * norm(system.diagonal * point.increment[: system.free]):
        if waited >= patience or not np.isfinite(point.error):
            return Attempt(False, point.increment, point.internal, iterations)
        iterations += 1
        try:
            direction = system.solve_tangent(point.residual, viscosity + caution)
        except SingularMatrixError:
            return Attempt(False, point.increment, point.internal, iterations)
        # A mechanism has only the floor of a stiffness, and would be sent so far that rounding hides every force.
        shrink = min(reach / max(np.abs(direction).max(), 1e-300), 1.0)
        point, length = _search(evaluate, point, system.with_held(shrink * direction))
        if shrink * length < 0.3:
            caution = max(3 * caution, least_caution)
        elif length == 1:
            caution /= 5
        best, waited = (point.error, 0) if point.error < 0.7 * best else (best, waited + 1)
    return Attempt(True, point.increment, point.internal, iterations)


def _search(evaluate: Callable[[Floats], _Point], start: _Point, step: Floats) -> tuple[_Point, float]:
    """How far along the step the residual does little work on it: where the energy is least, if there is one."""
    direction = step[: len(start.residual)]
    point, length = evaluate(start.increment + step), 1.0
    first = dot(direction, start.residual)
    if first <= 0:  # non-associated flow has no energy, and its step may point uphill: watch the residual instead
        while length > 0.01 and not point.error < start.error:
            length /= 4
            point = evaluate(start.increment + length * step)
        return point, length
    low, high, work_low, work_high = 0.0, 1.0, first, dot(direction, point.residual)
    if work_high >= -0.5 * first or point.error < 0.5 * start.error:
        return point, length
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
    return point, length
