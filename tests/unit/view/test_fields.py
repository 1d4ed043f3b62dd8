"""Scales, overlays, lines and animations, on small runs whose answers are known."""

import csv
import dataclasses
import io
import xml.etree.ElementTree as ET
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from pytest import approx
from support.meshes import block
from support.models import AT_REST, ELASTIC, ROLLERS, SAND, load, model, move, sample, site, solve
from typer.testing import CliRunner

import fem
from fem.cli import app
from fem.records.nodal import with_nodal_values
from fem.records.profiles import SHEAR_POINT, TENSION_POINT
from fem.view import charts
from fem.view.fields import flat, geometry
from fem.view.fields.look import Look, drawable
from fem.view.fields.picture import DEFORMED, WATER
from fem.view.fields.series import Series

OLD = Path(__file__).parents[2] / "fixtures/format-1/check/fe"


@pytest.fixture(scope="module")
def pit(tmp_path_factory):
    """Two digs under a water table at 1 m, the second of them flooded to 4 m."""
    folder = tmp_path_factory.mktemp("fields") / "pit"
    return fem.run(site({"ground.water_table": 1, "stages.1.water_front": 4}), folder, plots=False), str(folder)


def drawn(result, index, field, *show, **choices):
    return Series.of(result).picture(index, Look(field, frozenset(show), **choices))


def lines_of(picture, colour):
    return np.concatenate([lines.segments for lines in picture.lines if lines.colour == colour])


def view(*arguments):
    return CliRunner().invoke(app, ["view", *map(str, arguments)])


def test_stages_share_a_scale_and_a_magnification_unless_told_otherwise(pit):
    first, last = (drawn(pit[0], index, "displacement") for index in (0, 1))
    assert first.ticks == last.ticks and first.keys == last.keys
    assert first.values.max() < last.levels[-2] < last.values.max() <= last.levels[-1]
    own = drawn(pit[0], 0, "displacement", own_scale=True)
    assert own.levels[-2] < own.values.max() <= own.levels[-1] and "own scale" in own.caption
    given = drawn(pit[0], 1, "displacement", limits=(1.5, 4.2))
    assert (given.ticks[1.5], given.ticks[4.2]) == ("\u2264 1.5", "\u2265 4.2")


def test_a_collapse_does_not_take_up_the_scale_of_the_stages_before_it():
    clay = {"E": 1e4, "nu": 0.3, "gamma": 0, "c": 10}
    result = fem.run(model(sample(), clay, load("top", pressure=1), load("top", pressure=40), fixities=ROLLERS))
    stands, fails = (drawn(result, index, "displacement") for index in (0, 1))
    assert result.status == "collapse"
    assert stands.levels[-2] < stands.values.max() < 0.1 * fails.levels[-1]


