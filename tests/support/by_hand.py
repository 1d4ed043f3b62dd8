"""The worked examples of a site, each beside the same job as an `fe` model on triangles of its own."""

import re
import tempfile
from pathlib import Path

from support.models import example

import fem

JOBS = ("cantilever", "basement", "backfilled-quay", "soldier-piles")
FOLDER = Path(__file__).parents[1] / "validation" / "data" / "by-hand"
COARSE = 0.5
"""The site's fineness that goes with the `size` in each script."""


def paired_stages(name, fineness=COARSE):
    """Each stage of the site, with the stage of that name in the own mesh. Both meshes follow `fineness`."""
    text = (FOLDER / f"{name}.geo").read_text(encoding="utf-8")
    text, count = re.subn(r"^size = ", f"size = {COARSE / fineness} * ", text, flags=re.MULTILINE)
    assert count == 1
    with tempfile.TemporaryDirectory() as folder:
        (script := Path(folder) / "scaled.geo").write_text(text, encoding="utf-8")
        own = fem.run(fem.load(FOLDER / f"{name}.toml", {"mesh": script}))
    site = fem.run(example(name).changed({"mesh.fineness": fineness}))
    assert (site.status, site.failed_checks, own.status) == ("ok", (), "ok")
    by_name = {stage.name: stage for stage in own.stages}
    return [(stage, by_name[stage.name]) for stage in site.stages]


def figures(stage):
    """What an engineer reads from a stage of either kind, by label."""
    wall = stage.walls["wall"] if stage.walls else stage.wall
    found = {
        "deflection (mm)": 1000 * abs(wall.deflection).max(),
        "moment (kN·m/m)": abs(wall.moment).max(),
        "shear (kN/m)": abs(wall.shear).max(),
    }
    found |= {f"{name} (kN/m)": force for name, force in stage.supports.items()}
    if slab := stage.beams.get("slab"):
        found.setdefault("slab (kN/m)", -slab.axial[abs(slab.x).argmin()])
        found["slab's moment (kN·m/m)"] = abs(slab.moment).max()
    return found


def governing(stages):
    each = [figures(stage) for stage in stages]
    labels = dict.fromkeys(label for found in each for label in found)
    return {label: max(found[label] for found in each if label in found) for label in labels}
