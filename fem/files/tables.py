"""Readings and sweep tables, as spreadsheets save them."""

import re
import warnings
from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

from fem import limits
from fem.errors import InputError, in_file
from fem.files.cells import Cell, Percentage, Row, Sheet, fault_in, has_number, spellings_of, without_percent_sign
from fem.files.headers import Column, conversion, matches, plain_name, split_at_header
from fem.files.sheets import all_sheets, file_and_sheet
from fem.files.toml import parse_value
from fem.files.totals import ends_with_a_total


class InputTable:
    """A user's table, from `read_table`. Its errors name the file, the row and the column.

    Each of `columns` has a `name` and a `unit` (empty if none). Each of `rows` has the `number` that a spreadsheet
    shows beside it. Wherever a column is asked for, its name will do, in any letter case. `warnings` says
    what was in doubt when the file was read.
    """

    def __init__(
        self,
        path: Path,
        columns: Sequence[Column],
        rows: Sequence[Row],
        separator: str | None,
        warnings: Sequence[str] = (),
    ) -> None:
        self.path = path
        self.columns = tuple(columns)
        self.rows = tuple(rows)
        self.warnings = tuple(warnings)
        self._separator = separator

    def __repr__(self) -> str:
        return f"<InputTable of {len(self.rows)} rows: {', '.join(column.name for column in self.columns)}>"

    def find(self, *names: str) -> Column | None:
        """The column with the first of these names that the table has."""
        for name in names:
            found = [column for column in self.columns if column.name == name]
            found = found or [column for column in self.columns if plain_name(column.name) == plain_name(name)]
            if len(found) > 1:
                raise InputError(f"two columns are named '{name}'; rename or delete one", file=self.path)
            if found:
                return found[0]
        return None

    def column(self, name: str, *other_names: str) -> Column:
        """As `find`, but a column that is not there is an error."""
        if found := self.find(name, *other_names):
            return found
        names = ", ".join(f"'{column.name:.40}'" for column in self.columns[:20])
        raise InputError(f"has no column '{name}', only {names}; name one so in its header", file=self.path)

    def text(self, row: Row, column: Column | str) -> str:
        """A cell as it is written, or "" if it is empty."""
        return str(cell_of(row, self._named(column)))

    def number(self, row: Row, column: Column | str, unit: str | None = None) -> float:
        """A cell that must be a number. With `unit`, it is converted from the header's unit, if that gives one."""
        column = self._named(column)
        found = self._number(row, column)
        if found is None:
            text = self.text(row, column)
            problem = f"'{text:.60}' is not a number; write only the number" if text else "is empty; give a number"
            raise self.error(problem, row, column)
        if unit and column.unit != "%" and self._is_percentage(row, column):
            if unit != "%":
                raise self.error(f"is a percentage, not a number of {unit}; change the cell's format", row, column)
            return found * 100
        factor = conversion(column.unit, unit) if unit and column.unit else 1.0
        if factor is None:
            raise self.error(f"is in '{column.unit}', which cannot be turned into {unit}; use {unit}", column=column)
        return found * factor

    def value(self, row: Row, column: Column | str) -> Any:
        """A cell as a model's key would take it: a number, any other TOML value or a bare word; None if it is empty."""
        column = self._named(column)
        if (found := self._number(row, column)) is not None:
            return found
        text = self.text(row, column)
        return parse_value(text.lower() if text.lower() in ("true", "false") else text) if text else None

    def error(self, problem: str, row: Row | None = None, column: Column | str | None = None) -> InputError:
        """An error to raise about a row, a column or a cell."""
        places = [f"row {row.number}"] if row else []
        places += [f"column '{self._named(column).name}'"] if column else []
        return InputError(problem, ", ".join(places) or None, self.path)

    def _named(self, column: Column | str) -> Column:
        return self.column(column) if isinstance(column, str) else column

    def _is_percentage(self, row: Row, column: Column) -> bool:
        cell = cell_of(row, column)
        return isinstance(cell, Percentage) or (isinstance(cell, str) and cell != without_percent_sign(cell))

    def _number(self, row: Row, column: Column) -> int | float | None:
        found = cell_of(row, column)
        if fault := fault_in(found):
            raise self.error(fault, row, column)
        if isinstance(found, Percentage):  # under a heading in %, 30% is 30; elsewhere it is 0.3
            found = found * 100 if column.unit == "%" else float(found)
        elif isinstance(found, str):
            spellings = spellings_of(without_percent_sign(found))
            if not spellings:
                return None
            spelling = next(iter(spellings.values()))
            if len(set(spellings.values())) > 1:
                spelling = spellings[self._decimal_mark(row, column)]
            found = int(spelling) if re.fullmatch(r"[+-]?[0-9]+", spelling) else float(spelling)
            if column.unit != "%" and self._is_percentage(row, column):
                found /= 100
        if not abs(found) <= limits.MAGNITUDE:
            raise self.error("is beyond any physical size; check its exponent", row, column)
        return found

    def _decimal_mark(self, row: Row, column: Column) -> str:
        """For a cell such as 1,234 or 1.234, by the cells that are unambiguous."""
        text = without_percent_sign(self.text(row, column))
        spellings = spellings_of(text)
        mark = next(mark for mark, spelling in spellings.items() if "." in spelling)
        own, anywhere = self._marks[column.index], set[str]().union(*self._marks.values())
        if len(own) == 1:
            return next(iter(own))
        if anywhere == {mark} or (mark == "." and not anywhere and self._separator != ";"):
            return mark
        whole = text.replace(mark, "")
        problem = f"'{text}' is ambiguous: it may be {spellings[mark]} or {whole}; write {text}0 or {whole}"
        raise self.error(problem, row, column)

    @cached_property
    def _marks(self) -> dict[int, set[str]]:
        """The decimal marks that each column is seen to use."""
        marks: dict[int, set[str]] = {column.index: set() for column in self.columns}
        for row in self.rows:
            for index, cell in enumerate(row.cells):
                if index in marks and isinstance(cell, str) and len(spellings := spellings_of(cell)) == 1:
                    marks[index].update(spellings)
        return marks