def test_the_deformed_mesh_and_the_arrows_are_as_large_as_they_say(pit):
    picture, stage = drawn(pit[0], 1, "deformed_mesh", magnify=40), pit[0].stages[1]
    moved = stage.fields.points + 40 * stage.fields.point_data["displacement"]
    assert picture.points[: len(moved)] == approx(moved)
    assert picture.keys[0].text == "Displacements \u00d7 40"
    wall, (strut,) = lines_of(picture, "#000000"), lines_of(picture, "#e7298a")
    assert -wall[..., 0].min() == approx(40 * stage.max_deflection, rel=0.01)
    assert np.linalg.norm(wall - strut[strut[:, 0].argmax()], axis=-1).min() < 1e-9
    assert lines_of(picture, DEFORMED)[..., 1].max() == 0
    arrows = lines_of(drawn(pit[0], 1, "vectors", magnify=400), "#1a1a1a")
    for tail, tip in arrows[: len(arrows) // 3 : 97]:
        table = stage.along([tail, tail + np.array([0.01, 0])], ["ux", "uy"])
        assert tip - tail == approx(0.4 * np.array([table["ux (mm)"][0], table["uy (mm)"][0]]))


def test_the_crosses_of_pure_shear_lie_at_45_degrees():
    result = fem.run(model(sample(), ELASTIC, load("top", fx=10), fixities={"bottom": "xy"}, tied_sides=True))
    picture = drawn(result, 0, "principal_stresses")
    kpa_per_metre = float(picture.keys[0].text.split()[-2])
    for colour, slope in (("#d7191c", 1), ("#1a1a1a", -1)):
        dx, dy = np.diff(lines_of(picture, colour), axis=1)[:, 0].T
        assert len(dx) == 900
        assert dy / dx == approx(slope)
        assert np.hypot(dx, dy) * kpa_per_metre == approx(10)


@pytest.mark.parametrize(
    ("soil", "movements", "kinds"),
    [
        ({"tension": 2}, [-1e-4, -0.01, -0.01, -0.0098], [0, SHEAR_POINT, SHEAR_POINT, 0]),
        ({"tension": 2}, [0.01], [TENSION_POINT]),
        ({}, [0.01], [SHEAR_POINT]),
        ({"model": "drucker-prager"}, [-0.01], [SHEAR_POINT]),
    ],
)
def test_plastic_points_are_those_at_their_strength_now(soil, movements, kinds):
    soil = {"E": 1e4, "nu": 0.3, "gamma": 0, "c": 10, "phi": 20} | soil
    stages = solve(sample(), soil, *(move("top", uy=uy) for uy in movements), fixities=ROLLERS)
    assert [set(stage.fields.gauss.failure) for stage in stages] == [{kind} for kind in kinds]


def test_plastic_strain_is_never_negative_and_is_none_far_from_what_yielded(pit):
    nodal = with_nodal_values(pit[0].stages[1].fields)
    strain, yielded = nodal.point_data["plastic_strain"], nodal.cell_data["plastic_strain"] > 0
    assert 0 < yielded.mean() < 1 and strain.min() == 0
    assert set(np.flatnonzero(strain)) <= set(nodal.cells["quad8"][yielded].ravel())


def test_the_phreatic_line_follows_the_water_behind_the_wall_and_in_the_pit(pit):
    picture = drawn(pit[0], 1, "stress")
    x, y = lines_of(picture, WATER).reshape(-1, 2).T
    assert y[x < -1e-6] == approx(-4) and y[x > 1e-6] == approx(-1, abs=0.01)
    assert (x.min(), x.max()) == (-5, 20)
    assert set(picture.ponds[..., 1].ravel()) == {-5, -4}


def test_equipotentials_of_flow_through_a_column_are_level_and_evenly_spaced():
    levels = [{"on": "top", "level": 0}, {"on": "bottom", "level": 2}]
    mesh = block([0, 2, 4], np.linspace(-8, 0, 4), "triangle")
    result = fem.run(model(mesh, SAND | {"permeability": 1e-5}, AT_REST, water={"levels": levels}))
    picture = drawn(result, 0, "equipotentials")
    assert set(lines_of(picture, "#14375e")[..., 1].round(6).ravel()) == set((-0.8 * np.arange(1, 10)).round(6))
    assert len(picture.labels) == 9
    assert [float(label.text) for label in picture.labels] == approx([-label.at[1] / 4 for label in picture.labels])


def test_a_line_has_a_gap_in_the_pit_and_a_jump_at_the_wall(pit):
    stage = pit[0].stages[1]
    above, below = (stage.along([(-7, y), (6, y)], ["pore_pressure", "ux"]) for y in (-3.1, -7.1))
    assert (np.isnan(above["ux (mm)"]) == (np.array(above["material"]) == "")).all()
    assert above["x (m)"][np.isnan(above["ux (mm)"])].tolist() == [-7, 0]
    front, back = below["pore_pressure (kPa)"][np.abs(below["x (m)"]) < 1e-9]
    faces = [np.interp(7.1, stage.wall.depth, water) for water in (stage.wall.water_front, stage.wall.water_back)]
    assert [front, back] == approx(faces, rel=0.01)
    assert (np.diff(below["distance (m)"]) < 1e-9).sum() == 2  # at the wall, and where the soil begins


def test_a_line_along_a_boundary_reads_the_soil_on_its_left_or_else_on_its_right(pit):
    stage = pit[0].stages[1]
    for line in ([(0, 0), (20, 0)], [(20, 0), (0, 0)]):
        assert -stage.along(line, "uy")["uy (mm)"].min() == approx(1000 * stage.max_settlement)
    down, up = (stage.along(line, "head")["head (m)"] for line in ([(0, -6), (0, -8)], [(0, -8), (0, -6)]))
    assert down.min() > -2.5 > up.max()
    bent = stage.along([(2, 0), (2, -3), (6, -6)], "stress")
    assert (bent["distance (m)"][-1], bent["x (m)"][-1], bent["y (m)"][-1]) == approx((8, 6, -6))


def test_an_elevation_moves_the_axis_the_lines_and_the_heads(pit):
    stage = pit[0].stages[1]
    raised = dataclasses.replace(stage, fields=dataclasses.replace(stage.fields, elevation=12.5))
    plain, high = stage.along([(3, 0), (3, -9)], "head"), raised.along([(3, 12.5), (3, 3.5)], "head")
    assert high["elevation (m)"] == approx(plain["y (m)"] + 12.5)
    assert high["head (m)"] == approx(plain["head (m)"] + 12.5)
    picture = Series.of_stage(raised).picture(0, Look("head"))
    axes = charts.draw(lambda figure: flat.field_chart(picture, figure)).axes[0]
    assert axes.get_ylabel() == "Elevation (m)"
    assert [float(label.get_text()) for label in axes.get_yticklabels()] == approx(axes.get_yticks() + 12.5)


def test_the_command_prints_saves_and_charts_a_line(pit, tmp_path):
    result, folder = pit
    asked = [folder, "--line", "-7,-3,6,-3", "--field", "uy,stress_xx"]
    rows = list(csv.DictReader(io.StringIO(printed := view(*asked).stdout)))
    table = result.along([(-7, -3), (6, -3)], ["uy", "stress_xx"])
    assert [row["stage"] for row in rows] == list(table["stage"]) and len(set(table["stage"])) == 2
    np.testing.assert_equal([float(row["uy (mm)"] or "nan") for row in rows], table["uy (mm)"])
    assert view(*asked, "--save", tmp_path / "line.csv").exit_code == 0
    assert (tmp_path / "line.csv").read_text() == printed
    curve = result.plot_along([(3, 0), (3, -9)], "ux", stage=2).axes[0].lines[0]
    assert curve.get_xdata() == approx(result.stages[1].along([(3, 0), (3, -9)], "ux")["ux (mm)"])


@pytest.mark.filterwarnings("ignore:PyVista cannot render")
def test_an_animation_has_a_frame_for_each_stage_and_one_colour_bar(pit, tmp_path):
    overlays = "mesh,vectors,principal_stresses,plastic_points,equipotentials"
    assert view(pit[1], "--field", "ux", "--show", overlays, "--save", tmp_path / "dig.gif").exit_code == 0
    with Image.open(tmp_path / "dig.gif") as gif:
        first, last = (np.asarray(gif.seek(n) or gif.convert("RGB"), dtype=int) for n in range(gif.n_frames))
    differs = np.abs(first - last).max(axis=-1) > 40
    assert differs[:, :-130].mean() > 0.02 and differs[:, -120:].mean() < 0.002


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--show vector", "did you mean 'vectors'"),
        ("--limits 5,1", "the lower first"),
        ("--limits 0,nan", "two numbers"),
        ("--limits 0..5", "--limits: '0..5' is not numbers"),
        ("--field vectors --limits 0,5", "no colour scale"),
        ("--magnify 0", "above zero"),
        ("--field stress --magnify 5", "nothing in this picture is magnified"),
        ("--field mechanism", "safety = true"),
        ("--field wall --show mesh", "--show: does not apply to a chart"),
        ("--stage 1 --save a.gif", "--stage: does not apply to an animation"),
        ("--line 0,0,5", "two or more points"),
        ("--line 1,-1,1,-1", "same point twice"),
        ("--line 0,5,9,5", "meets no soil; the mesh has x from -5 to 20"),
        ("--line 0,0,5,0 --own-scale", "--own-scale: does not apply to --line"),
        ("--line 0,0,5,0 --save a.txt", "a.txt: is not the name"),
    ],
)
def test_what_cannot_be_shown_is_refused(pit, flags, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    outcome = view(pit[1], *flags.split())
    assert (outcome.exit_code, list(tmp_path.iterdir())) == (2, [])
    assert message in outcome.output


def test_a_folder_with_only_cell_values_is_still_drawn_and_read():
    result = fem.load_result(OLD)
    stage = result.stages[-1]
    assert not drawn(result, 1, "stress").on_points
    assert all(len(drawn(result, 1, name).triangles) for name in drawable(stage))
    frame = geometry.whole([stage])
    stress = stage.along([(frame.left, frame.bottom), (frame.right, frame.top)], "stress")["stress (kPa)"]
    assert set(stress[~np.isnan(stress)]) <= set(stage.fields.cell_data["stress"][:, 1])
    with pytest.raises(fem.InputError, match="run the model again"):
        stage.plot("plastic_points")


def test_vtk_finds_every_part_in_every_step_and_stress_as_a_tensor(tmp_path):
    import pyvista as pv
    from vtkmodules.vtkCommonDataModel import vtkDataSetAttributes

    mesh = block([0, 1, 2], [-2, -1, 0], surfaces={"stiff": (0, 2, -1, 0)})
    keys = {"materials": {"stiff": ELASTIC | {"nu": 0.1}}, "regions": {"stiff": "stiff", "*": "soil"}}
    slab = {"slab": {"on": "top", "EI": 1e4, "EA": 1e6}}
    fem.run(
        model(mesh, ELASTIC, load("top", pressure=63), {"activate": ["slab"]}, beams=slab, **keys),
        tmp_path,
        plots=False,
    )
    entries = list(ET.parse(tmp_path / "stages.pvd").iter("DataSet"))
    assert [(entry.get("timestep"), entry.get("name")) for entry in entries] == [
        (step, part) for step in "12" for part in ("soil", "structures")
    ]
    soil, none, _, beam = (pv.read(tmp_path / entry.get("file")) for entry in entries)
    assert (none.n_cells, beam.n_cells) == (0, 4) and none.array_names == beam.array_names
    for data in (soil.GetPointData(), soil.GetCellData()):
        assert data.SetActiveAttribute("stress", vtkDataSetAttributes.TENSORS) >= 0
    between = soil.point_data["stress"][soil.points[:, 1] == -1].round(6)
    assert set(map(tuple, between)) == {(-27, -63, -27, 0, 0, 0), (-7, -63, -7, 0, 0, 0)}
