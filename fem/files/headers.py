"""Finding a table's header below any title, the names and units in it, and conversion between those units."""

import re
import unicodedata
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from fem.errors import InputError
from fem.files.cells import Cell, Row, has_number

_MOST_TITLE_ROWS = 100
_SAMPLE_ROWS = 20  # below a candidate header, to judge it by
_LONGEST_HEADING = 200  # characters; bounds the time that the patterns take
_FULL_WIDTH_BRACKETS = {0xFF08: "(", 0xFF09: ")", 0xFF3B: "[", 0xFF3D: "]"}
_BRACKETED = re.compile(
    r'(?P<name>(?:(?<=\.)"[^"]*"|\[[0-9]+\]|[(][^()]*[)](?=\.[a-zA-Z])|[^(\[【])*+)[(\[【](?P<unit>.*)[)\]】]'
)
_SUFFIXED = re.compile(r"(?P<name>[^.]+?)(?: in |[ _,/]+)(?P<unit>[^ _,]+)")
_DOTTED_KEY = re.compile(
    r'[a-z_]+(\.(\w[\w -]*(?=\.)|[\w-]+|"[^"]*"))++(?<!\.msh)(?<!\.geo)(?<!\.vtu)(?<!\.csv)(?<!\.xlsx)(?<!\.toml)'
)
_SCALES = (
    {"m": 1.0, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "in": 0.0254},
    {"kPa": 1.0, "kN/m2": 1.0, "Pa": 1e-3, "N/m2": 1e-3, "MPa": 1e3, "MN/m2": 1e3, "N/mm2": 1e3, "GPa": 1e6}
    | {"tf/m2": 9.80665, "kgf/cm2": 98.0665},
    {"kN/m3": 1.0, "N/m3": 1e-3, "MN/m3": 1e3, "tf/m3": 9.80665},
    {"kN/m": 1.0, "N/m": 1e-3, "MN/m": 1e3, "tf/m": 9.80665},
    {"kN": 1.0, "N": 1e-3, "MN": 1e3, "tf": 9.80665},
    {"°": 1.0, "deg": 1.0, "degrees": 1.0},
)


@dataclass(frozen=True)
class Column:
    """`deflection [mm]` has the name `deflection` and the unit `mm`."""

    name: str
    unit: str
    """Empty if none is given."""
    index: int
    """Its position among a row's cells."""


def plain_name(name: str) -> str:
    """The form in which names are compared."""
    return " ".join(re.split(r"[\s_-]+", unicodedata.normalize("NFKC", name).casefold())).strip()


def split_at_header(rows: list[Row], expected: Collection[str]) -> tuple[Row, list[Column], list[Row]]:
    """The header, its columns, and the rows of values below it."""
    typed = [row.as_typed() for row in rows[: _MOST_TITLE_ROWS + _SAMPLE_ROWS]]  # a heading may be merged downward
    candidates = [i for i, row in enumerate(typed[:_MOST_TITLE_ROWS]) if not has_number(row.cells)]
    if not candidates:
        raise InputError("has no header; put a row of column names above the values")
    top = max(candidates, key=lambda i: _header_score(typed[i], typed[i + 1 : i + 1 + _SAMPLE_ROWS], expected))
    header = rows[top]
    columns = columns_of(header)
    body = [row for row in rows[top + 1 :] if row.cells != header.cells and not str(row.cells[0]).startswith("# ")]
    if body and _is_units(body[0].as_typed()):
        units = dict(enumerate(_bare(cell) for cell in body.pop(0).as_typed().cells))
        columns = [replace(column, unit=column.unit or units.get(column.index, "")) for column in columns]
    return header, columns, body


def columns_of(header: Row) -> list[Column]:
    return [_column(str(cell), index) for index, cell in enumerate(header.cells) if cell != ""]


def matches(columns: Sequence[Column], expected: Collection[str]) -> int:
    """How many columns have an expected name, or a dotted key that starts with one."""
    wanted = set(map(plain_name, expected))
    return sum(bool({plain_name(c.name), plain_name(c.name.partition(".")[0])} & wanted) for c in columns)


def _column(heading: str, index: int) -> Column:
    heading = " ".join(heading.removeprefix("# ").translate(_FULL_WIDTH_BRACKETS).split())
    if len(heading) < _LONGEST_HEADING:
        if (found := _BRACKETED.fullmatch(heading)) and found["name"]:
            return Column(found["name"].strip(), _bare(found["unit"]), index)
        if (found := _SUFFIXED.fullmatch(heading)) and is_unit(found["unit"]):
            return Column(found["name"], found["unit"], index)
    return Column(heading, "", index)


def _bare(unit: Cell) -> str:
    return unicodedata.normalize("NFC", str(unit)).strip("()[] -")


def _is_units(row: Row) -> bool:
    """A row of units under the names. Units that are not known here stand beside one that is."""
    units = [_bare(cell) for cell in row.cells if _bare(cell)]
    return not has_number(row.cells) and 2 * sum(map(is_unit, units)) >= len(units)


def _header_score(row: Row, below: list[Row], expected: Collection[str]) -> tuple[int, ...]:
    """Signs that a row of words is the header, the surest first. Of equal rows the first is taken."""
    columns = columns_of(row)
    names = [column.name for column in columns]
    widths = sorted(sum(cell != "" for cell in other.cells) for other in below)
    values = below[1:] if below and _is_units(below[0]) else below
    return (
        bool(below) and not _is_units(row) and not any(name.endswith(":") for name in names),
        matches(columns, expected),
        any(_DOTTED_KEY.fullmatch(name) for name in names),
        min(len(columns), widths[len(widths) // 2] if widths else 0) > 1,
        len(columns) > 1 and any(is_unit(column.unit) for column in columns),
        bool(values) and has_number(values[0].cells),
        all(re.fullmatch(r"[a-z_]+", name) for name in names),
    )


def _plain_unit(unit: str) -> str:
    """Letter case is ignored, as none of the units above differs from another by it alone."""
    return re.sub(r"[\s^·.*]", "", unicodedata.normalize("NFKC", unit)).lower()


def is_unit(text: str) -> bool:
    return any(_plain_unit(text) == unit.lower() for scales in _SCALES for unit in scales)


def conversion(given: str, wanted: str) -> float | None:
    """The factor from one unit to another, if it is known."""
    given, wanted = _plain_unit(given), _plain_unit(wanted)
    for scales in _SCALES:
        sizes = {unit.lower(): size for unit, size in scales.items()}
        if given in sizes and wanted in sizes:
            return sizes[given] / sizes[wanted]
    return 1.0 if given == wanted else None
