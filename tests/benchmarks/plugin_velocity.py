"""Mechanism searches over every family, from a bare cut to a wall with discrete layers."""

from collections.abc import Callable
from functools import partial

import fem
import fem_velocity


def cases() -> dict[str, Callable[[], object]]:
    examples = fem_velocity.fem_analyses()[0].examples
    cut = {"find": "critical-height", "soil": {"gamma": 20, "c": 10, "phi": 20}, "slope": {"angle": 60}}
    models = {
        "critical height of a plain slope": fem_velocity.VelocityField.from_keys(cut),
        "strip load on a reinforced slope": fem.load(examples["velocity-field"]),
        "factor of safety of a wall with 8 layers": fem.load(examples["reinforced-wall"]),
    }
    return {f"velocity field: {label}": partial(fem.run, model) for label, model in models.items()}
