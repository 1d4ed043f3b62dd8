"""Fields in PyVista. A scene is laid out in pixels, which also keeps survey coordinates from costing digits."""

import math
from typing import Any

import numpy as np
import pyvista as pv
from vtkmodules.vtkCommonDataModel import vtkPlane
from vtkmodules.vtkRenderingCore import (
    vtkActor,
    vtkPolyDataMapper,
)

from fem.arrays import Floats, Ints
from fem.view.fields.lettering import Lettering
from fem.view.fields.picture import NOTHING, POND, Frame, Lines, Picture, axis_ticks

_LEFT, _RIGHT, _BELOW, _ABOVE = 115, 150, 75, 115
_LEAST_ROOM, _MOST_ROOM, _MOST_ON_SCREEN = (600, 330), (850, 640), (850, 500)
_ROW = 24  # the height of a row of the legend or the footer
_STEPS = 20  # entries of the colour table for each band, so that the floor can lie within one


class Scene:
    """One plotter, which shows one picture after another. `keys` is the most entries that a legend will have."""

    def __init__(self, frame: Frame, *, off_screen: bool, keys: int = 2, footer: tuple[str, ...] = ()) -> None:
        extent = np.array([frame.width, frame.height])
        self._rows = math.ceil(keys / 2) + len(footer)
        most = _MOST_ROOM if off_screen else _MOST_ON_SCREEN
        self._room = np.maximum(extent * (most / extent).min(), _LEAST_ROOM).round().astype(int)
        self.size = np.add(self._room, [_LEFT + _RIGHT, _BELOW + _ABOVE + _ROW * self._rows])
        self._footer, self._frame = footer, frame
        self.plotter: Any = pv.Plotter(off_screen=off_screen, window_size=self.size.tolist(), lighting="none")
        self.plotter.set_background("white")
        self.plotter.enable_parallel_projection()
        self.plotter.suppress_rendering = True
        self._flat = Lettering(self.plotter, self.size)
        self.recentre()

    def recentre(self) -> None:
        x, y = self.size / 2
        self.plotter.camera_position = [(x, y, 1000), (x, y, 0), (0, 1, 0)]
        self.plotter.camera.parallel_scale = y

    def draw(self, picture: Picture, inset: Floats | None = None) -> None:
        """`inset` is an image to lay over the picture's lower right corner."""
        self.plotter.suppress_rendering = True
        self.plotter.renderer.RemoveAllViewProps()
        self.plotter.render_window.SetMultiSamples(4 * picture.has_fine_lines)
        self._frame = picture.frame
        if len(corners := self._pixels(picture.ponds.reshape(-1, 2))):
            ponds = pv.PolyData(_raised(corners, -1), _cells(np.arange(len(corners)).reshape(-1, 4)))
            self._add(ponds, picture.crop, POND)
        self._soil(picture)
        for height, lines in enumerate(picture.lines, start=1):
            self._lines(lines._replace(segments=self._pixels(lines.segments)), height, picture.crop)
        for number, (points, colour, size) in enumerate(picture.dots):
            if len(points):  # just under the topmost lines, which are the walls
                dots = pv.PolyData(_raised(self._pixels(points), len(picture.lines) - 0.8 + 0.1 * number))
                self._add(dots, picture.crop, colour).GetProperty().SetPointSize(size)
        for at, text, colour in picture.labels:
            self._flat.text(text, self._pixels(at), 14, "centre", colour=colour, backing=0.85)
        self._axes(picture)
        self._colour_bar(picture)
        self._words(picture)
        if inset is not None:
            self._flat.image(inset, _ROW * len(self._footer) + 4)
        self.plotter.renderer.ResetCameraClippingRange(0, 1, 0, 1, -10, 110)
        self.plotter.suppress_rendering = False
        self.plotter.render()

    def under_pointer(self) -> Floats:
        """The point of the plane that the mouse is over."""
        renderer = self.plotter.renderer
        renderer.SetDisplayPoint(*self.plotter.iren.interactor.GetEventPosition(), 0)
        renderer.DisplayToWorld()
        low, high = self._corners(self._frame)
        share = (np.array(renderer.GetWorldPoint()[:2]) - low) / (high - low)
        return np.array([self._frame.left, self._frame.bottom]) + share * [self._frame.width, self._frame.height]

    def _pixels(self, points: Floats) -> Floats:
        frame = self._frame
        scale = (self._room / [frame.width, frame.height]).min()
        middle = np.array([frame.left + frame.right, frame.bottom + frame.top]) / 2
        return (points - middle) * scale + [_LEFT + self._room[0] / 2, self.size[1] - _ABOVE - self._room[1] / 2]

    def _corners(self, frame: Frame) -> Floats:
        return self._pixels(np.reshape(frame, (2, 2)).T)

    def _add(self, mesh: Any, crop: Frame | None, colour: str = "#ffffff") -> Any:
        mapper, actor = vtkPolyDataMapper(), vtkActor()
        mapper.SetInputData(mesh)
        for corner, sign in zip(self._corners(crop) if crop else (), (1, -1), strict=False):
            for normal in sign * np.eye(3)[:2]:
                plane = vtkPlane()
                plane.SetOrigin([*np.round(corner - 0.5 * sign), 0])
                plane.SetNormal(*normal)
                mapper.AddClippingPlane(plane)
        actor.SetMapper(mapper)
        *rgb, opacity = pv.Color(colour).float_rgba
        actor.GetProperty().SetColor(*rgb)
        actor.GetProperty().SetOpacity(opacity)
        actor.GetProperty().LightingOff()
        actor.ForceOpaqueOn()  # actors come from the lowest up, so plain blending is right, and keeps multisampling
        self.plotter.renderer.AddViewProp(actor)
        return actor

    def _soil(self, picture: Picture) -> None:
        soil = pv.PolyData(_raised(self._pixels(picture.points), 0), _cells(picture.triangles))
        low, high = picture.levels[0], picture.levels[-1]
        share = (picture.values - low) / (high - low)
        (soil.point_data if picture.on_points else soil.cell_data)["values"] = share + 1e-7  # rounding makes no band
        colours = np.repeat([pv.Color(colour).int_rgba for colour in picture.colours], _STEPS, axis=0)
        if picture.floor > low:
            colours[: max(round((picture.floor - low) / (high - low) * len(colours)), 1)] = pv.Color(NOTHING).int_rgba
            if not picture.on_points:
                soil.cell_data["values"] = np.where(
                    picture.values < picture.floor, 0, share.clip(min=0.5 / len(picture.colours))
                )
        mapper = self._add(soil, picture.crop).GetMapper()
        mapper.SetLookupTable(pv.LookupTable(values=colours.astype(np.uint8)))
        mapper.SetScalarRange(0, 1)
        mapper.InterpolateScalarsBeforeMappingOn()

    def _lines(self, lines: Lines, height: float, crop: Frame | None) -> None:
        """As strips when saved, since software renderers lose parts of thin lines. In a window, strips would zoom."""
        if not len(segments := lines.segments):
            return
        if self.plotter.off_screen:
            chords = segments - segments[:, ::-1]
            outward = lines.width / 2 * chords / np.linalg.norm(chords, axis=-1, keepdims=True).clip(min=1e-9)
            ends, across = segments + outward / 2, outward[..., ::-1] * [1, -1]
            corners = np.stack([ends + across, ends - across], axis=2).reshape(-1, 2)
            mesh = pv.PolyData(_raised(corners, height), _cells(np.arange(len(corners)).reshape(-1, 4)))
        else:
            ends = segments.reshape(-1, 2)
            mesh = pv.PolyData(_raised(ends, height), lines=_cells(np.arange(len(ends)).reshape(-1, 2)))
        self._add(mesh, crop, lines.colour).GetProperty().SetLineWidth(lines.width)

    def _colour_bar(self, picture: Picture) -> None:
        """Drawn by hand, since VTK's own cannot label the edges of bands with text."""
        if not picture.ticks:
            return
        left, top, height = self.size[0] - _RIGHT + 30, self.size[1] - _ABOVE - 15, self._room[1] - 30
        steps = np.linspace(top - height, top, len(picture.levels))
        for colour, low, high in zip(picture.colours, steps, steps[1:], strict=False):
            self._flat.patch(Frame(left, left + 24, low, high), colour)
        if picture.floor > picture.levels[0]:
            self._flat.patch(Frame(left, left + 24, steps[0], np.interp(picture.floor, picture.levels, steps)), NOTHING)
        for level, label in picture.ticks.items():
            self._flat.text(label, (left + 31, np.interp(level, picture.levels, steps)), 18, "left", pinned=True)
        self._flat.text(picture.unit, (left, top + 24), 19, "left", pinned=True)

    def _words(self, picture: Picture) -> None:
        self._flat.text(picture.title, (20, self.size[1] - 22), 24, "left", pinned=True)
        self._flat.text(picture.caption, (20, self.size[1] - 52), 19, "left", pinned=True)
        for number, (colour, text) in enumerate(picture.keys):
            x, y = _LEFT + number % 2 * (self._room[0] + _RIGHT) / 2, _ROW * (self._rows - number // 2) - 8
            self._flat.patch(Frame(x, x + 18, y - 3, y + 3), colour)
            self._flat.text(text, (x + 26, y), 17, "left", pinned=True)
        for row, text in enumerate(self._footer[::-1]):
            self._flat.text(text, (20, _ROW * row + 14), 13, "left", pinned=True, colour="#555555")

    def _axes(self, picture: Picture) -> None:
        frame = self._frame
        low, high = self._corners(frame)
        left, bottom = low - 10
        segments = [[(low[0], bottom), (high[0], bottom)], [(left, low[1]), (left, high[1])]]
        for x, label in axis_ticks(frame.left, frame.right, (high[0] - low[0]) / 100):
            at = self._pixels(np.array([x, frame.bottom]))[0]
            segments.append([(at, bottom), (at, bottom - 6)])
            self._flat.text(label, (at, bottom - 19), 19, "centre")
        for y, label in axis_ticks(frame.bottom, frame.top, (high[1] - low[1]) / 60, picture.vertical.offset):
            at = self._pixels(np.array([frame.left, y]))[1]
            segments.append([(left, at), (left - 6, at)])
            self._flat.text(label, (left - 10, at), 19, "right")
        self._flat.text("x (m)", ((low[0] + high[0]) / 2, bottom - 45), 19, "centre")
        self._flat.text(picture.vertical.label, (left - 30, high[1] + 26), 19, "centre")
        self._lines(Lines(np.floor(segments) + 0.5, "black", 1), 100, None)


def _raised(points: Floats, height: float) -> Floats:
    return np.column_stack([points, np.full(len(points), height)])


def _cells(rows: Ints) -> Ints:
    return np.insert(rows.astype(np.int64), 0, rows.shape[1], axis=1).ravel()
