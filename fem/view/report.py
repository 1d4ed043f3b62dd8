"""The report: one HTML file that needs no other, runs no script and prints well."""

import base64
import functools
import math
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple, get_args

import jinja2
from pydantic import BaseModel
from pydantic.fields import FieldInfo

from fem.model.soil import Profile
from fem.records import failed_checks
from fem.records.figures import shown
from fem.records.result import Provenance, ResultRecord, Table
from fem.records.staged import StagedRecord
from fem.records.text import headline_rows, rows_of, rows_to_show
from fem.records.walls import upright_beams
from fem.units import Unit
from fem.view import charts

_MOST_ROWS = 60
_MOST_COLUMNS = 9
_MOST_LETTERS = 105  # in the headings across a page
_MOST_STRIPS = 5
_MOST_STAGES = 30
_WIDEST = 4  # layers, supports or materials side by side
_CAPTIONS = {
    "section": "The section, to scale",
    "stages": "Each stage, to scale. A grey line is the ground of the stage before",
    "wall": "The wall in each stage. Shading marks the ground left in front in the last, and dotted lines the supports",
    "envelope": "Envelopes over all finished stages, and over both walls of a site where both are modelled",
    "pressures": "Pressures on the wall",
    "supports": "Support forces: tension in anchors, compression in the rest",
    "slab": "The slab, from its hinge on the wall to the middle of the pit",
    "springs": "Soil springs and their limits",
    "safety": "Strength reduction",
    "load": "Load against displacement",
}


class Illustration(NamedTuple):
    name: str
    png: bytes


def report_html(
    result: ResultRecord, drawn: Mapping[str, Illustration], by_stage: Mapping[str, Sequence[Illustration]]
) -> str:
    """`drawn` holds the charts by name, and `by_stage` the pictures of fields under each stage's title."""
    tables = result.tables()
    overview = result.overview()
    convergence = tables.pop("convergence", None)
    tables = {name: table for name, table in tables.items() if list(table) != list(overview)}
    long = [name for name, table in tables.items() if _is_too_large(table) or name in ("envelope", "wall-envelopes")]
    stage_sections = [name for name in drawn if isinstance(result, StagedRecord) and name.startswith("stages")]
    titles = list(by_stage)[::-1][:: math.ceil(len(by_stage) / _MOST_STAGES) or 1][::-1]
    return _template("report.html").render(
        result=result,
        title=result.model.title or (result.model.source.stem if result.model.source else result.model.analysis),
        provenance=result.provenance or Provenance.of(result.model),
        overview=overview,
        section=drawn.get("section"),
        stage_sections=[chart for name, chart in drawn.items() if name in stage_sections],
        charts=[chart for name, chart in drawn.items() if name not in ("section", *stage_sections, *_in_walls(result))],
        tables={name: table for name, table in tables.items() if name not in long},
        long_tables=long,
        stages={title: by_stage[title] for title in titles},
        stages_left_out=len(by_stage) - len(titles),
        convergence=convergence,
        inputs=list(input_tables(result.model)),
        captions=_CAPTIONS | {name: _CAPTIONS[name.split()[0]] for name in drawn if _is_of_a_wall(result, name)},
    )


def _is_of_a_wall(result: ResultRecord, chart: str) -> bool:
    return isinstance(result, StagedRecord) and chart.startswith(("wall ", "envelope ", "pressures "))


def _in_walls(result: ResultRecord) -> list[str]:
    """The charts along beams that a wall's diagrams show whole."""
    stages = result.stages if isinstance(result, StagedRecord) else ()
    return [f"beam {name}" for name in upright_beams(stages)]


def notebook_html(result: ResultRecord) -> str:
    """The governing values, the overview and the first chart."""
    first = [Illustration(name, charts.png(chart)) for name, chart in list(result.charts().items())[:1]]
    return _template("notebook.html").render(result=result, overview=result.overview(), charts=first)


def _strips(table: Table) -> list[Table]:
    """A table cut into pieces that fit a page, each led by the first column."""
    first, *others = table
    letters = sum(3 + max(map(len, heading.split()), default=0) for heading in others)  # headings wrap at spaces
    count = math.ceil(max(len(others) / _MOST_COLUMNS, letters / _MOST_LETTERS)) or 1
    size = math.ceil(len(others) / count) or 1
    return [{key: table[key] for key in (first, *others[n : n + size])} for n in range(0, len(others) or 1, size)]


