"""The sheets of an xlsx workbook, as a spreadsheet would show them.

openpyxl streams the cells. It then drops merged and hidden ones, and cannot tell whether `fullCalcOnLoad` was written,
so those are taken from the XML.
"""

import bisect
import io
import posixpath
import re
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from typing import IO, Any
from xml.etree import ElementTree

import openpyxl
from openpyxl.utils import get_column_letter, range_boundaries

from fem import limits
from fem.errors import InputError
from fem.files.cells import Cell, DateCell, Percentage, Row, Sheet, Uncalculated, rows_of
from fem.files.text import composed

_TRUE = ("1", "true")
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]')  # in a number format: a % in these does not scale
_MOST_LISTED = 8


@dataclass
class _Layout:
    """Rows and columns count from 1. A range is its left, top, right and bottom."""

    merged: list[tuple[int, int, int, int]] = field(default_factory=list)
    arrays: list[tuple[int, int, int, int]] = field(default_factory=list)
    """The ranges that one formula fills."""
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)


def workbook_sheets(data: bytes) -> list[Sheet]:
    """All sheets, the hidden ones too."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # about styles; other threads keep their own
            if sum(entry.file_size for entry in archive.infolist()) > limits.TABLE_BYTES:
                raise InputError(f"unpacks to more than the limit of {limits.TABLE_BYTES / 1e6:g} MB; save it as CSV")
            parts, has_placeholders = _contents(archive)
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=data_only).worksheets
                for data_only in (True, False)
            )
            return [
                _sheet(sheet, written, _layout(archive.open(parts[sheet.title])), has_placeholders)
                for sheet, written in zip(values, formulas, strict=True)
            ]
    except InputError:
        raise
    except Exception:  # whatever the zip and XML parsers happen to raise
        raise InputError("is damaged, or is not an .xlsx workbook; save it again as .xlsx, or as CSV") from None


def _contents(archive: zipfile.ZipFile) -> tuple[dict[str, str], bool]:
    """Each sheet's part of the archive, and whether the writer left the calculation to whoever opens the workbook."""
    main = next(part for kind, part in _links(archive, "").values() if kind.endswith("/officeDocument"))
    book, links = ElementTree.fromstring(archive.read(main)), _links(archive, main)
    parts = {
        sheet.attrib["name"]: links[link][1]
        for sheet in book.iterfind(".//{*}sheet")
        for attribute, link in sheet.items()
        if attribute.endswith("}id") and link in links
    }
    return parts, any(
        settings.get("fullCalcOnLoad") in _TRUE or settings.get("calcOnSave", "1") not in _TRUE
        for settings in book.iterfind("{*}calcPr")
    )


def _links(archive: zipfile.ZipFile, part: str) -> dict[str, tuple[str, str]]:
    """The kind and the part that each of a part's links leads to."""
    folder, name = posixpath.split(part)
    links = ElementTree.fromstring(archive.read(posixpath.join(folder, "_rels", f"{name}.rels")))
    return {
        link["Id"]: (link["Type"], posixpath.normpath(posixpath.join(folder, link["Target"])).lstrip("/"))
        for link in (element.attrib for element in links)
    }


def _layout(xml: IO[bytes]) -> _Layout:
    layout = _Layout()
    row = 0
    for _, element in ElementTree.iterparse(xml):
        tag, is_hidden = element.tag.rpartition("}")[2], element.get("hidden") in _TRUE
        if tag == "row":
            row = int(element.get("r", row + 1))
            layout.hidden_rows.update([row] * is_hidden)
        elif tag == "col" and is_hidden:
            last = min(int(element.attrib["max"]), limits.TABLE_COLUMNS)
            layout.hidden_columns.update(range(int(element.attrib["min"]), last + 1))
        elif tag == "mergeCell":
            layout.merged.append(range_boundaries(element.attrib["ref"]))
        elif tag == "f" and element.get("t") == "array":
            layout.arrays.append(range_boundaries(element.attrib["ref"]))
        element.clear()
    return layout


def _sheet(values: Any, formulas: Any, layout: _Layout, has_placeholders: bool) -> Sheet:
    rows = _merged(rows_of(_grid(values, formulas, layout, has_placeholders)), layout)
    filled = {index + 1 for row in rows for index, cell in enumerate(row.cells) if cell != ""}
    hidden = {
        "row": [str(row.number) for row in rows if row.number in layout.hidden_rows],
        "column": [get_column_letter(column) for column in sorted(filled & layout.hidden_columns)],
    }
    name = composed(values.title)
    notes = tuple(
        f"sheet '{name}' hides {what}{'s' * (len(found) > 1)} {', '.join(found[:_MOST_LISTED])}"
        f"{', ...' * (len(found) > _MOST_LISTED)}; hidden cells are read too, so delete any that should not count"
        for what, found in hidden.items()
        if found
    )
    return Sheet(rows, name=name, is_hidden=values.sheet_state != "visible", warnings=notes)


def _grid(values: Any, formulas: Any, layout: _Layout, has_placeholders: bool) -> Iterator[list[Cell]]:
    values.reset_dimensions()  # some programs state them wrongly
    formulas.reset_dimensions()
    arrays = {(left, top): (right, bottom) for left, top, right, bottom in layout.arrays}
    spilled: dict[int, tuple[int, Uncalculated]] = {}  # by column: the last row of an array formula with no result
    for row, pair in enumerate(zip(values.iter_rows(), formulas.iter_rows(), strict=True), start=1):
        cells: list[Cell] = []
        for column, (cell, written) in enumerate(zip(*pair, strict=True), start=1):
            # openpyxl saves a formula with no result, and XlsxWriter with 0. An empty text is a result.
            has_none = (cell.value is None and cell.data_type != "str") or (has_placeholders and _is_zero(cell.value))
            if has_none and written.data_type == "f":
                text = written.value if isinstance(written.value, str) else getattr(written.value, "text", "=")
                right, bottom = arrays.get((column, row), (column, row))
                spilled |= dict.fromkeys(range(column, right + 1), (bottom, Uncalculated(text)))
            last_row, formula = spilled.get(column, (0, ""))
            cells.append(formula if row <= last_row else _cell(cell))
        yield cells


def _is_zero(value: Any) -> bool:
    """Under a date's format, 0 is read as midnight."""
    return str(value) in ("0", "0.0", "00:00:00")


def _cell(cell: Any) -> Cell:
    value = cell.value
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return Percentage(value) if "%" in _LITERAL.sub("", cell.number_format or "") else value
    if isinstance(value, date):
        return DateCell(str(value).removesuffix(" 00:00:00"))
    return "" if value is None else composed(str(value))


def _merged(rows: list[Row], layout: _Layout) -> list[Row]:
    """The rows, with what each merged cell covers in them."""
    numbers = [row.number for row in rows]
    cells = [list(row.cells) for row in rows]
    covered: list[dict[int, int]] = [{} for _ in rows]
    width = max(map(len, cells), default=0)
    for left, top, right, bottom in layout.merged:
        span = range(bisect.bisect_left(numbers, top), bisect.bisect_right(numbers, bottom))
        if not span or numbers[span[0]] != top or left > len(cells[span[0]]):
            continue
        value, columns = cells[span[0]][left - 1], range(left - 1, min(right, width))
        for index in span:
            cells[index] += [""] * (columns.stop - len(cells[index]))
            cells[index][columns.start : columns.stop] = [value, *[""] * (len(columns) - 1)]
            covered[index] |= dict.fromkeys(columns[index == span[0] :], left - 1)
    return [Row(*row) for row in zip(numbers, map(tuple, cells), covered, strict=True)]
