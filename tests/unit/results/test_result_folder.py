"""No stage, earlier result or file of the user's is ever lost."""

import errno
import itertools
import json
import os
import shutil
import sys
import warnings
from pathlib import Path

import pytest

import fem
from fem.storage import locks
from fem.storage.saving import destination


def run(model, out, **options):
    return fem.run(model, out, plots=False, **options)


def names(folder):
    return [stage.name for stage in fem.load_result(folder).stages]


class Solved(fem.Watcher):
    def __init__(self):
        self.stages = []

    def progress(self, stage, number, count, fraction):
        self.stages.append(stage)


@pytest.mark.parametrize(("fate", "error"), [("ctrl-c", KeyboardInterrupt), ("bad", fem.InputError)])
def test_finished_stages_outlive_an_interruption(model, out, fate, error):
    with pytest.raises(error) as caught:
        run(model("one", "two", fate), out)
    assert json.loads((out / "summary.json").read_text())["status"] == "interrupted"
    assert names(out) == ["one", "two"]
    assert str(out) in caught.value.__notes__[0]


def test_bad_input_leaves_no_folder(model, out):
    with pytest.raises(fem.InputError):
        run(model("bad"), out)
    assert not out.parent.exists()


def test_an_interrupted_run_leaves_the_earlier_result_as_it_was(model, out, contents):
    run(model("old"), out)
    before = contents(out)
    with pytest.raises(KeyboardInterrupt):
        run(model("new", "ctrl-c"), out)
    assert before.items() <= contents(out).items()
    assert names(out / "unfinished-run") == ["new"]


def test_a_rerun_leaves_nothing_stale_and_spares_the_users_files(model, out, contents, tmp_path):
    run(model("one", "two", "collapse"), out)
    mine = {"notes.txt": b"mine", "stages/sketch.png": b"mine too"}
    for name, text in mine.items():
        (out / name).write_bytes(text)
    run(model("new"), out)
    run(model("new"), tmp_path / "fresh")
    assert contents(out).keys() == contents(tmp_path / "fresh").keys() | mine.keys()
    assert mine.items() <= contents(out).items()
    assert not (out / "unfinished-run").exists()


@pytest.mark.parametrize("name", ["summary.json", "model.toml", "envelope.csv", "stages/stage-02.vtu", "data"])
def test_a_users_file_is_refused_before_solving(model, out, contents, name):
    (out / name).parent.mkdir(parents=True)
    (out / name).write_text("mine")
    with pytest.raises(fem.InputError, match="move it") as caught:
        run(model("one", "two"), out, watcher=(solved := Solved()))
    assert (caught.value.file, solved.stages, contents(out)) == (out / name, [], {name: b"mine"})


def test_an_edited_file_is_refused_and_a_deleted_one_is_not(model, out):
    run(model("one"), out)
    (out / "envelope.csv").write_text("with my notes")
    with pytest.raises(fem.InputError, match=r"envelope\.csv: has been changed"):
        run(model("two"), out)
    (out / "envelope.csv").unlink()
    run(model("two"), out)
    assert names(out) == ["two"]


@pytest.mark.skipif(sys.platform == "win32", reason="links need privileges")
def test_neither_a_link_nor_the_manifest_leads_outside(model, out, tmp_path, contents):
    run(model("one"), out)
    outside = Path(shutil.move(out / "stages", tmp_path / "outside"))
    before = contents(outside)
    listed = json.loads((out / ".fem-files.json").read_text())
    listed["../../outside/stage-01.vtu"] = listed["stages/stage-01.vtu"]
    (out / ".fem-files.json").write_text(json.dumps(listed))
    (out / "stages").symlink_to(outside)
    with pytest.raises(fem.InputError, match="in the way"):
        run(model("two", gamma=2), out)
    (out / "stages").unlink()
    run(model("two", gamma=2), out)
    assert contents(outside) == before


def test_a_file_of_ours_that_is_now_the_input_stays(model, out):
    class Calibration(fem.Result):
        def files(self):
            return {"calibrated.toml": "the input"}

    Calibration(model=model("one")).save(out, plots=False)
    run(fem.FEModel.from_keys(model("one").to_keys(), out / "calibrated.toml"), out)
    assert (out / "calibrated.toml").read_text() == "the input"


@pytest.fixture(params=["native", "as on Windows"])
def either_lock(request, monkeypatch, tmp_path):
    if request.param != "native":
        monkeypatch.setattr(locks, "_lock", locks._lock_by_file)
        monkeypatch.setattr("tempfile.tempdir", str(tmp_path))


@pytest.mark.usefixtures("either_lock")
def test_two_runs_do_not_share_a_folder(model, out):
    with destination(out, model("one"), plots=False):
        with pytest.raises(fem.InputError, match="another run"):
            run(model("two"), out / ".." / out.name)
        run(model("two"), out.with_name("beside"))
        assert not list(out.iterdir())
    assert not out.exists()
    run(model("two"), out)


@pytest.mark.skipif(sys.platform == "win32", reason="needs flock")
@pytest.mark.usefixtures("either_lock")
def test_a_file_system_without_locks_is_written_to(model, out, monkeypatch):
    def unsupported(*_, **__):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr("fcntl.flock", unsupported)
    run(model("one"), out)
    assert names(out) == ["one"]


