"""The window of `fem view`."""

import functools
import io
import os
import subprocess
import sys
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from fem import platforms
from fem.arrays import Floats
from fem.errors import InputError
from fem.view import charts
from fem.view.fields import cross_sections, geometry
from fem.view.fields.look import Look, drawable
from fem.view.fields.overlays import OVERLAYS
from fem.view.fields.quantities import available, soil_of, vertical_axis
from fem.view.fields.series import Series

FRAME_MS = 1000
"""How long an animation shows each stage."""
_TOGGLES = dict(zip("mdvcpw", OVERLAYS, strict=True))
_KEYS = (
    "Left, Right: stage    Up, Down: field    Space: play    a: all or near    r: centre    q: quit    Drag, scroll",
    "m: mesh    d: deformed    v: vectors    c: stress crosses    p: plastic points    w: equipotentials",
    "s: one scale or own    [ ]: narrow, widen it    + -: magnify    l, l: a line between two places of the mouse",
)
_MOST_KEYS = 10
_TRY_A_WINDOW = (
    "import sys, pyvista; window = pyvista.Plotter(off_screen=False, window_size=[8, 8]).render_window; "
    "sys.exit(not (window.SupportsOpenGL() and window.IsA('vtkXOpenGLRenderWindow')))"
)


class Viewer:
    """A window in which keys step through stages and fields."""

    def __init__(self, series: Series, index: int, look: Look) -> None:
        _need_a_display()
        from fem.view.fields.scene import Scene

        near, whole = geometry.zone_of_influence(series.stages), geometry.whole(series.stages)
        self._series = [series, series.reframed(near if series.frame == whole else whole)]
        self._index, self._look, self._timer = index, look, 0
        self._scene = Scene(series.frame, off_screen=False, keys=_MOST_KEYS, footer=_KEYS)

    def show(self) -> None:
        plotter = self._scene.plotter
        plotter.enable_2d_style()
        plotter.iren.clear_key_event_callbacks()
        plotter.iren.interactor.RemoveObservers("CharEvent")  # VTK's own keys, for wireframes and stereo
        plotter.iren.add_observer("TimerEvent", self._next_frame)
        for key, action in self._actions().items():
            plotter.add_key_event(key, functools.partial(self._after, action))
        plotter.add_key_event("q", plotter.iren.terminate_app)
        self._draw()
        plotter.show(title="fem view")

    def _actions(self) -> dict[str, Callable[[], Any]]:
        bound = functools.partial
        return {
            **{key: bound(self._toggle, overlay) for key, overlay in _TOGGLES.items()},
            **{key: bound(self._magnify, 2.0) for key in ("plus", "equal", "KP_Add")},
            **{key: bound(self._magnify, 0.5) for key in ("minus", "KP_Subtract")},
            "Right": bound(self._step_stage, 1),
            "Left": bound(self._step_stage, -1),
            "Down": bound(self._step_field, 1),
            "Up": bound(self._step_field, -1),
            "bracketleft": bound(self._stretch, 0.5),
            "bracketright": bound(self._stretch, 2.0),
            "s": lambda: self._change(own_scale=not self._look.own_scale, limits=None, magnify=None),
            "l": self._mark_line,
            "space": self._play,
            "a": self._reframe,
            "r": self._scene.recentre,
        }

    def _after(self, action: Callable[[], Any]) -> None:
        action()
        self._draw()

    def _change(self, **changes: Any) -> None:
        self._look = replace(self._look, **changes)

    def _possible(self) -> Look:
        """What is asked for, less what this stage lacks. It comes back in a stage that has it."""
        known, look = drawable(self._series[0].stages[self._index]), self._look
        look = look if look.field in known else replace(look, field=known[0], limits=None)
        return replace(look, show=look.show & {*known, "equipotentials", "plastic_points"})  # these two say so

    def _draw(self) -> None:
        look = self._possible()
        self._scene.draw(self._series[0].picture(self._index, look), self._line_chart(look))

    def _step_stage(self, step: int) -> None:
        stages = self._series[0].with_soil
        self._index = stages[min(max(stages.index(self._index) + step, 0), len(stages) - 1)]

    def _step_field(self, step: int) -> None:
        every = available(self._series[0].stages[self._index])
        names = [name for name in every if not (name.endswith("_yy") and name[:-3] in every)]  # as plain `stress`
        field = self._possible().field
        current = next((names.index(name) for name in (field, field[:-3]) if name in names), -1)
        magnify = None if "mechanism" in (field, new := names[(current + step) % len(names)]) else self._look.magnify
        self._change(field=new, limits=None, magnify=magnify)

    def _toggle(self, overlay: str) -> None:
        field = "material" if self._look.field == overlay else self._look.field
        self._change(field=field, show=(self._look.overlays ^ {overlay}) - {field})

    def _magnify(self, factor: float) -> None:
        self._change(magnify=factor * self._series[0].magnification(self._index, self._possible()))

    def _stretch(self, factor: float) -> None:
        """About zero, or the end of the scale that is nearest to it."""
        look = self._possible()
        if look.field == self._look.field != "material" and look.field not in OVERLAYS:
            ends = self._series[0].scale(self._index, look).levels[[0, -1]]
            fixed = np.clip(0, *ends)
            self._change(limits=tuple(fixed + factor * (ends - fixed)))

    def _reframe(self) -> None:
        self._series.reverse()
        self._scene.recentre()

    def _play(self) -> None:
        interactor = self._scene.plotter.iren.interactor
        if self._timer:
            interactor.DestroyTimer(self._timer)
        self._timer = 0 if self._timer else interactor.CreateRepeatingTimer(FRAME_MS)

    def _next_frame(self, *_: Any) -> None:
        if self._timer:
            stages = self._series[0].with_soil
            self._index = stages[(stages.index(self._index) + 1) % len(stages)]
            self._draw()

    def _mark_line(self) -> None:
        """The first press starts a line, the second ends it, and the third takes it away."""
        offset = vertical_axis(soil_of(self._series[0].stages[self._index])).offset
        line, point = self._look.line, np.round(self._scene.under_pointer() + np.array([0, offset]), 2)[None]
        self._change(line=point if line is None else np.vstack([line, point]) if len(line) == 1 else None)

    def _line_chart(self, look: Look) -> Floats | None:
        from PIL import Image

        if look.line is None or len(look.line) < 2:
            return None
        series, line = self._series[0], look.line.tolist()
        names = ["displacement" if look.field == "material" or look.field in OVERLAYS else look.field]
        try:
            (table,) = cross_sections.tables([series.stages[self._index]], line, names)
        except InputError:  # the line has no length, or is clear of the soil
            return None
        png = charts.png(functools.partial(cross_sections.chart, {"": table}, names, line, small=True))
        return np.asarray(Image.open(io.BytesIO(png)).convert("RGB"))


def _need_a_display() -> None:
    platforms.require("pyvista")
    if sys.platform != "linux":
        return
    instead = "save a picture instead, with --save FILE (in Python, file=...)"
    if not os.environ.get("DISPLAY"):
        raise InputError(f"there is no display to open a window on; {instead}")
    if subprocess.run([sys.executable, "-P", "-c", _TRY_A_WINDOW], capture_output=True, check=False).returncode:
        raise InputError(f"display {os.environ['DISPLAY']} gives no OpenGL window; {instead}")
