"""A movement far beyond yield, in one step, must give the limiting force and not what dashpots leave behind."""

import pytest

import fem


@pytest.mark.parametrize(("movement", "reach"), [(0.1, 8), (-0.02, 2)], ids=["passive", "active"])
def test_large_steps_reach_the_force_of_small_ones(movement, reach):
    sand = fem.Material(gamma=18, phi=30, psi=30, E=3e5, nu=0.3, interface=fem.Interface(phi=20))
    lines = {"wall": [[0, 0], [0, -4]], "ground": [[0, 0], [1, 0]], "slip_lines": [[[0, -4], [reach, 0]]]}
    model = fem.driven_wall(**lines, soil=sand, movement=(movement, 0), fineness=0.4)
    *start, last = model.to_keys()["stages"]
    half = last | {"displace": [entry | {"ux": entry["ux"] / 2} for entry in last["displace"]]}

    def force(*stages):
        return fem.run(model.changed({"stages": [*start, *stages]})).stages[-1].reactions["wall"].fx

    assert force(half | {"steps": 1}, last | {"steps": 1}) == pytest.approx(force(last | {"steps": 40}), rel=0.04)
