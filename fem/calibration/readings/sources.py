"""Files and Python tables as grids of cells."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple, Protocol, TypeAlias
from warnings import catch_warnings

import numpy as np

from fem.calibration.readings.headings import role_of
from fem.errors import InputError, in_file
from fem.files.cells import Cell, DateCell, Sheet, has_number, rows_of
from fem.files.dates import meanings_of
from fem.files.sheets import all_sheets, file_and_sheet

_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx")
_KEYS = ("depth", "elevation", "date", "stage", "support")


class Frame(Protocol):
    """A pandas or polars DataFrame, or the like."""

    @property
    def columns(self) -> Iterable[Any]: ...

    def __getitem__(self, column: Any, /) -> Any: ...


Source: TypeAlias = str | os.PathLike[str] | Iterable[Mapping[Any, Any]] | Mapping[Any, Iterable[Any]] | Frame
Sources: TypeAlias = Source | Sequence[Source]


class Page(NamedTuple):
    """One sheet of one source."""

    path: Path
    """As messages name it: with `#sheet` in a workbook of several, and `table` for one from Python."""
    file: Path
    sheet: Sheet


def listed(given: Any) -> list[Any]:
    """One source or several, as a list, with the files of each folder or pattern."""
    return [each for source in _listed(given) for each in (_files(source) if _is_path(source) else [source])]


def _files(given: Any) -> list[Any]:
    """Windows' shells do not expand a `*`, and others would give `--readings` only the first file."""
    path = Path(given)
    if os.path.isdir(path):  # noqa: PTH112
        found = [each for each in path.glob("*") if each.suffix.lower() in _SUFFIXES]
    elif "*" in path.name and not os.path.exists(path):  # noqa: PTH110
        found = list(path.parent.glob(re.sub(r"\*+", "*", path.name).replace("[", "[[]")))
    else:
        return [given]
    # Excel's lock files and macOS's shadows lie beside the real ones.
    if not (files := sorted(each for each in found if each.is_file() and not each.name.startswith(("~$", ".")))):
        raise InputError(f"has no files of readings ({', '.join(_SUFFIXES)}); check the path", file=path)
    return list(files)


def _listed(given: Any) -> list[Any]:
    if given is None:
        return []
    if _is_path(given) or isinstance(given, Mapping) or hasattr(given, "columns") or not isinstance(given, Iterable):
        return [given]
    items = list(given)
    is_one_table = items and all(
        isinstance(item, Mapping) and not any(map(_is_column, item.values())) for item in items
    )
    return [items] if is_one_table else items


def pages_of(source: Any, label: str, warnings: list[str]) -> Iterator[Page]:
    """Every visible sheet of a file, or a Python table under the name `label`."""
    if not _is_path(source):
        with in_file(Path(label)):
            yield Page(Path(label), Path(label), Sheet(rows_of(_grid(source), first=0)))
        return
    with catch_warnings(record=True, action="always") as caught:  # of a code page that was assumed
        file, sheets = file_and_sheet(Path(source))[0], all_sheets(Path(source))
    warnings += [str(each.message) for each in caught if each.category is UserWarning]
    for sheet in sheets:
        path = file.with_name(f"{file.name}#{sheet.name}") if len(sheets) > 1 else file
        if sheet.is_hidden:
            warnings.append(f"{path.name}: is hidden, and so is not read")
        else:
            warnings += [f"{file.name}: {warning}" for warning in sheet.warnings]
            yield Page(path, file, sheet)


def _is_path(given: Any) -> bool:
    return isinstance(given, str | os.PathLike)


def _is_column(given: Any) -> bool:
    return isinstance(given, Iterable) and not isinstance(given, str)


def _grid(table: Any) -> list[list[Cell]]:
    if any(getattr(getattr(table, "index", None), "names", ())):  # pandas keeps a named column apart
        table = table.reset_index()
    try:
        if hasattr(table, "columns"):
            table = {name: table[name] for name in table.columns}
        if isinstance(table, Mapping) and table and all(isinstance(each, Mapping) for each in table.values()):
            table = _unnested(table)
        if not isinstance(table, Mapping):
            rows = [dict(row) for row in table]
            table = {name: [row.get(name) for row in rows] for name in dict.fromkeys(n for row in rows for n in row)}
        if not all(_is_column(each) and not isinstance(each, Mapping) for each in table.values()):
            raise TypeError
        return [list(map(_cell, row)) for row in (table, *zip(*table.values(), strict=True))]
    except (TypeError, ValueError):
        raise InputError("should be a file, a list of dicts, a dict of lists of one length, or a DataFrame") from None


def _unnested(table: Mapping[Any, Mapping[Any, Any]]) -> Any:
    """A dict of dicts: `{date: {depth: value}}`, `{date: {support: force}}`, or a DataFrame's `to_dict()`."""
    inner = list(dict.fromkeys(key for each in table.values() for key in each))
    columns = {name: [each.get(key) for key in inner] for name, each in table.items()}
    if any(role_of(str(name)) in _KEYS for name in table):
        return columns
    if all(has_number([_cell(key)]) for key in inner):
        return {"depth": inner, **columns}
    if all(meanings_of(str(_cell(key))) for key in inner):
        return {"date": inner, **columns}
    return [{"date": name, **each} for name, each in table.items()]


def _cell(value: Any) -> Cell:
    if isinstance(value, np.generic):
        value = (value.astype("datetime64[s]") if isinstance(value, np.datetime64) else value).item()
    if value is None or str(value) in ("nan", "NaT", "<NA>"):
        return ""
    if isinstance(value, date):
        return DateCell(str(value).removesuffix(" 00:00:00"))
    return value if type(value) in (int, float) else str(value)
