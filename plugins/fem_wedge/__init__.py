"""Earth pressure by trial wedges: the improved two-plane wedge, the ordinary wedge and two code methods."""

from __future__ import annotations

import importlib
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import fem
from fem_wedge._model import Backfill, Foundation, Required, Soil, Wall, Wedge

if TYPE_CHECKING:
    from fem_wedge._result import WedgeResult
    from fem_wedge._search import Floats

__all__ = ["Backfill", "Foundation", "Required", "Soil", "Wall", "Wedge", "WedgeResult"]


if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name != "WedgeResult":
            raise AttributeError(f"module '{__name__}' has no attribute '{name}'")
        return importlib.import_module("fem_wedge._result").WedgeResult


def _run(model: Wedge) -> fem.Result:
    """Every `fem` command imports this package, so whatever needs NumPy waits until it is called."""
    from fem_wedge._solve import solve

    return solve(model)


def _limit(face: fem.WallFace, *, passive: bool) -> Floats:
    from fem_wedge._limits import maximum, minimum

    return maximum(face) if passive else minimum(face)


@fem.hookimpl
def fem_analyses() -> list[fem.Analysis]:
    return [
        fem.Analysis(
            name="wedge",
            description="Earth thrust by trial wedges, and the stability of an L or inverted-T wall",
            model=Wedge,
            solve=_run,
            examples={path.stem: path for path in sorted(Path(__file__).with_name("examples").glob("*.toml"))},
        )
    ]


@fem.hookimpl
def fem_limit_pressures() -> list[fem.LimitRule]:
    return [
        fem.LimitRule(
            name="wedge",
            description="Coulomb's plane wedge, with cohesion, wall friction, adhesion and kh",
            minimum=partial(_limit, passive=False),
            maximum=partial(_limit, passive=True),
        )
    ]


@fem.hookimpl
def fem_counterparts() -> list[fem.Counterpart]:
    from fem_wedge._counterpart import COUNTERPART

    return [COUNTERPART]
