"""The springs on one face in one state, before any fitted factor."""

from collections.abc import Hashable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fem.arrays import Floats, Ints, Mask
from fem.excavation.springs.ground.faces import Column, Faces, part_of
from fem.excavation.springs.ground.water import FaceGround
from fem.excavation.springs.pressures.at_rest import shape_as_surcharge, strips_as_surcharge
from fem.excavation.springs.pressures.evaluation import QUANTITIES, RuleBook, SpringQuantity
from fem.excavation.springs.states import WallState, is_propped
from fem.excavation.springs.wedges import seismic
from fem.excavation.springs.wedges.coulomb import Limit, Wedges
from fem.excavation.springs.wedges.shaped_ground import ShapedGround, modulus_factor
from fem.excavation.springs.wedges.strip_loads import (
    Uniform,
    added_by_surcharge,
    added_by_wedge,
    bands_of,
    greater_thrust,
    loads_of,
)


class FaceSprings(NamedTuple):
    """One face, at every point of the wall."""

    in_soil: Mask
    sigma_v: Floats
    at_rest: Floats
    values: dict[SpringQuantity, Floats]
    rules: dict[SpringQuantity, NDArray[np.object_]]
    """Where each value came from."""
    is_brittle: Mask
    name: Ints
    water: Floats

    def changed(self, **changes: Floats) -> "FaceSprings":
        values = {quantity: changes.get(quantity, self.values[quantity]) for quantity in QUANTITIES}
        values["maximum"] = np.maximum(values["maximum"], values["minimum"])
        return self._replace(values=values)

    def last(self, count: int) -> "FaceSprings":
        """At the lowest points only."""
        if count == len(self.in_soil):
            return self
        parts: list[Any] = [
            {key: each[-count:] for key, each in part.items()} if isinstance(part, dict) else part[-count:]
            for part in self
        ]
        return FaceSprings(*parts)


class Face:
    """`springs` leave the strips out, which a factor scales."""

    def __init__(
        self, book: RuleBook, faces: Faces, ground: FaceGround, column: Column, shaped: ShapedGround | None
    ) -> None:
        self._book, self._faces, self._ground, self._shaped, self.column = book, faces, ground, shaped, column
        site, points, (face, soil, _) = faces.site, faces.points, column
        in_soil, has_springs = points.below(face.ground), face.side == "front" or site.method == "springs"
        self._wanted = dict.fromkeys(QUANTITIES, in_soil & has_springs)
        self._wanted["minimum"] = in_soil & (has_springs or site.springs.pressure == "minimum")
        self._origins: dict[SpringQuantity, NDArray[np.object_]] = {}
        modulus, self._origins["modulus"] = book.evaluate("modulus", column, self._wanted["modulus"])
        self._resting = column
        if face.surface:
            modulus = modulus * modulus_factor(ground.bank.terrain.surface, face.depth)
            shape = shape_as_surcharge(book, faces, column, ground)
            self._resting = column.stressed(face.sigma_v + shape.clip(max=0)).loaded(shape.clip(min=0))
        values: dict[SpringQuantity, Floats] = {"modulus": modulus}
        values |= {"minimum": self.limit("minimum"), "maximum": self.limit("maximum")}
        at_rest = (soil.K0 * self._resting.face.sigma_v + self.inertia(self._resting)) * in_soil
        water = ground.on_wall(site, points.depth, points.middle)
        self.springs = FaceSprings(
            in_soil, face.sigma_v, at_rest, values, self._origins, soil.is_brittle, soil.name, water
        )

    def limit(self, limit: Limit, beta: float = 1.0) -> Floats:
        """`beta` is a factor on the vertical stress."""

        def on_level_ground(column: Column) -> Floats:
            values, self._origins[limit] = self._book.evaluate(limit, column, self._wanted[limit])
            return values

        if self._shaped:
            return np.where(self._wanted[limit], self._shaped.limit(limit, self.column, on_level_ground, beta), 0.0)
        return on_level_ground(self.column if beta == 1 else self.column.stressed(beta * self.column.face.sigma_v))

    def inertia(self, column: Column) -> Floats:
        """What kh adds to the pressure at rest, so that it loads springs that are within their limits too.

        It acts over the retained height. Below that, the ground on both faces moves as one, and only the limits change.
        """
        above = ~self._faces.points.below(column.face.dig)
        return seismic.increment(column.face, "minimum", column.weight_ratio) * above


