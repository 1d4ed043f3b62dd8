"""The springs of a stage: those of both faces, with the fitted factors and what stood before the wall."""

from collections.abc import Callable, Hashable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fem.arrays import Floats
from fem.elements.soil_spring import SpringValues
from fem.errors import unknown
from fem.excavation.springs.ground.faces import Column, Faces
from fem.excavation.springs.ground.soils import ground_names
from fem.excavation.springs.ground.water import FaceGround, grounds
from fem.excavation.springs.points import WallPoints
from fem.excavation.springs.pressures.cautions import narrow_flow, piles_in_clay
from fem.excavation.springs.pressures.evaluation import QUANTITIES, RuleBook
from fem.excavation.springs.pressures.face_springs import Face, FaceSprings, RetainedFace
from fem.excavation.springs.pressures.piles import for_each_metre, shares
from fem.excavation.springs.pressures.scope import check_soil_models, left_out, wedge_warnings
from fem.excavation.springs.states import (
    WallState,
    before_the_wall,
    cantilever_stages,
    deepest_cut,
    formation,
    retained_height,
)
from fem.excavation.springs.wedges import seismic
from fem.excavation.springs.wedges.shaped_ground import ShapedGround, is_shaped
from fem.excavation.springs.wedges.steep_slopes import refuse_sliding_slope, steep_slopes
from fem.model.site import Site
from fem.model.site_parts.springs import SpringFactors
from fem.model.site_parts.state import every_state


class StageSprings(NamedTuple):
    back: FaceSprings
    front: FaceSprings
    strips: Floats
    """What strip loads add to `back.at_rest`. The limits include them already."""

    def values(self) -> SpringValues:
        faces = (self.back, self.front)
        limits = (np.array([face.values[quantity] for face in faces]) for quantity in QUANTITIES)
        return SpringValues(np.array([self.back.at_rest + self.strips, self.front.at_rest]), *limits)


