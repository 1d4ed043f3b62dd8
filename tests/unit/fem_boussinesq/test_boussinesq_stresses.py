"""Each closed form against a numerical integral of a simpler one."""

import numpy as np
import pytest
from scipy import integrate

from fem_boussinesq import code_pressure, line_pressure, patch_pressure, point_pressure, strip_pressure


@pytest.mark.parametrize("seed", range(5))
def test_horizontal_stresses_sum_to_the_known_invariant(seed):
    x, y, z, nu = np.random.default_rng(seed).uniform(0.05, [3, 3, 3, 0.5])
    r = np.sqrt(x**2 + y**2 + z**2)
    vertical = 3 * z**3 / (2 * np.pi * r**5)
    total = point_pressure(1, x, z, y, nu) + point_pressure(1, y, z, x, nu) + vertical
    assert total == pytest.approx((1 + nu) * z / (np.pi * r**3))


@pytest.mark.parametrize("nu", [0, 0.35, 0.5])
def test_line_is_a_row_of_points(nu):
    summed = integrate.quad(lambda y: point_pressure(7, 1.3, 0.8, y, nu), -np.inf, np.inf)[0]
    assert line_pressure(7, 1.3, 0.8) == pytest.approx(summed)


@pytest.mark.parametrize("setback", [0, 0.7])
def test_strip_is_a_row_of_lines(setback):
    summed = integrate.quad(lambda x: line_pressure(20, x, 0.9), setback, setback + 2)[0]
    assert strip_pressure(20, setback, 2, 0.9) == pytest.approx(summed)


@pytest.mark.parametrize(
    ("setback", "depth", "along", "nu"), [(0.4, 0.7, 0, 0.35), (0, 0.5, 0.3, 0.2), (1, 0, 2, 0), (0.2, 2, -3, 0.5)]
)
def test_patch_is_a_field_of_points(setback, depth, along, nu):
    summed = integrate.dblquad(
        lambda y, x: point_pressure(50, x, depth, along - y, nu), setback, setback + 1.2, -0.8, 0.8
    )[0]
    assert patch_pressure(50, setback, 1.2, 1.6, depth, along, nu) == pytest.approx(summed)


def test_long_patch_is_a_strip_even_at_the_wall_and_the_surface():
    depth = np.linspace(0, 4, 9)
    for setback in (0, 1):
        assert patch_pressure(1, setback, 2, 1e8, depth) == pytest.approx(
            strip_pressure(1, setback, 2, depth), abs=1e-6
        )


def test_code_formulas_meet_at_four_tenths_of_the_height_and_hold_within():
    depth = np.linspace(0.1, 2, 8)
    inside = code_pressure(10, 0.8, depth, 2)
    assert code_pressure(10, 0.8001, depth, 2) == pytest.approx(inside, rel=0.012)
    assert code_pressure(10, 0.2, depth, 2) == pytest.approx(inside)


def test_code_spread_halves_at_41_degrees_and_never_rises_again():
    spread = code_pressure(1, 1, 1, 2, np.tan(np.radians([0, 45 / 1.1, 85, 89.9]))) / code_pressure(1, 1, 1, 2)
    assert spread == pytest.approx([1, 0.5, 0, 0])
