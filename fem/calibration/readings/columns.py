"""Which columns of a table hold the depths, the times, the profiles and the forces, and the numbers in them."""

import re
from functools import cached_property

from fem.calibration.readings import casing, words
from fem.calibration.readings.blocks import Block, cell_at
from fem.calibration.readings.headings import Heading, Names, Role, heading_of, split_date
from fem.calibration.readings.surveys import Form, When
from fem.calibration.readings.words import Kind
from fem.errors import InputError, unknown
from fem.files.cells import Row
from fem.files.headers import Column, conversion
from fem.files.tables import InputTable

SINCE_THE_LAST = "holds the change since the survey before; export the displacements since the base survey"
_USUAL = ("stage", "date", "depth", "elevation", "deflection", "support", "force", "note")
_ELEVATIONS = ("elevation", "elev", "el", "rl", "level")


class Columns:
    def __init__(self, block: Block, names: Names, warnings: list[str]) -> None:
        self._block, self._names, self._keys = block, names, names.site.inclinometer
        self.headings = block.headings | {index: self._of_a_depth(index) for index in block.across}
        self._columns = {index: Column(heading.name, "", index) for index, heading in self.headings.items()}
        self._table = InputTable(block.page.path, [*self._columns.values()], block.rows, block.page.sheet.separator)
        self._keyed: dict[str, int | None] = {
            role: self.index(role) for role in ("stage", "date", "time", "instrument")
        }
        if self._keyed["date"] is None and (time := self._keyed["time"]) is not None:
            is_dated = split_date(cell_at(self._first_row(time), time))[0].moments
            self._keyed |= {"date": time, "time": None} if is_dated else {}
        self.level, self.are_elevations = self._level()
        values = [index for index, heading in self.headings.items() if heading.role == "value"]
        self.forces = [index for index, heading in self.headings.items() if heading.role == "force"]
        if self.index("support") is not None and self.level is None and not block.across:
            dated = [index for index in values if self.headings[index].when.is_known]
            self.forces, values = self.forces + dated, [index for index in values if index not in dated]
        self._check_others(bool(values), warnings)
        self.form, self.values = self._profiles(values)
        if not values and not self.forces:
            raise self.error("has no reading; add a column 'deflection (mm)' or 'force (kN/m)'", self._first_row())

    def index(self, role: Role) -> int | None:
        found = [index for index, heading in self.headings.items() if heading.role == role]
        if len(found) > 1:
            first, second = (self.headings[index].name for index in found[:2])
            raise self.error(f"'{first}' and '{second}' both give the {role}; delete one", self._block.header)
        return found[0] if found else None

    def has(self, row: Row, index: int) -> bool:
        return not words.is_missing(cell_at(row, index))

    def text(self, row: Row, index: int) -> str:
        return self._table.text(row, self._columns[index])

    def number(self, row: Row, index: int, unit: str, wanted: str) -> float:
        if (factor := words.factor(unit, wanted)) is None:
            raise self.error(f"is in '{unit}', which cannot be turned into {wanted}; use {wanted}", row, index)
        return factor * self._table.number(row, self._columns[index])

    def error(self, problem: str, row: Row, index: int | None = None) -> InputError:
        return self._table.error(problem, row, None if index is None else self._columns[index])

    @cached_property
    def are_whole(self) -> bool:
        """Whether the profiles hold only whole numbers, as digits are."""
        cells = (cell_at(row, index) for row in self._block.rows for pair in self.values for index in pair)
        return all((words.number_in(cell) or 0.0).is_integer() for cell in cells)

    def instrument(self, row: Row) -> str:
        index = self._keyed["instrument"]
        return (index is not None and self.text(row, index)) or self._block.preamble.instrument

    def level_of(self, row: Row, index: int) -> float:
        """The depth or the elevation of a value, in m."""
        default = self._block.preamble.depth_unit or "m"
        if index in self._block.across:
            _, number, unit = self._block.across[index]
            return number * (conversion(unit or self._corner_unit() or default, "m") or 1.0)
        if self.level is None:
            raise self.error("has a deflection, but at no depth; add a column 'depth (m)'", row)
        return self.number(row, self.level, self.headings[self.level].unit or default, "m")

    def when(self, row: Row, of_column: When) -> When:
        """By the column's heading, the row's own cells, the preamble, or the name of the sheet or the file."""
        stage, date, time = (self._keyed[role] for role in ("stage", "date", "time"))
        found = of_column
        if stage is not None and (text := self.text(row, stage)):
            if not (own := self._names.when(cell_at(row, stage))).is_known:
                raise self.error(self._names.no_such_stage(text), row, stage)
            found = found.or_else(own)
        if date is not None and (text := self.text(row, date)):
            own = self._names.when(cell_at(row, date))
            timed = split_date(f"{text} {self.text(row, time)}")[0] if time is not None else own
            own = own._replace(
                moments=timed.moments or own.moments, stage=own.stage if words.number_in(text) is None else None
            )
            if not own.is_known and found.stage is None:
                raise self.error(f"'{text:.60}' is not a date; write it as in 2026-03-14", row, date)
            found = found.or_else(own)
        if not found.is_known and (index := date if stage is None else stage) is not None:
            problem = "is empty; give the date in every row" if stage is None else self._names.no_such_stage("")
            raise self.error(problem, row, index)
        if not found.is_known and not (found := self._of_the_page).is_known:
            fix = "add a column 'stage' or 'date', or name the sheet or the file after one"
            raise self.error(f"does not say which stage it is of; {fix}", row)
        return found

    @cached_property
    def _of_the_page(self) -> When:
        page, names = self._block.page, self._names
        sheet = names.when(page.sheet.name)
        found = (
            self._block.preamble.when,
            sheet,
            names.when_in_title(page.sheet.name),
            names.when_in_title(page.file.stem),
        )
        # The base survey's own file may give its date under that name alone.
        own_base = self._block.preamble.base if self.form.is_shape else When()
        return next((when for when in found if when.is_known), own_base)

    def _of_a_depth(self, index: int) -> Heading:
        """The m of `0.5 m` is the depth's, and a unit in brackets is the values'."""
        cell, word = str(self._block.header.cells[index]), self._block.across[index][0]
        unit = heading_of(cell, self._names).unit if re.search(r"[)\]]$", cell) else ""
        under = self._block.headings.get(index, Heading("")).unit
        return Heading(cell, "value", unit or under, kind=Kind(axis=word if word in ("a", "b") else None))

    def _corner_unit(self) -> str:
        corner = self._block.headings.get(min(self._block.across) - 1, Heading(""))
        return corner.unit if corner.unit in ("m", "ft") else ""

    def _level(self) -> tuple[int | None, bool]:
        if across := self._block.across:
            said = {word for word, _, _ in across.values()}
            said |= {word for cell in self._block.header.cells[: min(across)] for word in words.words_of(cell).split()}
            return None, not said.isdisjoint(_ELEVATIONS)
        depth, elevation = self.index("depth"), self.index("elevation")
        site, preamble = self._names.site, self._block.preamble
        is_surer = casing.casing_top(site, preamble) is None and casing.zero_elevation(site, preamble) is not None
        return (elevation, True) if elevation is not None and (depth is None or is_surer) else (depth, False)

    @property
    def are_below_ground(self) -> bool:
        """Whether the depths count from the ground, wherever the casing's zero is."""
        if across := self._block.across:
            corner = self._block.header.cells[: min(across)]
            return any(heading_of(cell, self._names).is_below_ground for cell in corner)
        return self.level is not None and self.headings[self.level].is_below_ground

    def _first_row(self, index: int | None = None) -> Row:
        rows = self._block.rows or [self._block.header]
        return next((row for row in rows if index is None or self.has(row, index)), rows[0])

    def _check_others(self, has_values: bool, warnings: list[str]) -> None:
        """A column that is not understood is refused if it may be a reading that was meant."""
        is_wide = self._keyed["stage"] is None and self._keyed["date"] is None
        is_wide &= not any(each.role == "value" and not each.when.is_known for each in self.headings.values())
        for index, heading in self.headings.items():
            if heading.role or not any(self.has(row, index) for row in self._block.rows):
                continue
            if words.SINCE_THE_LAST.search(words.words_of(heading.name)):
                if not has_values and not self.forces:
                    raise self.error(SINCE_THE_LAST, self._block.header, index)
                continue
            if is_wide and self.level is not None and not words.is_force(heading.unit):
                problem = f"{self._names.no_such_stage(heading.name)} (without a column 'stage' or 'date', each "
                raise self.error(f"{problem}column is of one stage or date)", self._first_row(index), index)
            if words.is_force(heading.unit) or not has_values:
                problem = unknown("column", heading.name, [*_USUAL, *self._names.supports]).problem
                raise self.error(problem, self._first_row(index), index)
            warnings.append(
                f"{self._block.page.path.name}: the column '{heading.name}' is not understood, and not used"
            )

    def _profiles(self, values: list[int]) -> tuple[Form, list[tuple[int, ...]]]:
        """The columns of the axis across the wall, in the most processed form that the table has."""
        page = self._block.preamble.kind.or_else(words.kind_in(words.words_of(self._block.page.sheet.name)))
        page = page.or_else(Kind(self._keys.values == "incremental", False, "a"))
        forms: dict[Form, list[int]] = {}
        for index in values:
            kind = (heading := self.headings[index]).kind.or_else(page)
            is_said = heading.kind.axis or page.axis == "b"
            if kind.axis == (self._keys.axis or "a") or not (is_said or self._block.preamble.kind.axis):
                form = Form(bool(kind.is_shape), bool(kind.is_incremental), heading.face is not None)
                forms.setdefault(form, []).append(index)
        if not forms:
            return Form(), []
        form = min(forms)
        by_time: dict[tuple[object, ...], list[int]] = {}
        for index in forms[form]:
            when = self.headings[index].when
            by_time.setdefault((when._replace(text=""), self._block.across.get(index)), []).append(index)
        return form, [self._one_profile(indexes, form) for indexes in by_time.values()]

    def _one_profile(self, indexes: list[int], form: Form) -> tuple[int, ...]:
        indexes = sorted(indexes, key=lambda index: self.headings[index].face or 0)
        if form.is_raw and [self.headings[index].face for index in indexes] != [0, 180]:
            raise self.error(
                "needs both faces, once each; give the columns A0 and A180", self._block.header, indexes[0]
            )
        if not form.is_raw and len(indexes) > 1:
            first, second = (self.headings[index].name for index in indexes[:2])
            problem = f"'{first}' and '{second}' are both deflections at one time; delete one, or give each its date"
            raise self.error(problem, self._block.header)
        return tuple(indexes)
