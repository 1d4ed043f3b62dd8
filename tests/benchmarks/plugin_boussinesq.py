"""Jobs to time for the wheel-load analysis. Each includes the worst position and the safe distance."""

from collections.abc import Callable

import fem
from fem_boussinesq import PointLoad, Soil, Vehicle, Wall, WheelLoad


def cases() -> dict[str, Callable[[], object]]:
    soil = Soil(gamma=18.7, phi=35)
    truck = WheelLoad(
        loading="repeated", wall=Wall(height=2), soil=soil, vehicle=Vehicle(type="dump-truck", distance=1)
    )
    close = WheelLoad(
        loading="repeated", wall=Wall(height=0.2), soil=soil, wheels=(PointLoad(load=1.472, distance=0.04),)
    )
    return {
        "wheel group, four wheels, repeated": lambda: fem.run(truck),
        "one wheel 4 cm from a 2 m unit": lambda: fem.run(close),
    }
