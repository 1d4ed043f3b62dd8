"""One run for each row of a table."""

import hashlib
import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from fem.errors import InputError
from fem.model.schema import Model
from fem.model.settings import value_at
from fem.records.failed_checks import other_warnings, worst_of_runs
from fem.records.result import Provenance, installed_version
from fem.results.staged import Watcher
from fem.results.study import Job
from fem.storage.saving import optional_destination
from fem.sweeps.batch import Batch, open_batch
from fem.sweeps.columns import Plan, Rows, plan
from fem.sweeps.jobs import TaskResult
from fem.sweeps.sweep_result import RESULTS, SweepResult
from fem.sweeps.sweep_row import SweepRow, read_scalars

_MAX_WARNINGS, _MAX_LISTED = 8, 5


def sweep(
    model: Model,
    table: Rows,
    out: str | Path | None = None,
    *,
    plots: bool = True,
    resume: bool = True,
    workers: int | None = None,
    scheduler: str | None = None,
    watcher: Watcher | None = None,
) -> SweepResult:
    """Run a model once for each row of a table whose columns are dotted keys. A row that fails is recorded.

    `table` is a CSV or xlsx file, a list of dicts, or a dict of lists. `workers` are local processes, by default one
    for each core; 0 runs in this process. `scheduler` is the address of a Dask cluster to use instead. With `out`,
    the result is saved there, and rows that the folder has seen are not run again unless `resume` is false.
    """
    rows = plan(model, table)
    jobs = (made if isinstance(made, InputError) else Job(made, read_scalars) for made in rows.models())
    with (
        optional_destination(out, model, plots=plots, expected=[f"{RESULTS}.csv"]) as target,
        open_batch(target, resume, workers, scheduler, watcher) as batch,
    ):
        try:
            batch.run(jobs, len(rows.rows))
        except (KeyboardInterrupt, ConnectionError):
            if target and batch.results:
                target.keep(_result(rows, batch))
            raise
        result = _result(rows, batch)
        if target:
            target.finish(result)
        return result


def _result(rows: Plan, batch: Batch) -> SweepResult:
    given = rows.model.model_dump()
    in_model = {name: value_at(given, name) for name in rows.columns}
    made = []
    for index, (number, row) in enumerate(zip(rows.numbers, rows.rows, strict=True)):
        run = batch.results.get(index, TaskResult("not-run"))
        inputs = {name: _as_cell(row.get(name, in_model[name])) for name in rows.columns}
        found = {part: run.values.get(part, {}) for part in ("governing", "values", "notes")}
        messages: dict[str, Any] = {"warnings": run.warnings, "failed_checks": run.failed_checks}
        made.append(SweepRow(number, inputs, run.status, run.message, **found, **messages))
    left = len(made) - len(batch.results)
    text = json.dumps([rows.model.fingerprint(), [row.inputs for row in made]])
    return SweepResult(
        model=rows.model,
        status="interrupted" if left else "ok",
        message=f"{left} of {len(made)} rows were not run" if left else "",
        warnings=(*rows.warnings, *_warnings(made)),
        failed_checks=worst_of_runs({row.row: row.failed_checks for row in made}, _listed),
        provenance=Provenance(installed_version(), hashlib.sha256(text.encode()).hexdigest()),
        rows=tuple(made),
        units={name: key.unit for name, key in rows.columns.items()},
        reused=batch.reused,
    )


def _as_cell(value: Any) -> Any:
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, Mapping | list | tuple):
        return json.dumps(value, default=str, ensure_ascii=False)
    return value.name if isinstance(value, Path) else str(value)


def _warnings(rows: list[SweepRow]) -> tuple[str, ...]:
    """Each failure and warning once, with the rows that it applies to."""
    found: dict[str, list[int]] = {}
    failures = [(f"{row.status}: {row.message}", row.row) for row in rows if row.message]
    warnings = [(text, row.row) for row in rows for text in other_warnings(row.warnings, row.failed_checks)]
    for text, number in [*failures, *warnings]:
        found.setdefault(text, []).append(number)
    messages = [f"{_listed(numbers)}: {text}" for text, numbers in list(found.items())[:_MAX_WARNINGS]]
    more = len(found) - len(messages)
    return (*messages, f"{more} more are in the results table") if more else tuple(messages)


def _listed(numbers: list[int]) -> str:
    more = f" and {len(numbers) - _MAX_LISTED} more" if len(numbers) > _MAX_LISTED else ""
    return f"Row{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers[:_MAX_LISTED]))}{more}"
