"""What a PyVista window shows flat, over its scene: text, patches of colour and images."""

from typing import Any

import numpy as np
import pyvista as pv
from vtkmodules.vtkCommonCore import VTK_FONT_FILE
from vtkmodules.vtkRenderingCore import (
    vtkActor2D,
    vtkCoordinate,
    vtkImageMapper,
    vtkPolyDataMapper2D,
    vtkTextActor,
    vtkTextRenderer,
)

from fem.arrays import Floats, Ints
from fem.view import fonts
from fem.view.fields.picture import Frame


class Lettering:
    """Places are in the pixels of a window of this `size`."""

    def __init__(self, plotter: Any, size: Ints) -> None:
        self._plotter, self._size = plotter, size
        text = vtkTextRenderer.GetInstance()
        text.SetDefaultBackend(text.FreeType)  # a name with dollar signs is not mathematics

    def patch(self, box: Frame, colour: str) -> None:
        corners = np.array([(box.left, box.bottom), (box.right, box.bottom), (box.right, box.top), (box.left, box.top)])
        window = vtkCoordinate()
        window.SetCoordinateSystemToNormalizedViewport()
        mapper = vtkPolyDataMapper2D()
        mapper.SetInputData(pv.PolyData(np.pad(corners / self._size, [(0, 0), (0, 1)]), [4, 0, 1, 2, 3]))
        mapper.SetTransformCoordinate(window)
        actor = vtkActor2D()
        actor.SetMapper(mapper)
        actor.GetProperty().SetColor(*pv.Color(colour).float_rgb)
        self._plotter.renderer.AddViewProp(actor)

    def image(self, pixels: Floats, above: int) -> None:
        """At the right of the window, `above` pixels from its foot."""
        image = pv.ImageData(dimensions=(pixels.shape[1], pixels.shape[0], 1))
        image.point_data["colours"] = pixels[::-1].reshape(-1, pixels.shape[2])
        mapper, actor = vtkImageMapper(), vtkActor2D()
        mapper.SetInputData(image)
        mapper.SetColorWindow(255)
        mapper.SetColorLevel(127.5)
        actor.SetMapper(mapper)
        actor.SetPosition(self._plotter.window_size[0] - pixels.shape[1] - 4, above)
        self._plotter.renderer.AddViewProp(actor)

    def text(
        self,
        text: str,
        at: Any,
        size: int,
        anchor: str,
        pinned: bool = False,
        colour: str = "black",
        backing: float = 0,
    ) -> None:
        """`pinned` text keeps its place in the window as the user pans and zooms. `backing` is an opacity."""
        font = fonts.font_with(frozenset(text) - {"\n"} if fonts.missing_letters(text) else frozenset()) or fonts.USUAL
        absent = fonts.missing_letters(text, font)
        actor = vtkTextActor()
        actor.SetInput("".join("?" if c in absent else c if c.isprintable() else " " for c in text[:140]))
        style = actor.GetTextProperty()
        style.SetFontFamily(VTK_FONT_FILE)
        style.SetFontFile(font)
        style.SetFontSize(size)
        style.SetColor(*pv.Color(colour).float_rgb)
        style.SetBackgroundColor(1, 1, 1)
        style.SetBackgroundOpacity(backing)
        style.SetJustification(("left", "centre", "right").index(anchor))
        style.SetVerticalJustificationToCentered()
        place = actor.GetPositionCoordinate()
        if pinned:
            place.SetCoordinateSystemToNormalizedViewport()
        else:
            place.SetCoordinateSystemToWorld()
        place.SetValue([*(np.array(at) / self._size if pinned else at), 0])
        self._plotter.renderer.AddViewProp(actor)
