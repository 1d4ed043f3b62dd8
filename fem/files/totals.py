"""The row of totals that a spreadsheet adds below a table."""

import math
import re
from collections.abc import Callable, Sequence

from fem.errors import InputError
from fem.files.cells import Row, has_number
from fem.files.headers import Column, plain_name

_TOTAL = re.compile(r"(?:(?:grand )?totals?|sum|summe|gesamt|ergebnis|[合総]?計):?")
_ROUNDED = 0.01


def ends_with_a_total(rows: Sequence[Row], columns: Sequence[Column], number: Callable[[Row, Column], float]) -> bool:
    """Whether the last row is called a total and its numbers are sums: a case may be named `total` too."""

    def summed(own: Sequence[Row], column: Column) -> float:
        return sum(number(row, column) for row in own if has_number(row.cells[column.index : column.index + 1]))

    *above, last = rows
    if len(above) < 2 or not any(_TOTAL.fullmatch(plain_name(str(cell))) for cell in last.cells):
        return False
    try:
        sums = [(total, summed(above, column)) for column in columns if (total := summed([last], column))]
    except InputError:
        return False
    return bool(sums) and all(math.isclose(*pair, rel_tol=_ROUNDED) for pair in sums)
