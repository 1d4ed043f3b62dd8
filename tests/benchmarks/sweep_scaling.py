"""A 200-row sweep on one and on two single-threaded workers, their start included."""

import tempfile
import time

import numpy as np

import fem
from fem.hooks import registry

ROWS = 200


def measure() -> dict[str, float]:
    """Seconds. Each row digs the starter excavation's first three stages, by finite elements."""
    site = fem.load(registry().analyses["excavation"].examples["braced-excavation"], {"mesh.fineness": 0.5})
    keys = site.to_keys()
    site = site.changed({"stages": keys["stages"][:3], "supports": keys["supports"][:2]})
    table = {"wall.EI": np.geomspace(5e4, 2e6, ROWS)}
    fem.sweep(site, {"wall.EI": [1e5]}, workers=1)  # compiles the kernels, if they are not cached
    seconds = {}
    for name, workers in {"one worker": 1, "two workers": 2}.items():
        with tempfile.TemporaryDirectory() as folder:
            start = time.perf_counter()
            result = fem.sweep(site, table, folder, plots=False, workers=workers)
            seconds[name] = time.perf_counter() - start
        assert result.table["status"] == ["ok"] * ROWS
    return seconds


if __name__ == "__main__":
    one, two = measure().values()
    print(f"{one:.1f} s on one worker, {two:.1f} s on two: {one / two:.2f} times as fast")
