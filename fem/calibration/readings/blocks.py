"""The tables on a sheet, each with its preamble, its headings and its rows."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from fem.calibration.readings import words
from fem.calibration.readings.headings import Heading, Names, heading_of, split_date
from fem.calibration.readings.preamble import Preamble, read_preamble
from fem.calibration.readings.sources import Page
from fem.errors import InputError, in_file
from fem.files.cells import Cell, Row, has_number

_MOST_SUBHEADINGS = 2
_FEWEST_ACROSS = 3
_STATISTICS = re.compile(r"(?:max|min)(?:imum)?\b.*|mean|average|total|end\b.*|最大.*|最小.*")
_NUMBER = re.compile(r"[-+]?[0-9][0-9.,]*(?:[eE][-+]?[0-9]+)?")
_DEPTH = re.compile(
    r"(?:(depth|z|d|a|b|elevation|elev|el|rl|level)[ _=.]*)?([-+]?[0-9][0-9.,]*(?:e[-+]?[0-9]+)? ?[a-z]*)"
)


@dataclass(frozen=True)
class Block:
    page: Page
    preamble: Preamble
    header: Row
    headings: dict[int, Heading]
    """By the index of their cells."""
    across: dict[int, tuple[str, float, str]]
    """Where depths run across the header: the word before each, its number and its unit."""
    rows: Sequence[Row]


def cell_at(row: Row, index: int) -> Cell:
    return row.cells[index] if index < len(row.cells) else ""


def blocks_of(page: Page, names: Names) -> Iterator[Block]:
    rows = page.sheet.rows
    shapes = [_NUMBER.sub("0", "\t".join(map(str, row.cells))) for row in rows]
    changes = [index for index in range(len(rows)) if not index or shapes[index] != shapes[index - 1]]
    starts = [index for index in changes if _is_header(rows[index], rows[index + 1 : index + 4], names)]
    # A header of two rows may pass for two headers.
    starts = [start for start in starts if start - 1 not in starts]
    above, preamble = rows[: starts[0]] if starts else [], Preamble()
    for start, end in pairwise([*starts, len(rows)]):
        header, body = rows[start], rows[start + 1 : end]
        across = _across(header, next((row for row in body if not _is_subheading(row, names)), header), names)
        headings = {i: heading_of(cell, names) for i, cell in enumerate(header.cells) if cell != "" and i not in across}
        if above and (joined := _under_dates(above[-1], headings, names)):
            headings, above = joined, above[:-1]
        for _ in range(_MOST_SUBHEADINGS):
            if body and _is_subheading(body[0], names):
                headings = _over(headings, body.pop(0).as_typed(), names)
        if across and not any(heading.role in ("date", "stage") for heading in headings.values()):
            corner = headings.get(min(across) - 1, Heading("date"))
            is_stage = body and names.stage(str(cell_at(body[0], min(across) - 1))) is not None
            headings[min(across) - 1] = corner._replace(role="stage" if is_stage else "date")
        below: list[Row] = []
        while body and _is_aside(body[-1], headings, names):
            below.insert(0, body.pop())
        with in_file(page.path):
            is_repeated = start != starts[0] and not above  # as at the top of each printed page
            since = [Row(header.number, (cell,)) for cell in header.cells if _gives_the_base(cell)]
            preamble = preamble if is_repeated else read_preamble([*above, *since], names, preamble)
            body = [row for row in body if not str(row.cells[0]).startswith("# ")]
            _refuse_stray_numbers(page, header, {*headings, *across}, body)
        yield Block(page, preamble, header, headings, across, body)
        above = below


def _is_header(row: Row, below: Sequence[Row], names: Names) -> bool:
    filled = [cell for cell in row.cells if cell != ""]
    is_worded = any(isinstance(cell, str) and cell[0].isalpha() for cell in filled)
    if len(filled) < 2 or not (is_worded or row.cells[0] == ""):
        return False
    if not (body := [each for each in below if not _is_subheading(each, names)]):
        return False
    if _across(row, body[0], names):
        return True
    headings = {i: heading_of(cell, names) for i, cell in enumerate(row.cells) if cell != ""}
    roles = [heading.role for heading in headings.values()]
    says_more = sum(bool(heading.role or heading.unit) for heading in headings.values()) > 1
    # A preamble has rows such as "Depth,21" and "Stage,2".
    is_pair = has_number(filled) or any(each.when.moments for each in headings.values())
    is_dated = any(each.when.is_known for each in headings.values())  # unlike a row of units
    for index, heading in headings.items():
        first = cell_at(body[0], index)
        if heading.role in ("depth", "elevation") and (heading.name or is_dated):
            sample = body if says_more and not has_number(filled) else body[:1]
            if has_number(cell_at(each, index) for each in sample):
                return True
        elif heading.role == "support" and "value" in roles and _names_a_support(first, names):
            return True
        elif heading.role in ("date", "stage") and says_more and not is_pair:
            is_timed = heading.role == "stage" or any(map(str.isdigit, str(first))) or names.when(first).is_known
            return is_timed and any(has_number(each.cells) for each in body)
    return False


def _gives_the_base(heading: Cell) -> bool:
    plain = words.words_of(heading)
    return bool(words.SINCE.search(plain)) and not words.SINCE_THE_LAST.search(plain)


def _names_a_support(cell: Cell, names: Names) -> bool:
    return bool(names.support(str(cell)) or heading_of(cell, names).support)


def _across(row: Row, first: Row, names: Names) -> dict[int, tuple[str, float, str]]:
    """The depths along a header, if the `first` row below it begins with a date or a stage."""
    if has_number(row.cells[:1]):
        return {}
    found = {}
    for index, cell in enumerate(row.cells[1:], start=1):
        parts = _DEPTH.fullmatch(re.sub(r" ?[(\[]\w+[)\]]$", "", words.folded(cell)))
        if parts and (length := words.length_in(parts[2])) and not split_date(cell)[0].moments:
            found[index] = (parts[1] or "", *length)
    if len(found) < _FEWEST_ACROSS or any(names.when(cell).is_known for cell in row.cells[: min(found)]):
        return {}
    may_be_numbered = any(heading_of(cell, names).role == "stage" for cell in row.cells[: min(found)])
    for cell in first.cells[: min(found)]:
        when = names.when(cell)
        if when.moments or (when.is_known and (may_be_numbered or not has_number([cell]))):
            return found
    return {}


def _is_subheading(row: Row, names: Names) -> bool:
    """A row of units, faces or axes under the headings."""
    filled = [cell for cell in row.as_typed().cells if cell not in ("", "-")]
    if has_number(filled):
        return False
    headings = [heading_of(cell, names) for cell in filled]
    is_of_values = [bool(each.unit and not each.name) or each.role == "value" for each in headings]
    is_data = row.cells[0] != "" and names.when(row.cells[0]).is_known
    return (
        not is_data
        and 2 * sum(is_of_values) >= len(filled)
        and not any(h.name for h in headings[1:] if h.role == "depth")
    )


def _over(headings: dict[int, Heading], lower: Row, names: Names) -> dict[int, Heading]:
    """A heading spans the empty cells after it."""
    joined, upper = dict(headings), Heading("")
    for index, cell in enumerate(lower.cells):
        upper = headings.get(index, upper if upper.role == "value" else Heading(""))
        if cell not in ("", "-"):
            joined[index] = upper.over(heading_of(cell, names))
    return joined


def _under_dates(upper: Row, headings: dict[int, Heading], names: Names) -> dict[int, Heading]:
    """Headings that repeat, each under its date or stage in the row above. Empty if that is not so."""
    values = [heading for heading in headings.values() if heading.role == "value" or not heading.name]
    if len(set(values)) == len(values):
        return {}
    joined, over = dict(headings), Heading("")
    for index, heading in headings.items():
        over = heading_of(cell, names) if (cell := cell_at(upper, index)) != "" else over
        if over.when.is_known and heading in values:
            joined[index] = over.over(heading)
    return joined if joined != headings else {}


def _is_aside(row: Row, headings: dict[int, Heading], names: Names) -> bool:
    """Whether a row at a table's end is a footer, or the next table's preamble."""
    first = next(cell for cell in row.cells if cell != "")
    roles = {heading.role: cell_at(row, index) for index, heading in headings.items()}
    if not has_number(row.cells) or _STATISTICS.fullmatch(words.words_of(first)):
        return names.stage(str(first)) is None or sum(cell != "" for cell in row.cells) == 1
    if has_number([first]) or not str(first)[0].isalpha():
        return False
    if "date" in roles and "stage" not in roles:
        return not any(map(str.isdigit, str(roles["date"]))) and not names.when(roles["date"]).is_known
    has_depth = has_number([roles.get("depth", roles.get("elevation", ""))])
    return not has_depth and not roles.keys() & {"stage", "support"}


def _refuse_stray_numbers(page: Page, header: Row, named: set[int], body: Sequence[Row]) -> None:
    """A note beside the table does no harm, but a number may have been pushed there by a stray separator."""
    for row in body:
        for index, cell in enumerate(row.cells):
            if index > min(named) and index not in named and has_number([cell]):
                fix = "quote cells that hold commas, or " if page.sheet.separator == "," else ""
                raise InputError(
                    f"{cell} has no heading in row {header.number}; {fix}name its column", f"row {row.number}"
                )
