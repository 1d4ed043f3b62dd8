"""What a sweep keeps of one run."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from fem.records.governing import governing
from fem.records.result import FailedCheck
from fem.records.tables import heading
from fem.results.result import Result
from fem.results.staged import StagedResult

_SHORT_LIST = 4
_NOT_COLUMNS = {"failed_checks", "peaks"}
"""Entries of a stage's summary that would fill the table with text and coordinates."""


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
    """The run's governing values, by a heading that ends in the unit. None where a run did not finish."""
    values: Mapping[str, Any]
    """The single values of the run's summary, by dotted key."""
    warnings: tuple[str, ...]
    failed_checks: tuple[FailedCheck, ...] = ()
    notes: Mapping[str, str] = {}
    """By the heading of a governing value: its member, where there are several, or `lower bound`."""

    @property
    def summary(self) -> dict[str, Any]:
        return self._asdict() | {"failed_checks": [failed._asdict() for failed in self.failed_checks]}


def read_scalars(result: Result) -> dict[str, Any]:
    """The run's governing values and the single values of its summary.

    A run that did not finish keeps only the governing values that describe its failure: maxima over its finished
    stages would look better than those of a wall that stands.
    """
    is_finished, own = result.status == "ok", result.values().keys()
    summary = {key: value for key, value in result.summary.items() if key in own}
    if not isinstance(result, StagedResult):
        headline = {heading(label, unit): value if is_finished else None for label, value, unit in result.headline()}
        return {"governing": headline, "values": {".".join(path): value for path, value in _scalars(summary)}}
    lines = {heading(line.name, line.unit): line for line in governing(result)}
    kept = {name: line for name, line in lines.items() if is_finished or line.is_of_failure}
    values = {
        ".".join(path): value if is_finished or not path[0].startswith("design_forces") else None
        for path, value in _scalars(summary)
        if _NOT_COLUMNS.isdisjoint(path[:-2])  # a member of such a name stands later in the path
    }
    return {
        "governing": {name: line.value if name in kept else None for name, line in lines.items()},
        "values": values,
        "notes": {name: line.tag for name, line in kept.items() if line.tag},
    }


def _scalars(value: Any, path: tuple[str, ...] = ()) -> Iterator[tuple[tuple[str, ...], Any]]:
    """Profiles are left out; a short list at the top, such as two slip angles, is not one."""
    if isinstance(value, dict):
        for key, item in value.items():
            yield from _scalars(item, (*path, key))
    elif isinstance(value, list):
        if value and (isinstance(value[0], dict) or (len(path) == 1 and len(value) <= _SHORT_LIST)):
            for index, item in enumerate(value):
                yield from _scalars(item, (*path, str(index)))
    elif value is not None:
        yield path, value
