"""Carrying a body through one stage, in steps that are cut and grown as needed."""

import functools
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from fem.model.arrays import Floats
from fem.results.result import Status
from fem.solver.linear import norm
from fem.solver.newton import newton
from fem.solver.relaxation import TRACE, Rest, farthest, relax
from fem.solver.system import System

_CUTS = 2
"""Halvings of a step before dashpots are brought in."""
_RESOLUTION = 1 / 200
"""Of the stage's load: how closely a collapse is bracketed."""
_ON_THE_WAY = 100
"""Steps before the last may miss equilibrium by so many tolerances: the next step takes up what they leave."""


@dataclass
class Outcome:
    """How a stage went. The system is left in its last equilibrium."""

    status: Status = "ok"
    fractions: list[float] = field(default_factory=lambda: [0.0])
    movements: list[float] = field(default_factory=lambda: [0.0])
    """The greatest since the stage began, at each of `fractions`."""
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
        fractions = self.fractions if more.status == "ok" else [*self.fractions, more.fractions[-1]]
        movements = (
            self.movements if more.status == "ok" else [*self.movements, self.movements[-1] + more.movements[-1]]
        )
        return replace(more, fractions=fractions, movements=movements, load=max(self.load, more.load))


class Stepper:
    """Takes steps toward given forces: by Newton's method while that works, and against dashpots when it does not."""

    def __init__(self, system: System, elastic_movement: Callable[[], float]) -> None:
        self._system, self._elastic_movement = system, elastic_movement
        self._failures = 0

    def step(self, external: Floats, guess: Floats, allowed: float, may_cut: bool) -> Rest | None:
        """Commit a step, or change nothing and say why. None asks for a smaller one."""
        system = self._system
        system.begin_step()
        if self._failures <= _CUTS:
            attempt = newton(system, external, guess, allowed)
            if TRACE:
                print(f"  newton ok={attempt.converged} it={attempt.iterations}")
            if attempt.converged:
                system.commit()
                self._failures = max(self._failures - 1, 0) if attempt.iterations <= 4 else self._failures
                return Rest("ok", attempt.increment, attempt.internal)
            self._failures += 1
            if may_cut and self._failures <= _CUTS:
                return None
        before = system.snapshot()
        rest = relax(system, external, guess, allowed, self._elastic_movement())
        if rest.status != "ok":
            system.restore(before)
        return rest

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
    steps: int = 1,
    tolerance: float = 1e-5,
    least_load: float = 0.0,
    progress: Callable[[float], None] = lambda fraction: None,
) -> Outcome:
    """Ramp from the present internal forces to `external`, while the held unknowns move by `imposed`.

    So soil that has been removed, or weakened, lets go of its load gradually. Equilibrium is met to `tolerance` of the
    stage's load, or of `least_load` if that is more.
    """
    free, origin = system.free, system.displacement
    system.begin_step()
    start = system.internal_forces()
    system.commit()
    internal = start.copy()
    start[free:] = external[free:]  # a load on a held unknown goes straight into its reaction
    change = external - start
    push, rate = change[:free], np.zeros_like(change)
    if imposed is not None and imposed[free:].any():
        rate[free:] = imposed[free:]
        push = push - system.equations.matrix(system.elastic) @ rate
    rate[:free] = system.solve_elastic(push)
    system.iterations += 1
    imposed_rate = rate[free:].copy()
    outcome = Outcome(reactions=internal - start, load=norm(change[:free]))
    rounding = 1e-11 * max(norm(start), norm(external))
    stepper = Stepper(system, functools.cache(lambda: elastic_movement(system, external, change, start)))

    fraction, step, ceiling = 0.0, 1 / steps, None
    while fraction < 1:
        target = _next_target(fraction, step, ceiling)
        forces, guess = start + target * change, (target - fraction) * rate
        guess[free:] = (target - fraction) * imposed_rate
        if imposed_rate.any():  # the load is whatever the imposed movement calls up
            called_up = (system.trial(guess) - internal)[free:][imposed_rate != 0]
            outcome.load = max(norm(change[:free]), norm(called_up))
        allowed = tolerance * max(outcome.load, least_load) * (1 if target == 1 else _ON_THE_WAY) + rounding
        if TRACE:
            print(f" step {fraction:.4f} -> {target:.4f}")
        rest = stepper.step(forces, guess, allowed, may_cut=ceiling is None)
        if rest is None:
            step = (target - fraction) / 2
        elif rest.status == "ok":
            rate, fraction = rest.increment / (target - fraction), target
            step = 1 / steps if stepper.is_creeping else min(1.5 * step, 1 / steps)
            ceiling = None if ceiling == fraction else ceiling
            outcome.fractions.append(fraction)
            outcome.movements.append(farthest(system.displacement - origin))
            outcome.reactions = rest.internal - forces
            outcome.out_of_balance = norm(outcome.reactions[:free]) / (
                max(outcome.load, least_load) + rounding / tolerance or 1
            )
            progress(fraction)
        elif target - fraction > _RESOLUTION:
            ceiling = target
        else:
            outcome.status, outcome.mechanism = rest.status, system.equations.spread(rest.increment)
            break
    return outcome


def _next_target(fraction: float, step: float, ceiling: float | None) -> float:
    """A load that has failed is approached by halves, and tried once more from close by."""
    if ceiling is not None:
        return ceiling if ceiling - fraction <= _RESOLUTION else (fraction + ceiling) / 2
    return 1.0 if fraction + step > 1 - 1e-9 else fraction + step
