"""Water tables, free water, the heads of layers, and wells."""

from collections.abc import Sequence

from fem.model.site_parts.heads import head_under_slab
from fem.model.site_parts.keys import bottoms, soil_names
from fem.model.site_parts.state import SIDES, Side, SiteState
from fem.view.diagrams.panels import WATER
from fem.view.sections.conditions import FREE_WATER
from fem.view.sections.site_parts.ground import between, flat
from fem.view.sections.site_parts.sheet import SIGNS, Sheet

_PIPE = "#0b4f86"


def water_level(state: SiteState, side: Side) -> float | None:
    """In front of a sealed slab, only water that stands on it has a level."""
    level = state.bank(side).water
    return None if side == "front" and state.is_sealed and level is not None and level >= state.dig else level


def add_water(sheet: Sheet, state: SiteState, before: SiteState | None = None, key: str = "Water") -> None:
    """A level that differs from that `before` is in bold."""
    for side in SIDES:
        if (level := water_level(state, side)) is None:
            continue
        free = between(sheet, side, flat(level), state.bank(side).terrain.surface)
        sheet.areas(free, zorder=0.95, fc=FREE_WATER, lw=0, antialiased=False)
        is_plain = side == "front" and level == state.dig > 0
        is_new = before is not None and level != water_level(before, side)
        _add_level(sheet, side, level, "" if is_plain else sheet.level(level), key, bold=is_new)
    if state.is_sealed and (head := head_under_slab(sheet.site, state)) is not None and head < state.dig:
        x, is_new = -0.85 * sheet.reach("front"), before is not None and not before.is_sealed
        sheet.lines([[(x, head), (x, state.dig)]], _PIPE, 1.0, "Head under the slab", ls="--", zorder=2.6)
        _add_mark(sheet, x, head, _PIPE)
        sheet.label((x + 3 * sheet.point, head), sheet.level(round(head, 2)), _PIPE, (1, -1), bold=is_new)
    levels = [level for side in SIDES if (level := water_level(state, side)) is not None]
    if not sheet.site.wall.top and min(levels, default=0) < 0:  # the wall is taken to stand as high as the water
        sheet.lines([[(0, min(levels)), (0, 0)]], "black", 1.5, ls=":", zorder=4)


def add_first_water(sheet: Sheet, first: SiteState, last: SiteState) -> None:
    """The water at rest, on each side where it differs from the last stage's."""
    for side in SIDES:
        if (level := first.bank(side).water) not in (None, water_level(last, side)):
            assert level is not None
            is_repeat = side == "front" and level == first.back.water
            _add_level(sheet, side, level, "" if is_repeat else sheet.level(level), "Water at rest", ls="--")


def _add_level(sheet: Sheet, side: Side, level: float, text: str, key: str, ls: str = "-", bold: bool = False) -> None:
    far = SIGNS[side] * sheet.reach(side)
    if level > sheet.window.bottom:
        if text and side == "back":
            sheet.label((far / 2, sheet.window.bottom), f"water at {text}, below", WATER, (0, -1))
        return
    sheet.lines([[(0, level), (far, level)]], WATER, 1.1, key, ls=ls, zorder=2.5)
    x = far * (0.2 if side == "back" else 0.3) * (1 if ls == "-" else 1.4)
    _add_mark(sheet, x, level, WATER)
    if text:
        sheet.label((x + SIGNS[side] * 3 * sheet.point, level), text, WATER, (SIGNS[side], -1), bold=bold)


def _add_mark(sheet: Sheet, x: float, level: float, colour: str) -> None:
    sheet.axes.plot(x, level, marker=7, color=colour, ms=6, mew=0, zorder=5)
    sheet.keep_clear(x - 3 * sheet.point, x + 3 * sheet.point, level - 6 * sheet.point, level)


def add_heads(sheet: Sheet, states: Sequence[SiteState], before: SiteState | None = None) -> None:
    """A standpipe behind the wall for each layer with a head, and a well in front for each that is pumped.

    Over several states, the range of each is given.
    """
    site, names = sheet.site, soil_names(sheet.site)
    for side, word, key in zip(SIDES, ("head", "wells"), ("Head of a layer", "Wells"), strict=True):
        heads: dict[int, set[float]] = {}
        for state in states:
            for index, head in _own_heads(state, side):
                heads.setdefault(index, set()).add(head)
        for number, (index, levels) in enumerate(sorted(heads.items())):
            x = SIGNS[side] * sheet.reach(side) * (0.45 + 0.25 * (number + 0.5) / len(heads))
            tip = min(
                (site.layers[index].top + min(bottoms(site)[index], sheet.window.bottom)) / 2, sheet.window.bottom
            )
            shown = [min(level, sheet.window.bottom) for level in sorted(levels)]
            ground = states[-1].bank(side).terrain.surface.at(abs(x))
            top, width = min(shown[0], ground if side == "front" else tip), 1.0 if side == "back" else 2.2
            sheet.lines([[(x, top), (x, max(tip, shown[-1]))]], _PIPE, width, key, zorder=2.6)
            sheet.axes.plot(x, tip, "o", color=_PIPE, ms=3.5, zorder=5)
            for level in {shown[0], shown[-1]}:
                _add_mark(sheet, x, level, _PIPE)
            text = " to ".join(map(sheet.level, sorted({min(levels), max(levels)})))
            is_new = before is not None and (index, min(levels)) not in _own_heads(before, side)
            text = f"{word} in {names[index][:20]}:\n{text}"
            sheet.label((x, tip), text, _PIPE, (-SIGNS[side], 0), bold=is_new)
            sheet.keep_clear(x, x, tip, tip, margin=2)


def _own_heads(state: SiteState, side: Side) -> set[tuple[int, float]]:
    return set(state.back.heads) if side == "back" else set(state.front.heads) - set(state.back.heads)
