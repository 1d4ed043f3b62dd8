"""The pictures of a run's stages, on one frame, one colour scale and one magnification."""

import functools
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from fem.arrays import Floats
from fem.records.figures import shown
from fem.records.nodal import with_nodal_values
from fem.records.stage import StageRecord
from fem.records.staged import StagedRecord, starts_with_gravity_alone
from fem.view.fields import geometry, overlays, scales
from fem.view.fields.look import Look
from fem.view.fields.overlays import OVERLAYS
from fem.view.fields.picture import DEFORMED, Dots, Frame, Key, Lines, Marks, Picture, Scale, round_down, round_levels
from fem.view.fields.quantities import available, in_units, principal, quantity, soil_of, vertical_axis
from fem.view.fields.sampling import on_grid, with_centres
from fem.view.fields.scales import Extent, Seen

_MOVEMENTS = ("displacement", "strain", "plastic_strain")
_GRID = 30  # arrows or crosses along the side of a square picture
_GREATEST_MOVE = 0.05  # fraction of the picture's size, once magnified
_MOST_EQUIPOTENTIALS = 14


class _Drawn(NamedTuple):
    """A field's values, on nodes if it has them and otherwise on triangles."""

    values: Floats
    on_points: bool
    seen: Seen


class Series:
    """The stages in `apart` move too far to share a scale of movement or strain with the rest."""

    def __init__(
        self, stages: Sequence[StageRecord], titles: Sequence[str], frame: Frame, apart: Collection[int] = ()
    ) -> None:
        self.stages, self.titles, self.frame, self._apart = stages, titles, frame, apart
        self.with_soil = [index for index, stage in enumerate(stages) if available(stage)]
        self._drawn = functools.cache(self._draw)
        self._soil = functools.cache(lambda index: with_centres(with_nodal_values(soil_of(stages[index]))))
        self._shape = functools.cache(self._triangulate)
        self._whole = geometry.whole(stages)
        self._size = min(max(frame.width, frame.height), 2 * min(frame.width, frame.height))

    @classmethod
    def of(cls, result: StagedRecord, whole: bool = False) -> "Series":
        stages = result.reached
        titles = [stage_title(result, index) for index in range(len(stages))]
        apart = {index for index, stage in enumerate(stages) if stage.status != "ok"}
        apart |= {0} if starts_with_gravity_alone(result.model) else set()
        return cls(stages, titles, (geometry.whole if whole else geometry.zone_of_influence)(stages), apart)

    @classmethod
    def of_stage(cls, stage: StageRecord, whole: bool = False) -> "Series":
        return cls([stage], [stage.label], (geometry.whole if whole else geometry.zone_of_influence)([stage]))

    def reframed(self, frame: Frame) -> "Series":
        return Series(self.stages, self.titles, frame, self._apart)

    def picture(self, index: int, look: Look) -> Picture:
        soil, name = self._soil(index), "material" if look.field in OVERLAYS else look.field
        (values, on_points, _), (triangles, _, outline) = self._drawn(index, name), self._shape(index)
        scale, ponds = self.scale(index, look), geometry.ponds(self.stages[index])
        movement = soil.point_data.get(_movement(look), np.zeros_like(soil.points))
        factor = self.magnification(index, look) if "deformed_mesh" in look.overlays else 0.0
        points = soil.points + factor * movement
        marks = Marks([Lines(points[outline], "#555555", 1.0)])
        if on_points:
            overlays.add_band_edges(marks, points[triangles], values[triangles], scale.levels)
        if look.overlays & {"mesh", "deformed_mesh"}:
            marks.lines.append(Lines(points[np.unique(geometry.edges(soil), axis=0)], "#00000050", 1.0))
        self._add_other_shape(marks, index, look)
        self._add_overlays(marks, index, look, points)
        if look.field != "deformed_mesh" or "equipotentials" in look.overlays:
            overlays.add_phreatic_line(marks, soil, points, ponds)
        marks.lines += overlays.member_lines(soil, movement, factor)
        if look.line is not None:
            line = look.line - [0, vertical_axis(soil).offset]
            marks.lines.append(Lines(np.stack([line[:-1], line[1:]], axis=1), "#00a050", 3))
            marks.dots.append(Dots(line, "#00a050", 9))
        return Picture(
            title=self.titles[index],
            caption=self._caption(index, look, scale.floor),
            unit=quantity(name).unit,
            frame=self.frame,
            crop=self._crop(),
            vertical=vertical_axis(soil),
            points=points,
            triangles=triangles,
            values=values,
            on_points=on_points,
            ponds=ponds,
            has_fine_lines=bool(look.overlays - {"plastic_points"}),
            **scale._asdict(),
            **vars(marks),
        )

    def scale(self, index: int, look: Look) -> Scale:
        if look.field == "material" or look.field in OVERLAYS:
            count = int(self._drawn(index, "material").values.max()) + 1
            names = self._soil(index).materials or [str(number) for number in range(count)]
            return scales.categories(names, pale=look.field in OVERLAYS)
        field = quantity(look.field)
        peers = [each for each in self._peers(index, look, field.source) if look.field in available(self.stages[each])]
        scale = scales.bands(
            Extent.shared([self._drawn(each, look.field).seen for each in peers], field), field, look.limits
        )
        is_by_cell = not self._drawn(index, look.field).on_points and look.field != "mechanism"
        return scale._replace(floor=min(scale.floor, 1e-9)) if is_by_cell else scale

    def magnification(self, index: int, look: Look, reach: float | None = None) -> float:
        """A round factor that draws the greatest movement no longer than `reach`; 0 if nothing moves."""
        source = _movement(look)
        peers = [index] if source == "mechanism" else self._peers(index, look, source)
        moves = [soil_of(self.stages[each]).point_data.get(source, np.zeros((1, 2))) for each in peers]
        largest = max(np.hypot(*move.T).max() for move in moves)
        return look.magnify or (round_down((reach or _GREATEST_MOVE * self._size) / largest) if largest > 1e-9 else 1.0)

    def _peers(self, index: int, look: Look, source: str) -> list[int]:
        """The stages that share this one's scale."""
        apart = self._apart if source in _MOVEMENTS else ()
        if look.own_scale or index in apart or source == "mechanism_strain":
            return [index]
        return [each for each in self.with_soil if each not in apart]

    def _triangulate(self, index: int) -> tuple[Floats, Floats, Floats]:
        """Triangles, their cells, and the outline of each material."""
        return *geometry.triangles(self._soil(index)), geometry.outline(self._soil(index))

    def _draw(self, index: int, name: str) -> _Drawn:
        soil, field, (triangles, cells, _) = self._soil(index), quantity(name), self._shape(index)
        areas = geometry.areas(soil.points[triangles])
        if on_points := field.source in soil.point_data:
            values = in_units(soil, name, soil.point_data[field.source])
            if name == "head":  # above the phreatic line it is only that of no pressure
                values = np.maximum(values, min(overlays.wet_heads(soil), default=soil.points[:, 1].min()))
            places, areas = soil.points, np.bincount(triangles.ravel(), areas.repeat(3), len(soil.points))
        else:
            values = in_units(soil, name, soil.cell_data.get(field.source, np.zeros(cells[-1] + 1)))[cells]
            places = soil.points[triangles].mean(axis=1)
        seen = inside if len(inside := self.frame.holds(places)) else np.arange(len(values))
        return _Drawn(values, on_points, Seen(values[seen], areas[seen], Extent.of(values[seen], areas[seen], field)))

    def _caption(self, index: int, look: Look, floor: float) -> str:
        if look.field == "material" or look.field in OVERLAYS:
            return OVERLAYS.get(look.field, "Materials")
        field, extent = quantity(look.field), self._drawn(index, look.field).seen.extent
        if look.field == "mechanism":
            return f"{field.label}; grey moves as a block, or stays"
        caption = f"{field.label}: {extent.in_words} {field.unit}".rstrip()
        if floor > 0:
            grey = f"under {shown(float(floor))}" if floor > 1e-9 else "none"
            caption = f"{caption}; grey is {grey}" if extent.greatest > 0 else f"{field.label}: none"
        is_alone = len(self._peers(index, look, field.source)) == 1 < len(self.with_soil)
        return caption + " (own scale)" * (is_alone and not look.limits)

    def _add_other_shape(self, marks: Marks, index: int, look: Look) -> None:
        """The outline at rest over a deformed mesh, or the deformed outline over a field of movement."""
        soil, factor = soil_of(self.stages[index]), self.magnification(index, look)
        times = "Mechanism, not to scale" if look.field == "mechanism" else f"Displacements \u00d7 {factor:.10g}"
        if "deformed_mesh" in look.overlays:
            marks.lines.append(Lines(soil.points[geometry.outline(soil)], DEFORMED, 1.0))
            marks.keys += [Key("#707070", times), Key(DEFORMED, "Undeformed outline")]
        elif look.field == _movement(look) and "vectors" not in look.overlays and soil.point_data[look.field].any():
            moved = soil.points + factor * soil.point_data[look.field]
            marks.lines.append(Lines(moved[geometry.outline(soil)], DEFORMED, 2))
            marks.keys.append(Key(DEFORMED, times))

    def _add_overlays(self, marks: Marks, index: int, look: Look, points: Floats) -> None:
        soil, spacing = self._soil(index), np.sqrt(self.frame.width * self.frame.height) / _GRID
        if look.overlays & {"vectors", "principal_stresses"}:
            samples = on_grid(soil, self.frame, spacing)
            source = _movement(look)
            if "deformed_mesh" in look.overlays:
                samples.points = samples.points + self.magnification(index, look) * samples.read(source)
            if "vectors" in look.overlays:
                factor = self.magnification(index, look, reach=2.5 * spacing)
                text = (
                    "Mechanism's movement" if source == "mechanism" else f"Arrows: displacements \u00d7 {factor:.10g}"
                )
                overlays.add_arrows(marks, samples.points, factor * samples.read(source), spacing, text)
            if "principal_stresses" in look.overlays:
                extents = [self._drawn(each, "effective_stress_1").seen.extent for each in self._peers(index, look, "")]
                greatest = max(
                    -Extent.over(extents).low, principal(samples.read("effective_stress"), 1).max(initial=1e-6)
                )
                overlays.add_crosses(marks, samples, round_down(greatest / spacing))
        if "plastic_points" in look.overlays:
            original = soil_of(self.stages[index])
            overlays.add_plastic_points(marks, original, points[: len(original.points)])
        if "equipotentials" in look.overlays:
            heads = np.concatenate([overlays.wet_heads(self._soil(each)) for each in self._peers(index, look, "head")])
            levels = round_levels(heads.min(), heads.max(), _MOST_EQUIPOTENTIALS) if len(heads) else heads
            overlays.add_equipotentials(marks, soil, points, levels, self.frame)

    def _crop(self) -> Frame:
        spare = 10 * self._size * np.array([-1, 1, -1, 1])
        return Frame(*(self.frame + spare * np.equal(self.frame, self._whole)))


def stage_title(result: StagedRecord, index: int) -> str:
    return f"Stage {index + 1}: {result.reached[index].label}"


def _movement(look: Look) -> str:
    """The array that deforms the mesh and gives the arrows."""
    return "mechanism" if look.field == "mechanism" else "displacement"


def picture_of(stage: StageRecord, name: str, frame: Frame, title: str) -> Picture:
    """One stage's picture, for charts that draw more on it."""
    return Series([stage], [title], frame).picture(0, Look(name))
