"""Supports and geogrids at their capacity, and plastic hinges, for every method."""

from collections.abc import Iterator, Mapping

from fem.elements.beam import Beams
from fem.model.structures import Geogrid, Prop
from fem.records.result import FailedCheck
from fem.results.staged import StageResult

_AT_LIMIT = 0.999
"""Fraction of a capacity that counts as reaching it."""
_PULLED_OUT = 0.995
"""The same for a bond: a tendon's force differs from its bond's by the solver's residual."""


def support_checks(stage: StageResult, supports: Mapping[str, Prop]) -> Iterator[FailedCheck]:
    for name, force in stage.supports.items():
        if (prop := supports.get(name)) is None:  # a slab has no capacity
            continue
        if prop.strength != prop.capacity and force >= _PULLED_OUT * prop.strength:
            message = f"The bond of '{name}' pulls out, at its capacity of {prop.strength:.4g} kN/m"
            yield FailedCheck("capacity", name, message, 1.0, stage.name)
        elif abs(force) >= _AT_LIMIT * prop.strength:
            yield _at_capacity(name, prop.strength, stage)


def hinge_checks(beams: Mapping[str, Beams], stage: str) -> Iterator[FailedCheck]:
    """A hinge counts even if it has since unloaded: its rotation stays."""
    for name, beam in beams.items():
        if beam.state["hinged"].any():
            yield FailedCheck("hinge", name, f"'{name}' has formed a plastic hinge", 1.0, stage)


def geogrid_checks(stage: StageResult, geogrids: Mapping[str, Geogrid]) -> Iterator[FailedCheck]:
    for name, profile in stage.geogrids.items():
        capacity = geogrids[name].capacity
        if capacity and profile.axial.max() >= _AT_LIMIT * capacity:
            yield _at_capacity(name, capacity, stage)


def _at_capacity(name: str, capacity: float, stage: StageResult) -> FailedCheck:
    return FailedCheck("capacity", name, f"'{name}' is at its capacity of {capacity:.4g} kN/m", 1.0, stage.name)
