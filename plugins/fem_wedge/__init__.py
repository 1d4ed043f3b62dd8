"""Earth pressure by trial wedges: the improved two-plane wedge, the ordinary wedge and two code methods."""

import importlib
from pathlib import Path
from typing import TYPE_CHECKING, Any

import fem
from fem_wedge._model import Backfill, Foundation, Required, Soil, Wall, Wedge

if TYPE_CHECKING:
    from fem_wedge._result import WedgeResult

__all__ = ["Backfill", "Foundation", "Required", "Soil", "Wall", "Wedge", "WedgeResult"]


def _load(module: str) -> Any:
    """Every `fem` command imports this package, so whatever needs NumPy waits until it is called."""
    return importlib.import_module(f"{__name__}.{module}")


@fem.hookimpl
def fem_analyses() -> list[fem.Analysis]:
    return [
        fem.Analysis(
            name="wedge",
            description="Earth thrust by trial wedges, and the stability of an L or inverted-T wall",
            model=Wedge,
            solve=lambda model: _load("_solve").solve(model),
            examples={path.stem: path for path in sorted(Path(__file__).with_name("examples").glob("*.toml"))},
        )
    ]


@fem.hookimpl
def fem_limit_pressures() -> list[fem.LimitRule]:
    return [
        fem.LimitRule(
            name="wedge",
            description="Coulomb's plane wedge, with cohesion, wall friction, adhesion and kh",
            minimum=lambda face: _load("_limits").minimum(face),
            maximum=lambda face: _load("_limits").maximum(face),
        )
    ]


@fem.hookimpl
def fem_counterparts() -> list[fem.Counterpart]:
    from fem_wedge._counterpart import COUNTERPART

    return [COUNTERPART]


if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name != "WedgeResult":
            raise AttributeError(f"module '{__name__}' has no attribute '{name}'")
        return _load("_result").WedgeResult