def _is_too_large(table: Table) -> bool:
    return bool(table) and (len(rows_of(table)) > _MOST_ROWS or len(_strips(table)) > _MOST_STRIPS)


@functools.cache
def _template(name: str) -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("fem.view"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "shown": shown,
        "rows": rows_to_show,
        "strips": _strips,
        "headline": headline_rows,
        "check_title": failed_checks.title,
        "other_warnings": failed_checks.other_warnings,
        "base64": lambda png: base64.b64encode(png).decode(),
        "words": lambda name: (name[:1].upper() + name[1:]).replace("_", " ").replace("-", " "),
    }
    return environment.get_template(name)


class Entry(NamedTuple):
    text: str
    unit: str
    description: str
    given: bool
    """False for a default."""


class InputTable(NamedTuple):
    """A row for each key, and a column for each layer, support or material."""

    name: str
    columns: list[str]
    rows: dict[str, list[Entry | None]]


def input_tables(model: BaseModel) -> Iterator[InputTable]:
    """A model's keys as tables, with the units and descriptions that its schema carries."""
    general: dict[str, Entry] = {}
    tables: list[InputTable] = []
    for key, value in model:
        items = dict(enumerate(value, start=1)) if isinstance(value, list | tuple) else value
        if isinstance(items, Mapping) and items and all(isinstance(item, BaseModel) for item in items.values()):
            tables += _side_by_side(key, {str(name): _entries(item) for name, item in items.items()})
        elif _is_table(value):
            tables += _side_by_side(key, {"": _entries(value)})
        elif key not in ("format", "title"):
            general |= _entry(model, key, value)
    yield from _side_by_side("general", {"": general})
    yield from tables


def _is_table(value: Any) -> bool:
    return isinstance(value, BaseModel) and not isinstance(value, Profile)


def _side_by_side(name: str, items: Mapping[str, Mapping[str, Entry]]) -> Iterator[InputTable]:
    for start in range(0, len(items), _WIDEST):
        columns = list(items)[start : start + _WIDEST]
        found = dict.fromkeys(key for column in columns for key in items[column])
        keys = sorted(found, key=lambda key: (key != "name", key not in ("top", "depth")))
        if keys:
            yield InputTable(name, columns, {key: [items[column].get(key) for column in columns] for key in keys})


def _entries(table: BaseModel) -> dict[str, Entry]:
    return {name: entry for key, value in table for name, entry in _entry(table, key, value).items()}


def _entry(table: BaseModel, key: str, value: Any) -> dict[str, Entry]:
    if _is_table(value):
        return {f"{key}.{name}": entry for name, entry in _entries(value).items()}
    given = key in table.model_fields_set
    if value is None or (not given and isinstance(value, str | list | tuple | dict) and not value):
        return {}
    field = type(table).model_fields.get(key, FieldInfo())
    description = (field.description or "").replace("`", "")
    return {key: Entry(_text(value), _unit(field.rebuild_annotation()), description, given)}


def _unit(annotation: Any) -> str:
    if isinstance(annotation, Unit):
        return annotation.symbol
    return next(filter(None, map(_unit, reversed(get_args(annotation)))), "")


def _text(value: Any) -> str:
    if isinstance(value, Profile):
        level = "the top" if value.level is None else f"{value.level:.10g} m"
        return f"{value.value:.10g} {'-' if value.gradient < 0 else '+'} {abs(value.gradient):.10g} per m below {level}"
    if isinstance(value, BaseModel):
        return ", ".join(f"{key} = {e.text} {e.unit}".rstrip() for key, e in _entries(value).items() if e.given)
    if isinstance(value, Mapping):
        return "\n".join(f"{key} = {_text(item)}" for key, item in value.items())
    if isinstance(value, list | tuple):
        if all(isinstance(item, int | float) for item in value):
            return f"[{', '.join(map(_text, value))}]"
        return ("\n" if isinstance(value[0], BaseModel) else ", ").join(map(_text, value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.12g}" if float(f"{value:.12g}") == value else f"{value:.6g}"  # as typed, unless computed
    return value.name if isinstance(value, Path) else str(value)
