"""Fields along a line through the ground, as a table and as a chart."""

import itertools
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import matplotlib as mpl
import numpy as np
from matplotlib.figure import Figure

from fem.arrays import Floats
from fem.errors import InputError, unknown
from fem.records.nodal import with_nodal_values
from fem.records.profiles import Fields
from fem.records.stage import StageRecord
from fem.view.fields import geometry
from fem.view.fields.quantities import available, in_units, quantity, soil_of, spelt, vertical_axis
from fem.view.fields.sampling import ON_LINE, Samples, pieces

Line: TypeAlias = Sequence[Sequence[float]]
Columns: TypeAlias = dict[str, Any]
DISTANCE = "distance (m)"
_NO_JUMP = 1e-9  # fraction of a field's greatest value on the line
_MOST_PANELS = 6


def checked(line: Line) -> Floats:
    """Two or more points, as an array."""
    try:
        points = np.array(line, dtype=float)
    except (TypeError, ValueError):
        points = np.empty(0)
    if points.shape[1:] != (2,) or len(points) < 2 or not (np.abs(points) < 1e9).all():
        raise InputError("needs two or more points, each an x and a y in m, as in [(0, 0), (20, 0)]", "line")
    if (np.linalg.norm(np.diff(points, axis=0), axis=1) <= 10 * ON_LINE).any():
        raise InputError("has the same point twice in a row; move one of them", "line")
    return points


def heading(name: str) -> str:
    return f"{name} ({unit})" if (unit := quantity(name).unit) else name


def names_in(stages: Sequence[StageRecord], wanted: str | Sequence[str] | None) -> list[str]:
    """The fields asked for, or else all, each once. Any of the stages may have them."""
    known = list(dict.fromkeys(name for stage in stages for name in available(stage) if name != "material"))
    if not known:
        soil_of(stages[0])
    if wanted is None:
        return [name for name in known if f"{name}_yy" not in known]
    names = [spelt(name) for name in ([wanted] if isinstance(wanted, str) else wanted)]
    for name in names:
        if name not in known:
            raise unknown("field", name, known)
    return list(dict.fromkeys(names))


def tables(stages: Sequence[StageRecord], line: Line, names: Sequence[str]) -> list[Columns]:
    """One for each stage. A place comes twice where a value jumps, and has NaN where there is no soil."""
    points = checked(line)
    found = [_table(stage, points, names) for stage in stages]
    if not any(any(table["material"]) for table in found):
        left, right, bottom, top = geometry.whole(stages)
        axis = vertical_axis(soil_of(stages[0]))
        heights = f"{axis.name.lower()} from {bottom + axis.offset:.10g} to {top + axis.offset:.10g}"
        raise InputError(f"meets no soil; the mesh has x from {left:.10g} to {right:.10g} and {heights} m", "line")
    return found


def _table(stage: StageRecord, line: Floats, names: Sequence[str]) -> Columns:
    soil = with_nodal_values(soil_of(stage))
    axis = vertical_axis(soil)
    line = line - [0, axis.offset]
    reached = np.append(0, np.cumsum(np.linalg.norm(np.diff(line, axis=0), axis=1)))
    legs = [pieces(soil, start, end) for start, end in itertools.pairwise(line)]
    distance = np.concatenate([at + leg.distances.repeat(2)[1:-1] for at, leg in zip(reached, legs, strict=False)])
    cells = np.concatenate([leg.cells for leg in legs]).repeat(2)
    places = np.column_stack([np.interp(distance, reached, each) for each in line.T])
    samples, in_soil = Samples(soil, places[cells >= 0], cells[cells >= 0]), cells >= 0
    values = np.full((len(cells), len(names)), np.nan)
    for column, name in enumerate(names):
        if name in available(stage):
            values[in_soil, column] = in_units(soil, name, samples.read(quantity(name).source))
    materials = np.where(in_soil, _material_names(soil)[cells], "")
    known = np.nan_to_num(values)
    jumps = (np.abs(np.diff(known, axis=0)) > _NO_JUMP * np.abs(known).max(axis=0, initial=1)).any(axis=1)
    kept = np.append(True, jumps | (np.diff(distance) > ON_LINE) | (materials[1:] != materials[:-1]))
    columns = {DISTANCE: distance, "x (m)": places[:, 0], axis.label.lower(): places[:, 1] + axis.offset}
    columns = {name: column[kept] for name, column in columns.items()} | {"material": materials[kept].tolist()}
    return columns | {heading(name): column for name, column in zip(names, values[kept].T, strict=True)}


def _material_names(soil: Fields) -> Floats:
    """By cell."""
    numbers = soil.cell_data.get("material", np.zeros(sum(map(len, soil.cells.values())))).astype(int)
    return np.array(soil.materials)[numbers] if soil.materials else numbers.astype(str)


def joined(by_stage: Sequence[tuple[str, Columns]]) -> Columns:
    """The tables of several stages, one below another."""
    stage = {"stage": [name for name, table in by_stage for _ in table[DISTANCE]]}
    return stage | {key: np.concatenate([table[key] for _, table in by_stage]) for key in by_stage[0][1]}


def chart(
    by_stage: Mapping[str, Columns], names: Sequence[str], line: Line, figure: Figure, small: bool = False
) -> None:
    """A panel for each field and a curve for each stage. A steep line is drawn upright, against its height."""
    if not 0 < (count := len(names)) <= _MOST_PANELS:
        raise InputError(f"a chart holds 1 to {_MOST_PANELS} fields; name so many, or save a table")
    points = checked(line)
    run, rise = np.diff(points, axis=0).T
    _, x, height = list(next(iter(by_stage.values())))[:3]
    is_upright = bool((np.abs(rise) > np.abs(run)).all() and abs(np.sign(rise).sum()) == len(rise))
    is_level = not rise.any() and abs(np.sign(run).sum()) == len(run)
    along = height if is_upright else x if is_level else DISTANCE
    size = (max(3 * count, 4.5) + 2, 6) if is_upright else (9, 1.8 + 2.4 * count)
    figure.set_size_inches((3.6, 3.2) if small else size)
    panels = figure.subplots(1, count, sharey=True) if is_upright else figure.subplots(count, sharex=True)
    colours = mpl.colormaps["viridis"](np.linspace(0, 0.85, len(by_stage)))[::-1]
    for axes, name in zip(np.ravel(panels), names, strict=True):
        for (title, table), colour in zip(by_stage.items(), colours, strict=True):
            pair = table[along], table[heading(name)]
            axes.plot(*(pair[::-1] if is_upright else pair), color=colour, lw=1.3, label=title)
        label = textwrap.fill(quantity(name).label + heading(name).removeprefix(name), 30)
        place, ends = along if along[1] == " " else along.capitalize(), (table[along].min(), table[along].max())
        if is_upright:
            axes.set(xlabel=label, ylabel=place, ylim=ends)
        else:
            axes.set(xlabel=place, ylabel=label, xlim=ends)
        axes.label_outer()
    corners = " to ".join(f"({x:.10g}, {y:.10g})" for x, y in points[:5]) + " ..." * (len(points) > 5)
    figure.suptitle(f"Along {corners}", fontsize=8 if small else None)
    if not small:
        figure.legend(*axes.get_legend_handles_labels(), loc="outside right center", frameon=False)
