"""The cells of a CSV or xlsx file, and numbers as spreadsheets write them in any country."""

import csv
import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from itertools import islice
from pathlib import Path
from typing import Any

from fem import limits
from fem.errors import InputError, in_file
from fem.files.paths import as_found
from fem.files.text import composed, decode, read_bytes

Cell = str | int | float
"""Only a workbook knows that a cell is a number."""

_SEPARATORS = "\t;,|"  # in order of trust: a comma may be a decimal mark
_SAMPLE = 200  # rows that decide the separator
_LONGEST_NUMBER = 100  # characters; bounds the time that the patterns take
_SIGNS = str.maketrans("\u2212\u2013\u2019", "--'")  # the true minus, a dash, the Swiss apostrophe
_SPELLINGS = {
    point: re.compile(
        rf"[+-]?(?=[{point}]?[0-9])(?:[0-9]*|[1-9][0-9]{{0,2}}(?:[{comma} '][0-9]{{3}})+)"
        rf"(?:[{point}][0-9]*)?(?:[eE][+-]?[0-9]+)?"
    )
    for point, comma in (".,", ",.")
}


class DateCell(str):
    """A workbook's date, as ISO text. A text file's dates stay as they were typed."""

    @property
    def moment(self) -> datetime:
        return datetime.fromisoformat(self)


@dataclass(frozen=True)
class Row:
    """A row that is not empty."""

    number: int
    """As a spreadsheet shows it, from 1."""
    cells: tuple[Cell, ...]


@dataclass(frozen=True)
class Sheet:
    """A grid of cells, before any header is looked for."""

    rows: list[Row]
    separator: str | None = None
    """None in a workbook."""
    name: str = ""
    """Empty for a text file."""


def spellings_of(text: str) -> dict[str, str]:
    """The number in Python's spelling, for each decimal mark with which the text is one."""
    plain = unicodedata.normalize("NFKC", text).translate(_SIGNS).removeprefix("'")
    return {
        point: re.sub(rf"[^-+0-9eE{point}]", "", plain).replace(",", ".")
        for point, spelling in _SPELLINGS.items()
        if len(plain) < _LONGEST_NUMBER and spelling.fullmatch(plain)
    }


def has_number(cells: Iterable[Cell]) -> bool:
    return any(not isinstance(cell, str) or spellings_of(cell) for cell in cells)


def read_sheets(path: Path) -> list[Sheet]:
    """Every visible sheet of a CSV, TSV or xlsx file that is not empty; there is at least one."""
    path = as_found(path)
    with in_file(path):
        sheets = [sheet for sheet in _sheets_of(read_bytes(path, limits.TABLE_BYTES)) if sheet.rows]
        if not sheets:
            raise InputError("is empty; give it a row of column names, and values below them")
    return sheets


def _sheets_of(data: bytes) -> list[Sheet]:
    """A text file's one sheet, or a workbook's visible ones. The contents tell which it is."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("is an old .xls workbook, or has a password; save it as a plain .xlsx, or as CSV")
    return _workbook(data) if data.startswith(b"PK\3\4") else [_text_sheet(decode(data))]


def _rows(grid: Iterable[Sequence[Cell]], first: int = 1) -> list[Row]:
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


def _text_sheet(text: str) -> Sheet:
    if text.count("\n") > limits.TABLE_ROWS:
        raise InputError(f"has more than the limit of {limits.TABLE_ROWS:,} rows; split it")
    if declared := re.match(r'"?sep=([^"\n])"?[;,\t ]*\n', text, re.IGNORECASE):
        return Sheet(_rows(_split(text[declared.end() :], declared[1]), first=2), declared[1])
    lines = list(islice((line for line in io.StringIO(text[:1_000_000]) if line.strip()), _SAMPLE))
    scores = {separator: _separator_score(lines, separator) for separator in _SEPARATORS}
    separator = max(scores, key=scores.__getitem__)
    if not scores[separator]:
        everywhere = (separator for separator in _SEPARATORS if all(separator in line for line in lines))
        separator = next(everywhere, "\0")  # else one column: `decode` lets no such character through
    return Sheet(_rows(_split(text, separator)), separator)


def _split(text: str, separator: str) -> Iterator[list[str]]:
    # An empty line at the end is swallowed only by a quote that was left open.
    reader = csv.reader(io.StringIO(text + "\n\n"), delimiter=separator, skipinitialspace=True)
    line, last_line = 1, text.count("\n") + 2
    try:
        for cells in reader:
            if cells and reader.line_num == last_line:
                raise csv.Error
            yield cells
            line = reader.line_num + 1
    except csv.Error:
        raise InputError("a quote is not closed, or a cell is far too long; fix it", f"row {line}") from None


def _separator_score(lines: list[str], separator: str) -> int:
    """Zero unless this separator splits a row of words and rows below it; then 1 more for each number below."""
    try:
        rows = [[cell.strip() for cell in row] for row in csv.reader(lines, delimiter=separator, skipinitialspace=True)]
    except csv.Error:
        return 0
    best = 0
    numbers: int | None = None  # in the rows below, up to one that only another separator would split
    for row in reversed(rows):
        if len(row) < 2:
            numbers = None if any(other in "".join(row) for other in _SEPARATORS) else numbers
            continue
        count = sum(bool(spellings_of(cell)) for cell in row[:50])
        is_whole = row[0].count("[") + row[0].count("{") == row[0].count("]") + row[0].count("}")
        if numbers is not None and not count and is_whole:
            best = max(best, 1 + numbers)
        numbers = (numbers or 0) + count
    return best


def _workbook(data: bytes) -> list[Sheet]:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > limits.TABLE_BYTES:
                raise InputError(f"unpacks to more than the limit of {limits.TABLE_BYTES / 1e6:g} MB; save it as CSV")
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which do not matter here
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=data_only).worksheets
                for data_only in (True, False)
            )
            pairs = zip(values, formulas, strict=True)
            return [_worksheet(*pair) for pair in pairs if pair[0].sheet_state == "visible"]
    except InputError:
        raise
    except Exception:  # whatever the zip and XML parsers happen to raise
        raise InputError("is damaged, or is not an .xlsx workbook; save it again as .xlsx, or as CSV") from None


def _worksheet(values: Any, formulas: Any) -> Sheet:
    """A formula that was saved without its result stays a formula, and does not pass for an empty cell."""
    values.reset_dimensions()  # some programs state them wrongly
    formulas.reset_dimensions()
    grid = (
        [
            _cell(formula if cell.value is None and cell.data_type != "str" else cell.value)
            for cell, formula in zip(*pair, strict=True)
        ]
        for pair in zip(values.iter_rows(), formulas.iter_rows(values_only=True), strict=True)
    )
    return Sheet(_rows(grid), name=composed(values.title))


def _cell(value: Any) -> Cell:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return value
    if isinstance(value, date):
        return DateCell(str(value).removesuffix(" 00:00:00"))
    return "" if value is None else composed(str(value))
