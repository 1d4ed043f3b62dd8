"""The plugin's hooks. Every `fem` command imports them, so whatever needs NumPy waits until it is called."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import fem
from fem_slipline._model import SlipLine

if TYPE_CHECKING:
    from fem_slipline._net import Floats


def _run(model: SlipLine) -> fem.Result:
    from fem_slipline._solve import solve

    return solve(model)


def _limit(face: fem.WallFace, *, passive: bool) -> Floats:
    from fem_slipline._rule import limit_pressure

    return limit_pressure(face, passive=passive)


@fem.hookimpl
def fem_analyses() -> list[fem.Analysis]:
    examples = Path(__file__).parent / "examples"
    return [
        fem.Analysis(
            name="slipline",
            description="Passive or active pressure of c-phi soil on a wall, by stress characteristics",
            model=SlipLine,
            solve=_run,
            examples={name: examples / f"{name}.toml" for name in ("slipline", "slipline-clay")},
        )
    ]


@fem.hookimpl
def fem_limit_pressures() -> list[fem.LimitRule]:
    return [
        fem.LimitRule(
            name="slipline",
            description="Active and passive pressure on curved slip surfaces, with wall friction, adhesion and kh",
            minimum=partial(_limit, passive=False),
            maximum=partial(_limit, passive=True),
            takes_surface=True,
        )
    ]


@fem.hookimpl
def fem_counterparts() -> list[fem.Counterpart]:
    from fem_slipline._counterpart import COUNTERPART

    return [COUNTERPART]
