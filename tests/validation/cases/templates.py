"""The examples of `meshes/`, on coarser meshes"""

import numpy as np
from scipy.optimize import brentq
from scipy.special import ellipj, ellipk
from support.checks import Check
from support.slices import bishop
from support.templates import stages


def coulomb(phi, strength):
    """The horizontal active coefficient, on an upright wall whose friction is `strength` times the soil's."""
    phi = np.radians(phi)
    delta = np.arctan(strength * np.tan(phi))
    return (np.cos(phi) / (1 + np.sqrt(np.sin(phi + delta) * np.sin(phi) / np.cos(delta)))) ** 2


def cut_slope():
    found = stages("cut-slope", size=1.6)
    ground, line = [(-44, 0), (-20, 0), (0, -8), (10, -8)], [(-44, -2), (-20, -4), (-8, -6.3), (0, -8.5), (10, -8.5)]
    for stage, ru in (("lower cut", 0), ("wet winter", 0.35)):

        def pressure(x, y, height, ru=ru):
            return np.maximum(9.81 * (np.interp(x, *np.transpose(line)) - y), ru * 20 * height)

        exact = bishop(ground, -14, 10, 25, 20, pressure, (-6, 10, -9.5))
        yield Check(
            f"`cut-slope`, {stage}: factor of safety", "Bishop's slices", exact, found[stage].factor_of_safety, 0.04
        )


def quay():
    """The wall turns about its tie, at the depth that just balances it. Passive pressure is Lancellotta's."""
    phi, delta = np.radians(35), np.arctan(0.6 * np.tan(np.radians(35)))
    root = np.sqrt(np.sin(phi) ** 2 - np.sin(delta) ** 2)
    fan = np.exp((np.arcsin(np.sin(delta) / np.sin(phi)) + delta) * np.tan(phi))
    Kp = np.cos(delta) * (np.cos(delta) + root) / (1 - np.sin(phi)) * fan

    def resultant(toe, power):
        y = np.linspace(toe, 3, 2000)
        vertical = 20 + 18 * (3 - y.clip(min=-0.5)) + 10 * (-0.5 - y).clip(min=0)
        active = np.where(y > -2.5, coulomb(33, 0.6), coulomb(35, 0.6)) * vertical
        net = active + 10 * (-0.5 - y).clip(0, 1) - Kp * 10 * (-7 - y).clip(min=0)
        return np.trapezoid(net * (1 - y) ** power, y)

    exact = resultant(brentq(resultant, -12, -7, args=1), 0)
    tie = stages("quay", size=1.8)["low tide"].supports["tie"]
    yield Check("`quay`, low tide: tie force (kN/m)", "Free earth support", exact, tie, 0.15)


def l_wall():
    stem = stages("l-wall", {"stages.5.safety": False}, size=0.8)["traffic"].beams["stem"]
    exact = coulomb(32, 0.6) * (19 * 5**3 / 6 + 10 * 5**2 / 2)
    yield Check(
        "`l-wall`, traffic: moment in the stem (kN·m/m)", "Coulomb, without c", exact, np.abs(stem.moment).max(), 0.1
    )


def two_sided_pit():
    """Pavlovsky's fragments, outside a wall and inside it, in the transformed section: half as wide, with k = 2e-5."""

    def form_factor(width, height, gap):
        """Of a rectangle, from its top to a gap at the foot of one side."""
        m = brentq(lambda m: ellipk(1 - m) / ellipk(m) - width / height, 1e-12, 1 - 1e-12)
        edge = ellipj(gap / height * ellipk(m), m)[0] ** 2
        cross_ratio = edge * (1 - m) / (1 - m * edge)
        return ellipk(1 - cross_ratio) / ellipk(cross_ratio)

    resistance = form_factor(35 / 2, 22 - 2.5, 7) + form_factor(7 / 2, 22 - 8.5, 7)
    inflow = stages("two-sided-pit", size=1.6)["dig to 8 m"].seepage.inflow
    yield Check(
        "`two-sided-pit`: inflow / √(kh kv) (m)", "The method of fragments", 2 * 6 / resistance, inflow / 2e-5, 0.05
    )


def tunnel():
    """Einstein and Schwartz's lining that does not slip, under the 65% of the stress at its axis that is left."""
    E, nu, K0, R, load = 60000, 0.49, 0.8, 3, 0.65 * 20 * 18
    C, F = E * R / (7.5e6 * (1 - nu**2)), E * R**3 / (3.9e4 * (1 - nu**2))
    a0 = C * F * (1 - nu) / (C + F + C * F * (1 - nu))
    b = ((6 + F) * C * (1 - nu) + 2 * F * nu) / (3 * F + 3 * C + 2 * C * F * (1 - nu))
    b2 = C * (1 - nu) / (2 * (C * (1 - nu) + 4 * nu - 6 * b - 3 * b * C * (1 - nu)))
    thrust = load * R * ((1 + K0) * (1 - a0) + (1 - K0) * (1 + 2 * b * b2)) / 2
    moment = load * R**2 * (1 - K0) * (1 - 2 * b * b2 + 2 * b2) / 4
    lining = stages("tunnel", size=0.5)["lining"].beams["lining"]
    at_axis = np.abs(lining.y + 18) < 1e-6
    source = "Einstein and Schwartz"
    yield Check("`tunnel`: thrust at the axis (kN/m)", source, thrust, np.abs(lining.axial[at_axis]).mean(), 0.05)
    yield Check("The same: moment there (kN·m/m)", source, moment, np.abs(lining.moment[at_axis]).mean(), 0.15)


CASES = [cut_slope, quay, l_wall, two_sided_pit, tunnel]