class RetainedFace(Face):
    """The face behind the wall, with its strips."""

    def __init__(
        self,
        book: RuleBook,
        faces: Faces,
        ground: FaceGround,
        wall_state: WallState,
        shaped: ShapedGround | None,
        searched: dict[Hashable, Floats],
    ) -> None:
        """`searched` keeps what wedges gave for strips, which most stages share."""
        self._searched = searched
        self._bands = bands_of(ground.bank.strips)
        banks = {load: ground.bank._replace(surcharge=ground.bank.surcharge + load) for load in loads_of(self._bands)}
        loaded = {load: ground._replace(bank=bank) for load, bank in banks.items()}
        self.columns = {load: faces.column(each, each, wall_state) for load, each in loaded.items()}
        """With each pressure that the strips put on the ground, and 0, as a further surcharge."""
        super().__init__(book, faces, ground, self.columns[0.0], shaped)
        self._is_held = faces.site.method != "springs" and is_propped(faces.site, wall_state.site_state)
        self.strips_at_rest = self._surcharge = np.zeros(len(faces.points.depth))
        if len(self.columns) > 1:
            self._surcharge = strips_as_surcharge(book, faces, self.column, self._bands, ground.bank.terrain.surface)
            inertia = self.inertia(self._resting.loaded(self._surcharge)) - self.inertia(self._resting)
            self.strips_at_rest = (self.column.soil.K0 * self._surcharge + inertia) * self.springs.in_soil
        self.by_strips: dict[Limit, Floats] = {"minimum": self.added("minimum"), "maximum": self.added("maximum")}

    def added(self, limit: Limit, beta: float = 1.0) -> Floats:
        """What the strips add to a limit."""
        wanted, points = self._wanted[limit], self._faces.points
        if len(self.columns) == 1 or not wanted.any():
            return np.zeros(len(wanted))
        columns = {load: column.stressed(beta * column.face.sigma_v) for load, column in self.columns.items()}
        values = {load: self._book.evaluate(limit, column, wanted)[0] for load, column in columns.items()}
        limits = {load: np.where(np.isfinite(each), each, 0.0) for load, each in values.items()}
        key = (limit, beta, self._ground, self.column.face.kh, *(each.tobytes() for each in limits.values()))
        if key not in self._searched:
            self._searched[key] = self._by_wedges(limit, columns, limits)
        added = self._searched[key]
        if not self._is_held:
            return added
        # A support keeps the wall from shedding the load down to the wedge's depth, and here no spring can show that.
        return greater_thrust(added, added_by_surcharge(self._surcharge, limits), points.length)

    def _by_wedges(self, limit: Limit, columns: dict[float, Column], limits: dict[float, Floats]) -> Floats:
        wanted, points, uniform = self._wanted[limit], self._faces.points, {}
        for stack in {(), *(band.stack for band in self._bands)}:
            # A footing's load counts only below it.
            loads, reached = [0.0, *(load for _, load in stack)], sum(points.below(depth) for depth, _ in stack)
            by_load = np.array([(limits[q], columns[q].face.sigma_v, columns[q].weight_ratio) for q in loads])
            values, sigma_v, weight_ratio = by_load[reached, :, np.arange(len(wanted))][wanted].T
            face = replace(part_of(self.column.face, wanted), sigma_v=sigma_v)
            uniform[stack] = Uniform(values, Wedges(face, limit, seismic.apparent_kh(face, weight_ratio)))
        added = np.zeros(len(wanted))
        added[wanted] = added_by_wedge(self._bands, uniform, points.depth[wanted][0], points.length[wanted])
        return self._shaped.strips(limit, added) if self._shaped else added