def test_a_read_only_result_is_loaded_without_writing(model, out):
    run(model("one"), out)
    written = out.stat().st_mtime_ns
    out.chmod(0o555)
    try:
        assert (names(out), out.stat().st_mtime_ns) == (["one"], written)
    finally:
        out.chmod(0o755)


def fail_at(patch, step, fail, operations):
    """Have the `step`th of these file operations fail."""
    count = itertools.count()
    for name in operations:

        def failing(*args, real=getattr(Path, name), **options):  # noqa: B008
            if next(count) == step:
                fail()
            return real(*args, **options)

        patch.setattr(Path, name, failing)


def killed_at(step, work):
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):  # forking beside threads
        child = os.fork()
    if not child:
        try:
            fail_at(pytest.MonkeyPatch(), step, lambda: os._exit(9), ["replace", "rmdir"])
            work()
            os._exit(0)
        finally:
            os._exit(1)
    status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    assert status in (0, 9)
    return status == 9


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_kill_at_any_step_leaves_one_whole_result(model, tmp_path, contents):
    def visible(folder):
        return {name: text for name, text in contents(folder).items() if not name.startswith((".", "unfinished"))}

    old, new = model("a", "b"), model("c", gamma=2)
    run(old, tmp_path / "old")
    run(new, tmp_path / "new")
    either = [visible(tmp_path / "old"), visible(tmp_path / "new")]
    outcomes = []
    for step in itertools.count():
        out = shutil.copytree(tmp_path / "old", tmp_path / str(step))
        if not killed_at(step, lambda out=out: run(new, out)):
            break
        assert any(visible(out).items() <= whole.items() for whole in either)
        assert visible(out) in either or not (out / "summary.json").exists()
        outcomes.append(names(out))
        assert visible(out) in either
        if step % 3 == 0:
            run(new, out)
            assert contents(out).keys() == contents(tmp_path / "new").keys()
    assert (outcomes[0], outcomes[-1]) == (["a", "b"], ["c"])


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.usefixtures("either_lock")
def test_a_first_run_killed_at_any_step_can_be_resumed(model, tmp_path):
    whole = run(model("a", "b"), tmp_path / "whole").summary
    for step in itertools.count(step=2):
        out = tmp_path / str(step)
        if not killed_at(step, lambda out=out: run(model("a", "b"), out)):
            break
        run(model("a", "b"), out, resume=True)
        assert fem.load_result(out).summary == whole
    assert step > 20


def test_a_full_disk_at_any_step_leaves_the_earlier_result(model, out, contents):
    def no_space():
        raise OSError(errno.ENOSPC, "No space left on device")

    run(model("old"), out)
    before = contents(out)
    for step in itertools.count():
        with pytest.MonkeyPatch.context() as patch:
            fail_at(patch, step, no_space, ["write_bytes"])
            try:
                run(model("new", gamma=2), out)
                break
            except OSError as error:
                blamed = error.filename
        assert blamed.startswith(str(out))
        assert before.items() <= contents(out).items()
        assert not list(out.rglob(".writing-*"))
    assert step > 10
    assert names(out) == ["new"]


@pytest.mark.parametrize("fate", ["ctrl-c", "collapse", "ok"])
@pytest.mark.parametrize("earlier", [False, True])
def test_resuming_solves_only_what_is_left(model, out, fate, earlier, tmp_path, contents):
    if earlier:
        run(model("other", gamma=5), out)
    try:
        run(model("one", "two", *([] if fate == "ok" else [fate])), out)
    except KeyboardInterrupt:
        assert fate == "ctrl-c"
    full = model("one", "two", "three", "four")
    result = run(full, out, resume=True, watcher=(solved := Solved()))
    assert solved.stages == ["three", "four"]
    assert result.summary == fem.load_result(out).summary == run(full, tmp_path / "fresh").summary
    assert contents(out).keys() == contents(tmp_path / "fresh").keys()


def test_a_finished_run_can_be_resumed_again_and_again(model, out):
    run(model("one"), out)
    solved = Solved()
    for _ in range(2):
        run(model("one"), out, resume=True, watcher=solved)
    assert (solved.stages, names(out)) == ([], ["one"])


@pytest.mark.parametrize("key", ["materials.clay.gamma", "stages.1.steps", "solver.tolerance", "mesh"])
def test_resuming_names_the_key_that_has_changed(model, out, key, tmp_path, contents):
    first = model("one", "two", "collapse")
    run(first, out)
    before = contents(out)
    if key == "mesh":
        (tmp_path / "ground.msh").write_text("other contents")
    changed = first if key == "mesh" else first.changed({key: 1e-3 if "solver" in key else 2})
    with pytest.raises(fem.InputError, match="has changed") as caught:
        run(changed, out, resume=True)
    assert (caught.value.key, contents(out)) == (key, before)


def test_resuming_refuses_a_model_that_lacks_a_finished_stage(model, out):
    run(model("one", "two"), out)
    with pytest.raises(fem.InputError, match=r"stages\.1"):
        run(model("one"), out, resume=True)
