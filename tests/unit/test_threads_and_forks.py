"""Models run side by side, in threads and in forked processes, give what they give alone."""

import os
import threading
import types
import warnings
from concurrent.futures import ThreadPoolExecutor

import pytest
from support.children import in_child

import fem
from fem.hooks import Registry

TWO_THREADS = {f"{library}_NUM_THREADS": "2" for library in ("NUMBA", "OMP", "RAYON")}
SETTLEMENT = """
    import numpy as np
    from support.meshes import block
    from support.models import ELASTIC, solve

    def error(E):
        mesh = block(np.linspace(0, 10, 25), np.linspace(0, 10, 25), "quad8")
        stages = solve(mesh, ELASTIC | {"E": E, "nu": 0, "gamma": 20}, {"steps": 5})
        return abs(stages[0].max_displacement / (20 * 10**2 / (2 * E)) - 1)
"""


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_pool_that_is_forked_after_a_run(tmp_path):
    code = """
    import multiprocessing
    error(1e4)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        print(max(pool.map(error, [2e4, 3e4])), error(4e4))
    """
    output, _ = in_child(SETTLEMENT + code, tmp_path, **TWO_THREADS)
    assert list(map(float, output.split())) == pytest.approx([0, 0], abs=1e-8)


def test_threads_on_the_layer_that_is_not_thread_safe(tmp_path):
    code = """
    from concurrent.futures import ThreadPoolExecutor
    with ThreadPoolExecutor(3) as pool:
        print(max(pool.map(error, np.linspace(1e4, 2e4, 6))))
    """
    output, _ = in_child(SETTLEMENT + code, tmp_path, NUMBA_THREADING_LAYER="workqueue", **TWO_THREADS)
    assert float(output) < 1e-8


class Noisy(fem.Model):
    analysis: str = "noisy"
    word: str


def test_each_thread_keeps_its_own_warnings(tmp_path, monkeypatch):
    both, turn = threading.Barrier(2, timeout=60), threading.Lock()

    def solve(model):
        both.wait()
        with turn:
            for text in (model.word, "shared", "shared"):
                warnings.warn(text, stacklevel=1)
        both.wait()
        return fem.Result(model=model)

    analysis = fem.Analysis(name="noisy", description="", model=Noisy, solve=solve)
    registry = Registry({"noisy": lambda: types.SimpleNamespace(fem_analyses=fem.hookimpl(lambda: [analysis]))})
    monkeypatch.setattr("fem.running.run.registry", lambda: registry)
    with warnings.catch_warnings(record=True, action="default") as shown, ThreadPoolExecutor(2) as pool:
        results = list(pool.map(lambda word: fem.run(Noisy(word=word), tmp_path / word, plots=False), "ab"))
        warnings.warn("later", stacklevel=1)
    assert [result.warnings for result in results] == [("a", "shared"), ("b", "shared")]
    assert sorted(str(each.message) for each in shown) == ["a", "b", "later", "shared", "shared"]


def test_a_chart_keeps_its_style_when_another_thread_finishes_its_own():
    import matplotlib

    from fem.view import charts

    first_began, second_began, settings = threading.Event(), threading.Event(), []

    def first(figure):
        settings.append(dict.copy(matplotlib.rcParams))
        first_began.set()
        second_began.wait(0.3)  # in vain, if they take turns

    def second(figure):
        second_began.set()
        drawn.result()
        settings.append(dict.copy(matplotlib.rcParams))

    with ThreadPoolExecutor(1) as pool:
        drawn = pool.submit(charts.draw, first)
        assert first_began.wait(60)
        charts.draw(second)
    assert settings[0] == settings[1]
