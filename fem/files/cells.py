"""The cells of a table file, and numbers as spreadsheets write them in any country."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime

from fem import limits
from fem.errors import InputError

Cell = str | int | float
"""Only a workbook knows that a cell is a number."""

_LONGEST_NUMBER = 100  # characters; bounds the time that the patterns take
_SIGNS = str.maketrans("\u2212\u2013\u2019", "--'")  # the true minus, a dash, the Swiss apostrophe
_SPELLINGS = {
    point: re.compile(
        rf"[+-]?(?=[{point}]?[0-9])(?:[0-9]*|[1-9][0-9]{{0,2}}(?:[{comma} '][0-9]{{3}})+)"
        rf"(?:[{point}][0-9]*)?(?:[eE][+-]?[0-9]+)?"
    )
    for point, comma in (".,", ",.")
}
_ERROR = re.compile(r"#(?:N/A|NV|DIV/0!|NAME\?|[A-Z]{3,8}!)|Err:5[0-9][0-9]")
_PERCENT_SIGN = re.compile(r"\s?[%\uff05]\Z")


class DateCell(str):
    """A workbook's date, as ISO text. A text file's dates stay as they were typed."""

    @property
    def moment(self) -> datetime:
        return datetime.fromisoformat(self)


class Uncalculated(str):
    """The text of a formula that was saved without its result."""


class Percentage(float):
    """A workbook's number that is shown as a percentage: 0.3 for 30%."""


@dataclass(frozen=True)
class Row:
    """A row that is not empty."""

    number: int
    """As a spreadsheet shows it, from 1."""
    cells: tuple[Cell, ...]
    """Cells merged down a column repeat their value. Those merged along the row are empty after the first."""
    merged: Mapping[int, int] = field(default_factory=dict, compare=False)
    """For each cell that a merged one covers, the index in `cells` at which the value stands."""

    def as_typed(self) -> "Row":
        """Without the values that come from rows above."""
        return replace(self, cells=tuple("" if index in self.merged else cell for index, cell in enumerate(self.cells)))


@dataclass(frozen=True)
class Sheet:
    """A grid of cells, before any header is looked for."""

    rows: list[Row]
    separator: str | None = None
    """None in a workbook."""
    name: str = ""
    """Empty for a text file."""
    is_hidden: bool = False
    warnings: tuple[str, ...] = ()


def spellings_of(text: str) -> dict[str, str]:
    """The number in Python's spelling, for each decimal mark with which the text is one."""
    plain = unicodedata.normalize("NFKC", text).translate(_SIGNS).removeprefix("'")
    return {
        point: re.sub(rf"[^-+0-9eE{point}]", "", plain).replace(",", ".")
        for point, spelling in _SPELLINGS.items()
        if len(plain) < _LONGEST_NUMBER and spelling.fullmatch(plain)
    }


def without_percent_sign(text: str) -> str:
    return _PERCENT_SIGN.sub("", text)


def has_number(cells: Iterable[Cell]) -> bool:
    return any(not isinstance(cell, str) or spellings_of(without_percent_sign(cell)) for cell in cells)


def fault_in(cell: Cell) -> str | None:
    """Why a cell has no value, if a spreadsheet failed to give it one."""
    if isinstance(cell, Uncalculated):
        fix = "open the workbook in Excel and save it (in LibreOffice, after Recalculate Hard), or write values"
        return f"'{cell:.60}' is a formula that was never calculated; {fix}"
    if isinstance(cell, str) and _ERROR.fullmatch(cell):
        return f"holds the spreadsheet's error {cell}; fix its formula, or empty the cell"
    return None


def rows_of(grid: Iterable[Sequence[Cell]], first: int = 1) -> list[Row]:
    """The rows that are not empty, within the limits on a table's size."""
    rows = []
    cell_count = 0
    for number, cells in enumerate(grid, start=first):
        cell_count += max(len(cells), 1)
        if cell_count > limits.TABLE_CELLS:
            raise InputError(f"has more than the limit of {limits.TABLE_CELLS:,} cells; delete those not needed")
        stripped = tuple(cell.strip() if type(cell) is str else cell for cell in cells)
        if any(cell != "" for cell in stripped[limits.TABLE_COLUMNS :]):
            raise InputError(f"has more than the limit of {limits.TABLE_COLUMNS:,} columns; delete those not needed")
        if any(cell != "" for cell in stripped):
            rows.append(Row(number, stripped))
    return rows
