"""The slices of many trial wedges at once, as flat arrays.

A slip surface is plane within each soil, and bends between them as the critical one of level ground does. Depth is
therefore measured as that one's `reach`, in which every trial surface is straight.
"""

import numpy as np

from fem.arrays import Floats, Ints, Mask
from fem.excavation.springs.points import integral
from fem.excavation.springs.wedges.grid import GroundGrid


class Slices:
    """Each wedge's slices follow each other, from the wall out to the ground. No base crosses a change of soil."""

    def __init__(self, grid: GroundGrid, reach: Floats, slopes: Floats, trials: Ints) -> None:
        """`reach` is that of each of the grid's depths. `trials` picks the slopes tried from each toe."""
        self._grid, self._reach, self._slopes, (x, z, toes, breaks) = grid, reach, slopes, grid.lines
        along = reach[toes, None, None] - slopes[trials][..., None] * x
        cover = along - np.interp(grid.surface, z, reach)
        is_inside = np.logical_and.accumulate(cover >= -1e-12, axis=2)
        self.comes_out: Mask = ~is_inside[..., -1]
        """For each toe and trial. The others have no slices."""
        where = np.flatnonzero(is_inside & self.comes_out[..., None])
        inner, outer, start = cover.take(where), cover.take(where + 1), along.take(where)
        drop = along.take(where + 1) - start
        end = start + drop * np.divide(inner, inner - outer, out=np.ones(len(where)), where=~is_inside.take(where + 1))

        levels = np.concatenate([[-np.inf], reach[breaks], [np.inf]])
        first, last = (np.searchsorted(levels, each) for each in (start, end))
        counts = np.abs(last - first) + 1
        whole = np.repeat(np.arange(len(where)), counts)
        zone = first[whole] + np.sign(last - first)[whole] * (np.arange(len(whole)) - (counts.cumsum() - counts)[whole])
        self.ends = [np.minimum(np.maximum(each[whole], levels[zone - 1]), levels[zone]) for each in (start, end)]
        """The reach at both ends of each base."""
        wedge, self.cell = np.divmod(where[whole], len(x))
        self._across = [(each - start[whole]) / drop[whole] for each in self.ends]
        # Read a hair within the base, so that an end on a change of soil takes its own side.
        rows = [
            np.searchsorted(reach[1:-1], each + 1e-9 * (other - each)) for each, other in (self.ends, self.ends[::-1])
        ]
        column = trials.ravel()[wedge] * len(grid.strength.c) + grid.kind[self.cell]
        self._by_soil, self._by_cell = ([each * (len(z) - 1) + row for row in rows] for each in (column, self.cell))
        self._firsts = np.flatnonzero(np.append(True, wedge[1:] != wedge[:-1]))

    def over_base(self, density: Floats) -> Floats:
        """The integral over each slice's width, of a value for each slope, kind of slice and row."""
        density = density / self._slopes[:, None, None]
        offset = integral(density * np.diff(self._reach))[..., :-1] - density * self._reach[:-1]
        near, far = (offset.take(at) + density.take(at) * end for at, end in zip(self._by_soil, self.ends, strict=True))
        return np.asarray(near - far)

    def at_ends(self, stress: Floats) -> Floats:
        """A stress of the grid, at both ends of each base: (2, slices)."""
        gradient = np.diff(stress) / np.diff(self._reach)
        offset = stress[:, :-1] - gradient * self._reach[:-1]
        further, steeper = np.diff(offset, axis=0), np.diff(gradient, axis=0)
        values = [
            offset.take(at) + gradient.take(at) * end + across * (further.take(at) + steeper.take(at) * end)
            for at, end, across in zip(self._by_cell, self.ends, self._across, strict=True)
        ]
        return np.maximum(values, 0)

    def sums(self, forces: Floats) -> Floats:
        """For each toe and trial; NaN where it does not come out."""
        return self._by_wedge(np.add.reduceat(forces, self._firsts))

    def greatest_part(self, forces: Floats, within: Floats) -> Floats:
        """The same, of the slices out to wherever that is greatest. A slice that is cut gives the force `within`."""
        running = forces.cumsum()
        before = running - forces
        return self._by_wedge(
            np.maximum.reduceat(np.maximum(running, before + within), self._firsts) - before[self._firsts]
        )

    def _by_wedge(self, values: Floats) -> Floats:
        table = np.full(self.comes_out.shape, np.nan)
        table[self.comes_out] = values
        return table
