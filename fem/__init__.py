"""Finite elements, springs and analytical solvers for retaining walls and braced excavations.

The names here are the whole public API. Each is imported when first used, so `import fem` costs nothing.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fem.hooks import Analysis as Analysis
    from fem.hooks import LimitRule as LimitRule
    from fem.hooks import ModulusRule as ModulusRule
    from fem.hooks import SurchargeRule as SurchargeRule
    from fem.hooks import hookimpl as hookimpl
    from fem.model import units as units
    from fem.model.errors import InputError as InputError
    from fem.model.face import WallFace as WallFace
    from fem.model.reading import load as load
    from fem.model.schema import Model as Model
    from fem.model.schema import Schema as Schema
    from fem.results.result import Chart as Chart
    from fem.results.result import Quantity as Quantity
    from fem.results.result import Result as Result
    from fem.results.result import Table as Table
    from fem.running import run as run

_HOMES = {
    "hooks": ["Analysis", "LimitRule", "ModulusRule", "SurchargeRule", "hookimpl"],
    "model.errors": ["InputError"],
    "model.face": ["WallFace"],
    "model.reading": ["load"],
    "model.schema": ["Model", "Schema"],
    "results.result": ["Chart", "Quantity", "Result", "Table"],
    "running": ["run"],
}
_HOME_OF = {name: home for home, names in _HOMES.items() for name in names}

if not TYPE_CHECKING:
    __all__ = sorted([*_HOME_OF, "units"])

    def __getattr__(name: str) -> Any:
        if name == "units":
            return importlib.import_module("fem.model.units")
        if name == "__version__":
            return importlib.import_module("importlib.metadata").version("doatsu-fem")
        if name not in _HOME_OF:
            raise AttributeError(f"module 'fem' has no attribute '{name}'")
        return getattr(importlib.import_module(f"fem.{_HOME_OF[name]}"), name)

    def __dir__() -> list[str]:
        return __all__
