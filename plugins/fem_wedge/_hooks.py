"""The plugin's hooks. Every `fem` command imports them, so whatever needs NumPy waits until it is called."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import fem
from fem_wedge._model import Wedge

if TYPE_CHECKING:
    from fem_wedge._search import Floats


def _run(model: Wedge) -> fem.Result:
    from fem_wedge._solve import solve

    return solve(model)


def _limit(face: fem.WallFace, *, passive: bool) -> Floats:
    from fem_wedge._limits import limit_pressure

    return limit_pressure(face, passive=passive)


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
            takes_surface=True,
        )
    ]


@fem.hookimpl
def fem_counterparts() -> list[fem.Counterpart]:
    from fem_wedge._counterpart import COUNTERPART

    return [COUNTERPART]
