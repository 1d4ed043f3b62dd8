"""Pictures show the right values in the right places, on any machine."""

import dataclasses
import io
import json
import os
import shutil
import subprocess
import sys
import time

import numpy as np
import pytest
from matplotlib.colors import to_rgb
from matplotlib.image import imread
from scipy.ndimage import binary_opening

import fem
from fem.mesh.shapes import SHAPES
from fem.records.profiles import Fields
from fem.view import charts, fonts
from fem.view.fields import geometry, quantities, rendering
from fem.view.fields.picture import NOTHING
from fem.view.fields.series import picture_of


def where(pixels, colour):
    """The box of the pixels of a colour: left, right, top, bottom."""
    near = np.abs(pixels[..., :3] - to_rgb(colour)).max(axis=-1) < 0.006
    near = binary_opening(near, np.ones((3, 50)))  # not the soft edges of lines, nor the colour bar
    rows, columns = np.flatnonzero(near.any(axis=1)), np.flatnonzero(near.any(axis=0))
    return np.array([columns[0], columns[-1] + 1, rows[0], rows[-1] + 1])


def check_plastic_zone(stage, file):
    """The grey ground gives the scale; the yielded corner must then be x > 20, y > -10."""
    frame = geometry.zone_of_influence([stage])
    pixels = imread(file)
    ground = where(pixels, NOTHING)
    zone = where(pixels, picture_of(stage, "plastic_strain", frame, "").colours[-1])
    scale = (ground[1] - ground[0]) / frame.width
    assert (ground[3] - ground[2]) / scale == pytest.approx(frame.height, abs=0.5)
    assert frame.left + (zone[0] - ground[0]) / scale == pytest.approx(20, abs=0.5)
    assert (zone[3] - ground[2]) / scale == pytest.approx(10, abs=0.5)
    assert pixels[int(ground[2] + 6 * scale), int(ground[0] + 5 * scale), :3].min() == 1  # the pit is empty


@pytest.mark.filterwarnings("ignore:No installed font")
def test_pyvista_draws_the_plastic_zone_to_scale(result, tmp_path, recwarn):
    result.stages[1].plot("Plastic strain", tmp_path / "zone.png")
    if any("cannot render" in str(warning.message) for warning in recwarn):
        pytest.skip("PyVista cannot render on this machine")
    check_plastic_zone(result.stages[1], tmp_path / "zone.png")


def test_matplotlib_steps_in_when_the_renderer_dies(result, tmp_path, monkeypatch):
    monkeypatch.setattr(rendering, "CHILD", [sys.executable, "-c", "import os; os._exit(139)"])
    stage = dataclasses.replace(result.stages[1], name="plain")
    with pytest.warns(UserWarning, match="matplotlib drew the fields"):
        stage.plot("plastic_strain", tmp_path / "zone.png")
    check_plastic_zone(stage, tmp_path / "zone.png")


def test_the_frame_is_near_the_wall(result):
    assert geometry.zone_of_influence(result.stages) == pytest.approx((-10, 42, -50, 0))


def test_fields_are_in_the_units_of_their_labels(result):
    stage, frame = result.stages[1], geometry.whole(result.stages)
    moved, stress = (picture_of(stage, name, frame, "") for name in ("displacement", "shear_stress"))
    assert (moved.values.max(), moved.unit) == (pytest.approx(10), "mm")
    assert (stress.values.max(), stress.unit) == (pytest.approx(16 * 49 * 0.1), "kPa")
    assert stress.levels[0] <= stress.values.min() < stress.values.max() <= stress.levels[-1]


def test_pore_pressure_is_drawn_only_where_there_is_water(result):
    dry = result.stages[0]
    data = {**dry.fields.cell_data, "pore_pressure": -dry.fields.cell_data["stress"][:, 1]}
    wet = dataclasses.replace(dry, fields=dataclasses.replace(dry.fields, cell_data=data))
    assert set(quantities.usual(wet)) - set(quantities.usual(dry)) == {"pore_pressure"}


def test_an_unknown_field_gets_the_nearest(result):
    with pytest.raises(fem.InputError, match="did you mean 'plastic_strain'"):
        result.stages[0].plot("plastic_stain")
    with pytest.raises(fem.InputError, match="no soil mesh"):
        fem.StageResult(name="springs").plot()


@pytest.mark.parametrize("shape", SHAPES)
def test_triangles_and_the_grid_cover_each_shape_once(shape):
    nodes = SHAPES[shape].nodes
    soil = Fields(nodes, {shape: np.arange(len(nodes))[None]}, {"displacement": nodes}, {})
    corners = nodes[geometry.triangles(soil)[0]]
    areas = np.linalg.det(corners[:, 1:] - corners[:, :1]) / 2
    exact, perimeter = (0.5, 2 + 2**0.5) if "triangle" in shape else (4, 8)
    assert (areas > 0).all()
    assert areas.sum() == pytest.approx(exact)
    assert np.linalg.norm(np.diff(nodes[geometry.outline(soil)], axis=1), axis=-1).sum() == pytest.approx(perimeter)
    grid = fem.StageResult(name="", fields=soil).grid()
    assert grid.compute_cell_sizes()["Area"] == pytest.approx([exact])
    assert grid["displacement"].shape == (len(nodes), 3)


@pytest.mark.filterwarnings("ignore:No installed font")
def test_the_wall_chart_plots_each_stage_in_millimetres(result):
    deflection = result.plot("wall").axes[0]
    peaks = [line.get_xdata().max() for line in deflection.lines if not line.get_label().startswith("_")]
    assert peaks == pytest.approx([2, 10])
    assert deflection.yaxis_inverted()


