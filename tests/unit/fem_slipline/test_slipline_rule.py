"""The limit-pressure rule for spring walls."""

import math

import numpy as np
import pytest

import fem
import fem_slipline

(RULE,) = fem_slipline.fem_limit_pressures()
DEPTH = np.linspace(0, 8, 33)


def face(*, side="front", kh=0.0, surcharge=0.0, **soil):
    arrays = {"c": 0, "phi": 30, "delta": 0, "adhesion": 0, "E": math.nan, "nu": math.nan} | soil
    return fem.WallFace(
        side=side,
        kh=kh,
        surcharge=surcharge,
        ground=0,
        depth=DEPTH,
        sigma_v=surcharge + 18 * DEPTH,
        dig=4,
        first_dig=True,
        stability_number=2,
        stratum=20,
        pit_width=10,
        wall_length=8,
        wall_type="sheet-pile",
        wall_EI=1e4,
        **{name: np.broadcast_to(value, DEPTH.shape).astype(float) for name, value in arrays.items()},
    )


def test_a_smooth_wall_in_layers_is_rankine():
    phi, c = np.where(DEPTH < 3, 0, 35), np.where(DEPTH < 3, 12 * DEPTH, 4)
    layered = face(phi=phi, c=c, surcharge=5)
    k = np.tan(np.radians(45 + phi / 2))
    assert RULE.maximum(layered) == pytest.approx(layered.sigma_v * k**2 + 2 * c * k, rel=1e-5)
    assert RULE.minimum(layered) == pytest.approx(np.maximum(layered.sigma_v / k**2 - 2 * c / k, 0), abs=1e-3)


def test_sand_with_wall_friction():
    assert RULE.maximum(face(delta=20)) == pytest.approx(4.939 * 18 * DEPTH, rel=1e-3)
    assert RULE.minimum(face(delta=20)) == pytest.approx(0.2827 * 18 * DEPTH, rel=1e-3)


def test_an_interface_is_no_stronger_than_the_soil():
    assert RULE.maximum(face(phi=0, c=10, delta=20, adhesion=50)) == pytest.approx(18 * DEPTH + 10 + 5 * math.pi)


def test_inertia_points_toward_the_pit():
    for limit in (RULE.minimum, RULE.maximum):
        assert limit(face(side="back", kh=0.2))[-1] > limit(face())[-1] > limit(face(side="front", kh=0.2))[-1]


@pytest.mark.parametrize("side", ["passive", "active"])
@pytest.mark.parametrize(
    ("phi", "c", "delta", "adhesion", "kh", "surcharge"),
    [
        (30, 10, 20, 0, 0, 0),
        (30, 10, 15, 5, 0.2, 0),
        (25, 5, 15, 3, 0, 30),
        (0, 40, 0, 20, 0.1, 0),
        (5, 30, 3, 15, 0.2, 0),
    ],
)
def test_the_rule_is_near_the_full_analysis_and_on_the_safe_side(side, phi, c, delta, adhesion, kh, surcharge):
    full = fem.run(
        fem_slipline.SlipLine(
            side=side,
            kh=kh,
            soil={"gamma": 18, "c": c, "phi": phi},
            wall={"height": 8, "friction": delta, "adhesion": adhesion},
            backfill={"surcharge": surcharge},
        )
    ).pressure[-1]
    keys = {"phi": phi, "c": c, "delta": delta, "adhesion": adhesion, "kh": kh, "surcharge": surcharge}
    if side == "passive":
        assert 0.96 < RULE.maximum(face(**keys))[-1] / full < 1.001
    else:
        assert 0.995 < RULE.minimum(face(side="back", **keys))[-1] / full < 1.06


@pytest.mark.parametrize("soil", [{"phi": 10}, {"phi": 0, "c": 10}])
def test_ground_that_cannot_stand_is_refused(soil):
    with pytest.raises(fem.InputError, match="at a depth of") as caught:
        RULE.maximum(face(kh=0.3, **soil))
    assert caught.value.key == "kh"
