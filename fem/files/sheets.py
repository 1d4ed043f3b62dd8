"""The sheets of a CSV or xlsx file."""

import csv
import io
import os
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from pathlib import Path

from fem import limits
from fem.errors import InputError, in_file, unknown
from fem.files.cells import Sheet, rows_of, spellings_of
from fem.files.paths import as_found
from fem.files.text import composed, decode, read_bytes

_SEPARATORS = "\t;,|"  # in order of trust: a comma may be a decimal mark
_SAMPLE = 200  # rows that decide the separator
_WITH_SHEET = re.compile(r"(.*?\.xls[xm])#(.+)", re.IGNORECASE)


def file_and_sheet(path: Path) -> tuple[Path, str]:
    """Split `book.xlsx#sheet`, unless a file has that whole name."""
    path = as_found(path)
    found = _WITH_SHEET.fullmatch(path.name)
    if not found or os.path.exists(path):  # noqa: PTH110
        return path, ""
    return as_found(path.with_name(found[1])), composed(found[2])


def all_sheets(path: Path) -> list[Sheet]:
    """The sheets that are not empty, or the one that `book.xlsx#sheet` names, as if visible. Not all are hidden."""
    path, name = file_and_sheet(path)
    with in_file(path):
        sheets = _sheets_of(read_bytes(path, limits.TABLE_BYTES), path)
        if name:
            named = [replace(sheet, is_hidden=False) for sheet in sheets if sheet.name.casefold() == name.casefold()]
            if not named:
                raise unknown("sheet", name, [sheet.name for sheet in sheets if sheet.name])
            sheets = named
        sheets = [sheet for sheet in sheets if sheet.rows]
        if not sheets:
            raise InputError(
                "is empty; give it a row of column names, and values below them", name and f"sheet '{name}'"
            )
        if all(sheet.is_hidden for sheet in sheets):
            raise InputError(f"has values only on hidden sheets; choose one, as in {path.name}#{sheets[0].name}")
    return sheets


def _sheets_of(data: bytes, path: Path) -> list[Sheet]:
    """A text file's one sheet, or a workbook's. The contents tell which it is."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("is an old .xls workbook, or has a password; save it as a plain .xlsx, or as CSV")
    if not data.startswith(b"PK\3\4"):
        return [_text_sheet(decode(data, path))]
    from fem.files.workbooks import workbook_sheets

    return workbook_sheets(data)


def _text_sheet(text: str) -> Sheet:
    if text.count("\n") > limits.TABLE_ROWS:
        raise InputError(f"has more than the limit of {limits.TABLE_ROWS:,} rows; split it")
    text = re.sub(r'\A((?:.*\n)?)"?#[ \t*-]*(?:en)?coding[ \t]*[:=].*', r"\1", text)  # it must not pass for a header
    if declared := re.match(r'"?sep=([^"\n])"?[;,\t ]*\n', text, re.IGNORECASE):
        return Sheet(rows_of(_split(text[declared.end() :], declared[1]), first=2), declared[1])
    lines = list(islice((line for line in io.StringIO(text[:1_000_000]) if line.strip()), _SAMPLE))
    scores = {separator: _separator_score(lines, separator) for separator in _SEPARATORS}
    separator = max(scores, key=scores.__getitem__)
    if not scores[separator]:
        body = lines[len(lines) // 2 :]  # below any title
        everywhere = (each for each in _SEPARATORS if all(each in line for line in body) and _is_headed(lines, each))
        separator = next(everywhere, "\0")  # else one column: `decode` lets no such character through
    return Sheet(rows_of(_split(text, separator)), separator)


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


def _is_headed(lines: list[str], separator: str) -> bool:
    """Whether a line begins with a word or an empty corner. If none does, a comma is that of `0,25` or `[1, 0]`."""
    firsts = (line.partition(separator)[0].strip() for line in lines if separator in line)
    return separator != "," or any(not spellings_of(first) and _is_whole(first) for first in firsts)


def _is_whole(cell: str) -> bool:
    return cell.count("[") + cell.count("{") == cell.count("]") + cell.count("}")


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
        if numbers is not None and not count and _is_whole(row[0]):
            best = max(best, 1 + numbers)
        numbers = (numbers or 0) + count
    return best
