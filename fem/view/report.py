"""The report: one HTML file that needs no other, runs no script and prints well."""

import base64
import functools
import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import jinja2

from fem.model.site import Site
from fem.records import failed_checks
from fem.records.figures import shown
from fem.records.result import Provenance, ResultRecord, Table
from fem.records.staged import StagedRecord
from fem.records.text import headline_rows, rows_of, rows_to_show
from fem.records.walls import upright_beams
from fem.view import charts
from fem.view.inputs import input_tables

_MOST_ROWS = 60
_MOST_COLUMNS = 9
_MOST_LETTERS = 105  # in the headings across a page
_MOST_STRIPS = 5
_MOST_STAGES = 30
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
_OF_A_SITE = {
    "section": "The section, to scale: the last stage, with all supports and the greatest loads. Pale ground is dug",
    "stages": "Each stage, to scale, with what it changes in bold. Levels are depths; arrows are not to scale",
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
        captions=_CAPTIONS
        | (_OF_A_SITE if isinstance(result.model, Site) else {})
        | {name: _CAPTIONS[name.split()[0]] for name in drawn if _is_of_a_wall(result, name)},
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
