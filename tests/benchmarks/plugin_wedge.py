"""Jobs that time the wedge plugin. Each run also solves the three methods that it is compared with."""

from collections.abc import Callable
from functools import partial

import fem
from fem_wedge import Backfill, Soil, Wall, Wedge


def cases() -> dict[str, Callable[[], object]]:
    fill = Wedge(
        wall=Wall(height=5, heel=2.56), soil=Soil(gamma=20, phi=35), backfill=Backfill(surface=[[0, 0], [6, 4]])
    )
    short = fill.changed({"wall.heel": 0.6, "backfill.surface": [[0, 0], [1, 0], [5, 2]], "kh": 0.1})
    return {
        "wedge with its distribution": partial(fem.run, fill),
        "wedge with a short heel and kh": partial(fem.run, short),
    }
