"""An `fe` model drawn to scale: as a whole, and stage by stage."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from numpy.typing import NDArray

from fem.arrays import Floats
from fem.model.fe import FEModel, Stage
from fem.records.profiles import Fields, Member
from fem.records.stage import StageRecord
from fem.records.staged import StagedRecord
from fem.view.fields import geometry
from fem.view.fields.picture import MEMBER_STYLES, SOILS, Frame
from fem.view.sections.conditions import add_fixities, add_label, add_loads, add_water
from fem.view.sections.spreading import spread_labels

STAGES_ON_A_PAGE = 6
_MOST_EDGES = 200_000  # more would be a grey blur
_CENTRED: dict[str, Any] = {"xytext": (0, 0), "ha": "center", "va": "center", "style": "italic", "fontsize": 7}
_STEPS = 28
"""An arrow is so many times shorter than the frame."""


def mesh_section(result: StagedRecord, figure: Figure) -> None:
    """The mesh of the stage that has most soil, with the ground, structures and loads of all stages."""
    stages = [stage for stage in result.reached if stage.fields]
    soils = [stage.fields for stage in stages if stage.fields]
    frame, step = _frame(stages)
    figure.set_size_inches(9, np.clip(8 * frame.height / frame.width, 2.2, 6.5) + 1.2)
    axes = _plane(figure.add_subplot(xlabel="x (m)", ylabel="y (m)"), frame)
    fullest = max(soils, key=lambda soil: len(soil.points))
    for soil in soils:
        _add_outline(axes, soil, "0.15")
    # Fill that comes after an excavation may lie outside the fullest stage's soil.
    shown = [*(s for s in soils if not np.isin(_centres(s), _centres(fullest)).all()), fullest]
    for soil in shown:
        _add_soil(axes, soil)
    if len(geometry.edges(fullest)) < _MOST_EDGES:
        edges = np.unique(np.concatenate([soil.points[geometry.edges(soil)] for soil in shown]), axis=0)
        broken = np.insert(edges, 2, np.nan, axis=1).reshape(-1, 2)
        axes.plot(*broken.T, color="0.5", lw=0.2, zorder=1.5)
    _label_earthworks(axes, result.reached)
    _add_members(axes, list({(m.kind, m.name): m for soil in soils for m in soil.members}.values()), named=True)
    if changes := any(stage.water for stage in _given(result)[1 : len(result.reached)]):
        add_water(axes, stages[-1], filled=False, style="--", label="Water, last stage")
    add_water(axes, stages[0], label="Water, first stage" if changes else "Water")
    latest = {(each.kind, each.name): each for stage in stages for each in stage.conditions}
    every = sorted((each for stage in stages for each in stage.conditions), key=lambda each: len(each.segments))
    widest = {each.name: each for each in every if each.kind == "fixity"}
    add_fixities(axes, widest.values(), step)
    add_loads(axes, latest.values(), step)
    for name, point in getattr(result.model, "probes", {}).items():
        axes.plot(*point, "k+", clip_on=False, zorder=7)
        add_label(axes, point, name, xytext=(4, -4), va="top")
    _add_key(figure)
    spread_labels(figure, _member_lines(stages))


def stage_sections(first: int, result: StagedRecord, figure: Figure) -> None:
    """A page of stages, from the index `first`, all to one scale. A structure is named in the stage that adds it."""
    stages = result.reached
    frame, step = _frame([stage for stage in stages if stage.fields])
    shown = range(first, min(first + STAGES_ON_A_PAGE, len(stages)))
    columns = min(len(shown), 3 if frame.height > frame.width else 2)
    rows = -(-len(shown) // columns)
    figure.set_size_inches(9, rows * (min(8.2 / columns * frame.height / frame.width, 4.5) + 0.35) + 1)
    panels = figure.subplots(rows, columns, sharex=True, sharey=True, squeeze=False).ravel()
    for index, axes in zip(shown, panels, strict=False):
        stage, kh = stages[index], sum(given.kh for given in _given(result)[index : index + 1])
        inertia = f"; kh = {abs(kh):g} toward {'-x' if kh > 0 else '+x'}" if kh else ""
        _plane(axes, frame).set_title(f"{index + 1}  {stage.label[:45]}{inertia}", loc="left", fontsize=9)
        if soil := stage.fields:
            before = stages[index - 1].fields if index else None
            old = {member.name for member in before.members} if before else set()
            if before:
                _add_outline(axes, before, "0.7")
            _add_soil(axes, soil)
            _add_outline(axes, soil, "0.15")
            _add_members(axes, [member for member in soil.members if member.name in old], named=False)
            _add_members(axes, [member for member in soil.members if member.name not in old], named=True)
        add_water(axes, stage, label="Water")
        add_fixities(axes, stage.conditions, columns * step)
        add_loads(axes, stage.conditions, 0.75 * columns * step, stages[index - 1].conditions if index > first else ())
    for axes in panels[len(shown) :]:
        axes.set_visible(False)
    _add_key(figure)
    spread_labels(figure, _member_lines(stages))


def _member_lines(stages: Sequence[StageRecord]) -> Floats:
    members = {(m.kind, m.name): m.segments for stage in stages if stage.fields for m in stage.fields.members}
    return np.concatenate([np.zeros((0, 2, 2)), *members.values()])


def _given(result: StagedRecord) -> Sequence[Stage]:
    return result.model.stages if isinstance(result.model, FEModel) else ()


def _label_earthworks(axes: Axes, stages: Sequence[StageRecord]) -> None:
    """The number of the stage that digs or places each part of the ground."""
    centres = [_centres(stage.fields) if stage.fields else np.zeros(0, complex) for stage in stages]
    for number, (before, after) in enumerate(pairwise(centres), start=2):
        for word, cells in (("dug", np.setdiff1d(before, after)), ("placed", np.setdiff1d(after, before))):
            if len(cells):
                middle = complex(cells.real.min() + cells.real.max(), cells.imag.min() + cells.imag.max()) / 2
                at = cells[np.abs(cells - middle).argmin()]
                add_label(axes, np.array([at.real, at.imag]), f"{word} in {number}", "0.3", **_CENTRED)


def _centres(soil: Fields) -> NDArray[np.complex128]:
    """Of the cells, as x + iy, which can be compared as sets."""
    return np.concatenate([soil.points[rows].mean(axis=1) @ [1, 1j] for rows in soil.cells.values()])


def _frame(stages: Sequence[StageRecord]) -> tuple[Frame, float]:
    """All the stages, with room for their water and loads; and the length of an arrow."""
    whole = geometry.whole(stages)
    step = max(whole.width, whole.height) / _STEPS
    conditions = [each for stage in stages for each in stage.conditions]
    tops = [each.vectors[:, 1].max() for each in conditions if each.kind == "water"]
    tops += [each.segments[..., 1].max() + 2.2 * step for each in conditions if each.kind in ("load", "displacement")]
    margin = step / 2
    return Frame(whole.left - margin, whole.right + margin, whole.bottom - margin, max([whole.top, *tops]) + step), step


def _plane(axes: Axes, frame: Frame) -> Axes:
    axes.set(aspect="equal", xlim=(frame.left, frame.right), ylim=(frame.bottom, frame.top))
    axes.ticklabel_format(style="plain")
    axes.grid(False)
    return axes


def _add_soil(axes: Axes, soil: Fields) -> None:
    triangles, cell = geometry.triangles(soil)
    material = soil.cell_data["material"].astype(int)[cell]
    for index in np.unique(material):
        colour, own = SOILS[index % len(SOILS)], soil.points[triangles[material == index]]
        axes.add_collection(PolyCollection(own, fc=colour, lw=0, antialiased=False, label=f" {soil.materials[index]}"))


def _add_outline(axes: Axes, soil: Fields, colour: str) -> None:
    """A side that comes twice is a cut for an interface, and no edge of the ground."""
    sides = soil.points[geometry.outline(soil)]
    _, first, count = np.unique(sides.sum(axis=1), axis=0, return_index=True, return_counts=True)
    axes.add_collection(LineCollection(list(sides[first[count == 1]]), colors=colour, lw=0.7, zorder=2))


def _add_members(axes: Axes, members: Sequence[Member], named: bool) -> None:
    for member in members:
        colour, width = MEMBER_STYLES[member.kind]
        layer = 3 + list(MEMBER_STYLES).index(member.kind) / 10
        axes.add_collection(LineCollection(list(member.segments), colors=colour, lw=0.6 * width, zorder=layer))
        if named and member.kind not in ("joint", "bond"):
            add_label(axes, member.segments[len(member.segments) * 2 // 3].mean(axis=0), member.name[:30])


def _add_key(figure: Figure) -> None:
    """Materials first. Their labels start with a space, since a leading underscore would hide one."""
    keys = {text: key for axes in figure.axes for key, text in zip(*axes.get_legend_handles_labels(), strict=True)}
    labels = sorted(filter(None, keys), key=lambda text: not text.startswith(" "))
    figure.legend([keys[text] for text in labels], labels, loc="outside lower center", ncols=5, frameon=False)
