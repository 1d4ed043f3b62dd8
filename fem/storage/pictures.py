"""All the pictures of a result, and the report that holds them."""

import contextlib
import warnings
from typing import NamedTuple

from fem.records.result import ResultRecord
from fem.records.staged import StagedRecord
from fem.storage.contents import REPORT, stems
from fem.storage.folder import safe_name
from fem.view import charts
from fem.view.fields.look import Look, drawable
from fem.view.fields.overlays import OVERLAYS
from fem.view.fields.quantities import quantity, usual
from fem.view.fields.rendering import rendering
from fem.view.fields.series import Series
from fem.view.report import Illustration, report_html

_OF_THE_LAST_STAGE = ("deformed_mesh", "plastic_points", "principal_stresses", "equipotentials")


class _Shot(NamedTuple):
    series: Series
    number: int
    look: Look


def pictures_and_report(result: ResultRecord) -> dict[str, str | bytes]:
    """Files by their names in a result folder."""
    shots = _shots(result) if isinstance(result, StagedRecord) else {}
    files: dict[str, bytes] = {}
    drawn: dict[str, Illustration] = {}
    by_stage: dict[str, list[Illustration]] = {}
    with contextlib.ExitStack() as stack:
        pictures = (shot.series.picture(shot.number, shot.look) for shot in shots.values())
        collect = stack.enter_context(rendering(pictures)) if shots else list
        for name, chart in result.charts().items():
            try:
                picture = charts.png(chart)
            except Exception as error:  # a plugin's chart must not cost the report
                warnings.warn(f"The chart '{name}' could not be drawn: {type(error).__name__}: {error}", stacklevel=1)
            else:
                files[safe_name(name, {*files, *shots}, ".png")] = picture
                drawn[name] = Illustration(name, picture)
        for (name, (series, number, look)), picture in zip(shots.items(), collect(), strict=True):
            files[name] = picture
            label = OVERLAYS.get(look.field) or quantity(look.field).label
            by_stage.setdefault(series.titles[number], []).append(Illustration(label, picture))
    return {f"pictures/{name}": png for name, png in files.items()} | {REPORT: report_html(result, drawn, by_stage)}


def _shots(result: StagedRecord) -> dict[str, _Shot]:
    """The usual fields of each stage, and the overlays of the last."""
    if not any(map(drawable, result.reached)):
        return {}
    series = Series.of(result)
    shots: dict[str, _Shot] = {}
    for number, (stem, stage) in enumerate(zip(stems(result), result.reached, strict=False)):
        names = usual(stage)
        if number == series.with_soil[-1]:
            is_still = not (stage.seepage and stage.seepage.inflow)
            possible = set(drawable(stage)) - ({"equipotentials"} if is_still else set())
            names += [name for name in _OF_THE_LAST_STAGE if name in possible]
        shots |= {f"{stem}-{name}.png": _Shot(series, number, Look(name)) for name in names}
    return shots
