"""Inclinometer profiles and support forces, from tables in the layouts that site offices keep."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from fem.arrays import Floats, Ints, Mask
from fem.errors import InputError, unknown
from fem.files.headers import Column, plain_name
from fem.files.sheets import Row
from fem.files.tables import InputTable, read_table
from fem.model.site import Site
from fem.model.site_parts.state import site_states

_ALIASES = {
    "stage": ("stage",),
    "depth": ("depth",),
    "deflection": ("deflection", "displacement"),
    "support": ("support", "strut", "anchor"),
    "force": ("force", "load"),
}
_IGNORED = ("date", "time", "note", "notes", "comment", "remarks")
_NUMBERED = re.compile(r"(?:stage ?)?([0-9]{1,6})(?:\.0)?")
_LEAST_READINGS = 3
_MOST_DEFLECTION = 0.1
"""Fraction of the wall's length. More than this is millimetres taken for metres."""


class _Reading(NamedTuple):
    stage: int
    support: str
    depth: float
    value: float
    source: str


@dataclass(frozen=True, eq=False)
class Readings:
    """In order of stage; within one, deflections (m) from the top down, and then forces (kN/m)."""

    stage: Ints
    support: tuple[str, ...]
    """Empty for a deflection."""
    depth: Floats
    value: Floats
    source: tuple[str, ...]
    """The file and the row."""
    is_force: Mask
    datum: float | None
    """The depth that deflections are counted from, if every profile ends there with a zero."""
    warnings: tuple[str, ...]


def read_readings(paths: Sequence[Path], site: Site) -> Readings:
    """The readings of all files together."""
    expected = [*(name for names in _ALIASES.values() for name in names), *(each.name for each in site.supports)]
    found = [reading for path in paths for reading in _Sheet(read_table(path, expected), site).readings()]
    found.sort(key=lambda reading: reading[:3])
    datum = _datum(found)
    found = [reading for reading in found if reading.support or reading.depth != datum]
    if len(found) < _LEAST_READINGS or not any(reading.value for reading in found):
        problem = f"has too little to fit; give at least {_LEAST_READINGS} readings, and not only zeros"
        raise InputError(problem, file=paths[0])
    warnings = list(_gaps(found, site))
    if datum is not None:
        warnings.append(f"Every profile ends with 0 at {datum:g} m, so deflections are taken as relative to that depth")
    stage, support, depth, value, source = zip(*found, strict=True)
    is_force = np.array(support) != ""
    return Readings(
        np.array(stage), support, np.array(depth), np.array(value), source, is_force, datum, tuple(warnings)
    )


def _datum(found: Sequence[_Reading]) -> float | None:
    deepest = {reading.stage: reading for reading in found if not reading.support}.values()
    depths = {reading.depth for reading in deepest}
    return depths.pop() if len(depths) == 1 and not any(reading.value for reading in deepest) else None


def _gaps(found: Sequence[_Reading], site: Site) -> Iterator[str]:
    stages, first = list(site_states(site)), {reading.stage: reading for reading in reversed(found)}
    for before, after in zip([-1, *sorted(first)], sorted(first), strict=False):
        if missing := [f"'{state.name}'" for state in stages[before + 1 : after]]:
            yield f"{first[after].source}: is from '{stages[after].name}', but {', '.join(missing)} has no readings"


