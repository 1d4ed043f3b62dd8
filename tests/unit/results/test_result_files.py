"""What a folder holds, and that it reads back."""

import csv
import dataclasses
import io
import json
import shutil
import xml.etree.ElementTree as ET

import meshio
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fem
from fem.records.archive import packed, unpacked
from fem.records.profiles import WallProfile
from fem.records.tables import envelope
from fem.records.text import csv_text, json_text
from fem.storage.folder import safe_name

TEXT = st.text('aZ9 ./\\:"\n\0é掘\uff0f')


def test_a_staged_result_reads_back_whole_without_its_mesh(model, out, tmp_path):
    result = fem.run(model("one", "two", "collapse"), out, plots=False)
    saved = json.loads((out / "summary.json").read_text())
    assert saved == result.summary
    assert saved["input_hash"] == result.model.fingerprint()
    (tmp_path / "ground.msh").unlink()
    loaded = fem.load_result(shutil.move(out, tmp_path / "moved"))
    assert loaded.summary == saved
    assert loaded.failure.load_fraction == 0.5
    assert loaded.stages[0].seepage.uplift == np.inf
    assert loaded.stages[0].springs["rule"] == ["a", "b", None, "d"]
    assert loaded.stages[1].fields.members[0].kind == "strut"
    np.testing.assert_equal(loaded.stages[1].fields.cell_data, result.stages[1].fields.cell_data)


def test_the_model_as_run_is_the_same_input(model, out):
    result = fem.run(model("one"), out, plots=False)
    assert fem.load_result(out).model.fingerprint() == result.model.fingerprint()


def test_another_reader_finds_the_fields_through_the_collection(model, out):
    result = fem.run(model("one", "two"), out, plots=False)
    entries = [(entry.get("timestep"), entry.get("file")) for entry in ET.parse(out / "stages.pvd").iter("DataSet")]
    assert [time for time, _ in entries] == ["1", "1", "2", "2"]
    soil, structures = (meshio.read(out / file) for _, file in entries[2:])
    fields = result.stages[1].fields
    np.testing.assert_equal(soil.cells_dict, dict(fields.cells))
    np.testing.assert_equal(soil.point_data["displacement"][:, :2], fields.point_data["displacement"])
    np.testing.assert_equal(np.concatenate(soil.cell_data["stress"])[:, :4], fields.cell_data["stress"])
    assert structures.point_data["axial"][-1] == -20  # the strut, tension-positive


def test_the_wall_table_has_units_and_every_digit(model, out):
    result = fem.run(model("one", gamma=1 / 3), out, plots=False)
    with (out / "stages/stage-01-wall.csv").open(encoding="utf-8-sig") as file:
        moments = [float(row["moment (kN·m/m)"]) for row in csv.DictReader(file)]
    assert moments == result.stages[0].wall.moment.tolist()


def test_the_envelope_keeps_both_sides_of_a_jump():
    plain = WallProfile(np.array([0.0, 4]), *[np.array([0.0, 8])] * 8)
    jumping = WallProfile(np.array([0.0, 1, 1, 4]), *[np.array([0.0, 5, -7, 0])] * 8)
    bounds = envelope([plain, jumping])
    assert bounds["depth (m)"].tolist() == [0, 1, 1, 4]
    assert bounds["least shear (kN/m)"].tolist() == [0, 2, -7, 0]
    assert bounds["greatest shear (kN/m)"].tolist() == [0, 5, 2, 8]


def test_the_headline_names_the_governing_stage(model):
    result = fem.run(model("one", "two", "three"))
    shuffled = dataclasses.replace(result, stages=[result.stages[i] for i in (0, 2, 1)])
    assert ("Greatest moment (three)", 6, "kN·m/m") in shuffled.headline()
    assert ("Greatest deflection (three)", 6000, "mm") in shuffled.headline()


class Thrust(fem.Model):
    analysis: str = "no-such-plugin"
    height: float = 2.0


