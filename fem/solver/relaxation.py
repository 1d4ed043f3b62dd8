"""Letting a body creep to rest against dashpots, where Newton's method alone finds no way.

Non-associated soil can be unstable in places while it stands as a whole, and then no equilibrium lies near the last
one. Dashpots carry the excess force while the soil moves on; they are weakened for as long as each creep step
converges. Either the force in them dies away, or it does not however far the body moves: that is a collapse, and it
is told by the movement, not by a count of iterations.
"""

import logging
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from fem.elements.block import by_node
from fem.model.arrays import Floats
from fem.solver.linear import dot, norm
from fem.solver.newton import newton
from fem.solver.system import System

_log = logging.getLogger(__name__)

Ending: TypeAlias = Literal["ok", "collapse", "not-converged"]

_MOST_ITERATIONS = 5000
_NEAR = 1.5
"""Times the elastic movement under the whole load. Nothing nearer is taken for a collapse."""


class Rest(NamedTuple):
    """How the creep ended. It has been committed, whatever its status."""

    status: Ending
    increment: Floats
    internal: Floats


def farthest(displacement: Floats) -> float:
    """The greatest movement of a node."""
    return float(np.hypot(*by_node(displacement).T).max())


def relax(
    system: System, external: Floats, guess: Floats, allowed: float, elastic_movement: float, most_drag: float = np.inf
) -> Rest | None:
    """Creep under `external` until the dashpots carry no more than `allowed`. The held part of `guess` is imposed.

    An imposed movement drags the soil along through the dashpots, and soil that has been dragged too far does not come
    back. If they would carry more than `most_drag`, nothing is committed, and None asks for a smaller step.
    """
    free, last_iteration = system.free, system.iterations + _MOST_ITERATIONS
    watch = _RunawayWatch(system, elastic_movement)
    total, viscosity, wary = np.zeros_like(guess), 0.03, 0
    internal = system.trial(guess)
    carried = norm((external - internal)[:free])
    for _ in range(_MOST_ITERATIONS):
        # While a movement is imposed, the dashpots resist only what departs from the guess: steady flow meets no drag.
        is_driven = bool(guess[free:].any())
        forces = external + system.with_held(viscosity * (system.dashpots @ guess)) if is_driven else external
        step = newton(system, forces, guess, max(min(carried, most_drag), allowed) / 2, viscosity)
        _log.debug("creep at viscosity %.2g, %.3g tolerances out: %s", viscosity, carried / (allowed or 1), step)
        if system.iterations > last_iteration or viscosity > 1e6:
            break
        if not step.converged:
            viscosity, wary = 3 * viscosity, 3
            guess = guess / 3 if total.any() else guess
            continue
        left_over = (external - step.internal)[:free]
        if is_driven and norm(left_over) > most_drag:
            return None
        system.commit()
        total, internal = total + step.increment, step.internal
        before, carried = carried, norm(left_over)
        if carried <= allowed:
            return Rest("ok", total, internal)
        if watch.has_run_away(total, left_over):
            return Rest("collapse", total, internal)
        easing = 4 if step.iterations <= 2 else 2 if step.iterations <= 4 else 1
        viscosity, wary = max(viscosity / easing ** (0.25 if wary > 0 else 1), 1e-10), wary - 1
        speed = 0.0 if is_driven else min(carried / before, 1.0)
        guess = system.with_held(speed * step.increment[:free])
    return Rest("not-converged", total, internal)


class _RunawayWatch:
    """Follows the force that drives the creep, to see whether it would ever be spent."""

    def __init__(self, system: System, elastic_movement: float) -> None:
        self._system, self._near = system, max(_NEAR * elastic_movement, 2e-3 * system.size)
        self._steps = 0
        self._path: list[tuple[float, int, Floats]] = []

    def has_run_away(self, total: Floats, left_over: Floats) -> bool:
        self._steps += 1
        distance = farthest(self._system.equations.spread(total))
        if not self._path or distance > 1.2 * self._path[-1][0]:
            self._path.append((distance, self._steps, left_over))
        halfway = [point for point in self._path if point[0] <= distance / 2]
        if distance < self._near or not halfway:
            return False
        then, steps_then, force_then = halfway[-1]
        if distance < 30 * self._near and self._steps - steps_then < 4:
            return False  # while it gathers speed it is cheap to follow, and may yet close a gap
        movement = total[: self._system.free]
        drive, drive_then = dot(left_over, movement), dot(force_then, movement)
        # At the rate at which the drive has fallen, it would last for a further drive / rate.
        rate = (drive_then - drive) / (distance - then)
        return drive > 0 and drive > rate * max(self._system.size / 2, 10 * distance)