class _Sheet:
    """With a `stage` column each row is of one stage; without one, each stage has a column beside `depth`."""

    def __init__(self, table: InputTable, site: Site) -> None:
        self._table, self._site, self._stages = table, site, list(site_states(site))
        self._supports = {support.name: support for support in site.supports}
        self._columns = {key: column for key, names in _ALIASES.items() if (column := table.find(*names))}
        known = self._columns.values()
        self._others = [each for each in table.columns if each not in known and plain_name(each.name) not in _IGNORED]

    def readings(self) -> Iterator[_Reading]:
        if "stage" in self._columns:
            return self._by_row()
        if "deflection" in self._columns or "force" in self._columns or not self._others:
            problem = "does not say which stage it is of; add a column 'stage', with each stage's name or number"
            raise self._table.error(problem, self._table.rows[0])
        return self._by_column()

    def _by_row(self) -> Iterator[_Reading]:
        table, columns = self._table, self._columns
        forces = {column: self._support_of(column) for column in self._others}
        if not forces and not columns.keys() & {"deflection", "force"}:
            raise table.error("has no reading; add a column 'deflection (mm)' or 'force (kN/m)'", table.rows[0])
        for row in table.rows:
            text = table.text(row, columns["stage"])
            if (stage := self._stage(text)) is None:
                raise table.error(self._no_such_stage(text), row, columns["stage"])
            if self._has(row, columns.get("deflection")):
                yield self._deflection(row, columns["deflection"], stage)
            if self._has(row, columns.get("force")):
                yield self._force(row, columns["force"], stage, self._support_in(row))
            yield from (self._force(row, each, stage, name) for each, name in forces.items() if self._has(row, each))

    def _by_column(self) -> Iterator[_Reading]:
        for column in self._others:
            whole = f"{column.name} {column.unit}".strip()
            if column.unit and self._stage(whole) is not None:  # the m of "dig to 2 m" is no unit of the readings
                problem = f"has no unit; head the column '{whole} (mm)' or '{whole} (m)'"
                raise self._table.error(problem, self._first_row(column), column)
            if (stage := self._stage(column.name)) is None:
                problem = f"{self._no_such_stage(column.name)} (without a column 'stage', each column is of one stage)"
                raise self._table.error(problem, self._first_row(column), column)
            yield from (self._deflection(row, column, stage) for row in self._table.rows if self._has(row, column))

    def _has(self, row: Row, column: Column | None) -> bool:
        return column is not None and self._table.text(row, column) not in ("", "-")

    def _first_row(self, column: Column) -> Row:
        return next((row for row in self._table.rows if self._has(row, column)), self._table.rows[0])

    def _stage(self, text: str) -> int | None:
        """By name, or else by number from 1."""
        names, wanted = [plain_name(state.name) for state in self._stages], plain_name(text)
        if names.count(wanted) == 1:
            return names.index(wanted)
        number = None if text.startswith("-") else _NUMBERED.fullmatch(wanted)
        return int(number[1]) - 1 if number and 1 <= int(number[1]) <= len(names) else None

    def _no_such_stage(self, text: str) -> str:
        numbers = f"a number from 1 to {len(self._stages)}"
        if not text:
            return f"is empty; give the stage's name, or {numbers}, in every row"
        if plain_name(text) in (plain_name(state.name) for state in self._stages):
            return f"several stages are named '{text}'; give {numbers}"
        if _NUMBERED.fullmatch(plain_name(text)):
            return f"the site has no stage '{text}'; give {numbers}"
        return unknown("stage", text, [state.name for state in self._stages]).problem

    def _named_support(self, text: str) -> str | None:
        alike = (name for name in self._supports if plain_name(name) == plain_name(text))
        return text if text in self._supports else next(alike, None)

    def _support_of(self, column: Column) -> str:
        if (name := self._named_support(column.name)) is None:
            problem = unknown("column", column.name, [*_ALIASES, *self._supports, "date", "note"]).problem
            raise self._table.error(problem, self._first_row(column), column)
        return name

    def _support_in(self, row: Row) -> str:
        if not self._has(row, column := self._columns.get("support")) or column is None:
            raise self._table.error("has a force, but of no support; name it in a column 'support'", row)
        if (name := self._named_support(text := self._table.text(row, column))) is None:
            raise self._table.error(unknown("support", text, self._supports).problem, row, column)
        return name

    def _deflection(self, row: Row, column: Column, stage: int) -> _Reading:
        table, length = self._table, self._site.wall.length
        if "depth" not in self._columns:
            raise table.error("has a deflection, but at no depth; add a column 'depth (m)'", row)
        depth = table.number(row, self._columns["depth"], "m")
        if not 0 <= depth <= length * (1 + 1e-6):
            fix = "depths count down from the ground" if depth < 0 else "leave out what was read below the toe"
            problem = f"{depth:g} m is off the wall, which runs from 0 to {length:g} m; {fix}"
            raise table.error(problem, row, self._columns["depth"])
        if not column.unit:
            raise table.error(f"has no unit; head the column '{column.name} (mm)' or '{column.name} (m)'", row, column)
        value = self._number(row, column, "m")
        if abs(value) > _MOST_DEFLECTION * length:
            raise table.error(f"{value:g} m is more than a wall that stands deflects; is it in mm?", row, column)
        return _Reading(stage, "", depth, value, self._source(row))

    def _force(self, row: Row, column: Column, stage: int, name: str) -> _Reading:
        if plain_name(column.unit) in ("", "kn", "mn", "tf"):
            problem = (
                f"is not for each metre of wall; divide by the spacing, and head the column '{column.name} (kN/m)'"
            )
            problem = problem if column.unit else f"has no unit; head the column '{column.name} (kN/m)'"
            raise self._table.error(problem, row, column)
        if name not in self._stages[stage].installed:
            problem = f"'{name}' is not in place in '{self._stages[stage].name}'; check the stage, or leave it empty"
            raise self._table.error(problem, row, column)
        return _Reading(stage, name, self._supports[name].depth, self._number(row, column, "kN/m"), self._source(row))

    def _number(self, row: Row, column: Column, unit: str) -> float:
        try:
            return self._table.number(row, column, unit)
        except InputError as error:  # one about the column's unit names no row
            raise self._table.error(error.problem, row, column) from None

    def _source(self, row: Row) -> str:
        return f"{self._table.path.name}: row {row.number}"
