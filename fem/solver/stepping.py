"""Carrying a body through one stage, in steps that are cut and grown as needed."""

import functools
import logging
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from fem.model.arrays import Floats
from fem.solver.linear import dot, norm
from fem.solver.newton import newton
from fem.solver.relaxation import Ending, Rest, farthest, relax
from fem.solver.system import System

_log = logging.getLogger(__name__)

_CUTS = 2
"""Halvings of a step before dashpots are brought in."""
_RESOLUTION = 1 / 200
"""Of the stage's load: how closely a collapse is bracketed."""
_DRAG = 0.1
"""Of the force that imposes a movement: the most that dashpots may carry while it is imposed."""
_LEAST_STEP = 1e-3
_ON_THE_WAY = 50
"""Steps before the last may miss equilibrium by so many tolerances: the next step takes up what they leave."""


@dataclass
class Outcome:
    """How a stage went. The system is left in its last equilibrium."""

    status: Ending = "ok"
    fractions: list[float] = field(default_factory=lambda: [0.0])
    movements: list[float] = field(default_factory=lambda: [0.0])
    """The greatest since the stage began, at each of `fractions`."""
    pushes: list[float] = field(default_factory=list)
    """The force along the imposed movements, likewise."""
    reactions: Floats = field(default_factory=lambda: np.zeros(0))
    """By unknown. On the free ones it is the force out of balance."""
    load: float = 0.0
    """The size of the force that the stage had to redistribute."""
    mechanism: Floats | None = None
    """How the body ran away, if it did."""
    out_of_balance: float = 0.0
    """As a share of the load."""

    def followed_by(self, more: "Outcome") -> "Outcome":
        """This stage, after a further redistribution under its whole load."""
        fractions, movements, pushes = self.fractions, self.movements, self.pushes
        if more.status != "ok":
            fractions = [*fractions, more.fractions[-1]]
            movements = [*movements, movements[-1] + more.movements[-1]]
            pushes = [*pushes, more.pushes[-1]]
        return replace(more, load=max(self.load, more.load), fractions=fractions, movements=movements, pushes=pushes)


class Stepper:
    """Takes steps toward given forces: by Newton's method while that works, and against dashpots when it does not."""

    def __init__(self, system: System, elastic_movement: Callable[[], float]) -> None:
        self._system, self._elastic_movement = system, elastic_movement
        self._origin, self._failures = system.displacement, 0

    def step(
        self, external: Floats, guess: Floats, allowed: float, at_rest: float, may_cut: bool, most_drag: float = np.inf
    ) -> Rest | None:
        """Commit a step, or change nothing and say why. None asks for a smaller one.

        Newton may leave the force `allowed` out of balance, and creep the force `at_rest`.
        """
        system = self._system
        system.begin_step()
        before = system.snapshot()
        rest = None if self.is_creeping else self._by_newton(external, guess, allowed)
        if rest is None:
            if may_cut and not self.is_creeping:
                return None
            rest = relax(system, external, guess, at_rest, self._elastic_movement(), most_drag)
        if rest is None:
            return None
        moved = farthest(system.displacement - self._origin)
        if moved > system.too_far and not guess[system.free :].any() and moved > 20 * self._elastic_movement():
            rest = rest._replace(status="collapse")
        if rest.status != "ok":
            system.restore(before)
        return rest

    def _by_newton(self, external: Floats, guess: Floats, allowed: float) -> Rest | None:
        attempt = newton(self._system, external, guess, allowed)
        _log.debug("Newton %s", attempt)
        if not attempt.converged:
            self._failures += 1
            return None
        self._system.commit()
        self._failures = max(self._failures - (attempt.iterations <= 4), 0)
        return Rest("ok", attempt.increment, attempt.internal)

    @property
    def is_creeping(self) -> bool:
        return self._failures > _CUTS


def elastic_movement(system: System, *loads: Floats) -> float:
    """The greatest movement that any of these loads would cause if nothing yielded."""
    responses = (system.with_held(system.solve_elastic(load[: system.free])) for load in loads)
    return max(farthest(system.equations.spread(response)) for response in responses)


