"""The patch test, on distorted, curved and mixed cells."""

import numpy as np
import pytest
from pytest import approx
from support.meshes import SHAPES, block
from support.models import AT_REST, ELASTIC, ROLLERS, SAND, centres, displacements, solve

MESHES = [*SHAPES, ("triangle", "quad"), ("triangle6", "quad8", "quad9")]
THIRDS = np.linspace(0, 1, 4)


def distorted(x, y):
    """The unit square onto itself; the sides of quadratic cells curve."""
    return x + 0.4 * x * (1 - x) * np.sin(5 * y + 1), y + 0.35 * y * (1 - y) * np.cos(6 * x)


@pytest.mark.parametrize("nu", [0.3, 0.499])
@pytest.mark.parametrize("shapes", MESHES, ids=str)
def test_a_uniform_stress_is_exact(shapes, nu):
    xx, yy, xy = -30, -80, 12
    faces = {"right": (xx, xy), "left": (-xx, -xy), "top": (xy, yy), "bottom": (-xy, -yy)}
    loads = [{"on": face, "fx": fx, "fy": fy} for face, (fx, fy) in faces.items()]
    mesh = block(THIRDS, THIRDS, shapes, points={"a": (0, 0), "b": (1, 0)}, mapping=distorted)
    keys = {"fixities": {"a": "xy", "b": "y"}, "probes": {"within": (0.4, 0.55)}}
    (stage,) = solve(mesh, ELASTIC | {"nu": nu}, {"loads": loads}, **keys)
    gradient = np.array([[(1 - nu) * xx - nu * yy, 2 * xy], [0, (1 - nu) * yy - nu * xx]]) * (1 + nu) / 1e4
    stress = [xx, yy, nu * (xx + yy), xy]
    assert displacements(stage) == approx(stage.fields.points @ gradient.T, abs=1e-11)
    assert np.abs(stage.fields.cell_data["stress"] - stress).max() < 1e-7
    assert stage.probes["within"] == approx([*gradient @ [0.4, 0.55], *stress, 0])


@pytest.mark.parametrize("shapes", MESHES, ids=str)
def test_a_uniform_plastic_flow_is_exact(shapes):
    stage = {"loads": [{"on": "right", "pressure": 50}], "displace": [{"on": "top", "uy": -0.05}], "steps": 4}
    soil = SAND | {"gamma": 0, "c": 10, "psi": 30}
    (stage,) = solve(block(THIRDS, THIRDS, shapes, mapping=distorted), soil, stage, fixities=ROLLERS)
    assert stage.fields.cell_data["stress"][:, 1] == approx(-150 - 20 * 3**0.5, rel=1e-3)


@pytest.mark.parametrize("shapes", MESHES, ids=str)
def test_k0_stresses_are_in_balance(shapes):
    mesh = block(THIRDS, THIRDS, shapes, mapping=lambda x, y: (x + 0.2 * x * (1 - x) * y, y + 0.3 * y * (1 - y) * x))
    (stage,) = solve(mesh, SAND | {"K0": 0.6}, AT_REST)
    xx, yy, zz, xy = stage.fields.cell_data["stress"].T
    assert yy == approx(-18 * (1 - centres(stage)[:, 1]), abs=0.1)
    assert np.abs([xx - 0.6 * yy, zz - 0.6 * yy, xy]).max() < 0.01
    assert stage.reactions["base"].fy == approx(18)
