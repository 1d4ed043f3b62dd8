"""Showing a result's fields: in a window, in a notebook, or saved as a picture, an animation or a table."""

import functools
import io
import sys
from collections.abc import Sequence
from pathlib import Path

from matplotlib.figure import Figure

from fem.errors import InputError, unknown
from fem.files.writing import atomically
from fem.records.stage import StageRecord
from fem.records.staged import StagedRecord
from fem.view import charts
from fem.view.fields import cross_sections, flat
from fem.view.fields.cross_sections import Columns, Line
from fem.view.fields.look import Look, drawable
from fem.view.fields.quantities import available, soil_of
from fem.view.fields.rendering import rendered
from fem.view.fields.series import Series, stage_title
from fem.view.fields.viewer import FRAME_MS, Viewer


def stage_index(stages: Sequence[StageRecord], wanted: str | int | None) -> int:
    """From a name, or a number from 1; a negative one counts from the end. By default the last."""
    names = [stage.name for stage in stages]
    if not names:
        raise InputError("no stage was reached, so there are no fields")
    if isinstance(wanted, str) and wanted in names:
        return names.index(wanted)
    wanted = "-1" if wanted is None else str(wanted)
    if not wanted.removeprefix("-").isdecimal():
        raise unknown("stage", wanted, names)
    if not 1 <= abs(number := int(wanted[:20])) <= len(names):
        raise InputError(f"there is no stage {wanted}; they are numbered from 1 to {len(names)}")
    return number - 1 if number > 0 else len(names) + number


def show(series: Series, index: int, look: Look, file: str | Path | None) -> None:
    """One stage's picture."""
    if file is None and "ipykernel" not in sys.modules:
        Viewer(series, index, look).show()
    elif file is None:
        sys.modules["IPython.display"].display_png(rendered([series.picture(index, look)])[0], raw=True)
    elif Path(file).suffix.lower() == ".png":
        _write(Path(file), rendered([series.picture(index, look)])[0])
    else:
        charts.draw(functools.partial(flat.field_chart, series.picture(index, look)), file)


def animate(series: Series, look: Look, file: str | Path) -> None:
    """A frame for each stage that has the field. The last stays twice as long, so that the loop has an end."""
    from PIL import Image

    if Path(file).suffix.lower() != ".gif":
        raise InputError("is not the name of an animation; end it in .gif", file=Path(file))
    indexes = [index for index, stage in enumerate(series.stages) if look.field in drawable(stage)]
    pngs = rendered(series.picture(index, look) for index in indexes)
    first, *rest = (Image.open(io.BytesIO(png)).convert("RGB").quantize(dither=Image.Dither.NONE) for png in pngs)
    gif = io.BytesIO()
    first.save(gif, "gif", save_all=True, append_images=rest, duration=[FRAME_MS] * len(rest) + [2 * FRAME_MS], loop=0)
    _write(Path(file), gif.getvalue())


def table_along(
    result: StagedRecord, line: Line, fields: str | Sequence[str] | None, stage: str | int | None
) -> Columns:
    stages = [result.reached[index] for index in _with_soil(result, stage)]
    tables = cross_sections.tables(stages, line, cross_sections.names_in(stages, fields))
    return cross_sections.joined([(each.name, table) for each, table in zip(stages, tables, strict=True)])


def chart_along(
    result: StagedRecord, line: Line, fields: str | Sequence[str], stage: str | int | None, file: str | Path | None
) -> Figure:
    stages = {stage_title(result, index): result.reached[index] for index in _with_soil(result, stage)}
    names = cross_sections.names_in(list(stages.values()), fields)
    tables = dict(zip(stages, cross_sections.tables(list(stages.values()), line, names), strict=True))
    return charts.draw(functools.partial(cross_sections.chart, tables, names, line), file)


def _with_soil(result: StagedRecord, stage: str | int | None) -> list[int]:
    """The stage asked for, or else all that have fields."""
    index = stage_index(result.reached, stage)
    if stage is None and (every := [number for number, each in enumerate(result.reached) if available(each)]):
        return every
    soil_of(result.reached[index])
    return [index]


def _write(file: Path, content: bytes) -> None:
    with atomically(file) as scratch:
        scratch.write_bytes(content)
