"""The springs on one face in one state, before any fitted factor."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fem.arrays import Floats, Ints, Mask
from fem.excavation.springs import seismic
from fem.excavation.springs.at_rest import shape_as_surcharge, strips_as_surcharge
from fem.excavation.springs.evaluation import QUANTITIES, RuleBook, SpringQuantity
from fem.excavation.springs.faces import Column, Faces, part_of
from fem.excavation.springs.shaped import ShapedGround, modulus_factor
from fem.excavation.springs.states import WallState, is_propped
from fem.excavation.springs.strip_loads import (
    Stack,
    Uniform,
    added_by_surcharge,
    added_by_wedge,
    bands_of,
    greater_thrust,
    loads_of,
)
from fem.excavation.springs.water import FaceGround
from fem.excavation.springs.wedges import Limit, Wedges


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
        self, book: RuleBook, faces: Faces, ground: FaceGround, wall_state: WallState, shaped: ShapedGround | None
    ) -> None:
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
        added = np.zeros(len(wanted))
        if len(self.columns) == 1 or not wanted.any():
            return added
        limits, stresses, ratios = {}, {}, {}
        for load, column in self.columns.items():
            stresses[load], ratios[load] = beta * column.face.sigma_v, column.weight_ratio
            values = self._book.evaluate(limit, column.stressed(stresses[load]), wanted)[0]
            limits[load] = np.nan_to_num(values, posinf=0.0, neginf=0.0)

        def under(stack: Stack, by_load: dict[float, Floats]) -> Floats:
            values = by_load[0.0]
            for depth, load in stack:
                values = np.where(points.below(depth), by_load[load], values)
            return values

        uniform = {}
        for stack in {(), *(band.stack for band in self._bands)}:
            face = part_of(replace(self.column.face, sigma_v=under(stack, stresses)), wanted)
            wedges = Wedges(face, limit, seismic.apparent_kh(face, under(stack, ratios)[wanted]))
            uniform[stack] = Uniform(under(stack, limits)[wanted], wedges)
        added[wanted] = added_by_wedge(self._bands, uniform, points.length[wanted])
        if self._shaped:
            added = self._shaped.strips(limit, added)
        if not self._is_held:
            return added
        # A support keeps the wall from shedding the load down to the wedge's depth, and here no spring can show that.
        return greater_thrust(added, added_by_surcharge(self._surcharge, limits), points.length)
