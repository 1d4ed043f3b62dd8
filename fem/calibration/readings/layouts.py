"""The surveys and loads in one table, whichever way it is laid out."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import isclose
from statistics import median
from typing import NamedTuple

from fem.calibration.readings import casing, words
from fem.calibration.readings.blocks import Block
from fem.calibration.readings.columns import SINCE_THE_LAST, Columns
from fem.calibration.readings.headings import Heading, Names, heading_of
from fem.calibration.readings.surveys import Entry, Form, Load, Point, Survey, When
from fem.errors import InputError, in_file, unknown
from fem.files.cells import Row
from fem.files.headers import conversion
from fem.model.monitoring import MOST_DEFLECTION

_MOST_ABOVE = 2.0
"""How far above both the casing's zero and the wall's head a depth may lie, in m."""
_MOST_SINE = 0.5
_SAME_SPACING = 0.02


class _Cell(NamedTuple):
    """One value of a profile: a column, or the two of a raw reading's faces."""

    when: When
    row: Row
    columns: tuple[int, ...]
    level: float


class Layout:
    def __init__(self, block: Block, names: Names, warnings: list[str]) -> None:
        self._block, self._preamble, self._names, self._site = block, block.preamble, names, names.site
        self._columns = Columns(block, names, warnings)
        self._order = next((each.order for each in block.headings.values() if each.order), block.preamble.order)
        self._when, self._warnings = self._columns.when, warnings

    def loads(self) -> Iterator[Load]:
        columns = self._columns
        for row in self._block.rows:
            for index in (index for index in columns.forces if columns.has(row, index)):
                heading = columns.headings[index]
                support, unit = (heading.support, "") if heading.support else self._support_in(row)
                value = self._force(row, index, support, heading.unit or unit or self._preamble.force_unit)
                when = self._when(row, heading.when)
                yield Load(when, self._block.page.path, row.number, self._order, support=support, value=value)

    def _support_in(self, row: Row) -> tuple[str, str]:
        """With the unit beside its name, if there is one."""
        columns, index = self._columns, self._columns.index("support")
        if index is None or not columns.has(row, index):
            raise columns.error("has a force, but of no support; name it in a column 'support'", row)
        if not (heading := heading_of(text := columns.text(row, index), self._names)).support:
            if name := self._names.support(text):
                return name, ""
            raise columns.error(unknown("support", text, self._names.supports).problem, row, index)
        return heading.support, heading.unit

    def _force(self, row: Row, index: int, support: str, unit: str) -> float:
        columns, name = self._columns, self._columns.headings[index].name
        if not unit:
            raise columns.error(
                f"has no unit; head the column '{name} (kN/m)', or '{name} (kN)' for one prop", row, index
            )
        if not conversion(unit, "kN"):
            return columns.number(row, index, unit, "kN/m")
        spacing, own = self._preamble.length("spacing"), columns.index("spacing")
        if own is not None and columns.has(row, own):
            spacing = columns.number(row, own, columns.headings[own].unit or "m", "m")
        ours = next(each.spacing for each in self._site.supports if each.name == support)
        if spacing and ours and not isclose(spacing, ours, rel_tol=_SAME_SPACING):
            problem = f"is of props {spacing:g} m apart, but the model has '{support}' at {ours:g} m"
            raise columns.error(f"{problem}; correct one, or delete the file's spacing", row, index)
        if not (spacing := spacing or ours) or spacing < 0:
            fix = f"set supports.{support}.spacing, or divide by the spacing and head the column '{name} (kN/m)'"
            raise columns.error(f"is not for each metre of wall; {fix}", row, index)
        return columns.number(row, index, unit, "kN") / spacing

    def surveys(self) -> list[Survey]:
        block, columns, path = self._block, self._columns, self._block.page.path
        if not (cells := list(self._cells())):
            return []
        if (row := self._preamble.since_the_last) and not columns.form.is_shape:
            raise InputError(SINCE_THE_LAST, f"row {row}", path)
        site, preamble = self._site, self._preamble
        is_below_ground = columns.are_below_ground and not columns.are_elevations
        top = casing.origin(site, preamble, is_below_ground=is_below_ground)
        if not columns.are_elevations:
            doubts = casing.doubts(site, preamble, is_below_ground=is_below_ground)
            self._warnings += [f"{block.page.file.name}: {doubt}" for doubt in doubts]
        with in_file(path):
            levels = [cell.level for cell in cells]
            depths = casing.site_depths(levels, site, preamble, top, are_elevations=columns.are_elevations)
        steps = [lower - upper for upper, lower in pairwise(sorted(set(depths)))]
        gauge = abs(self._preamble.length("gauge") or (median(steps) if steps else 1.0))
        base = Entry(self._preamble.base, path, self._preamble.base_row, self._order)
        groups: dict[tuple[object, ...], list[tuple[When, Point]]] = defaultdict(list)
        for cell, depth in zip(cells, depths, strict=True):
            if depth < min(top, self._site.wall.top) - _MOST_ABOVE and not columns.are_elevations:
                problem = f"{cell.level:g} m is above the casing; depths count down from its top, all with one sign"
                raise columns.error(problem, cell.row, columns.level)
            days = tuple(moment and moment.date() for moment in cell.when.moments)
            own = () if block.across else cell.columns
            key = (columns.instrument(cell.row), cell.when.stage, cell.when.is_base, days, own)
            groups[key].append((cell.when, self._point(cell, depth, gauge)))
        return [
            Survey(
                when,
                path,
                points[0].row,
                self._order,
                form=columns.form,
                instrument=str(key[0]),
                top=top,
                base=base if base.when.moments else None,
                points=sorted(points),
            )
            for key, group in groups.items()
            for when, points in _by_time(group)
        ]

    def _cells(self) -> Iterator[_Cell]:
        columns = self._columns
        for row in self._block.rows:
            for indexes in columns.values:
                if all(columns.has(row, index) for index in indexes):
                    when = self._when(row, columns.headings[indexes[0]].when)
                    yield _Cell(when, row, indexes, columns.level_of(row, indexes[0]))

    def _point(self, cell: _Cell, depth: float, gauge: float) -> Point:
        columns, row, index = self._columns, cell.row, cell.columns[0]
        if columns.form.is_raw:
            first, second = (self._sine(row, each, gauge) for each in cell.columns)
            return Point(depth, (first - second) / 2, row.number, first + second)
        heading = columns.headings[index]
        if not (unit := heading.unit or self._preamble.unit or self._site.inclinometer.unit):
            fix = f"head the column '{heading.name} (mm)' or '{heading.name} (m)', or set inclinometer.unit"
            raise columns.error(f"has no unit; {fix}", row, index)
        value = columns.number(row, index, unit, "m")
        if abs(value) > MOST_DEFLECTION * self._site.wall.length and columns.form == Form():
            raise columns.error(f"{value:g} m is more than a wall that stands deflects; is it in mm?", row, index)
        return Point(depth, value, row.number)

    def _sine(self, row: Row, index: int, gauge: float) -> float:
        """A raw reading is a constant times sin(tilt), or the offset over the gauge length."""
        columns, keys, heading = self._columns, self._site.inclinometer, self._columns.headings[index]
        unit = self._raw_unit(heading)
        constant = 1.0 if words.folded(unit) == "sin" else self._preamble.constant or keys.constant
        if words.is_length(unit):
            sine = columns.number(row, index, unit, "m") / gauge
        elif constant:
            sine = columns.number(row, index, "", "") / constant
        else:
            fix = "set inclinometer.constant if it is in digits (20000 or 25000), or give its unit, as in 'A0 (mm)'"
            raise columns.error(f"is a raw reading of unknown size; {fix}", row, index)
        if abs(sine) > _MOST_SINE:
            raise columns.error("is a tilt of more than 30°; check its unit, or inclinometer.constant", row, index)
        return sine

    def _raw_unit(self, heading: Heading) -> str:
        keys = self._site.inclinometer
        if unit := heading.unit or self._preamble.unit:
            return unit
        return "" if self._preamble.constant or keys.constant or self._columns.are_whole else keys.unit or ""


def _by_time(group: Sequence[tuple[When, Point]]) -> Iterator[tuple[When, list[Point]]]:
    """A day's readings are one survey, however long it took, unless a depth is read again at another time."""
    when, points, seen = group[0][0], list[Point](), dict[float, When]()
    for own, point in sorted(group, key=lambda pair: [str(moment) for moment in pair[0].moments]):
        if seen.get(point.depth, own).moments != own.moments:
            yield when, points
            points, seen = [], {}
        when = seen[point.depth] = own
        points.append(point)
    yield when, points
