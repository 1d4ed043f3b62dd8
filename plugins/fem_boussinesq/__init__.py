"""Wheel, point, line, strip and patch loads behind a wall, from Boussinesq's elastic solution."""

import importlib
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import fem
from fem_boussinesq._model import (
    Factors,
    LineLoad,
    PatchLoad,
    PointLoad,
    Soil,
    Stem,
    StripLoad,
    Vehicle,
    Wall,
    WheelLoad,
)

if TYPE_CHECKING:
    from fem_boussinesq._fitting import fit_factor
    from fem_boussinesq._result import WheelLoadResult
    from fem_boussinesq._stresses import code_pressure, line_pressure, patch_pressure, point_pressure, strip_pressure

__all__ = [
    "Factors",
    "LineLoad",
    "PatchLoad",
    "PointLoad",
    "Soil",
    "Stem",
    "StripLoad",
    "Vehicle",
    "Wall",
    "WheelLoad",
    "WheelLoadResult",
    "code_pressure",
    "fit_factor",
    "line_pressure",
    "patch_pressure",
    "point_pressure",
    "strip_pressure",
]


def _load(module: str, name: str) -> Any:
    return getattr(importlib.import_module(f"{__name__}.{module}"), name)


def _on_call(module: str, name: str) -> Callable[..., Any]:
    """A function whose module, and NumPy with it, loads at the first call."""
    return lambda *arguments: _load(module, name)(*arguments)


if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in __all__:
            raise AttributeError(f"module '{__name__}' has no attribute '{name}'")
        return _load({"WheelLoadResult": "_result", "fit_factor": "_fitting"}.get(name, "_stresses"), name)


@fem.hookimpl
def fem_analyses() -> list[fem.Analysis]:
    examples = Path(__file__).parent / "examples"
    return [
        fem.Analysis(
            name="wheel-load",
            description="Wheels and other surface loads behind a precast unit: shear and moment down its stem",
            model=WheelLoad,
            solve=_on_call("_analysis", "solve"),
            examples={name: examples / f"{name}.toml" for name in ("wheel-load", "yard-loads")},
        )
    ]


@fem.hookimpl
def fem_surcharge_pressures() -> list[fem.SurchargeRule]:
    return [
        fem.SurchargeRule(
            name="boussinesq",
            description="Horizontal stress of a strip load in an elastic half-space, for a wall that yields",
            pressure=_on_call("_rules", "yielding_wall_pressure"),
        ),
        fem.SurchargeRule(
            name="boussinesq-rigid",
            description="Twice the half-space stress of a strip load, for a smooth wall that does not move",
            pressure=_on_call("_rules", "rigid_wall_pressure"),
        ),
    ]


@fem.hookimpl
def fem_subgrade_moduli() -> list[fem.ModulusRule]:
    return [
        fem.ModulusRule(
            name="boussinesq",
            description="Elastic ground, compressed by the Boussinesq spread of a uniform pressure on the face",
            modulus=_on_call("_rules", "elastic_modulus"),
        )
    ]


@fem.hookimpl
def fem_counterparts() -> list[fem.Counterpart]:
    from fem_boussinesq._counterpart import COUNTERPART

    return [COUNTERPART]
