"""Whether a site can be built as described."""

from itertools import pairwise

from fem.model.errors import InputError, unknown
from fem.model.site import Site, Situation, situations


def check_site(site: Site) -> None:
    """Refuse what no method could solve, and what the site's own method lacks."""
    _check_ground(site)
    _check_parts(site)
    before: Situation | None = None
    for index, now in enumerate(situations(site)):
        _check_installing(site, now, before, f"stages.{index}")
        _check_digging(site, now, before.dig if before else 0.0, f"stages.{index}")
        before = now
    if site.method == "fe":
        _check_fe_keys(site)


def _check_ground(site: Site) -> None:
    if site.layers[0].top:
        raise InputError("the first layer starts at the ground; set top = 0", "layers.0.top")
    for index, (upper, lower) in enumerate(pairwise(site.layers), start=1):
        if lower.top <= upper.top:
            raise InputError(f"is not below the layer before it, at {upper.top:g} m; order them", f"layers.{index}.top")
    if site.layers[-1].top >= site.ground.depth:
        problem = f"is at or below the hard stratum, at {site.ground.depth:g} m; deepen ground.depth"
        raise InputError(problem, f"layers.{len(site.layers) - 1}.top")
    if site.wall.length > site.ground.depth:
        problem = f"reaches below the hard stratum, at {site.ground.depth:g} m; shorten it or deepen ground.depth"
        raise InputError(problem, "wall.length")
    table = site.ground.water_table
    bottoms = [layer.top for layer in site.layers[1:]] + [site.ground.depth]
    for index, (layer, bottom) in enumerate(zip(site.layers, bottoms, strict=True)):
        if table is not None and bottom > table and layer.saturated_weight <= site.ground.gamma_water:
            problem = "the layer would float; give its total unit weight under water, not the buoyant one"
            raise InputError(problem, f"layers.{index}.gamma_sat")


def _check_parts(site: Site) -> None:
    keys = [(support.name, f"supports.{index}.name") for index, support in enumerate(site.supports)]
    keys += [(zone.name, f"improvements.{index}.name") for index, zone in enumerate(site.improvements)]
    first = dict(reversed(keys))
    for name, key in keys:
        if first[name] != key:
            raise InputError(f"'{name}' is used twice; give each its own name", key)
    for index, support in enumerate(site.supports):
        if support.depth > site.wall.length:
            problem = f"'{support.name}' is below the wall's toe, at {site.wall.length:g} m; raise it"
            raise InputError(problem, f"supports.{index}.depth")
    for index, zone in enumerate(site.improvements):
        if zone.bottom > site.ground.depth:
            raise InputError("is below the hard stratum; raise it", f"improvements.{index}.bottom")
        for other in site.improvements[:index]:
            if zone.top < other.bottom and other.top < zone.bottom:
                raise InputError(f"'{zone.name}' overlaps '{other.name}'; part them", f"improvements.{index}.top")


def _check_installing(site: Site, now: Situation, before: Situation | None, key: str) -> None:
    supports = {support.name: support for support in site.supports}
    known = [*supports, *(zone.name for zone in site.improvements)]
    standing = list(before.installed if before else ())
    dug = before.dig if before else 0.0
    for name in now.stage.install:
        if name not in known:
            raise unknown("support", name, known, f"{key}.install")
        if name in standing:
            raise InputError(f"'{name}' is installed already; list it once", f"{key}.install")
        if name in supports and supports[name].type == "strut" and supports[name].depth > dug:
            problem = (
                f"'{name}' is at {supports[name].depth:g} m, but the pit is {dug:g} m deep by then; dig to it first"
            )
            raise InputError(problem, f"{key}.install")
        standing.append(name)
    for name in now.stage.remove:
        if name not in supports:
            raise unknown("support", name, supports, f"{key}.remove")
        if name not in standing or name in now.stage.install:
            raise InputError(f"'{name}' is not in place; install it in an earlier stage", f"{key}.remove")


def _check_digging(site: Site, now: Situation, dug: float, key: str) -> None:
    if now.dig < dug:
        raise InputError(f"is above the earlier base, at {dug:g} m; dig is a depth from the ground", f"{key}.dig")
    if now.dig >= site.wall.length:
        problem = f"{now.dig:g} m reaches the wall's toe, at {site.wall.length:g} m; dig less or raise wall.length"
        raise InputError(problem, f"{key}.dig")
    table, front = site.ground.water_table, now.stage.water_front
    if front is None:
        return
    if table is None:
        raise InputError("the ground has no water; give ground.water_table too", f"{key}.water_front")
    if front < min(table, 0):
        raise InputError("is above the wall's top; it is a depth below the original ground", f"{key}.water_front")
    if front != table and max(front, table) >= site.wall.length:
        problem = f"the wall cannot keep water at {front:g} and {table:g} m apart, as one is below its toe"
        raise InputError(f"{problem}; lengthen the wall or change the levels", f"{key}.water_front")


def _check_fe_keys(site: Site) -> None:
    needed: dict[str, object] = {"wall.EA": site.wall.EA}
    for index, layer in enumerate(site.layers):
        needed |= {f"layers.{index}.E": layer.E, f"layers.{index}.nu": layer.nu}
    for key, value in needed.items():
        if value is None:
            raise InputError('is required by method = "fe"; add it', key)