def test_the_springs_chart_has_each_faces_pressure_between_its_limits(result):
    plain = {"name": "plain", "top": 0, "gamma": 18, "phi": 30, "k": 1e4, "Ka": 0.3, "Kp": 3}
    site = result.model.changed(
        {"method": "springs", "layers": [plain], "stages.1.name": "last", "ground.water_table": 50}
    )
    panels = fem.run(site).plot("springs").axes
    for axes, cover in zip(panels, (20, 30), strict=False):
        at_toe = {line.get_label(): line.get_xdata()[-1] for line in axes.lines}
        assert (at_toe["Minimum"], at_toe["Maximum"]) == pytest.approx((0.3 * 18 * cover, 3 * 18 * cover), rel=0.02)
        assert at_toe["Minimum"] <= at_toe["Pressure"] <= at_toe["Maximum"]


def test_japanese_is_drawn_in_a_font_that_has_it_or_else_explained():
    def chart(text):
        return imread(io.BytesIO(charts.png(lambda figure: figure.text(0.5, 0.5, text))))

    if fonts.font_with(frozenset("掘削")):
        assert (chart("掘") != chart("削")).any()  # two empty boxes would be alike
    else:
        with pytest.warns(UserWarning, match="No installed font"):
            chart("掘削")


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_without_a_display_it_says_so(result, monkeypatch):
    monkeypatch.delenv("DISPLAY", raising=False)
    with pytest.raises(fem.InputError, match="no display"):
        result.stages[0].plot()


_VIEW_AND_TELL = """
import json
from fem.cli import main
from fem.view.fields.scene import Scene
draw = Scene.draw
def tell(self, picture, inset):
    draw(self, picture, inset)
    words = " | ".join([picture.title[:7], picture.caption, *(key.text for key in picture.keys)])
    line = [dots.points.tolist() for dots in picture.dots]
    print(json.dumps([words, picture.levels[-1], line, inset is not None]), flush=True)
Scene.draw = tell
main()
"""


@pytest.mark.skipif(not (shutil.which("Xvfb") and shutil.which("xdotool")), reason="needs Xvfb and xdotool")
def test_keys_step_through_stages_and_fields(result, tmp_path):
    result.save(tmp_path / "out", plots=False)
    said = tmp_path / "said"

    def lines(count):
        deadline = time.monotonic() + 90
        while len(found := said.read_text().splitlines()) < count:
            assert viewer.poll() is None
            assert time.monotonic() < deadline
            time.sleep(0.1)
        return [json.loads(line) for line in found]

    def press(*keys, at=(300, 300)):
        """What is drawn after the last of the keys."""
        before = len(lines(1))
        mouse = ["xdotool", "search", "--sync", "--name", "fem view", "mousemove", "--window", "%1", *map(str, at)]
        subprocess.run([*mouse, "key", "--window", "0", *keys], env=display, check=True, timeout=90)
        return keys == ("q",) or lines(before + len(keys))[before + len(keys) - 1]

    # Without -noreset the server restarts when a client leaves, and refuses the next one meanwhile.
    server = ["Xvfb", "-noreset", "-displayfd", "1", "-screen", "0", "1280x1024x24", "-nolisten", "tcp"]
    with subprocess.Popen(server, stdout=subprocess.PIPE, text=True) as screen, said.open("w") as log:
        display = os.environ | {"DISPLAY": f":{screen.stdout.readline().strip()}"}
        viewer = subprocess.Popen(
            [sys.executable, "-c", _VIEW_AND_TELL, "view", tmp_path / "out"], env=display, stdout=log
        )
        try:
            assert lines(1)[0][0].startswith("Stage 2 | Displacement")
            assert press("Left")[:2] == ["Stage 1 | Displacement: up to 2 mm | Displacements \u00d7 200", 10]
            assert press("bracketleft")[1] == 5
            assert press("s")[1] == 2
            assert "\u00d7 2000 | Undeformed outline | Arrows" in press("d", "v", "plus")[0]
            assert press("d", "v", "Down")[0].startswith("Stage 1 | Plastic")
            press("l", at=(200, 365))
            _, _, (ends,), has_chart = press("l", at=(600, 365))
            assert has_chart
            assert np.array(ends) == pytest.approx(np.array([[-5.5, -25], [34.5, -25]]), abs=0.2)
            count = len(lines(1)) + 1
            press("space")
            assert [words[:7] for words, *_ in lines(count + 2)[count : count + 2]] == ["Stage 2", "Stage 1"]
            press("q")
            assert viewer.wait(60) == 0
        finally:
            viewer.kill()
            viewer.wait()
            screen.terminate()


@pytest.mark.parametrize(("limits", "label"), [((0.01, 1000), "0.1"), ((20, 70), "30")])
def test_a_logarithmic_axis_has_plain_numbers(limits, label):
    figure = charts.draw(lambda figure: figure.add_subplot(yscale="log", ylim=limits))
    labels = [text.get_text() for text in figure.axes[0].get_yticklabels(which="both")]
    assert label in labels
    assert "$" not in "".join(labels)


def test_many_small_cells_do_not_take_up_the_scale_of_a_strain():
    x = np.append(np.linspace(0, 0.1, 11), 10)
    points = np.array([[each, y] for each in x for y in (0, 1)])
    quads = 2 * np.arange(11)[:, None] + [0, 2, 3, 1]
    soil = Fields(points, {"quad": quads}, {}, {"plastic_strain": np.append(np.ones(10), 0.02)})
    stage = fem.StageResult(name="push", fields=soil)
    picture = picture_of(stage, "plastic_strain", geometry.whole([stage]), "")
    assert picture.levels[-1] == pytest.approx(2)
