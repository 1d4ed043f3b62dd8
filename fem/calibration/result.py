"""What a calibration found."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from fem.calibration import account, tables
from fem.calibration.forecast import StageForecast
from fem.calibration.parameters import Estimate
from fem.calibration.readings.data import Datum, Readings
from fem.calibration.triggers import Passing, Triggers
from fem.files.writing import model_text
from fem.model.site import Site
from fem.model.site_parts.state import site_states
from fem.records.elevations import elevation_at, with_elevations
from fem.records.result import Chart, Quantity, Table
from fem.results.result import Result
from fem.results.staged import StagedResult

FILE = "calibrated.toml"


@dataclass(frozen=True, kw_only=True, eq=False)
class Calibration(Result):
    """Springs fitted to a finite-element run or to readings. After a failed fit, `calibrated` is None."""

    model: Site
    calibrated: Site | None = None
    """The site on its fitted springs: what `calibrated.toml` holds."""
    factors: Mapping[str, Estimate] = field(default_factory=dict)
    error: Mapping[str, Mapping[str, float | None]] = field(default_factory=dict)
    """`before` and `after`: the worst relative error of a stage's peak, by quantity."""
    before: StagedResult | None = None
    after: StagedResult | None = None
    """The runs of the site's own springs, and of the fitted ones."""
    reference: StagedResult | None = None
    """The finite-element run, if that is what was fitted."""
    spring_runs: int = 0
    _readings: Readings | None = None
    _forecast: Sequence[StageForecast] = ()
    _triggers: Sequence[Passing] = ()
    _tables: Mapping[str, Table] = field(default_factory=dict)
    _methods: Sequence[str] = ()

    @property
    def undetermined(self) -> list[str]:
        """The factors that the readings cannot determine."""
        return [name for name, estimate in self.factors.items() if estimate.determined is False]

    @property
    def _datum(self) -> Datum:
        return self._readings.datum if self._readings else Datum()

    @property
    def _names(self) -> list[str]:
        return [state.name for state in site_states(self.model)]

    def values(self) -> dict[str, Any]:
        values: dict[str, Any] = {
            "fitted_to": "readings" if self._readings else "fe",
            "error": self.error,
            "factors": {name: estimate._asdict() for name, estimate in self.factors.items()},
            "spring_runs": self.spring_runs,
        }
        if self.after:
            values["design_forces"] = self.after.design_forces
        if self.after and (each := self.after.design_forces_each):
            values["design_forces_each"] = each
        if self.after and self.reference:
            values["design_force_ratios"] = tables.design_ratios(self.after, self.reference)
        if self._forecast:
            values |= {"undetermined": self.undetermined, "forecast": tables.forecast_summary(self._forecast)}
        if self._triggers:
            values["triggers"] = Triggers(self.model, self._triggers).summary()
        if self._datum.depth is not None:
            values["datum_depth"] = self._datum.depth
        if self._datum.depth is not None and (datum := self.model.ground.elevation) is not None:
            values["datum_elevation"] = elevation_at(self._datum.depth, datum)
        if self._readings:
            values["readings"] = account.summary(self._readings, self._names)
        return values

    def headline(self) -> list[Quantity]:
        lines = [
            Quantity(f"Worst error of peak {name}, {when}", 100 * error, "%")
            for name in ("deflection", "moment", "force")
            for when, errors in self.error.items()
            if (error := errors.get(name)) is not None
        ]
        if self.after and self.reference and (ratios := tables.design_ratios(self.after, self.reference).values()):
            lines.append(Quantity("Design force over FE's peak, least", min(ratios)))
            lines.append(Quantity("Design force over FE's peak, greatest", max(ratios)))
        return [*lines, *self._noted_lines()]

    def _noted_lines(self) -> dict[Quantity, str]:
        if not self._readings:
            return {}
        partial = "" if self.status == "ok" else "; of the stages before the failure only"
        forecast = tables.forecast_headline(self._forecast, self._datum.describe(self._names))
        lines = account.headline(self._readings) | {line: note + partial for line, note in forecast.items()}
        return lines | Triggers(self.model, self._triggers).headline()

    def headline_notes(self) -> dict[str, str]:
        notes = {line.label: note for line, note in self._noted_lines().items()}
        if not self._datum.is_absolute:
            relative = f"relative to {self._datum.describe(self._names)}"
            notes |= {f"Worst error of peak deflection, {when}": relative for when in self.error}
        return notes

    def overview(self) -> Table:
        columns: dict[str, list[Any]] = {
            "factor": list(self.factors),
            "before": [each.before for each in self.factors.values()],
            "read directly": [each.direct for each in self.factors.values()],
            "fitted": [each.value for each in self.factors.values()],
            "lower (95%)": [each.lower for each in self.factors.values()],
            "upper (95%)": [each.upper for each in self.factors.values()],
            "determined": [{True: "yes", False: "no", None: None}[each.determined] for each in self.factors.values()],
        }
        return {heading: column for heading, column in columns.items() if any(cell is not None for cell in column)}

    def tables(self) -> dict[str, Table]:
        found: dict[str, Table] = {"factors": self.overview()}
        if self.reference and self.before and self.after:
            found["peaks"] = tables.peaks(self.reference, self.before, self.after)
            found["design-forces"] = tables.design_forces(self.reference, self.before, self.after)
        found["triggers"] = Triggers(self.model, self._triggers).table()
        found |= tables.forecast_tables(self._forecast)
        if self._readings:
            found["surveys"] = account.table(self._readings, self._names)
        found |= self._tables
        if self.calibrated and self.after:
            found["springs"] = tables.springs(self.calibrated, self.after)
        datum = self.model.ground.elevation
        return {name: with_elevations(table, datum) for name, table in found.items() if any(map(len, table.values()))}

    def charts(self) -> dict[str, Chart]:
        from fem.calibration import charts

        if not self.before:
            return {}
        named = zip(charts.STYLES, (self.reference, self.before, self.after), strict=True)
        data = charts.Data(self.model, {label: run for label, run in named if run}, self._readings, self._forecast)
        found: dict[str, Chart] = {peak[0]: partial(charts.profiles, data, *peak) for peak in tables.PEAKS}
        if not self._datum.is_absolute:
            found["relative-deflection"] = partial(charts.profiles, data, *tables.RELATIVE)
        if self._triggers:
            found["triggers"] = partial(charts.trigger_levels, data, self._triggers)
        if self.after:
            found["peaks"] = partial(charts.peaks, data, list(self.after.design_forces))
        if self._forecast:
            found["factors"] = partial(charts.factors, self.factors)
        own = (self.after or self.before).charts()
        return found | {name: own[name] for name in ("springs", "section") if name in own}

    def files(self) -> dict[str, str]:
        if self.calibrated is None:
            return {}
        source = "readings" if self._readings else "a finite-element run"
        head = f"# Springs fitted to {source} by `fem calibrate`: see [springs.factors].\n"
        head += "# They hold for this ground, wall and sequence. After a large change, calibrate again.\n"
        return {FILE: head + model_text(self.calibrated.to_keys())}

    def methods(self) -> list[str]:
        return [
            *(account.notes(self._readings) if self._readings else ()),
            *self._methods,
            *(self.after.methods() if self.after else ()),
        ]
