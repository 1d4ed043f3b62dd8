"""The record of one comparison with an outside answer."""

import importlib
from typing import NamedTuple

_TOPICS = (
    "elasticity",
    "plasticity",
    "structures",
    "seepage",
    "pore_pressure",
    "templates",
    "pits",
    "jobs",
    "analytical",
)


class Check(NamedTuple):
    case: str
    source: str
    expected: float
    computed: float
    tolerance: float
    """Relative."""

    @property
    def error(self):
        return self.computed / self.expected - 1

    @property
    def holds(self):
        return abs(self.error) <= self.tolerance


def topics():
    """The modules of tests/validation/cases. Each has a title as its docstring, and `CASES` that yield checks."""
    return [importlib.import_module(f"cases.{name}") for name in _TOPICS]