def cell_of(row: Row, column: Column) -> Cell:
    index = row.merged.get(column.index, column.index)
    return row.cells[index] if index < len(row.cells) else ""


def read_table(path: str | Path, expected: Collection[str] = ()) -> InputTable:
    """Read a CSV, TSV or xlsx file that has a header and at least one row below it. `book.xlsx#March` names a sheet.

    `expected` are names that columns may have, or that their dotted keys may start with. They help to tell the header
    from a title, and to choose among a workbook's sheets; none is required.
    """
    file, _ = file_and_sheet(Path(path))
    with in_file(file):
        sheet = _best_sheet(all_sheets(Path(path)), expected, file.name)
        table = table_of(file, sheet, expected)
    for warning in table.warnings:
        warnings.warn(warning, stacklevel=2)
    return table


def _best_sheet(sheets: list[Sheet], expected: Collection[str], file: str) -> Sheet:
    """With a warning if another sheet might have been meant. Of equally good ones, none is taken."""
    scores = {sheet.name: _sheet_score(sheet, expected) for sheet in sheets}
    best = max((sheet for sheet in sheets if not sheet.is_hidden), key=lambda sheet: scores[sheet.name])
    top = scores[best.name]
    others = [sheet for sheet in sheets if sheet.rows != best.rows]
    equals = [sheet.name for sheet in others if scores[sheet.name] == top and not sheet.is_hidden]
    if equals and top[0] > 0:
        names = ", ".join(f"'{name}'" for name in [best.name, *equals])
        raise InputError(f"has equally good tables on the sheets {names}; choose one, as in {file}#{equals[-1]}")
    rivals = [sheet.name for sheet in others if scores[sheet.name] >= min(max(top, (0, True)), (1, False))]
    if not rivals:
        return best
    names = ", ".join(f"'{name}'" for name in rivals)
    warning = f"sheet '{best.name}' is read, and not {names}; to choose, write {file}#{rivals[0]}"
    return replace(best, warnings=(warning, *best.warnings))


def _sheet_score(sheet: Sheet, expected: Collection[str]) -> tuple[int, bool]:
    try:
        _, columns, rows = split_at_header(sheet.rows, expected)
    except InputError:
        return -1, False
    return matches(columns, expected), any(has_number(row.cells) for row in rows)


def table_of(path: Path, sheet: Sheet, expected: Collection[str]) -> InputTable:
    """The table on one sheet of the file at `path`."""
    header, columns, rows = split_at_header(sheet.rows, expected)
    named = {column.index for column in columns}
    for row in rows:
        for index, cell in enumerate(row.cells):
            # A note beside the table does no harm, but a number may have been pushed there by a stray separator.
            if index > columns[0].index and index not in named and has_number([cell]):
                fix = "quote cells that hold commas, or " if sheet.separator == "," else ""
                problem = f"{cell} has no heading in row {header.number}; {fix}name its column"
                raise InputError(problem, f"row {row.number}")
    rows = [row for row in rows if any(cell != "" for index, cell in enumerate(row.cells) if index in named)]
    if not rows:
        raise InputError(f"has no values below its header, in row {header.number}; add some")
    doubts = list(sheet.warnings)
    if ends_with_a_total(rows, columns, InputTable(path, columns, rows, sheet.separator).number):
        doubts.append(f"row {rows.pop().number} is the total of those above it, and is not read")
    return InputTable(path, columns, rows, sheet.separator, [f"{path.name}: {text}" for text in doubts])
