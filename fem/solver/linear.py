"""Solving linear systems that share one sparsity pattern."""

import contextlib
import os
import sys
import warnings
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from scipy.sparse import csc_array

from fem.arrays import Floats, Ints

Solve: TypeAlias = Callable[[Floats], Floats]

_NARROW_BAND = 16
"""Up to this half-bandwidth, a banded solver is the quickest."""
_BACKWARD_ERROR, _REFINEMENTS = 1e-9, 3
"""A solution x must reach |b - A x| <= this x (|b| + 0.001 |diag(A) x|) within so many solves."""
_RSLAB: dict[str, Any] = {"threads": "ambient", "fork_min_flops": 10_000, "scalar_gate": 256}
"""One pool of threads, sized by RAYON_NUM_THREADS; and a plane mesh's fronts are too small for the default to share."""


class SingularMatrixError(ArithmeticError):
    """No back end could solve the system."""


class _Rslab:
    """The fast back end. It is young, so whatever goes wrong in it leaves the work to SuperLU."""

    is_usable = True

    @classmethod
    def after_fork(cls) -> None:
        """Its threads are not in the child, where it would wait for them for ever, even if told to use one."""
        cls.is_usable = cls.is_usable and "rslab" not in sys.modules

    @classmethod
    @contextlib.contextmanager
    def guarded(cls) -> Iterator[None]:
        """Turn its failures into the `RuntimeError` of a zero pivot, and after any other kind use it no more."""
        if not cls.is_usable:
            raise RuntimeError("rslab is not usable")
        try:
            yield
        except (RuntimeError, MemoryError, KeyboardInterrupt, SystemExit):
            raise
        except BaseException as error:  # a panic in Rust is no Exception
            cls.is_usable = False
            why = f"{type(error).__name__}: {error}"
            warnings.warn(f"rslab failed ({why}), so the slower SuperLU solves instead", RuntimeWarning, stacklevel=1)
            raise RuntimeError(why) from error


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_Rslab.after_fork)


class LinearSolver:
    """Factorises square matrices, given as the values of a symmetric pattern in compressed columns."""

    def __init__(self, indptr: Ints, indices: Ints) -> None:
        self.size = len(indptr) - 1
        self._indptr, self._rows = indptr, indices[: indptr[-1]]
        self._columns = np.repeat(np.arange(self.size, dtype=np.int32), np.diff(indptr))
        self.diagonal: Ints = np.flatnonzero(self._rows == self._columns)
        """The indexes of the diagonal among the values."""
        self._band = int((self._rows - self._columns).max(initial=0))
        self._analyses: dict[str, Any] = {}

    def factor(self, values: Floats, symmetric: bool) -> Solve:
        """A function that solves with this matrix. Values past the end of the pattern are ignored."""
        values = values[: len(self._rows)]
        if not self.size:
            return lambda right: right
        if not np.isfinite(values.sum()):
            raise SingularMatrixError
        if self._band <= _NARROW_BAND:
            return self._banded(values)
        matrix = csc_array((values, self._rows, self._indptr), shape=(self.size, self.size))
        back_ends = [lambda: self._rslab(matrix, symmetric), lambda: _superlu(matrix)]
        return _Checked(matrix, np.abs(values[self.diagonal]), back_ends)

    def _banded(self, values: Floats) -> Solve:
        """A wall on springs: LAPACK has it solved before a sparse solver has started."""
        from scipy.linalg.lapack import dgbtrf, dgbtrs

        band = self._band
        packed = np.zeros((self.size, 3 * band + 1))
        packed.ravel()[self._band_indexes] = values
        factors, pivots, zero_pivot = dgbtrf(packed.T, band, band, overwrite_ab=True)
        if zero_pivot:
            raise SingularMatrixError
        return lambda right: dgbtrs(factors, band, band, right, pivots)[0]

    @cached_property
    def _band_indexes(self) -> Ints:
        return 3 * self._band * self._columns.astype(np.intp) + 2 * self._band + self._rows

    @cached_property
    def _lower(self) -> Ints:
        return np.flatnonzero(self._rows >= self._columns)

    def _rslab(self, matrix: csc_array, symmetric: bool) -> Solve:
        path, values = ("ldlt", matrix.data[self._lower]) if symmetric else ("lu", matrix.data)
        with _Rslab.guarded():
            import rslab

            if path not in self._analyses:
                self._analyses[path] = rslab.analyze(matrix, path=path, **_RSLAB)
            factors = self._analyses[path].factor(values)

        def solve(right: Floats) -> Floats:
            with _Rslab.guarded():
                return factors.solve(right).reshape(right.shape)

        return solve


def _superlu(matrix: csc_array) -> Solve:
    from scipy.sparse.linalg import splu

    solve: Solve = splu(matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0.01, options={"SymmetricMode": True}).solve
    return solve


class _Checked:
    """Solves with the first back end whose answers satisfy the equations: a fast one may fail without a word."""

    def __init__(self, matrix: csc_array, diagonal: Floats, back_ends: list[Callable[[], Solve]]) -> None:
        self._matrix, self._diagonal, self._back_ends = matrix, diagonal, back_ends
        self._solve: Solve | None = None

    def __call__(self, right: Floats) -> Floats:
        while self._solve or self._back_ends:
            try:
                self._solve = self._solve or self._back_ends.pop(0)()
                if (answer := self._refined(self._solve, right)) is not None:
                    return answer
            except RuntimeError:  # how both back ends report a zero pivot
                pass
            self._solve = None
        raise SingularMatrixError

    def _refined(self, solve: Solve, right: Floats) -> Floats | None:
        answer, residual = np.zeros_like(right), right
        for _ in range(_REFINEMENTS):
            answer = answer + solve(residual)
            residual = right - self._matrix @ answer
            if norm(residual) <= _BACKWARD_ERROR * (norm(right) + 1e-3 * norm(self._diagonal * answer)):
                return answer
        return None


def dot(a: Floats, b: Floats) -> float:
    """Without BLAS, whose threads would keep spinning on the cores that the kernels need."""
    return float(np.einsum("i,i", a, b))


def norm(vector: Floats) -> float:
    return dot(vector, vector) ** 0.5
