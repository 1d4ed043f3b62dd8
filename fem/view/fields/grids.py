"""The soil as a PyVista grid."""

import numpy as np
import pyvista as pv

from fem.records.line_cells import CELL_TYPES, in_space
from fem.records.nodal import with_nodal_values
from fem.records.stage import StageRecord
from fem.view.fields.quantities import soil_of


def grid_of(stage: StageRecord) -> pv.UnstructuredGrid:
    soil = with_nodal_values(soil_of(stage))
    cells = np.concatenate([np.insert(rows, 0, rows.shape[1], axis=1).ravel() for rows in soil.cells.values()])
    kinds = np.concatenate([np.full(len(rows), CELL_TYPES[shape], np.uint8) for shape, rows in soil.cells.items()])
    grid = pv.UnstructuredGrid(cells.astype(np.int64), kinds, in_space(soil.points))
    for data, arrays in ((grid.point_data, soil.point_data), (grid.cell_data, soil.cell_data)):
        for name, values in arrays.items():
            data[name] = in_space(values).copy()
    return grid