def solve_stage(
    system: System,
    external: Floats,
    imposed: Floats | None = None,
    *,
    tolerance: float,
    steps: int = 1,
    least_load: float = 0.0,
    progress: Callable[[float], None] = lambda fraction: None,
) -> Outcome:
    """Ramp from the present internal forces to `external`, while the held unknowns move by `imposed`.

    So soil that has been removed, or weakened, lets go of its load gradually. Equilibrium is met to `tolerance` of the
    stage's load, or of `least_load` if that is more.
    """
    ramp = _Ramp(system, external, imposed)
    outcome = Outcome(reactions=ramp.internal - ramp.forces(0.0))
    stepper = Stepper(system, functools.cache(lambda: elastic_movement(system, external, ramp.change, ramp.internal)))
    origin, least_load = system.displacement, max(least_load, ramp.rounding / tolerance)
    rate = ramp.elastic_rate()
    outcome.load = ramp.load(system.trial(rate / steps) if ramp.moves else ramp.internal)
    outcome.pushes.append(ramp.push(outcome.reactions))
    fraction, step, ceiling, stalled = 0.0, 1 / steps, None, False
    while fraction < 1:
        target = _next_target(fraction, step, ceiling)
        forces, load = ramp.forces(target), max(outcome.load, least_load)
        allowed = load * (tolerance if target == 1 or ceiling else min(_ON_THE_WAY * tolerance, 5e-3))
        _log.debug("load from %.4f to %.4f", fraction, target)
        is_cuttable = ceiling is None and target - fraction > _LEAST_STEP
        most_drag = _DRAG * max(load, ramp.grip(outcome.reactions)) if ramp.moves and is_cuttable else np.inf
        at_rest = allowed / 5  # what Newton leaves is local; what creep leaves is spread wide, and sand magnifies that
        rest = stepper.step(forces, (target - fraction) * rate, allowed, at_rest, is_cuttable, most_drag)
        if rest is None:
            step = (target - fraction) / 2
        elif rest.status == "ok":
            rate[: system.free], fraction = rest.increment[: system.free] / (target - fraction), target
            step = 1 / steps if stepper.is_creeping and not ramp.moves else min(1.5 * step, 1 / steps)
            ceiling = None if ceiling == fraction else ceiling
            outcome.reactions, outcome.load = rest.internal - forces, ramp.load(rest.internal)
            outcome.out_of_balance = norm(outcome.reactions[: system.free]) / (load or 1)
            outcome.fractions.append(fraction)
            outcome.movements.append(farthest(system.displacement - origin))
            outcome.pushes.append(ramp.push(outcome.reactions))
            progress(fraction)
        elif target - fraction > _RESOLUTION and (rest.status == "collapse" or not stalled):
            stalled |= rest.status != "collapse"  # one smaller step may help; a search among stalls would only be slow
            ceiling = target
        else:
            outcome.status, outcome.mechanism = rest.status, system.equations.spread(rest.increment)
            break
    return outcome


class _Ramp:
    """A stage's forces and imposed movements, from none of its change to all of it."""

    def __init__(self, system: System, external: Floats, imposed: Floats | None) -> None:
        self._system, self._external, free = system, external, system.free
        system.begin_step()
        self.internal = system.internal_forces()
        system.commit()  # stresses beyond a strength that has just been lowered are brought back to it
        self.change = system.with_held((external - self.internal)[:free])
        self.rounding = 1e-11 * max(norm(self.internal), norm(external))
        self._imposed = np.zeros_like(external) if imposed is None else imposed * (np.arange(len(imposed)) >= free)
        self.moves = bool(self._imposed.any())

    def forces(self, fraction: float) -> Floats:
        return self._external - (1 - fraction) * self.change

    def elastic_rate(self) -> Floats:
        """The whole stage's increment, if nothing were to yield."""
        system, forces = self._system, self.change[: self._system.free]
        if self.moves:
            forces = forces - system.equations.matrix(system.elastic) @ self._imposed
        system.iterations += 1
        return system.with_held(system.solve_elastic(forces)) + self._imposed

    def load(self, internal: Floats) -> float:
        """The size of the change of forces, or of the forces that the imposed movements have called up."""
        return max(norm(self.change), norm((internal - self.internal)[self._imposed != 0]))

    def grip(self, reactions: Floats) -> float:
        """The size of the forces that impose the movements."""
        return norm(reactions[self._imposed != 0])

    def push(self, reactions: Floats) -> float:
        """The force along the imposed movements."""
        return dot(reactions, np.sign(self._imposed))


def _next_target(fraction: float, step: float, ceiling: float | None) -> float:
    """A load that has failed is approached by halves, and tried once more from close by."""
    if ceiling is not None:
        return ceiling if ceiling - fraction <= _RESOLUTION else (fraction + ceiling) / 2
    return 1.0 if fraction + step > 1 - 1e-9 else fraction + step
