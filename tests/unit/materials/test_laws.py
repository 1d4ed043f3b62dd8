"""The soil laws at single points, from seeded states on and within the yield surface."""

import itertools

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import nnls

import fem
from fem.hooks import registry

E, NU, COUNT = 2e4, 0.3, 1500
STRENGTHS = [
    {"c": 20},
    {"c": 10, "phi": 30, "psi": 30},
    {"c": 10, "phi": 30, "psi": 8},
    {"phi": 38},
]
MOHR_COULOMB = [
    *STRENGTHS,
    {"c": 20, "tension": 5},
    {"c": 25, "phi": 25, "psi": 25, "tension": 0},
    {"c": 25, "phi": 30, "psi": 5, "tension": 4},
]
CONES = [
    {"model": "drucker-prager", "cone": cone, **strength}
    for cone, strength in itertools.product(["plane-strain", "compression", "extension"], STRENGTHS)
]


class Law:
    def __init__(self, keys, count=COUNT):
        self.material = material = fem.Material(E=E, nu=NU, gamma=0, **keys)
        values = {"E": E, "c": material.c, "phi": np.radians(material.phi), "psi": np.radians(material.psi)}
        self.points = fem.SoilPoints(material=material, **{key: np.full(count, v) for key, v in values.items()})
        self.model = registry().soil_models.named(material.model)

    def __call__(self, strain, stress):
        new, _, tangent = self.model.update(self.model.constants(self.points), strain, stress, stress[:, :0])
        return new, tangent


def increments(law):
    """Strains of all sizes, and admissible stresses to start from."""
    random = np.random.default_rng(3)
    stress = random.normal(0, 25, (COUNT, 4)) - random.uniform(0, 60, (COUNT, 1)) * [1, 1, 1, 0]
    strain = random.normal(size=(COUNT, 3)) * 10 ** random.uniform(-3.5, -1.7, (COUNT, 1))
    return strain, law(np.zeros((COUNT, 3)), stress)[0]


def tensors(stress):
    xx, yy, zz, xy = stress.T
    return np.array([[xx, xy, 0 * xx], [xy, yy, 0 * xx], [0 * xx, 0 * xx, zz]]).transpose(2, 0, 1)


def hooke(strain, stress):
    lame, shear = E * NU / (1 + NU) / (1 - 2 * NU), E / 2 / (1 + NU)
    xx, yy, xy = strain.T
    return stress + np.outer(lame * (xx + yy), [1, 1, 1, 0]) + shear * np.column_stack([2 * xx, 2 * yy, 0 * xx, xy])


def plastic_strain(trial, new):
    lost = tensors(trial - new)
    return ((1 + NU) * lost - NU * np.einsum("pii->p", lost)[:, None, None] * np.eye(3)) / E


@pytest.mark.parametrize("keys", [{"model": "elastic"}, *MOHR_COULOMB, *CONES], ids=str)
def test_the_tangent_is_the_derivative_of_the_stress(keys):
    law = Law(keys)
    strain, stress = increments(law)
    given = strain.copy(), stress.copy()
    tangent = law(strain, stress)[1]
    columns = [(law(strain + step, stress)[0] - law(strain - step, stress)[0]) / 2e-10 for step in 1e-10 * np.eye(3)]
    assert np.abs(np.stack(columns, axis=-1)[:, [0, 1, 3]] - tangent).max() < 1e-5 * E
    assert law.model.symmetric(law.points) == np.allclose(tangent, tangent.swapaxes(1, 2), atol=1e-8 * E)
    assert np.array_equal(strain, given[0]) and np.array_equal(stress, given[1])


def test_an_elastic_step_follows_hooke():
    law = Law({"model": "elastic"})
    strain, stress = increments(law)
    assert law(strain, stress)[0] == approx(hooke(strain, stress))


def planes(material):
    """Every plane of the surface in unordered principal stresses: kind, normal, direction of flow, bound."""
    phi, psi, axes = np.radians(material.phi), np.radians(material.psi), np.eye(3)
    for a, b in itertools.permutations(axes, 2):
        yield "shear", a - b + (a + b) * np.sin(phi), a - b + (a + b) * np.sin(psi), 2 * material.c * np.cos(phi)
    for a in axes if material.tension is not None else ():
        yield "tension", a, a, material.tension


