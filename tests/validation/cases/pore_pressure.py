"""Phreatic lines, ru and anisotropic permeability"""

import numpy as np
from scipy.special import ellipk
from support.checks import Check
from support.meshes import block, lines, spaced
from support.models import WALL, solve
from support.seepage import SOIL, levels
from support.slices import bishop

import fem

K = 1e-5
CLAY = {"E": 1e5, "nu": 0.3, "gamma": 20, "c": 10, "phi": 20}
ON_FIRM_BASE = {"fixities": {"bottom": "xy", "left": "x"}}


def bedded(horizontal, vertical, **keys):
    return SOIL | {"permeability": {"horizontal": horizontal, "vertical": vertical, **keys}}


def two_to_one(soil, shapes="quad8", **keys):
    """10 m high on a firm base, with its crest at x = 12."""
    mesh = block(np.linspace(0, 1, 15), spaced(0, 10, 8, 2), shapes, mapping=lambda s, y: (s * (32 - 2 * y), y))
    return solve(mesh, soil, {"safety": True}, **ON_FIRM_BASE, **keys)[0].factor_of_safety


def slope_with_ru():
    """31 m high at 4 to 1, with c / gamma H = 0.025, phi = 20 and a depth factor of 1.25: m = 1.97 and n = 1.78."""
    x = lines(np.linspace(0, 40, 4), np.linspace(40, 164, 13), np.linspace(164, 194, 4))
    mesh = block(x, np.linspace(0, 1, 7), mapping=lambda x, s: (x, s * np.interp(x, [40, 164], [38.75, 7.75])))
    (stage,) = solve(mesh, CLAY | {"gamma": 16, "c": 12.4, "ru": 0.35}, {"safety": True})
    source, exact = "Bishop and Morgenstern, m - n ru", 1.97 - 1.78 * 0.35
    yield Check("Slope at 4 to 1 with ru = 0.35: factor of safety", source, exact, stage.factor_of_safety, 0.03)


def slope_with_a_phreatic_line():
    line, face = [(0, 7), (14, 5.5), (26, 3), (32, 0)], [(0, 10), (12, 10), (32, 0)]

    def pressure(x, y, _):
        return 9.81 * (np.interp(x, *np.transpose(line)) - y).clip(min=0)

    exact = bishop(face, 0, 15, 20, 20, pressure, (26, 22, 1))
    found = two_to_one(CLAY | {"c": 15}, "triangle", water={"phreatic": line})
    yield Check("Slope with a phreatic line, `triangle`: factor of safety", "Bishop's slices", exact, found, 0.03)


def slow_drawdown():
    found = two_to_one(CLAY, water={"phreatic": [(0, 3), (32, 3)]})
    yield Check("Slope with water at 0.3 of its height: factor of safety", "Griffiths and Lane", 1.3, found, 0.03)


def infinite_slope():
    """The middle of a layer 2 m deep and 200 m long, at 1 in 4."""
    beta = np.arctan(0.25)
    shear, normal = 20 * np.sin(beta) * np.cos(beta), 20 * np.cos(beta) ** 2
    for name, soil, water, u in (
        ("ru = 0.3", {"ru": 0.3}, {}, 6),
        ("a phreatic line 0.5 m down", {}, {"phreatic": [(0, -0.5), (200, -50.5)]}, 9.81 / 2),
    ):
        mesh = block(np.linspace(0, 200, 21), np.linspace(-2, 0, 5), mapping=lambda x, y: (x, y - x / 4))
        keys = {"water": water, "fixities": {"bottom": "xy"}, "probes": {"p": (105, -27.25)}}
        probe = solve(mesh, SOIL | {"gamma": 20, **soil}, **keys)[0].probes["p"]
        stress = np.array([[probe.sxx, probe.sxy], [probe.sxy, probe.syy]])
        up, down = np.array([np.sin(beta), np.cos(beta)]), np.array([np.cos(beta), -np.sin(beta)])
        found = (-up @ stress @ up - probe.pore_pressure) / (down @ stress @ up)
        case = f"Long slope with {name}: effective normal over shear stress"
        yield Check(case, "The infinite slope", (normal - u) / shear, found, 0.002)