class SpringRules:
    """What the rules give is kept, so that a fit, which changes only the factors, asks each of them once."""

    def __init__(self, site: Site) -> None:
        check_soil_models(site)
        self._site, self._book, self.names = site, RuleBook(site), ground_names(site)
        self.points = WallPoints(site)
        self.initial, *self.states = every_state(site)
        self.before_the_wall, self.is_cantilever = before_the_wall(site), cantilever_stages(site)
        # Wedges reach up to the ground, also above a buried head.
        is_buried = any(
            bank.terrain.earthworks[0].outline.at_wall < site.wall.top or bank.terrain.has_fill
            for bank in (self.states[-1].back, self.states[-1].front)
        )
        self.faces = Faces(site, WallPoints(site, from_ground=True) if is_buried else self.points)
        self._highest = max(map(retained_height, self.states))
        self._known: dict[Hashable, tuple[RetainedFace, Face]] = {}
        self._shapes: dict[Hashable, ShapedGround] = {}
        self._by_strips: dict[Hashable, Floats] = {}
        self._judged: set[Hashable] = set()
        self.warnings, self.used = self._book.warnings, self._book.used
        self.warnings |= dict.fromkeys(left_out(site, [self.initial, *self.states]))
        for name in site.springs.factors.layers.keys() - set(self.names):
            raise unknown("layer", name, self.names, "springs.factors.layers")

    def of(self, wall_state: WallState, factors: SpringFactors) -> StageSprings:
        state, points = wall_state.site_state, self.faces.points
        behind, ahead = self._unfactored(wall_state)
        back, front, added = behind.springs, ahead.springs, behind.by_strips
        active = back.values["minimum"]
        if factors.minimum != 1:
            active = behind.limit("minimum", factors.minimum)
            added = added | {"minimum": behind.added("minimum", factors.minimum)}
        by_name = np.array([factors.layers.get(name, 1.0) for name in self.names])
        by_name *= factors.first_dig if wall_state.is_cantilever else 1.0
        dig = formation(state)
        at_back = np.where(points.below(dig), factors.back_below, factors.back_above)
        down = np.maximum(points.depth - dig, 0) / (self._site.wall.length - dig)
        in_front = factors.front * ((factors.front_toe or factors.front) / factors.front) ** down
        back = back.changed(
            modulus=back.values["modulus"] * at_back * by_name[back.name],
            minimum=active + factors.strips * added["minimum"],
            maximum=back.values["maximum"] + factors.strips * added["maximum"],
        )
        front = front.changed(
            modulus=front.values["modulus"] * in_front * by_name[front.name],
            maximum=front.values["maximum"] * np.where(front.is_brittle, 1.0, factors.maximum),
        )
        if self.before_the_wall:
            ground, strips = self._locked_in
            original = points.below(deepest_cut(state.front.terrain))
            front = front._replace(at_rest=np.maximum(front.at_rest + (ground + factors.strips * strips) * original, 0))
        strips = factors.strips * behind.strips_at_rest
        if self._site.method != "springs":
            back = self._given_pressure(StageSprings(back, front, strips), behind)
        if self._site.wall.piles:
            active, passive = shares(self._site, points, state)
            back = for_each_metre(back, active, passive if self._site.method == "springs" else active)
            front, strips = for_each_metre(front, active, passive), strips * active
        count = len(self.points.depth)
        return StageSprings(back.last(count), front.last(count), strips[-count:])

    @cached_property
    def _locked_in(self) -> tuple[Floats, Floats]:
        """The pressure that the ground in front carried before the wall: from the retained ground, and from strips."""
        assert self.before_the_wall
        unbroken = np.zeros(len(self.points.depth), dtype=bool)
        behind, ahead = self._unfactored(WallState(self.before_the_wall, True, unbroken))
        return behind.springs.at_rest - ahead.springs.at_rest, behind.strips_at_rest

    def _unfactored(self, wall_state: WallState) -> tuple[RetainedFace, Face]:
        state, faces = wall_state.site_state, self.faces
        acting = (state.back, state.front, state.installed, state.has_slab, state.is_sealed, state.stage.kh)
        stiffness = tuple(part.section.EI for part in state.wall)
        key = (acting, stiffness, wall_state.is_cantilever, wall_state.broken.tobytes())
        if key not in self._known:
            above_head = np.zeros(len(faces.points.depth) - len(self.points.depth), dtype=bool)
            wall_state = wall_state._replace(broken=np.append(above_head, wall_state.broken))
            back, front = grounds(self._site, state)
            shaped = self._shape_of(back, lambda: faces.column(back, back, wall_state), wall_state)
            behind = RetainedFace(self._book, faces, back, wall_state, shaped, self._by_strips)
            column = faces.column(front, back, wall_state)
            ahead = Face(self._book, faces, front, column, self._shape_of(front, lambda: column, wall_state))
            self._known[key] = behind, ahead
            is_highest = 0 < retained_height(state) == self._highest
            self.warnings |= dict.fromkeys(wedge_warnings(self._site, state, behind, is_highest))
            self.warnings |= dict.fromkeys(narrow_flow(self._site, state, front) if is_highest else ())
            self.warnings |= dict.fromkeys(piles_in_clay(self._site, faces.points, state, column, ahead.springs))
        return self._known[key]

    def _shape_of(self, ground: FaceGround, column: Callable[[], Column], wall_state: WallState) -> ShapedGround | None:
        """None if the ground is level. Ground that slides, under kh or down its own slope, is refused."""
        state, kh = wall_state.site_state, wall_state.site_state.stage.kh
        if kh:
            face, _, weight_ratio = column()
            in_soil = self.faces.points.below(face.ground)
            seismic.refuse_sliding(face, weight_ratio, in_soil, f"stages.{self.states.index(state)}.kh")
        if not is_shaped(ground.bank.terrain):
            return None
        zones = [
            zone.name for zone in self._site.improvements if zone.name in state.installed and ground.side == "front"
        ]
        key = (ground, kh, *zones, wall_state.broken.tobytes() if zones else None)
        if key not in self._shapes:
            shaped = ShapedGround(self.faces, ground, column(), wall_state)
            refuse_sliding_slope(shaped, kh, self._shaped_by(ground))
            self._shapes[key] = shaped
        if state is not self.before_the_wall and key not in self._judged:
            self._judged.add(key)
            self.warnings |= dict.fromkeys(steep_slopes(self._site, ground, kh))
        return self._shapes[key]

    def _shaped_by(self, ground: FaceGround) -> str:
        name = "surface" if ground.side == "back" else "berm"
        for index, each in enumerate(self.states):
            if each.bank(ground.side).terrain == ground.bank.terrain and getattr(each.stage, name) is not None:
                return f"stages.{index}.{name}"
        return "ground.surface"

    def _given_pressure(self, springs: StageSprings, behind: RetainedFace) -> FaceSprings:
        """Springs whose limits meet are a given pressure."""
        back, front, strips = springs
        given, rules = self._site.springs.pressure, back.rules["minimum"]
        if given == "minimum":
            # Deep down, the active limit is below the pressure at rest in front, which would push the toe backward.
            in_front = np.minimum(front.at_rest, front.values["maximum"]) if self.before_the_wall else front.at_rest
            balancing = np.minimum(in_front + (front.water - back.water), back.at_rest + strips) * front.in_soil
            pressure = np.maximum(back.values["minimum"], balancing)
            rules = np.where(pressure > back.values["minimum"], "at rest in front", rules)
        elif given == "at-rest":
            pressure, rules = back.at_rest + strips, np.full(len(rules), "at rest", dtype=object)
        else:
            listed = self.faces.points.sample(*np.array(given).T)
            pressure = np.maximum(listed + strips + behind.inertia(behind.column), 0) * back.in_soil
            rules = np.full(len(rules), "given", dtype=object)
        return back._replace(
            values={**back.values, "minimum": pressure, "maximum": pressure},
            rules={**back.rules, "minimum": rules, "maximum": rules},
        )