@pytest.mark.parametrize("keys", MOHR_COULOMB, ids=str)
def test_every_mohr_coulomb_return_obeys_koiters_rule(keys):
    """The stress is admissible, and the plastic strain is a positive sum of the flows of the planes that it is on."""
    law = Law(keys)
    strain, stress = increments(law)
    trial, new = hooke(strain, stress), law(strain, stress)[0]
    axes = np.linalg.eigh(tensors(trial))[1]
    turned = axes.swapaxes(1, 2) @ tensors(new) @ axes
    principal = np.einsum("pii->pi", turned)
    assert np.abs(turned - principal[:, None] * np.eye(3)).max() < 1e-7
    flowed = E * np.einsum("pji,pjk,pki->pi", axes, plastic_strain(trial, new), axes)
    kinds, normals, flows, bounds = map(np.array, zip(*planes(law.material), strict=True))
    excess = principal @ normals.T - bounds
    assert excess.max() < 1e-7
    regions = set()
    for on, flow, (least, middle, _) in zip(excess > -1e-7, flowed, principal, strict=True):
        region = (int((kinds[on] == "shear").sum()), int((kinds[on] == "tension").sum()))
        regions.add((*region, region == (2, 0) and bool(middle - least < 1e-7)))
        if region != (6, 0) or law.material.psi == law.material.phi:  # beyond the apex, any volume must be allowed
            assert (nnls(flows[on].T, flow)[1] if on.any() else np.abs(flow).max()) < 1e-6
    expected = {(0, 0, False), (1, 0, False), (2, 0, False), (2, 0, True)}
    if law.material.tension is not None:
        expected |= {(*region, False) for region in [(0, 1), (0, 2), (0, 3), (1, 1), (2, 1), (2, 2)]}
    elif law.material.phi:
        expected.add((6, 0, False))
    assert regions == expected


def test_equal_stresses_in_the_plane_keep_their_shear_stiffness_when_only_zz_cracks():
    law = Law({"c": 50, "tension": 0}, 1)
    new, tangent = law(np.array([[1e-4, 1e-4, 0]]), np.array([[-20.0, -20, 0, 0]]))
    assert new[0, 2] == approx(0, abs=1e-12)
    assert tangent[0, 2, 2] == approx(E / 2 / (1 + NU))


@pytest.mark.parametrize("keys", [keys for keys in CONES if keys["cone"] != "plane-strain"], ids=str)
def test_a_cone_meets_mohr_coulomb_on_its_own_meridian(keys):
    law = Law(keys, 1)
    sine, c = np.sin(np.radians(law.material.phi)), law.material.c
    most = 100 * (1 + sine) / (1 - sine) + 2 * c * np.sqrt((1 + sine) / (1 - sine))
    for share, yields in ((1 - 1e-6, False), (1 + 1e-6, True)):
        stress = -np.array([[100, share * most, 100 if keys["cone"] == "compression" else share * most, 0]])
        assert (np.abs(law(np.zeros((1, 3)), stress)[0] - stress).max() > 1e-9) == yields


@pytest.mark.parametrize("keys", CONES[:4], ids=str)
def test_the_default_cone_flows_in_plane_strain_as_mohr_coulomb_does(keys):
    law = Law(keys, 1)
    phi, psi = np.radians([law.material.phi, law.material.psi])
    stress = np.array([[-100.0, -100, -60, 0]])
    for _ in range(60):  # with Mohr-Coulomb's dilation, the stress must come to rest on its line
        before, stress = stress, law(0.05 * np.array([[1 + np.sin(psi), np.sin(psi) - 1, 0]]), stress)[0]
    xx, yy = stress[0, :2]
    assert stress == approx(before, rel=1e-8)
    assert xx - yy == approx(2 * law.material.c * np.cos(phi) - (xx + yy) * np.sin(phi), rel=1e-8)


@pytest.mark.parametrize("keys", CONES[1:4], ids=str)
def test_a_stretched_cone_ends_at_its_apex(keys):
    law = Law(keys)
    strain, stress = increments(law)
    mean = law(strain, stress)[0][:, :3].mean(axis=1)
    apex = law(np.tile([1.0, 1.0, 0.0], (COUNT, 1)) * 0.2, stress)[0]
    assert apex == approx(np.tile([1, 1, 1, 0], (COUNT, 1)) * mean.max())
    if law.material.psi == law.material.phi or not law.material.c:
        assert mean.max() == approx(law.material.c / np.tan(np.radians(law.material.phi)))
