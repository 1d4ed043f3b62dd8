"""Every kind of block: its tangent against finite differences, from a loaded state."""

import numpy as np
import pytest
from pytest import approx
from support.meshes import SHAPES, block
from support.models import ELASTIC, SAND, model

import fem
from fem.elements.beam import Beams
from fem.elements.geogrid import geogrid
from fem.elements.interface import InterfaceProperties, Interfaces
from fem.elements.link import Links
from fem.staging.assembly import Assembly

SOILS = {
    "elastic": ELASTIC,
    "sand": SAND | {"c": 10, "psi": 5},
    "undrained cone": SAND | {"model": "drucker-prager", "c": 10, "drainage": "undrained"},
}
ZIGZAG = np.column_stack([np.arange(41) / 2, np.sin(np.arange(41) / 3)])


def check_tangent(elements, size, movement):
    """Gives the share of the elements that have left their elastic stiffness."""
    random = np.random.default_rng(1)
    first, second, direction = random.normal(0, movement, (3, size))
    elements.trial(first)
    elements.commit()
    committed = {name: values.copy() for name, values in elements.state.items()}
    slope = (elements.trial(second + 1e-7 * direction) - elements.trial(second - 1e-7 * direction)) / 2e-7
    elements.trial(second)
    tangent, elastic = elements.tangent(), elements.elastic()
    assert np.einsum("eij,ej->ei", tangent, direction[elements.dofs]) == approx(slope, abs=1e-5 * np.abs(slope).max())
    assert not elements.symmetric or np.allclose(tangent, tangent.swapaxes(1, 2), atol=1e-9 * np.abs(elastic).max())
    assert all(np.array_equal(values, elements.state[name]) for name, values in committed.items())
    return (np.abs(tangent - elastic).max(axis=(1, 2)) > 1e-6 * np.abs(elastic).max()).mean()


def soil_block(shape, soil):
    mesh = block([0, 1, 2, 3], [0, 1, 2], shape, mapping=lambda x, y: (x + 0.1 * x * y, y + 0.05 * y * x**2))
    assembly = Assembly(model(mesh, soil, fixities={"bottom": "xy"}))
    assembly.set_up(assembly.states[0])
    return assembly.soil.blocks[0], len(assembly.system.displacement)


@pytest.mark.parametrize("soil", SOILS)
@pytest.mark.parametrize("shape", SHAPES[1:])
def test_soil(shape, soil):
    assert (check_tangent(*soil_block(shape, SOILS[soil]), 5e-4) > 0) == (soil != "elastic")


@pytest.mark.parametrize(("shape", "modes"), [("triangle6", 3), ("quad", 3), ("quad8", 4), ("quad9", 3)])
def test_only_the_8_node_cell_has_an_hourglass_mode(shape, modes):
    values = np.linalg.eigvalsh(soil_block(shape, ELASTIC)[0].elastic()[0])
    assert (values < 1e-10 * values.max()).sum() == modes


@pytest.mark.parametrize("section", [{}, {"GA": 1e5}, {"plastic_moment": 600}, {"plastic_moment": 100, "GA": 1e5}])
def test_beams(section):
    pieces = np.column_stack([np.arange(40), np.arange(1, 41)])
    beams = Beams(ZIGZAG, pieces, fem.Beam(on="line", EI=2e4, EA=1e6, **section))
    beams.install(True)
    beams.line_load[:] = [3, -20]
    assert (check_tangent(beams, 123, 1e-3) > 0) == ("plastic_moment" in section)
    turned = np.column_stack([-ZIGZAG[:, 1], ZIGZAG[:, 0], np.ones(41)]).ravel()
    assert np.abs(np.einsum("eij,ej->ei", beams.elastic(), turned[beams.dofs])).max() < 1e-6


@pytest.mark.parametrize("local", [[0, 2], [0, 2, 1]])
def test_geogrids(local):
    sheet = geogrid(ZIGZAG, np.arange(0, 40, 2)[:, None] + local, fem.Geogrid(on="line", EA=1e4, capacity=15))
    sheet.install(True)
    assert 0 < check_tangent(sheet, 123, 1e-3) < 1


@pytest.mark.parametrize("slack", [False, True])
def test_links(slack):
    links = Links(np.arange(120).reshape(40, 3), np.tile([1, -0.4, 0.6], (40, 1)), 1e4, -5, 12, slack)
    links.install(True)
    assert 0 < check_tangent(links, 120, 1e-3) < 1


@pytest.mark.parametrize(("opens", "bearing"), [(False, np.inf), (True, np.inf), (True, 30)])
def test_interfaces(opens, bearing):
    interfaces = Interfaces(np.arange(200), np.arange(200, 400), np.random.default_rng(0).normal(size=(200, 2)))
    interfaces.activate(np.full(200, True))
    interfaces.properties = InterfaceProperties(
        *(np.multiply.outer(value, np.ones(200)) for value in (4e4, 1e4, [10, 20], [0.5, 0.1], opens, 1e3))
    )._replace(opens=np.full(200, opens), bearing=bearing)
    assert 0 < check_tangent(interfaces, 1200, 1e-3) < 1
