"""Small models, written as the keys of a model file."""

from pathlib import Path

import numpy as np
from support.meshes import block

import fem

ELASTIC = {"model": "elastic", "E": 1e4, "nu": 0.3, "gamma": 0}
SAND = {"E": 3e4, "nu": 0.3, "gamma": 18, "gamma_sat": 20, "phi": 30}
ROLLERS = {"left": "x", "bottom": "y"}
AT_REST = {"initial": "k0"}
EXACT = {"solver": {"tolerance": 1e-6}}


def model(mesh, soil, *stages, materials=None, **keys):
    """One `soil` everywhere, unless `regions` says otherwise."""
    keys = {"mesh": mesh, "materials": {"soil": soil} | (materials or {}), "regions": {"*": "soil"}} | keys
    return fem.FEModel.from_keys({"stages": list(stages) or [{}], **keys})


def solve(*arguments, **keys):
    """The stages of a model that must stand."""
    return stages_of(model(*arguments, **keys))


def stages_of(problem):
    result = fem.run(problem)
    assert result.status == "ok", result.message
    return result.stages


def load(on, **keys):
    return {"loads": [{"on": on, **keys}]}


def move(on, **keys):
    return {"displace": [{"on": on, **keys}]}


def sample():
    """A unit square of soil."""
    return block([0, 0.5, 1], [0, 0.5, 1], "quad")


def span(length, shapes, *stages, held, **section):
    """A beam from `a` through `middle` to `b`, clear of the one cell that a mesh needs."""
    points = {"a": (0, 5), "middle": (length / 2, 5), "b": (length, 5)}
    mesh = block([0, 1], [0, 1], shapes, curves={"beam": ((0, 5), (length, 5))}, points=points)
    beams = {"beam": {"on": "beam", "EI": 2e4, "EA": 1e6, **section}}
    return model(mesh, ELASTIC, *stages, beams=beams, fixities={"bottom": "xy", **held}, probes=points)


def pit_mesh(shapes="quad8", mapping=None):
    """Ground 12 m deep, with a wall 8 m long at x = 0 and `lift 1` to `lift 5` to its left."""
    return block(
        [-5, -3, -1.5, -0.5, 0, 0.5, 1.5, 3, 6, 10, 15],
        [-12, -10, *range(-9, 1)],
        shapes,
        curves={"wall": ((0, 0), (0, -8)), "behind": ((0, 0), (15, 0))},
        surfaces={f"lift {n}": (-5, 0, -n, 1 - n) for n in range(1, 6)}
        | {"pit": (-5, 0, -12, 0), "retained": (0, 15, -12, 0)},
        points={"head": (0, 0)},
        mapping=mapping,
    )


WALL = {"beams": {"wall": {"on": "wall", "EI": 1e5, "EA": 5e6}}, "joints": {"contact": {"on": "wall"}}}


def site(settings=None):
    """A pit 5 m deep with one strut, coarsely meshed."""
    keys = {
        "pit": {"width": 10},
        "ground": {"depth": 14, "extent": 20},
        "layers": [{"top": 0, **SAND, "c": 8, "psi": 30, "permeability": 1e-5}],
        "wall": {"length": 10, "EI": 1e5, "EA": 5e6},
        "supports": [{"name": "S", "depth": 1, "stiffness": 5e4}],
        "stages": [{"dig": 2}, {"install": ["S"], "dig": 5}],
        "mesh": {"fineness": 0.35},
    }
    return fem.Site.from_keys(keys).changed(settings or {})


def example(name):
    return fem.load(next(Path(fem.__file__).parent.glob(f"*/examples/{name}.toml")))


def displacements(stage):
    return stage.fields.point_data["displacement"]


def centres(stage):
    return np.concatenate([stage.fields.points[rows].mean(axis=1) for rows in stage.fields.cells.values()])
