"""What a sweep finds."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

from fem.results.result import Chart, Quantity, Result, Table
from fem.results.staged import StagedResult
from fem.results.tables import as_table, heading

RESULTS = "results"
_SHOWN_ROWS, _SHOWN_VALUES = 40, 4
_SHORT_LIST = 4


class SweepRow(NamedTuple):
    """One run of a sweep."""

    row: int
    """Its number in the spreadsheet, or else from 1."""
    inputs: Mapping[str, Any]
    """An empty cell shows the model's own value."""
    status: str
    """That of the run, or `bad-input`, `error` or `not-run`."""
    message: str
    governing: Mapping[str, Any]
    """The run's governing values, by a heading that ends in the unit."""
    values: Mapping[str, Any]
    """The single values of the run's summary, by dotted key."""
    warnings: tuple[str, ...]


@dataclass(frozen=True, kw_only=True, eq=False)
class SweepResult(Result):
    """A run for each row of a table. Its own status is `ok` once every row has been tried."""

    rows: tuple[SweepRow, ...]
    units: Mapping[str, str]
    """Of each input."""
    reused: int = 0
    """How many rows were done already."""

    @property
    def table(self) -> dict[str, list[Any]]:
        """The columns of `results.csv`."""
        rows = self.rows
        columns = {"row": [row.row for row in rows], **as_table(row.inputs for row in rows)}
        columns |= {"status": [row.status for row in rows], "message": [row.message for row in rows]}
        found = as_table(row.governing for row in rows) | as_table(row.values for row in rows)
        columns |= {f"result.{name}" if name in columns else name: column for name, column in found.items()}
        return columns | {"warnings": ["; ".join(row.warnings) for row in rows]}

    def values(self) -> dict[str, Any]:
        return {"counts": self._counts, "reused": self.reused, "rows": [row._asdict() for row in self.rows]}

    @property
    def _counts(self) -> dict[str, int]:
        return dict(Counter(row.status for row in self.rows))

    def headline(self) -> list[Quantity]:
        shown = [Quantity("Rows shown here", _SHOWN_ROWS)] if len(self.rows) > _SHOWN_ROWS else []
        return [Quantity("Rows", len(self.rows)), *(Quantity(f"Rows {s}", n) for s, n in self._counts.items()), *shown]

    def overview(self) -> Table:
        rows = self.rows[:_SHOWN_ROWS]
        status = {"status": [row.status for row in rows]}
        shown = {name: column[:_SHOWN_ROWS] for name, column in self._inputs().items()} | status
        outputs = {name: column[:_SHOWN_ROWS] for name, column in self._outputs().items()}
        return {"row": [row.row for row in rows], **shown, **outputs}

    def tables(self) -> dict[str, Table]:
        return {RESULTS: self.table}

    def charts(self) -> dict[str, Chart]:
        from fem.studies.sweep_chart import draw_sweep

        outputs = self._outputs()
        return {"sweep": partial(draw_sweep, self._inputs(), outputs, self.rows)} if outputs else {}

    def methods(self) -> list[str]:
        return ["Each row is a run of the inputs above, with that row's cells in place of the same keys."]

    def _inputs(self) -> dict[str, list[Any]]:
        return {heading(name, unit): [row.inputs[name] for row in self.rows] for name, unit in self.units.items()}

    def _outputs(self) -> dict[str, list[Any]]:
        """The first few governing values that are numbers."""
        rows = sorted(self.rows, key=lambda row: row.status != "ok")
        part = "governing" if any(row.governing for row in rows) else "values"
        numbers = (name for row in rows for name, value in getattr(row, part).items() if type(value) in (int, float))
        names = list(dict.fromkeys(numbers))
        return {name: [getattr(row, part).get(name) for row in self.rows] for name in names[:_SHOWN_VALUES]}


def read_scalars(result: Result) -> dict[str, Any]:
    """What a sweep keeps of a run."""
    governing = {}
    for label, value, unit in result.headline():
        # The stage that governs differs from row to row, but the column must not.
        for stage in result.reached if isinstance(result, StagedResult) else ():
            label = label.removesuffix(f" ({stage.name})")
        governing[heading(label, unit)] = value
    own = result.values().keys()
    return {"governing": governing, "values": dict(_scalars({k: v for k, v in result.summary.items() if k in own}))}


def _scalars(value: Any, path: tuple[str, ...] = ()) -> Iterator[tuple[str, Any]]:
    """Profiles are left out; a short list at the top, such as two slip angles, is not one."""
    if isinstance(value, dict):
        for key, item in value.items():
            yield from _scalars(item, (*path, key))
    elif isinstance(value, list):
        if value and (isinstance(value[0], dict) or (len(path) == 1 and len(value) <= _SHORT_LIST)):
            for index, item in enumerate(value):
                yield from _scalars(item, (*path, str(index)))
    elif value is not None:
        yield ".".join(path), value
