"""The plugin's hooks. Every `fem` command imports them, so whatever needs NumPy waits until it is called."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import fem
from fem_velocity._model import VelocityField

if TYPE_CHECKING:
    from fem_velocity._motion import Floats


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
    return [
        fem.LimitRule(
            name="velocity-field",
            description="Active and passive pressure from a mechanism of two wedges and a log-spiral fan",
            minimum=partial(_limit, passive=False),
            maximum=partial(_limit, passive=True),
            takes_surface=True,
        )
    ]


@fem.hookimpl
def fem_counterparts() -> list[fem.Counterpart]:
    from fem_velocity._counterpart import COUNTERPART

    return [COUNTERPART]
