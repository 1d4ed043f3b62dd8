"""Upper bounds for plain and reinforced slopes and walls, by the velocity-field method."""

from __future__ import annotations

import importlib
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import fem
from fem_velocity._model import Interface, Layer, Reinforcement, Slope, Soil, StripLoad, VelocityField

if TYPE_CHECKING:
    from fem_velocity._motion import Floats
    from fem_velocity._result import VelocityFieldResult

__all__ = ["Interface", "Layer", "Reinforcement", "Slope", "Soil", "StripLoad", "VelocityField", "VelocityFieldResult"]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name != "VelocityFieldResult":
            raise AttributeError(f"module 'fem_velocity' has no attribute '{name}'")
        return importlib.import_module("fem_velocity._result").VelocityFieldResult


def _run(model: VelocityField) -> fem.Result:
    from fem_velocity._solve import solve

    return solve(model)


def _limit(face: fem.WallFace, *, passive: bool) -> Floats:
    from fem_velocity._pressures import limit_pressure

    return limit_pressure(face, passive=passive)


@fem.hookimpl
def fem_analyses() -> list[fem.Analysis]:
    folder = Path(__file__).parent / "examples"
    return [
        fem.Analysis(
            name="velocity-field",
            description="Upper bounds for plain and reinforced slopes and walls",
            model=VelocityField,
            solve=_run,
            examples={name: folder / f"{name}.toml" for name in ("velocity-field", "reinforced-wall")},
        )
    ]


@fem.hookimpl
def fem_limit_pressures() -> list[fem.LimitRule]:
    description = "Active and passive pressure from a mechanism of two wedges and a log-spiral fan"
    return [
        fem.LimitRule(
            name="velocity-field",
            description=description,
            minimum=partial(_limit, passive=False),
            maximum=partial(_limit, passive=True),
        )
    ]


@fem.hookimpl
def fem_counterparts() -> list[fem.Counterpart]:
    from fem_velocity._counterpart import COUNTERPART

    return [COUNTERPART]
