"""The walls, slab, supports and fixities of a site's `fe` model."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from fem.excavation.fe.grid import OPPOSITE, SiteGrid
from fem.excavation.fe.grid_lines import extent
from fem.excavation.wall import supports_in_use
from fem.model.fe import Fixity
from fem.model.site import Site
from fem.model.site_parts.state import SiteState, every_state, outlines
from fem.model.site_parts.wall import WallSupport
from fem.model.structures import Beam, BeamChange, Joint, Prop, Support
from fem.records.profiles import WALL

SLAB = "slab"


class SiteStructures:
    """Groups and structures share one set of names, which a user's names must not upset."""

    def __init__(self, site: Site, grid: SiteGrid) -> None:
        self._site, self._grid, self._both_walls = site, grid, len(grid.walls) > 1
        states = every_state(site)
        self.beams: dict[str, Beam] = {}
        self.joints: dict[str, Joint] = {}
        self.supports: dict[str, Support] = {}
        self.site_names: dict[str, str] = {}
        """The site's name for each support and slab."""
        self.keys = {"fixities": "wall"}
        self.wall_parts: dict[str, int] = {}
        """For each beam of a wall, its index among the wall's parts."""
        for index, support in enumerate(site.supports):
            for name, placed in self._placed(support).items() if support in supports_in_use(site) else ():
                self.supports[name], self.site_names[name] = placed, support.name
                self.keys[f"supports.{name}"] = f"supports.{index}"
        for side in grid.walls:
            self._add_wall(side, states[0])
        for side in grid.walls if states[-1].has_slab else ():
            self._add_slab(side, states[-1])

    def _add_wall(self, side: str, state: SiteState) -> None:
        grid, wall = self._grid, self._site.wall
        (whole,) = grid.curve(side + WALL, grid.along_wall(side, wall.top, wall.length))
        self.joints[whole] = Joint(on=whole, piles=wall.piles)
        for index, (top, bottom, section) in enumerate(state.wall):
            label = f"{whole}, part {index + 1}" if len(state.wall) > 1 else whole
            for name in grid.curve(label, grid.along_wall(side, grid.snapped(top), grid.snapped(bottom))):
                self.beams[name] = Beam(on=name, wall=whole, **section.model_dump(exclude_defaults=True))
                self.wall_parts[name], self.keys[f"beams.{name}"] = index, "wall"

    def _add_slab(self, side: str, state: SiteState) -> None:
        """It runs from the wall to the centre line. Its weight is a load, which the formation has carried wet."""
        grid, slab, x = self._grid, self._site.slab, self._grid.walls[side]
        assert slab is not None
        edges = grid.tops(grid.soil(state) >= 0, -np.inf, 0)
        from_wall = np.abs(grid.points(edges)[:, 2, 0] - x)
        edges = edges[np.argsort(from_wall)[: np.count_nonzero(from_wall < -grid.axis)]]
        (name,) = grid.curve(side + SLAB, edges if side else edges[:, [1, 0, 2]])
        EA = slab.E * slab.thickness
        self.beams[name] = Beam(on=name, EA=EA, EI=EA * slab.thickness**2 / 12, pinned=[(x, -grid.snapped(state.dig))])
        self.joints[name], self.site_names[name] = Joint(on=name), slab.name

    def fixities(self) -> dict[str, Fixity] | None:
        site, grid = self._site, self._grid
        is_free, reaches_base = site.wall.toe == "free", grid.depths[-1] == site.wall.length
        fixities: dict[str, Fixity] = {"base": "xy"}
        if not is_free:
            toes = [name for side, x in grid.walls.items() for name in grid.point(f"{side}toe", x, site.wall.length)]
            fixities = dict.fromkeys(toes, "xy" if site.wall.toe == "pinned" else "xyr") | fixities
        elif reaches_base:  # the base bears the wall, but must not pin it: not even through the soil at its corners
            grid.curve("base", grid.bottom(at_walls=False))
            fixities |= dict.fromkeys(grid.curve("base at the toe", grid.bottom(at_walls=True)), "y")
        if SLAB in self.beams and not self._both_walls:
            fixities |= dict.fromkeys(grid.point("middle of the slab", grid.axis, every_state(site)[-1].dig), "r")
        if len(fixities) == 1:
            return None
        return fixities if self._both_walls else fixities | {"sides": "x"}

    def _placed(self, support: WallSupport) -> dict[str, Support]:
        name, y = f"support {support.name}", -self._grid.snapped(support.depth)
        keys: dict[str, Any] = support.model_dump(include=set(Prop.model_fields), exclude_defaults=True)
        if self._both_walls and support.type != "anchor" and not support.angle:
            keys["stiffness"] = support.stiffness / 2  # which was given for half its length
            return {name: Support(at=(0.0, y), to=(self._grid.walls[OPPOSITE], y), **keys)}
        if self._both_walls and not support.free_length:
            far_ground = max(outline.depths[-1] for outline in outlines(self._site, "back"))
            keys["moves_with"] = (extent(self._site), min(y, -self._grid.snapped(far_ground)))
        angle = math.radians(support.angle)
        across, down = math.cos(angle) * (1 if support.type == "anchor" else -1), -math.sin(angle)
        return {
            side + name: Support(at=(x, y), direction=(-across if side else across, down), **keys)
            for side, x in self._grid.walls.items()
        }

    def in_model(self, names: Sequence[str]) -> list[str]:
        return [name for name, in_site in self.site_names.items() if in_site in names]

    def changes(self, state: SiteState, before: SiteState) -> dict[str, BeamChange]:
        return {
            name: BeamChange(EI=section.EI, EA=section.EA)
            for name, index in self.wall_parts.items()
            if (section := state.wall[index].section) != before.wall[index].section
        }
