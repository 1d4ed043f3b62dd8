"""Kernels are never stale, and run wherever their cache cannot be used."""

import importlib
import sys
import warnings

import numpy as np
import pytest

from fem import compiling

numba = pytest.importorskip("numba")

INNER = """
from fem.compiling import subroutine
FACTOR = {factor}
@subroutine(inline="always")
def scaled(x):
    return FACTOR * x + {offset}
"""
OUTER = """
import inner
from fem.compiling import kernel, prange
from inner import scaled
@kernel()
def first(values):
    for i in prange(1):
        values[i] = {call}(values[i])
    return values[0]
"""


@pytest.fixture
def load(tmp_path, monkeypatch):
    """Writes a kernel that inlines another file, and imports both afresh, as a new process would."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    monkeypatch.setattr(compiling._Threads, "are_usable", False)  # plain loops compile sooner
    compiling._warn_of_no_cache.cache_clear()

    def forget():
        for name in ("inner", "outer"):
            sys.modules.pop(name, None)
        importlib.invalidate_caches()

    def load(factor=2.0, offset=0.0, call="scaled"):
        (tmp_path / "inner.py").write_text(INNER.format(factor=factor, offset=offset))
        if not (tmp_path / "outer.py").exists():
            (tmp_path / "outer.py").write_text(OUTER.format(call=call))
        forget()
        return importlib.import_module("outer").first

    yield load
    forget()


@pytest.mark.parametrize("call", ["scaled", "inner.scaled"])
def test_editing_an_inlined_file_compiles_again_and_nothing_else_does(load, call):
    assert load(call=call)(np.ones(1)) == 2
    again = load()
    assert again(np.ones(1)) == 2 and again._compiled[False].stats.cache_hits
    assert load(offset=1.0)(np.ones(1)) == 3
    assert load(factor=5.0)(np.ones(1)) == 5


@pytest.mark.skipif(sys.platform == "win32", reason="its cache folder does not follow the environment")
def test_a_read_only_install_with_no_home(load, tmp_path, monkeypatch):
    (tmp_path / "__pycache__").write_text("a file, so that not even root can make this folder")
    for name in ("HOME", "XDG_CACHE_HOME"):
        monkeypatch.setenv(name, str(tmp_path / "__pycache__"))
    with pytest.warns(RuntimeWarning, match="NUMBA_CACHE_DIR"):
        assert load()(np.ones(1)) == 2


def test_a_cache_that_was_cut_short(load, tmp_path):
    load()(np.ones(1))
    (file,) = tmp_path.rglob("*.nbc")
    file.write_bytes(file.read_bytes()[:100])
    with pytest.warns(RuntimeWarning, match="NUMBA_CACHE_DIR"):
        assert load()(np.ones(1)) == 2


def test_a_kernels_own_error_is_not_blamed_on_the_cache(load):
    with warnings.catch_warnings(action="error", category=RuntimeWarning), pytest.raises(numba.TypingError):
        load(call="unknown")(np.ones(1))