def sheet_pile_in_bedded_ground():
    """Half through a layer 10 m deep, with 3 m more water on one side."""
    for shapes in ("triangle", "quad8"):
        x, y = spaced(0, 120, 10, 200), lines(spaced(-5, 0, 6, 20), spaced(-5, -10, 6, 20))
        curves = {"wall": ((0, 0), (0, -5)), "high": ((-120, 0), (0, 0)), "low": ((0, 0), (120, 0))}
        mesh = block(lines(-x, x), y, shapes, curves=curves)
        (stage,) = solve(mesh, bedded(9 * K, K), water=levels(high=4, low=1), **WALL)
        case, exact = f"Sheet pile with kh = 9 kv, `{shapes}`: q / (H √(kh kv))", ellipk(0.5) / (2 * ellipk(0.5))
        yield Check(case, "The transformed section", exact, stage.seepage.inflow / (9 * K), 0.02)


def dipping_beds():
    """A strip along the beds, or across them, carries one principal permeability alone."""
    turn = np.exp(-1j * np.radians(25))

    def mapping(x, y):
        return ((x + 1j * y) * turn).real, ((x + 1j * y) * turn).imag

    mesh = block(np.linspace(0, 10, 6), np.linspace(0, 4, 4), ("triangle6", "quad9"), mapping=mapping)
    held = {"fixities": dict.fromkeys(("left", "right", "top", "bottom"), "xy")}
    for way, water, exact in ("along", levels(left=12, right=10), 16), ("across", levels(top=12, bottom=10), 5):
        (stage,) = solve(mesh, bedded(20 * K, K, dip=25), water=water, **held)
        yield Check(f"Flow {way} beds that dip 25°: q / kv (m)", "Darcy", exact, stage.seepage.inflow / K, 1e-6)


def bedded_dam():
    """On an irregular mesh. The flow does not depend on kv."""
    corners = [(0, 0), (16, 0), (16, 10), (0, 10)]
    grid = block(np.linspace(0, 16, 17), np.linspace(0, 10, 11), "triangle")
    shift = np.random.default_rng(1).uniform(-0.25, 0.25, grid.nodes.shape)
    mesh = fem.Mesh(grid.nodes + shift * ((grid.nodes > 0) & (grid.nodes < corners[2])), grid.cells, grid.groups)
    for ratio in (20, 0.2):
        (stage,) = solve(mesh, bedded(K, K / ratio), water=levels(left=8, right=2), fixities={"bottom": "xy"})
        case = f"Dam with a free surface and kh = {ratio:g} kv: q / kh (m)"
        yield Check(case, "Dupuit, exact by Charny", 60 / 32, stage.seepage.inflow / K, 0.03)


def bedded_toe_drain():
    """Kozeny's section, stretched to three times its width."""
    height, focal = 8, 2

    def mapping(x, y):
        face = focal * y**2 / (2 * height**2) - height**2 / (2 * focal)
        return 3 * np.where(x < 0, -x * face, x), y

    x, y = lines(spaced(0, -1, 14, 10), spaced(0, 3, 6, 3)), spaced(0, 9, 14, 6)
    mesh = block(x, y, curves={"drain": ((0, 0), (3, 0))}, mapping=mapping)
    keys = {"fixities": {"bottom": "xy"}, "probes": {"p": (-18, 0)}}
    (stage,) = solve(mesh, bedded(9 * K, K), water=levels(left=height, drain=0), **keys)
    source, exact = "Kozeny, transformed", 9.81 * np.sqrt(2 * focal * 6)
    yield Check("Toe drain with kh = 9 kv: q / √(kh kv) (m)", source, focal, stage.seepage.inflow / (3 * K), 0.02)
    yield Check("The same: pore pressure on its base (kPa)", source, exact, stage.probes["p"].pore_pressure, 0.02)


CASES = [
    slope_with_ru,
    slope_with_a_phreatic_line,
    slow_drawdown,
    infinite_slope,
    sheet_pile_in_bedded_ground,
    dipping_beds,
    bedded_dam,
    bedded_toe_drain,
]