class ThrustResult(fem.Result):
    def values(self):
        return {"thrust": np.float64(12.5)}

    def headline(self):
        return [fem.Quantity("Thrust", 12.5, "kN/m")]

    def tables(self):
        return {"../../up": {"depth (m)": np.array([0.0, 2])}, "UP": {"a": [1]}}

    def files(self):
        return {"calibrated.toml": "k = 1\n", "summary.json": "not the summary"}


def test_any_result_reads_back_without_its_plugin(out, contents, tmp_path):
    result = ThrustResult(model=Thrust(height=3), warnings=("mind",))
    result.save(out, plots=False)
    assert {"up.csv", "up-2.csv", "calibrated.toml", "summary-2.json"} <= contents(out).keys()
    assert len(contents(tmp_path)) == len(contents(out))
    loaded = fem.load_result(out)
    assert (loaded.thrust, loaded.model.height, loaded.warnings) == (12.5, 3, ("mind",))
    assert (loaded.summary, loaded.headline(), loaded.files()) == (result.summary, result.headline(), result.files())
    np.testing.assert_equal(loaded.tables(), result.tables())
    with pytest.raises(AttributeError, match="thrust"):
        _ = loaded.trust


def test_a_folder_that_is_no_result_or_is_damaged_is_bad_input(model, out, tmp_path):
    with pytest.raises(fem.InputError, match="holds no result"):
        fem.load_result(tmp_path)
    fem.run(model("one"), out, plots=False)
    record = out / "data/stage-01.npz"
    record.write_bytes(record.read_bytes()[:500])
    with pytest.raises(fem.InputError, match=r"stage-01\.npz: is missing or damaged"):
        fem.load_result(out)


def test_a_record_with_other_fields_than_today_still_opens(tmp_path):
    tree = {"StageResult": {"name": "old", "since_dropped": 1}}
    np.savez(tmp_path / "old.npz", tree=np.frombuffer(json.dumps(tree).encode(), np.uint8))
    stage = unpacked(tmp_path / "old.npz")
    assert (stage.name, stage.status) == ("old", "ok")


def test_a_name_is_never_taken_for_a_record(tmp_path):
    value = {"array": {"tuple": (1, "StageResult")}, "dict": [None]}
    (tmp_path / "value.npz").write_bytes(packed(value))
    assert unpacked(tmp_path / "value.npz") == value


@pytest.mark.parametrize("text", ["=1+1", "+A1", "-2+3", "@SUM(A1)", "\t=1", " =1", "a;=1", "a\n=1", "\uff1d1"])
@pytest.mark.parametrize("separator", ",;")
def test_no_text_becomes_a_formula(text, separator):
    written = csv_text({text: [text], "x": [-1.5]}).lstrip("\ufeff")
    cells = [cell for row in csv.reader(io.StringIO(written), delimiter=separator) for cell in row]
    assert not [cell for cell in cells if cell != "-1.5" and cell.strip()[:1] in tuple("=+-@\uff1d")]
    assert written.endswith(",-1.5\r\n")


@settings(derandomize=True, database=None, deadline=None)
@given(TEXT | st.sampled_from(["..", "CON", "nul.txt", "C:\\x", "/etc/x", "a" * 999]))
def test_a_file_name_is_plain_and_new(text):
    first = safe_name(text, suffix=".csv")
    stem = first.removesuffix(".csv")
    assert set(stem) <= set("abcdefghijklmnopqrstuvwxyz0123456789-_")
    assert 0 < len(stem) < 70
    assert stem not in ("con", "nul")
    assert safe_name(text, [first], ".csv") != first


@settings(derandomize=True, database=None, deadline=None, max_examples=50)
@given(st.recursive(st.none() | st.integers() | TEXT, lambda v: st.lists(v) | st.dictionaries(TEXT, v)))
def test_indented_json_is_json(value):
    assert json.loads(json_text(value)) == value
