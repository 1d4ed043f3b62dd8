"""Elevations beside depths, for a site that has a datum."""

from typing import Any

import numpy as np

from fem.model.schema import Model
from fem.model.site import Site
from fem.records.figures import Level, shown
from fem.records.result import Table

_DECIMALS = 9
"""So that an elevation comes back as it was typed."""
_HEADINGS = {
    "depth (m)": "elevation (m)",
    "at depth (m)": "at elevation (m)",
    "dig (m)": "dig elevation (m)",
    "top (m)": "top elevation (m)",
    "bottom (m)": "bottom elevation (m)",
}


def ground_elevation(model: Model) -> float | None:
    """That of depth 0."""
    return model.ground.elevation if isinstance(model, Site) else None


def elevation_at(depth: Any, datum: float) -> Any:
    """Of one depth, or of an array."""
    elevation = np.round(datum - depth, _DECIMALS) + 0.0
    return elevation if np.ndim(elevation) else float(elevation)


def with_elevations(table: Table, datum: float | None) -> Table:
    """The table with a column of elevations after each column of depths."""
    if datum is None:
        return table
    columns: dict[str, Any] = {}
    for heading, column in table.items():
        columns[heading] = column
        if heading in _HEADINGS and isinstance(column, np.ndarray):
            columns[_HEADINGS[heading]] = elevation_at(column, datum)
        elif heading in _HEADINGS:
            columns[_HEADINGS[heading]] = [None if z is None else Level(elevation_at(z, datum)) for z in column]
    return columns


def elevation_text(depth: float, datum: float | None) -> str:
    """To follow a depth: ` (el. 13)`, or nothing."""
    return "" if datum is None else f" (el. {shown(Level(datum - depth))})"
