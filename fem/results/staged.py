"""The results of an analysis that runs in stages, and following it while it goes."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from numpy.typing import NDArray

from fem import platforms
from fem.records.governing import governing
from fem.records.result import Chart, Quantity, Table
from fem.records.stage import StageRecord
from fem.records.staged import StagedRecord
from fem.records.tables import run_tables, stage_table, stage_tables
from fem.results.result import Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pyvista import UnstructuredGrid
Checkpoint: TypeAlias = Mapping[str, NDArray[Any]]
"""The solver's whole state after a stage, as named arrays."""


@dataclass(frozen=True, kw_only=True, eq=False)
class StageResult(StageRecord):
    """One stage, in equilibrium. What its analysis or method does not give is None or empty."""

    def tables(self) -> dict[str, Table]:
        """The profiles of the wall, springs, beams, geogrids and interfaces, and the curves, as they are saved."""
        return stage_tables(self)

    def grid(self) -> UnstructuredGrid:
        """The soil that is present, with its fields on points and on cells, for PyVista."""
        platforms.require("pyvista")
        from fem.view.fields.grids import grid_of

        return grid_of(self)

    def plot(
        self,
        field: str = "displacement",
        file: str | Path | None = None,
        *,
        show: str | Sequence[str] = (),
        limits: tuple[float, float] | None = None,
        magnify: float | None = None,
        whole: bool = False,
    ) -> None:
        """Show a field in a window or a notebook, or save its picture if a file is named. It has its own scale."""
        from fem.view.fields import look, series, showing

        chosen = look.look_at([self], field, show, limits, magnify=magnify)
        showing.show(series.Series.of_stage(self, whole), 0, chosen, file)

    def along(self, line: Sequence[Sequence[float]], fields: str | Sequence[str] | None = None) -> Table:
        """Fields, by default all, along a line through two or more points. NaN marks where there is no soil."""
        from fem.view.fields.cross_sections import names_in, tables

        return tables([self], line, names_in([self], fields))[0]


@dataclass(frozen=True, kw_only=True, eq=False)
class StagedResult(StagedRecord, Result):
    """The stages of an `fe` or `excavation` run."""

    if TYPE_CHECKING:  # its stages can be drawn too
        stages: tuple[StageResult, ...] = ()
        failure: StageResult | None = None

        @property
        def reached(self) -> tuple[StageResult, ...]: ...

    def headline(self) -> list[Quantity]:
        return [line.quantity for line in governing(self)]

    def headline_notes(self) -> dict[str, str]:
        return {line.quantity.label: line.note for line in governing(self) if line.note}

    def overview(self) -> Table:
        return stage_table(self)

    def tables(self) -> dict[str, Table]:
        """Those that span the stages. Each stage has its own too."""
        return run_tables(self)

    def charts(self) -> dict[str, Chart]:
        from fem.view.catalogue import charts_of

        return charts_of(self)

    def plot_field(
        self,
        field: str = "displacement",
        file: str | Path | None = None,
        *,
        stage: str | int | None = None,
        show: str | Sequence[str] = (),
        limits: tuple[float, float] | None = None,
        own_scale: bool = False,
        magnify: float | None = None,
        whole: bool = False,
    ) -> None:
        """What `fem view` shows: a field, on the scale of all stages. `stage` is a name, or a number from 1."""
        from fem.view.fields import look, series, showing

        index = showing.stage_index(self.reached, stage)
        chosen = look.look_at([self.reached[index]], field, show, limits, own_scale, magnify)
        showing.show(series.Series.of(self, whole), index, chosen, file)

    def animate(
        self,
        field: str,
        file: str | Path,
        *,
        show: str | Sequence[str] = (),
        limits: tuple[float, float] | None = None,
        own_scale: bool = False,
        magnify: float | None = None,
        whole: bool = False,
    ) -> None:
        """Save a field through the stages as a GIF."""
        from fem.view.fields import look, series, showing

        chosen = look.look_at(self.reached, field, show, limits, own_scale, magnify)
        showing.animate(series.Series.of(self, whole), chosen, file)

    def along(
        self,
        line: Sequence[Sequence[float]],
        fields: str | Sequence[str] | None = None,
        *,
        stage: str | int | None = None,
    ) -> Table:
        """The table of `StageResult.along` for one stage or, by default, for all of them, one below another."""
        from fem.view.fields.showing import table_along

        return table_along(self, line, fields, stage)

    def plot_along(
        self,
        line: Sequence[Sequence[float]],
        fields: str | Sequence[str] = "displacement",
        file: str | Path | None = None,
        *,
        stage: str | int | None = None,
    ) -> Figure:
        """Chart fields along a line, with a curve for one stage or for each, and save it if a file is named."""
        from fem.view.fields.showing import chart_along

        return chart_along(self, line, fields, stage, file)


class Watcher:
    """Receives a run's progress and each finished stage. This base class ignores both."""

    resume_from: tuple[StagedResult, Checkpoint] | None = None
    """The finished stages of an earlier run of the same input, and the state after the last of them."""

    def progress(self, stage: str, number: int, count: int, fraction: float) -> None:
        """Stage `number` (from 1) of `count` has reached this fraction of its load."""

    def stage_finished(self, so_far: StagedResult, checkpoint: Checkpoint) -> None:
        """`so_far` holds every stage up to now, and has the status `interrupted`."""

    def note(self, text: str) -> None:
        """Something other than solving is under way, such as drawing."""
