"""Whatever goes wrong in rslab, SuperLU gives the answer."""

import sys
import types

import numpy as np
import pytest
from scipy import sparse

from fem.solver import linear


class PanicException(BaseException):
    """As Rust raises it."""


def raising(error):
    def fail(*_, **__):
        raise error

    return fail


def solving_with(solve):
    factors = types.SimpleNamespace(solve=solve)
    return types.SimpleNamespace(analyze=lambda *_, **__: types.SimpleNamespace(factor=lambda values: factors))


BROKEN = {
    "not installed": None,
    "a setting is gone": types.SimpleNamespace(analyze=raising(TypeError("unknown setting 'scalar_gate'"))),
    "a value is refused": types.SimpleNamespace(analyze=raising(ValueError("threads"))),
    "a function is gone": types.SimpleNamespace(),
    "it panics": solving_with(raising(PanicException("index out of bounds"))),
    "it returns something else": solving_with(lambda right: (right, {})),
}


@pytest.fixture
def error_with(monkeypatch):
    """The error in solving Laplace's equation on a grid twice, with this in place of rslab."""
    monkeypatch.setattr(linear._Rslab, "is_usable", True)
    line = sparse.diags([-1.0, 2.0, -1.0], [-1, 0, 1], shape=(20, 20))
    matrix, exact = sparse.csc_array(sparse.kronsum(line, line)), np.sin(np.arange(400))

    def error_with(module):
        monkeypatch.setitem(sys.modules, "rslab", module)
        solver = linear.LinearSolver(matrix.indptr, matrix.indices)
        return max(abs(solver.factor(matrix.data, each)(matrix @ exact) - exact).max() for each in (True, False))

    return error_with


@pytest.mark.parametrize("fault", BROKEN)
def test_a_broken_rslab_is_named_once_and_replaced(error_with, fault):
    with pytest.warns(RuntimeWarning, match="rslab failed .* SuperLU") as raised:
        assert error_with(BROKEN[fault]) < 1e-10
    assert len(raised) == 1


@pytest.mark.parametrize("solve", [raising(RuntimeError("zero pivot")), lambda right: np.nan * right])
def test_one_bad_matrix_does_not_end_its_use(error_with, solve):
    assert error_with(solving_with(solve)) < 1e-10 and linear._Rslab.is_usable


def test_ctrl_c_is_no_failure_of_rslab(error_with):
    with pytest.raises(KeyboardInterrupt):
        error_with(solving_with(raising(KeyboardInterrupt())))
