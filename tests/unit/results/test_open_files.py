"""A result file that is open in Excel costs no result and no solve."""

import collections
import itertools
import shutil

import pytest
from support.windows import OpenFiles

import fem


@pytest.fixture
def excel(monkeypatch):
    return OpenFiles(monkeypatch)


def run(model, out, **options):
    return fem.run(model, out, plots=False, **options)


def names(folder):
    return [stage.name for stage in fem.load_result(folder).stages]


class During(fem.Watcher):
    """Acts while a stage is being solved."""

    def __init__(self, **actions):
        self.actions, self.solved = actions, []

    def progress(self, stage, number, count, fraction):
        self.solved.append(stage)
        self.actions.get(stage, lambda: None)()


def test_any_open_file_is_found_before_solving(model, out, excel, contents):
    run(model("old"), out)
    before = contents(out)
    for name in before:
        excel.add(out / name)
        with pytest.raises(fem.InputError, match=r"open in another program.*close it") as caught:
            run(model("new"), out, watcher=(watcher := During()))
        assert (caught.value.file, watcher.solved, contents(out)) == (out / name, [], before)
        excel.clear()


def test_a_file_opened_during_a_rerun_leaves_both_results_whole(model, out, excel, contents, tmp_path):
    run(model("old"), out)
    before, new = contents(out), model("a", "b", gamma=2)
    with pytest.raises(PermissionError, match=r"envelope\.csv") as caught:
        run(new, out, watcher=During(a=lambda: excel.add(out / "envelope.csv")))
    saved, earlier, advice = caught.value.__notes__
    assert saved == f"The new result is complete, and is saved in {out / 'unfinished-run'}"
    assert fem.load_result(out / "unfinished-run").summary == run(new, tmp_path / "fresh").summary
    assert "as it was" in earlier and before.items() <= contents(out).items()

    excel.clear()
    assert "--resume" in advice
    run(new, out, resume=True, watcher=(watcher := During()))
    assert (watcher.solved, contents(out).keys()) == ([], contents(tmp_path / "fresh").keys())


@pytest.mark.parametrize("name", ["summary.json", "envelope.csv", "stages/stage-01-wall.csv"])
def test_a_file_opened_at_any_moment_of_the_replacement(model, tmp_path, excel, contents, name):
    """Also after the last look for open files, when some of the earlier ones have been moved already."""
    run(model("old"), tmp_path / "old")
    result, before, outcomes = run(model("new", gamma=2), None), contents(tmp_path / "old"), set()
    for step in itertools.count(step=4):
        out = shutil.copytree(tmp_path / "old", tmp_path / str(step))
        moves = itertools.count()

        def open_it(*paths, out=out, moves=moves, step=step):
            is_earlier = (out / name).exists() and (out / name).read_bytes() == before[name]
            if ".fem-" in str(paths[-1].parent) and next(moves) == step and is_earlier:
                excel.add(out / name)

        excel.before_each = lambda *paths, open_it=open_it: len(paths) == 2 and open_it(*paths)
        try:
            result.save(out, plots=False)
        except PermissionError as error:
            assert [note.split()[1] for note in error.__notes__] == ["new", "earlier"]
            assert {file: text for file, text in contents(out).items() if "unfinished" not in file} == before
            assert names(out / "unfinished-run") == ["new"]
            outcomes.add("both")
        else:
            assert names(out) == ["new"]
            break
    assert outcomes == {"both"}


@pytest.mark.parametrize("how", ["opened", "edited"])
def test_a_first_run_goes_on_when_its_own_table_is_looked_at(model, out, excel, how):
    table = out / "stages.csv"
    act = {"opened": lambda: excel.add(table), "edited": lambda: table.write_text("my notes")}[how]
    with pytest.raises((PermissionError, fem.InputError), match=r"stages\.csv") as caught:
        run(model("a", "b", "c"), out, watcher=During(b=act))
    assert (names(out), names(out / "unfinished-run")) == (["a"], ["a", "b", "c"])
    assert "unfinished-run" in caught.value.__notes__[0] and "earlier" not in str(caught.value.__notes__)


@pytest.mark.parametrize("earlier", [False, True])
def test_a_table_that_is_closed_again_in_time_leaves_no_trace(model, out, excel, contents, tmp_path, earlier):
    if earlier:
        run(model("old"), out)
    table = out / ("unfinished-run" if earlier else "") / "stages.csv"
    run(model("a", "b", "c"), out, watcher=During(b=lambda: excel.add(table), c=excel.clear))
    run(model("a", "b", "c"), tmp_path / "fresh")
    assert contents(out).keys() == contents(tmp_path / "fresh").keys()
    assert fem.load_result(out).summary == fem.load_result(tmp_path / "fresh").summary


def test_a_run_that_had_to_move_is_resumed_from_where_it_got_furthest(model, out, excel):
    run(model("old"), out)
    with pytest.raises(KeyboardInterrupt) as caught:
        run(model("a", "b", "ctrl-c"), out, watcher=During(b=lambda: excel.add(out / "unfinished-run/stages.csv")))
    assert caught.value.__notes__[0].endswith("unfinished-run-2") and names(out / "unfinished-run-2") == ["a", "b"]
    excel.clear()
    run(model("a", "b", "c"), out, resume=True, watcher=(watcher := During()))
    assert (watcher.solved, names(out), list(out.glob("unfinished*"))) == (["c"], ["a", "b", "c"], [])


def test_a_new_file_that_sticks_on_its_way_in_is_put_in_place_later(model, out, excel):
    run(model("old"), out)
    excel.add(out / ".fem-arriving/stages.csv")
    with pytest.raises(PermissionError) as caught:
        run(model("new"), out)
    (note,) = caught.value.__notes__
    assert "not yet in place" in note
    excel.clear()
    assert names(out) == ["new"]


def test_a_virus_scanner_that_holds_every_file_for_a_moment(model, out, excel, contents, tmp_path):
    tries = collections.Counter()

    def scan(*paths):
        tries[paths] += 1
        if tries[paths] % 3 and len(paths) == 2:
            raise PermissionError

    run(model("a", "b"), tmp_path / "fresh")
    excel.before_each = scan
    run(model("old"), out)
    run(model("a", "b"), out)
    assert (names(out), contents(out).keys()) == (["a", "b"], contents(tmp_path / "fresh").keys())


def test_a_folder_that_only_seems_writable_is_refused_before_solving(model, out, monkeypatch):
    def denied(*_, **__):
        raise PermissionError(13, "Access is denied")

    monkeypatch.setattr("pathlib.Path.touch", denied)
    with pytest.raises(fem.InputError, match="cannot be written to"):
        run(model("one"), out, watcher=(watcher := During()))
    assert not watcher.solved
