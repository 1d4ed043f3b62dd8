"""What a check found."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from fem.arrays import Floats
from fem.files.sharing import InUseError
from fem.records.comparison import Comparison
from fem.records.result import Chart, Quantity, Table
from fem.results.result import Result
from fem.results.staged import StagedResult
from fem.storage.folder import Folder, remove_if_empty
from fem.storage.saving import refuse_open_result

FE = "fe"


@dataclass(frozen=True, kw_only=True, eq=False)
class CheckResult(Result):
    """One problem by several methods."""

    runs: Mapping[str, Result]
    """Each method's own result, whatever its status. It is saved in a subfolder of this name."""
    comparisons: tuple[Comparison, ...]
    left_out: Mapping[str, str] = field(default_factory=dict)
    """Why a method or a rule gave no answer."""
    method_notes: tuple[str, ...] = ()

    @property
    def agrees(self) -> bool:
        """Whether something was compared, and nothing differs by more than expected."""
        return bool(self.comparisons) and all(each.agrees for each in self.comparisons)

    def values(self) -> dict[str, Any]:
        return {
            "agrees": self.agrees,
            "comparisons": [each.summary for each in self.comparisons],
            "left_out": self.left_out,
            "runs": {name: run.status for name, run in self.runs.items()},
        }

    def headline(self) -> list[Quantity]:
        count, agreeing = len(self.comparisons), sum(each.agrees for each in self.comparisons)
        verdict = f"{agreeing} of {count}" if count else "none could be made"
        return [Quantity("Comparisons within the expected difference", verdict)]

    def overview(self) -> Table:
        rows = self.comparisons
        return {
            "quantity": [each.quantity for each in rows],
            "unit": [each.unit for each in rows],
            "method": [each.method for each in rows],
            "value": [each.value for each in rows],
            "FE": [each.fe for each in rows],
            "FE differs (%)": [None if each.difference is None else round(100 * each.difference, 1) for each in rows],
            "expected (%)": [100 * each.expected for each in rows],
            "verdict": ["agrees" if each.agrees else "DIFFERS" for each in rows],
        }

    def tables(self) -> dict[str, Table]:
        return {"comparisons": CheckResult.overview(self)}

    def methods(self) -> list[str]:
        own = [f"{name}: {sentence}" for name, run in self.runs.items() for sentence in run.methods()]
        return [*self.method_notes, *own]

    def save(self, folder: str | Path, *, plots: bool = True) -> None:
        """Write the folder that `fem check` writes."""
        for name in self.runs:
            refuse_open_result(Path(folder, name))
        super().save(folder, plots=plots)
        for name, run in self.runs.items():
            run.save(Path(folder, name), plots=False)
        self.clear_stale_runs(Path(folder))

    def clear_stale_runs(self, folder: Path) -> None:
        """Remove what an earlier check wrote for a method that has no run now."""
        for name in self.left_out.keys() - self.runs.keys():
            if (stale := Folder(folder / name)).holds_result:
                try:
                    stale.remove()
                except InUseError as error:
                    warnings.warn(f"{stale.path} is left from an earlier check: {error.filename} is open", stacklevel=1)
                remove_if_empty(stale.path)


@dataclass(frozen=True, kw_only=True, eq=False)
class CounterpartResult(CheckResult):
    """A plugin's problem, beside the finite-element model that matches it."""

    slip_lines: Sequence[Floats] = ()

    def charts(self) -> dict[str, Chart]:
        from fem.checking.counterpart_charts import comparison, section

        fe = self.runs[FE]
        assert isinstance(fe, StagedResult)
        drawn = fe.reached[-1], self.comparisons, self.model.analysis
        return {"section": partial(section, *drawn, self.slip_lines), "comparison": partial(comparison, *drawn)}
