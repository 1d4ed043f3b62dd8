"""No finished row is run twice, and no old result is served to a new question."""

from pathlib import Path

import pytest

import fem
from fem.sweeps import batch, jobs, pools, program

HEIGHTS = {"wall.height": [1, 2, 3, 4, 5]}


@pytest.fixture
def runs(monkeypatch):
    done = []
    monkeypatch.setattr(pools, "run_task", lambda task: done.append(task) or jobs.run_task(task))
    return done


def sweep(model, table, **options):
    return fem.sweep(model, table, "out", workers=0, plots=False, **options)


class CtrlC(fem.Watcher):
    def progress(self, stage, number, count, fraction):
        if number == 2:
            raise KeyboardInterrupt


def test_an_interrupted_sweep_saves_its_rows_and_goes_on(wedge, runs):
    with pytest.raises(KeyboardInterrupt):
        sweep(wedge, HEIGHTS, watcher=CtrlC())
    saved = fem.load_result("out")
    assert (saved.status, saved.counts) == ("interrupted", {"ok": 2, "not-run": 3})
    with (Path("out") / batch.JOURNAL).open("a") as file:
        file.write('["torn by a ki')
    result = sweep(wedge, HEIGHTS)
    assert (len(runs), result.reused) == (5, 2)
    assert result.table["thrust"] == pytest.approx([3, 12, 27, 48, 75])
    assert sweep(wedge, HEIGHTS).table == result.table and len(runs) == 5
    assert sweep(wedge, HEIGHTS, resume=False).reused == 0 and len(runs) == 10


def test_rows_are_known_by_their_input_not_their_place(wedge, runs):
    sweep(wedge, {"wall.height": [1, 2]})
    assert sweep(wedge, {"wall.height": [3, 2.0, 3, 1]}).table["thrust"] == pytest.approx([27, 12, 27, 3])
    assert len(runs) == 3


def test_a_changed_model_or_mesh_is_run_again(column, save_column):
    def settlement(model):
        return sweep(model, [{"materials.soil.E": 1e4}]).table["stages.0.max_displacement"]

    assert settlement(column) == pytest.approx([0.1])
    assert settlement(column.changed({"materials.soil.gamma": 10})) == pytest.approx([0.05])
    save_column(20)
    assert settlement(column) == pytest.approx([0.4])


@pytest.mark.parametrize("part", [0, 1], ids=["version", "source"])
def test_the_results_of_another_program_are_not_served(wedge, monkeypatch, part):
    other = list(program.running()["fem_wedge"])
    other[part] = "other"
    changed = {**program.running(), "fem_wedge": other}
    with monkeypatch.context() as earlier:
        earlier.setattr(program, "running", lambda: changed)
        sweep(wedge, HEIGHTS)
    assert sweep(wedge, HEIGHTS).reused == 0


def test_an_error_is_tried_again(wedge, monkeypatch):
    with monkeypatch.context() as broken:
        broken.setattr(jobs, "run", lambda *_, **__: 1 / 0)
        assert sweep(wedge, HEIGHTS).rows[0][2:4] == ("error", "ZeroDivisionError: division by zero")
    assert sweep(wedge, HEIGHTS).table["status"] == ["ok"] * 5


def test_a_users_own_results_file_is_spared(wedge, runs):
    Path("out").mkdir()
    Path("out/results.csv").write_text("wall.height\n1\n")
    with pytest.raises(fem.InputError, match="not written by fem"):
        sweep(wedge, "out/results.csv")
    assert not runs
