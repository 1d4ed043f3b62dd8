"""Slip-line nets at a tolerance of 0.1%."""

from collections.abc import Callable

import fem
from fem_slipline import SlipLine
from fem_slipline._solve import sand_coefficient


def cases() -> dict[str, Callable[[], object]]:
    wall = SlipLine.from_keys(
        {"kh": 0.2, "wall": {"height": 10, "friction": 15}, "soil": {"gamma": 1, "c": 1, "phi": 30}}
    )

    def job(model: SlipLine) -> Callable[[], object]:
        def run() -> object:
            sand_coefficient.cache_clear()  # a repeat must cost what the first run does
            return fem.run(model)

        return run

    return {
        "slip-line net, fan": job(wall),
        "slip-line net, discontinuity": job(wall.changed({"wall.friction": 0, "backfill.slope": -15})),
        "slip-line net, sand": job(wall.changed({"soil.c": 0})),
    }
