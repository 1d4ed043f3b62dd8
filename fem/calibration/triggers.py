"""The stage in which each trigger level would be passed."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any, NamedTuple

import numpy as np

from fem.calibration.forecast import Band, StageForecast
from fem.calibration.readings.data import Readings, Use
from fem.model.monitoring import Trigger
from fem.model.site import Site
from fem.model.site_parts.state import site_states
from fem.records.result import Quantity, Table
from fem.records.tables import as_table

DEFLECTION, RELATIVE, FORCE = "deflection", "relative deflection", "force"


class Passing(NamedTuple):
    """One level, and the first stage to pass it. Stages are indexes, or None for never."""

    name: str
    quantity: str
    support: str
    level: float
    best: int | None
    earliest: int | None
    """By the upper edge of the band."""
    read: int | None
    """By the readings themselves, where they are of the same quantity."""
    unfitted: Use | None = None
    """The first reading to pass it, if that one is not fitted, as one from the middle of a stage is not."""

    @property
    def scale(self) -> float:
        return 1 if self.support else 1000

    @property
    def unit(self) -> str:
        return "kN/m" if self.support else "mm"

    @property
    def subject(self) -> str:
        return f"force in {self.support}" if self.support else self.quantity


def history(stages: Sequence[StageForecast], quantity: str, support: str = "") -> Band:
    """The greatest magnitude of a quantity in each stage; NaN for a support that is not in place."""

    def of(stage: StageForecast) -> list[float]:
        if not support:
            return [
                values[0]
                for values in (stage.relative.peak if quantity == RELATIVE and stage.relative else stage.peaks)
            ]
        if support not in stage.supports:
            return [np.nan] * 3
        best, lower, upper = (values[stage.supports.index(support)] for values in stage.forces)
        return [best, lower, upper] if best >= 0 else [-best, -upper, -lower]

    return Band(*np.array([of(stage) for stage in stages]).reshape(-1, 3).T)


def as_read(readings: Readings, quantity: str, support: str = "") -> dict[int, float]:
    """The greatest reading of a quantity, by stage."""
    if not support and readings.datum.is_absolute == (quantity == RELATIVE):
        return {}
    own = np.array(readings.support) == support
    return {
        i: float(np.abs(readings.value[own & (readings.stage == i)]).max())
        for i in np.unique(readings.stage[own]).tolist()
    }


def passings(site: Site, stages: Sequence[StageForecast], readings: Readings) -> Iterator[Passing]:
    """A wall that collapses, or may, passes every level of deflection."""
    collapse = len(stages) if len(stages) < len(site.stages) else None
    since = readings.datum.stage or 0
    for trigger in site.triggers:
        for quantity, support, level in _levels(trigger, readings):
            band, first = history(stages, quantity, support), since * (quantity == RELATIVE)
            may_pass = band.upper >= level if support else ~(band.upper < level)
            best, earliest = (
                next(
                    (index for index in np.flatnonzero(passed).tolist() if index >= first),
                    None if support else collapse,
                )
                for passed in (band.best >= level, may_pass | (band.best >= level))
            )
            read = next((i for i, value in as_read(readings, quantity, support).items() if value >= level), None)
            unfitted = _first_unfitted(readings, support, level, read)
            yield Passing(trigger.name, quantity, support, level, best, earliest, read, unfitted)


def _first_unfitted(readings: Readings, support: str, level: float, read: int | None) -> Use | None:
    own = [use for use in readings.account.uses if use.support == support]
    until = min((use.day or date.min for use in own if read is not None and use.stage == read), default=date.max)
    passed = [use for use in own if (use.peak or 0.0) >= level and (use.day or date.max) < until]
    return min(passed, key=lambda use: use.day or date.max, default=None)


def _levels(trigger: Trigger, readings: Readings) -> Iterator[tuple[str, str, float]]:
    if trigger.deflection:
        yield RELATIVE if trigger.relative and not readings.datum.is_absolute else DEFLECTION, "", trigger.deflection
    yield from ((FORCE, support, level) for support, level in trigger.supports.items())


class Triggers:
    """The passings as the summary, the tables and the terminal show them."""

    def __init__(self, site: Site, found: Sequence[Passing]) -> None:
        self._found, self._names = found, [state.name for state in site_states(site)]
        self._dates = [str(stage.date) if stage.date else None for stage in site.stages]

    def _stage(self, index: int | None, prefix: str) -> dict[str, str | None]:
        name, day = (None, None) if index is None else (self._names[index], self._dates[index])
        return {f"{prefix}stage": name, f"{prefix}date": day}

    def _words(self, index: int) -> str:
        return f"'{self._names[index]}'" + (f" (by {self._dates[index]})" if self._dates[index] else "")

    def summary(self) -> list[dict[str, Any]]:
        return [
            {"name": each.name, "quantity": each.quantity, "support": each.support or None, "level": each.level}
            | self._stage(each.best, "")
            | self._stage(each.earliest, "earliest_")
            | self._stage(each.read, "read_")
            | {"unfitted_date": each.unfitted and str(each.unfitted.day)}
            for each in self._found
        ]

    def table(self) -> Table:
        def words(index: int | None) -> str:
            return "not passed" if index is None else self._words(index).replace("'", "")

        return as_table(
            {"trigger": each.name, "of": each.subject, "level": each.scale * each.level, "unit": each.unit}
            | {"best estimate": words(each.best), "earliest (95%)": words(each.earliest)}
            | {"as read": None if each.read is None else words(each.read)}
            | {"as read, not fitted": each.unfitted and str(each.unfitted.day)}
            for each in self._found
        )

    def headline(self) -> dict[Quantity, str]:
        lines = {}
        for each in self._found:
            note = "not passed" if each.best is None else f"passed in {self._words(each.best)}"
            if each.earliest is not None and each.earliest != each.best:
                note += f"; within the 95% band, in {self._words(each.earliest)}"
            if each.unfitted:
                note += f"; read above it on {each.unfitted.day}"
            lines[Quantity(f"Trigger {each.name}, {each.subject}", each.scale * each.level, each.unit)] = note
        return lines

    def warnings(self) -> Iterator[str]:
        for each in self._found:
            level = f"the trigger level '{each.name}' ({each.subject}, {each.scale * each.level:.4g} {each.unit})"
            if use := each.unfitted:
                value = f"{each.scale * (use.peak or 0.0):.4g} {each.unit}"
                yield f"A reading of {use.day}, which is not fitted, has passed {level}, with {value} ({use.source})"
            if each.read is not None:
                yield f"The readings have passed {level}, in {self._words(each.read)}"
            elif each.best is not None:
                yield f"The fitted springs pass {level} in {self._words(each.best)}"
