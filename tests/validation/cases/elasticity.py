"""Elastic ground"""

import numpy as np
from support.checks import Check
from support.meshes import SHAPES, block, ring, spaced
from support.models import ELASTIC, ROLLERS, load, sample, solve


def thick_cylinder():
    """A locking element would barely move."""
    nu = 0.499
    exact = 100 * (1 + nu) / 1e4 * ((1 - 2 * nu) + 9) / 8
    for shape in SHAPES:
        mesh = ring(np.geomspace(1, 3, 9 if "quad" in shape else 13), 12, shape)
        keys = {"fixities": {"bottom": "y", "top": "x"}, "probes": {"bore": (1, 0)}}
        (stage,) = solve(mesh, ELASTIC | {"nu": nu}, load("left", pressure=100), **keys)
        yield Check(f"Thick cylinder, nu 0.499, `{shape}`: bore (m)", "Lamé", exact, stage.probes["bore"].ux, 0.01)


def strip_load():
    x = np.append([0, 0.25, 0.5, 0.75], spaced(1, 60, 28, 50))
    mesh = block(x, -x[::-1], curves={"strip": ((0, 0), (1, 0))})
    (stage,) = solve(mesh, ELASTIC, load("strip", pressure=100), probes={"below": (0, -2)})
    angle = 2 * np.arctan(1 / 2)
    exact = 100 / np.pi * (angle + np.sin(angle))
    yield Check("Strip load: vertical stress one width down (kPa)", "Flamant", exact, -stage.probes["below"].syy, 0.01)


def undrained_compression():
    loads = [{"on": face, "pressure": 100} for face in ("top", "right")]
    soil = ELASTIC | {"drainage": "undrained"}
    probe = solve(sample(), soil, {"loads": loads}, fixities=ROLLERS, probes={"p": (0.3, 0.3)})[0].probes["p"]
    bulk, undrained_bulk = 1.3 / (1 - 2 * 0.3), 1.495 / (1 - 2 * 0.495)
    B = -3 * probe.pore_pressure / (probe.sxx + probe.syy + probe.szz)
    yield Check("Undrained compression: B", "Skempton, 1 - K' / Ku", 1 - bulk / undrained_bulk, B, 1e-6)


CASES = [thick_cylinder, strip_load, undrained_compression]
