"""The plugin's hooks. Every `fem` command imports them, so whatever needs NumPy waits until it is called."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import fem
from fem_boussinesq._model import WheelLoad

if TYPE_CHECKING:
    from fem_boussinesq._stresses import Floats


def _solve(model: WheelLoad) -> fem.Result:
    from fem_boussinesq._analysis import solve

    return solve(model)


def _modulus(face: fem.WallFace) -> Floats:
    from fem_boussinesq._rules import elastic_modulus

    return elastic_modulus(face)


@fem.hookimpl
def fem_analyses() -> list[fem.Analysis]:
    examples = Path(__file__).parent / "examples"
    return [
        fem.Analysis(
            name="wheel-load",
            description="Wheels and other surface loads behind a precast unit: shear and moment down its stem",
            model=WheelLoad,
            solve=_solve,
            examples={name: examples / f"{name}.toml" for name in ("wheel-load", "yard-loads")},
        )
    ]


@fem.hookimpl
def fem_surcharge_pressures() -> list[fem.SurchargeRule]:
    from fem_boussinesq._rules import rigid_wall_pressure, yielding_wall_pressure

    return [
        fem.SurchargeRule(
            name="boussinesq",
            description="Horizontal stress of a strip load in an elastic half-space, for a wall that yields",
            pressure=yielding_wall_pressure,
            takes_surface=True,
        ),
        fem.SurchargeRule(
            name="boussinesq-rigid",
            description="Twice the half-space stress of a strip load, for a smooth wall that does not move",
            pressure=rigid_wall_pressure,
            takes_surface=True,
        ),
    ]


@fem.hookimpl
def fem_subgrade_moduli() -> list[fem.ModulusRule]:
    return [
        fem.ModulusRule(
            name="boussinesq",
            description="Elastic ground, compressed by the Boussinesq spread of a uniform pressure on the face",
            modulus=_modulus,
            takes_surface=True,
        )
    ]


@fem.hookimpl
def fem_counterparts() -> list[fem.Counterpart]:
    from fem_boussinesq._counterpart import COUNTERPART

    return [COUNTERPART]
